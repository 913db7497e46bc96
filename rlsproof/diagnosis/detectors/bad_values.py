"""Rows that no model should be fitted to: outliers, placeholders, and stuck or saturated sensors.

An odd value alone proves nothing, since a set point stays put and an input may have spikes. So the
rows under suspicion are left out, and are bad only if the fit to the others cannot predict them.
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.diagnosis.detectors.bad_rows import BadRows, span
from rlsproof.diagnosis.detectors.outliers import outliers
from rlsproof.diagnosis.detectors.sensors import repeats, sensor_fault
from rlsproof.diagnosis.finding import HARMFUL, Finding, percent, severity
from rlsproof.diagnosis.fitting.noise import Noise, standard_errors
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.shift import Shift

_GROSS = 50  # an outlier that is worth mending even if it happened to do no harm
_NOTICEABLE = 0.02  # the least share of theta that a smaller one must move


def bad_values(record: Record, reference: Array) -> tuple[Record, list[Finding]]:
    """The record without its bad rows, and the findings. `reference` is theta after each step."""
    faults = []
    for column in (-1, *range(record.n)):
        for rows in repeats(record, column) if record.source(column) == column else ():
            if fault := sensor_fault(record, column, rows & record.used):
                faults.append(fault)
                record = record.without(fault.rows)
    notes = []
    for fault in outliers(record):
        if not (fault.rows & record.used).any():
            continue
        cleaned = record.without(fault.rows)
        moved = _harm(cleaned, reference, fault)[1]
        stands_out = not fault.harmless and (fault.size > _GROSS or moved > _NOTICEABLE)
        if stands_out or _moves_final_theta(record, cleaned):
            faults.append(fault)
            record = cleaned
        elif not fault.harmless:
            text = f"{fault.text} This moves θ by {percent(moved)}."
            notes.append(Finding(fault.kind, *span(record, fault.rows), 0, text))
    return record, [*(_finding(record, reference, fault) for fault in faults), *notes]


def _moves_final_theta(record: Record, cleaned: Record) -> bool:
    """Whether the rows that were left out did harm, and more than the noise does anyway.

    These rows are already known to be odd, so one standard error is enough. `beyond_noise` would
    let some through that do harm.
    """
    shift = Shift.between(record, cleaned, prior=True)
    errors = standard_errors(cleaned, cleaned.lam, Noise.of(cleaned, cleaned.local_lam))
    return shift.size > max(HARMFUL, shift.share(errors))


def _harm(cleaned: Record, reference: Array, fault: BadRows) -> tuple[float, float]:
    """How far the filter is from one that skips the bad rows: at the end, and at most."""
    fit, ends = cleaned.fit(cleaned.lam, prior=True), slice(cleaned.p - 1, None, cleaned.p)
    apart = cleaned.share(reference - fit.theta[ends], fit.theta[ends])
    apart = np.where(cleaned.fit(cleaned.lam).determined[ends], apart, 0)
    first, last = span(cleaned, fault.rows)
    # At the very start there is no theta yet to be moved.
    most = apart[first : max(last, 2 * cleaned.n) + 1].max()
    lasts = 10 * most * cleaned.lam ** (cleaned.last - last) > apart[-1]  # or another fault did it
    return float(apart[-1]) if lasts else 0.0, float(most)


def _finding(cleaned: Record, reference: Array, fault: BadRows) -> Finding:
    final, most = _harm(cleaned, reference, fault)
    text = fault.text
    if final >= _NOTICEABLE:
        text += f" This throws the final θ off by {percent(final)}."
    elif most >= _NOTICEABLE:
        text += f" This throws θ off by {percent(most)} at first, but the effect fades by the end."
    rank = severity(final, max(most, _NOTICEABLE))
    return Finding(fault.kind, *span(cleaned, fault.rows), rank, text, fault.change)
