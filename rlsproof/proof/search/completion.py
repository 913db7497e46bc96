"""Rewriting with equations: Buchberger's completion, for letters that partly commute.

Completion need not end when letters do not commute, so it runs for a given number of steps.
Each rule remembers how it was made, which is what turns a reduction into a certificate.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, count
from typing import Any

from flint import fmpq

from rlsproof.proof.search.polynomials import (
    ONE,
    Monomial,
    Polynomial,
    Word,
    accumulate,
    merge,
    quotient,
)

# Counted in monomials and not in seconds, so that a proof checks alike on every machine.
_MOST_WORK = 150_000
# A completion that does not end makes ever longer words, each slower to search than the last.
_LONGEST_OVERLAP = 24
_SCANNED_PER_WORK = 16  # Looking at a monomial costs far less than rewriting one.

# A sum of multiples: (source, scalars, left, right) -> coefficient. A source is a Rule, or
# whatever the caller uses to name an equation.
History = dict[tuple[Any, Word, Word, Word], fmpq]


@dataclass(eq=False)
class Rule:
    lead: Monomial
    polynomial: Polynomial
    scalar: bool
    history: History
    retired: bool = False
    flat: History | None = field(default=None, repr=False)


class Exhausted(Exception):
    """The search has done all the work that it may."""


class Rewriter:
    def __init__(self, rank: Callable[[Monomial], Any]) -> None:
        self._rank = rank
        self._rules: dict[Word, list[Rule]] = {}
        self._lengths: frozenset[int] = frozenset()  # of the rules' leading words
        self._queue: list[tuple[int, int, History]] = []
        self._tickets = count()
        self._irreducible: set[Monomial] = set()
        self.made = 0  # rules, those that were retired included
        self.work, self.limit = 0, _MOST_WORK

    def add(self, polynomial: Polynomial, source: Any, *, scalar: bool) -> None:
        self._insert(polynomial, {(source, (), (), ()): ONE}, scalar)

    def complete(self, steps: int) -> bool:
        """Resolve the smallest overlaps between rules. Says whether a new rule came of it."""
        grown = False
        while self._queue and steps and self._queue[0][0] <= _LONGEST_OVERLAP:
            history = heapq.heappop(self._queue)[2]
            if len(history) > 1 and any(rule.retired for rule, *_ in history):
                continue
            steps -= 1
            polynomial: Polynomial = {}
            for (rule, *place), c in history.items():
                accumulate(polynomial, _multiple(rule.polynomial, c, *place))
            grown |= self._insert(polynomial, history, all(rule.scalar for rule, *_ in history))
        return grown

    def reduce(self, polynomial: Polynomial) -> tuple[Polynomial, History]:
        """The remainder, and the multiples of rules that were taken away to reach it."""
        work = dict(polynomial)
        remainder: Polynomial = {}
        history: History = {}
        while work:
            monomial = max(work, key=self._rank) if len(work) > 1 else next(iter(work))
            found = None if monomial in self._irreducible else self._divisor(monomial)
            self.spend(
                1 + len(work) // _SCANNED_PER_WORK + (len(found[0].polynomial) if found else 0)
            )
            if found is None:
                self._irreducible.add(monomial)
                remainder[monomial] = work.pop(monomial)
            else:
                c = work[monomial]
                accumulate(work, _multiple(found[0].polynomial, -c, *found[1:]))
                accumulate(history, [(found, c)])
        return remainder, history

    def rewrites_words(self) -> bool:
        """Could any rule apply to a product of matrices that has no scalar letter?"""
        return any(not rule.lead[0] for rules in self._rules.values() for rule in rules)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self.limit:
            raise Exhausted

    def _divisor(self, monomial: Monomial) -> tuple[Rule, Word, Word, Word] | None:
        scalars, word = monomial
        for i, j in _spans(len(word), self._lengths):
            for rule in self._rules.get(word[i:j], ()):
                own = rule.lead[0]
                if (not own or own[0] in scalars) and (rest := quotient(scalars, own)) is not None:
                    return rule, rest, word[:i], word[j:]
        return None

    def _insert(self, polynomial: Polynomial, history: History, scalar: bool) -> bool:
        remainder, taken = self.reduce(polynomial)
        if not remainder:
            return False
        lead = max(remainder, key=self._rank)
        if not lead[1] and not scalar:
            return False  # c I = 0 holds at one size only, which a word cannot record
        history = dict(history)
        accumulate(history, ((key, -c) for key, c in taken.items()))
        scale = 1 / remainder[lead]
        monic = {m: c * scale for m, c in remainder.items()}
        new = Rule(lead, monic, scalar, {key: c * scale for key, c in history.items()})
        self._rules.setdefault(lead[1], []).append(new)
        self._lengths |= {len(lead[1])}
        self._irreducible.clear()
        self.made += 1
        for old in [rule for rules in self._rules.values() for rule in rules]:
            inside = any(_places(lead[1], old.lead[1]))
            if old is not new and inside and quotient(old.lead[0], lead[0]) is not None:
                old.retired = True
                self._rules[old.lead[1]].remove(old)
                self._push(0, {(old, (), (), ()): ONE})
                continue
            self._pair(new, old)
            if old is not new:
                self._pair(old, new)
        return True

    def _pair(self, a: Rule, b: Rule) -> None:
        """Queue each way in which b's leading word lies inside a's or runs off its right end."""
        (s, v), (t, w) = a.lead, b.lead
        if not w and set(s).isdisjoint(t):
            return
        starts = [i for i in range(len(v)) if v[i : i + len(w)] == w[: len(v) - i]] if w else [0]
        for i in starts:
            if a is not b or i:
                for_a, for_b = _lacking(s, t), _lacking(t, s)
                word = v + w[len(v) - i :]
                pair = {
                    (a, for_a, (), word[len(v) :]): ONE,
                    (b, for_b, word[:i], word[i + len(w) :]): -ONE,
                }
                self._push(len(word) + len(s) + len(for_a), pair)

    def _push(self, priority: int, history: History) -> None:
        self.spend(1)
        heapq.heappush(self._queue, (priority, next(self._tickets), history))


def flatten(history: History) -> History:
    """The same sum, in terms of the caller's equations alone."""
    flat: History = {}
    for (source, scalars, left, right), c in history.items():
        if not isinstance(source, Rule):
            accumulate(flat, [((source, scalars, left, right), c)])
            continue
        if source.flat is None:
            source.flat = flatten(source.history)
        accumulate(
            flat,
            (
                ((inner, merge(scalars, s), left + v, w + right), c * d)
                for (inner, s, v, w), d in source.flat.items()
            ),
        )
    return flat


def _multiple(
    polynomial: Polynomial, c: fmpq, scalars: Word, left: Word, right: Word
) -> Iterator[tuple[Monomial, fmpq]]:
    return (((merge(scalars, s), left + w + right), c * d) for (s, w), d in polynomial.items())


@cache
def _spans(size: int, lengths: frozenset[int]) -> list[tuple[int, int]]:
    """Where a word of this size has parts of these lengths: the empty part, then from the left."""
    spans = [(0, 0), *combinations(range(size + 1), 2)]
    return [(i, j) for i, j in spans if j - i in lengths]


def _places(part: Word, word: Word) -> Iterator[bool]:
    return (word[i : i + len(part)] == part for i in range(len(word) - len(part) + 1))


@cache
def _lacking(scalars: Word, wanted: Word) -> Word:
    return tuple((Counter(wanted) - Counter(scalars)).elements())
