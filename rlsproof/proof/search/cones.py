"""Which nonnegative terms might sum to a goal, and with what weights."""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import NamedTuple

from flint import fmpq

from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import is_matrix, opened, size
from rlsproof.proof.search.completion import Rewriter
from rlsproof.proof.search.polynomials import (
    ONE,
    UNIT,
    Alphabet,
    Monomial,
    Polynomial,
    Word,
    quotient,
    times,
    transposed,
)
from rlsproof.proof.search.simplex import strict_weights

# Products of facts multiply in number each round, and each is a column of the linear program.
_MOST_TERMS = 2500


class Candidate(NamedTuple):
    """The kernel's Congruence, without a weight and with facts named by their position."""

    signs: tuple[int, ...] = ()
    middle: int | None = None
    outer: Monomial | None = None

    def scaled(self, signs: tuple[int, ...]) -> "Candidate":
        return self._replace(signs=tuple(sorted(self.signs + signs)))


class Cone:
    def __init__(self, alphabet: Alphabet, goal: Term, inequalities: tuple[Term, ...]) -> None:
        self.alphabet, self.goal = alphabet, goal
        self.facts = [opened(fact) for fact in inequalities]
        self.gaps = [alphabet.gap(fact) for fact in self.facts]
        self.scalars = [i for i, fact in enumerate(self.facts) if not is_matrix(fact.args[0])]

    def value(self, candidate: Candidate) -> Polynomial:
        signs, middle, outer = candidate
        core = {UNIT: ONE} if middle is None else self.gaps[middle]
        if outer is not None:
            core = times(times({outer: ONE}, core), transposed({outer: ONE}))
        return reduce(times, (self.gaps[i] for i in signs), core)

    def written(self, candidate: Candidate) -> tuple[tuple[int, ...], int | None, Term | None]:
        signs, middle, outer = candidate
        if outer is None:
            return signs, middle, None
        scalars, word = outer
        factor = self.alphabet.product(word) if word else self.alphabet.coefficient(ONE, scalars)
        return signs, middle, factor

    def solve(
        self, target: Polynomial, rewriter: Rewriter, reach: int
    ) -> list[tuple[fmpq, Candidate]] | None:
        reduced = rewriter.reduce(target)[0]
        seen = [target, reduced, *self.gaps, *(rewriter.reduce(gap)[0] for gap in self.gaps)]
        monomials = list(dict.fromkeys(m for polynomial in seen for m in polynomial))
        candidates = self._candidates(monomials, reach)

        columns = [rewriter.reduce(self.value(c))[0] for c in candidates]
        definite = list(map(self._definite, candidates)) if self.goal.op == ">" else None
        weights = strict_weights(columns, reduced, definite)
        return None if weights is None else [(w, candidates[j]) for j, w in sorted(weights.items())]

    def _candidates(self, monomials: list[Monomial], reach: int) -> list[Candidate]:
        like = self.goal.args[0]
        found = [Candidate()]
        if is_matrix(like):
            found += [Candidate((), i) for i in self._matrices(size(like)[0])]
            found += self._congruences(monomials, size(like)[0])
            found += [Candidate((i,)) for i in self.scalars]
        else:
            found += [Candidate((i,)) for i in self.scalars]
            halves = (s[::2] for s, word in monomials if s and not word and s[::2] == s[1::2])
            found += [Candidate(outer=(half, ())) for half in halves]
        found = list(dict.fromkeys(found))
        if reach:
            found += self._to_reach(monomials, found)
        for _ in range(reach):
            found += [c.scaled((i,)) for c, i in product(found, self.scalars)]
            found = list(dict.fromkeys(found))[:_MOST_TERMS]
        return found

    def _matrices(self, rows: Term) -> list[int]:
        sides = enumerate(fact.args[0] for fact in self.facts)
        return [i for i, side in sides if is_matrix(side) and size(side)[0] is rows]

    def _congruences(self, monomials: list[Monomial], rows: Term) -> Iterator[Candidate]:
        """Where a word ends as it begins, try its beginning as the outer factor."""
        for word in dict.fromkeys(word for _, word in monomials):
            for length in range(1, len(word) // 2 + 1):
                if word[length - 1] | 1 != word[-length] | 1:
                    break
                outer_rows, inner = size(self.alphabet.product(word[:length]))
                if outer_rows is rows:
                    for middle in (None, *self._matrices(inner)):
                        yield Candidate((), middle, ((), word[:length]))

    def _to_reach(self, monomials: list[Monomial], found: list[Candidate]) -> list[Candidate]:
        """Multiply by positive letters wherever that gives a monomial which is already there."""
        positive: dict[int, int] = {}
        for i in self.scalars:
            match list(self.gaps[i].items()):
                case [(((letter,), ()), c)] if c > 0 and letter not in positive:
                    positive[letter] = i
        by_word: dict[Word, list[Word]] = {}
        for scalars, word in monomials:
            by_word.setdefault(word, []).append(scalars)
        return [
            candidate.scaled(tuple(positive[x] for x in rest))
            for candidate in found
            for own, word in self.value(candidate)
            for scalars in by_word.get(word, ())
            if (rest := quotient(scalars, own)) and all(x in positive for x in rest)
        ]

    def _definite(self, candidate: Candidate) -> bool:
        signs, middle, outer = candidate
        used = signs if middle is None else (*signs, middle)
        return outer is None and all(self.facts[i].op == ">" for i in used)
