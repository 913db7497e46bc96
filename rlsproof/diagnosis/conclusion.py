"""The opening of the report, in plain words: what happened, and what to change first."""

import numpy as np

from rlsproof.diagnosis.logged import Comparison
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.report.wording import counted, figure, listed, power_of_ten


def conclusion(m: Measurements) -> list[str]:
    paragraphs = [" ".join([_cause(m), *_remarks(m), _arithmetic(m)])]
    if m.comparison:
        text, logged = _estimates(m.comparison), len(m.comparison.errors)
        if logged < m.problem.steps:
            text += f" Only the first {logged:,} of {m.problem.steps:,} steps are compared."
        paragraphs.insert(1 if m.comparison.by_rounding else 0, text)
    return [*paragraphs, _advice(m)]


def _cause(m: Measurements) -> str:
    stretch, n = m.lacking or m.behaviour.stretch, m.problem.n
    final, rise = power_of_ten(m.sizes.norm[-1]), power_of_ten(m.behaviour.rise)
    since = f"From step {stretch.start:,} on" if stretch.start else "Throughout the record"
    lack = f"{since}, the data excite only {m.rank} of {counted(n, 'direction')}"
    match m.behaviour.cause:
        case "wind-up":
            return (
                f"P diverges, even in exact arithmetic (wind-up). {lack}. Where nothing new "
                f"arrives, forgetting multiplies P by 1/λ = {1 / m.lam:.6g} a step; its norm ends "
                f"at {final}."
            )
        case "data-rounding":
            level = (m.sizes.steps >= stretch.start) & (m.sizes.norm > m.sizes.norm[-1] - 0.5)
            return (
                f"P diverges, and only the rounding of the data hides it. {lack} by more than that "
                f"rounding. Exact arithmetic takes the rounding for information, so P levels off "
                f"near {final} by step {m.sizes.steps[level.argmax()]:,}, and θ is fitted to "
                "rounding errors. This is not healthy."
            )
        case "fading":
            return (
                f"P diverges, even in exact arithmetic, because the excitation has faded. Since "
                f"step {stretch.start:,} P has grown by a factor of {rise}, and it is still "
                f"growing; its norm ends at {final}."
            )
        case "burst":
            return (
                f"P is bounded over this record, but it winds up on the way: from step "
                f"{stretch.start:,} to {stretch[-1]:,} excitation is lacking, and P grows by a "
                f"factor of {rise}. A longer pause would take it further."
            )
        case "weak":
            return (
                f"P is bounded, but some direction is only weakly excited, so θ is very sensitive "
                f"to noise and rounding. The norm of P ends at {final}."
            )
        case "unexcited":
            told = "is set by θ0, P0 and rounding" if not stretch.start else "learns nothing more"
            return f"P is bounded only because λ = 1. {lack}; along the rest θ {told}."
        case "short":
            return (
                f"The record is too short to judge: {counted(m.problem.steps, 'sample')} for "
                f"{counted(n, 'parameter')}. It gives no evidence that P diverges."
            )
        case "arithmetic":
            return (
                "The data excite every direction and P is bounded. The trouble is rounding, which "
                "usually comes of a P0 that is huge for the size of the columns."
            )
    return "Healthy: the data excite every direction, and P is bounded in exact arithmetic."


def _remarks(m: Measurements) -> list[str]:
    """What the cause alone would leave a reader to misjudge."""
    remarks = []
    if m.behaviour.cause == "wind-up" and m.behaviour.rise < 1:
        remarks.append(
            "So far P has grown less than tenfold, so wind-up has not yet harmed this record."
        )
    rise = m.sizes.diagonal[-1] - m.sizes.diagonal[0]
    if m.behaviour.cause == "healthy" and rise.max() > 2 and m.rate > m.lam**-0.5:
        remarks.append(
            f"P is still rising, because P0 is small for the size of {m.names[rise.argmax()]}. It "
            "will stop at the level that the data set; rescale that column, or raise P0."
        )
    columns = m.problem.phi.reshape(-1, m.problem.n).astype(float)
    for name, column in zip(m.names, np.abs(columns.T), strict=True):
        if len(column) > 50 and 0 < 100 * np.sort(column)[-10] < column.max():
            step = int(column.argmax()) // m.problem.p
            remarks.append(f"Check {name} at step {step:,}: it is over 100 times its usual size.")
            return remarks
    if m.behaviour.cause not in ("healthy", "short"):
        spread, size = np.ptp(columns, axis=0), np.abs(columns).max(axis=0)
        offset = [m.names[j] for j in np.flatnonzero((spread > 0) & (spread < 1e-3 * size))]
        if offset:
            remarks.append(
                f"The offset of {listed(offset)} is over 1,000 times its range, so it acts almost "
                "as a constant. Subtract the offset before any other change, and run this again."
            )
        elif size.any() and size.max() > 1e6 * size[size > 0].min():
            remarks.append("The columns differ in size over a millionfold; rescaling may help.")
    return remarks


