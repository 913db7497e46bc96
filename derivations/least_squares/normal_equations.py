"""The normal equations, and the subspace to which they confine the estimate."""

from collections.abc import Mapping

from rlsproof.derivations.foundations import generalised_inverse as ranges
from rlsproof.derivations.foundations.setting import P_UPDATE, THETA_UPDATE, I, P, R, S, candidate
from rlsproof.derivations.foundations.setting import i, j, k, lam, n, p, phi, theta, window, y
from rlsproof.derivations.foundations.windows import window_grows
from rlsproof.derivations.least_squares.cost import PRIOR, J
from rlsproof.derivations.least_squares.expressions import batch_form, data_sum, gram_sum
from rlsproof.derivations.least_squares.expressions import information_vector_form
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.instances import PERIOD, Instance, Sampler
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import FALSE, all_of, definition, eq, exists, eye, forall, function
from rlsproof.proof.notation import inverse, matrix, norm2, quad, total, trace, unit

A, Q, G, X = matrix("A", n, n), matrix("Q", n, n), matrix("G", n, n), matrix("X", n, p)
w = matrix("w", n, 1)
curvature = gram_sum + lam ** (k + 1) * R
pull = data_sum + lam ** (k + 1) * R @ theta(0)
offset = total(lam ** (k - i) * norm2(y(i)), i, 0, k + 1) + lam ** (k + 1) * quad(theta(0), R)


@claim(
    "cost-expansion",
    "The cost is a quadratic polynomial",
    where="Proof of Proposition 2",
    in_words="For a positive definite R, the cost is J_k(θ̂) = θ̂ᵀ A_k θ̂ + 2 θ̂ᵀ b_k + J_k(0), "
    "where\n"
    " A_k = Σ_{i=0..k} λ^{k−i} φ_iᵀ φ_i + λ^{k+1} R,\n"
    " b_k = − Σ_{i=0..k} λ^{k−i} φ_iᵀ y_i − λ^{k+1} R θ_0.",
    given=[R > 0],
    then=forall(
        [k, candidate],
        eq(J(k, candidate), quad(candidate, curvature) - 2 * trace(candidate.T @ pull) + offset),
    ),
)
def cost_expansion(proof: Proof) -> None:
    """Expand each square. Its two cross terms are equal, which gives the factor 2."""
    proof.intro()
    x = candidate

    def partial(term: Term) -> Term:
        return total(lam ** (k - i) * term, i, 0, j)

    linear = trace(x.T @ partial(phi(i).T @ y(i)))
    expanded = quad(x, partial(phi(i).T @ phi(i))) - 2 * linear + partial(norm2(y(i)))
    with proof.induction(forall(j, eq(partial(norm2(y(i) - phi(i) @ x)), expanded))) as sums:
        proof.have(proof.goal, sums.assumed[0], why="expand one more square")
    mirrored = proof.have(eq(R.T, R), why="R is definite").under(
        function(A, trace(x.T @ A @ theta(0)))
    )
    proof.have(proof.goal, sums(k + 1), mirrored, why="expand the prior's term")


RLS = (lam > 0, *PRIOR, P_UPDATE, THETA_UPDATE)
NORMAL_EQUATIONS = forall(k, eq(curvature @ theta(k + 1), pull))
INVERTED = {S: function(k, inverse(P(k)))}


@claim(
    "normal-equations", "The estimate solves the normal equations", given=RLS, then=NORMAL_EQUATIONS
)
def normal_equations(proof: Proof) -> None:
    """The matrix on the left is S, and the right side is S θ."""
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    matrices, vectors = proof.use(batch_form, INVERTED)
    start = proof.have(eq(inverse(P(0)), R), PRIOR[1], why="the prior")
    proof.intro()
    proof.have(proof.goal, matrices(k), vectors(k), start, why="put in both sums")


def annihilating(instance: Instance) -> None:
    entries = instance[X]
    instance[A] = entries @ entries.T * instance.random.randint(1, 3)
    instance[G] = ranges.generalised_inverse_of(instance[A])
    instance[Q] = instance[I - A @ G]


