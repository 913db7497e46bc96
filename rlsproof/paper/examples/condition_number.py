"""Example 5: the condition number of P as a sign that excitation is lacking."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples import drawing, fifth_order
from rlsproof.paper.examples.drawing import BLACK, curves, panel, split_curves
from rlsproof.paper.examples.fifth_order import (
    EXCITED,
    SETTING,
    SYSTEM_CHOICE,
    TRANSIENT_STEPS,
    experiment,
    six_stay_bounded,
)
from rlsproof.paper.examples.measures import ZERO_INFORMATION, late_exponent, near, window_spectrum
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Run, Solver, spaced

STEPS = 3000  # at λ = 0.99, enough for P to grow by thirteen orders of magnitude
WINDOW = 20  # the paper's N
_BOUND_SLACK = 1e-12  # rounding in a singular value that is exactly 1
# Shares of P_0: a direction above the first has learnt next to nothing, one above the second has
# not fallen, and one below the third has.
_UNTOUCHED, _NOT_FALLEN, _FALLEN = 0.9, 0.5, 1e-4


def example(solver: Solver) -> Result:
    no_forgetting, forgetting = (
        solver.run(experiment(solver, lam, STEPS), spaced(STEPS, 100)) for lam in ("1", "0.99")
    )
    F = window_spectrum(experiment(solver, "1", 1000).phi, WINDOW)
    steady = F[TRANSIENT_STEPS:]
    growth = late_exponent(forgetting.k, forgetting.condition, 0.99)
    return Result(
        number=5,
        title="The condition number of P reveals a lack of excitation",
        label="exam:persistency_conditionNumber",
        caption="a) Four of the ten singular values of the windowed information vanish with the "
        "transient. b), c) At λ = 1 no singular value of P exceeds 1, and its condition number "
        "grows slowly. d), e) At λ = 0.99 four singular values, and the condition number, grow "
        "geometrically.",
        settings=(SETTING, "P_0 = I; N = 20; λ = 1 and 0.99."),
        choices=(SYSTEM_CHOICE, f"{STEPS:,} steps."),
        observations=(
            Observation(
                "The smallest singular values of F_{j,j+20} are in effect zero, so the regressor "
                "is not persistently exciting.",
                f"From j = {TRANSIENT_STEPS} on, four are at most {steady[:, EXCITED:].max():.0e} "
                f"and six are at least {steady[:, :EXCITED].min():.0e}.",
                ((steady > ZERO_INFORMATION).sum(axis=1) == EXCITED).all(),
            ),
            _six_decrease(no_forgetting),
            Observation(
                "At λ = 1, P_0 bounds P_k, and not every singular value tends to zero.",
                f"The largest is never above {no_forgetting.sigma.max():.4f} and ends at "
                f"{no_forgetting.sigma[-1, 0]:.4f}.",
                _UNTOUCHED
                < no_forgetting.sigma[-1, 0]
                <= no_forgetting.sigma.max()
                <= 1 + _BOUND_SLACK,
            ),
            six_stay_bounded(forgetting, "0.99"),
            Observation(
                "At λ = 0.99, P becomes ill-conditioned.",
                f"κ(P) grows as λ^({growth:.2f} k), to {forgetting.condition[-1]:.1e}.",
                near(growth, -1),
                "At λ = 1 it diverges too, in proportion to k, reaching "
                f"{no_forgetting.condition[-1]:.1e}.",
            ),
        ),
        figure=partial(_draw, F[:300], no_forgetting, forgetting),
    )


def _six_decrease(run: Run) -> Observation:
    step, information, _ = fifth_order.state_at_a_late_step()
    far = 1 / information
    return Observation(
        "At λ = 1, six singular values of P decrease, two for each harmonic.",
        f"The six smallest end at {', '.join(f'{s:.2g}' for s in run.sigma[-1, -EXCITED:])}. "
        f"The periodic input lets us extend the run to step {step:.0e}, where six are below "
        f"{far[EXCITED - 1]:.0e} and four above {far[EXCITED]:.2f}.",
        far[EXCITED - 1] < _FALLEN and far[EXCITED] > _NOT_FALLEN,
        "Two of the six are excited so weakly that a plot of this length shows little of their "
        "fall.",
    )


def _draw(F: Array, no_forgetting: Run, forgetting: Run) -> Figure:
    figure, axes = drawing.new_figure("aa;bc;de", 2.3)
    drawing.window_panel(axes["a"], WINDOW, np.arange(len(F)), F, EXCITED)
    for (left, right), lam, run in (("bc", "1", no_forgetting), ("de", "0.99", forgetting)):
        ax = panel(axes[left], f"Singular values, λ = {lam}", r"$\sigma_i(P_k)$")
        split_curves(ax, run.k, run.sigma[:, ::-1], EXCITED)
        ax = panel(axes[right], f"Condition number, λ = {lam}", r"$\kappa(P_k)$")
        curves(ax, run.k, run.condition, BLACK)
    return drawing.finish_figure(figure)
