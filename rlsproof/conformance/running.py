"""Running a suite, and spending no more on code than its verdict needs."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from rlsproof.conformance.judging import judge
from rlsproof.conformance.limits import excused
from rlsproof.conformance.model import Case, NoOutput, Outcome, Run
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.views import step_by_step
from rlsproof.core.problem import Output, Problem
from rlsproof.core.progress import Progress

_LONG_RUN = 2000  # steps; not spent on code that is already known to be wrong
# Each of these may cost a new process.
_MOST_CRASHES = 3
_MOST_STOPS = 10
# So many failures of a final estimate, if this short, are run again for each of their steps.
_TRACED, _LONGEST_TRACED = 4, 40


class SinglePrecision(Exception):
    """The first output was float32, so the check starts again with the cases for that."""


class Watched:
    """A runner that is not tried again after a timeout, so that a hang costs just one."""

    def __init__(self, run: Run, *, settles_precision: bool) -> None:
        self._run, self._unsettled = run, settles_precision
        self.hang: NoOutput | None = None
        self.meanwhile = getattr(run, "meanwhile", lambda work: None)

    def __call__(self, problem: Problem) -> Output | NoOutput:
        result = self.hang or self._run(problem)
        if isinstance(result, NoOutput):
            self.hang = result if result.kind == "timeout" else None
        elif self._unsettled:
            self._unsettled = False
            if result.precision == "float32":
                raise SinglePrecision
        return result


def run_cases(
    cases: Sequence[Case], run: Watched, settings: Settings, progress: Progress
) -> list[Outcome]:
    outcomes = list[Outcome]()
    for case in cases:
        progress(case.id, len(outcomes), len(cases))
        failures = [o for o in outcomes if o.status == "failed"]
        # A raised error may yet prove to be a limit, which only the whole suite can show.
        stops = [o.stop.kind for o in failures if o.stop and o.stop.kind != "raised"]
        hopeless = stops.count("crashed") >= _MOST_CRASHES or len(stops) >= _MOST_STOPS
        if failures and case.problem.steps > _LONG_RUN and not (hopeless or run.hang):
            hopeless = any(o.status == "failed" for o in excused(outcomes, run, settings))
        if run.hang and failures:
            outcomes.append(Outcome(case, "skipped", "not run after the timeout"))
        elif hopeless:
            outcomes.append(
                Outcome(case, "skipped", "not run, since the code was already known to be wrong")
            )
        else:
            start = time.perf_counter()
            if case.algorithm.plain:  # another reference is too dear to waste on a skipped case
                run.meanwhile(partial(expect, case))
            outcome = judge(case, run)
            if settings.returns == "final" and outcome.mismatch and len(failures) < _TRACED:
                outcome = _traced(outcome, run)
            outcomes.append(replace(outcome, seconds=time.perf_counter() - start))
    return excused(outcomes, run, settings)


def _traced(failure: Outcome, run: Run) -> Outcome:
    """The same failure with its first bad step, and the path from which a cause can be named."""
    if failure.case.problem.steps > _LONGEST_TRACED:
        return failure
    traced = judge(failure.case, step_by_step(run))
    return traced if traced.status == "failed" and traced.mismatch else failure
