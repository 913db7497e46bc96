"""The sections of the report."""

from rlsproof.diagnosis.arithmetic import FORMS, PRECISIONS, Accuracy, norms
from rlsproof.diagnosis.conclusion import conclusion
from rlsproof.diagnosis.findings import Findings
from rlsproof.report import Block, Section, Table
from rlsproof.report.wording import counted, figure, listed, power_of_ten


def sections(f: Findings) -> list[Section]:
    theta = [[name, f"{x:.10g}"] for name, x in zip(f.names, f.thetas[-1], strict=True)]
    parts: dict[str, list[Block]] = {
        "Conclusion": [*conclusion(f)],
        "Excitation": _excitation(f),
        "P in exact arithmetic": [_covariance(f)],
        "Right digits of θ": _digits(f),
        "Remedies, as run on this data in float64": _remedies(f),
        "Final estimate in exact arithmetic": [Table([["regressor", "θ"], *theta])],
    }
    return [Section(title, blocks) for title, blocks in parts.items() if blocks]


def _excitation(f: Findings) -> list[Block]:
    windows, stretch = f.windows, f.found.stretch
    possible = f.problem.steps - windows.length + 1
    which = "the" if len(windows.ends) == possible else f"{len(windows.ends):,} of the"
    last = ", ".join(map(figure, windows.singular_values[-1]))
    blocks: list[Block] = [
        f"Over {which} {counted(possible, 'window')} of {counted(windows.length, 'sample')}, the "
        f"information Σφᵀφ lies between α = {figure(windows.alpha)} and β = "
        f"{figure(windows.beta)}. In the last window its singular values are {last}."
    ]
    if f.relations:
        blocks.append(
            f"The rank is {f.rank} of {f.problem.n} in steps {f.lacking.start:,} to "
            f"{f.lacking[-1]:,}. "
            "These relations come to hold there, to within rounding, so the data cannot tell "
            "their two sides apart:"
        )
        blocks += [f"  {relation.text(f.names)}" for relation in f.relations]
    else:
        blocks.append(f"The rank is {f.rank} of {f.problem.n}.")
    if others := [gap for gap in f.gaps if gap != stretch or not f.relations]:
        longest = max(others, key=len)
        blocks.append(
            f"Some direction is {'also ' if f.relations else ''}lacking in "
            f"{counted(len(others), 'spell')}; the longest is steps {longest.start:,} to "
            f"{longest[-1]:,}."
        )
    kinds: dict[str, list[str]] = {}
    for name, resolution in zip(f.names, f.resolutions, strict=True):
        kinds.setdefault(str(resolution), []).append(name)
    told = "; ".join(f"{k} ({listed(v, 4)})" if len(kinds) > 1 else k for k, v in kinds.items())
    if f.problem.phi.dtype == object:
        told = f"{told} for this test, while the reference takes them exactly"
    return [
        *blocks,
        f"Excitation counts only above the precision of the data, taken as: {told}. A finite "
        "record gives evidence about persistent excitation, not proof.",
    ]


def _covariance(f: Findings) -> str:
    peak = int(f.sizes.norm.argmax())
    text = (
        f"{'Diverging' if f.diverging else 'Bounded'}. Its norm is {power_of_ten(f.sizes.norm[0])} "
        f"after step 0 and {power_of_ten(f.sizes.norm[-1])} after step {f.problem.steps - 1:,}"
    )
    if 0 < peak < len(f.sizes.steps) - 1:
        text += f", with a peak of {power_of_ten(f.sizes.norm[peak])} near step "
        text += f"{f.sizes.steps[peak]:,}"
    if not f.diverging:
        return f"{text}."
    return (
        f"{text}. At the end it changes by a factor of {f.rate:.6g} a step, where 1/λ is "
        f"{1 / f.lam:.6g}. The norm of θ is at most {figure(norms(f.thetas).max())}."
    )


def _digits(f: Findings) -> list[Block]:
    def cells(form: Accuracy) -> list[str]:
        lost = "never" if form.lost_at is None else f"step {form.lost_at:,}"
        last = f"{form.final_digits:.1f}" if form.overflow_at is None else "NaN"
        return [f"{form.fewest_digits:.1f}", last, lost]

    table = [["form", *(h for p in PRECISIONS for h in (f"{p}: fewest", "at the end", "none at"))]]
    table += [[name, *(c for p in PRECISIONS for c in cells(f.form(name, p)))] for name in FORMS]
    compared = len(f.forms[0].errors)
    if compared == f.problem.steps:
        return [Table(table)]
    cut = f"Floating point was run for {compared:,} steps; by then wind-up is far beyond its range."
    return [Table(table), cut]


def _remedies(f: Findings) -> list[Block]:
    if not f.remedies:
        return []
    at = min(f.found.stretch[-1], int(f.remedies[0].sizes.steps[-1]))
    table = [["change", "norm of P", "digits", "rms error", "outcome"]]
    unchanged = power_of_ten(f.sizes.norm[f.sizes.index(at)])
    table += [["none, in exact arithmetic", unchanged, "all", figure(f.prediction), ""]]
    table += [
        [
            r.change,
            power_of_ten(r.log_P),
            "-" if r.digits is None else f"{r.digits:.1f}",
            figure(r.prediction),
            r.fault or "works",
        ]
        for r in f.remedies
    ]
    return [
        Table(table),
        f"P is taken at step {at:,}; the error is that of predicting y, in the later half.",
    ]
