"""Exact values for a statement's variables, drawn so as to meet its hypotheses."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from numbers import Real
from random import Random
from typing import Any

import numpy as np

from rlsproof.core import matrices
from rlsproof.core.exact import fractions, to_fraction
from rlsproof.proof.instances.evaluation import Allowance, Undefined, Value, evaluate
from rlsproof.proof.kernel.terms import DIM, INT, Arrow, Shape, Sort, Term, fits
from rlsproof.proof.notation import number, opened
from rlsproof.proof.search.matching import conclusions, constant_gap

# Short fractions, most of them positive and many in (0, 1], as hypotheses on λ ask.
_REALS = [Fraction(x) for x in ("1/2", "1", "2", "1/4", "3/4", "3", "1/3", "0", "-1", "-1/2", "5")]
PERIOD = 4  # of a drawn sequence: enough rows to excite every direction at the largest size
_LARGEST_SIZE = 3  # Matrices fail to commute from size 2, and exact arithmetic slows quickly.
_ATTEMPTS = 200  # at a whole instance; hypotheses that are met more rarely need a sampler
_REDRAWS = 30  # of one variable, to meet the hypotheses that speak of it alone
_TINY = Fraction(1, 2**44)  # scales a drawn vector to below 2⁻⁴⁰, the least δ that is tried


class Instance:
    """`instance[term]` is a term's value, and `instance[variable] = value` sets one.

    A variable that is not set follows the hypotheses that define it (x = ..., or a sequence's
    first element and recursion), and otherwise is drawn, definite where a hypothesis says so.
    Drawn sequences have period PERIOD, so that a finite window shows all that they do.

    `ranges[name]` gives the candidates for each quantified variable of that name, as a function of
    the variables bound further out (a dict by name).
    """

    def __init__(self, given: Sequence[Term], random: Random, largest: int = _LARGEST_SIZE) -> None:
        self.given, self.random, self.largest = tuple(given), random, largest
        self.horizon = PERIOD + 1
        self.allowance = Allowance()
        self.ranges: dict[str, Callable[..., Iterable[Value]]] = {}
        self.values: dict[Term, Value] = {}
        self.defined: set[Term] = set()  # the variables that follow an equation
        self._samples: dict[Sort, list[Value]] = {}

    def __getitem__(self, term: Term) -> Value:
        return evaluate(term, self, {})

    def __setitem__(self, variable: Term, value: Value) -> None:
        """A matrix may be nested lists; a sequence a function, or a list that repeats."""
        self.values[variable] = self._exact(value, variable.sort)

    def follow(self, *definitions: Term) -> None:
        """Define variables by these equations too, ahead of the hypotheses."""
        self.given = (*definitions, *self.given)

    def meets_hypotheses(self) -> bool:
        try:
            return all(self[hypothesis] for hypothesis in self.given)
        except Undefined:
            return False

    def value_of(self, variable: Term) -> Value:
        if variable not in self.values:
            if variable.op == "constant":
                raise Undefined(f"the instance must give {variable} a value")
            self.values[variable] = self._defined(variable)
        return self.values[variable]

    def samples(self, sort: Sort) -> list[Value]:
        if sort not in self._samples:
            drawn = [self.draw(sort) for _ in range(2)]
            # A tiny one too, or a condition such as |x| < delta would never be met.
            tiny = [drawn[0] * _TINY] if isinstance(sort, Shape) else []
            self._samples[sort] = drawn + tiny
        return self._samples[sort]

    def matrix(self, rows: int, cols: int) -> Value:
        entries = [self.random.choice((1, 0, -1, 2, -2)) for _ in range(rows * cols)]
        return fractions(np.array(entries).reshape(rows, cols))

    def semidefinite(self, n: int) -> Value:
        root = self.matrix(n, self.random.randint(1, n))
        return root @ root.T

    def definite(self, n: int) -> Value:
        return self.semidefinite(n) + self.random.randint(1, 2) * np.eye(n, dtype=object)

    def orthogonal(self, n: int) -> Value:
        """A rational rotation, by Cayley's transform."""
        upper, I = np.triu(self.matrix(n, n), 1), np.eye(n, dtype=object)
        return (I - upper + upper.T) @ matrices.inverse((I + upper - upper.T) * Fraction(1))

    def draw(self, sort: Sort, kind: str = "") -> Value:
        """`kind` is ">" or ">=" for a value that is to be positive in that sense."""
        if isinstance(sort, Arrow):
            target = sort.target
            element = cache(lambda key: self.draw(target, kind))
            return lambda x: element(x % PERIOD if sort.source == INT else _key(x))
        if isinstance(sort, Shape):
            rows, cols = self[sort.rows], self[sort.cols]
            makers = {">": self.definite, ">=": self.semidefinite}
            return makers[kind](rows) if kind else self.matrix(rows, cols)
        if sort in (DIM, INT):
            return (
                self.random.randint(1, self.largest)
                if sort == DIM
                else self.random.randint(0, PERIOD)
            )
        return self.random.choice(
            [x for x in _REALS if x > 0 or not kind or (x, kind) == (0, ">=")]
        )

    def _defined(self, variable: Term) -> Value:
        if isinstance(variable.sort, Arrow):
            return self._sequence(variable)
        for fact in plain_parts(self.given):
            if fact.op == "=" and fact.args[0] is variable and variable not in self.defined:
                self.defined.add(variable)
                value = of_sort(self[fact.args[1]], variable.sort)
                # A size that its own definition needed has shaped matrices, and must stay.
                return self.values.get(variable, value) if variable.sort == DIM else value
        own = [h for h in plain_parts(self.given) if h.free <= variable.free and variable in h.free]
        for _ in range(_REDRAWS):
            value = self.draw(variable.sort, self._kind(variable))
            try:
                if all(evaluate(h, self, {variable: value}) for h in own):
                    break
            except Undefined:
                continue
        return value

    def _sequence(self, variable: Term) -> Value:
        first: dict[int, Term] = {}
        recursions: list[tuple[int, Term, Term]] = []
        for fact in plain_parts(self.given):
            k = fact.args[0].args[0] if fact.op == "forall" else None
            for end in conclusions(fact):
                left = end.args[0] if end.op == "=" else None
                if left is None or left.op != "apply" or left.args[0] is not variable:
                    continue
                shift = constant_gap(left.args[1], number(0) if k is None else k)
                if shift is not None and k is None:
                    first.setdefault(shift, end.args[1])
                elif shift is not None and k is not None and end.free <= fact.free | {k}:
                    recursions.append((shift, k, end.args[1]))
        drawn = self.draw(variable.sort, self._kind(variable))
        if not first and not recursions:
            return drawn
        self.defined.add(variable)
        known: dict[int, Value] = {}
        reached = [0]
        target = variable(0).sort

        def element(index: int) -> Value:
            while reached[0] < index - 1 and recursions:  # in order, to keep the stack shallow
                reached[0] += 1
                element(reached[0] - 1)
            if index not in known:
                known[index] = drawn(index)  # stands while a definition refers to itself
                if index in first:
                    known[index] = of_sort(self[first[index]], target)
                elif recursions and index >= recursions[0][0]:
                    shift, k, body = recursions[0]
                    known[index] = of_sort(evaluate(body, self, {k: index - shift}), target)
            return known[index]

        return element

    def _kind(self, variable: Term) -> str:
        for end in (end for hypothesis in self.given for end in conclusions(hypothesis)):
            if end.op in (">", ">=") and not end.args[1].free - variable.free:
                head = end.args[0]
                while head.op == "apply":
                    head = head.args[0]
                if head is variable:
                    return end.op
        return ""

    def _exact(self, value: Value, sort: Sort) -> Value:
        if isinstance(sort, Arrow):
            at = value if callable(value) else lambda k: value[k % len(value)]
            exact = lambda x: self._exact(at(x), sort.target)  # noqa: E731
            return cache(exact) if sort.source == INT else exact
        if isinstance(sort, Shape):
            array = fractions(np.array(value, dtype=object))
            array = array if array.ndim == 2 else array.reshape(-1, 1)
            for size, length in zip((sort.rows, sort.cols), array.shape, strict=True):
                if size.op == "variable":
                    self.values.setdefault(size, length)
                if self[size] != length:
                    raise Undefined(f"a matrix of shape {array.shape} is given for {sort}")
            return array
        if fits(sort, INT):
            return of_sort(int(value), sort)
        return to_fraction(value) if isinstance(value, Real | str) else value


