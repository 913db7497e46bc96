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
            [f"Also: {finding.text} To fix that, {finding.change}"]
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
        "The log was searched for lost excitation, rounding errors, outliers, stuck or saturated "
        "sensors, changing parameters, too much noise for this λ, too small a P0, idle inputs, a "
        "fixed or moving offset, and a nonlinear or lagging response. Correlated errors are tested "
        "only if the regressors hold past outputs. A log cannot show whether the model has the "
        "right regressors, whether they were measured with noise, or whether a sensor has a wrong "
        "gain. A delay in only one input, or a nonlinearity in a short log, may be missed."
    )
    if (rows := m.problem.steps * m.problem.p) < m.problem.n + _FEW_ROWS:
        examined += f" With just {counted(rows, 'row')}, only a gross fault would show."
    return [
        "Healthy: the data excite every direction, and P is bounded in exact arithmetic. The "
        "prediction errors and the history of θ show no harmful fault.",
        "Nothing needs changing.",
        examined,
    ]
