"""RLS on a sliding window: each step adds the newest sample and takes out the one N steps old."""

from collections.abc import Callable

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import N, R, S, candidate, i, j, k, lam, phi
from rlsproof.derivations.foundations.setting import theta, y
from rlsproof.derivations.variants.bowl import DEFINITE, is_bowl, minimised, show_minimised
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.instances import PERIOD, Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import all_of, definition, eq, forall, inverse, norm2, quad, total

leaving = k - N
NONE_LEAVES_EARLY = forall(k, k < N, eq(phi(leaving), 0))
S_UPDATE = forall(
    k, eq(S(k + 1), formulas.window_information_update(S(k), phi(k), phi(leaving), lam, lam**N))
)
THETA_UPDATE = forall(
    k,
    eq(
        theta(k + 1),
        formulas.window_estimate_update(
            theta(k), inverse(S(k + 1)), phi(k), y(k), phi(leaving), y(leaving), lam**N
        ),
    ),
)
INFORMATION = (lam > 0, N >= 1, R > 0, eq(S(0), R), NONE_LEAVES_EARLY, S_UPDATE)
Terms = Callable[[Term], Term]  # what each sample adds to a sum


def latest(term: Terms, last: Term | int, count: Term = N) -> Term:
    """The discounted sum over so many samples, up to the last. The index i is a sample's age."""
    return total(lam**i * term(last - i), i, 0, count)


def _slide(proof: Proof, term: Terms) -> Fact:
    """How step k changes the sum over the window."""
    moved = lam * latest(term, k - 1, j) + term(k) - lam**j * term(k - j)
    with proof.induction(forall(j, eq(latest(term, k, j), moved)), why="slide the sum") as slid:
        proof.have(proof.goal, slid.assumed[0], why="a window that is one sample longer")
    return slid(N)


def _before_any_sample(proof: Proof, equation: Callable[[Term], Term]) -> Fact:
    """An equation about the first window, one sample at a time. Its regressors are all zero."""
    with proof.induction(forall(j, j <= N, equation(j)), why="the window starts empty") as partial:
        proof.intro()
        zero = proof[NONE_LEAVES_EARLY](N - 1 - j)
        proof.have(proof.goal, partial.assumed[0](), zero, why="this regressor is 0")
    return partial(N)


def starting_empty(instance: Instance) -> None:
    """There are only zeros before the first sample, and the window is soon full."""

    def padded(drawn: Value) -> Value:
        return lambda index: drawn(index) * (index >= 0)

    instance[N] = instance.random.randint(1, PERIOD - 1)
    instance[phi], instance[y] = (padded(instance.draw(data.sort)) for data in (phi, y))


def gram(index: Term) -> Term:
    return phi(index).T @ phi(index)


HELD = forall(k, eq(S(k), latest(gram, k - 1) + lam**k * R))


@claim(
    "window-information",
    "A sliding window holds the information of its samples and of the prior",
    given=INFORMATION,
    then=all_of(HELD, DEFINITE),
    sample=starting_empty,
)
def window_information(proof: Proof) -> None:
    """The update subtracts exactly what the leaving sample still adds, so S remains a sum of
    squares plus a positive multiple of R."""
    empty = _before_any_sample(proof, lambda count: eq(latest(gram, -1, count), 0))
    with proof.induction(HELD, empty, eq(S(0), R)) as held:
        slid = _slide(proof, gram)
        proof.have(proof.goal, held.assumed[0], slid, proof[S_UPDATE](k), why="the update of S")
    with proof.show(DEFINITE, why="S is definite"):
        positive = proof.have(latest(gram, k - 1) + lam**k * R > 0, why="squares, and the prior")
        proof.have(proof.goal, positive, held(k), why="that is S")


@definition("J_{#0}(#1)", r"J_{#0}(#1)")
def cost(k: Term, x: Term, phi: Term, y: Term, lam: Term, N: Term, theta0: Term, R: Term) -> Term:
    misfit = total(lam**i * norm2(y(k - i) - phi(k - i) @ x), i, 0, N)
    return misfit + lam ** (k + 1) * quad(x - theta0, R)


def J(k: Term | int, x: Term) -> Term:
    return cost(k, x, phi, y, lam, N, theta(0), R)


@claim(
    "window-minimises",
    "RLS on a sliding window minimises the cost of the last N samples",
    in_words="Let λ > 0, and let the window hold N ≥ 1 samples. Take φ_k = 0 for k < 0, so that "
    "nothing leaves until the window is full. Start from a positive definite S_0 = R and any θ_0, "
    "and define\n"
    " S_{k+1} = λ S_k + φ_kᵀ φ_k − λ^N φ_{k−N}ᵀ φ_{k−N},\n"
    " θ_{k+1} = θ_k + S_{k+1}⁻¹ (φ_kᵀ (y_k − φ_k θ_k) − λ^N φ_{k−N}ᵀ (y_{k−N} − φ_{k−N} θ_k)).\n"
    "Then every S_k is positive definite, and θ_{k+1} is the unique minimiser of\n"
    " J_k(θ̂) = Σ_{i=0..N−1} λ^i ‖y_{k−i} − φ_{k−i} θ̂‖² + λ^{k+1} (θ̂ − θ_0)ᵀ R (θ̂ − θ_0).\n"
    "A term from before the first sample does not depend on θ̂, and so plays no part.",
    given=[*INFORMATION, THETA_UPDATE],
    then=minimised(J),
    sample=starting_empty,
)
def window_minimises(proof: Proof) -> None:
    """Step k multiplies the cost by λ, adds the new sample's square and subtracts the old one's.
    So the cost stays a bowl with curvature S, and the update of θ follows its centre."""
    proof.use(window_information)
    x = candidate

    def misfit(at: Term) -> Terms:
        return lambda index: norm2(y(index) - phi(index) @ at)

    def added(at: Term) -> Term:
        return misfit(at)(k) - lam**N * misfit(at)(leaving)

    recursion = forall([k, x], eq(J(k, x), lam * J(k - 1, x) + added(x)))
    with proof.show(recursion, why="one step of the cost") as grows:
        proof.have(proof.goal, _slide(proof, misfit(x)), why="the prior has one more factor λ")
    with proof.show(is_bowl(J, 0), why="at first only the prior depends on the candidate") as start:
        empty = _before_any_sample(
            proof, lambda count: eq(*(latest(misfit(at), -1, count) for at in (x, theta(0))))
        )
        proof.have(proof.goal, empty, eq(S(0), R), why="the definition of J")
    show_minimised(proof, J, lam, added, start=start, grows=grows, updates=(S_UPDATE, THETA_UPDATE))
