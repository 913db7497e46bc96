"""Naming the cause of a mismatch. A cause is named only when it reproduces the output."""

from collections.abc import Sequence

from rlsproof.conformance.causes.branch import branch_cause
from rlsproof.conformance.causes.eigenvectors import eigenvector_cause
from rlsproof.conformance.causes.experiments import noise_cause, threshold_cause
from rlsproof.conformance.causes.fresh import Fresh
from rlsproof.conformance.causes.known import known_fault
from rlsproof.conformance.causes.precision import precision_cause
from rlsproof.conformance.model import Outcome, Run
from rlsproof.faults.catalogue import as_released
from rlsproof.faults.fault import Cause


def explain(outcomes: Sequence[Outcome], run: Run, fresh: Fresh) -> Cause | None:
    settings = fresh.settings
    failures = [o for o in outcomes if o.status == "failed" and o.mismatch]
    passes = [o for o in outcomes if o.status == "passed"]
    cause = (
        precision_cause(failures)
        or known_fault(failures, passes, fresh)
        or branch_cause(failures, passes)
        or (settings.algorithm.scales and threshold_cause(failures[0], run))
        or noise_cause(failures[0], run)
        or (
            settings.algorithm.eigenbasis
            and settings.returns == "theta"
            and eigenvector_cause(failures, passes, run)
        )
    )
    return as_released(cause, settings.algorithm) if cause else None