def _key(argument: Value) -> str:
    """The same for equal arguments, such as 1 and Fraction(1), so that a function is one."""
    if callable(argument):
        raise Undefined("a function of functions cannot be drawn")
    return " ".join(map(str, np.ravel(argument)))


def of_sort(value: Value, sort: Sort) -> Value:
    if sort not in (DIM, INT):
        return value
    if value != int(value) or (sort == DIM and value < 1):
        raise Undefined(f"{value} is no {sort}")
    return int(value)


Sampler = Callable[[Instance], None]


def find_instance(
    given: Sequence[Term],
    sample: Sampler | None,
    random: Random,
    accept: Callable[[Instance], bool] = lambda instance: True,
    *,
    largest: int = _LARGEST_SIZE,
    attempts: int = _ATTEMPTS,
    kind: type[Instance] = Instance,
    work: float = math.inf,
) -> Instance | None:
    """A random instance that meets the hypotheses and is accepted, within so many operations."""
    allowance = Allowance(work)
    for _ in range(attempts):
        instance = kind(given, random, largest)
        instance.allowance = allowance
        try:
            if sample is not None:
                sample(instance)
        except Undefined:
            continue
        if instance.meets_hypotheses() and accept(instance):
            instance.allowance = Allowance()
            return instance
        if allowance.left < 0:
            break
    return None


@cache
def plain_parts(given: tuple[Term, ...]) -> list[Term]:
    parts: list[Any] = []
    for hypothesis in map(opened, given):
        parts += plain_parts(hypothesis.args) if hypothesis.op == "and" else [hypothesis]
    return parts
