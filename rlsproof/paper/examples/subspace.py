"""Example 8: regressors confined to a line keep the estimate on that line."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples import drawing
from rlsproof.paper.examples.drawing import BLACK, BLUE, GREY, RED, curves, panel
from rlsproof.paper.examples.measures import (
    ROUNDING_ERROR,
    ZERO_INFORMATION,
    late_exponent,
    late_power,
    near,
    window_spectrum,
)
from rlsproof.paper.examples.result import Observation, Result, format_vector
from rlsproof.paper.examples.runs import Experiment, Run, Solver, log_spaced, spaced
from rlsproof.paper.examples.signals import sines

STEPS, PERIOD = 1000, 100  # the paper's
_ALIGNED_DEGREES = 1  # an angle too small to see in the figure
THETA = (Fraction("0.4"), Fraction("1.4"))
THETA_FLOAT = np.array(THETA, dtype=float)


def example(solver: Solver) -> Result:
    phi = np.outer(sines([PERIOD], STEPS + 1, solver.bits()), [1, 1])
    k = np.union1d(log_spaced(STEPS, 50), spaced(STEPS, 100))
    runs = {lam: solver.run(Experiment(phi, phi @ THETA, THETA, lam), k) for lam in ("1", "0.99")}
    no_forgetting, forgetting = runs.values()
    F = window_spectrum(phi, STEPS)[0]
    off = max(np.abs((run.error + THETA_FLOAT) @ [1, -1]).max() for run in runs.values())
    # The information ripples with the input, so rates are read once in each of its cycles.
    cycles = k % (PERIOD // 2) == 0
    slopes = late_power(k[cycles], no_forgetting.sigma[cycles])
    exponents = late_exponent(k[cycles], forgetting.sigma[cycles], 0.99)
    return Result(
        number=8,
        title="Regressors confined to a line",
        label="exam:LoP_n2",
        caption="The plane of the two parameters at λ = 1 (a) and λ = 0.99 (b), with colour "
        "running from yellow at step 1 to dark violet at step 1,000. The estimates move along the "
        "line of the regressors. The error ends on the singular vector of P across that line, "
        "whose singular value stays at 1 in a) and diverges in b).",
        settings=(
            "φ_k = sin(2πk/100) [1 1] and θ = [0.4 1.4]; P_0 = I, θ_0 = 0; λ = 1 and 0.99; "
            f"{STEPS:,} steps.",
        ),
        choices=(),
        observations=(
            Observation(
                "All regressors lie on one line, so they are not persistently exciting.",
                f"The information in the whole run has singular values {F[0]:.4g} and {F[1]:.0e}.",
                F[1] < ZERO_INFORMATION < F[0],
            ),
            Observation(
                "Every estimate lies on that line.",
                f"The two entries of θ_k differ by at most {off:.0e}.",
                off < ROUNDING_ERROR,
            ),
            Observation(
                "At λ = 1, one singular value of P falls to zero and the other is bounded.",
                f"One falls as k^{slopes[1]:.2f}, to {no_forgetting.sigma[-1, 1]:.1e}; the other "
                f"ends at {no_forgetting.sigma[-1, 0]:.4g}.",
                near(slopes[1], -1) and near(slopes[0], 0),
            ),
            _alignment(no_forgetting, "At λ = 1", "bounded"),
            Observation(
                "At λ = 0.99, one singular value is bounded and the other diverges.",
                f"One settles near {forgetting.sigma[-1, 1]:.2g}; the other grows as "
                f"λ^({exponents[0]:.2f} k), to {forgetting.sigma[-1, 0]:.1e}.",
                near(exponents[1], 0) and near(exponents[0], -1),
            ),
            _alignment(forgetting, "At λ = 0.99", "diverging"),
        ),
        figure=partial(_draw, phi.astype(float), runs),
    )


def _alignment(run: Run, case: str, kind: str) -> Observation:
    along, across = np.abs(run.error[-1] @ run.U[-1])
    angle = math.degrees(math.atan2(across, along))
    return Observation(
        f"{case}, the error converges to a point on the singular vector whose singular value is "
        f"{kind}.",
        f"It ends at {format_vector(run.error[-1])}, {angle:.2g}° from that vector.",
        angle < _ALIGNED_DEGREES,
    )


def _draw(phi: Array, runs: dict[str, Run]) -> Figure:
    figure, axes = drawing.new_figure("ab", 4.3)
    colors = ScalarMappable(LogNorm(1, STEPS), "viridis_r")
    for ax, (lam, run) in zip(axes.values(), runs.items(), strict=True):
        panel(ax, f"λ = {lam}", "second component", "first component", log="")
        ax.set(xlim=(-1.6, 1.6), ylim=(-1.6, 1.6), aspect="equal")
        curves(
            ax,
            phi[:PERIOD, 0],
            phi[:PERIOD, 1],
            "0.8",
            r"regressors $\phi_k$",
            linewidth=8,
            solid_capstyle="butt",
        )
        _singular_vectors(ax, run)
        for points, marker, name in (
            (run.error + THETA_FLOAT, "o", r"estimate $\theta_k$"),
            (run.error, "D", r"error $\tilde\theta_k$"),
        ):
            shades = colors.to_rgba(run.k)
            ax.scatter(points[:, 0], points[:, 1], s=20, c=shades, marker=marker, zorder=3)
            ax.plot([], [], marker, color=GREY, label=name)
        ax.plot(*THETA_FLOAT, "*", color=BLACK, markersize=11, label=r"true $\theta$")
        inset = ax.inset_axes((0.56, 0.09, 0.4, 0.03))
        figure.colorbar(colors, inset, orientation="horizontal", format="%g").minorticks_off()
        inset.tick_params(labelsize=8)
        inset.set_title("step k", fontsize=8, pad=2)
    return drawing.finish_figure(figure)


def _singular_vectors(ax: Axes, run: Run) -> None:
    for i, (color, line) in enumerate(((RED, "--"), (BLUE, "-"))):
        u = run.U[-1, :, i] * np.sign(run.U[-1, 1, i])
        ends = np.outer([-1.2, 1.6], u)
        label = rf"vector of $\sigma_{i + 1}(P_{{{STEPS}}})$"
        curves(ax, ends[:, 0], ends[:, 1], color, label, linestyle=line)
        text = rf"$\sigma_{i + 1}$ = {run.sigma[-1, i]:.2g}"
        ax.text(u[0] * 1.55, u[1] * 1.7, text, color=color, ha="center", fontsize=9.5)
