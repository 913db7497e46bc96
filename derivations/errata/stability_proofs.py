"""Steps that fail in the paper's proofs of stability, although the conclusions can be saved."""

from fractions import Fraction

import numpy as np

from rlsproof.derivations.excitation.covariance_bounds import CEILING, FLOOR
from rlsproof.derivations.excitation.persistence import EXCITING
from rlsproof.derivations.foundations.setting import COVARIANCE, N, P, S, alpha, beta, error, k, lam
from rlsproof.derivations.foundations.setting import n, p, phi, theta, truth
from rlsproof.derivations.least_squares.error_dynamics import NOISELESS_RLS
from rlsproof.derivations.stability import lyapunov_theorems as lyapunov
from rlsproof.derivations.stability.definitions import f, v
from rlsproof.derivations.stability.lyapunov_difference import change, left_over, left_over_definite
from rlsproof.derivations.stability.lyapunov_difference import spread
from rlsproof.derivations.stability.rls import theorem_6, theorem_7
from rlsproof.proof import Claim, Erratum
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import eq, eye, inverse, norm2, quad, trace, unit


def leaving_the_ball(instance: Instance) -> None:
    instance[v] = [0, "3/4"]
    instance.values[f] = lambda step: lambda state: np.array([[0, 2], [0, 0]]) @ state
    instance.values[lyapunov.V] = lambda step: lambda state: state[0, 0] ** 2 + 4 * state[1, 0] ** 2
    instance.values[lyapunov.D] = lambda state: (state.T @ state).item() < 1
    instance[lyapunov.alpha1], instance[lyapunov.beta1], instance[k] = 1, 4, 0


def _domain(id: str, repair: Claim, repeats: Erratum | None = None) -> Erratum:
    given = [hypothesis for hypothesis in repair.given if hypothesis is not lyapunov.INVARIANT]
    return Erratum(
        id=id,
        title=f"{repair.where} takes for granted that f stays in the domain of V",
        kind="remark",
        severity="reading",
        repeats=repeats,
        where=repair.where,
        repair=repair,
        given=[*given, lyapunov.D(v)],
        printed=lyapunov.D(f(k, v)),
        values=leaving_the_ball,
        shown=[v, f(k, v)],
        says="V is defined on a neighbourhood D of 0, and V(k + 1, f(k, x)) ≤ V(k, x) for x in D.",
        note="The left side has a value only if f(k, x) is in D, which the other hypotheses do "
        "not imply. With f(k, x) = (2 x₂, 0) and V = x₁² + 4 x₂² on the open unit disc, (0, 3/4) "
        "goes to (3/2, 0).",
        correction="The theorem is right. Our statement spells out that f maps D into D.",
    )


domain_of_stability = _domain("lyapunov-domain", lyapunov.theorem_3)
uniform_domain = _domain("uniform-lyapunov-domain", lyapunov.theorem_4, domain_of_stability)

# The counterexamples are scalar, so the paper's norm of a matrix is its trace.
SCALAR = (*COVARIANCE, lam < 1, EXCITING, eq(n, 1))
CONSTANT = {phi: [[[1]]], lam: Fraction(1, 2), N: 1, alpha: 2, beta: 2, v: [1]}
printed_beta1 = CEILING + trace(S(N))
printed_fall = -((1 - lam) * printed_beta1 * norm2(v))

wrong_side = Erratum(
    id="lyapunov-rate",
    title="The fall of V is bounded with the other side of Proposition 4",
    kind="proof",
    where="Proof of Theorem 6",
    repair=theorem_6,
    says="V falls at each step by at least γ₁ ‖x‖², where γ₁ = (1 − λ) β₁ comes from the upper "
    "bound β₁ on P_k⁻¹.",
    correction="Take γ₁ = (1 − λ) α₁. The theorem is true.",
    given=[*SCALAR, k >= N + 1],
    printed=change <= printed_fall,
    values={**CONSTANT, P: [[["1/2"]]], k: 2},
    shown=[change, printed_fall],
    note="V falls by at least (1 − λ) V, so this takes the lower bound on P_k⁻¹. For φ_k = 1, λ = "
    "1/2 and R = 2 the proof claims a fall of 7x²/3, and the fall is 3x²/2.",
)

early_steps = Erratum(
    id="lyapunov-early-steps",
    title="The bounds on V do not cover the first N steps",
    kind="proof",
    where="Proof of Theorem 6",
    repair=theorem_6,
    says="The bounds of Proposition 4 are the constants α₁ and β₁ that Theorems 4 and 5 ask for.",
    correction="Widen the two constants to cover the first steps. The theorem is true.",
    given=[*SCALAR, eq(P(0), 4 * eye(n))],
    printed=quad(v, S(k)) >= FLOOR * norm2(v),
    values={**CONSTANT, k: 0},
    shown=[quad(v, S(k)), FLOOR],
    note="Those theorems need them at every step, and Proposition 4 gives them from step N + 1. "
    "Before that, a large P_0 puts V below α₁ ‖x‖².",
)

without_forgetting = eye(p) - (spread - spread @ inverse(eye(p) + spread) @ spread)

identity_without_lambda = Erratum(
    id="lyapunov-identity",
    title="An identity for λ = 1 is used again for λ < 1",
    kind="proof",
    where="Proof of Theorem 6",
    repair=left_over_definite,
    says="The expression for I − φ_k P_{k+1} φ_kᵀ that is derived for λ = 1 also shows that V "
    "does not rise for λ < 1.",
    correction="With them it is the matrix of Lemma S4, which the proof cites, so the sign is "
    "right.",
    given=[*COVARIANCE, lam < 1],
    printed=eq(left_over, without_forgetting),
    values={phi: [[[1]]], lam: Fraction(1, 2), P: [[["1/2"]]], k: 0},
    shown=[left_over, without_forgetting],
    note="For λ < 1 the expression lacks two factors of λ.",
)

printed_alpha0 = (beta + (1 - lam ** (N + 1)) * trace(S(N))) / (lam**N * (1 - lam) * alpha)
printed_bound = printed_alpha0 * lam**k

overshoot = Erratum(
    id="geometric-constant",
    title="The constant of the geometric bound is too small",
    kind="proof",
    where="Proof of Theorem 7",
    repair=theorem_7,
    says="For k ≥ N + 1, ‖θ̃_k‖ ≤ α₀ λ^k ‖θ̃_{k₀}‖, where α₀ is the ratio of the two bounds of "
    "Proposition 4.",
    correction="Take for α₀ the supremum of ‖P_k‖ times that of ‖P_k⁻¹‖, here and in the argument "
    "for uniform stability. The theorem is true.",
    given=[
        *SCALAR,
        *NOISELESS_RLS[len(COVARIANCE) :],
        k >= N + 1,
        eq(P(0), eye(n) / 100),
        eq(theta(0), unit(n, 0)),
    ],
    printed=norm2(error(k)) <= printed_bound * printed_bound * norm2(error(0)),
    values={phi: [[[1]], [[0]]], lam: Fraction(1, 4), N: 1, alpha: 1, beta: 1, truth: [0], k: 6},
    shown=[error(0), error(k), printed_bound],
    note="This applies the upper bound at the starting step k₀, which may come before N + 1. A "
    "small P_0 exceeds it: take φ_k = 1, 0, 1, 0, …, λ = 1/4, R = 100, k₀ = 0 and k = 6.",
)
