"""The sections of the report."""

from rlsproof.diagnosis.arithmetic import FORMS, PRECISIONS, Accuracy, form_named, norms
from rlsproof.diagnosis.conclusion import conclusion
from rlsproof.diagnosis.finding import percent
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.report import Block, Section, Table
from rlsproof.report.wording import counted, figure, listed, power_of_ten


def sections(m: Measurements) -> list[Section]:
    parts: dict[str, list[Block]] = {
        "Conclusion": [*conclusion(m)],
        "Final estimate in exact arithmetic": _estimate(m),
        "Forgetting factor": _forgetting(m),
        "Excitation": _excitation(m),
        "P in exact arithmetic": [_covariance(m)],
        "Correct digits of θ in each floating-point form": _digits(m),
        "Remedies, each run on these data in float64": _remedies(m),
    }
    return [Section(title, blocks) for title, blocks in parts.items() if blocks]


def _estimate(m: Measurements) -> list[Block]:
    rows = [[name, f"{x:.10g}"] for name, x in zip(m.names, m.thetas[-1], strict=True)]
    if m.standard_errors is None:
        return [
            Table([["regressor", "θ"], *rows]),
            "No standard errors are given, since θ may be biased, undetermined or still changing.",
        ]
    rows = [[*row, figure(error)] for row, error in zip(rows, m.standard_errors, strict=True)]
    return [Table([["regressor", "θ", "standard error"], *rows])]


def _forgetting(m: Measurements) -> list[Block]:
    if m.curve is None:
        return []
    best, own = m.curve.best(), m.curve.at(m.lam)
    text = f"λ = {best:.15g} predicts y best, one step ahead"
    if best == m.lam:
        text += f", and that is your λ. Its rms error is {own:.3g}."
    else:
        text += f". Its rms error is {m.curve.at(best):.3g}, against {own:.3g} at your λ."
    if any(
        f.kind in ("outlier", "stuck", "saturated", "offset", "tight-prior", "idle")
        for f in m.findings
    ):
        text += " These errors were measured with the faults above taken out."
    return [text]


def _excitation(m: Measurements) -> list[Block]:
    windows, stretch = m.windows, m.behaviour.stretch
    possible = m.problem.steps - windows.length + 1
    which = "the" if len(windows.ends) == possible else f"{len(windows.ends):,} of the"
    directions = counted(m.problem.n, "direction")
    last = ", ".join(map(figure, windows.singular_values[-1]))
    blocks: list[Block] = [
        f"Over {which} {counted(possible, 'window')} of {counted(windows.length, 'sample')}, the "
        f"singular values of the information Σφᵀφ lie between α = {figure(windows.alpha)} and β = "
        f"{figure(windows.beta)}. In the last window they are {last}."
    ]
    if m.behaviour.relations:
        blocks.append(
            f"In steps {m.behaviour.lacking.start:,} to {m.behaviour.lacking[-1]:,} the data "
            f"excite {m.rank} of {directions}. The regressors settle into these relations, to "
            "within rounding, so the data cannot separate their parameters:"
        )
        blocks += [f"  {relation.text(m.names)}" for relation in m.behaviour.relations]
    else:
        blocks.append(f"The data excite {m.rank} of {directions}.")
    if others := [gap for gap in m.gaps if gap != stretch or not m.behaviour.relations]:
        longest = max(others, key=len)
        blocks.append(
            f"Some direction {'also ' if m.behaviour.relations else ''}goes unexcited for a "
            f"while, {counted(len(others), 'time')}. The longest gap is from step "
            f"{longest.start:,} to {longest[-1]:,}."
        )
    kinds: dict[str, list[str]] = {}
    for name, resolution in zip(m.names, m.resolutions, strict=True):
        kinds.setdefault(str(resolution), []).append(name)
    told = "; ".join(f"{k} ({listed(v, 4)})" if len(kinds) > 1 else k for k, v in kinds.items())
    if m.problem.phi.dtype == object:
        told = f"{told} for this test, while the reference takes them exactly"
    return [
        *blocks,
        "A direction counts as excited only if it rises above the rounding of the data, whose "
        f"precision was taken as: {told}. A finite log gives evidence about persistent "
        "excitation, not proof.",
    ]


def _covariance(m: Measurements) -> str:
    peak = int(m.sizes.norm.argmax())
    text = (
        f"P {'diverges' if m.diverging else 'is bounded'}. Its norm is "
        f"{power_of_ten(m.sizes.norm[0])} after step 0 and {power_of_ten(m.sizes.norm[-1])} after "
        f"step {m.problem.steps - 1:,}"
    )
    if 0 < peak < len(m.sizes.steps) - 1:
        text += f", with a peak of {power_of_ten(m.sizes.norm[peak])} near step "
        text += f"{m.sizes.steps[peak]:,}"
    if not m.diverging:
        return f"{text}."
    return (
        f"{text}. At the end it changes by a factor of {m.rate:.6g} at each step, and 1/λ is "
        f"{1 / m.lam:.6g}. The norm of θ never exceeds {figure(norms(m.thetas).max())}."
    )


def _digits(m: Measurements) -> list[Block]:
    def cells(form: Accuracy) -> list[str]:
        lost = "never" if form.lost_at is None else f"step {form.lost_at:,}"
        last = f"{form.final_digits:.1f}" if form.overflow_at is None else "NaN"
        return [f"{form.fewest_digits:.1f}", last, lost]

    table = [
        ["form", *(h for p in PRECISIONS for h in (f"{p}: fewest", "at the end", "all lost at"))]
    ]
    table += [
        [name, *(c for p in PRECISIONS for c in cells(form_named(m.forms, name, p)))]
        for name in FORMS
    ]
    blocks: list[Block] = [Table(table)]
    if (compared := len(m.errors)) < m.problem.steps:
        blocks.append(
            f"These forms were run for only the first {compared:,} steps. By then the exact P is "
            "far too large for float64."
        )
    if len(m.stretches) > 1:
        where = listed([f"{s.start:,} to {s[-1]:,}" for s in m.stretches])
        blocks.append(
            "The textbook form ran on every row, and rounding does it little harm. So the other "
            f"forms ran only on steps {where}: the start, the textbook form's worst place, and the "
            "end."
        )
    return blocks


def _remedies(m: Measurements) -> list[Block]:
    if not m.remedies:
        return []
    table = [["change", "θ drifts by", "norm of P", "digits", "rms error", "outcome"]]
    table += [
        [
            r.change,
            "-" if r.drift is None else percent(r.drift),
            power_of_ten(r.log_P),
            "-" if r.digits is None else f"{r.digits:.1f}",
            figure(r.prediction),
            r.fault or "works",
        ]
        for r in m.remedies
    ]
    table[1][0], table[1][-1] = "none, in exact arithmetic", ""
    return [
        Table(table),
        "The drift is how far θ strays along the unexcited directions, and the norm of P is taken "
        "at the end of the unexcited stretch. The digits are the fewest correct digits of θ, where "
        "they were measured. The rms error is that of predicting y in the second half of the log.",
    ]
