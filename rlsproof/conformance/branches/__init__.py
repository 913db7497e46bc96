"""The cases that a spec's own comparisons call for, and what those cases still leave untried."""

from functools import lru_cache

from rlsproof.conformance.branches.mixtures import mixtures
from rlsproof.conformance.branches.thresholds import Thresholds
from rlsproof.conformance.cases import suite
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings


def whole_suite(settings: Settings) -> list[Case]:
    """The suite, with a spec's own cases before the long runs."""
    cases = suite(settings)
    short = next((i for i, case in enumerate(cases) if case.period), len(cases))
    return [*cases[:short], *branch_cases(settings), *cases[short:]]


@lru_cache(maxsize=8)
def branch_cases(settings: Settings) -> list[Case]:
    if settings.method.spec is None:
        return []
    thresholds = Thresholds(settings)
    return [*thresholds.cases, *mixtures(thresholds.scales, settings)]
