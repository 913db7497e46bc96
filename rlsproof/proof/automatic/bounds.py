"""Inequalities, as sums of squares and of products of known inequalities."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import islice
from operator import mul
from typing import NamedTuple

from rlsproof.proof.automatic.algebra import Algebra, equation
from rlsproof.proof.automatic.knowledge import Knowledge, applied
from rlsproof.proof.automatic.parts import difference, inverted
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.rules import Congruence, Theorem
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.lemmas import order
from rlsproof.proof.notation import (
    eq,
    eye,
    function,
    is_matrix,
    number,
    opened,
    size,
    trace,
    variable,
)
from rlsproof.proof.search.combinations import Quantity, combination
from rlsproof.proof.search.polynomials import Polynomial, fraction, times
from rlsproof.proof.search.squares import Factors
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.signs import Signs, is_strict, square, weak

_ONE = Fraction(1)
# What may be squared: products, also the sums that complete a square, also all sums of two.
_PRODUCTS, _COMPLETED, _PAIRS = range(3)
# Each is (what may be squared, how many factors such as 1 − λ); cheap ones come first.
_ROUNDS = (
    *((_PRODUCTS, 0), (_COMPLETED, 0), (_PRODUCTS, 1), (_PAIRS, 0)),
    *((_PRODUCTS, 2), (_PAIRS, 1), (_PRODUCTS, 3), (_PAIRS, 2)),
)
_MOST_DIVISORS = 8  # that are cleared from a polynomial, counting repeats
_MOST_PIECES = 1500  # Each has to be brought to normal form, which is most of the work.


class Piece(NamedTuple):
    """A term that is not negative. The kernel is asked for the proof only if it is used."""

    term: Term
    strict: bool
    proof: Callable[[], Theorem]


def inequality(
    known: Knowledge, goal: Term, facts: Sequence[Theorem], style: str
) -> Theorem | None:
    algebra = Algebra(facts, style, known.budget)
    with algebra.working():
        algebra.forms.settle()
        return _Sum(known, opened(goal), facts, algebra).find()
    return None


class _Sum:
    def __init__(
        self, known: Knowledge, goal: Term, facts: Sequence[Theorem], algebra: Algebra
    ) -> None:
        self.known, self.goal, self.facts, self.forms = known, goal, facts, algebra.forms
        self.gap, self.read = goal.args[0] - goal.args[1], algebra.forms.read
        self.divisors: dict[int, tuple[Piece, Piece] | None] = {}
        bounds = [_piece(fact) for fact in facts if opened(fact.statement).op != "="]
        bounds = self._distinct([self._cleared(piece) for piece in bounds])
        self.matrices = [piece for piece in bounds if is_matrix(piece.term)]
        self.scalars = [piece for piece in bounds if not is_matrix(piece.term)]

    def find(self) -> Theorem | None:
        target, divisors = self._clear(self.gap)
        factors = Factors(self.forms, [target, self.read(self.gap)], self.gap)
        scalars = self._distinct([*self.scalars, *self._signed_letters(target, factors)])
        pools: dict[int, list[Piece]] = {}
        for squares, depth in _ROUNDS:
            if squares not in pools:
                pieces = list(islice(self._pieces(factors, squares, target), _MOST_PIECES))
                pools[squares] = self._distinct(pieces if is_matrix(self.gap) else scalars + pieces)
            bases = pools[squares]
            wanted = Quantity(target, self.goal.op == ">")
            quantities = self._quantities(bases), self._quantities(scalars)
            if (found := combination(self.forms, wanted, *quantities, depth)) is None:
                continue
            reciprocals = [reciprocal for _, reciprocal in divisors]
            products = [
                (fraction(weight), [*reciprocals, *(scalars[j] for j in used), bases[i]])
                for weight, (i, used) in found
            ]
            if (theorem := self._checked(products)) is not None:
                return theorem
        return None

    def _checked(self, products: list[tuple[Fraction, list[Piece]]]) -> Theorem | None:
        terms = [weight * reduce(mul, (p.term for p in pieces)) for weight, pieces in products]
        total = Term("add", *terms) if terms else 0 * self.gap
        if (equal := equation(eq(self.gap, total), self.facts, self.known.budget)) is None:
            return None
        proofs = [(weight, [piece.proof() for piece in pieces]) for weight, pieces in products]
        signed = rules.inequality(
            Term.relation(self.goal.op, total, 0),
            [Congruence(weight, tuple(signs), last) for weight, (*signs, last) in proofs],
        )
        hole = variable("□", self.gap.sort if is_matrix(self.gap) else REAL)
        return rules.inequality(
            self.goal, [Congruence(_ONE, (), signed)], [(equal, function(hole, hole))]
        )

    def _pieces(self, factors: Factors, squares: int, target: Polynomial) -> Iterator[Piece]:
        outers = list(factors.simple)
        if is_matrix(self.gap):
            yield from (p for p in self._middles(size(self.gap)[0]))
        else:
            yield _piece(rules.inequality(number(1) > 0, [Congruence(_ONE)]))
        if squares >= _COMPLETED:
            outers += factors.sums
            if not is_matrix(self.gap):
                yield from (Piece(x * x, False, partial(square, x)) for x in factors.numbers)
        if squares >= _PAIRS:
            outers += [L for a, b in factors.pairs() for L in (a - b, a + b)]
            if not is_matrix(self.gap):
                yield from self._cauchy_schwarz(factors, target)
        for L in dict.fromkeys(outers):
            for middle in self._middles(size(L)[1]):
                piece = _between(middle, L)
                yield piece if is_matrix(self.gap) else _traced(piece)

    def _middles(self, rows: Term) -> list[Piece]:
        identity = _piece(rules.inequality(eye(rows) > 0, [Congruence(_ONE)]))
        return [identity, *(piece for piece in self.matrices if size(piece.term)[0] is rows)]

    def _cauchy_schwarz(self, factors: Factors, target: Polynomial) -> Iterator[Piece]:
        traces = self.forms.alphabet.traces
        if all(sum(x in traces for x in scalars) < 2 for scalars, _ in target):
            return
        for X, Y in factors.pairs():
            for middle in self._middles(size(X)[1]):
                inner = partial(order.inner, A=middle.term)
                gap = inner(X, X) * inner(Y, Y) - inner(X, Y) * inner(X, Y)
                yield Piece(gap, False, partial(self._inner_bound, middle, X, Y))

    def _inner_bound(self, middle: Piece, X: Term, Y: Term) -> Theorem:
        self.known.context.add(rules.restate(weak(middle.proof()), middle.term >= 0))
        values = {order.A: middle.term, order.X: X, order.Y: Y}
        return applied(self.known, order.cauchy_schwarz, values)[0]

    def _signed_letters(self, target: Polynomial, factors: Factors) -> Iterator[Piece]:
        """The numbers in the target whose sign is plain, and the squares of all of them."""
        letters = [self.forms.alphabet.terms[x] for x in sorted({x for s, _ in target for x in s})]
        yield from (_piece(sign) for x in letters if (sign := Signs(self.known.context).of(x)))
        inside = Factors(self.forms, [target], number(0)) if is_matrix(self.gap) else factors
        plain = [_traced(_between(m, L)) for L in inside.simple for m in self._middles(size(L)[1])]
        for piece, (value, _) in zip(plain, self._quantities(plain), strict=True):
            if len(value) == 1:
                yield piece
        yield from (Piece(x * x, False, partial(square, x)) for x in letters)

    def _clear(self, term: Term) -> tuple[Polynomial, list[tuple[Piece, Piece]]]:
        """The term times its positive divisors, and each of those with its reciprocal."""
        value, used = self.forms.of(self.read(term)), []
        for _ in range(_MOST_DIVISORS):
            letters = sorted({x for scalars, _ in value for x in scalars})
            divisors = [divisor for x in letters if (divisor := self._divisor(x))]
            if not divisors:
                break
            used.append(max(divisors, key=lambda divisor: len(inverted(divisor[0].term))))
            value = self.forms.of(times(self.read(used[-1][0].term), value))
        return value, used

    def _cleared(self, piece: Piece) -> Piece:
        divisors = [divisor for divisor, _ in self._clear(piece.term)[1]]
        if not divisors:
            return piece
        term = reduce(mul, (p.term for p in [*divisors, piece]))

        def proof() -> Theorem:
            product = Congruence(_ONE, tuple(p.proof() for p in divisors), piece.proof())
            return rules.inequality(term > 0 if piece.strict else term >= 0, [product])

        return Piece(term, piece.strict, proof)

    def _divisor(self, letter: int) -> tuple[Piece, Piece] | None:
        if letter not in self.divisors:
            term, signs = self.forms.alphabet.terms[letter], Signs(self.known.context)
            both = [signs.of(term.args[0]), signs.of(term)] if term.op == "inverse" else []
            shown = [_piece(sign) for sign in both if sign and is_strict(sign)]
            self.divisors[letter] = (shown[0], shown[1]) if len(shown) == 2 else None
        return self.divisors[letter]

    def _quantities(self, pieces: Sequence[Piece]) -> list[Quantity]:
        values = self.forms.of_all(self.read(piece.term) for piece in pieces)
        return [Quantity(value, p.strict) for value, p in zip(values, pieces, strict=True)]

    def _distinct(self, pieces: Sequence[Piece]) -> list[Piece]:
        kept: dict[object, Piece] = {}
        for piece, (value, _) in zip(pieces, self._quantities(pieces), strict=True):
            key = frozenset(value.items()), is_matrix(piece.term) and piece.term.sort
            if value and (key not in kept or piece.strict > kept[key].strict):
                kept[key] = piece
        return list(kept.values())


def _piece(fact: Theorem) -> Piece:
    return Piece(difference(fact.statement), is_strict(fact), lambda: fact)


def _between(middle: Piece, L: Term) -> Piece:
    term = L @ middle.term @ L.T
    return Piece(
        term, False, lambda: rules.inequality(term >= 0, [Congruence(_ONE, (), middle.proof(), L)])
    )


def _traced(piece: Piece) -> Piece:
    def proof() -> Theorem:
        return logic.follow(logic.law("trace of semidefinite", A=piece.term), piece.proof())

    return Piece(trace(piece.term), False, proof)
