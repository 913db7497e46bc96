"""Checking that each inverse in a statement exists.

The kernel knows nothing of an inverse until its matrix is invertible, so it never proves anything
false about one. But it would accept A^-1 = A^-1 for a singular A, and a reader should be able to
take every inverse in a conclusion at face value.
"""

from collections.abc import Iterator
from functools import cache

from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import FALSE, fresh, invertible
from rlsproof.proof.tactics.context import Context
from rlsproof.proof.tactics.signs import Signs
from rlsproof.proof.tactics.solver import prove


def unproved_inverses(context: Context, term: Term) -> Iterator[Term]:
    """What the term inverts, under its own conditions, without that being shown possible."""
    if not _inverts(term):
        return
    match term.op, term.args:
        case "defined", [meaning, *_]:
            if term.data is not invertible:
                yield from unproved_inverses(context, meaning)
        case (("implies" | "and"), [first, second]) if second is not FALSE:
            yield from unproved_inverses(context, first)
            yield from unproved_inverses(_with(context, first), second)
        case "lambda", [bound, _]:
            yield from unproved_inverses(context, term(fresh(bound, term, *context.assumptions)))
        case "sum", [terms, start, stop]:
            i = fresh(terms.args[0], term, *context.assumptions)
            yield from unproved_inverses(_with(context, i >= start, i < stop), terms(i))
        case "inverse", [inside]:
            yield from unproved_inverses(context, inside)
            if not _exists(context, inside):
                yield inside
        case _:
            for part in term.args:
                yield from unproved_inverses(context, part)


def _exists(context: Context, A: Term) -> bool:
    if Signs(context).invertibility(A) is not None:
        return True
    try:
        prove(context, A > 0)
    except ProofError:
        return False
    return True


def _with(context: Context, *conditions: Term) -> Context:
    inner = context.child()
    for condition in conditions:
        inner.assume(condition)
    return inner


@cache
def _inverts(term: Term) -> bool:
    return term.op == "inverse" or any(map(_inverts, term.args))
