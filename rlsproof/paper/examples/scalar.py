"""Example 7: one parameter, with and without excitation."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from rlsproof.paper.examples import drawing
from rlsproof.paper.examples.drawing import BLUE, RED, curves, horizontal_line, panel
from rlsproof.paper.examples.measures import (
    PLAINLY_NONZERO,
    ROUNDING_ERROR,
    late_exponent,
    late_power,
    near,
    window_spectrum,
)
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Experiment, Run, Solver

# The paper gives no numbers. These can be checked by hand, and run for ten times the memory.
STEPS, STOP, PHI, LAM = 100, 10, 0.5, 0.9
P_LIMIT = (1 - LAM) / PHI**2
_LIMIT_TOLERANCE = 1e-3  # P approaches its limit as LAM^k, which ends at 3e-5

Pair = list[Run]  # without forgetting, and with it


def example(solver: Solver) -> Result:
    steady = np.full((STEPS + 1, 1), PHI)
    stopped = steady * (np.arange(STEPS + 1) < STOP)[:, None]
    unexcited, excited = (
        [
            solver.run(Experiment(phi, phi[:, 0], [1], lam), np.arange(1, STEPS + 1))
            for lam in ("1", str(LAM))
        ]
        for phi in (stopped, steady)
    )
    none, F = window_spectrum(stopped, 1)[STOP:], window_spectrum(steady, 1) / PHI**2
    return Result(
        number=7,
        title="One parameter, with and without excitation",
        label="exam:ScalarEstimation",
        caption="a), b) When the regressor stops, the error freezes; P freezes too at λ = 1 and "
        "grows geometrically at λ = 0.9. c), d) With a constant regressor the error tends to "
        "zero; P tends to zero at λ = 1 and to (1 − λ)/φ² at λ = 0.9.",
        settings=("n = 1. Either φ_k = 0 from step k_0 on, or φ_k is a nonzero constant.",),
        choices=(
            f"φ = {PHI} where it is not zero, k_0 = {STOP}, θ = 1, θ_0 = 0, P_0 = 1, λ = 1 and "
            f"{LAM}, and {STEPS} steps. The paper has a table and no figure, so this one is ours.",
        ),
        observations=(
            Observation(
                "The regressor that stops is not persistently exciting. The constant one is, with "
                "N = 1, α = φ² and β = 3φ².",
                f"F_{{j,j+1}} is {none.max():g} from k_0 on for the first, and {F.max():.3g}φ² "
                "for the second.",
                not none.any() and 1 <= F.min() <= F.max() <= 3,
            ),
            *_after_the_stop(*unexcited),
            *_under_excitation(*excited),
        ),
        figure=partial(_draw, unexcited, excited),
    )


def _after_the_stop(no_forgetting: Run, forgetting: Run) -> list[Observation]:
    after = no_forgetting.k >= STOP
    P, errors = (
        no_forgetting.sigma[after, 0],
        np.hstack([no_forgetting.error, forgetting.error])[after],
    )
    moved = np.ptp(errors, axis=0).max()
    growth = late_exponent(forgetting.k, forgetting.sigma[:, 0], LAM)
    return [
        Observation(
            "Once the regressor stops, the parameter error stays at a nonzero value, for either λ.",
            f"From k_0 on it is {errors[0, 0]:.4f} at λ = 1 and {errors[0, 1]:.4f} at λ = {LAM}, "
            f"and moves by {moved:.0g}.",
            moved < ROUNDING_ERROR and np.abs(errors).min() > PLAINLY_NONZERO,
        ),
        Observation(
            "P then stays at a nonzero value at λ = 1, and diverges geometrically at λ < 1.",
            f"At λ = 1 it is {P[0]:.4f} and moves by {np.ptp(P):.0g}. At λ = {LAM} it grows as "
            f"λ^({growth:.2f} k).",
            np.ptp(P) < ROUNDING_ERROR and P[0] > PLAINLY_NONZERO and near(growth, -1),
        ),
    ]


def _under_excitation(no_forgetting: Run, forgetting: Run) -> list[Observation]:
    slopes = late_power(no_forgetting.k, np.hstack([no_forgetting.sigma, no_forgetting.error]))
    rate, P = late_exponent(forgetting.k, forgetting.distance, LAM), forgetting.sigma[-1, 0]
    return [
        Observation(
            "With the constant regressor and λ = 1, P and the error both tend to zero.",
            f"They fall as k^{slopes[0]:.2f} and k^{slopes[1]:.2f}.",
            near(slopes, -1).all(),
        ),
        Observation(
            "With λ < 1, P tends to (1 − λ)/φ², and the error to zero geometrically.",
            f"P ends at {P:.5f} against {P_LIMIT:.5f}; the error falls as λ^({rate:.2f} k).",
            near(P / P_LIMIT, 1, _LIMIT_TOLERANCE) and near(rate, 1),
        ),
    ]


def _draw(unexcited: Pair, excited: Pair) -> Figure:
    figure, axes = drawing.new_figure("ab;cd")
    for (left, right), name, pair in (("ab", "φ stops", unexcited), ("cd", "φ constant", excited)):
        error = panel(axes[left], f"Error, {name}", r"$|\tilde\theta_k|$")
        covariance = panel(axes[right], f"Covariance, {name}", "$P_k$")
        for run, lam, color, line in zip(pair, (1, LAM), (BLUE, RED), ("-", "--"), strict=True):
            for ax, values in ((error, run.distance), (covariance, run.sigma)):
                curves(ax, run.k, values, color, f"λ = {lam}", linestyle=line, linewidth=1.6)
    axes["a"].set_ylim(0.1, 1)
    horizontal_line(axes["d"], P_LIMIT, "(1 − λ)/φ²", ":")
    return drawing.finish_figure(figure)
