"""Corrections on the estimate of variable-direction forgetting: its error, and its cost."""

from fractions import Fraction

from rlsproof.derivations.errata import estimate
from rlsproof.derivations.foundations.setting import THETA_UPDATE, candidate, eps, lam, n, theta
from rlsproof.derivations.foundations.setting import truth, y
from rlsproof.derivations.vdf import convergence, cost, examples, samples, sidebar
from rlsproof.derivations.vdf.examples import predicted
from rlsproof.derivations.vdf.setting import P_IS_INVERSE, VDF, square_phi, square_y
from rlsproof.proof import Erratum
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import vanishes

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)


def _scalar(instance: Instance, first: int) -> None:
    """One parameter, whose true value is 0 and whose first estimate is given."""
    instance[n], instance[truth] = 1, [0]
    samples.estimate_from(instance, [first])


def _runaway(instance: Instance) -> None:
    _scalar(instance, 1)
    samples.runaway(instance)


unbounded = Erratum(
    id="vdf-predicted-error-unbounded",
    title="Variable-direction forgetting also needs a bounded regressor",
    kind="false",
    where="Proposition 9",
    repair=convergence.proposition_9,
    severity="result",
    says="For every sequence of regressors and every λ in (0, 1], the predicted error z_k tends "
    "to 0 under variable-direction forgetting.",
    correction="The proposition holds if the regressor is bounded. The proof then needs a bound "
    "on P_k, and the method has one even without persistent excitation.",
    note="At λ = 1 the method is RLS, so the counterexample to Proposition 6 applies: with φ_k = "
    "P_k⁻¹ = 1, 2, 6, 42, … and no noise, z_k stays at 1. The proof shows that z_kᵀ (I + φ_k P̄_k "
    "φ_kᵀ)⁻¹ z_k tends to 0, but here it is the weight that tends to 0.",
    given=[*examples.runaway.given, eps > 0],
    printed=vanishes(predicted),
    values=_runaway,
    shown=[square_phi(3), predicted(0), predicted(3)],
    closed_form=examples.runaway,
)


def _unexplained(instance: Instance) -> None:
    _scalar(instance, 0)
    samples.zero_regressor(instance)
    instance[y] = instance[square_y] = [[1]]


noise = Erratum(
    id="vdf-predicted-error-noise",
    title="Proposition 9 is also about measurements that follow the model",
    kind="remark",
    where="Proposition 9",
    repair=convergence.proposition_9,
    repeats=estimate.arbitrary_measurements,
    says="The proposition lets y_k be any vector.",
    correction="Our statement lists the model among its hypotheses.",
    note="As for Proposition 6, its proof uses the paper's model y_k = φ_k θ.",
    given=[lam > 0, lam <= 1, eps > 0, examples.RULE, examples.UPDATE, examples.THETA_UPDATE],
    printed=vanishes(predicted),
    values=_unexplained,
    shown=[predicted(0), predicted(3)],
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
    title="The sidebar's cost is minimised by another estimator than the main text's",
    kind="false",
    where="Remark after Proposition 8",
    repair=cost.main_text_cost,
    severity="result",
    says="The variable-direction update is optimal for the cost in the sidebar, which the "
    "conclusion calls the cost of this extension of RLS.",
    correction="These are two estimators. The main text's minimises another cost, in which what "
    "is forgotten at step i is centred on θ_i in place of θ_0. The claim vdf-cost-diverges proves "
    "the divergence of the sidebar's.",
    note="The sidebar's theorem is true, and its update of P_k is the main text's. But its update "
    "of θ_k has the further term P_{k+1} (R_k − R_{k−1}) (θ_0 − θ_k), which the estimator of "
    "Proposition 9 lacks. Take φ_k = 1, y_k = 0, λ = 1/4, ε = 1/2, P_0 = 3/4 and θ_0 = 1. The "
    "main text's estimates are 4^{−k} and converge, while the minimisers of the sidebar's cost "
    "are 1 − 3k/4 and diverge.",
    given=[*VDF, eps > 0, P_IS_INVERSE, THETA_UPDATE, *PRIORS],
    printed=cost.minimises(cost.J),
    values=_steady,
    shown=[theta(2), cost.J(1, theta(2)), candidate, cost.J(1, candidate)],
)

missing_factor = Erratum(
    id="vdf-cost-factor",
    title="The expansion of the sidebar's cost lacks a factor 2",
    kind="misprint",
    where="Proof of Theorem S1, cost-function sidebar",
    repair=sidebar.cost_expansion,
    repeats=estimate.cost_cross_term,
    says="The sidebar's cost is θ̂ᵀ A_k θ̂ + θ̂ᵀ b_k + c_k.",
    correction="The linear term is 2 θ̂ᵀ b_k. The minimiser −A_k⁻¹ b_k that the proof goes on to "
    "use is right.",
    note="As in the proof of Proposition 2, b_k holds one of two equal cross terms.",
    given=[*VDF, *PRIORS],
    printed=sidebar.expansion(0, candidate, factor=1),
    values=_steady,
    shown=sidebar.expansion(0, candidate, factor=1).args,
)
