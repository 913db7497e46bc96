"""A worked instance of a claim: small, not trivial, and in fractions that a reader can check."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from numbers import Rational
from random import Random
from typing import NamedTuple

import numpy as np

from rlsproof.core.exact import fractions
from rlsproof.proof.claims import Entry
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined, Value
from rlsproof.proof.kernel.terms import DIM, INT, REAL, ProofError, Sort, Term
from rlsproof.proof.notation import conjuncts
from rlsproof.proof.printing.values import Comparison, TermValue, comparisons, variables_of

_DRAWS = 8  # instances in a batch, of which the plainest is taken
_BATCHES = 20  # of ordinary draws, for hypotheses that the plain ones do not meet
_TRIES = 3  # instances on which to look for a comparison that is short enough to print
_MOST_COMPARISONS = 8  # looked at in each part of a conclusion; later steps have longer numbers
_MOST_ELEMENTS = 4  # of a sequence that are listed, so that the values fit on a line or two
_USUAL = {"n": 2, "p": 1, "lambda": Fraction(1, 2)}  # the least that shows matrices and forgetting
_MOST_DIGITS = 8  # of a numerator or a denominator that is worth printing


class Worked(NamedTuple):
    values: list[TermValue]
    comparisons: list[Comparison]


class _PlainInstance(Instance):
    """Draws that keep the fractions short."""

    def value_of(self, variable: Term) -> Value:
        usual = _USUAL.get(variable.data[0]) if variable.sort in (DIM, REAL) else None
        if usual and not any(h.op == "=" and h.args[0] is variable for h in self.given):
            return self.values.setdefault(variable, usual)
        return super().value_of(variable)

    def matrix(self, rows: int, cols: int) -> Value:
        entries = self.random.choices((1, 0, -1, 2), weights=(5, 4, 1, 1), k=rows * cols)
        return fractions(np.array(entries).reshape(rows, cols))

    def definite(self, n: int) -> Value:
        """Its determinant is 1, so its inverse has whole entries too."""
        root = np.tril(self.matrix(n, n), -1) + np.eye(n, dtype=object)
        return root @ root.T

    def draw(self, sort: Sort, kind: str = "") -> Value:
        if sort == REAL:
            return Fraction(self.random.choice(("1/2", "1/2", "2", "1", "3")))
        return super().draw(sort, kind)


def worked_instance(entry: Entry) -> Worked:
    """The hypotheses and the conclusion are evaluated on it. The same entry gives the same one."""
    bare = None
    for instance in islice(_instances(entry), _TRIES):
        worked = _worked(entry, instance)
        if worked.comparisons:
            return worked
        bare = bare or worked
    if bare is None:
        raise ProofError(f"no instance meets the hypotheses of {entry.id}")
    return bare


def _instances(entry: Entry) -> Iterator[Instance]:
    """Those that meet the hypotheses. Drawing costs less than checking, so rank them first."""
    random = Random(0)
    for kind in (_PlainInstance, *[Instance] * _BATCHES):
        drawn = []
        for _ in range(_DRAWS):
            instance = kind(entry.given, Random(random.random()), largest=2)
            try:
                if entry.sample is not None:
                    entry.sample(instance)
                drawn.append((_cost(variables_of(instance, [entry.then, *entry.given])), instance))
            except Undefined:
                continue
        for _, instance in sorted(drawn, key=lambda pair: pair[0]):
            if instance.meets_hypotheses():
                yield instance


def _worked(entry: Entry, instance: Instance) -> Worked:
    if not instance[entry.then]:
        raise ProofError(f"{entry.id} fails on an instance that meets its hypotheses")
    chosen: dict[Term, Comparison] = {}
    for part in conjuncts(entry.then):
        seen = islice(comparisons(instance, part, True, {}), _MOST_COMPARISONS)
        legible = [s for s in seen if s.sides and _digits([*s.places, *s.sides]) <= _MOST_DIGITS]
        for comparison in reversed(legible):  # which is the order of the statement
            chosen[comparison.relation] = min(
                comparison, chosen.get(comparison.relation, comparison), key=_dullness
            )
    steps = [
        row.value
        for comparison in chosen.values()
        for row in comparison.places
        if row.term.sort == INT
    ]
    first = min(max(steps, default=0) + 2, _MOST_ELEMENTS)
    values = variables_of(instance, [entry.then, *entry.given], first)
    return Worked([row for row in values if _digits([row]) <= _MOST_DIGITS - 2], [*chosen.values()])


def _cost(rows: Sequence[TermValue]) -> int:
    """Low for two parameters, short fractions, numbers inside (0, 1), and full matrices.

    The weights here and in `_dullness` are a matter of taste: any choice is a true instance.
    """
    cost = 3 * _digits(rows)
    for term, value in rows:
        if term.sort == DIM:
            cost += 30 * (value != 2) if term.data[0] == "n" else 2 * value
        elif term.sort == INT:
            cost += 2 * (value == 0) + (value > 2)
        elif term.sort == REAL:
            cost += 6 * (value in (0, 1)) + 4 * bool(value > 1)
        else:
            cost += 5 * (not np.any(value)) + (np.count_nonzero(value) <= min(value.shape))
    return cost


def _dullness(comparison: Comparison) -> int:
    """Step 0 mostly repeats a hypothesis, and a later one than 1 is long to work by hand."""
    steps = [row.value for row in comparison.places if row.term.sort == INT]
    zeros = sum(not np.any(row.value) for row in comparison.sides)
    return sum(3 if k == 0 else 2 * (k - 1) for k in steps) + 4 * zeros + _digits(comparison.sides)


def _digits(rows: Sequence[TermValue]) -> int:
    entries = (x for row in rows for x in np.ravel(np.array(row.value, dtype=object)))
    numbers = (x for x in entries if isinstance(x, Rational))  # not π or an exponential
    largest = max((max(abs(int(x.numerator)), int(x.denominator)) for x in numbers), default=1)
    return largest.bit_length() * 3 // 10 + 1  # a bit is about 0.3 digits
