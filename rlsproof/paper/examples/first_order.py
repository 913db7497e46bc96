"""Example 4: the predicted error vanishes while the estimate settles on a wrong value."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples import drawing
from rlsproof.paper.examples.drawing import BLACK, GREEN, ORANGE, curves, horizontal_line, panel
from rlsproof.paper.examples.measures import (
    PLAINLY_NONZERO,
    ZERO_INFORMATION,
    late_exponent,
    near,
    window_spectrum,
)
from rlsproof.paper.examples.result import Observation, Result, format_vector
from rlsproof.paper.examples.runs import Experiment, Run, Solver, log_spaced
from rlsproof.paper.examples.signals import arx

LAM = "0.999"
STEPS = 8000  # eight times the filter's memory
_TRANSIENT_STEPS = 100  # the start from rest fades as 0.4^k
_CONVERGED = 1e-4  # a hundredth of the distances between the limits that are claimed
THETA = (Fraction("0.4"), Fraction("0.8"))


@dataclass(frozen=True, eq=False)
class _Case:
    name: str
    F: Array
    run: Run

    @property
    def estimates(self) -> Array:
        return self.run.error + np.array(THETA, dtype=float)


def example(solver: Solver) -> Result:
    cases = [_case(solver, "u_k = 1", 1), _case(solver, "u_k = (−1)^k", -1)]
    weakest = max(case.F[_TRANSIENT_STEPS:, 1].max() for case in cases)
    rates = np.array([late_exponent(c.run.k, c.run.z, float(LAM)) for c in cases])
    limits = [case.estimates[-1] for case in cases]
    drift = max(np.ptp(c.estimates[c.run.k > STEPS // 2], axis=0).max() for c in cases)
    apart = np.linalg.norm(limits[0] - limits[1])
    off = [case.run.distance[-1] for case in cases]
    return Result(
        number=4,
        title="The predicted error vanishes, yet the estimate is wrong",
        label="exam:LoP_zto0_theta_conv",
        caption="A constant input (left) and an alternating one (right). a), b) One singular value "
        "of the windowed information dies out with the transient. c), d) The predicted error "
        "tends to zero. e), f) The estimates settle, on different values and not on the true ones.",
        settings=(
            "y_k = 0.4 y_{k−1} + 0.8 u_{k−1} and φ_k = [y_{k−1} u_{k−1}]; P_0 = I, θ_0 = 0, "
            f"λ = {LAM}; N = 10.",
        ),
        choices=(
            "The paper prints u_k = 1 for both of its inputs. We take u_k = (−1)^k for the second.",
            f"The system starts from rest, and runs for {STEPS:,} steps.",
        ),
        observations=(
            Observation(
                "For both inputs one singular value of F_{j,j+10} is in effect zero, so neither "
                "is persistently exciting.",
                f"From j = {_TRANSIENT_STEPS} on it is at most {weakest:.0e}.",
                weakest < ZERO_INFORMATION,
            ),
            Observation(
                "The predicted error z_k tends to zero for both inputs.",
                f"|z| ends at {abs(cases[0].run.z[-1]):.1e} and {abs(cases[1].run.z[-1]):.1e}, "
                f"falling as λ^({rates[0]:.2f} k) and λ^({rates[1]:.2f} k).",
                near(rates, 1).all(),
            ),
            Observation(
                "θ_k converges for both inputs.",
                f"Over the second half of the run no entry moves by more than {drift:.0e}.",
                drift < _CONVERGED,
            ),
            Observation(
                "The two limits differ, and neither is the true θ.",
                f"They are {format_vector(limits[0])} and {format_vector(limits[1])}; "
                f"θ = {format_vector(THETA)}.",
                bool(min(apart, *off) > PLAINLY_NONZERO),
            ),
        ),
        figure=partial(_draw, cases),
    )


def _case(solver: Solver, name: str, sign: int) -> _Case:
    bits = solver.bits(LAM, STEPS)
    phi, y = arx([sign**k << bits for k in range(STEPS + 1)], THETA[::-1], bits)
    phi = phi[:, ::-1]
    run = solver.run(Experiment(phi, y, THETA, LAM), log_spaced(STEPS, 150))
    return _Case(name, window_spectrum(phi[:1000], 10), run)


def _draw(cases: list[_Case]) -> Figure:
    figure, axes = drawing.new_figure("ab;cd;ef", 2.3)
    for case, column in zip(cases, ("ace", "bdf"), strict=True):
        k, j = case.run.k, np.arange(60)
        name = f"${case.name}$".replace("−", "-")
        drawing.window_panel(
            axes[column[0]], 10, j, case.F[j], 1, f"Information in a window, {name}"
        )
        curves(panel(axes[column[1]], "Predicted error", "$|z_k|$"), k, np.abs(case.run.z), BLACK)
        ax = panel(axes[column[2]], "Estimate", r"$\theta_k$", log="x")
        for i, color in enumerate((GREEN, ORANGE)):
            curves(ax, k, case.estimates[:, i], color, rf"$\theta_{{k,{i + 1}}}$", linewidth=1.6)
            horizontal_line(ax, float(THETA[i]), "", color=color)
        curves(ax, k[:0], k[:0], BLACK, "true", linestyle="--")
    return drawing.finish_figure(figure)
