"""Where the paper's account of variable-direction forgetting needs repair."""

from fractions import Fraction

from rlsproof.derivations.foundations.eigenbasis import U, m
from rlsproof.derivations.foundations.setting import THETA_UPDATE, candidate, eps, i, k, lam, n, phi
from rlsproof.derivations.foundations.setting import theta, truth, y
from rlsproof.derivations.vdf import convergence, cost, examples, samples, sidebar, structure
from rlsproof.derivations.vdf import update
from rlsproof.derivations.vdf.setting import L2, ONE_STEP, OTHER_RULE, P_IS_INVERSE, PREDICTED_ERROR
from rlsproof.derivations.vdf.setting import STEP_UPDATE, VDF, C, L, S_next, S_now, V, content, d
from rlsproof.derivations.vdf.setting import d2, sigma, sigma2, z
from rlsproof.proof import Erratum, Term
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import eq, eye, forall, inverse, matrix, quad, size

I2, HALF, QUARTER = [[1, 0], [0, 1]], Fraction(1, 2), Fraction(1, 4)
square, x, x_next = matrix("phi", n, n), convergence.x, convergence.x_next
P_bar = matrix("P-", n, n)


def _printed_weight(phi: Term) -> Term:
    return inverse(eye(size(phi)[0]) + phi.T @ P_bar @ phi)


def _printed_update(phi: Term) -> Term:
    return P_bar - P_bar @ phi @ _printed_weight(phi) @ phi.T @ P_bar


# One step with p = n, where the printed formulas have a meaning. At λ = 1 every Λ is I.
SQUARE_STEP = (
    S_now > 0,
    eq(L, eye(n)),
    eq(P_bar, inverse(L) @ inverse(S_now) @ inverse(L)),
    eq(S_next, L @ S_now @ L + square.T @ square),
)
SHIFT = {S_now: I2, square: [[0, 1], [0, 0]]}

transposes = Erratum(
    id="vdf-transposes",
    title="The covariance form of variable-direction forgetting swaps φ and φᵀ",
    kind="misprint",
    where="Proposition 8 and its proof",
    repair=update.proposition_8,
    note="The product P̄φ exists only when p = n, and even then the formula is not the inverse of "
    "the information update: here it shrinks the first direction, where the sample informs the "
    "second. Exchange φ and φᵀ throughout, to get P̄ − P̄φᵀ(I + φP̄φᵀ)⁻¹φP̄.",
    given=SQUARE_STEP,
    printed=eq(inverse(S_next), _printed_update(square)),
    values=SHIFT,
    shown=[inverse(S_next), _printed_update(square)],
    ill_formed=lambda: _printed_update(C),
)

DIFFERENCE = quad(x_next, S_next) - quad(x, S_now)
PRINTED_DIFFERENCE = -quad(x, S_now - update.KEPT) - quad(square @ x, _printed_weight(square))

lyapunov_transposes = Erratum(
    id="vdf-lyapunov-transposes",
    title="The Lyapunov difference swaps φ and φᵀ",
    kind="misprint",
    where="Proof of Proposition 9",
    repair=convergence.lyapunov,
    note="The proof inherits the transposes of Proposition 8, and omits the one on the first z. "
    "The weight of the predicted error is (I + φP̄φᵀ)⁻¹. The sign of the difference is unaffected. "
    "Here x is the parameter error.",
    given=[*SQUARE_STEP, eq(x_next, inverse(S_next) @ update.KEPT @ x)],
    printed=eq(DIFFERENCE, PRINTED_DIFFERENCE),
    values={**SHIFT, x: [0, 1]},
    shown=[DIFFERENCE, PRINTED_DIFFERENCE],
    ill_formed=lambda: _printed_weight(C),
)

AT_THRESHOLD = {lam: QUARTER, eps: 1, U: I2, sigma: [2, 1], d: [1, 1], S_now: [[2, 0], [0, 1]]}

blocks = Erratum(
    id="vdf-blocks-threshold",
    title="The block form ignores the threshold ε",
    kind="false",
    where="Section on variable-direction forgetting",
    repair=structure.blocks,
    note="The upper left block is λΣ + ψᵀψ only if each of its columns of ψ is longer than ε. A "
    "shorter column is not forgotten: here the first entry is 3, and the printed form gives 3/2. "
    "The repair adds that condition. The lower right block is right as printed.",
    given=[*ONE_STEP, STEP_UPDATE, eps > 0, m >= 1, m <= n, structure.ABSENT],
    printed=structure.BLOCKS,
    values={**AT_THRESHOLD, C: [[1, 0]], m: 1},
    shown=structure.BLOCKS.args,
)

uniform = Erratum(
    id="vdf-uniform-threshold",
    title="Information in every direction does not make the forgetting uniform",
    kind="false",
    where="Remark before Proposition 9",
    repair=structure.uniform,
    note="It must exceed ε in every direction. Here it is present in both and exceeds ε in "
    "neither, so nothing is forgotten.",
    given=[*ONE_STEP, STEP_UPDATE, eps > 0, forall(i, i < n, content(C, U, i) > 0)],
    printed=structure.UNIFORM,
    values={**AT_THRESHOLD, C: [[1, 1]]},
    shown=structure.UNIFORM.args,
)

