"""Showing that an inverse exists, and finding a simpler form of it."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from rlsproof.proof.automatic.algebra import traced
from rlsproof.proof.automatic.facts import nonzero, updates
from rlsproof.proof.automatic.knowledge import Knowledge, applied, flipped
from rlsproof.proof.automatic.parts import inverted, is_entry, is_square, product, scaled, summands
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import SCALARS, Term
from rlsproof.proof.lemmas import inverses as lemma
from rlsproof.proof.notation import (
    eq,
    eye,
    fresh,
    function,
    inverse,
    invertible,
    is_matrix,
    no,
    number,
    opened,
    size,
    subterms,
    trace,
    variable,
)
from rlsproof.proof.search.certificates import THOROUGH
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.context import certify
from rlsproof.proof.tactics.signs import Signs, inverse_relations

# That M is invertible, and then M⁻¹ = X if X is simpler. Empty if neither was shown.
Inverse = list[Theorem]


def invert(known: Knowledge, M: Term, guesses: Sequence[Term]) -> Inverse:
    """`guesses` are terms of the statement, one of which may be the inverse."""
    if not known.plausible(invertible(M)):
        return []
    if found := next(filter(None, _simpler(known, opened(M))), None):
        return found
    if shown := _signed(known, M):
        return [shown]
    ways = (_indirectly if is_matrix(M) else _nonzero_number)(known, M, guesses)
    return next(filter(None, ways), [])[:1]


def by_product(known: Knowledge, M: Term, X: Term) -> Inverse:
    """From M X = I."""
    if (one := known.show(eq(M @ X, M**0) if is_matrix(M) else eq(M * X, 1))) is None:
        return []
    if is_matrix(M):
        same = logic.conjuncts(logic.follow(logic.law("one-sided inverse", A=M, B=X), one))[0]
        hole = fresh(variable("□", X.sort), M)
        exists = rules.rewrite(same, function(hole, eq(M @ hole, M**0)), one)
        return [rules.restate(exists, invertible(M)), flipped(same)]
    if (absurd := _absurd(one, rules.assume(eq(M, 0)))) is None:
        return []
    exists = logic.follow(logic.law("reciprocal", a=M), rules.discharge(eq(M, 0), absurd))
    return [rules.restate(exists, invertible(M))]


def other_side(fact: Theorem) -> list[Theorem]:
    """From A B = I for square matrices, B A = I."""
    relation = opened(fact.statement)
    both, one = relation.args
    if (
        relation.op != "="
        or one.op != "identity"
        or both.op != "mul"
        or not is_square(both.args[0])
    ):
        return []
    law = logic.law("one-sided inverse", A=both.args[0], B=both.args[1])
    return logic.conjuncts(logic.follow(law, fact))[1:]


def definite(M: Term, exists: Theorem, sign: Theorem) -> Theorem | None:
    """M > 0, from M M⁻¹ = I and M ≥ 0."""
    if is_matrix(M):
        return logic.follow(logic.law("invertible semidefinite", A=M, B=inverse(M)), sign, exists)
    below = logic.reversed_order(rules.assume(no(M > 0)))
    zero = logic.follow(logic.law("antisymmetry", a=M, b=number(0)), sign, below)
    absurd = _absurd(exists, zero)
    return absurd and rules.by_contradiction(M > 0, absurd)


def _absurd(*equations: Theorem) -> Theorem | None:
    found = certify(number(0) > 0, equations, THOROUGH)
    return found and logic.follow(logic.law("0 is not positive"), found)


def _simpler(known: Knowledge, M: Term) -> Iterator[Inverse]:
    """Forms of the inverse that invert less, or invert only numbers."""
    if not is_matrix(M):
        return
    if is_entry(M):
        # The number's inverse exists if the matrix's does, and the search prefers numbers.
        if (given := known.context.evident(invertible(M))) is not None:
            known.facts.append(traced(given))
            for shown in by_product(known, trace(M), trace(inverse(M))):
                known.context.add(shown)
        if known.show(invertible(trace(M))):
            yield by_product(known, M, eye(1) / trace(M))
    match M.op, M.args:
        case "inverse", [A]:
            yield applied(known, lemma.inverse_of_inverse, {lemma.A: A})
        case "transpose", [A]:
            yield applied(known, lemma.inverse_of_transpose, {lemma.A: A})
        case "mul", [c, A] if not is_matrix(c):
            if known.show(invertible(c)) and known.show(invertible(A)):
                yield by_product(known, M, (A if A.op == "identity" else inverse(A)) / c)
        case "mul", [A, B] if is_square(A):
            yield applied(known, lemma.inverse_of_product, {lemma.A: A, lemma.B: B})
    for A, U, C, V in _low_rank(M):
        if is_entry(C) and C.op == "identity" and not is_entry(M):
            yield applied(known, lemma.sherman_morrison, {lemma.A: A, lemma.u: U, lemma.v: V.T})
    # An updated covariance, perhaps divided by λ, has the updated information as its inverse.
    scales = [number(1), *(c for c in inverted(M) if not is_matrix(c))]
    for _, cancels in updates(known, M):
        information = cancels.statement.args[0].args[1]
        for X in (scaled(c, information) for c in scales if information.sort == M.sort):
            yield by_product(known, M, X)


def _signed(known: Knowledge, M: Term) -> Theorem | None:
    """A definite matrix is invertible, and so is a number that is not 0."""
    found = Signs(known.context).invertibility(M)
    for sign in [M > 0] if is_matrix(M) else [M > 0, -M > 0]:
        if found is None and known.show(sign):
            found = Signs(known.context).invertibility(M)
    return found and rules.restate(found, invertible(M))


def _indirectly(known: Knowledge, M: Term, guesses: Sequence[Term]) -> Iterator[Inverse]:
    """Ways to show that a matrix with no sign is invertible."""
    plain = _like(M, known, guesses)
    yield from (by_product(known, M, X) for X in plain if M not in inverted(X))
    # It may be a factor of an invertible matrix: P⁻¹ (I + P A) is definite if P and A are.
    units = [inverse(t) for t in plain if Signs(known.context).invertibility(t)]
    for G in [*plain, *units]:
        for whole in (M @ G, G @ M):
            if known.plausible(whole > 0):
                known.show(whole > 0)
            if (exists := Signs(known.context).invertibility(whole)) is not None:
                yield _factor(known, M, whole, exists)
    for A, U, C, V in _low_rank(M):
        yield applied(known, lemma.woodbury, {lemma.A: A, lemma.U: U, lemma.C: C, lemma.V: V})


def _nonzero_number(known: Knowledge, a: Term, guesses: Sequence[Term]) -> Iterator[Inverse]:
    """Ways to show that a number with no sign is not 0."""
    match a.op, a.args:
        case "mul", [b, c] if known.show(invertible(b)) and known.show(invertible(c)):
            yield by_product(known, a, inverse(b) * inverse(c))
        case "power", [b, k] if known.show(invertible(b)):
            yield by_product(known, a, inverse(b) ** k)
        case "inverse", [b] if known.show(invertible(b)):
            yield by_product(known, a, b)
    units = [t for t in _like(a, known, guesses) if Signs(known.context).invertibility(t)]
    units += [b for _, b in nonzero(known) if not is_matrix(b)]
    for b in units:
        for c in [number(1), number(-1), *units, *map(inverse, units)]:
            if known.plausible(eq(a * c, b)):
                yield by_product(known, a, c / b)


def _like(M: Term, known: Knowledge, guesses: Sequence[Term]) -> list[Term]:
    """The other terms of M's shape that the statement mentions."""
    terms = subterms(M, *guesses, *(fact.statement for fact in known.facts))
    alike = (t for t in terms if (t.sort == M.sort if is_matrix(M) else t.sort in SCALARS))
    return [t for t in alike if t is not M and t.op not in ("number", "identity", "zero")]


def _factor(known: Knowledge, M: Term, whole: Term, exists: Theorem) -> Inverse:
    """From M G or G M being invertible."""
    first, second = whole.args
    if first is M:
        X, one = second @ inverse(whole), exists
    else:
        X = inverse(whole) @ first
        law = logic.law("one-sided inverse", A=X, B=M)
        one = logic.conjuncts(logic.follow(law, inverse_relations(whole, exists)[1]))[1]
    known.context.add(rules.restate(one, eq(M @ X, M**0)))
    return by_product(known, M, X)


def _low_rank(M: Term) -> Iterator[tuple[Term, Term, Term, Term]]:
    """Each A, U, C and V with M = A + U C V and C square."""
    for rest, scale, factors in summands(M):
        for start, stop in combinations_with_replacement(range(1, len(factors)), 2):
            U, V = (product(side, number(1)) for side in (factors[:start], factors[stop:]))
            if size(U)[1] is size(V)[0]:
                yield rest, scaled(scale, U), product(factors[start:stop], size(U)[1]), V
