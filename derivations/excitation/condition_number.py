"""The condition number of P under persistent excitation."""

from rlsproof.derivations.excitation.covariance_bounds import CEILING, FLOOR, a, a0, b, b0
from rlsproof.derivations.excitation.covariance_bounds import information_gains, proposition_4
from rlsproof.derivations.excitation.covariance_bounds import uniform_bounds
from rlsproof.derivations.excitation.no_forgetting import NO_FORGETTING, K, c, proposition_3
from rlsproof.derivations.excitation.persistence import EXCITING, q
from rlsproof.derivations.excitation.samples import any_forgetting, capped, persistent, spectrum
from rlsproof.derivations.excitation.samples import with_eigenvalues
from rlsproof.derivations.foundations import order
from rlsproof.derivations.foundations.order import A
from rlsproof.derivations.foundations.sequences import power_at_most_one
from rlsproof.derivations.foundations.setting import COVARIANCE, S_IS_INVERSE, I, N, P, S, alpha
from rlsproof.derivations.foundations.setting import beta, eps, exciting, k, lam, n, phi
from rlsproof.proof import Concept, Fact, Proof, Term, claim
from rlsproof.proof.notation import all_of, definition, eq, exists, eye, forall, integers, inverse
from rlsproof.proof.notation import matrix, reals, size
from rlsproof.proof.textbook import analysis

(sigma,) = reals("sigma")
(m,) = integers("m")
B = matrix("B", n, n)


@definition("κ(#0) ≤ #1", r"\kappa(#0) \le #1")
def conditioned(A: Term, c: Term) -> Term:
    identity = eye(size(A)[0])
    return exists(sigma, sigma > 0, sigma * identity <= A, c * sigma * identity >= A)


condition_number = Concept(
    id="condition-number",
    title="The condition number of a definite matrix",
    where="Section on the condition number",
    in_words="The condition number κ(A) of a positive definite matrix is its largest eigenvalue "
    "over its smallest. We need only bounds on it, and write κ(A) ≤ c if σ I ≤ A ≤ c σ I for some "
    "σ > 0.",
    then=conditioned(A, c),
    idea="It says how unevenly the matrix stretches different directions, and does not change "
    "when the matrix is scaled.",
)


@claim(
    "condition-from-bounds",
    "Bounds on a matrix bound its condition number, and that of its inverse",
    where="Section on the condition number",
    in_words="If a I ≤ A ≤ c a I with a > 0, then both A and A⁻¹ have a condition number of at "
    "most c.",
    given=[a > 0, a * I <= A, c * a * I >= A, eq(B, inverse(A))],
    then=all_of(conditioned(A, c), conditioned(B, c)),
    sample=spectrum,
)
def condition_from_bounds(proof: Proof) -> None:
    """Inversion swaps the two bounds and keeps their ratio."""
    with proof.show(conditioned(A, c), why="the definition"):
        proof.choose(a)
    upper = proof.use(order.inverse_of_lower_bound, {c: a})[1]
    lower = proof.use(order.inverse_of_upper_bound, {c: c * a})[1]
    proof.have(1 / (c * a) > 0, why="the upper bound is positive")
    with proof.show(conditioned(B, c), lower, upper, eq(B, inverse(A)), why="invert the bounds"):
        proof.choose(1 / (c * a))


def _conclude(proof: Proof, lower: Term, ratio: Term) -> None:
    """From lower I ≤ S_k ≤ ratio lower I, the bound on κ(P_k)."""
    proof.have(eq(P(k), inverse(S(k))), proof[S_IS_INVERSE](k), why="P is the inverse of S")
    proof.use(condition_from_bounds, {A: S(k), B: P(k), a: lower, c: ratio})


@claim(
    "whole-windows",
    "Any number of samples is some whole windows and less than one more",
    given=[N >= 0],
    then=forall(k, exists(q, q * (N + 1) <= k, k < (q + 1) * (N + 1))),
)
def whole_windows(proof: Proof) -> None:
    """This is division with remainder: one more sample completes a window or does not."""
    with proof.show(exists(q, q * (N + 1) <= 0, (q + 1) * (N + 1) > 0), why="no samples") as none:
        proof.choose(0)
    with proof.induction(proof.goal, none) as before:
        proof.obtain(before.assumed[0], m)
        with proof.case(k + 1 < (m + 1) * (N + 1)):
            proof.choose(m)
        with proof.case(k + 1 >= (m + 1) * (N + 1)):
            proof.choose(m + 1)


def _linear_growth(proof: Proof, bounds: Fact) -> tuple[Fact, Fact]:
    """Proposition 3 at step k, with q the number of whole windows so far."""
    proof.obtain(proof.use(whole_windows)(k), q)
    return bounds[0](k, q), bounds[1](k, q + 1)


