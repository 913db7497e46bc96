"""The cases on which an implementation is run."""

from functools import lru_cache

from rlsproof.conformance.cases import periodic, planned, recipes, uniform
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings


@lru_cache(maxsize=8)
def suite(settings: Settings) -> tuple[Case, ...]:
    """Short cases first. Recent suites are kept, so that a second check reuses their references."""
    short = uniform.short_cases if settings.algorithm.plain else planned.short_cases
    cases = list(short(settings))
    ids = {case.id for case in cases}
    return (
        *cases,
        *(long_run(r, settings) for r in uniform.long_runs(settings) if r.id not in ids),
    )


def long_run(recipe: recipes.Recipe, settings: Settings) -> Case:
    return (recipes.build if settings.algorithm.plain else periodic.build)(recipe, settings)
