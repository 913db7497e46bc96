"""Setting the reference beside code that shows less than theta at every step.

A row that the code does not show is filled with the reference's, so that the rest of the checker
can treat every output alike.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from rlsproof.conformance.compare import errors, excess
from rlsproof.conformance.model import Case, NoOutput, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.derived import SAFETY
from rlsproof.conformance.tolerances.expected import Expected
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output, Problem

_LONGEST_BATCH = 100  # samples, besides four for each parameter; more NaN than that is a fault


@np.errstate(all="ignore")
def shown(problem: Problem, thetas: Array, returns: str) -> Array:
    """What code that `returns` this would show of the first estimates of a run."""
    if returns in ("theta", "final"):
        return thetas
    phi, y, _, theta0, _ = problem.arguments()
    steps = len(thetas)
    predictions = np.einsum("kpn,kn->kp", phi[:steps], np.vstack([theta0, thetas[:-1]]))
    return predictions if returns == "prediction" else y[:steps] - predictions


@np.errstate(all="ignore")
def expected_of(case: Case, returns: str) -> Expected:
    """The reference and the tolerances, for the quantity that the code returns."""
    expected, problem = expect(case), case.problem
    if returns in ("theta", "final"):
        return expected
    phi, y, _, theta0, _ = problem.arguments()
    reach = np.abs(phi / expected.scales).sum(axis=2).max(axis=1)
    earlier = np.r_[0, expected.theta_tol[:-1]]
    terms = shown(
        replace(problem, phi=abs(phi), theta0=abs(theta0)), abs(expected.theta), "prediction"
    )
    rounding = SAFETY * unit_roundoff(case.precision) * (abs(terms) + abs(y)).max(axis=1)
    # Some forms get the error from the update itself, so the step's own tolerance counts too.
    bound = reach * np.maximum(earlier, expected.theta_tol) + rounding
    return replace(
        expected,
        theta=shown(problem, expected.theta, returns),
        theta_tol=np.where(np.isnan(bound), np.inf, bound),
        scales=np.ones(1),
        start=expected.start + case.no_prior,
    )


def unseen_rows(case: Case, output: Output) -> int:
    """How many leading rows say nothing: theta is still open, or the code is waiting."""
    start = expected_of(case, output.returns).start
    if not case.no_prior:
        return start
    waiting = np.logical_and.accumulate(np.isnan(output.theta[start:]).all(axis=1)).sum()
    return start + int(waiting if waiting <= _LONGEST_BATCH + 4 * case.problem.n else 0)


def completed(case: Case, output: Output) -> Output:
    """The output of the first steps of a case, with its worst column and no unseen row."""
    expected, steps = expected_of(case, output.returns), len(output.theta)
    columns = np.array([output.theta, *output.other_columns])
    worst = np.argmax([errors(column, expected.theta[:steps]) for column in columns], axis=0)
    theta = columns[worst, np.arange(steps)]
    is_compared = expected.has_P and output.returns in ("theta", "final")
    P = output.P.copy() if output.P is not None and is_compared else None
    unseen = min(unseen_rows(case, output), steps)
    if output.returns == "final":
        unseen = steps if steps <= expected.start else steps - 1
    theta[:unseen] = expected.theta[:unseen]
    if P is not None:
        P[:unseen] = expected.P[:unseen]
    return replace(output, theta=theta, P=P, other_columns=(), unseen=unseen)


def observe(
    case: Case, run: Run, steps: int, *, locating: bool
) -> tuple[Output | None, NoOutput | None]:
    """The completed output of the first steps, and the stop if the code gave none.

    With `locating`, shorter runs find the step of a breakdown, from which the rows are NaN, and the
    step at which a final estimate first goes wrong.
    """

    def attempt(length: int) -> Output | NoOutput:
        result = run(case.problem.head(length) if length < case.problem.steps else case.problem)
        return result if isinstance(result, NoOutput) else completed(case, result)

    result, stop = attempt(steps), None
    if isinstance(result, NoOutput):
        if not (locating and result.may_be_breakdown):
            return None, result
        stop, (longest, _) = result, _bisect(attempt, steps, lambda _: True)
        result = longest or Output(np.empty((0, case.problem.n)))

    def is_right(output: Output) -> bool:
        return excess(output, expected_of(case, output.returns))[-1] <= 1

    if locating and result.returns == "final" and not is_right(result):
        for shorter in filter(None, _bisect(attempt, len(result.theta), is_right)):
            result.theta[len(shorter.theta) - 1] = shorter.theta[-1]
            if result.P is not None and shorter.P is not None:
                result.P[len(shorter.P) - 1] = shorter.P[-1]
    P = None if result.P is None else _padded(result.P, steps)
    return replace(result, theta=_padded(result.theta, steps), P=P), stop


def _bisect(
    attempt: Callable[[int], Output | NoOutput], length: int, is_good: Callable[[Output], bool]
) -> tuple[Output | None, Output | None]:
    """The outputs of a good run and of the bad one that is a step longer, where they have any."""
    low, high, good, bad = 0, length, None, None
    while high - low > 1:
        middle = (low + high) // 2
        result = attempt(middle)
        if isinstance(result, NoOutput):
            if not result.may_be_breakdown:
                break
            high, bad = middle, None
        elif is_good(result):
            low, good = middle, result
        else:
            high, bad = middle, result
    return good, bad


def _padded(rows: Array, steps: int) -> Array:
    return np.concatenate([rows, np.full((steps - len(rows), *rows.shape[1:]), np.nan)])


def step_by_step(run: Run, lengths: Iterable[int] | None = None) -> Run:
    """For code that gives only the final theta: each row from a run of its own, or only some."""

    def every_row(problem: Problem) -> Output | NoOutput:
        whole = run(problem)
        if isinstance(whole, NoOutput) or whole.returns != "final":
            return whole
        columns = whole.theta, *whole.other_columns
        for length in range(1, problem.steps) if lengths is None else lengths:
            if isinstance(part := run(problem.head(length)), NoOutput):
                return part
            for rows, last in zip(columns, (part.theta, *part.other_columns), strict=True):
                rows[length - 1] = last[-1]
        return replace(whole, P=None, returns="theta")

    return every_row
