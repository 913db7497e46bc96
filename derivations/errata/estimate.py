"""Corrections on the cost, the subspace and the predicted error."""

from fractions import Fraction

from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import COVARIANCE, FORGETTING, THETA_UPDATE, I, P, R
from rlsproof.derivations.foundations.setting import S, candidate, error, k, lam, n, p, phi, theta
from rlsproof.derivations.foundations.setting import truth, y
from rlsproof.derivations.least_squares import normal_equations
from rlsproof.derivations.least_squares.cost import J
from rlsproof.derivations.least_squares.error_dynamics import NOISELESS_RLS, residual
from rlsproof.derivations.least_squares.error_dynamics import weighted_error
from rlsproof.derivations.least_squares.normal_equations import RLS, curvature, offset, pull
from rlsproof.derivations.stability.lyapunov_difference import PREDICTED, proposition_6, z
from rlsproof.proof import Erratum, Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import substitute
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, eq, forall, inverse, no, norm2, quad, trace

printed_cost = quad(candidate, curvature) - trace(candidate.T @ pull) + offset

cost_cross_term = Erratum(
    id="cost-cross-term",
    title="The expansion of the cost lacks a factor 2",
    kind="misprint",
    where="Proof of Proposition 2",
    repair=normal_equations.cost_expansion,
    says="The cost is θ̂ᵀ A_k θ̂ + θ̂ᵀ b_k + c_k.",
    correction="The linear term is 2 θ̂ᵀ b_k. The normal equations that the paper draws from it "
    "are right.",
    given=[R > 0, *FORGETTING],
    printed=eq(J(k, candidate), printed_cost),
    values={R: [[1]], phi: [[[1]]], y: [[1]], theta: [[0]], candidate: [1], lam: 1, k: 0},
    shown=[J(k, candidate), printed_cost],
    note="Each square has two equal cross terms, and b_k holds only one.",
)

first_gram = phi(0).T @ phi(0) / lam
printed_estimate = inverse(I + first_gram) @ (inverse(R) @ phi(0).T @ y(0) / lam + theta(0))

subspace_drops_prior = Erratum(
    id="subspace-drops-prior",
    title="The proof of the subspace constraint drops an R⁻¹",
    kind="proof",
    where="Proof of Proposition 2",
    repair=normal_equations.proposition_2,
    says="The normal equations give θ_{k+1} as (I + Φ_kᵀ W_k Φ_k)⁻¹ times a sum of the data and "
    "θ_0.",
    correction="The matrix is I + R⁻¹ Φ_kᵀ W_k Φ_k. The proposition is true; indeed θ_{k+1} − θ_0 "
    "lies in the range of R⁻¹ Φ_kᵀ.",
    given=[*RLS, eq(theta(0), 0)],
    printed=eq(theta(1), printed_estimate),
    values={R: [[2]], phi: [[[1]]], y: [[1]], lam: 1},
    shown=[theta(1), printed_estimate],
    note="They have been multiplied by R⁻¹, which is missing from this matrix. For φ_0 = y_0 = λ "
    "= 1, R = 2 and θ_0 = 0 the formula gives 1/4, and θ_1 is 1/3.",
)

# The regressor is square here, so that it can be the information matrix itself.
SQUARE = {p: n}
square_phi, square_y, square_z = (substitute(term, SQUARE) for term in (phi, y, z))
KEEPS_PACE = (
    *(substitute(hypothesis, SQUARE) for hypothesis in (*NOISELESS_RLS, PREDICTED)),
    eq(lam, 1),
    forall(k, eq(square_phi(k), S(k))),
    norm2(S(0) @ error(0)) > 0,
)


def keeping_pace(instance: Instance) -> None:
    """The regressor is 1, 2, 6, 42, ... times I. It soon has too many digits to follow."""
    sizes = [1]
    for _ in range(8):
        sizes.append(sizes[-1] + sizes[-1] ** 2)
    identity = instance[I]
    instance[square_phi] = lambda step: sizes[step] * identity
    instance[P] = lambda step: Fraction(1, sizes[step]) * identity
    instance[truth] = instance[theta(0)] - identity[:, [0]]
    instance.ranges["K"] = lambda bound: range(3)


