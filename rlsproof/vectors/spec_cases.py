"""The cases for a user's spec: those of plain RLS, and those that its comparisons call for."""

from collections.abc import Iterator
from dataclasses import replace

from rlsproof.conformance.branches import branch_cases
from rlsproof.conformance.cases.periodic import UNSETTLED_STEPS
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Method
from rlsproof.vectors import uniform_cases


def cases(method: Method, n: int | None, lam: float | None) -> Iterator[Case]:
    """Each ends before the first step at which right code could part from the spec."""
    for case in _uncut(method, n, lam):
        problem = replace(case.problem, lam=lam or case.problem.lam, method=method).head(
            UNSETTLED_STEPS
        )
        expected = expect(replace(case, problem=problem, precision="float64"))
        if not expected.has_P:
            raise InputError("the spec gives no P, which vectors hold; return (theta, P)")
        if steps := expected.horizon:
            period = case.period if case.period and case.period <= steps else None
            yield replace(case, problem=problem.head(steps), period=period)


def _uncut(method: Method, n: int | None, lam: float | None) -> Iterator[Case]:
    is_single = Settings(method=method).algorithm.single_output
    for case in uniform_cases.cases(n, lam):
        # A probe's tolerance is argued for RLS alone.
        if not case.probe and not (is_single and case.problem.p > 1):
            yield case
    yield from branch_cases(Settings("float32", n, lam, method=method))
    for case in branch_cases(Settings("float64", n, lam, method=method)):
        if case.threshold:
            yield replace(case, id=f"double-{case.id}")
