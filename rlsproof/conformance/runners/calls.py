"""A loaded Python target, and whatever it does turned into a result. This runs where it lives."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from rlsproof.conformance.calling import driving, released, signatures
from rlsproof.conformance.calling.given import Given
from rlsproof.conformance.calling.ways import Way
from rlsproof.conformance.contract import Contract
from rlsproof.conformance.model import Line, NoOutput
from rlsproof.core.problem import Output, Problem
from rlsproof.core.sources import describe, package_of

if TYPE_CHECKING:
    from rlsproof.conformance.runners.lines import Lines

T = TypeVar("T")
_ARRAYS = ("phi", "y", "lam", "theta0", "P0", "weights")


class Loaded:
    """It gets arrays of `precision`, or of float64. If it `is_guest`, the process is the user's."""

    def __init__(self, target: Callable[..., Any], precision: str | None, is_guest: bool) -> None:
        self._target, self._precision, self._is_guest = target, precision, is_guest
        self._lines: Lines | None = None

    def signatures(self, own: Sequence[str], varying: Sequence[str]) -> signatures.Signatures:
        return signatures.read(self._target, own, varying, pass_dtype=self._precision is not None)

    def survey(self, way: Way, problem: Problem, contract: Contract) -> driving.Seen | NoOutput:
        given = Given.of(problem, contract, self._precision)
        return _guarded(lambda: driving.survey(self._target, way, given))

    def run(self, way: Way | None, problem: Problem, contract: Contract) -> Output | NoOutput:
        """In this way, or by the released conventions, on its own copy of the problem."""
        given, before = (Given.of(problem, contract, self._precision) for _ in range(2))
        watch = self._watch(problem)
        result = _guarded(
            lambda: (
                driving.drive(self._target, way, given, watch)
                if way
                else released.drive(self._target, contract, given, watch)
            )
        )
        if isinstance(result, NoOutput):
            return result
        pairs = (
            (name, getattr(given, name), getattr(before, name))
            for name in _ARRAYS
            if np.ndim(getattr(given, name))
        )
        if changed := [name for name, a, b in pairs if not np.array_equal(a, b, equal_nan=True)]:
            message = f"it changed its input {' and '.join(changed)} in place"
            return NoOutput("changed-inputs", message)
        rows, P = result
        single = any(a.real.dtype == np.float32 for a in (rows, P) if a is not None)
        return contract.output(problem, rows, P, precision="float32" if single else "float64")

    def watch_lines(self) -> None:
        """From now on, note which lines run."""
        if package_of(self._target) == "rlsproof":
            return
        from rlsproof.conformance.runners import lines  # coverage.py is slow to import

        if not (self._is_guest and lines.is_traced()):
            self._lines = lines.Lines(self._target)

    def not_run(self) -> list[Line]:
        return self._lines.not_run() if self._lines else []

    def _watch(self, problem: Problem) -> driving.Watch:
        if self._lines is None:
            return nullcontext
        if self._lines.is_needless(problem.steps):
            return nullcontext
        return self._lines.watch


def _guarded(action: Callable[[], T]) -> T | NoOutput:
    try:
        # Some cases overflow on purpose.
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            return action()
    except NotImplementedError as error:
        return NoOutput("skipped", str(error)[:300] or "it raised NotImplementedError")
    except driving.BadOutput as error:
        return NoOutput("bad-output", str(error))
    except (Exception, SystemExit) as error:
        return NoOutput("raised", f"it raised {describe(error)}")
