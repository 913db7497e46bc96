"""Findings on floating point: a theta that rounding ruins, and the user's own estimates."""

from collections.abc import Callable, Iterator

import numpy as np

from rlsproof.diagnosis.arithmetic import NO_DIGIT, Accuracy, first, form_named
from rlsproof.diagnosis.covariance import DIVERGING
from rlsproof.diagnosis.finding import Finding, severity
from rlsproof.diagnosis.logged import Comparison
from rlsproof.report.wording import counted, figure

At = Callable[[int], str]

_RUINOUS = (*DIVERGING, "burst", "unexcited", "short", "outlier")
_REASONS = {
    "data-printing": "The rounding of the data in the file can explain it, if your filter saw "
    "more digits.",
    "asymmetry": "Rounding can explain it only in a fragile form: one that lets P lose its "
    "symmetry fails on this data at the same pace.",
    "unexplained": "Rounding cannot explain it, and no known fault reproduces the log.",
}
_CHANGES = {
    "asymmetry": "keep P symmetric, with P = (P + Pᵀ)/2 after each update.",
    "unexplained": "check that the log and the data match, then run `rlsproof check`.",
    "data-printing": "log the data with more digits, and run this again.",
    "float32": "run the filter in float64, or in the UD or square-root form.",
    "float64": "run the filter in the UD or square-root form.",
}


def lost_digits(forms: list[Accuracy], earlier: list[Finding], at: At) -> Iterator[Finding]:
    """A loss that comes with an outlier or a lack of excitation is an effect, and no finding."""
    textbook, robust = (form_named(forms, name, "float64") for name in ("textbook", "square-root"))
    causes = [f for f in earlier if f.kind in _RUINOUS and f.severity]
    if textbook.lost_at is None or any(f.step <= textbook.lost_at for f in causes):
        return
    text = (
        "Rounding ruins θ although the data excite every direction, which usually comes of a large "
        "P0 or of columns that differ much in size: in float64 the textbook form "
        f"{_fate(textbook, at)}."
    )
    change = "lower P0, rescale the columns or remove outliers; the square-root form fails too."
    if robust.lost_at is None:
        kept = counted(int(robust.fewest_digits), "digit")
        change = f"use the square-root form, which keeps {kept} here."
    last = int(np.flatnonzero(textbook.errors > NO_DIGIT)[-1])
    weak = any(f.kind == "weak" for f in earlier)  # the deeper trouble, which goes first
    rank = severity(0 if weak else textbook.errors[-1], textbook.errors.max())
    yield Finding("arithmetic", textbook.lost_at, last, rank, text, change)


def rounding_text(forms: list[Accuracy], at: At, *, advise: bool = False) -> str:
    double, single = (form_named(forms, "textbook", p) for p in ("float64", "float32"))
    text = f"In float64 the textbook form {_fate(double, at)}; in float32 it {_fate(single, at)}."
    if advise and single.lost_at is not None:
        kept = int(form_named(forms, "square-root", "float32").fewest_digits)
        other = f", or the square-root form, which keeps {counted(kept, 'digit')}" if kept else ""
        text += f" If the filter runs in float32, use float64{other}."
    return text


def _fate(form: Accuracy, at: At) -> str:
    if form.lost_at is None:
        return f"keeps at least {counted(int(form.fewest_digits), 'digit')} of θ"
    text = f"has no right digit at {at(form.lost_at)}"
    if form.overflow_at is not None:
        overflow = f"overflows at {at(form.overflow_at)}"
        return overflow if form.overflow_at == form.lost_at else f"{text} and {overflow}"
    return text + (f" (it ends with {int(form.final_digits)})" if form.final_digits >= 1 else "")


def own_estimates(log: Comparison, steps: int, winds_up: bool, at: At) -> Iterator[Finding]:
    """`steps` is how many could have been compared."""
    text, last = estimates_text(log, steps, at), len(log.errors) - 1
    if not log.by_rounding or log.explanation == "asymmetry":
        mend = f"remove that difference, or give the settings that the filter has. {log.remedy}"
        # The rest of the report is about another filter than the user's, so nothing is worse.
        change = _CHANGES.get(log.explanation, mend)
        yield Finding("estimates", log.parts_at or 0, last, 1, text, change)
    elif log.lost_at is not None and log.explanation in _CHANGES and not winds_up:
        rank = severity(log.errors[-1], log.errors.max())
        yield Finding("estimates", log.lost_at, last, rank, text, _CHANGES[log.explanation])
    elif last + 1 < steps:
        change = f"find out why your estimates stop after {at(last)}."
        yield Finding("estimates", last + 1, steps - 1, severity(0, NO_DIGIT), text, change)


def estimates_text(log: Comparison, steps: int, at: At) -> str:
    logged = len(log.errors)
    cut = f" Only the first {logged:,} of {steps:,} steps are compared." if logged < steps else ""
    if log.parts_at is None:
        return f"Your estimates agree with the reference to the digits logged, or to 12.{cut}"
    text = f"Your estimates part from the reference at {at(log.parts_at)}"
    if log.lost_at is None:
        text += f", by at most {figure(float(log.errors.max()))} of its size."
    else:
        text += f" and have no right digit at {at(log.lost_at)}."
    if (overflow := first(np.isinf(log.errors))) is not None:
        text += f" They overflow or are NaN at {at(overflow)}."
    if log.by_rounding:
        reason = f"Rounding in {log.explanation} can explain it: correct forms err alike."
    else:
        reason = f"Rounding is not the cause. The log is reproduced if {log.text}."
    text += f" {_REASONS.get(log.explanation, reason)}"
    if log.by_rounding and log.unchecked:
        text += (
            f" At {log.unchecked:,} of {counted(logged, 'step')} it allows any value, so these say "
            "nothing of your formula."
        )
    return text + cut
