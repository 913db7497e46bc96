"""Trying the code on data that are not in the suite."""

from dataclasses import replace

from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome, Run
from rlsproof.conformance.settings import Settings

_MARGIN = 25  # steps, at least, after the one in question, besides two turns through the parameters


class Fresh:
    """Cases that keep to the user's options, each run once. Stored results skip them all."""

    def __init__(self, run: Run, settings: Settings) -> None:
        self._run, self.settings = run, settings
        self._outcomes: dict[Recipe, Outcome] = {}

    def outcome(self, recipe: Recipe) -> Outcome:
        settings = self.settings
        # Rows that the options build have p = 1. Callers look at the case that they were given.
        if (
            settings.delay_line
            or settings.arx
            or settings.regressors
            or settings.algorithm.single_output
        ):
            recipe = replace(recipe, p=1)
        if recipe not in self._outcomes:
            self._outcomes[recipe] = judge(build(recipe, settings), self._run)
        return self._outcomes[recipe]

    def control(self, failure: Outcome, step: int) -> Outcome:
        """Other data at the failure's n and lam, until a little past this step."""
        problem = failure.case.problem
        # In round numbers, so that questions about nearby steps share one run.
        steps = _MARGIN * (2 + (step + 2 * problem.n) // _MARGIN)
        recipe = Recipe("control", "", problem.n, steps, float(problem.lam), regressors="axes")
        return self.outcome(replace(recipe, kind="stability"))


def last_step(outcome: Outcome) -> int:
    """The first bad step, or the last if there is none. Later data played no part."""
    return outcome.mismatch.step if outcome.mismatch else outcome.case.problem.steps - 1
