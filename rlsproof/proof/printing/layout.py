"""How a term is taken apart to be printed. Nothing here changes what it means."""

from fractions import Fraction
from functools import cache
from itertools import groupby

from rlsproof.proof.kernel.terms import DIM, INT, Arrow, Shape, Term
from rlsproof.proof.notation import fresh, is_matrix, number, variable


def at_variables(term: Term) -> tuple[list[Term], Term]:
    """A function's variables and its value at them. Any other term has no variables."""
    variables: list[Term] = []
    while isinstance(term.sort, Arrow):
        source = term.sort.source
        usual = variable("x" if source != INT else "i" if variables else "k", source)
        variables.append(fresh(term.args[0] if term.op == "lambda" else usual, term))
        term = term(variables[-1])
    return variables, term


def is_unclear(sequence: Term) -> bool:
    """Would its value at the usual variables leave a doubt about what varies?"""
    renamed = any(v.data[1] for v in at_variables(sequence)[0] if v.sort != INT)
    return renamed or any(v.sort == INT for v in sequence.free)


def is_equivalence(term: Term) -> bool:
    if term.op != "and":
        return False
    a, b = term.args
    return a.op == b.op == "implies" and a.args == b.args[::-1]


@cache
def evident_sizes(term: Term) -> frozenset[Term]:
    """The sizes that a reader can tell from the named matrices in a matrix or a function."""
    if term.op == "lambda":
        return evident_sizes(term.args[1])
    sort = term.sort
    while isinstance(sort, Arrow):
        sort = sort.target
    if not isinstance(sort, Shape):
        return frozenset()
    if term.op in ("variable", "constant", "apply", "defined"):
        return frozenset((sort.rows, sort.cols))
    return frozenset().union(*map(evident_sizes, term.args))


def is_usual_bound(guard: Term, bound: Term) -> bool:
    """Is it "k ≥ 0" for an integer, or "ε > 0" for a real? Those two are printed in short."""
    return guard.args == (bound, number(0)) and guard.op == (">=" if bound.sort == INT else ">")


def prominence(side: Term) -> int:
    """A term does not remember whether it was written with ≤ or ≥; the subject goes first."""
    if not any(v.sort != DIM for v in side.free):
        return 0
    if side.op in ("apply", "defined", "sum", "inverse", "trace"):
        return 3
    return 2 if any(isinstance(v.sort, Arrow | Shape) for v in side.free) else 1


def summands(term: Term) -> list[Term]:
    return [s for part in term.args for s in summands(part)] if term.op == "add" else [term]


def collected(signed: list[tuple[Fraction, list[Term]]]) -> list[tuple[Fraction, list[Term]]]:
    """An index in its simplest form, constant last: (k + 1) - (j - 1) reads as k - j + 2."""
    sums: dict[tuple[Term, ...], Fraction] = {}
    for c, factors in signed:
        nested = len(factors) == 1 and factors[0].op == "add"
        inner = (
            collected([split_product(s) for s in summands(factors[0])])
            if nested
            else [(1, factors)]
        )
        for d, parts in inner:
            sums[tuple(parts)] = sums.get(tuple(parts), 0) + c * d
    return [(c, list(parts)) for parts, c in sorted(sums.items(), key=lambda s: not s[0]) if c]


def gathered(factors: list[Term]) -> list[Term]:
    """Equal scalars that stand side by side, as a power: ε ε reads as ε²."""
    gathered = []
    for factor, run in groupby(factors):
        count = len(list(run))
        plain = is_matrix(factor) or factor.op in ("inverse", "power", "defined")
        gathered += [factor] * count if plain else [factor**count]
    return gathered


def split_product(term: Term) -> tuple[Fraction, list[Term]]:
    if term.op == "number":
        return term.data, []
    if term.op != "mul":
        return Fraction(1), [term]
    (a, first), (b, second) = map(split_product, term.args)
    return a * b, first + second
