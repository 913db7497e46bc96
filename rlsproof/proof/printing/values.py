"""Showing an instance: the values of its variables, and of the two sides of a statement."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import sympy

from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Bound, Value, candidates, evaluate
from rlsproof.proof.kernel.terms import BOOL, DIM, INT, Arrow, Term
from rlsproof.proof.notation import FALSE, opened
from rlsproof.proof.printing.terms import latex, text
from rlsproof.proof.search.matching import said_invertible


class TermValue(NamedTuple):
    term: Term
    value: Value

    def text(self) -> str:
        link = ": " if self.term.sort == BOOL else " = "
        return text(self.term) + link + _value(self.value, tex=False)

    def latex(self) -> str:
        link = r" : \ " if self.term.sort == BOOL else " = "
        return latex(self.term) + link + _value(self.value, tex=True)


class Comparison(NamedTuple):
    """An equation or inequality inside a statement, at one value of each bound variable."""

    relation: Term
    holds: bool
    places: list[TermValue]
    sides: list[TermValue]


def variables_of(instance: Instance, terms: Iterable[Term], first: int = 2) -> list[TermValue]:
    """The values of the terms' variables, with the first few elements of each sequence."""
    free = {v for term in terms for v in term.free}
    rows = []
    for v in sorted(free, key=lambda v: (v.sort != DIM, isinstance(v.sort, Arrow), text(v))):
        if not isinstance(v.sort, Arrow):
            rows.append(TermValue(v, instance[v]))
        elif v.sort.source == INT and not isinstance(v.sort.target, Arrow):
            rows += [TermValue(v(k), instance[v(k)]) for k in range(first)]
    return rows


def comparison_values(instance: Instance, statement: Term, holds: bool) -> list[TermValue]:
    """One place where the statement holds, or fails: the bound variables there, and both sides."""
    return next(([*s.places, *s.sides] for s in comparisons(instance, statement, holds, {})), [])


def comparisons(instance: Instance, term: Term, holds: bool, bound: Bound) -> Iterator[Comparison]:
    """The comparisons that bear on a statement whose truth value is `holds`."""
    term = opened(term)
    match term.op, term.args:
        case "implies", [condition, then] if then is FALSE:
            yield from comparisons(instance, condition, not holds, bound)
        case "implies", [condition, then]:
            if evaluate(condition, instance, bound):
                yield from comparisons(instance, then, holds, bound)
        case (("and" | "or"), parts):
            for part in reversed(parts):
                if (term.op == "and") == holds or evaluate(part, instance, bound) == holds:
                    yield from comparisons(instance, part, holds, bound)
        case (("forall" | "exists"), [function]):
            variable, body = function.args
            for value in candidates(term, instance, bound):
                inner = {**bound, variable: value}
                if (term.op == "forall") == holds or evaluate(body, instance, inner) == holds:
                    yield from comparisons(instance, body, holds, inner)
        case (("=" | ">=" | ">"), sides) if evaluate(term, instance, bound) == holds:
            if not holds and (singular := said_invertible(term)) is not None:
                sides = (singular,)
            places = [TermValue(v, x) for v, x in bound.items() if not callable(x)]
            shown = [
                side for side in sides if side.free and side.op != "zero" and side not in bound
            ]
            values = [TermValue(side, evaluate(side, instance, bound)) for side in shown]
            yield Comparison(term, holds, places, values)


def _value(value: Any, tex: bool) -> str:
    if isinstance(value, bool):
        word = "true" if value else "false"
        return rf"\text{{{word}}}" if tex else word
    if isinstance(value, np.ndarray):
        rows = [[_value(x, tex) for x in row] for row in value]
        if value.size == 1:
            return rows[0][0]
        if tex:
            body = r" \\ ".join(" & ".join(row) for row in rows)
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
        return "[" + "; ".join(" ".join(row) for row in rows) + "]"
    if tex and isinstance(value, Fraction) and value.denominator > 1:
        return "-" * (value < 0) + rf"\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
    if tex:
        return sympy.latex(value) if isinstance(value, sympy.Expr) else str(value)
    return str(value).replace("-", "−")
