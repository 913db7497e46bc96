"""When two terms are the same: they expand to the same SymPy polynomial.

Matrices become noncommuting symbols. An inverse, a sum or an element of a sequence becomes a
symbol of its own, about which expansion knows nothing. All that is asked of SymPy is to add and
multiply polynomials, so nothing here can divide by zero or cancel a singular matrix.
"""

from collections.abc import Hashable
from functools import cache, reduce

from sympy import Add, Dummy, Expr, Integer, Mul, Rational

from rlsproof.proof.kernel.terms import BOOL, SCALARS, ProofError, Shape, Term, apply

FALSE = Term("false")
_TRANSPOSED: dict[Expr, Expr] = {}


def negation(statement: Term) -> Term:
    return Term("implies", statement, FALSE)


def unfold(term: Term) -> Term:
    """Open definitions, and spell "and", "or" and "exists" with "implies", "forall" and "false"."""
    match term.op, term.args:
        case "defined", [meaning, *_]:
            return unfold(meaning)
        case "and", [a, b]:
            return negation(Term("implies", a, negation(b)))
        case "or", [a, b]:
            return Term("implies", negation(a), b)
        case "exists", [body]:
            variable, claim = body.args
            return negation(Term("forall", Term("lambda", variable, negation(claim))))
    return term


@cache
def meaning(term: Term) -> Hashable:
    """A value that two terms share only if they are equal, whatever their variables are."""
    term = unfold(term)
    if term.sort in SCALARS or isinstance(term.sort, Shape):
        return expand(term), _shape(term)
    if term.op in ("=", ">=", ">"):
        left, right = term.args
        return term.op, expand(left) + _times(Integer(-1), expand(right)), _shape(left)
    if term.op == "lambda":
        # Naming the bound variable by its depth makes the name that the user chose irrelevant.
        bound = Term("variable", data=("#", term.depth, term.args[0].sort))
        if bound in term.free:
            raise ProofError("the name # is reserved")
        return bound, meaning(apply(term, bound))
    return _structure(term)


def same(a: Term, b: Term) -> bool:
    return a.sort == b.sort == BOOL and (a is b or meaning(a) == meaning(b))


@cache
def expand(term: Term, transposed: bool = False) -> Expr:
    """The polynomial of a scalar or matrix, or of its transpose."""
    matrix = isinstance(term.sort, Shape)
    if transposed and not matrix:
        return expand(term)
    match term.op, term.args:
        case "number", _:
            return Rational(term.data.numerator, term.data.denominator)
        case (("zero" | "identity"), _):
            return Integer(term.op == "identity")
        case "defined", [body, *_]:
            return expand(body, transposed)
        case "add", parts:
            return Add(*(expand(part, transposed) for part in parts))
        case "mul", [a, b]:
            first, second = (b, a) if transposed else (a, b)
            return _times(expand(first, transposed), expand(second, transposed))
        case "transpose", [a]:
            return expand(a, not transposed)
        case "power", [a, exponent] if expand(exponent).is_Integer and expand(exponent) >= 0:
            return reduce(_times, [expand(a, transposed)] * int(expand(exponent)), Integer(1))
        case "inverse", [a] if expand(a).is_Rational and expand(a) != 0:
            return 1 / expand(a)
        case "trace", [a] if isinstance(a.sort, Shape):
            return Add(*(_trace(part, a.sort.rows) for part in Add.make_args(expand(a))))
    symbol = _symbol(_structure(term), matrix)
    return _TRANSPOSED[symbol] if transposed else symbol


@cache
def _times(a: Expr, b: Expr) -> Expr:
    if a is Integer(-1):  # the commonest case, which SymPy does far quicker as a negation
        return Add(*(-y for y in Add.make_args(b)))
    return Add(*(Mul(x, y) for x in Add.make_args(a) for y in Add.make_args(b)))


def _trace(monomial: Expr, size: Term) -> Expr:
    """The trace is linear, and unchanged by rotating or transposing a product."""
    scalars, powers = monomial.args_cnc()
    word = [base for power in powers for base, n in [power.as_base_exp()] for _ in range(n)]
    if not word:
        return monomial * expand(size)
    mirror = [_TRANSPOSED[letter] for letter in reversed(word)]
    turns = frozenset((*w[i:], *w[:i]) for w in (word, mirror) for i in range(len(w)))
    return Mul(*scalars, _symbol(turns, False))


def _structure(term: Term) -> Hashable:
    return (term.op, *map(meaning, term.args)) if term.args else term


def _shape(term: Term) -> Shape | None:
    return term.sort if isinstance(term.sort, Shape) else None


@cache
def _symbol(structure: Hashable, matrix: bool) -> Expr:
    symbol = Dummy(commutative=not matrix)
    if matrix:
        other = Dummy(commutative=False)
        _TRANSPOSED.update({symbol: other, other: symbol})
    return symbol
