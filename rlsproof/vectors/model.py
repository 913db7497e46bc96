"""A vector, and the numbers that identify a file of them."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rlsproof.conformance import saved
from rlsproof.conformance.model import Case
from rlsproof.core.exact import Array

# `version` rises when a reader would have to change, and `suite` when cases are added.
IDENTITY = {"format": "rlsproof-vectors", "version": 1, "suite": 1}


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
