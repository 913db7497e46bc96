"""One pytest test to each case of the checker's suite."""

from pathlib import Path
from typing import Any

import pytest

from rlsproof.conformance import check, saved
from rlsproof.conformance.cases import suite
from rlsproof.conformance.model import Case
from rlsproof.conformance.options import AUTO, settings_from
from rlsproof.conformance.runners import DEFAULT_TIMEOUT, Target
from rlsproof.conformance.settings import OPTIONS
from rlsproof.core.errors import InputError
from rlsproof.testing.assertions import FileName


class SuiteCase:
    """What `parametrize` passes to a test: a case's `id`, `kind`, `catches` and `problem`."""

    def __init__(self, case: Case, options: dict[str, Any]) -> None:
        self.id, self.kind, self.catches = case.id, case.kind, case.catches
        self.problem = case.problem
        self._case, self._options = case, options

    def __repr__(self) -> str:
        return f"<case {self.id}: {self.catches}>"

    def check(
        self,
        target: Target | None = None,
        *,
        command: str | None = None,
        strict: bool = False,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> None:
        """Fail the test if the target fails this case, and skip it if the case was not judged."""
        __tracebackhide__ = True
        report = check(target, command=command, timeout=timeout, case=self._case, **self._options)
        outcome = report.outcomes[0]
        if outcome.status == "skipped":
            pytest.skip(outcome.message)
        if report.exit_status(strict):
            raise AssertionError(str(report))


def parametrize(
    *,
    algorithm: str = "rls",
    eps: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    order: int | None = None,
    precision: str = "float64",
    n: int | None = None,
    lam: float | None = None,
    delay_line: bool = False,
    seed: int = 0,
    replay: FileName | None = None,
    **parameters: Any,
) -> pytest.MarkDecorator:
    """Run a test once for each case, as its argument `case`. The options are `rlsproof.check`'s.

    Only inputs are made at collection. A case's reference is run when its test is.
    """
    options: dict[str, Any] = {"n": n, "lam": lam, "delay_line": delay_line, "seed": seed}
    options |= {name: parameters.pop(name) for name in OPTIONS if name in parameters}
    if AUTO in (str(lam), str(options.get("p0"))):
        raise InputError(
            "auto needs to run the code, but parametrize makes its cases first; give the value"
        )
    if replay is None:
        options |= {"algorithm": algorithm, "precision": precision}
        options |= {"eps": eps, "alpha": alpha, "beta": beta, "order": order}
        cases = list(suite(settings_from(options, parameters)))
        options |= parameters
    else:
        cases = saved.load(Path(replay))
        options |= {"precision": cases[0].format, "replay": replay}
    return pytest.mark.parametrize(
        "case", [pytest.param(SuiteCase(case, options), id=case.id) for case in cases]
    )
