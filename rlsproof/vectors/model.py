"""A vector, and the numbers that identify a file of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rlsproof.conformance import saved
from rlsproof.conformance.model import Case
from rlsproof.core.complexes import as_pairs
from rlsproof.core.exact import Array
from rlsproof.core.precisions import complex_format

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

    `tolerance` has an entry for each precision in which the case can be judged. For complex data
    that is the precision of the parts, and the bound is on the modulus of the error.
    """

    case: Case
    checkpoints: Array
    theta: Array
    P: Array
    tolerance: dict[str, Tolerance]

    @property
    def is_long(self) -> bool:
        return len(self.checkpoints) < self.case.problem.steps

    @property
    def named_tolerance(self) -> dict[str, Tolerance]:
        """`tolerance`, under the names that the user gives to the precisions."""
        name = complex_format if self.case.problem.is_complex else str
        return {name(precision): t for precision, t in self.tolerance.items()}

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
            "theta": as_pairs(self.theta).tolist(),
            "P": as_pairs(self.P).tolist(),
            "tolerance": {
                name: {"theta": t.theta.tolist(), "P": t.P.tolist()}
                for name, t in self.named_tolerance.items()
            },
        }


def identity(vectors: Sequence[Vector]) -> dict[str, Any]:
    """`version` rises when a reader would have to change, and `suite` when cases are added."""
    is_first = all(v.case.problem.method.algorithm in FIRST_SUITE for v in vectors)
    version = 2 if any(v.case.problem.is_complex or v.case.problem.varying for v in vectors) else 1
    return {"format": "rlsproof-vectors", "version": version, "suite": 1 if is_first else 2}


def further_parameters(vectors: Sequence[Vector]) -> list[str]:
    """Those that get a field of their own, after the fields that every file has."""
    names = (name for v in vectors for name, _ in v.case.problem.method.parameters)
    return [name for name in dict.fromkeys(names) if name not in FIRST_PARAMETERS]
