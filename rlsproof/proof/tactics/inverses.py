"""Checking that each inverse in a statement exists.

The kernel knows nothing of an inverse until its matrix is invertible, so it never proves anything
false about one. But it would accept A^-1 = A^-1 for a singular A, and a reader should be able to
take every inverse in a conclusion at face value.
"""

from collections.abc import Iterator
from functools import cache

from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import fresh, function, implies, invertible, no
from rlsproof.proof.search.matching import said_invertible
from rlsproof.proof.tactics.context import Context
from rlsproof.proof.tactics.signs import Signs
from rlsproof.proof.tactics.solver import prove


def unproved_inverses(context: Context, term: Term) -> Iterator[Term]:
    """What the term inverts, under its own conditions, without that being shown possible."""
    for need in dict.fromkeys(needs(term)):
        if context.stated(need) is None:
            yield from _unproved(context, need)


def needs(term: Term) -> Iterator[Term]:
    """For each inverse, inner ones first, that it exists wherever the term uses it."""
    if not _inverts(term):
        return
    match term.op, term.args:
        case "defined", [meaning, *_]:
            yield from needs(meaning)
        case "=", _ if (inverted := said_invertible(term)) is not None:
            yield from needs(inverted)
        case (("implies" | "and" | "or"), [first, second]):
            yield from needs(first)
            condition = no(first) if term.op == "or" else first
            yield from (implies(condition, need) for need in needs(second))
        case "lambda", [bound, body]:
            yield from (Term("forall", function(bound, need)) for need in needs(body))
        case "sum", [terms, start, stop]:
            yield from (*needs(start), *needs(stop))
            i = fresh(terms.args[0], term)
            for need in needs(terms(i)):
                yield Term("forall", function(i, implies(i >= start, i < stop, need)))
        case "inverse", [inside]:
            yield from (*needs(inside), invertible(inside))
        case _:
            for part in term.args:
                yield from needs(part)


def _unproved(context: Context, need: Term) -> Iterator[Term]:
    match need.op, need.args:
        case "forall", [body]:
            yield from _unproved(context, body(fresh(body.args[0], need, *context.assumptions)))
        case "implies", [condition, then]:
            inner = context.child()
            inner.assume(condition)
            yield from _unproved(inner, then)
        case _ if not _exists(context, need.args[1]):
            yield need.args[1]


def _exists(context: Context, A: Term) -> bool:
    if Signs(context).invertibility(A) is not None:
        return True
    try:
        prove(context, A > 0)
    except ProofError:
        return False
    return True


@cache
def _inverts(term: Term) -> bool:
    return term.op == "inverse" or any(map(_inverts, term.args))
