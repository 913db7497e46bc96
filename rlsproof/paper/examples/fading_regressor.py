"""Example 1: P tends to zero although the regressor fades."""

from functools import partial

import mpmath
import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples.drawing import (
    BLACK,
    BLUE,
    GREEN,
    RED,
    curves,
    finish_figure,
    new_figure,
    panel,
)
from rlsproof.paper.examples.measures import late_power, near, window_spectrum
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Experiment, Solver, log_spaced

STEPS = 3000  # over three decades, for a fit against log k
WINDOWS = (1, 10, 100)  # values of N far apart, to show that no length helps
_SUM_ROUNDING = 1e-12  # what float64 may lose in a sum of STEPS terms
_GROWTH_TOLERANCE = 0.01  # tighter than usual, as the harmonic sum is within 1/k of its law


def example(solver: Solver) -> Result:
    with mpmath.workprec(solver.bits()):
        phi = np.array([[1 / mpmath.sqrt(k + 1)] for k in range(STEPS + 1)])
    run = solver.run(Experiment(phi, np.zeros(len(phi)), [0], "1"), log_spaced(STEPS, 60))
    k, S = run.k, 1 / run.sigma[:, 0]
    F = {N: window_spectrum(phi, N)[:, 0] for N in WINDOWS}
    used = max((f * np.arange(1, len(f) + 1)).max() / (N + 1) for N, f in F.items())
    # Row k of the sums runs over i = 0 ... k, as the paper prints it.
    sums = 1 + np.cumsum(1 / np.arange(1, STEPS + 2))
    printed, repaired = np.abs(S - sums[k]).max(), np.abs(S - sums[k - 1]).max()
    growth = np.polyfit(np.log(k[-15:]), S[-15:], 1)[0]
    decay = late_power(np.arange(1, len(F[100]) + 1), F[100])
    return Result(
        number=1,
        title="P tends to zero without persistent excitation",
        label="exam:CounterExample",
        caption="a) The information in a window fades as 1/j, however long the window. "
        "b) The total information still grows as log k, so P tends to zero.",
        settings=("φ_k = 1/√(k + 1) and λ = 1.",),
        choices=(f"P_0 = 1 and {STEPS:,} steps. The paper has no figure, so this one is ours.",),
        observations=(
            Observation(
                "F_{j,j+N} is at most (N + 1)/(j + 1), so no α > 0 serves every window.",
                f"For N = 1, 10 and 100, F reaches at most {used:.4f} of that bound; at N = 100 it "
                f"falls as j^{decay:.2f}.",
                used <= 1 and near(decay, -1),
            ),
            Observation(
                "1/P_k is 1/P_0 plus the sum of 1/(i + 1) over i = 0 … k.",
                f"1/P_1 = {S[0]:g}, where that sum gives {sums[1]:g}. Ending it at i = k − 1 "
                f"leaves a difference of at most {repaired:.0e}.",
                printed < _SUM_ROUNDING,
                "The upper limit is a misprint for k − 1, and the conclusion is unaffected.",
            ),
            Observation(
                "P_k tends to zero.",
                f"1/P_k grows as {growth:.3f} log k, and P is {1 / S[-1]:.4f} at k = {STEPS:,}.",
                near(growth, 1, _GROWTH_TOLERANCE),
            ),
        ),
        figure=partial(_draw, F, k, S),
    )


def _draw(F: dict[int, Array], k: Array, S: Array) -> Figure:
    figure, axes = new_figure("ab", 3)
    ax = panel(axes["a"], "Information in a window", "$F_{j,j+N}$", "window start j + 1", "xy")
    for (N, f), color, line in zip(F.items(), (BLUE, RED, GREEN), ("-", "--", "-."), strict=True):
        curves(ax, np.arange(1, len(f) + 1), f, color, f"N = {N}", linestyle=line)
    ax = panel(axes["b"], "Total information", "$1/P_k$", log="x")
    curves(ax, k, S, BLACK, "$1/P_k$", marker="o", markersize=3, linestyle="")
    curves(ax, k, 1 + np.euler_gamma + np.log(k), BLACK, "1.577 + log k", linestyle=":")
    return finish_figure(figure)
