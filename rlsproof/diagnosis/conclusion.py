"""The opening of the report: the worst finding and what to change, and then the other findings."""

from rlsproof.diagnosis.detectors.rounding import estimates_text, rounding_text
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.report.wording import counted

_FEW_ROWS = 30  # beyond the parameters; with fewer, only a gross fault can be told from noise


def conclusion(m: Measurements) -> list[str]:
    """The first paragraph says what is wrong, and the second what to change."""
    paragraphs = [] if m.findings else _healthy(m)
    for index, finding in enumerate(m.findings):
        paragraphs += (
            [f"Also: {finding.text} To mend it, {finding.change}"]
            if index
            else [finding.text, f"Change first: {finding.change}"]
        )
    kinds = [finding.kind for finding in m.findings]
    if m.comparison and "estimates" not in kinds:
        paragraphs.append(estimates_text(m.comparison, m.problem.steps, m.at))
    if "arithmetic" not in kinds:
        paragraphs.append(rounding_text(m.forms, m.at, advise=not kinds))
    return paragraphs + [f"Note: {note.text}" for note in m.notes]


def _healthy(m: Measurements) -> list[str]:
    examined = (
        "Examined: excitation, rounding, outliers, stuck or saturated sensors, changes of the "
        "parameters, noise against the memory, P0, idle stretches, an offset that is fixed or "
        "moves, a response that bends or lags, and correlated errors if the regressors hold past "
        "outputs. A log cannot show whether the model has the right regressors, whether they were "
        "measured with noise, or whether a sensor has a wrong gain. A delay in only one input, and "
        "a bend in a short log, may be missed."
    )
    if (rows := m.problem.steps * m.problem.p) < m.problem.n + _FEW_ROWS:
        examined += f" In {counted(rows, 'row')}, only a gross fault would show."
    return [
        "Healthy: the data excite every direction, and P is bounded in exact arithmetic. The "
        "prediction errors and the path of θ show no fault that does harm.",
        "Nothing needs changing.",
        examined,
    ]
