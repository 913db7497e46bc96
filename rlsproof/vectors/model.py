"""A vector, and the numbers that identify a file of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rlsproof.conformance import saved
from rlsproof.conformance.model import Case
from rlsproof.core.exact import Array

# What is written unless an algorithm is named. Readers were written for just these, so they stay.
FIRST_SUITE = ("rls", "vdf", "cao", "kreisselmeier")
FIRST_PARAMETERS = ("eps", "alpha", "beta", "order")


class Tolerance(NamedTuple):
    """For each checkpoint, a bound on the absolute error of every entry."""

    theta: Array
    P: Array


@dataclass(frozen=True, eq=False)
class Vector:
    """Row i of `theta`, `P` and each tolerance belongs to step `checkpoints[i]`.

    `tolerance` has an entry for each precision in which the case can be judged.
    """

    case: Case
    checkpoints: Array
    theta: Array
    P: Array
    tolerance: dict[str, Tolerance]

    @property
    def is_long(self) -> bool:
        return len(self.checkpoints) < self.case.problem.steps

    def rows(self, kept: Array) -> "Vector":
        """The same vector with only these of its checkpoints."""
        return replace(
            self,
            checkpoints=self.checkpoints[kept],
            theta=self.theta[kept],
            P=self.P[kept],
            tolerance={
                name: Tolerance(t.theta[kept], t.P[kept]) for name, t in self.tolerance.items()
            },
        )

    def to_dict(self) -> dict[str, Any]:
        """One entry of `cases` in vectors.json."""
        case, problem = self.case, self.case.problem
        return {
            "id": case.id,
            "kind": case.kind,
            "catches": case.catches,
            "n": problem.n,
            "p": problem.p,
            "steps": problem.steps,
            **saved.inputs(problem),
            "checkpoints": self.checkpoints.tolist(),
            "theta": self.theta.tolist(),
            "P": self.P.tolist(),
            "tolerance": {
                name: {"theta": t.theta.tolist(), "P": t.P.tolist()}
                for name, t in self.tolerance.items()
            },
        }


def identity(vectors: Sequence[Vector]) -> dict[str, Any]:
    """`version` rises when a reader would have to change, and `suite` when cases are added."""
    is_first = all(v.case.problem.method.algorithm in FIRST_SUITE for v in vectors)
    return {"format": "rlsproof-vectors", "version": 1, "suite": 1 if is_first else 2}


def further_parameters(vectors: Sequence[Vector]) -> list[str]:
    """Those that get a field of their own, after the fields that every file has."""
    names = (name for v in vectors for name, _ in v.case.problem.method.parameters)
    return [name for name in dict.fromkeys(names) if name not in FIRST_PARAMETERS]
