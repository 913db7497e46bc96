"""Instances that go further afield than the plain ones, and are mended to meet their hypotheses."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat

from rlsproof.proof.instances.evaluation import Undefined, Value
from rlsproof.proof.instances.sampling import Instance, plain_parts
from rlsproof.proof.kernel.terms import DIM, INT, REAL, Shape, Sort, Term
from rlsproof.proof.notation import is_matrix, opened
from rlsproof.proof.search.matching import said_invertible
from rlsproof.proof.search.polynomials import fraction

# An inequality that is nearly true fails only at an extreme scale, or just beside 1.
_SCALES = [Fraction(10) ** power for power in (-1, 1, -2, 2, -4, 4)]
_LARGEST_INTEGER = 12  # A recursion is run this far, and its fractions lengthen at each step.
_UNUSUAL = 0.4  # The share of unusual draws; the rest keep a counterexample easy to read.
_MENDS = 4  # Each may spoil a hypothesis that an earlier one met.


class Varied(Instance):
    def draw(self, sort: Sort, kind: str = "") -> Value:
        value, choice = super().draw(sort, kind), self.random.choice
        if self.random.random() > _UNUSUAL:
            return value
        if sort == INT:
            return self.random.randint(0, _LARGEST_INTEGER)
        if sort == REAL:
            nudge = choice([scale for scale in _SCALES if scale < 1]) * choice((1, -1))
            return choice([value * choice(_SCALES), value + nudge, 1 + nudge])
        if not isinstance(sort, Shape):
            return value
        uneven = np.diag([choice([1, *_SCALES]) for _ in value])
        if kind:
            return choice([value * choice(_SCALES), uneven @ value @ uneven, uneven])
        special = [np.eye(len(value), value.shape[1], dtype=object)]
        if sort.rows is sort.cols:
            special += [self.orthogonal(len(value)), value + value.T, value - value.T]
        return choice([value * choice(_SCALES), uneven @ value, choice(special)])

    def meets_hypotheses(self) -> bool:
        for _ in range(_MENDS):
            try:
                failed = next((h for h in plain_parts(self.given) if not self[h]), None)
                if failed is None:
                    return True
                self._mend(opened(failed))
            except Undefined:
                return False
        return super().meets_hypotheses()

    def _mend(self, hypothesis: Term) -> None:
        """Change one of the drawn variables of a hypothesis so that it holds, if that is easy."""
        drawn = [v for v in self.values if v not in self.defined and v in hypothesis.free]
        drawn = [v for v in drawn if v.sort == REAL or is_matrix(v)]
        if not drawn:
            raise Undefined("there is nothing to change")
        variable = self.random.choice(drawn)
        old = self.values[variable]
        for value in self._changes(variable, hypothesis):
            self._change(variable, value)
            if self[hypothesis]:
                return
        self._change(variable, old)

    def _changes(self, variable: Term, relation: Term) -> Iterator[Value]:
        old = self.values[variable]
        left, right = relation.args if relation.op in ("=", ">=", ">") else (relation, relation)
        if said_invertible(relation) is not None:
            yield self.draw(variable.sort)
        elif relation.op == "=":
            yield from self._solutions(variable, left - right)
            if is_matrix(variable) and len(old) >= old.shape[1]:
                columns = self.orthogonal(len(old))[:, : old.shape[1]]
                yield columns
                if len(old) == old.shape[1]:
                    yield columns[:, 1:] @ columns[:, 1:].T  # a projector
        else:
            if variable in (left, right):
                margin = self.draw(variable.sort, relation.op)
                yield self[right] + margin if variable is left else self[left] - margin
            yield from (old * scale for scale in (2, Fraction(1, 2), *_SCALES))

    def _solutions(self, variable: Term, gap: Term) -> Iterator[Value]:
        """The value that would make the gap 0 if the gap were linear in the variable."""
        old, here = self.values[variable], np.ravel(self[gap])
        columns = []
        for step in np.eye(np.size(old), dtype=object):
            self._change(variable, old + (step.reshape(old.shape) if is_matrix(variable) else 1))
            columns.append(np.ravel(self[gap]) - here)
        rows = np.array([*columns, -here]).T
        reduced, rank = fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in r] for r in rows]).rref()
        move = np.zeros(len(columns) + 1, dtype=object)
        for row in reduced.tolist()[:rank]:
            move[next(j for j, x in enumerate(row) if x)] = fraction(row[-1])
        yield old + (move[:-1].reshape(old.shape) if is_matrix(variable) else move[0])

    def _change(self, variable: Term, value: Value) -> None:
        self.values[variable] = value
        for stale in [v for v in self.defined if v.sort != DIM]:
            self.values.pop(stale, None)
            self.defined.remove(stale)
