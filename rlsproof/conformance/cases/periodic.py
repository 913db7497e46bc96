"""Long runs for an algorithm whose tolerances are measured.

Measuring is slow, so the data repeat after a few samples: the filter then settles into a cycle, and
the reference can stop there.
"""

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.cases import planned
from rlsproof.conformance.cases.recipes import Recipe, draws_for, regressors, steps_within
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.directions import Directions, content
from rlsproof.core.draws import delay_line, measure
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

_SIZE = 0.25  # of eps and the like, where the case may choose
_TURNS = 3  # through the parameters in one period
# Signals in units of that size. Dense ones are strong, so that most directions are forgotten.
_LEVELS = {"axes": 2, "turning": 8, "white": 8}
# Between the weakest parameter and the strongest. Where eigenvalues cross, VDF is chaotic.
_SPREAD = 3
# Without forgetting there is no cycle, and each step has to be measured.
_UNFORGOTTEN_STEPS = 1100
# Nor is there one in code that may count its steps. In these, 0.75^-k overflows.
UNSETTLED_STEPS = 2700
# The relative error of code that a step must allow for, without doubt about what it forgets.
_CLEARANCE = {"float32": 2.0**-9, "float64": 2.0**-20}
_SETTLING = 12  # halvings of the start, after which the cycle has shown any such doubt
_SEARCH_STEPS = 4000  # simulated in all, which takes under a second


def build(recipe: Recipe, settings: Settings) -> Case:
    n, precision = settings.n or recipe.n, settings.precision
    lam = float(representable(settings.lam or recipe.lam, precision))
    steps = min(recipe.steps, _UNFORGOTTEN_STEPS) if lam == 1 else recipe.steps_at(n, lam)
    steps = steps if settings.algorithm.settles else min(steps, UNSETTLED_STEPS)
    draws, period = draws_for(settings, recipe.id, recipe.real), _TURNS * n
    method, size = planned.sized_method(_SIZE, settings)

    # As in the short cases, samples too small to forget anything first split the ties of P0. The
    # signals then swell for a period, since a leap would cost float32 its digits.
    level = _LEVELS[recipe.regressors] * np.linspace(1, _SPREAD, n)
    quiet = np.tile(np.linspace(0.3, 0.6, n), (n, 1))
    swell = 1 + (level - 1) * (np.arange(period)[:, None] / period) ** 2
    levels = size * np.vstack([quiet, swell, np.tile(level, (period, 1))])[:, None]
    rows = np.r_[: n + period, n + period + np.arange(steps) % period][:steps]
    theta, noise = draws.sizable(n), draws.sizable(len(levels), 1) * size * level[0]
    P0 = np.eye(n) * 2 * planned.unit_covariance(size)

    def drawn() -> Array:
        return levels * regressors(recipe, draws, len(levels), n)

    def problem(distinct: Array, rows: Array) -> Problem:
        phi = delay_line(distinct[rows, 0, 0], n) if settings.delay_line else distinct[rows]
        phi = representable(phi, precision)
        y = representable(measure(phi, theta) + noise[rows], precision)
        return Problem(phi, y, lam, np.zeros(n), P0, method)

    # A row that leaves a step in doubt is drawn again, and so is the one that led up to it.
    distinct, searched = drawn(), 0
    start = rows[: n + 2 * period + steps_within(_SETTLING, lam)][:_SEARCH_STEPS]
    while settings.algorithm.eigenbasis and lam < 1 and searched < _SEARCH_STEPS:
        if (k := _first_doubt(problem(distinct, start), _CLEARANCE[precision])) is None:
            break
        again, searched = rows[max(k - 1, 0) : k + 1], searched + k + n
        distinct[again] = drawn()[again]
    return Case(recipe.id, recipe.catches, "stability", problem(distinct, rows), precision, period)


def _first_doubt(problem: Problem, noise: float) -> int | None:
    """The first step whose result depends on the eigenbasis, or on rounding beside eps."""
    algorithm = algorithms.of(problem.method)
    phi, y, lam, theta, P = problem.arguments()
    eps = algorithm.values["eps"]
    for k in range(problem.steps):
        variances, U = np.linalg.eigh(P)
        psi = phi[k] @ U
        if Directions(1 / variances, U, psi, content(psi) > eps, eps).ambiguity(noise):
            return k
        P = algorithm.begin(theta, P, phi[k], y[k], lam).P_next
    return None
