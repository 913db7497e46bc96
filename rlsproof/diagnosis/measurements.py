"""Everything that a diagnosis measured, from which its report, JSON and plot are made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.diagnosis.arithmetic import Accuracy
from rlsproof.diagnosis.covariance import DIVERGING, Behaviour
from rlsproof.diagnosis.excitation import Windows
from rlsproof.diagnosis.finding import Finding
from rlsproof.diagnosis.fitting.noise import Curve
from rlsproof.diagnosis.logged import Comparison
from rlsproof.diagnosis.remedies.trials import Remedy
from rlsproof.diagnosis.resolution import Resolution
from rlsproof.diagnosis.sizes import Sizes


@dataclass(frozen=True, eq=False)
class Measurements:
    """`behaviour` is the main one of P. `thetas` is the reference at `sizes.steps`.

    `errors` is the one-step prediction error of the reference. `remedies` starts with no change.
    `stretches` is where all the forms were run. `at(step)` names a step for the reader.
    """

    problem: Problem
    names: list[str]
    times: Sequence[str] | None
    at: Callable[[int], str]
    findings: list[Finding]
    notes: list[Finding]
    resolutions: list[Resolution]
    windows: Windows
    gaps: list[range]
    behaviour: Behaviour
    rate: float
    sizes: Sizes
    thetas: Array
    errors: Array
    standard_errors: Array | None
    curve: Curve | None
    forms: list[Accuracy]
    stretches: list[range]
    comparison: Comparison | None
    remedies: list[Remedy]

    @property
    def lam(self) -> float:
        return float(self.problem.lam)

    @property
    def cause(self) -> str:
        return self.findings[0].kind if self.findings else "healthy"

    @property
    def diverging(self) -> bool:
        return self.behaviour.cause in DIVERGING

    @property
    def rank(self) -> int:
        return self.problem.n - len(self.behaviour.relations)

    @property
    def lost_at(self) -> int | None:
        """The step from which excitation is lacking to the end."""
        lasting = self.behaviour.relations and self.behaviour.cause not in ("short", "burst")
        return self.behaviour.lacking.start if lasting else None
