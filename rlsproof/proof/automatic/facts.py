"""The instances of lemmas that bear on an inequality."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from rlsproof.proof.automatic.knowledge import Knowledge, applied
from rlsproof.proof.automatic.parts import (
    congruences,
    difference,
    inverted,
    is_entry,
    is_square,
    product,
)
from rlsproof.proof.kernel.expansion import expand, meaning
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.lemmas import inverses, order
from rlsproof.proof.notation import eye, inverse, is_matrix, number, opened, size, subterms, trace
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.signs import Signs, chain, is_strict, weak


def updates(known: Knowledge, term: Term) -> Iterator[list[Theorem]]:
    """For each inverse of R + H P Hᵀ, what is known of P after that measurement."""
    for M in inverted(term):
        for R, H, P in congruences(M, 1):
            if known.plausible(P > 0) and known.plausible(R > 0):
                values = {inverses.P: P, inverses.H: H, inverses.R: R}
                if found := applied(known, inverses.measurement_update, values):
                    yield found
                    break


def from_lemmas(known: Knowledge, goal: Term) -> Iterator[Theorem]:
    yield from (update[0] for update in updates(known, goal))
    yield from _downdates(known)
    yield from _joseph_forms(known, goal)
    yield from _reversed_orders(known, goal)
    yield from _below_traces(known, goal)


def _downdates(known: Knowledge) -> Iterator[Theorem]:
    """A hypothesis R > H P Hᵀ gives P⁻¹ > Hᵀ R⁻¹ H: one Schur complement gives the other."""
    for fact in [fact for fact in known.facts if is_strict(fact)]:
        left, right = opened(fact.statement).args
        for R, H, P in congruences(left - right, -1):
            if H.op != "identity" and known.plausible(P > 0):
                values = {inverses.P: P, inverses.H: H, inverses.R: R}
                yield from applied(known, inverses.downdate, values)[:1]


def _joseph_forms(known: Knowledge, goal: Term) -> Iterator[Theorem]:
    """A sum of two congruences, by I − K H and by K, is definite."""
    for term in subterms(goal) if goal.op == ">" else ():
        found = congruences(term, 1) if term.op == "add" and is_square(term) else ()
        for (_, L, P), (_, K, R) in permutations(found, 2):
            for H in (t for t in subterms(L) if t.sort == K.T.sort and is_square(L)):
                if expand(L + K @ H) == 1:
                    values = {inverses.P: P, inverses.R: R, inverses.U: K, inverses.H: H}
                    yield from applied(known, inverses.joseph_definite, values)


def _reversed_orders(known: Knowledge, goal: Term) -> Iterator[Theorem]:
    """Inversion reverses the order of two inverted matrices, or of the sides of a hypothesis."""
    matrices = [M for M in inverted(goal) if is_matrix(M)]
    pairs = [(A, B) for A, B in permutations(matrices, 2) if A.sort == B.sort]
    for fact in known.facts if matrices else []:
        relation = opened(fact.statement)
        if relation.op != "=" and is_matrix(relation.args[0]) and relation.args[1].op != "zero":
            pairs.append((relation.args[0], relation.args[1]))
    small, large = goal.args[::-1]
    if is_matrix(small) and small.op == "inverse" and known.plausible(large > 0):
        pairs.append((small.args[0], inverse(large)))
    if is_matrix(large) and large.op == "inverse" and known.plausible(small > 0):
        pairs.append((inverse(small), large.args[0]))
    for A, B in dict.fromkeys(pairs):
        values = {order.A: A, order.B: B}
        if known.plausible(B > 0) and known.plausible(A >= B):
            yield from applied(known, order.inverse_reverses_order, values)
            if goal.op == ">":
                yield from applied(known, order.inverse_reverses_strict_order, values)


def _below_traces(known: Knowledge, goal: Term) -> Iterator[Theorem]:
    """A semidefinite matrix is below its trace, and so is any rotation of it that is one too."""
    for term in subterms(goal):
        factors = chain(opened(term.args[0]))[1] if term.op == "trace" else []
        for turn in range(len(factors)):
            A = product(factors[turn:] + factors[:turn], number(1))
            if not is_entry(A) and Signs(known.context).of(A):
                yield from applied(known, order.below_trace, {order.A: A})
                if A.op == "inverse" and is_matrix(goal.args[0]):
                    values = {order.A: trace(A) * A**0, order.B: A}
                    yield from applied(known, order.inverse_reverses_order, values)


def from_matrices(known: Knowledge, goal: Term, facts: Sequence[Theorem]) -> Iterator[Theorem]:
    """What inequalities between matrices say about numbers, beyond the traces of congruences."""
    bounds = [f for f in facts if opened(f.statement).op != "=" and is_matrix(_gap(f))]
    bounds = list({meaning(fact.statement): fact for fact in bounds}.values())
    definite = [fact for fact in bounds if is_strict(fact)]
    for fact in definite:
        yield logic.follow(logic.named(known.context.lemmas["definite trace"], A=_gap(fact)), fact)
    for denial, x in nonzero(known):
        if is_matrix(x) and size(x)[1] is number(1):
            identity = Signs(known.context).of(eye(size(x)[0]))
            for fact in filter(None, [identity, *definite]):
                if size(_gap(fact))[0] is size(x)[0]:
                    law = logic.law("definite on vectors", A=_gap(fact), x=x)
                    yield logic.follow(law, fact, denial)
    if any(t.op == "trace" and not is_entry(t.args[0]) for t in subterms(goal)):
        yield from _traces_of_products(known, goal, bounds)


def nonzero(known: Knowledge) -> Iterator[tuple[Theorem, Term]]:
    """Each fact that something is not 0, with that thing."""
    for denial in known.context.negations:
        if (denied := opened(opened(denial.statement).args[0])).op == "=":
            yield denial, difference(denied)


def _traces_of_products(known: Knowledge, goal: Term, bounds: list[Theorem]) -> Iterator[Theorem]:
    signs = Signs(known.context)
    letters = [t for t in subterms(goal) if is_matrix(t) and t.op in ("variable", "apply")]
    squares = [signs.of(L @ L.T) for t in letters if not signs.of(t) for L in (t, t.T)]
    for a, b in combinations(filter(None, [*bounds, *squares]), 2):
        if _gap(a).sort == _gap(b).sort and not is_entry(_gap(a)):
            known.context.add(weak(a))
            known.context.add(weak(b))
            yield from applied(known, order.trace_of_product, {order.A: _gap(a), order.B: _gap(b)})


def _gap(fact: Theorem) -> Term:
    return difference(fact.statement)
