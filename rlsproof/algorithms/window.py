"""A sliding window: the minimiser of the RLS cost with only the last `window` samples.

The prior stays, with its usual weight.
"""

from collections import deque
from typing import Any

import numpy as np

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter, Update
from rlsproof.core.exact import Array

_SPARE = 2  # samples beyond n, so that the window determines theta and is soon full


class Window(Algorithm):
    name = "window"
    parameters = (Parameter("window", "the number of samples that are kept", usual=4, whole=True),)
    has_own_step = True

    @property
    def memory(self) -> int:
        return int(self.values["window"])

    def suited_to(self, n: int, memory: int | None) -> dict[str, Any]:
        return {"window": memory or n + _SPARE}

    def start(self, lam: Any, theta0: Array, P0: Array) -> Update:
        kept, theta, P = deque[tuple[Array, Array]](), theta0, P0

        def update(phi: Array, y: Array) -> tuple[Array, Array]:
            nonlocal theta, P
            kept.append((phi, y))
            old_phi, old_y = kept.popleft() if len(kept) > self.memory > 0 else (0 * phi, 0 * y)
            weight = lam**self.memory
            S = formulas.window_information_update(np.linalg.inv(P), phi, old_phi, lam, weight)
            P = np.linalg.inv(S)
            theta = formulas.window_estimate_update(theta, P, phi, y, old_phi, old_y, weight)
            return theta, P

        return update
