"""Telling rounding from a wrong formula in a port whose form is not the spec's.

Tolerances for a spec allow for the usual forms of an RLS step. A port may rearrange more than that,
and lose more digits on the hardest cases. The error of a wrong formula stays as it is when the last
digits of the data change. That of rounding is drawn afresh.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rlsproof.conformance.cases.conforming import kept_to
from rlsproof.conformance.compare import errors
from rlsproof.conformance.model import Outcome, Run
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.views import expected_of, observe
from rlsproof.core.draws import Draws
from rlsproof.core.precisions import unit_roundoff

_NUDGE = 3  # roundoffs: enough to change every rounding, and far inside any tolerance
_TRIES = 3  # since a new error may be near the old one by chance
_MOVED = 1 / 3  # of the error, at least
# Rounding creeps past the tolerance. A first error above this share of the state is a fault.
_FIRST = {"float32": 1e-2, "float64": 1e-6}
_FEW = 1 / 8  # of the cases: code that is noisy on more has another fault


def is_only_rounding(
    failures: Sequence[Outcome], passed: int, run: Run, settings: Settings
) -> bool:
    is_few = len(failures) <= _FEW * passed
    return is_few and all(_is_rounding(failure, run, settings) for failure in failures)


@np.errstate(all="ignore")
def _is_rounding(failure: Outcome, run: Run, settings: Settings) -> bool:
    case, got = failure.case, failure.output
    if got is None or failure.mismatch is None:
        return False
    expected, problem = expected_of(case, got.returns), case.problem
    draws, size = Draws(0, "nudge"), _NUDGE * unit_roundoff(case.precision)
    nudged = []
    for _ in range(_TRIES):
        phi, y = (
            x * (1 + size * np.sign(draws.uniform(*x.shape))) for x in (problem.phi, problem.y)
        )
        other = kept_to(replace(problem, phi=phi, y=y), settings)
        again, _ = observe(replace(case, problem=other), run, problem.steps, locating=False)
        if again is None:
            return False
        nudged.append(again)
    for name in ("theta",) if got.P is None else ("theta", "P"):
        ours, right = getattr(got, name), getattr(expected, name)
        error, tolerance = errors(ours, right), getattr(expected, f"{name}_tol")
        moved = np.max([errors(ours, getattr(again, name)) for again in nudged], axis=0)
        # A short cut for round or repeated data moves too, but leaves the nudged runs right.
        left = np.max([errors(right, getattr(again, name)) for again in nudged], axis=0)
        moved = np.minimum(moved, left)
        # As shares of the state. Any bad step that is far beyond the noise has another cause.
        is_bad, sizes = error > tolerance, errors(right, 0 * right)
        shares, noise = (error / sizes)[is_bad], (moved / sizes)[is_bad]
        if is_bad.any() and not (
            shares[0] < _FIRST[case.precision] and shares.max() * _MOVED <= noise.max()
        ):
            return False
    return True