def _arithmetic(m: Measurements) -> str:
    def fate(precision: str) -> str:
        form = m.form("textbook", precision)
        if form.lost_at is None:
            return f"keeps at least {counted(int(form.fewest_digits), 'digit')} of θ"
        later = f" (it ends with {int(form.final_digits)})" if form.final_digits >= 1 else ""
        return f"has no right digit at step {form.lost_at:,}{later}"

    return f"In float64 the textbook form {fate('float64')}; in float32 it {fate('float32')}."


def _estimates(log: Comparison) -> str:
    if log.parts_at is None:
        return "Your estimates agree with the reference to the digits logged, or to 12."
    worst = float(log.errors.max())
    text = f"Your estimates part from the reference at step {log.parts_at:,}"
    if log.lost_at is None:
        text += f", by at most {figure(worst)} of its size."
    else:
        text += f" and have no right digit at step {log.lost_at:,}."
    if log.explanation == "unexplained":
        return (
            f"{text} Rounding cannot explain it, and none of the usual differences in settings or "
            "timing reproduces the log."
        )
    if not log.by_rounding:
        return f"{text} Rounding is not the cause. The log is reproduced if {log.text}."
    reason = {
        "data-printing": "The rounding of the data in the file can explain it, if your filter saw "
        "more digits.",
        "asymmetry": "Rounding can explain it only in a fragile form: one that lets P lose its "
        "symmetry fails on this data at the same pace.",
    }.get(
        log.explanation, f"Rounding in {log.explanation} can explain it: correct forms err alike."
    )
    if log.unchecked:
        reason += (
            f" At {log.unchecked:,} of {counted(len(log.errors), 'step')} it allows any value, so "
            "these say nothing of your formula."
        )
    return f"{text} {reason}"


def _advice(m: Measurements) -> str:
    log, advice = m.comparison, []
    if log and log.explanation == "asymmetry":
        advice.append("keep P symmetric, with P = (P + Pᵀ)/2 after each update.")
    elif log and log.explanation == "unexplained":
        advice.append("check that the log and the data match, then run `rlsproof check`.")
    elif log and not log.by_rounding:
        advice.append("remove that difference, or give the settings that the filter has.")
    elif log and len(log.errors) < len(m.forms[0].errors):
        advice.append(f"find out why your estimates stop after step {len(log.errors) - 1:,}.")
    if remedy := _remedy(m):
        advice.append(remedy)
    return f"Change first: {' Then '.join(advice)}" if advice else "Nothing needs changing."


def _remedy(m: Measurements) -> str:
    cause, cure = m.behaviour.cause, m.cure
    if cause == "short":
        return f"record at least {2 * m.problem.n} samples."
    if cause == "healthy":
        if m.form("textbook", "float32").lost_at is None:
            return ""
        kept = int(m.form("square-root", "float32").fewest_digits)
        other = f", or the square-root form, which keeps {counted(kept, 'digit')}" if kept else ""
        return f"if the filter runs in float32, use float64{other}."
    if cause == "arithmetic" and cure is None:
        return "lower P0, rescale the columns or remove outliers; the square-root form fails too."
    richer = "a richer input, or fewer parameters"
    if cure is None or (cure.kind == "square-root" and cause == "unexcited"):
        return f"use {richer}. No change to the filter that was tried makes up for the data."
    if cure.kind == "square-root":
        text = f"use {cure.change}, which keeps {counted(int(cure.digits or 0), 'digit')} here."
    else:
        change = cure.change.replace(
            "VDF", "variable-direction forgetting (VDF)", cure.kind == "vdf"
        )
        text = f"try {change}. On this data that holds P at {power_of_ten(cure.log_P)}."
    if cause == "arithmetic" or cure.kind == "fewer-columns":
        return text
    return f"{text} To identify every parameter at all times takes {richer}."
