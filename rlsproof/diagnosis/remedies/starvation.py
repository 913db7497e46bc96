"""What a filter should do while some directions lack excitation: leave theta alone along them."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.quiet import QUIET, weakened
from rlsproof.diagnosis.fitting.record import Record

_EARLIER_ROWS = 2000  # enough to measure the excitation before the stretch
_NEVER_EXCITED = 0.01  # of the strongest direction, if there is no earlier excitation to go by


@dataclass(frozen=True)
class Starvation:
    """In the steps `stretch` the data say next to nothing along the columns of `directions`.

    `anchor` is the best estimate from the rows before, or from all rows if there are none before.
    `useful` is the root mean square of phi along the weakest direction that is worth following.
    """

    record: Record
    stretch: range
    directions: Array
    anchor: Array
    useful: float

    @classmethod
    def of(cls, evidence: Evidence, stretch: range) -> "Starvation":
        record = evidence.record
        start, stop = record.p * stretch.start, record.p * stretch.stop
        rows = np.flatnonzero(record.used)
        before, late = rows[rows < start][-_EARLIER_ROWS:], np.arange((start + stop) // 2, stop)
        fit = record.fit(evidence.steady_lam)
        if len(before) > record.n and fit.determined[start - 1]:
            directions, shares = weakened(record.x[before], record.x[late])
            starved, anchor = shares < QUIET, fit.theta[start - 1]
        else:
            directions, shares = weakened(np.eye(record.n), record.x[late])
            starved = shares <= _NEVER_EXCITED * shares[-1]
            before, anchor = rows, record.fit(1.0, prior=True).theta[-1]
        basis = np.linalg.qr((directions[starved] / record.scale).T, mode="complete")[0]
        count = int(starved.sum())
        # The weakest direction that is still excited, or that was before, whichever is weaker.
        blocks = [record.phi[late] @ basis[:, count:]] * (count < record.n)
        blocks += [record.phi[before]] * (before is not rows or not blocks)
        useful = min(
            np.linalg.svd(block, compute_uv=False)[-1] * (record.p / len(block)) ** 0.5
            for block in blocks
        )
        return cls(record, stretch, basis[:, :count], anchor, float(useful) or 1.0)

    def drift(self, thetas: Array) -> Array:
        """The part of each theta's distance from the anchor that the data cannot justify."""
        return (thetas - self.anchor) @ self.directions @ self.directions.T

    def error(self, thetas: Array, first: int = 0) -> float:
        """The largest drift in the later half of the stretch, as a share of theta.

        `thetas` holds the steps from `first` on, and may end before the stretch does.
        """
        inside = thetas[self.stretch.start - first : self.stretch.stop - first]
        return float(self.record.share(self.drift(inside[len(inside) // 2 :]), self.anchor).max())
