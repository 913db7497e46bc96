"""How the parameter error moves."""

from rlsproof.derivations.foundations.setting import COVARIANCE, ERROR, NO_NOISE, S_IS_INVERSE
from rlsproof.derivations.foundations.setting import S_UPDATE, THETA_UPDATE, I, P, R, S, error, i, j
from rlsproof.derivations.foundations.setting import k, l, lam, phi, theta, y
from rlsproof.derivations.least_squares.cost import J
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Concept, Proof, Term, claim
from rlsproof.proof.notation import all_of, eq, forall, norm2, quad, total

model = Concept(
    id="model",
    title="The linear model",
    where="Equation (1)",
    labels=["eq:process"],
    in_words="The data follow the linear model, or are without noise, if one vector θ* of true "
    "parameters has y_k = φ_k θ* for all k.",
    then=NO_NOISE,
    idea="The results on the parameter error assume this. Those on the cost and on P do not.",
)

parameter_error = Concept(
    id="parameter-error",
    title="The parameter error",
    where="Equation (9)",
    labels=["eq:est_err"],
    in_words="The parameter error at step k is θ̃_k = θ_k − θ*, where θ* is the true parameter.",
    then=ERROR,
    idea="It cannot be measured, but without noise it follows a linear recursion of its own.",
)


@claim(
    "residual",
    "A residual is the regressor times the parameter error",
    where="Equation (10)",
    labels=["eqn8"],
    in_words="If y_i = φ_i θ* without noise, then the residual of any estimate θ_k on any sample "
    "i is\n"
    " φ_i θ_k − y_i = φ_i θ̃_k.",
    given=[NO_NOISE, ERROR],
    then=forall([k, i], eq(phi(i) @ theta(k) - y(i), phi(i) @ error(k))),
)
def residual(proof: Proof) -> None:
    """Put the model in place of the measurement."""
    proof.intro()
    proof.have(proof.goal, proof[NO_NOISE](i), proof[ERROR](k), why="there is no noise")


error_misfit = total(lam ** (k - i) * norm2(phi(i) @ error(k + 1)), i, 0, k + 1)


@claim(
    "minimum-cost",
    "The cost of the estimate, in terms of the parameter error",
    where="Equation (11)",
    labels=["eq:J_LS_2"],
    in_words="If y_i = φ_i θ* without noise, then the cost of the estimate θ_{k+1} is\n"
    " Σ_{i=0..k} λ^{k−i} ‖φ_i θ̃_{k+1}‖² + λ^{k+1} (θ̃_{k+1} − θ̃_0)ᵀ R (θ̃_{k+1} − θ̃_0).",
    given=[NO_NOISE, ERROR],
    then=forall(
        k, eq(J(k, theta(k + 1)), error_misfit + lam ** (k + 1) * quad(error(k + 1) - error(0), R))
    ),
)
def minimum_cost(proof: Proof) -> None:
    """Rewrite the residuals one at a time. In the prior's term the true parameters cancel."""
    residuals = proof.use(residual)
    proof.intro()
    measured, predicted = (
        total(lam ** (k - i) * norm2(miss), i, 0, j)
        for miss in (y(i) - phi(i) @ theta(k + 1), phi(i) @ error(k + 1))
    )
    with proof.induction(forall(j, eq(measured, predicted))) as sums:
        proof.have(proof.goal, sums.assumed[0], residuals(k + 1, j), why="one more residual")
    errors = proof[ERROR]
    proof.have(proof.goal, sums(k + 1), errors(k + 1), errors(0), why="θ* cancels in the prior")


def transition(k: Term | int) -> Term:
    """The matrix that takes the parameter error from step k to the next."""
    return I - P(k + 1) @ phi(k).T @ phi(k)


