"""What one NaN sample does. RLS does not define it, so this is reported and never judged."""

from copy import copy

import numpy as np

from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.model import NoOutput, Outcome, Run
from rlsproof.conformance.settings import Settings

_AFTER = 12  # good samples that follow it


def nan_note(passed: Outcome, run: Run, settings: Settings) -> str | None:
    """`passed` shows an n and a lam that the code takes."""
    n, lam = passed.case.problem.n, float(passed.case.problem.lam)
    problem = copy(
        build(Recipe("nan", "", n, 2 * n + _AFTER, lam, regressors="turning"), settings).problem
    )
    y = problem.y.copy()
    y[2 * n, 0] = np.nan
    object.__setattr__(problem, "y", y)  # a Problem refuses NaN
    result = run(problem)
    if not isinstance(result, NoOutput):
        survives = np.isfinite(result.theta[-1]).all()
        return "one NaN in y " + (
            "does no lasting harm"
            if survives
            else "spoils every later result, as in plain RLS; you may want to skip such samples"
        )
    return None if result.kind == "skipped" else f"one NaN in y stops it: {result.message}"
