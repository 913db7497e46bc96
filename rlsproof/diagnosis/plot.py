"""The six panels of a diagnosis."""

import io
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rlsproof.core.exact import Array
from rlsproof.diagnosis.arithmetic import digits, form_named
from rlsproof.diagnosis.measurements import Measurements

_POINTS = 600  # about the width of a panel in pixels
_NAMED_PARAMETERS = 10  # matplotlib has ten colours, so a longer legend would repeat them


@np.errstate(all="ignore")
def draw(m: Measurements) -> Figure:
    figure = Figure(figsize=(12, 11), dpi=100, layout="constrained")
    verdict = "diverging" if m.diverging else "bounded"
    figure.suptitle(f"λ = {m.lam:.15g}: P is {verdict} ({m.cause})")
    *panels, last = figure.subplots(3, 2).ravel()
    drawers = _prediction_errors, _estimate, _excitation, _covariance, _digits
    for axes, panel in zip(panels, drawers, strict=True):
        panel(axes, m)
        axes.set_xlim(np.array([-0.02, 1.02]) * max(m.problem.steps - 1, 1))
        axes.set_xlabel("step")
    _curve(last, m)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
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
    if (
        np.floor(high) - np.ceil(low) < 1
    ):  # with fewer than two whole powers the labels would repeat
        axes.set_ylim(np.floor(low), np.ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{round(y)}}}$"))


def _prediction_errors(axes: Axes, m: Measurements) -> None:
    """The largest and the median in each group of steps, with the start of each finding."""
    sizes = abs(m.errors).max(axis=1)
    size = max(1, len(sizes) // (_POINTS // 2))
    groups = np.pad(sizes, (0, -len(sizes) % size), "symmetric").reshape(-1, size)
    steps = size * np.arange(len(groups))
    axes.plot(steps, np.log10(groups.max(axis=1)), color="0.7", lw=1)
    axes.plot(steps, np.log10(np.median(groups, axis=1)), color="black", lw=1)
    for index, finding in enumerate(m.findings):
        label = f"{finding.kind}, from step {finding.step:,}"
        axes.axvline(finding.step, color=f"C{(3 + index) % 10}", ls="--", lw=1.5, label=label)
    if m.findings:
        axes.legend(fontsize="small")
    axes.set_title("Size of the prediction error" + (": median and largest" if size > 1 else ""))
    _powers_of_ten(axes)


def _curve(axes: Axes, m: Measurements) -> None:
    axes.set_title("Root mean square of the prediction error")
    axes.set_xlabel("λ")
    if m.curve is None:
        return
    lams, errors, best = m.curve.lams.tolist(), m.curve.errors, m.curve.best()
    axes.plot(errors, ".-", color="black")
    for lam, name, style in ((m.lam, "yours", "C3s"), (best, "best", "C2o")):
        label = f"{name}, {lam:.6g}"
        axes.plot(lams.index(lam), m.curve.at(lam), style, ms=11, mfc="none", mew=2, label=label)
    axes.set_xticks(range(len(lams)), [f"{lam:.6g}" for lam in lams], rotation=45)
    if errors.max() > 10 * errors.min():
        axes.set_yscale("log")
    axes.legend(fontsize="small")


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
            label="a direction is unexcited",
        )
        axes.legend(fontsize="small", loc="center right")
    axes.set_title(f"Singular values of the information in {m.windows.length:,} samples")
    _powers_of_ten(axes)


def _covariance(axes: Axes, m: Measurements) -> None:
    axes.plot(m.sizes.steps, m.sizes.norm, color="black", lw=2.5, label="exact arithmetic")
    for remedy in m.remedies[1:]:
        label = "fewer columns" if remedy.kind == "fewer-columns" else remedy.change
        axes.plot(remedy.sizes.steps, remedy.sizes.norm, lw=1.2, label=label)
    axes.legend(fontsize="small")
    axes.set_title("Norm of P" + (", without and with each remedy" if m.remedies else ""))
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
    measured = np.isin(np.arange(m.problem.steps), np.r_[*m.stretches])
    for name, colour in (("textbook", "C3"), ("square-root", "C0")):
        for precision, style in (("float64", "-"), ("float32", ":")):
            points = _fewest(form_named(m.forms, name, precision).errors, measured)
            marker = "." * (len(m.stretches) > 1)  # a stretch may be a point or two
            label = f"{name}, {precision}"
            axes.plot(*points, ls=style, marker=marker, color=colour, lw=1.3, label=label)
    if m.comparison:
        axes.plot(
            *_fewest(m.comparison.errors, measured), color="black", lw=2, label="your estimates"
        )
    axes.set_ylim(-0.3, 16.5)
    axes.legend(fontsize="small")
    axes.set_title(
        "Correct digits of θ" + (", where all forms ran" if len(m.stretches) > 1 else "")
    )


def _fewest(errors: Array, measured: Array) -> tuple[Array, Array]:
    """The worst of each group of steps, so that thinning hides no loss."""
    starts = np.arange(0, len(errors), max(1, len(errors) // 200))
    worst = np.maximum.reduceat(errors, starts)
    return starts, np.where(measured[starts], digits(worst), np.nan)