@claim(
    "condition-limit",
    "Without forgetting, the condition number of P is at most β/α in the limit",
    where="Section on the condition number, λ = 1",
    in_words="Let P_k follow the RLS update with λ = 1 from a positive definite P_0, and let the "
    "regressor be persistently exciting with constants N, α and β. Then\n"
    " lim sup κ(P_k) ≤ β/α.",
    given=[*NO_FORGETTING, EXCITING],
    then=forall(eps, eps > 0, exists(K, forall(k, k >= K, conditioned(P(k), beta / alpha + eps)))),
    sample=with_eigenvalues(persistent),
)
def condition_limit(proof: Proof) -> None:
    """Write S for P⁻¹. After q whole windows S lies between q α I and (q + 1) β I plus the prior.
    The ratio of these bounds tends to β/α."""
    proof.use(information_gains)
    bounds = proof.use(proposition_3)
    prior = proof.obtain(proof.use(order.between_multiples, {A: S(0)}), a0, b0)[3]
    proof.intro()
    enough = proof.obtain(proof.use(analysis.archimedes, {c: (beta + b0) / eps / alpha}), m)[1]
    proof.have((m + 1) * (N + 1) >= 0, why="a product of counts")
    proof.choose((m + 1) * (N + 1))
    proof.intro()
    lower, upper = _linear_growth(proof, bounds)
    with proof.show(q > m, why="k is large"):
        proof.suppose_not()
        proof.have(
            k < (m + 1) * (N + 1), proof[q <= m].times(N + 1), why="fewer windows end sooner"
        )
    proof.have(q * alpha > 0, why="there is a whole window")
    room = proof.have(
        eps * q * alpha >= beta + b0,
        enough.times(eps * alpha),
        proof[q >= m].times(eps * alpha),
        why="so is q",
    )
    ratio = beta / alpha + eps
    proof.have(S(k) >= q * alpha * I, lower, S(0) > 0, why="drop the prior")
    proof.have(S(k) <= ratio * q * alpha * I, upper, prior, room, why="ε makes room for the rest")
    _conclude(proof, q * alpha, ratio)


def forgetting_bound(norm: Term) -> Term:
    return (beta + (1 - lam ** (N + 1)) * norm) / lam**N / (1 - lam) / alpha


@claim(
    "condition-with-forgetting",
    "With forgetting, the condition number of P is bounded after the first window",
    where="Section on the condition number, λ < 1",
    in_words="Let P_k follow the RLS update with 0 < λ < 1 from a positive definite P_0, let the "
    "regressor be persistently exciting with constants N, α and β, and let P_N⁻¹ ≤ b I. Then for "
    "every k ≥ N + 1,\n"
    " κ(P_k) ≤ (β + (1 − λ^{N+1}) b) / (λ^N (1 − λ) α).",
    given=[*COVARIANCE, lam < 1, EXCITING, S(N) <= b * I],
    then=forall(k, k >= N + 1, conditioned(P(k), forgetting_bound(b))),
    sample=with_eigenvalues(capped),
)
def condition_with_forgetting(proof: Proof) -> None:
    """Write S for P⁻¹. Divide the two bounds of Proposition 4. The least b that is allowed is the
    norm of S at step N, which gives the paper's bound."""
    proof.use(information_gains)
    bounds = proof.use(proposition_4)
    proof.have(1 - lam ** (N + 1) > 0, proof.use(power_at_most_one)(N)[1], why="λ is below 1")
    ratio = proof.have(eq(forgetting_bound(b) * FLOOR, CEILING + b), why="cancel")
    proof.intro()
    proof.have(S(k) >= FLOOR * I, bounds(k)[0], why="the lower bound")
    upper = proof.have(
        S(k) <= (CEILING + b) * I, bounds(k)[1], S(N) <= b * I, why="the upper bound"
    )
    proof.have(
        S(k) <= forgetting_bound(b) * FLOOR * I, upper, ratio, why="as a multiple of the lower"
    )
    _conclude(proof, FLOOR, forgetting_bound(b))


WELL_CONDITIONED = exists(c, forall(k, conditioned(P(k), c)))


@claim(
    "bounded-condition",
    "Persistent excitation keeps the condition number of P bounded",
    where="Section on the condition number, last remark",
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0. If the "
    "regressor is persistently exciting, then the condition number of P_k is bounded.",
    given=[*COVARIANCE, lam <= 1, exciting(phi)],
    then=WELL_CONDITIONED,
    sample=with_eigenvalues(any_forgetting),
)
def bounded_condition(proof: Proof) -> None:
    """Write S for P⁻¹. With forgetting S stays between two constants, and without it both of its
    bounds grow linearly. So a diverging condition number shows that excitation is not
    persistent."""
    proof.use(information_gains)
    with proof.case(lam < 1, why="with forgetting"):
        _, _, lower, upper = proof.obtain(proof.use(uniform_bounds), a, b)
        proof.choose(b / a)
        proof.intro()
        proof.have(
            S(k) <= b / a * a * I, upper(k), why="the upper bound, as a multiple of the lower"
        )
        _conclude(proof, a, b / a)
    with proof.case(lam >= 1, why="without forgetting"):
        proof.have(eq(lam, 1), why="λ is at most 1")
        proof.obtain(exciting(phi), N, alpha, beta)
        bounds = proof.use(proposition_3)
        _, _, least, most = proof.obtain(proof.use(order.between_multiples, {A: S(0)}), a0, b0)
        ratio = beta / alpha + (beta + b0) / a0
        proof.choose(ratio)
        proof.intro()
        lower, upper = _linear_growth(proof, bounds)
        floor = q * alpha + a0
        proof.have(S(k) >= floor * I, lower, least, why="the lower bound")
        spare = proof.have(
            beta / alpha * a0 + (beta + b0) / a0 * q * alpha >= 0, why="no factor is negative"
        )
        proof.have(S(k) <= ratio * floor * I, upper, most, spare, why="the upper bound")
        _conclude(proof, floor, ratio)