@claim(
    "annihilates-below",
    "What annihilates a matrix annihilates every square below it",
    given=[X @ X.T <= A, eq(Q @ A, 0)],
    then=eq(Q @ X, 0),
    sample=annihilating,
)
def annihilates_below(proof: Proof) -> None:
    """The square of Q X lies between 0 and Q A Qᵀ, which is 0. So each row of Q X has no length."""
    Y = Q @ X
    below = proof.have(Y @ Y.T <= 0, proof[X @ X.T <= A].between(Q), eq(Q @ A, 0), why="Q A is 0")
    rows = total(unit(n, i) @ unit(n, i).T, i, 0, j)
    with proof.induction(forall(j, eq(rows @ Y, 0)), why="one row at a time") as first:
        row = Y.T @ unit(n, j)
        with proof.show(eq(row, 0), why="only 0 has no length") as empty:
            proof.suppose_not()
            long = proof.law("definite on vectors", A=eye(p), x=row)
            proof.have(FALSE, long, below.between(unit(n, j).T), why="its square is at most 0")
        proof.have(proof.goal, first.assumed[0], empty, why="add this row")
    proof.have(proof.goal, first(n), proof.law("unit vectors span", n=n), why="take all the rows")


UNSEEN = forall(i, i <= k, eq(Q @ phi(i).T, 0))


def unseen(instance: Instance) -> None:
    """The regressors lie in the null space of Q."""
    low = instance.matrix(instance[n], instance.random.randint(1, max(1, instance[n] - 1)))
    instance[phi] = [instance.matrix(instance[p], low.shape[1]) @ low.T for _ in range(PERIOD)]
    instance[Q] = instance[I] - low @ ranges.generalised_inverse_of(low)


@claim(
    "unseen-directions",
    "The estimate does not move in a direction that no regressor has touched",
    given=[*RLS, k >= 0, UNSEEN],
    then=eq(Q @ R @ (theta(k + 1) - theta(0)), 0),
    sample=unseen,
)
def unseen_directions(proof: Proof) -> None:
    """Seen through Q, the samples add nothing to S or to S θ, so both only shrink by λ."""
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    matrices = proof.use(covariance_definite, INVERTED)[1]
    vectors = proof.use(information_vector_form, INVERTED)
    start = proof.have(eq(inverse(P(0)), R), PRIOR[1], why="the prior")
    seen = Q @ inverse(P(j))
    shrunk = all_of(eq(seen, lam**j * Q @ R), eq(seen @ theta(j), lam**j * Q @ R @ theta(0)))
    with proof.induction(forall(j, j <= k + 1, shrunk), start) as both:
        proof.intro()
        hints = both.assumed[0](), matrices(j), vectors(j), proof[UNSEEN](j)
        proof.have(proof.goal, *hints, why="Q annihilates the new sample")
    still = Q @ R @ (theta(k + 1) - theta(0))
    scaled = proof.have(eq(lam ** (k + 1) * still, 0), both(k + 1), why="compare the two")
    divided = scaled.under(function(w, w / lam ** (k + 1)))
    proof.have(proof.goal, divided, why="divide by the power of λ")


F = window(phi, 0, k)


@claim(
    "sample-below-window",
    "A window holds the information of each of its samples",
    then=forall([k, j], j <= k, phi(j).T @ phi(j) <= F),
)
def sample_below_window(proof: Proof) -> None:
    """The other samples add squares."""
    proof.intro()
    grows = proof.use(window_grows)
    earlier = proof.have(window(phi, 0, j - 1) >= 0, why="a sum of squares")
    proof.have(proof.goal, grows(0, j + 1, k + 1), earlier, why="drop the other samples")


@definition("#0 ∈ range(#1)", r"#0 \in \operatorname{range}(#1)")
def in_range(x: Term, A: Term) -> Term:
    return exists(w, eq(x, A @ w))


def preimages(A: Term, x: Term) -> Sampler:
    """Offer the w with A w = x, if there is one. The regressors often leave a direction out."""

    def sample(instance: Instance) -> None:
        def candidates(bound: Mapping[str, Value]) -> list[Value]:
            matrix, target = (instance[function(k, term)](bound["k"]) for term in (A, x))
            return [ranges.generalised_inverse_of(matrix) @ target]

        unseen(instance)
        instance.ranges["w"] = candidates

    return sample


