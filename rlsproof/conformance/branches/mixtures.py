"""Cases in which a spec's safeguards act on some parameters or rows and not on others.

A port may clamp only the first four parameters, or leave a loop at the first row that it rejects.
That shows only if the safeguard acts at a large n, or at p > 1. So larger runs are tried at the
scales at which the comparisons turn, and those are kept that answer them in new ways.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, product

from rlsproof.conformance.branches.probing import Answer, Prober, scaled
from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.conforming import kept_to, suits
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.sources import Site

_MIXED = Recipe("", "", steps=12, lam=0.95, noise=2, story="jump", start=True, halvings=2)
_RECIPES = (
    replace(_MIXED, id="mixed-entries", catches="a safeguard that misses some parameters", n=18),
    replace(_MIXED, id="mixed-rows", catches="a safeguard that mistreats some rows", n=5, p=3),
)
_OFFSETS = (0, 3, -3, 6)  # powers of two around a scale at which a comparison turns
_MOST_CASES = 4  # of one recipe
_TIMES = 2  # cases for each way of answering, since a fault may hide in one by chance
_MOST_WORK = 20_000  # operations on arrays for one recipe, which take about a second

# An entry's place in a step with its answer, or the answers of two neighbours.
Pattern = tuple[Site, int | str, int, int]


def mixtures(scales: Iterable[tuple[str, int]], settings: Settings) -> Iterator[Case]:
    """`scales` are the scalings, each with an exponent, at which some comparison turns."""
    for recipe in _RECIPES:
        if not suits(replace(recipe, start=False), settings):
            continue
        base, prober, candidates = build(recipe, settings), Prober(_MOST_WORK), []
        # A bound on one side is reached by the data or by their negative.
        signs = base.problem, kept_to(replace(base.problem, y=-base.problem.y), settings)
        tried = dict.fromkeys((name, x + offset) for offset in _OFFSETS for name, x in scales)
        for (scaling, exponent), signed in product(tried, signs):
            problem = scaled(signed, scaling, exponent, settings)
            candidates.append((problem, _patterns(prober.answers(problem))))
        wanted = Counter({x: _TIMES for _, patterns in candidates for x in patterns})
        for number in range(1, _MOST_CASES + 1):
            candidates.sort(key=lambda candidate: len(candidate[1] & wanted.keys()))
            if candidates and candidates[-1][1] & wanted.keys():
                problem, patterns = candidates.pop()
                wanted -= Counter(patterns)
                yield replace(base, id=f"{base.id}-{number}", problem=problem)


def _patterns(answers: list[Answer]) -> set[Pattern]:
    in_step = defaultdict[tuple[Site, int], bytes](bytes)
    for answer in answers:
        in_step[answer.site, answer.step] += answer.answers
    found = set[Pattern]()
    for (site, _), entries in in_step.items():
        found |= {(site, place, x, x) for place, x in enumerate(entries)}
        found |= {(site, "next", x, y) for x, y in pairwise(entries)}
    return found
