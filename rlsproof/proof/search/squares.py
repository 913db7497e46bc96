"""Guessing the L for which L H Lᵀ is part of a sum of squares.

Joseph's form shows the pattern. The products in P − P Hᵀ M⁻¹ H P begin with I, P Hᵀ M⁻¹ and
P Hᵀ M⁻¹ H, and the factors of its squares are those beginnings and their differences.
"""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from itertools import combinations, product
from operator import and_

from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eye, is_matrix, number, size
from rlsproof.proof.search.normal_forms import NormalForms
from rlsproof.proof.search.polynomials import (
    ONE,
    Polynomial,
    Word,
    accumulate,
    mirror,
    quotient,
    rotations,
)

_MOST_BEGINNINGS = 14  # of one shape that are paired, shortest first; pairs grow as the square


class Factors:
    """Outer factors for a polynomial in normal form. `simple` are products, and `sums` are not."""

    def __init__(self, forms: NormalForms, targets: list[Polynomial], like: Term) -> None:
        self.forms = forms
        self.simple: list[Term] = [eye(size(like)[0])] if is_matrix(like) else []
        self.sums: list[Term] = []
        self.numbers: list[Term] = []  # whose squares may be needed
        words: dict[Word, None] = {}
        for target in targets:
            rests: dict[Word, Polynomial] = {}
            for (scalars, word), c in self._products(target, like):
                for cut in range(1, len(word) + 1):
                    words[word[:cut]] = None
                    after = (scalars, mirror(word[cut:]))
                    accumulate(rests.setdefault(word[:cut], {}), [(after, c)])
                if not is_matrix(like):
                    self.simple.append(eye(forms.shape(word[0])[0]))
            # All that follows one beginning: the factor that completes the square.
            for start, rest in rests.items():
                self._add_sum(rest, forms.alphabet.product(start))
            self._add_numbers(target)
        words |= dict.fromkeys([w for start in words for w in self._through_inverse(start)])
        normal = forms.of_all({((), word): ONE} for word in words)
        distinct: dict[object, Word] = {}
        for word, form in zip(words, normal, strict=True):
            distinct.setdefault((forms.shape(word[0])[0], frozenset(form)), word)
        self.simple = list(dict.fromkeys(self.simple))
        self.simple += [forms.alphabet.product(w) for w in sorted(distinct.values(), key=len)]

    def pairs(self) -> Iterator[tuple[Term, Term]]:
        for shape in dict.fromkeys(L.sort for L in self.simple):
            alike = [L for L in self.simple if L.sort == shape]
            yield from combinations(alike[:_MOST_BEGINNINGS], 2)

    def _products(self, target: Polynomial, like: Term) -> Iterator[tuple]:
        """Those of a matrix, or those inside a number's traces, cut at a vector if there is one."""
        for (scalars, word), c in target.items():
            if is_matrix(like):
                yield (scalars, word), c
                yield (scalars, mirror(word)), c
                continue
            for letter in dict.fromkeys(scalars):
                inside = self.forms.alphabet.traces.get(letter, ())
                # With repeats: a square counts twice, as it does in a derivative.
                turns = [turn for turn in rotations(inside) if turn in self.forms.turns(inside)]
                yield from (((quotient(scalars, (letter,)), turn), c) for turn in turns)

    def _through_inverse(self, start: Word) -> Iterator[Word]:
        """M⁻¹ is M⁻¹ M M⁻¹, so a beginning that ends in it may go on with one of M's."""
        last = self.forms.alphabet.terms[start[-1] & ~1]
        for _, word in self.forms.alphabet.read(last.args[0]) if last.op == "inverse" else ():
            yield from (start + word[:cut] for cut in range(1, len(word)))

    def _add_sum(self, rest: Polynomial, like: Term) -> None:
        if len(rest) > 1:
            common = reduce(and_, (Counter(scalars) for scalars, _ in rest))
            bare = {
                (quotient(s, tuple(common.elements())) or (), w): c for (s, w), c in rest.items()
            }
            found = self.sums if is_matrix(like) else self.numbers
            found.append(self.forms.alphabet.write(bare, like))

    def _add_numbers(self, target: Polynomial) -> None:
        """Sums and differences of the monomials' roots, and derivatives by a squared letter."""
        monomials = [scalars for scalars, word in target if not word]
        roots = [
            tuple(x for x in sorted(set(s)) for _ in range(s.count(x) // 2)) for s in monomials
        ]
        roots = list(dict.fromkeys([(), *roots]))[:_MOST_BEGINNINGS]
        for (a, b), sign in product(combinations(roots, 2), (ONE, -ONE)):
            self._add_sum({(a, ()): ONE, (b, ()): sign}, number(0))
        for x in dict.fromkeys(x for root in roots for x in root):
            derivative: Polynomial = {
                (quotient(s, (x,)) or (), ()): target[s, ()] * s.count(x)
                for s in monomials
                if x in s
            }
            self._add_sum(derivative, number(0))
