"""Evaluating statements on exact numbers, independently of the kernel.

Arithmetic is exact, but a quantifier over infinitely many values is tried on a few. So this tests
statements and finds counterexamples; it proves nothing general.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from typing import Any, Protocol

import numpy as np

from rlsproof.core import matrices
from rlsproof.core.exact import is_positive_definite, is_positive_semidefinite
from rlsproof.proof.kernel.terms import INT, REAL, Term, fits
from rlsproof.proof.notation import is_matrix, opened
from rlsproof.proof.search.matching import said_invertible

Value = Any  # an integer, a Fraction, an array of those, a function or a truth value
Bound = Mapping[Term, Value]

_BITS_PER_OPERATION = 500  # Arithmetic on so many bits costs about as much as visiting a term.
_HALF = Fraction(1, 2)
# "For all" is tried on these: ordinary, small, large, zero and negative.
_FORALL_REALS = (Fraction(1), Fraction(1, 16), Fraction(3), Fraction(0), -_HALF)
# "There is" mostly asks for a bound or a rate, so it is tried on many scales and just above 1.
_EXISTS_REALS = (
    *(_HALF**power for power in (0, 1, -1, 4, -4, 12, -12, 40, -40)),
    1 + _HALF**6,
    Fraction(0),
    Fraction(-1),
)
# An integer that "there is" is mostly the step from which a limit is near, so these double.
_EXISTS_OFFSETS = (0, 1, 2, 3, 4, 8, 16, 32, 64, 128)


class Undefined(ArithmeticError):
    """The instance gives the statement no value: a sum runs backwards, or a witness is lacking."""


class Singular(Undefined):
    """The statement inverts something that has no inverse in this instance."""


class TooLong(Undefined):
    """The value would take too long to compute. A recursion can double its digits at each step."""


@dataclass
class Allowance:
    """The operations that evaluation may still do. One on long numbers counts for more."""

    left: float = math.inf

    def spend(self, value: Value) -> None:
        entries = value.flat if isinstance(value, np.ndarray) else [value]
        bits = sum(
            x.numerator.bit_length() + x.denominator.bit_length()
            for x in entries
            if isinstance(x, Fraction | int)
        )
        self.left -= 1 + bits // _BITS_PER_OPERATION
        if self.left < 0:
            raise TooLong


class Values(Protocol):
    allowance: Allowance
    horizon: int
    ranges: dict[str, Callable[..., Iterable[Value]]]

    def value_of(self, variable: Term) -> Value: ...
    def samples(self, sort: Any) -> Iterable[Value]: ...


def evaluate(term: Term, values: Values, bound: Bound) -> Value:
    known: dict[Term, Value] = {}  # An update inside an update repeats its parts many times.

    def of(part: Term) -> Value:
        if part not in known:
            known[part] = _evaluate(part, of, values, bound)
            if part.args and values.allowance.left < math.inf:
                values.allowance.spend(known[part])
        return known[part]

    return of(term)


def _evaluate(term: Term, of: Callable[[Term], Value], values: Values, bound: Bound) -> Value:
    match term.op, term.args:
        case "number", _:
            return int(term.data) if term.sort == INT else term.data
        case (("variable" | "constant"), _):
            return bound[term] if term in bound else values.value_of(term)
        case "defined", [body, *_]:
            return of(body)
        case "apply", [f, x]:
            return of(f)(of(x))
        case "lambda", [variable, body]:
            return lambda x: evaluate(body, values, {**bound, variable: x})
        case "add", parts:
            return reduce(operator.add, map(of, parts))
        case "mul", [a, b]:
            return of(a) @ of(b) if is_matrix(a) else of(a) * of(b)
        case "transpose", [a]:
            return of(a).T
        case "trace", [a]:
            return of(a).trace()
        case "inverse", [a]:
            return _inverse(of(a), a)
        case "power", [a, k]:
            return _power(of(a), of(k))
        case "identity", [n]:
            return np.eye(of(n), dtype=object)
        case "zero", [rows, cols]:
            return np.zeros((of(rows), of(cols)), dtype=object)
        case "unit", [n, i]:
            if not 0 <= of(i) < of(n):
                raise Undefined(f"there is no unit vector number {of(i)}")
            return np.eye(of(n), dtype=object)[:, [of(i)]]
        case "sum", [f, start, stop]:
            if of(stop) < of(start):
                raise Undefined("a sum runs backwards")
            shape: Any = term.sort
            zero = of(Term("zero", shape.rows, shape.cols)) if is_matrix(term) else 0
            return sum(map(of(f), range(of(start), of(stop))), zero)
        case "=", _ if (inverted := said_invertible(term)) is not None:
            return _has_inverse(of(inverted), inverted)
        case (("=" | ">=" | ">"), [a, b]):
            return _compare(term.op, of(a) - of(b))
        case "false", _:
            return False
        case "implies", [a, b]:
            return not of(a) or of(b)
        case "and", [a, b]:
            return of(a) and of(b)
        case "or", [a, b]:
            return of(a) or of(b)
    quantifier = all if term.op == "forall" else any
    return quantifier(map(of(term.args[0]), candidates(term, values, bound)))


def candidates(quantified: Term, values: Values, bound: Bound) -> Iterable[Value]:
    """The values at which a quantifier's variable is tried."""
    variable, body = quantified.args[0].args
    universal = quantified.op == "forall"
    if variable.data[0] in values.ranges:
        return values.ranges[variable.data[0]]({v.data[0]: x for v, x in bound.items()})
    if variable.sort == REAL:
        return _FORALL_REALS if universal else _EXISTS_REALS
    if variable.sort != INT:
        if not universal:
            raise Undefined(f"the instance must offer candidates for {variable} in `ranges`")
        return values.samples(variable.sort)
    # The window starts where the conditions on the variable do, so that it is never empty.
    lowest, highest = 0, None
    for guard in _guards(body, universal):
        (a, b), margin = guard.args, guard.op == ">"
        if a is variable and variable not in b.free:
            lowest = max(lowest, evaluate(b, values, bound) + margin)
        elif b is variable and variable not in a.free:
            highest = evaluate(a, values, bound) - margin
    if highest is not None:
        return range(lowest, highest + 1)
    return [lowest + offset for offset in (range(values.horizon) if universal else _EXISTS_OFFSETS)]