def _annihilator(proof: Proof, M: Term) -> Term:
    """The matrix that maps exactly the range of M to 0."""
    inverted = proof.obtain(proof.use(ranges.generalised_inverse, {A: M}), G)
    proof.have(eq((I - M @ G) @ M, 0), inverted, why="multiply out")
    return I - M @ G


moved = theta(k + 1) - theta(0)


@claim(
    "estimate-subspace",
    "The estimate moves only along R⁻¹ times the regressors",
    given=RLS,
    then=forall(k, in_range(moved, inverse(R) @ F)),
    sample=preimages(inverse(R) @ F, moved),
)
def estimate_subspace(proof: Proof) -> None:
    """F is ΦᵀΦ for the stacked regressors Φ, and has the range of Φᵀ. Whatever annihilates it
    annihilates each regressor, and so R (θ − θ₀). This says more than Proposition 2."""
    below = proof.use(sample_below_window)
    proof.intro()
    outside = _annihilator(proof, F)
    with proof.show(forall(i, i <= k, eq(outside @ phi(i).T, 0)), why="each regressor is in range"):
        proof.have(phi(i).T @ phi(i) <= F, below(k, i), why="it is one of the terms")
        proof.use(annihilates_below, {Q: outside, A: F, X: phi(i).T})
    still = proof.use(unseen_directions, {Q: outside})
    proof.choose(G @ R @ moved)
    proof.have(proof.goal, still, why="multiply by R⁻¹")


span = F + inverse(R) @ F @ inverse(R) + theta(0) @ theta(0).T


@claim(
    "proposition-2",
    "The estimate solves the normal equations, and stays in a subspace that the data span",
    where="Proposition 2",
    labels=["prop:theta_in_RangePHI", "eq:Atheta_b", "eq:theta_in_range_PHI"],
    in_words="Under the hypotheses of Theorem 1, the estimate solves the normal equations\n"
    " (Σ_{i=0..k} λ^{k−i} φ_iᵀ φ_i + λ^{k+1} R) θ_{k+1} = Σ_{i=0..k} λ^{k−i} φ_iᵀ y_i + λ^{k+1} R "
    "θ_0.\n"
    "Moreover, with F = Σ_{i=0..k} φ_iᵀ φ_i, it lies in the range of F + R⁻¹ F R⁻¹ + θ_0 θ_0ᵀ.",
    given=RLS,
    then=all_of(NORMAL_EQUATIONS, forall(k, in_range(theta(k + 1), span))),
    sample=preimages(span, theta(k + 1)),
)
def proposition_2(proof: Proof) -> None:
    """By Theorem 1 the minimiser is the RLS estimate, and F is the paper's ΦᵀΦ. The matrix is a
    sum of squares, so whatever annihilates it annihilates θ₀ and each R⁻¹φᵀ. It then annihilates
    θ − θ₀ too, which is a combination of the latter."""
    proof.use(normal_equations)
    below = proof.use(sample_below_window)
    with proof.show(proof.goal.args[1], why="the subspace"):
        outside = _annihilator(proof, span)
        proof.have(F >= 0, why="a sum of squares")
        proof.have(theta(0) @ theta(0).T <= span, F >= 0, why="the other terms are semidefinite")
        start = proof.use(annihilates_below, {Q: outside, A: span, X: theta(0)})
        weighted = inverse(R) @ phi(i).T
        with proof.show(forall(i, i <= k, eq(outside @ weighted, 0)), why="each R⁻¹φᵀ is in range"):
            hints = below(k, i).between(inverse(R)), proof.square(theta(0)), F >= 0
            proof.have(weighted @ weighted.T <= span, *hints, why="it is one of the terms")
            proof.use(annihilates_below, {Q: outside, A: span, X: weighted})
        still = proof.use(unseen_directions, {Q: outside @ inverse(R)})
        proof.choose(G @ theta(k + 1))
        proof.have(proof.goal, still, start, why="θ is θ₀ plus what it has moved")