@claim(
    "transition-matrix",
    "The transition matrix is a ratio of covariances",
    given=COVARIANCE,
    then=forall(
        k,
        all_of(eq(S(k + 1) @ transition(k), lam * S(k)), eq(transition(k), lam * P(k + 1) @ S(k))),
    ),
)
def transition_matrix(proof: Proof) -> None:
    """The information update says that φᵀφ is the next S minus λS."""
    proof.use(covariance_definite)
    proof.intro()
    undoes = proof[eq(S(k + 1) @ P(k + 1), I)]
    scaled = proof.have(
        eq(S(k + 1) @ transition(k), lam * S(k)), undoes, S_UPDATE, why="the information update"
    )
    proof.have(proof.goal, scaled, proof[S_IS_INVERSE](k + 1), why="multiply by the next P")


NOISELESS_RLS = (*COVARIANCE, THETA_UPDATE, NO_NOISE, ERROR)
ERROR_UPDATE = forall(k, eq(error(k + 1), transition(k) @ error(k)))
ERROR_BY_RATIO = forall(k, eq(error(k + 1), lam * P(k + 1) @ S(k) @ error(k)))


@claim(
    "error-dynamics",
    "The parameter error follows a linear recursion",
    where="Equations (12) and (13)",
    labels=["eq:theta_error1", "eq:theta_error2"],
    in_words="Let P_k and θ_k follow the RLS update with λ > 0 from a positive definite P_0, and "
    "let y_k = φ_k θ* without noise. Then the parameter error θ̃_k = θ_k − θ* obeys\n"
    " θ̃_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) θ̃_k = λ P_{k+1} P_k⁻¹ θ̃_k.",
    given=NOISELESS_RLS,
    then=all_of(ERROR_UPDATE, ERROR_BY_RATIO),
)
def error_dynamics(proof: Proof) -> None:
    """Subtract the true parameters from the update of θ. Without noise, what drives the update
    is the error itself."""
    errors = proof[ERROR]
    with proof.show(ERROR_UPDATE, why="the first form") as first:
        hints = errors(k), errors(k + 1), THETA_UPDATE, NO_NOISE
        proof.have(proof.goal, *hints, why="subtract θ* from the update")
    ratio = proof.use(transition_matrix)
    with proof.show(ERROR_BY_RATIO, why="the second form"):
        proof.have(proof.goal, first(k), ratio(k)[1], why="rewrite the transition matrix")


WEIGHTED_ERROR = forall(k, eq(S(k) @ error(k), lam**k * S(0) @ error(0)))


@claim(
    "weighted-error",
    "The error times the information matrix only shrinks by λ",
    given=NOISELESS_RLS,
    then=WEIGHTED_ERROR,
)
def weighted_error(proof: Proof) -> None:
    """Whatever the regressor is, a step multiplies S θ̃ by λ."""
    step, ratio = proof.use(error_dynamics)[0], proof.use(transition_matrix)
    with proof.induction(WEIGHTED_ERROR) as induction:
        once = proof.have(
            eq(S(k + 1) @ error(k + 1), lam * S(k) @ error(k)),
            step(k),
            ratio(k)[0],
            why="multiply the error's recursion by the next S",
        )
        proof.have(proof.goal, once, induction.assumed[0], why="one more factor λ")


ERROR_BETWEEN = forall([k, l], eq(error(k), lam**k / lam**l * P(k) @ S(l) @ error(l)))


@claim(
    "error-explicit",
    "The error at any step determines the error at every other, earlier or later",
    where="Equation (14)",
    labels=["eq:theta_error_explicit"],
    in_words="Let P_k and θ_k follow the RLS update with λ > 0 from a positive definite P_0, and "
    "let y_k = φ_k θ* without noise. Then for any two steps k and l, in either order,\n"
    " θ̃_k = λ^{k−l} P_k P_l⁻¹ θ̃_l.",
    given=NOISELESS_RLS,
    then=ERROR_BETWEEN,
)
def error_explicit(proof: Proof) -> None:
    """Write S for P⁻¹. The vector S θ̃ / λᵏ is the same at every step."""
    proof.use(covariance_definite)
    weighted = proof.use(weighted_error)
    proof.intro()
    linked = proof.have(
        eq(S(k) @ error(k), lam**k / lam**l * S(l) @ error(l)),
        weighted(k),
        weighted(l),
        why="both sides are λᵏ S₀ θ̃₀",
    )
    proof.have(proof.goal, linked, proof[S_IS_INVERSE](k), why="multiply by P")
