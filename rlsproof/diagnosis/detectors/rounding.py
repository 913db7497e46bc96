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
    "data-printing": "That can be explained if your filter saw more digits of the data than the "
    "file holds.",
    "asymmetry": "Rounding can explain that only if your filter lets P lose its symmetry: such a "
    "filter fails on these data at the same pace.",
    "unexplained": "Rounding cannot explain that, and no known fault reproduces your estimates.",
}
_CHANGES = {
    "asymmetry": "keep P symmetric, with P = (P + Pᵀ)/2 after each update.",
    "unexplained": "make sure that the estimates come from these data, then test your code with "
    "`rlsproof check`.",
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
        "Rounding ruins θ although the data excite every direction: in float64 the textbook form "
        f"of RLS {_fate(textbook, at)}. The usual cause is a large P0, or columns of very "
        "different sizes."
    )
    change = "lower P0, rescale the columns or remove outliers. Even the square-root form fails."
    if robust.lost_at is None:
        kept = counted(int(robust.fewest_digits), "digit")
        change = f"use the square-root form, which keeps {kept} here."
    last = int(np.flatnonzero(textbook.errors > NO_DIGIT)[-1])
    weak = any(f.kind == "weak" for f in earlier)  # the deeper trouble, which goes first
    rank = severity(0 if weak else textbook.errors[-1], textbook.errors.max())
    yield Finding("arithmetic", textbook.lost_at, last, rank, text, change)


def rounding_text(forms: list[Accuracy], at: At, *, advise: bool = False) -> str:
    double, single = (form_named(forms, "textbook", p) for p in ("float64", "float32"))
    text = (
        f"In float64 the textbook form of RLS {_fate(double, at)}. In float32 it "
        f"{_fate(single, at)}."
    )
    if advise and single.lost_at is not None:
        kept = int(form_named(forms, "square-root", "float32").fewest_digits)
        other = f", or the square-root form, which keeps {counted(kept, 'digit')}" if kept else ""
        text += f" If the filter runs in float32, use float64{other}."
    return text


def _fate(form: Accuracy, at: At) -> str:
    if form.lost_at is None:
        return f"keeps at least {counted(int(form.fewest_digits), 'digit')} of θ"
    text = f"loses every digit of θ at {at(form.lost_at)}"
    if form.overflow_at is not None:
        overflow = f"overflows at {at(form.overflow_at)}"
        return overflow if form.overflow_at == form.lost_at else f"{text} and {overflow}"
    regained = counted(int(form.final_digits), "digit")
    return text + (f", but regains {regained} by the end" if form.final_digits >= 1 else "")


def own_estimates(log: Comparison, steps: int, winds_up: bool, at: At) -> Iterator[Finding]:
    """`steps` is how many could have been compared."""
    text, last = estimates_text(log, steps, at), len(log.errors) - 1
    if not log.by_rounding or log.explanation == "asymmetry":
        mend = (
            "correct that in your filter, or run this again with the settings that it really "
            f"uses. {log.remedy}"
        )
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
        return f"Your estimates agree with exact RLS in every logged digit, up to 12 digits.{cut}"
    text = f"Your estimates start to differ from exact RLS at {at(log.parts_at)}"
    if log.lost_at is None:
        text += f", with a relative error of at most {figure(float(log.errors.max()))}."
    else:
        text += f" and have no correct digit at {at(log.lost_at)}."
    if (overflow := first(np.isinf(log.errors))) is not None:
        text += f" They overflow or are NaN at {at(overflow)}."
    if log.by_rounding:
        reason = f"Rounding in {log.explanation} can explain that: correct filters err as much."
    else:
        reason = f"Rounding is not the cause. Your estimates are reproduced if {log.text}."
    text += f" {_REASONS.get(log.explanation, reason)}"
    if log.by_rounding and log.unchecked:
        text += (
            f" At {log.unchecked:,} of {counted(logged, 'step')}, rounding could explain any "
            "value, so those steps do not test your formula."
        )
    return text + cut
