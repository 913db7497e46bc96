"""Terms as polynomials over numbered letters, which are much quicker to search than SymPy's."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cache, reduce
from operator import mul

from flint import fmpq

from rlsproof.proof.kernel.expansion import expand
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eye, is_matrix, number, opened, size, trace

# Letters are even numbers, and a matrix letter plus one is its transpose.
Word = tuple[int, ...]
Monomial = tuple[Word, Word]  # the scalar letters, sorted, and the product of matrices
Polynomial = dict[Monomial, fmpq]

UNIT: Monomial = ((), ())
ONE = fmpq(1)


def merge(a: Word, b: Word) -> Word:
    return tuple(sorted(a + b)) if a and b else a or b


def quotient(a: Word, b: Word) -> Word | None:
    """The scalars a without the scalars b, or None if b does not divide a."""
    rest = list(a)
    for letter in b:
        if letter not in rest:
            return None
        rest.remove(letter)
    return tuple(rest)


def mirror(word: Word) -> Word:
    return tuple(letter ^ 1 for letter in reversed(word))


def rotations(word: Word) -> list[Word]:
    """The words that have the same trace."""
    return [w[i:] + w[:i] for w in (word, mirror(word)) for i in range(len(w))]


@cache
def _first_rotation(word: Word) -> Word:
    return min(rotations(word))


def accumulate(into: dict, items: Iterable[tuple[Hashable, fmpq]]) -> None:
    for key, value in items:
        if result := into[key] + value if key in into else value:
            into[key] = result
        else:
            into.pop(key, None)


def times(a: Polynomial, b: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for (s, v), x in a.items():
        accumulate(product, (((merge(s, t), v + w), x * y) for (t, w), y in b.items()))
    return product


def transposed(a: Polynomial) -> Polynomial:
    return {(scalars, mirror(word)): c for (scalars, word), c in a.items()}


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class Alphabet:
    """Numbers the parts that expansion leaves whole, in the order in which they are met."""

    def __init__(self) -> None:
        self.terms: dict[int, Term] = {}
        self.traces: dict[int, Word] = {}
        self._letters: dict[Hashable, int] = {}
        self._products: dict[Word, Term] = {}
        self._read: dict[Term, Polynomial] = {}

    def gap(self, relation: Term) -> Polynomial:
        """The left side minus the right side."""
        left, right = opened(relation).args
        gap = dict(self.read(left))
        accumulate(gap, ((m, -c) for m, c in self.read(right).items()))
        return gap

    def read(self, term: Term) -> Polynomial:
        if term not in self._read:
            self._read[term] = self._convert(opened(term))
        return self._read[term]

    def trace(self, polynomial: Polynomial, rows: Term) -> Polynomial:
        result: Polynomial = {}
        for (scalars, word), c in polynomial.items():
            if word:
                if (letter := self._letters.get(key := _first_rotation(word))) is None:
                    letter = self._letter(key, trace(self.product(word)))
                    self.traces[letter] = word
                value: Polynomial = {((letter,), ()): ONE}
            else:
                value = self.read(rows)
            accumulate(result, times({(scalars, ()): c}, value).items())
        return result

    def product(self, word: Word) -> Term:
        if word not in self._products:
            x = word[-1]
            last = self.terms[x ^ 1].T if x & 1 else self.terms[x]
            self._products[word] = self.product(word[:-1]) @ last if word[1:] else last
        return self._products[word]

    def coefficient(self, value: fmpq, scalars: Word) -> Term:
        return reduce(mul, (self.terms[x] for x in scalars), number(fraction(value)))

    def write(self, polynomial: Polynomial, like: Term) -> Term:
        """The polynomial as a term with the shape of another."""
        parts = []
        for (scalars, word), c in polynomial.items():
            part = self.coefficient(c, scalars)
            if is_matrix(like):
                part = part * (self.product(word) if word else eye(size(like)[0]))
            parts.append(part)
        if not parts:
            return Term("zero", *size(like)) if is_matrix(like) else number(0)
        return Term("add", *parts) if len(parts) > 1 else parts[0]

    def _convert(self, term: Term) -> Polynomial:
        match term.op, term.args:
            case "number", _:
                return {UNIT: fmpq(*term.data.as_integer_ratio())} if term.data else {}
            case (("zero" | "identity"), _):
                return {UNIT: ONE} if term.op == "identity" else {}
            case "add", parts:
                result: Polynomial = {}
                for part in parts:
                    accumulate(result, self.read(part).items())
                return result
            case "mul", [a, b]:
                return times(self.read(a), self.read(b))
            case "transpose", [a]:
                return transposed(self.read(a))
            case "power", [a, exponent] if expand(exponent).is_Integer and expand(exponent) >= 0:
                return reduce(times, [self.read(a)] * int(expand(exponent)), {UNIT: ONE})
            case "inverse", [_] if expand(term).is_Rational:
                return {UNIT: fmpq(expand(term).p, expand(term).q)}
            case "trace", [a]:
                return self.trace(self.read(a), size(a)[0])
        letter = self._letter(expand(term), term)
        return {((), (letter,)) if is_matrix(term) else ((letter,), ()): ONE}

    def _letter(self, key: Hashable, term: Term) -> int:
        letter = self._letters.setdefault(key, 2 * len(self._letters))
        self.terms.setdefault(letter, term)
        return letter
