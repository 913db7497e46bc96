"""Guessing where a general fact should be used, and finding one term inside another."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache

from rlsproof.proof.kernel.expansion import expand, meaning
from rlsproof.proof.kernel.terms import INT, Arrow, Term, fits
from rlsproof.proof.notation import FALSE, function, number, opened, subterms, variable
from rlsproof.proof.search.polynomials import Alphabet


@cache
def conclusions(statement: Term) -> tuple[Term, ...]:
    """What is left when quantifiers and conditions are stripped, one term to each "and"."""
    statement = opened(statement)
    match statement.op, statement.args:
        case "forall", [body]:
            return conclusions(body.args[1])
        case (("implies" | "or"), [_, then]) if then is not FALSE:
            return conclusions(then)
        case "and", [a, b]:
            return conclusions(a) + conclusions(b)
    return (statement,)


@cache
def said_invertible(statement: Term) -> Term | None:
    """A, if the statement is `invertible(A)` or spells it out, in either order: A A⁻¹ = I."""
    statement = opened(statement)
    if statement.op != "=":
        return None
    for product, one in (statement.args, statement.args[::-1]):
        if product.op == "mul" and (one.op == "identity" or one is number(1)):
            for A, other in (product.args, product.args[::-1]):
                if other.op == "inverse" and other.args[0] is A:
                    return A
    return None


@cache
def sequences(term: Term) -> frozenset[Term]:
    return frozenset(v for v in term.free if isinstance(v.sort, Arrow))


def is_sequence(term: Term) -> bool:
    return term.op == "variable" and isinstance(term.sort, Arrow) and term.sort.source == INT


def likely_values(statement: Term, wanted: Sequence[Term]) -> list[Term]:
    """Values for the variable of "for all" that make it speak of the wanted terms.

    They are the variable itself, and whatever makes its first use, such as S(k + 1), match.
    """
    bound, body = opened(statement).args[0].args
    values = [bound] if any(bound in term.free for term in wanted) else []
    for place, pattern in _arguments(*conclusions(body)):
        if bound not in pattern.free:
            continue
        offset = tidy(pattern - bound) if bound.sort == INT and pattern.sort == INT else None
        if pattern is bound or (offset is not None and offset.free <= statement.free):
            found = (a for at, a in _arguments(*wanted) if at == place and fits(a.sort, bound.sort))
            values += [a if pattern is bound else tidy(a - offset) for a in found]
            break
    return list({meaning(value): value for value in reversed(values)}.values())[::-1]


@cache
def tidy(index: Term) -> Term:
    alphabet = Alphabet()
    return alphabet.write(alphabet.read(index), index)


@cache
def constant_gap(a: Term, b: Term) -> int | None:
    """a - b, when that is a fixed integer."""
    gap = expand(a) - expand(b)
    return int(gap) if gap.is_Integer else None


@cache
def around(term: Term, part: Term) -> Term:
    """The function that maps z to the term, with z wherever the part stood."""
    hole = variable("□", INT if fits(part.sort, INT) else part.sort)

    @cache
    def walk(t: Term) -> Term:
        if t is part or (fits(t.sort, hole.sort) and t.args and meaning(t) == meaning(part)):
            return hole
        hidden = t.op == "lambda" and t.args[0] in part.free
        if hidden or not t.args or t.op in ("identity", "zero"):
            return t
        if t.op == "unit":
            return Term("unit", t.args[0], walk(t.args[1]))
        return Term(t.op, *map(walk, t.args), data=t.data)

    return function(hole, walk(term))


def _arguments(*terms: Term) -> Iterator[tuple[Hashable, Term]]:
    """Each argument of a sequence, sum, power or unit vector, with a name for its place."""
    for term in subterms(*terms):
        if term.op == "apply":
            head, depth = term.args[0], 0
            while head.op == "apply":
                head, depth = head.args[0], depth + 1
            yield (head, depth), term.args[1]
        elif term.op in ("sum", "power", "unit"):
            kind = sequences(term.args[0]) if term.op == "sum" else term.args[0]
            yield from (((term.op, kind, i), a) for i, a in enumerate(term.args[1:]))
