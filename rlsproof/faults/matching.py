"""Finding the faults that reproduce an output, where it is wrong and where it is right.

One failure, the lead, suggests faults and their numbers. All the other outputs then judge them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, takewhile, tee
from typing import TypeVar

import numpy as np

from rlsproof import algorithms
from rlsproof.faults.catalogue import faults
from rlsproof.faults.fault import Fault, Match
from rlsproof.faults.fitting import fitted, whole_step
from rlsproof.faults.gates import gates
from rlsproof.faults.step import TIMINGS, Step, Timing
from rlsproof.faults.witness import FEWEST_STEPS, Witness

__all__ = ["Match", "Witness", "matches"]

_AT_ONCE = 8  # steps within which a wrong formula shows, unless it is so slight that it creeps in
_LEAP = 100  # an error that grows by this factor in one step has not crept in
_GROSS = 1000  # tolerances: a smaller error may be within them on other data
_BUDGET = 16_000  # steps acted out, which take about a second; each line of search has a share
_SLOWER = 3  # what a directional step costs beside a uniform one
_FIRST_FAULTS = 2  # that follow the output part of the way, beside which a second is sought
_SPELLINGS = 8  # ways to write each of them that are compared
_PROBES = 4  # failures on which those are chosen

T = TypeVar("T")
# The ways to write one fault, the plainest first. It is lazy, and may be read again.
Group = Iterator[Match]
Trial = tuple[Sequence[Witness], Sequence[Witness]]


def matches(
    *trials: Trial, fresh: Callable[[], Sequence[Witness]] = tuple, thorough: bool = True
) -> Iterator[Match]:
    """The faults that hold in the first trial, then those that hold in the second, and so on.

    A trial is some failures and some passes. A fault holds if none of them contradicts it and it
    reproduces at least half of the failures. Any that was fitted or combined must also hold on the
    `fresh` outputs. A `thorough` search also tries the general step, gates, and two faults.
    """
    searches: dict[Witness, _Search] = {}
    for failures, passes in trials:
        failed = [witness for witness in failures if witness.bad_steps > 0]
        rich = [witness for witness in failed if witness.bad_steps >= FEWEST_STEPS]
        if not rich and len(failed) < FEWEST_STEPS:
            continue
        lead, is_first = (rich or failed)[0], not searches
        evidence = _Evidence(failed, passes, fresh)
        search = searches.setdefault(lead, _Search(lead, evidence))
        yield from evidence.holding(copy(search.singles))
        if thorough:
            yield from evidence.holding(copy(search.whole_steps))
        if thorough and is_first:
            yield from evidence.holding(chain(search.pairs(), search.gates()))
            yield from search.with_second_fault()


@dataclass(frozen=True)
class _Evidence:
    failed: Sequence[Witness]
    passed: Sequence[Witness]
    fresh: Callable[[], Sequence[Witness]]

    def holding(self, groups: Iterable[Group]) -> Iterator[Match]:
        for group in groups:
            if match := next(filter(self.holds, copy(group)), None):
                yield match

    def holds(self, match: Match) -> bool:
        doubts = 0
        for witness in self.failed:
            doubts += (answer := witness.agrees(match)) is None
            if answer is False or 2 * doubts > len(self.failed):
                return False
        if any(witness.agrees(match) is False for witness in self.passed):
            return False
        return not match.is_tailored or all(w.agrees(match) is not False for w in self.fresh())


class _Search:
    """The faults that one failure does not rule out, on top of the fault `beside` if given."""

    def __init__(self, lead: Witness, evidence: _Evidence, beside: Match | None = None) -> None:
        self._lead, self._evidence, self._beside = lead, evidence, beside
        self._failed = [lead, *(witness for witness in evidence.failed if witness is not lead)]
        self._algorithm = algorithms.of(lead.problem.method)
        self._faults = faults(self._algorithm, lead.problem)
        self._is_everywhere = not _passes_ordinary_data(lead, evidence.passed)
        # A directional step is too slow to act out for the two widest searches.
        is_quick = not (self._algorithm.directional or self._algorithm.has_own_step)
        self._is_wide = self._is_everywhere and lead.onset < _AT_ONCE and is_quick
        self.singles = _kept(self._groups(filter(self._is_possible, self._faults)))
        self.whole_steps = _kept(self._whole_steps(TIMINGS[:2] if beside else TIMINGS))

    def pairs(self) -> Iterator[Group]:
        """Two faults without numbers, each of which changes the lead's output."""
        if not self._is_wide:
            return
        lead = self._lead
        right = lead.residual(Match(Step({}), {}), 2 * _AT_ONCE)
        # For each, the step at which it first acts and the step until which it is enough.
        spans = {}
        for match in self._plain():
            residual = lead.residual(match, 2 * _AT_ONCE)
            if (acts := np.abs(residual - right).max(axis=1) > 1).any():
                spans[match] = acts.argmax(), lead.follows(match)
        for first, second in combinations(spans, 2):
            (start, reach), (later, _) = sorted((spans[first], spans[second]))
            is_possible = start <= (lead.first_bad or 0) and (start == later or reach >= later)
            pair = replace(second, beside=first)
            if is_possible and first.fault is not second.fault and lead.follows(pair) == lead.steps:
                yield _kept([pair])

    def gates(self) -> Iterator[Group]:
        if self._algorithm.plain and self._lead.is_early and self._evidence.passed:
            yield from takewhile(self._allowance(1 / 2), self._groups(gates(self._failed)))

    def with_second_fault(self) -> Iterator[Match]:
        """Take a fault that follows the output part of the way, and seek another where it stops."""
        has_time = self._allowance(1 / 2)
        for first in self._first_faults():
            rich = (witness for witness in self._failed if witness.bad_steps >= FEWEST_STEPS)
            if lead := next((witness for witness in rich if witness.agrees(first) is False), None):
                second = _Search(lead, self._evidence, beside=first)
                groups = takewhile(has_time, chain(second.singles, second.whole_steps))
                for match in self._evidence.holding(groups):
                    yield match.alone if self._evidence.holds(match.alone) else match

    def _allowance(self, share: float) -> Callable[[object], bool]:
        """A test of whether less than this share of the budget has been spent from now."""

        def spent() -> int:
            return sum(witness.spent for witness in self._failed)

        limit = spent() + share * _BUDGET / (_SLOWER if self._algorithm.directional else 1)
        return lambda _: spent() < limit

    def _first_faults(self) -> list[Match]:
        """Those that follow the first few failures furthest, and that no pass contradicts."""
        if self._lead.onset >= _AT_ONCE:
            return []
        groups = chain(copy(self.singles), copy(self.whole_steps))
        partial = [match for group in groups for match in islice(copy(group), _SPELLINGS)]
        scores = {
            match: sum(
                max(w.follows(match) - (w.first_bad or 0), 0) for w in self._failed[:_PROBES]
            )
            for match in partial or self._plain()
        }
        firsts: dict[tuple[str, ...], Match] = {}
        for match in sorted(filter(scores.get, scores), key=lambda match: -scores[match]):
            firsts.setdefault(match.cause(1).ids, match)
        passed = self._evidence.passed
        sound = (m for m in firsts.values() if all(w.agrees(m) is not False for w in passed))
        return list(islice(sound, _FIRST_FAULTS))

    def _plain(self) -> list[Match]:
        possible = filter(self._is_possible, self._faults)
        plain = (fault for fault in possible if not (fault.fit or fault.choices))
        return [Match(fault, parts) for fault in plain for parts in fault.ways()]

    def _is_possible(self, fault: Fault) -> bool:
        lead, k = self._lead, self._lead.first_bad or 0
        if lead.problem.p < fault.least_p:
            return False
        if not fault.fit:
            return fault.counts_steps or lead.is_early
        is_sudden = lead.onset >= _AT_ONCE and lead.errors[k] > _LEAP * max(lead.errors[k - 1], 1)
        # A fixed P0 is right wherever it happens to be the one given. Any other step is not.
        is_formula = isinstance(fault, Step) and all(t.of != "I" for t in fault.terms.values())
        return lead.is_early and not is_sudden and (self._is_everywhere or not is_formula)

    def _groups(self, some: Iterable[Fault]) -> Iterator[Group]:
        lead = self._lead
        for fault in some:
            numbers = fault.choices(lead.first_bad or 0, lead.problem.n) if fault.choices else [0]
            for parts in fault.ways():
                tried = [Match(fault, parts, x, self._beside) for x in numbers]
                plausible = (match for match in tried if lead.agrees(match) is not False)
                yield _kept(fitted(tried[0], lead) if fault.fit else plausible)

    def _whole_steps(self, timings: Sequence[Timing]) -> Iterator[Group]:
        has_time = self._allowance(1)
        for timing in takewhile(has_time, timings if self._is_wide else ()):
            readings = whole_step(timing, self._beside, self._lead)
            for reading in takewhile(self._allowance(1 / 4), readings):
                yield _kept(fitted(reading, self._lead))


def _passes_ordinary_data(lead: Witness, passed: Sequence[Witness]) -> bool:
    """Whether the code is right where any formula that is as wrong as the lead would show."""
    alike = (w.problem for w in passed if w.problem.p >= lead.problem.p)
    lams = {p.lam for p in alike if p.n > 1 and p.steps >= _AT_ONCE and p.phi.all()} - {1}
    return lead.deviation > _GROSS and (len(lams) > 1 or lead.problem.lam in lams)


def _kept(items: Iterable[T]) -> Iterator[T]:
    """An iterator whose copies start again without computing again."""
    return tee(items, 1)[0]
