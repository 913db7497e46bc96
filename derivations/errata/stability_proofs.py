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


def _domain(id: str, repair: Claim) -> Erratum:
    given = [hypothesis for hypothesis in repair.given if hypothesis is not lyapunov.INVARIANT]
    return Erratum(
        id=id,
        title=f"{repair.where} needs f to stay in the domain of V",
        kind="proof",
        where=repair.where,
        repair=repair,
        given=[*given, lyapunov.D(v)],
        printed=lyapunov.D(f(k, v)),
        values=leaving_the_ball,
        shown=[v, f(k, v)],
        note="V is defined only on D, and its difference takes V at f(k, x) for each x in D. The "
        "other hypotheses do not put that point in D: with f(k, x) = (2 x₂, 0) and V = x₁² + 4 x₂² "
        "on the open unit disc, (0, 3/4) goes to (3/2, 0). The repair states what the difference "
        "takes for granted, that f maps D into D.",
    )


domain_of_stability = _domain("lyapunov-domain", lyapunov.theorem_3)
domain_of_uniform_stability = _domain("uniform-lyapunov-domain", lyapunov.theorem_4)

# The counterexamples are scalar, so the paper's norm of a matrix is its trace.
SCALAR = (*COVARIANCE, lam < 1, EXCITING, eq(n, 1))
CONSTANT = {phi: [[[1]]], lam: Fraction(1, 2), N: 1, alpha: 2, beta: 2, v: [1]}
printed_beta1 = CEILING + trace(S(N))
printed_fall = -((1 - lam) * printed_beta1 * norm2(v))

wrong_side = Erratum(
    id="lyapunov-rate",
    title="The fall of V is bounded with the wrong side of Proposition 4",
    kind="proof",
    where="Proof of Theorem 6",
    repair=theorem_6,
    given=[*SCALAR, k >= N + 1],
    printed=change <= printed_fall,
    values={**CONSTANT, P: [[["1/2"]]], k: 2},
    shown=[change, printed_fall],
    note="V falls by at least (1 − λ) V. Since λ − 1 is negative, turning this into a multiple of "
    "‖x‖² takes the lower bound on P⁻¹, and the proof uses the upper. With φ = 1, λ = 1/2 and "
    "R = 2 it claims a fall of 7x²/3, where the fall is 3x²/2. The repair takes γ₁ = (1 − λ) α₁.",
)

early_steps = Erratum(
    id="lyapunov-early-steps",
    title="The bounds on V do not cover the first N steps",
    kind="proof",
    where="Proof of Theorem 6",
    repair=theorem_6,
    given=[*SCALAR, eq(P(0), 4 * eye(n))],
    printed=quad(v, S(k)) >= FLOOR * norm2(v),
    values={**CONSTANT, k: 0},
    shown=[quad(v, S(k)), FLOOR],
    note="Theorems 4 and 5 need their bounds on V at every step, and Proposition 4 gives them only "
    "from step N + 1. Before that a weak prior puts V below α₁‖x‖². The repair widens the two "
    "constants to cover the first steps.",
)

without_forgetting = eye(p) - (spread - spread @ inverse(eye(p) + spread) @ spread)

identity_without_lambda = Erratum(
    id="lyapunov-identity",
    title="An identity for λ = 1 is used again for λ < 1",
    kind="proof",
    where="Proof of Theorem 6",
    repair=left_over_definite,
    given=[*COVARIANCE, lam < 1],
    printed=eq(left_over, without_forgetting),
    values={phi: [[[1]]], lam: Fraction(1, 2), P: [[["1/2"]]], k: 0},
    shown=[left_over, without_forgetting],
    note="The expression for I − φP⁺φᵀ is derived for λ = 1, and then cited for λ < 1, where it "
    "lacks two factors of λ. With them it is the matrix of Lemma S4, so the sign is right.",
)

printed_alpha0 = (beta + (1 - lam ** (N + 1)) * trace(S(N))) / (lam**N * (1 - lam) * alpha)
printed_bound = printed_alpha0 * lam**k

overshoot = Erratum(
    id="geometric-constant",
    title="The constant of the geometric bound is too small",
    kind="proof",
    where="Proof of Theorem 7",
    repair=theorem_7,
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
    note="The constant α₀ bounds ‖P⁻¹‖ at the start by Proposition 4, which holds only from step "
    "N + 1. A strong prior exceeds it: take φ = 1, 0, 1, 0, …, λ = 1/4, R = 100 and k = 6. The "
    "argument for uniform stability has the same constant. The repair takes the largest ‖P‖ times "
    "the largest ‖P⁻¹‖ over all steps.",
)