not_unique = Erratum(
    id="vdf-not-unique",
    title="The forgetting matrix depends on the choice of singular vectors",
    kind="false",
    where="Definition of the forgetting matrix",
    repair=structure.unique,
    note="The paper treats Λ as a function of P and φ. Where P has a repeated eigenvalue its "
    "eigenvectors can be rotated, and that changes which of them exceed ε. Both of the paper's "
    "examples of the method start there, at P₀ = I, so two correct programs can disagree on them. "
    "With distinct eigenvalues Λ is unique. The other claims hold for every choice.",
    given=[*ONE_STEP, OTHER_RULE, eps > 0],
    printed=eq(L, L2),
    values={
        lam: QUARTER,
        eps: HALF,
        C: [[1, 0]],
        S_now: I2,
        U: I2,
        sigma: [1],
        d: [HALF, 1],
        V: [["3/5", "-4/5"], ["4/5", "3/5"]],
        sigma2: [1],
        d2: [HALF],
    },
    shown=[each @ S_now @ each + C.T @ C for each in (L, L2)],
)


def _scalar(instance: Instance, first: int) -> None:
    """One parameter, whose true value is 0 and whose first estimate is given."""
    instance[n], instance[truth] = 1, [0]
    samples.estimate_from(instance, [first])


def _runaway(instance: Instance) -> None:
    _scalar(instance, 1)
    samples.runaway(instance)


ESTIMATOR = (*VDF, eps > 0, P_IS_INVERSE, THETA_UPDATE, PREDICTED_ERROR)

unbounded = Erratum(
    id="vdf-predicted-error-unbounded",
    title="The predicted error need not tend to 0 when the regressor is unbounded",
    kind="false",
    where="Proposition 9",
    repair=convergence.proposition_9,
    note="The proof shows that zᵀ(I + φP̄φᵀ)⁻¹z tends to 0, but the weight may tend to 0 in place "
    "of z. With φ = S = 1, 2, 6, 42, … and no noise, z stays at 1. The repair assumes a bounded "
    "regressor. It also needs P to be bounded, which holds without persistent excitation.",
    given=[*ESTIMATOR, forall(k, eq(y(k), phi(k) @ truth))],
    printed=vanishes(z),
    values=_runaway,
    shown=[phi(3), z(0), z(3)],
    closed_form=examples.runaway,
)


def _unexplained(instance: Instance) -> None:
    _scalar(instance, 0)
    samples.zero_regressor(instance)
    instance[y] = [[1]]


noise = Erratum(
    id="vdf-predicted-error-noise",
    title="The predicted error need not tend to 0 for arbitrary outputs",
    kind="false",
    where="Proposition 9",
    repair=convergence.proposition_9,
    note="The statement allows any y, but the proof uses z = φθ̃, which needs y = φθ for some θ. "
    "The repair assumes that. With φ ≡ 0 and y ≡ 1, z stays at −1.",
    given=ESTIMATOR,
    printed=vanishes(z),
    values=_unexplained,
    shown=[z(0), z(3)],
    closed_form=examples.unexplained,
)


def _steady(instance: Instance) -> None:
    _scalar(instance, 1)
    samples.identity_regressor(QUARTER, HALF, Fraction(4, 3))(instance)
    samples.set_priors(instance)
    instance[y] = [[0]]
    instance[candidate] = [-HALF]
    instance.ranges[candidate.data[0]] = lambda bound: [instance[candidate]]


PRIORS = (cost.FIRST_PRIOR, cost.NEXT_PRIOR)

other_estimator = Erratum(
    id="vdf-other-estimator",
    title="The sidebar's cost belongs to another estimator",
    kind="false",
    where="Remark after Proposition 8",
    repair=cost.main_text_cost,
    note="The main text says that its method is optimal for the sidebar's cost. The two share the "
    "update of P, but the sidebar's update of θ has a term that the main text's lacks. Here φ ≡ 1 "
    "and y ≡ 0: the main text's estimates are 1, 1/4, 1/16, …, while the minimisers of that cost "
    "are 1 − 3k/4 and diverge. The repair gives a cost that the main text's method does minimise.",
    given=[*VDF, eps > 0, P_IS_INVERSE, THETA_UPDATE, *PRIORS],
    printed=cost.minimises(cost.J),
    values=_steady,
    shown=[theta(2), cost.J(1, theta(2)), candidate, cost.J(1, candidate)],
    closed_form=examples.cost_diverges,
)

missing_factor = Erratum(
    id="vdf-cost-factor",
    title="The expansion of the sidebar's cost lacks a factor 2",
    kind="misprint",
    where="Proof of Theorem S1, cost-function sidebar",
    repair=sidebar.cost_expansion,
    note="With b as defined, the linear term is 2θ̂ᵀb. The minimiser −A⁻¹b, which the proof goes on "
    "to use, is that of the corrected expansion.",
    given=[*VDF, *PRIORS],
    printed=sidebar.expansion(0, candidate, factor=1),
    values=_steady,
    shown=sidebar.expansion(0, candidate, factor=1).args,
)
