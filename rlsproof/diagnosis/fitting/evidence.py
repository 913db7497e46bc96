"""What the detectors of the estimate share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rlsproof.diagnosis.fitting.noise import Curve, Noise, prediction_curve, standard_errors
from rlsproof.diagnosis.fitting.record import Record


@dataclass(frozen=True, eq=False)
class Evidence:
    """A record whose bad rows are left out and whose offset is removed, and what it shows.

    In the steps `idle` the data mislead any filter that forgets.
    """

    record: Record
    idle: range = range(0)

    @cached_property
    def curve(self) -> Curve:
        return prediction_curve(self.record, self.idle)

    @cached_property
    def steady_lam(self) -> float:
        """The lam that predicts best without a memory so short that it fits the noise."""
        return self.curve.best(lowest=self.record.local_lam)

    @cached_property
    def noise(self) -> Noise:
        return Noise.of(self.record, self.steady_lam)

    @cached_property
    def calm_noise(self) -> Noise:
        """The noise without what a change adds to it: each row as seen from its calmer side."""
        sides, used = self.record.sides, self.record.used
        before, after = (Noise.in_residuals(side, used & np.isfinite(side)) for side in sides)
        # Twice as calm, or the choice itself would make the noise seem smaller than it is.
        residuals = np.where(
            ~before.known | (2 * after.variance < before.variance), sides[1], sides[0]
        )
        return Noise.in_residuals(residuals, used & np.isfinite(residuals))

    @cached_property
    def usual_variance(self) -> float:
        return max(float(np.median(self.calm_noise.variance)), self.record.negligible**2)

    def uncertainty(self, lam: float, noise: Noise | None = None) -> float:
        """The standard error of the final theta at this lam, as a share of theta."""
        errors = standard_errors(self.record, lam, noise or self.noise)
        return float(self.record.share(errors, self.record.fit(lam).theta[-1]))
