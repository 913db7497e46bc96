"""Is the estimate any good? The detectors that read the prediction errors and the path of theta.

Bad rows, a lag, an offset and an idle stretch would mislead the other detectors, so they go first.
"""

from rlsproof.core.exact import Array
from rlsproof.diagnosis.detectors.bad_values import bad_values
from rlsproof.diagnosis.detectors.change import changes
from rlsproof.diagnosis.detectors.distortion import moving_offset, nonlinearity
from rlsproof.diagnosis.detectors.lag import lagging_output
from rlsproof.diagnosis.detectors.model import correlated_errors, missing_intercept
from rlsproof.diagnosis.detectors.settings import idle_stretches, noisy_estimate, tight_prior
from rlsproof.diagnosis.finding import Finding
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.record import Record

# Each takes the evidence and the findings so far, and yields its own.
_DETECTORS = (tight_prior, changes, nonlinearity, correlated_errors, noisy_estimate)


def examine(record: Record, reference: Array) -> tuple[Evidence, list[Finding]]:
    """`reference` is the user's theta after each step."""
    record, findings = bad_values(record, reference)
    record, lags = lagging_output(record)
    levelled, offsets = missing_intercept(record)
    idle = list(idle_stretches(levelled))
    evidence = Evidence(levelled, *(range(f.step, f.last + 1) for f in idle))
    record, moving = moving_offset(record, evidence)
    if moving:
        evidence, offsets = Evidence(record, evidence.idle), moving
    findings += lags + offsets + idle
    for detector in _DETECTORS:
        findings += list(detector(evidence, findings))
    return evidence, findings
