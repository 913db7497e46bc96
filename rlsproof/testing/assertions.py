"""Assertions: on the whole suite, and on one problem of the user's."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import hypothesis
import numpy as np

from rlsproof import algorithms
from rlsproof.conformance import Report, check, saved
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Case, Outcome
from rlsproof.conformance.runners import DEFAULT_TIMEOUT, Target, open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.core.errors import InputError
from rlsproof.core.files import write_files
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

FileName = str | os.PathLike[str]


def assert_correct(
    target: Target | None = None,
    *,
    strict: bool = False,
    save: FileName | None = None,
    **options: Any,
) -> Report:
    """Run `rlsproof.check(target, **options)`, and fail unless the verdict is "correct".

    With `strict`, fail on "fragile" too. `save` names a file for the failing cases.
    """
    __tracebackhide__ = True
    for name in ("case", "replay"):
        if options.get(name) is not None:
            raise InputError(
                f"{name} is given, but only the whole suite can show that code is correct; "
                "use rlsproof.testing.parametrize for single cases"
            )
    report = check(target, **options)
    if report.exit_status(strict):
        raise AssertionError(f"{report}{_saved(report.failing_cases(), save, report.settings)}")
    return report


def assert_matches(
    target: Target | None,
    problem: Problem,
    *,
    command: str | None = None,
    precision: str = "float64",
    timeout: float = DEFAULT_TIMEOUT,
    save: FileName | None = None,
    **method: Any,
) -> None:
    """Fail unless the target follows the reference on this problem, to within rounding error.

    The problem is first rounded to `precision`, and cut short where it becomes too ill-conditioned
    to judge. If nothing can be judged or the target declines, Hypothesis discards the example;
    outside Hypothesis that is a failure. `method` takes algorithm and its parameters.
    """
    __tracebackhide__ = True
    if not isinstance(problem, Problem):
        raise InputError(f"problem is a {type(problem).__name__}; it must be an rlsproof.Problem")
    chosen = algorithms.method(method.pop("algorithm", "rls"), **method) if method else None
    kind: dict[str, Any] = {"is_complex": problem.is_complex, "varying": problem.varying}
    settings = Settings(precision, method=chosen or problem.method, **kind)
    running: dict[str, Any] = {"precision": settings.precision, "contract": settings.contract}
    with open_runner(target, command, timeout=timeout, **running) as run:
        case = _judgeable(problem, settings)
        outcome = judge(case, run)
    if outcome.status == "skipped":
        _not_judged(outcome.message)
    if outcome.status == "failed":
        raise AssertionError(f"{_description(outcome)}{_saved([case], save)}")


def _judgeable(problem: Problem, settings: Settings) -> Case:
    """Steps that cannot be judged are not run, as right code may raise an error in them."""
    precision = settings.precision
    with np.errstate(over="ignore"):
        phi, y, lam, theta0, P0 = (
            representable(np.array(x), precision) for x in problem.arguments()
        )
        weights = None if problem.weights is None else representable(problem.weights, precision)
    phi = phi.astype(complex) if settings.is_complex else phi
    problem = Problem(phi, y, lam.tolist(), theta0, P0, settings.method, weights)
    case = Case("problem", "a failure found in a test", "must-pass", problem, precision)
    if not case.algorithm.plain:
        return case
    steps = expect(case).for_any_form().horizon
    if steps == 0:
        _not_judged(f"the first step is too ill-conditioned for {precision}")
    return case if steps == problem.steps else replace(case, problem=problem.head(steps))


def _not_judged(reason: str) -> NoReturn:
    if hypothesis.currently_in_test_context():
        hypothesis.reject()
    raise AssertionError(f"the problem was not judged: {reason}")


def _description(outcome: Outcome) -> str:
    rows = saved.inputs(outcome.case.problem) if outcome.case.problem.phi.size <= 200 else {}
    if mismatch := outcome.mismatch:
        rows |= {"expected": mismatch.expected.tolist(), "got": mismatch.got.tolist()}
    return "\n".join([outcome.summary, *(f"  {name:<9} {x}" for name, x in rows.items())])


def _saved(cases: Iterable[Case], name: FileName | None, settings: Settings | None = None) -> str:
    """Save the cases, and return a line that says so. Only a file of saved cases is replaced."""
    cases = list(cases)
    if name is None or not cases:
        return ""
    path = Path(name)
    try:
        if path.is_file():
            saved.load(path)
        write_files({path: saved.dumps(cases, settings)}, force=True)
    except InputError as error:
        return f"\nnot saved: {error}"
    return f"\nsaved in {path}, for rlsproof check --replay"
