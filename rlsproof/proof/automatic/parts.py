"""Reading a term as a sum of products, to see which lemma fits it."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add, matmul, mul
from typing import NamedTuple

from rlsproof.proof.kernel.expansion import expand
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eye, is_matrix, number, opened, size, subterms
from rlsproof.proof.tactics.signs import chain


class Summand(NamedTuple):
    """A matrix plus a product with a scalar factor."""

    rest: Term
    scale: Term
    factors: list[Term]


def product(factors: Sequence[Term], rows: Term) -> Term:
    return reduce(matmul, factors) if factors else eye(rows)


def scaled(scale: Term, matrix: Term) -> Term:
    return matrix if expand(scale) == 1 else scale * matrix


def summands(term: Term) -> Iterator[Summand]:
    """Each way to set one product of a sum apart. A number counts as a 1 × 1 matrix."""
    parts = list(_parts(term, number(1)))
    for at, (scale, part) in enumerate(parts if len(parts) > 1 else []):
        rest = reduce(add, (scaled(*other) for other in parts[:at] + parts[at + 1 :]))
        scalars, factors = chain(part)
        yield Summand(rest, reduce(mul, scalars, scale), [f for f in factors if f.op != "identity"])


def congruences(term: Term, sign: int) -> Iterator[tuple[Term, Term, Term]]:
    """Each R, H and P for which the term may be R + sign H P Hᵀ, the longest H first."""
    for rest, scale, factors in summands(term):
        rows = size(rest)[0]
        if not factors or (expand(scale).as_coeff_Mul()[0] < 0) != (sign < 0):
            continue
        scale = number(1) if expand(scale) == sign else scale if sign > 0 else -scale
        for length in range(len(factors) // 2, -1, -1):
            H = product(factors[:length], rows)
            if expand(H.T) == expand(product(factors[len(factors) - length :], rows)):
                core = product(factors[length : len(factors) - length], size(H)[1])
                yield rest, H, scaled(scale, core)


def under_trace(term: Term) -> Term | None:
    """A matrix whose trace is this sum of multiples of traces, if they have one shape."""
    term = opened(term)
    match term.op, term.args:
        case "trace", [inside]:
            return inside
        case "mul", [a, b] if not is_matrix(b):
            options = ((c, under_trace(other)) for c, other in ((a, b), (b, a)))
            return next((c * inside for c, inside in options if inside is not None), None)
        case "add", parts if not is_matrix(term):
            found = [under_trace(part) for part in parts if expand(part) != 0]
            matrices = [inside for inside in found if inside is not None]
            if len(matrices) == len(found) and len({inside.sort for inside in matrices}) == 1:
                return reduce(add, matrices)
    return None


def difference(relation: Term) -> Term:
    """The left side minus the right."""
    left, right = opened(relation).args
    return left if expand(right) == 0 else left - right


def inverted(*terms: Term) -> list[Term]:
    """What the terms invert, inner ones first."""
    found = [t.args[0] for t in subterms(*terms) if t.op == "inverse" and t.free]
    return sorted(found, key=lambda t: sum(part.op == "inverse" for part in subterms(t)))


def is_square(term: Term) -> bool:
    return is_matrix(term) and size(term)[0] is size(term)[1]


def is_entry(term: Term) -> bool:
    """Is it a 1 × 1 matrix?"""
    return is_square(term) and size(term)[0] is number(1)


def _parts(term: Term, scale: Term) -> Iterator[tuple[Term, Term]]:
    term = opened(term)
    match term.op, term.args:
        case "add", parts:
            for part in parts:
                yield from _parts(part, scale)
        case "mul", [a, b] if not is_matrix(a):
            if not is_matrix(b) and any(t.op == "trace" for t in subterms(a)):
                a, b = b, a
            yield from _parts(b, scale * a)
        case "trace", [inside] if is_entry(inside):
            yield from _parts(inside, scale)
        case _ if expand(term) != 0:
            yield (scale, term) if is_matrix(term) else (scale * term, eye(1))
