"""Cases on either side of each threshold in a spec.

A threshold that is slightly off changes nothing unless the data fall between the two. So a short
run is scaled until one of the spec's comparisons changes its answer, and that point is narrowed
down by bisection. This also reaches branches that data of ordinary sizes do not.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest

from rlsproof.conformance.branches.probing import SCALINGS, Answer, Prober, scaled
from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.core.problem import Problem
from rlsproof.core.sources import Site

# How near the threshold a case must come, as a share of it. In float64 that is inside 1e-6.
NEAR = {"float32": 2.0**-8, "float64": 2.0**-21}
_WIDEST = {"float32": 12, "float64": 48}  # the exponents of two by which the data are scaled
_STRIDE = 3  # between the exponents that are tried
_TRIES = 3  # points of change for one comparison, of which rounding may blur some
_MOST_WORK = 250_000  # operations on arrays in the whole search, which take a few seconds
_SHORT = Recipe("threshold", "", steps=5, lam=0.9, regressors="turning", start=True)
# With P0 or lam compiled in, P may need this long to reach a cap. It stays diagonal meanwhile.
_LONG = Recipe("threshold", "", steps=400, lam=0.9, regressors="axes", halvings=40)


class Thresholds:
    """Two `cases` for each comparison whose answer the data can change.

    `scales` has each scaling, with an exponent, near which a comparison was seen to turn.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings, self._prober = settings, Prober(_MOST_WORK)
        self._answers = self._prober.answers
        self._found: dict[Site, list[Case]] = {}
        self._turns: dict[Site, tuple[str, int]] = {}
        fixed = {"phi": settings.regressors, "P0": settings.p0, "lam": settings.lam}
        scalings = [name for name in SCALINGS if not fixed.get(name)]
        for scaling in scalings:
            self._search(build(_SHORT, settings), scaling)
        self.scales = list(dict.fromkeys(self._turns.values()))
        if self._prober.seen - self._found.keys() and (settings.p0 or settings.regressors):
            for scaling in scalings[1:2]:
                self._search(build(_LONG, settings), scaling)
        self.cases = [case for pair in self._found.values() for case in pair]

    def _search(self, base: Case, scaling: str) -> None:
        def at(exponent: float) -> Problem:
            return scaled(base.problem, scaling, exponent, self._settings)

        # Outwards from the ordinary sizes, where a case has the most digits.
        outwards = range(0, _WIDEST[self._settings.precision] + 1, _STRIDE)
        brackets = [(side * a, side * b) for a, b in pairwise(outwards) for side in (1, -1)]
        scanned: dict[float, list[Answer]] = {}
        tries: dict[Site, int] = {}
        for ends in brackets:
            scanned |= {x: self._answers(at(x)) for x in ends if x not in scanned}
            first, second = (scanned[x] for x in ends)
            # Any other comparison lies behind one of these, both of whose sides have been run.
            if self._prober.seen <= self._found.keys():
                return
            for site in dict.fromkeys(answer.site for answer in first + second):
                is_open = site not in self._found and tries.get(site, 0) < _TRIES
                if is_open and _first_change(first, second, site):
                    tries[site] = tries.get(site, 0) + 1
                    self._turns.setdefault(site, (scaling, max(ends)))
                    if cases := list(self._bisected(base, at, *ends, site)):
                        self._found[site] = cases

    def _bisected(
        self, base: Case, at: Callable[[float], Problem], low: float, high: float, site: Site
    ) -> Iterator[Case]:
        near = NEAR[self._settings.precision]
        steps = base.problem.steps
        first, second = self._answers(at(low)), self._answers(at(high))
        while abs(high - low) > near / 16 and (change := _first_change(first, second, site)):
            # Later steps play no part in it.
            steps = change[0].step + 1
            first, second = ([x for x in run if x.step < steps] for run in (first, second))
            middle = self._answers(at((low + high) / 2).head(steps))
            if _first_change(first, middle, site):
                high, second = (low + high) / 2, middle
            else:
                low, first = (low + high) / 2, middle
        # The change must be the comparison's own, and not the result of an earlier jump.
        change = _first_change(first, second, None)
        if change is None or change[0].site != site:
            return
        # The comparison may feel a change of scale strongly or weakly, so the distance is tuned.
        centre, distance = (low + high) / 2, near
        for _ in range(2):
            first, second = (
                self._answers(at(centre + x).head(steps)) for x in (distance, -distance)
            )
            if change := _first_change(first, second, site):
                margins = [x.margin for x in change if x.margin]
                distance = min(distance * near / sum(margins), 1) if margins else distance
        cases = [
            self._case(base, at(centre + x).head(steps + 1), site, x) for x in (-distance, distance)
        ]
        if all(expect(case).horizon >= steps for case in cases):
            yield from cases

    def _case(self, base: Case, problem: Problem, site: Site, side: float) -> Case:
        others = sum(other.line == site.line for other in self._found)
        place = f"{site.line}.{others + 1}" if others else site.line
        id = f"threshold-line-{place}-{'b' if side > 0 else 'a'}"
        catches = f"a threshold that is not that of the spec's line {site.line}"
        return replace(base, id=id, catches=catches, problem=problem, threshold=site)


def _first_change(
    first: list[Answer], second: list[Answer], site: Site | None
) -> tuple[Answer, Answer] | None:
    """The first comparison, at this site or any, that two runs both make and answer differently."""
    ours, theirs = ([x for x in run if site in (None, x.site)] for run in (first, second))
    for a, b in zip_longest(ours, theirs):
        if a is None or b is None or a[:2] != b[:2]:
            return None
        if a.answers != b.answers:
            return a, b
    return None
