"""Numbers, matrices of symbolic size, sequences and statements, all checked as they are built.

SymPy's own matrix expressions simplify as they are built, (v v')^-1 (v v') to I for one, so a
term is kept as written and meets SymPy only in expansion.py.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NoReturn

from rlsproof.proof.kernel.operators import Operators, ProofError

# A DIM is an integer of at least 1 that may be a matrix's size. Every integer is a REAL.
DIM, INT, REAL, BOOL = "dimension", "integer", "real", "statement"
SCALARS = (DIM, INT, REAL)


@dataclass(frozen=True)
class Shape:
    rows: "Term"
    cols: "Term"

    def __post_init__(self) -> None:
        if not (_is_size(self.rows) and _is_size(self.cols)):
            raise ProofError("a matrix's size must be a dimension or a positive integer")

    def __str__(self) -> str:
        return f"{self.rows} × {self.cols}"


@dataclass(frozen=True)
class Arrow:
    """The sort of a sequence or function."""

    source: "Sort"
    target: "Sort"


Sort = str | Shape | Arrow
_BUILT: dict[tuple[Any, ...], "Term"] = {}


class Term(Operators):
    """An operation on terms. Equal terms are one object, and none can be changed.

    `data` is a Fraction for "number", (name, primes, sort) for "variable" and "constant", and the
    name for "defined", whose first argument is its meaning and whose others are only for display.
    """

    __slots__ = ("args", "data", "depth", "free", "op", "sort")
    op: str
    args: tuple["Term", ...]
    data: Any
    sort: Sort
    free: frozenset["Term"]  # the variables that it depends on, dimensions included
    depth: int  # of nested bound variables

    def __new__(cls, op: str, *args: "Term", data: Any = None) -> "Term":
        if (term := _BUILT.get((op, args, data))) is None:
            exact = (op == "number") == (type(data) is Fraction)
            if not exact or any(type(a) is not Term for a in args):
                raise ProofError(f"{op} takes terms and exact numbers")
            term, sort = object.__new__(Term), _sort_of(op, args, data)
            free = frozenset([term] if op == "variable" else []).union(*(a.free for a in args))
            free = (free | _dimensions(sort)) - set(args[:1] if op == "lambda" else ())
            inner = args[:1] if op == "defined" else args
            depth = max((a.depth for a in inner), default=0) + (op == "lambda")
            for name, value in zip(
                Term.__slots__, (args, data, depth, free, op, sort), strict=True
            ):
                object.__setattr__(term, name, value)
            _BUILT[op, args, data] = term
        return term

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise ProofError("a term cannot be changed")

    def __call__(self, *arguments: Any) -> "Term":
        return reduce(apply, map(Term.of, arguments), self)


def fits(sort: Sort, wanted: Sort) -> bool:
    """May a term of this sort stand where the other is wanted?"""
    if isinstance(sort, Arrow) and isinstance(wanted, Arrow):
        return fits(wanted.source, sort.source) and fits(sort.target, wanted.target)
    return sort == wanted or (sort, wanted) in ((DIM, INT), (DIM, REAL), (INT, REAL))


def apply(function: Term, argument: Term) -> Term:
    applied = Term("apply", function, argument)  # checks the sorts
    if function.op == "lambda":
        return substitute(function.args[1], {function.args[0]: argument})
    return applied


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace free variables, all at once, renaming bound ones so that none is captured."""
    for variable, value in values.items():
        wanted = _resized(variable.sort, values)
        good = _is_size(value) if wanted == DIM else fits(value.sort, wanted)
        if variable.op != "variable" or not good:
            raise ProofError(f"{value} ({value.sort}) cannot stand for {variable} ({wanted})")
    return _substitute(term, values)


