"""How far the final theta moves when a suspected fault is mended, and whether noise explains it."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.record import Record

_ERRORS = 2  # standard errors by which two estimates may differ through noise alone


@dataclass(frozen=True, eq=False)
class Shift:
    """A `change` between two estimates. Sizes are shares of `theta`, the better of the two."""

    record: Record
    change: Array
    theta: Array

    @classmethod
    def between(cls, faulty: Record, mended: Record, *, prior: bool = False) -> "Shift":
        """Fit both records at the user's lam, and from the user's P0 if `prior`."""
        old, new = (r.fit(r.lam, prior=prior).theta[-1] for r in (faulty, mended))
        return cls(mended, old - new, new)

    @property
    def size(self) -> float:
        return self.share(self.change)

    def beyond_noise(self, standard_errors: Array) -> float:
        """The size of the part of the change that noise does not explain."""
        return self.share(np.maximum(abs(self.change) - _ERRORS * standard_errors, 0))

    def share(self, values: Array) -> float:
        return float(self.record.share(values, self.theta))
