"""The four panels of a diagnosis."""

import io
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rlsproof.core.exact import Array
from rlsproof.diagnosis.arithmetic import digits
from rlsproof.diagnosis.measurements import Measurements

_POINTS = 600  # about the width of a panel in pixels
_NAMED_PARAMETERS = 10  # matplotlib has ten colours, so a longer legend would repeat them


@np.errstate(all="ignore")
def draw(m: Measurements) -> Figure:
    figure = Figure(figsize=(12, 8), dpi=100, layout="constrained")
    verdict = "diverging" if m.diverging else "bounded"
    figure.suptitle(f"λ = {m.lam:.15g}: P is {verdict} ({m.behaviour.cause})")
    panels = figure.subplots(2, 2, sharex=True).ravel()
    for axes, panel in zip(panels, (_excitation, _covariance, _estimate, _digits), strict=True):
        panel(axes, m)
        axes.grid(alpha=0.3)
    for axes in panels[2:]:
        axes.set_xlabel("step")
    return figure


def encoded(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        figure.savefig(content, format=kind)
    return content.getvalue()


def _powers_of_ten(axes: Axes) -> None:
    """Values are drawn as logarithms, since they may lie beyond float64."""
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, high - 1.1), max(high, low + 1.1))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{round(y)}}}$"))


def _excitation(axes: Axes, m: Measurements) -> None:
    stride = max(1, len(m.windows.ends) // _POINTS)
    values = np.log10(m.windows.singular_values[::stride])
    axes.plot(m.windows.ends[::stride], values, color="C0", lw=1, marker="." * (len(values) == 1))
    if m.gaps:
        axes.broken_barh(
            [(gap.start, len(gap) - 1) for gap in m.gaps],
            (0, 1),
            transform=axes.get_xaxis_transform(),
            color="C3",
            alpha=0.1,
            lw=0,
            label="a direction is lacking",
        )
        axes.legend(fontsize="small", loc="center right")
    axes.set_title(f"Singular values of the information in {m.windows.length:,} samples")
    _powers_of_ten(axes)


def _covariance(axes: Axes, m: Measurements) -> None:
    axes.plot(m.sizes.steps, m.sizes.norm, color="black", lw=2.5, label="exact arithmetic")
    for remedy in m.remedies:
        label = "fewer columns" if remedy.kind == "fewer-columns" else remedy.change
        axes.plot(remedy.sizes.steps, remedy.sizes.norm, lw=1.2, label=label)
    axes.legend(fontsize="small")
    axes.set_title("Norm of P" + (", and with each remedy" if m.remedies else ""))
    _powers_of_ten(axes)


def _estimate(axes: Axes, m: Measurements) -> None:
    lines = axes.plot(m.sizes.steps, np.clip(m.thetas, -1e300, 1e300), lw=1.2)
    usual = float(np.median(np.abs(m.thetas).max(axis=1)))
    if 0 < 100 * usual < np.abs(m.thetas).max() < 1e100:
        axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(usual)))
    if len(lines) <= _NAMED_PARAMETERS:
        legend = axes.legend(
            lines, [""] * len(lines), fontsize="small", loc="upper left", bbox_to_anchor=(1, 1)
        )
        # Set afterwards, as text: matplotlib hides a label that starts with _ and parses $.
        for text, name in zip(legend.get_texts(), m.names, strict=True):
            text.set(text=name[:24], parse_math=False, usetex=False)
    axes.set_title("θ in exact arithmetic")


def _digits(axes: Axes, m: Measurements) -> None:
    for name, colour in (("textbook", "C3"), ("square-root", "C0")):
        for precision, style in (("float64", "-"), ("float32", ":")):
            points = _fewest(m.form(name, precision).errors)
            axes.plot(*points, style, color=colour, lw=1.3, label=f"{name}, {precision}")
    if m.comparison:
        axes.plot(*_fewest(m.comparison.errors), color="black", lw=2, label="your estimates")
    axes.set_ylim(-0.3, 16.5)
    axes.legend(fontsize="small")
    axes.set_title("Right digits of θ")


def _fewest(errors: Array) -> tuple[Array, Array]:
    """The worst of each group of steps, so that thinning hides no loss."""
    starts = np.arange(0, len(errors), max(1, len(errors) // 200))
    return starts, digits(np.maximum.reduceat(errors, starts))
