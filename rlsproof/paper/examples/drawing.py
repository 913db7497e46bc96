"""The look that the figures share. Nothing here touches pyplot or matplotlib's settings."""

import io
import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from rlsproof.core.exact import Array
from rlsproof.paper.examples.measures import ZERO_INFORMATION

# Okabe and Ito's colours, which stay apart under each common kind of colour blindness.
BLUE, SKY, RED, GREEN, ORANGE = "#0072B2", "#56B4E9", "#D55E00", "#009E73", "#E69F00"
BLACK, GREY = "#000000", "#777777"

_STEP_LABEL = "step k"
# In inches.
_WIDTH = 8.8
_Y_LABELS, _X_LABELS_AND_TITLE = 0.85, 0.9  # the room beside a panel, and between two rows
_RIGHT_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN = 0.2, 0.35, 0.95
_LEGEND_HEIGHT = 0.4
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def new_figure(layout: str, row_height: float = 2.6) -> tuple[Figure, dict[str, Axes]]:
    """A figure with lettered panels, laid out as in "aa;bc", and room below for one legend."""
    # Fixed margins: an automatic layout would double the time that drawing takes.
    rows, columns = layout.count(";") + 1, len(layout.split(";")[0])
    height = rows * row_height + _LEGEND_HEIGHT
    width = (_WIDTH - _RIGHT_MARGIN) / columns
    figure = Figure(figsize=(_WIDTH, height))
    margins = {
        "left": _Y_LABELS / _WIDTH,
        "right": 1 - _RIGHT_MARGIN / _WIDTH,
        "top": 1 - _TOP_MARGIN / height,
        "bottom": _BOTTOM_MARGIN / height,
        "wspace": _Y_LABELS / (width - _Y_LABELS),
        "hspace": _X_LABELS_AND_TITLE / (row_height - _X_LABELS_AND_TITLE),
    }
    axes = figure.subplot_mosaic(layout, gridspec_kw=margins)
    for letter, ax in axes.items():
        ax.set_label(letter)
    return figure, axes


def panel(ax: Axes, title: str, ylabel: str, xlabel: str = _STEP_LABEL, log: str = "y") -> Axes:
    """Label a panel. `log` names its logarithmic axes."""
    ax.set_title(f"{ax.get_label()}) {title}", loc="left", fontsize=10.5, y=1)
    ax.set(xlabel=xlabel, ylabel=ylabel, xmargin=0)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(labelsize=9)
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if name in log:
            ax.set(**{f"{name}scale": "log"})
            axis.set_major_locator(LogLocator(numticks=6))
            axis.set_major_formatter(FuncFormatter(_power_of_ten))
            axis.set_minor_locator(NullLocator())
        else:
            ax.locator_params(axis=name, nbins=5, steps=[1, 2, 5, 10])
    return ax


def curves(ax: Axes, x: Array, y: Array, color: str, label: str = "", **style: Any) -> None:
    """A line for each column of y, all under one entry of the legend."""
    ax.plot(x, y, color=color, **{"linewidth": 1.2, **style})[0].set_label(label)


def horizontal_line(
    ax: Axes, value: float, label: str, linestyle: str = "--", color: str = BLACK
) -> None:
    ax.axhline(value, color=color, label=label, linestyle=linestyle, linewidth=1.1)


def split_curves(ax: Axes, x: Array, y: Array, excited: int, **style: Any) -> None:
    """Columns in falling order of information: first those that the input keeps exciting."""
    rest = y.shape[1] - excited
    curves(ax, x, y[:, :excited], BLUE, _directions(excited, "most"), **style)
    curves(ax, x, y[:, excited:], RED, _directions(rest, "least"), **style)


def window_panel(ax: Axes, N: int, j: Array, sigma: Array, excited: int, title: str = "") -> None:
    """The singular values of F_{j,j+N}. Those that are zero to rounding lie on a marked floor."""
    panel(ax, title or "Information in a window", rf"$\sigma_i(F_{{j,j+{N}}})$", "window start j")
    split_curves(ax, j, sigma.clip(ZERO_INFORMATION), excited, linewidth=0.9)
    if sigma.min() < ZERO_INFORMATION:
        mark_floor(ax, ZERO_INFORMATION)


def mark_floor(ax: Axes, value: float) -> None:
    """Mark the value at which curves were cut off."""
    ax.axhspan(value / 30, value, color="0.85", label="zero to rounding")


def finish_figure(figure: Figure) -> Figure:
    """Start the steps at 0, and add the legend below the panels, where it covers nothing."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        if ax.get_xlabel() == _STEP_LABEL and ax.get_xscale() == "linear":
            ax.set_xlim(left=0)
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    figure.legend(
        entries.values(),
        entries,
        loc="lower center",
        ncols=len(entries),
        frameon=False,
        fontsize=9.5,
        columnspacing=1.3,
        handletextpad=0.5,
    )
    return figure


def to_png(figure: Figure, dpi: int = 125) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, facecolor="white")
    return buffer.getvalue()


def _directions(count: int, how: str) -> str:
    return f"{how} excited direction" if count == 1 else f"{count} {how} excited directions"


def _power_of_ten(value: float, position: int) -> str:
    # Plain text, because matplotlib's own formatter runs its TeX parser for every tick.
    exponent = round(math.log10(value))
    if not math.isclose(value, 10.0**exponent) or abs(exponent) < 2:
        return f"{value:g}"
    return "10" + str(exponent).translate(_SUPERSCRIPTS)