def is_decided(statement: Term, value: bool) -> bool:
    """If trying a few values of each quantifier gives this truth value, is it the true one?"""
    statement = opened(statement)
    match statement.op, statement.args:
        case "implies", [a, b]:
            return is_decided(a, not value) and is_decided(b, value)
        case (("and" | "or"), parts):
            return all(is_decided(part, value) for part in parts)
        case (("forall" | "exists"), [function]):
            return value == (statement.op == "exists") and is_decided(function.args[1], value)
    return True


@cache
def _guards(body: Term, universal: bool) -> tuple[Term, ...]:
    if body.op != ("implies" if universal else "and"):
        return ()
    guard = body.args[0]
    whole = guard.op in (">=", ">") and all(fits(side.sort, INT) for side in guard.args)
    return (guard, *_guards(body.args[1], universal)) if whole else ()


def _inverse(value: Value, term: Term) -> Value:
    try:
        if isinstance(value, np.ndarray):
            return matrices.inverse(value * Fraction(1))
        return Fraction(1) / value
    except ZeroDivisionError:
        raise Singular(f"{term} has no inverse") from None


def _has_inverse(value: Value, term: Term) -> bool:
    try:
        _inverse(value, term)
    except Singular:
        return False
    return True


def _power(base: Value, exponent: int) -> Value:
    if exponent < 0:
        raise Undefined("an exponent is negative")
    return (
        np.linalg.matrix_power(base, exponent) if isinstance(base, np.ndarray) else base**exponent
    )


def _compare(op: str, gap: Value) -> bool:
    if op == "=":
        return bool(np.all(gap == 0))
    if not isinstance(gap, np.ndarray):
        return bool(gap > 0 if op == ">" else gap >= 0)
    definite = is_positive_definite if op == ">" else is_positive_semidefinite
    return bool((gap == gap.T).all()) and definite(gap)