def _substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    if term.free.isdisjoint(values):
        return term
    if term in values:
        return values[term]
    if term.op in ("variable", "constant"):
        return Term(term.op, data=(*term.data[:2], _resized(term.sort, values)))
    if term.op == "lambda":
        old, body = term.args
        name, primes, sort = old.data
        taken = {v.data[:2] for outer in term.free for v in values.get(outer, outer).free}
        while (name, primes) in taken:
            primes += 1
        new = Term("variable", data=(name, primes, _resized(sort, values)))
        return Term("lambda", new, _substitute(body, {**values, old: new}))
    args = [_substitute(a, values) for a in term.args]
    return apply(*args) if term.op == "apply" else Term(term.op, *args, data=term.data)


def _resized(sort: Sort, values: Mapping[Term, Term]) -> Sort:
    if isinstance(sort, Arrow):
        return Arrow(_resized(sort.source, values), _resized(sort.target, values))
    if isinstance(sort, Shape):
        return Shape(values.get(sort.rows, sort.rows), values.get(sort.cols, sort.cols))
    return sort


def _dimensions(sort: Sort) -> frozenset[Term]:
    if isinstance(sort, Arrow):
        return _dimensions(sort.source) | _dimensions(sort.target)
    return sort.rows.free | sort.cols.free if isinstance(sort, Shape) else frozenset()


def _is_size(term: Term) -> bool:
    if term.op == "number":
        return term.sort == INT and term.data >= 1
    return term.op == "variable" and term.sort == DIM


def _sort_of(op: str, args: tuple[Term, ...], data: Any) -> Sort:
    sorts = [a.sort for a in args]
    first = sorts[0] if sorts else ""
    scalars = all(s in SCALARS for s in sorts)
    alike = scalars or (isinstance(first, Shape) and all(s == first for s in sorts))
    square = first in SCALARS or (isinstance(first, Shape) and first.rows is first.cols)
    value = REAL if first in SCALARS else first
    match op, sorts:
        case "number", []:
            return INT if data.denominator == 1 else REAL
        case (("variable" | "constant"), []):
            return data[2]
        case ("add", [_, *_]) | ("mul", [_, _]) if scalars:
            return REAL if REAL in sorts else INT
        case "add", [_, *_] if alike:
            return first
        case "mul", [_, Shape() as shape] if first in SCALARS:
            return shape
        case "mul", [Shape() as a, Shape() as b] if a.cols is b.rows:
            return Shape(a.rows, b.cols)
        case "transpose", [Shape() as a]:
            return Shape(a.cols, a.rows)
        case "inverse", [_] if square:
            return value
        case "power", [_, exponent] if square and fits(exponent, INT):
            return value
        case "trace", [Shape()] if square:
            return REAL
        case ("identity", [_]) | ("zero", [_, _]):
            return Shape(args[0], args[-1])
        case "unit", [_, index] if fits(index, INT):
            return Shape(args[0], Term("number", data=Fraction(1)))
        case "sum", [Arrow(source=source, target=target), a, b] if fits(INT, source):
            if fits(a, INT) and fits(b, INT) and (target in SCALARS or isinstance(target, Shape)):
                return REAL if target in SCALARS else target
        case "lambda", [_, target] if args[0].op == "variable" and first != DIM:
            return Arrow(first, target)
        case "apply", [Arrow() as f, argument] if fits(argument, f.source):
            return f.target
        case "defined", [_, *_]:
            return first
        case ("=", [_, _]) if alike:
            return BOOL
        case ((">=" | ">"), [_, _]) if alike and square:
            return BOOL
        case ("false", []) | (("implies" | "and" | "or"), [_, _]) if set(sorts) <= {BOOL}:
            return BOOL
        case (("forall" | "exists"), [Arrow() as f]) if args[0].op == "lambda" and f.target == BOOL:
            return BOOL
    shown = " and ".join(f"{a} ({a.sort})" for a in args)
    name = {"mul": "product", "add": "sum", "apply": "application"}.get(op, f"'{op}'")
    raise ProofError(f"the shapes do not fit: there is no {name} of {shown}")
