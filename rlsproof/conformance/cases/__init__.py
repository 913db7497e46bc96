"""The cases on which an implementation is run."""

from dataclasses import replace
from functools import lru_cache

from rlsproof import algorithms
from rlsproof.conformance.cases import crossing, periodic, planned, recipes, uniform, varying
from rlsproof.conformance.cases.conforming import conformed, conformed_recipe, suits
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings


@lru_cache(maxsize=8)
def suite(settings: Settings) -> tuple[Case, ...]:
    """Short cases first. Recent suites are kept, so that a second check reuses their references."""
    if settings.algorithm.plain or settings.algorithm.has_own_step:
        cases = [build(r, settings) for r in uniform.short_runs(settings) if suits(r, settings)]
    else:
        short = (*planned.short_cases(settings), *crossing.cases(settings))
        cases = [conformed(case, settings) for case in short]
    changing = (*varying.recipes(settings), *varying.ramps(settings))
    cases += [build(r, settings) for r in changing if suits(r, settings)]
    ids = {case.id for case in cases}
    return (*cases, *(build(r, settings) for r in uniform.long_runs(settings) if r.id not in ids))


def build(recipe: recipes.Recipe, settings: Settings) -> Case:
    """A case of the settings' algorithm that keeps to every option of the user's."""
    recipe = conformed_recipe(recipe, settings)
    own = settings.algorithm.suited_to(settings.n or recipe.n, recipe.memory)
    if settings.free_parameters and own:
        settings = replace(settings, method=algorithms.method(settings.method.algorithm, **own))
    if not settings.algorithm.plain and (recipe.story == "drift" or recipe.kind == "stability"):
        return conformed(periodic.build(recipe, settings), settings)
    case = recipes.build(recipe, settings)
    case = conformed(replace(case, problem=replace(case.problem, method=settings.method)), settings)
    return varying.varied(case, recipe, settings)
