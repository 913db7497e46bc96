"""A case that takes P to the level at which a parameter acts, and then across it both ways.

A cap, a ridge or process noise matters only where P is of its size. A P0 that is compiled in may
be many decades from there, and the other cases stay near P0.
"""

import math

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.cases.planned import sized_method
from rlsproof.conformance.cases.recipes import Recipe, Regressors, regressors, steps_within
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.draws import Draws, measure
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

_N, _LAM, _SIZE = 3, 0.9, 0.25  # where the case may choose them
_ABOVE = 4  # P times the square of the parameter's size: the crossing starts from here
_LONGEST_CLIMB = 10_000  # steps, which the reference takes seconds for
# In a descent P falls by this factor a step, which is no faster than the tolerances can follow.
_FALL = 0.85
_MOST_GAIN, _MOST_TURNS = 30, 256  # these end a descent that cannot outrun the forgetting
# Halvings of silence that undo a strong turn, and the most steps that they may take.
_PAUSE, _LONGEST_PAUSE = 4, 300
# phi P phi' in each kind of turn. None is so large that the update cancels many digits.
_WEAK, _STRONG = 0.1, 6.0
_STRONG_TURNS = 2


def cases(settings: Settings) -> list[Case]:
    """One case, if the algorithm is RLS but for a parameter in the units of P or its inverse."""
    if not any(p.neutral is not None and abs(p.power) == 2 for p in settings.algorithm.parameters):
        return []
    path = _Path(settings)
    # P stays diagonal on the way there, so that no form loses digits before the part that matters.
    climb = steps_within(max(-math.frexp(path.height.min())[1] + 1, 0), path.lam)
    for _ in range(climb if climb <= _LONGEST_CLIMB else 0):
        if path.height.min() < 1:
            path.pause()
    # phi P phi' that makes up for a turn's forgetting, and then that which also makes P fall.
    hold, fall = (1 / max((x * path.lam) ** path.n, 1 / _MOST_GAIN) - 1 for x in (1, _FALL))
    for _ in range(_MOST_TURNS):
        if path.height.max() > 2:
            path.turn("axes", np.where(path.height > 2, fall, max(hold, _WEAK)))
    for gain in (_WEAK, _STRONG):
        path.turn("turning", gain)
    for _ in range(min(steps_within(_PAUSE, path.lam), _LONGEST_PAUSE) if path.lam < 1 else 0):
        path.pause()
    for gain in (_WEAK, *[_STRONG] * _STRONG_TURNS):
        path.turn("turning", gain)
    catches = "a parameter that is ignored or misread on one side of its level"
    return [Case("crossing", catches, "must-pass", path.problem(), settings.precision)]


class _Path:
    """The samples so far, each made to suit the P that those before it lead to."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._draws = settings, Draws(settings.seed, "crossing")
        self._method, self._size = sized_method(_SIZE, settings)
        self._algorithm = algorithms.of(self._method)
        self.n, self._p = settings.n or _N, settings.p or 1
        self.lam = float(representable(settings.lam or _LAM, settings.precision))
        variances = np.broadcast_to(settings.p0 or _ABOVE / self._size**2, self.n)
        self._P0 = self._P = representable(np.diag(variances), settings.precision)
        self._samples: list[tuple[Array, Array]] = []

    @property
    def height(self) -> Array:
        """The diagonal of P, as a share of where the crossing starts."""
        return self._P.diagonal() * self._size**2 / _ABOVE

    def pause(self) -> None:
        self._add(np.zeros((self._p, self.n)), np.zeros(self._p))

    def turn(self, kind: Regressors, gain: float | Array) -> None:
        """A sample for each parameter, from true values that no earlier turn had."""
        n, draws = self.n, self._draws
        # A few digits are kept, so that the rounding of P does not show in the case.
        levels = np.array([float(f"{x:.1e}") for x in np.sqrt(gain / self._P.diagonal())])
        levels = np.full(n, levels.min()) if self._settings.delay_line else levels
        rows = regressors(Recipe("", "", p=self._p, regressors=kind), draws, n, n)
        phi = (np.sign(rows) if kind == "axes" else rows) * (levels / math.sqrt(self._p))
        y = measure(phi, draws.sizable(n) * (levels.min() / levels))
        for sample in zip(phi, y, strict=True):
            self._add(*sample)

    def problem(self) -> Problem:
        precision = self._settings.precision
        phi, y = (representable(np.array(x), precision) for x in zip(*self._samples, strict=True))
        return Problem(phi, y, self.lam, np.zeros(self.n), self._P0, self._method)

    def _add(self, phi: Array, y: Array) -> None:
        self._samples.append((phi, y))
        step = self._algorithm.begin(np.zeros(self.n), self._P, phi, y, self.lam)
        self._P = self._algorithm.adjust(step.P_next)