@claim(
    "predicted-error-stays",
    "If the regressor grows as fast as the information, the predicted error never changes",
    given=KEEPS_PACE,
    then=all_of(forall(k, eq(square_z(k), S(0) @ error(0))), no(vanishes(square_z))),
    sample=keeping_pace,
)
def predicted_error_stays(proof: Proof) -> None:
    """The predicted error is φ θ̃, which is then S θ̃, and without forgetting that is constant."""
    weighted, residuals = proof.use(weighted_error, SQUARE), proof.use(residual, SQUARE)
    powers, start = proof.use(sequences.power_of_one), S(0) @ error(0)
    with proof.show(proof.goal.args[0], why="the closed form") as constant:
        hints = substitute(PREDICTED, SQUARE), residuals(k, k), KEEPS_PACE[-2]
        seen = proof.have(eq(square_z(k), S(k) @ error(k)), *hints, why="φ is S")
        proof.have(proof.goal, seen, weighted(k), powers(k), why="λ is 1")
    proof.have(forall(k, norm2(square_z(k)) >= norm2(start)), constant, why="so is its length")
    proof.use(sequences.stays_away, {sequences.X: square_z, sequences.c: norm2(start)})


def scalar_keeping_pace(instance: Instance) -> None:
    instance[n] = 1
    keeping_pace(instance)


unbounded_regressor = Erratum(
    id="predicted-error-unbounded",
    title="The predicted error need not tend to 0 if the regressor is unbounded",
    kind="false",
    where="Proposition 6",
    repair=proposition_6,
    severity="result",
    says="For every sequence of regressors and every λ in (0, 1], the predicted error z_k = φ_k "
    "θ_k − y_k of RLS tends to 0.",
    correction="The proposition holds if the regressor is bounded. It still needs no excitation.",
    given=KEEPS_PACE,
    printed=vanishes(square_z),
    values=scalar_keeping_pace,
    shown=[square_phi(3), error(3), square_z(0), square_z(3)],
    closed_form=predicted_error_stays,
    note="Take one parameter, no noise, λ = 1, P_0 = 1, θ̃_0 = 1 and φ_k = 1, 2, 6, 42, …, where "
    "φ_{k+1} = φ_k + φ_k². Then φ_k = P_k⁻¹, and z_k = 1 at every step. The proof shows that z_kᵀ "
    "R_k z_k tends to 0 for a positive definite weight R_k, but here it is the weight that tends "
    "to 0.",
)

BLIND = (
    *COVARIANCE,
    THETA_UPDATE,
    PREDICTED,
    forall(k, eq(phi(k), 0)),
    forall(k, eq(y(k), y(0))),
    norm2(y(0)) > 0,
)


@claim(
    "predicted-error-unexplained",
    "A measurement that the model cannot explain stays in the predicted error",
    given=BLIND[-4:],
    then=all_of(forall(k, eq(z(k), -y(0))), no(vanishes(z))),
)
def predicted_error_unexplained(proof: Proof) -> None:
    """With a zero regressor every estimate predicts 0."""
    constant = proof.have(proof.goal.args[0], *BLIND[-4:-1], why="the prediction is 0")
    proof.have(forall(k, norm2(z(k)) >= norm2(y(0))), constant, why="its length is constant")
    proof.use(sequences.stays_away, {sequences.X: z, sequences.c: norm2(y(0))})


arbitrary_measurements = Erratum(
    id="predicted-error-noise",
    title="The predicted error tends to 0 for measurements that follow the model",
    kind="remark",
    where="Proposition 6",
    repair=proposition_6,
    severity="reading",
    says="The proposition lets y_k be any vector.",
    correction="Our statement lists the model among its hypotheses.",
    given=[*BLIND, lam <= 1],
    printed=vanishes(z),
    values={phi: [[[0]]], y: [[1]], P: [[[1]]], theta: [[0]], lam: 1},
    shown=[z(0), z(100)],
    closed_form=predicted_error_unexplained,
    note="Its proof uses the paper's model y_k = φ_k θ, which holds throughout the main text. "
    "Without it, φ_k = 0 and y_k = 1 give z_k = −1 at every step.",
)
