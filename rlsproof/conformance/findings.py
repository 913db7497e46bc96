"""Turning the cases that went wrong into findings that teach."""

from collections.abc import Callable, Sequence

import numpy as np

from rlsproof.conformance.causes import explain
from rlsproof.conformance.causes.boundary import boundary
from rlsproof.conformance.causes.fresh import Fresh
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome, Run
from rlsproof.conformance.report import Finding
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.shrinking import shrink
from rlsproof.conformance.variants.naming import Variant
from rlsproof.core.problem import Output
from rlsproof.faults.fault import Cause

_SKIP = "To skip a case that the code is not meant for, raise NotImplementedError or exit with 77."
_REMEDIES = {
    "fragile": "The formula is right, but rounding ruins it in a long run. Keep P symmetric at "
    "each step, with P ← (P + Pᵀ)/2, and store nothing that grows as λ⁻ᵏ. A square-root or UD "
    "form does both.",
    "raised": f"If the error is a bug, fix it and check again. {_SKIP}",
    "crashed": f"Look for a buffer too small for this n, p or number of steps. {_SKIP}",
    "timeout": "If the code is only slow, raise --timeout. A program must exit after K steps.",
    "bad-output": "Give θ after every step, with P if you like, and nothing else. A program's "
    "messages belong on standard error.",
    "changed-inputs": "Copy an argument before updating it in place.",
}
_NOT_WRONG = ("fragile", "timeout")
_SAME = 1e-4  # threads may reorder sums, which moves even float32 less than this
_UNREPEATABLE = Cause(
    "unrepeatable",
    "it gives different outputs for the same input",
    "Look for state that outlives a call, memory that is not initialised, or random numbers.",
)


def find(
    outcomes: Sequence[Outcome],
    run: Run,
    settings: Settings,
    replay: Callable[[str | None], str],
    variant: Variant | None = None,
) -> list[Finding]:
    """One finding for each way of going wrong. `replay` gives the command for an id, or all."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.status == "failed":
            kind: str = outcome.stop.kind if outcome.stop else "mismatch"
            groups.setdefault(kind, []).append(outcome)
    # Beside a wrong formula, a drift proves nothing about rounding.
    if set(groups) <= {"timeout"} and (fragile := [o for o in outcomes if o.status == "fragile"]):
        groups["fragile"] = sorted(fragile, key=lambda o: o.mismatch.step if o.mismatch else 0)

    findings, fresh = [], Fresh(run, settings)
    for kind, group in groups.items():
        first, cause, shrunk = group[0], None, None
        alone: str | None = first.case.id
        if kind == "mismatch" and first.mismatch:
            cause = explain(outcomes, run, fresh)
            cause = variant.cause(cause) if variant else cause
            if cause or _is_repeatable(first, run):
                shrunk = shrink(first, run, settings)
            else:
                # The case may fail only after the others, so replay them all.
                cause, alone = _UNREPEATABLE, None
        ids = tuple(outcome.case.id for outcome in group)
        remedy = cause.remedy if cause else _REMEDIES.get(kind)
        where = None if kind in _NOT_WRONG else boundary(group, outcomes, fresh)
        findings.append(
            Finding(kind, first.summary, ids, first, replay(alone), remedy, cause, shrunk, where)
        )
    return findings


def _is_repeatable(failure: Outcome, run: Run) -> bool:
    again, mismatch = run(failure.case.problem), failure.mismatch
    if not isinstance(again, Output) or failure.output is None or mismatch is None:
        return True
    if again.returns != "theta" or again.other_columns:
        return judge(failure.case, run).status == "failed"
    before, after = (output.theta[mismatch.step] for output in (failure.output, again))
    return np.allclose(before, after, rtol=_SAME, atol=mismatch.tolerance, equal_nan=True)
