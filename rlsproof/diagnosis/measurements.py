"""Everything that a diagnosis measured, from which its report, JSON and plot are made."""

from dataclasses import dataclass

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.diagnosis.arithmetic import Accuracy
from rlsproof.diagnosis.covariance import DIVERGING, Behaviour, closing
from rlsproof.diagnosis.excitation import Relation, Windows
from rlsproof.diagnosis.logged import Comparison
from rlsproof.diagnosis.remedies import Remedy
from rlsproof.diagnosis.resolution import Resolution
from rlsproof.diagnosis.sizes import Sizes


@dataclass(frozen=True, eq=False)
class Measurements:
    """`thetas` is the reference at `sizes.steps`. `relations` hold late in the steps `lacking`."""

    problem: Problem
    names: list[str]
    resolutions: list[Resolution]
    lacking: range
    windows: Windows
    gaps: list[range]
    relations: list[Relation]
    behaviour: Behaviour
    sizes: Sizes
    thetas: Array
    prediction: float
    forms: list[Accuracy]
    comparison: Comparison | None
    remedies: list[Remedy]

    @property
    def lam(self) -> float:
        return float(self.problem.lam)

    @property
    def diverging(self) -> bool:
        return self.behaviour.cause in DIVERGING

    @property
    def rank(self) -> int:
        return self.problem.n - len(self.relations)

    @property
    def lost_at(self) -> int | None:
        """The step from which excitation is lacking to the end."""
        lasting = self.relations and self.behaviour.cause not in ("short", "burst")
        return self.lacking.start if lasting else None

    @property
    def rate(self) -> float:
        """The factor by which the fastest-growing P_jj grew in each of the closing steps."""
        end = closing(
            self.behaviour.stretch if self.diverging else range(self.problem.steps), self.lam
        )
        return float(10 ** self.sizes.slope(end.start - 1, end[-1]))

    @property
    def cure(self) -> Remedy | None:
        return next((remedy for remedy in self.remedies if not remedy.fault), None)

    def form(self, name: str, precision: str) -> Accuracy:
        return next(f for f in self.forms if (f.form, f.precision) == (name, precision))
