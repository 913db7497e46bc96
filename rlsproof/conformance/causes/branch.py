"""Finding the branch of a spec at which a port parts from it."""

from collections.abc import Sequence

from rlsproof.conformance.model import Outcome
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.expected import Side
from rlsproof.faults.fault import Cause

_FEWEST = 3  # failures, and passes, that have to agree before a branch is blamed


def branch_cause(failures: Sequence[Outcome], passes: Sequence[Outcome]) -> Cause | None:
    site, *others = {outcome.case.threshold for outcome in failures}
    if site and not others:
        return Cause(
            "spec-threshold",
            f"it fails only where the spec's {site.described} is very close to turning, so its own "
            "threshold is slightly different",
            "Compare the constant, and the quantity that is set against it, with the spec's.",
        )
    scores = {side: _score(side, failures, passes) for side in expect(failures[0].case).sides}
    if not any(scores.values()):
        return None
    site, answer = max(scores, key=scores.__getitem__)
    return Cause(
        "spec-branch",
        f"it is right until the spec's {site.described} first {site.verbs[answer]}",
        "Compare that test, and what the spec does in that branch, with your code.",
    )


def _score(side: Side, failures: Sequence[Outcome], passes: Sequence[Outcome]) -> int:
    """How many failures start just where this side is first taken, if none starts without it."""
    at_once = 0
    for failure in failures:
        taken = expect(failure.case).sides.get(side)
        if failure.mismatch and not failure.case.threshold:
            if taken is None or taken.first > failure.mismatch.step:
                return 0
            at_once += taken.first == failure.mismatch.step
    without = sum(side not in expect(outcome.case).sides for outcome in passes)
    return at_once if min(at_once, without) >= _FEWEST and 2 * at_once >= len(failures) else 0
