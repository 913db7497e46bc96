"""Examples 9 and 12: float64 beside high precision, without VDF and with it."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.estimators.textbook import Textbook
from rlsproof.estimators.vdf import VDF
from rlsproof.paper.examples import drawing, fifth_order
from rlsproof.paper.examples.drawing import RED, SKY, curves, panel
from rlsproof.paper.examples.fifth_order import (
    EPS,
    EXCITED,
    SETTING,
    SYSTEM_CHOICE,
    TIE_CHOICE,
    experiment,
)
from rlsproof.paper.examples.measures import late_exponent, near
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Run, Solver, float_run, spaced
from rlsproof.paper.examples.signals import FIFTH_ORDER

LAM = "0.999"
STEPS = 36_000  # LAM^-k reaches 1 / eps of float64 about here
_PLOTTED_STEPS = 240  # each needs a factorisation of P in high precision
# Distances between the two estimates, beside a ‖θ‖ of 1.3.
_TOGETHER, _DIVERGED = 0.1, 1e3

_LENGTH_CHOICE = (
    f"{STEPS:,} steps, which is long enough for float64 to fail under uniform forgetting."
)
_PANELS_CAPTION = (
    "a) the predicted error, b) the norm of the parameter error, c) the singular values of P and "
    "d) its condition number, with the float64 run drawn on top of the high-precision one."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """One experiment in high precision and in float64. The latter may end early."""

    precise: Run
    rounded: Run

    @property
    def gap(self) -> Array:
        """The distance between the two estimates, and infinity once float64 has overflowed."""
        gap, kept = np.full(len(self.precise.k), np.inf), len(self.rounded.k)
        gap[:kept] = np.hypot.reduce(self.rounded.error - self.precise.error[:kept], axis=1)
        return gap


def compare(solver: Solver, steps: int, eps: str | None = None) -> Comparison:
    """Uniform forgetting, or VDF if `eps` is given."""
    setup, k = experiment(solver, LAM, steps, eps), spaced(steps, _PLOTTED_STEPS)
    return Comparison(solver.run(setup, k), float_run(VDF if eps else Textbook, setup, k))


def uniform(solver: Solver) -> Result:
    both = compare(solver, STEPS)
    return Result(
        number=9,
        title="Wind-up meets finite precision",
        label="exam:LackofPE_theta_k",
        caption=f"Uniform forgetting without persistent excitation: {_PANELS_CAPTION} P diverges "
        "in both. The estimate diverges only in float64, once P is too ill-conditioned for it.",
        settings=(SETTING, f"P_0 = I, θ_0 = 0, λ = {LAM}."),
        choices=(
            SYSTEM_CHOICE,
            _LENGTH_CHOICE,
            "The float64 run is the paper's Theorem 1, coded as printed.",
        ),
        observations=(
            fifth_order.estimate_settles(LAM, both.precise),
            fifth_order.six_stay_bounded(both.precise, LAM),
            rounding_diverges(both),
        ),
        figure=partial(_draw, both),
    )


def directional(solver: Solver) -> Result:
    both = compare(solver, STEPS, EPS)
    precise, rounded = both.precise, both.rounded
    exponents = late_exponent(precise.k, precise.sigma, float(LAM))
    top = precise.sigma[:, 0]
    return Result(
        number=12,
        title="Variable-direction forgetting prevents the blow-up",
        label="exam:TF_effect_on_theta_k",
        caption=f"Example 9 under variable-direction forgetting: {_PANELS_CAPTION} P levels off, "
        "and the float64 estimate stays with the high-precision one.",
        settings=(
            SETTING,
            f"Variable-direction forgetting; P_0 = I, θ_0 = 0, λ = {LAM}, ε = {EPS}.",
        ),
        choices=(SYSTEM_CHOICE, TIE_CHOICE, _LENGTH_CHOICE),
        observations=(
            fifth_order.estimate_settles(LAM, precise),
            Observation(
                "Unlike under uniform forgetting, every singular value of P stays bounded.",
                f"{near(exponents, 0).sum()} of 10 level off. The largest is {top.max():.2e}, and "
                f"within 1% of that from step {precise.k[top > 0.99 * top.max()][0]:,} on.",
                near(exponents, 0).all(),
            ),
            Observation(
                "θ_k stays bounded, in finite precision too.",
                f"In float64 ‖θ̃‖ is at most {rounded.distance.max():.3f}, and θ ends "
                f"{both.gap[-1]:.0e} from the high-precision estimate.",
                both.gap.max() < _TOGETHER,
            ),
        ),
        figure=partial(_draw, both),
    )


def rounding_diverges(both: Comparison) -> Observation:
    precise, gap = both.precise, both.gap
    lost = gap > np.linalg.norm(np.array(FIFTH_ORDER, dtype=float))
    first = int(lost.argmax())
    fate = f"The two are {gap[-1]:.0e} apart" if np.isfinite(gap[-1]) else "It has overflowed"
    return Observation(
        "Rounding makes the computation go wrong as P becomes ill-conditioned, and θ_k diverges.",
        f"The float64 estimate is off by more than ‖θ‖ at step {precise.k[first]:,}, where κ(P) = "
        f"{precise.condition[first]:.0e}. {fate} at the end."
        if lost.any()
        else f"The float64 estimate stays within {gap.max():.0e} of the high-precision one.",
        gap[-1] > _DIVERGED and precise.condition[first] > 1 / np.finfo(float).eps,
        f"Rounding alone is the cause: in high precision ‖θ̃‖ never exceeds "
        f"{precise.distance.max():.3f}, although {10 - EXCITED} singular values of P do diverge.",
    )


# Attributes of a Run, each with a title, an axis label and limits that suit both examples.
_QUANTITIES = {
    "z": ("Predicted error", "$|z_k|$", (1e-20, 1e4)),
    "distance": ("Parameter error", r"$\|\tilde\theta_k\|$", (0.1, 1e4)),
    "sigma": ("Singular values", r"$\sigma_i(P_k)$", (1e-6, 1e17)),
    "condition": ("Condition number", r"$\kappa(P_k)$", (1, 1e21)),
}


def _overlay(ax: Axes, both: Comparison, quantity: str, title: str = "") -> None:
    name, ylabel, limits = _QUANTITIES[quantity]
    panel(ax, title or name, ylabel).set(ylim=limits, xlim=(0, STEPS))
    for run, color, label, width in (
        (both.precise, SKY, "high precision", 3.2),
        (both.rounded, RED, "float64", 1),
    ):
        values = np.abs(getattr(run, quantity))
        # An error of exactly zero has no place on a logarithmic axis.
        curves(ax, run.k, np.where(values > 0, values, np.nan), color, label, linewidth=width)


def _draw(both: Comparison) -> Figure:
    figure, axes = drawing.new_figure("ab;cd", 2.9)
    for ax, quantity in zip(axes.values(), _QUANTITIES, strict=True):
        _overlay(ax, both, quantity)
    return drawing.finish_figure(figure)


def draw_side_by_side(uniformly: Comparison, directionally: Comparison) -> Figure:
    """The heart of both examples in one figure."""
    figure, axes = drawing.new_figure("ab;cd", 2.4)
    for both, name, (top, bottom) in (
        (uniformly, "Uniform forgetting", "ac"),
        (directionally, "Variable-direction forgetting", "bd"),
    ):
        _overlay(axes[top], both, "distance", f"{name}: error")
        _overlay(axes[bottom], both, "sigma", f"{name}: P")
    return drawing.finish_figure(figure)
