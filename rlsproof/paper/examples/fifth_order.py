"""What Examples 5 and 9 to 12 share: ten parameters, of which three harmonics excite six."""

import math
from functools import cache

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.paper.examples.measures import SETTLED, last_quarter, late_exponent, near
from rlsproof.paper.examples.result import Observation, format_small
from rlsproof.paper.examples.runs import Experiment, Run, Solver
from rlsproof.paper.examples.signals import FIFTH_ORDER, HARMONICS, THREE_SINES, fifth_order

EXCITED = 2 * len(HARMONICS)  # each harmonic excites two directions
EPS = "1e-8"  # the paper's threshold for variable-direction forgetting
TRANSIENT_STEPS = 200  # by then the start from rest has faded below float64's rounding
_VANISHED = 1e-9  # a predicted error this small, beside outputs near 1, counts as zero
_WRONG_ESTIMATE = 0.1  # a parameter error of about a tenth of ‖θ‖ does not
_LATE_PERIODS = 10**7  # enough of the input's periods for the weakest excited direction to show

SETTING = (
    "The fifth-order system, with φ_k = [u_{k−1} … u_{k−5} y_{k−1} … y_{k−5}] and "
    f"{THREE_SINES}."
)
SYSTEM_CHOICE = (
    "The system starts from rest. θ holds the denominator's coefficients negated, so y = φθ."
)
TIE_CHOICE = (
    "Where P has a repeated eigenvalue, as P_0 does, the paper does not say which eigenvectors "
    "to take, and the choice affects the run. We turn one of them towards the regressor."
)


def experiment(solver: Solver, lam: str, steps: int, eps: str | None = None) -> Experiment:
    bits = solver.bits() if eps else solver.bits(lam, steps)
    return Experiment(*fifth_order(steps + 1, bits), FIFTH_ORDER, lam, eps=eps)


def six_stay_bounded(run: Run, lam: str) -> Observation:
    exponents = late_exponent(run.k, run.sigma, float(lam))
    level, growing = near(exponents, 0), near(exponents, -1)
    return Observation(
        f"At λ = {lam}, six singular values of P stay bounded, two for each harmonic, and the "
        "others diverge.",
        f"{level.sum()} level off, below {run.sigma[:, -EXCITED].max():.1e}; {growing.sum()} grow "
        f"as λ^−k, the largest to {run.sigma[-1, 0]:.1e}.",
        level.sum() == EXCITED and (level | growing).all(),
    )


def estimate_settles(lam: str, run: Run) -> Observation:
    late = last_quarter(run.k)
    moved, z = np.ptp(run.error[late], axis=0).max(), np.abs(run.z[late]).max()
    return Observation(
        f"At λ = {lam}, z_k tends to zero but the parameter error does not.",
        f"In high precision, over the last quarter, |z| is at most {z:.0e}, ‖θ̃‖ is "
        f"{run.distance[-1]:.3f} and θ moves by {format_small(moved, SETTLED)}.",
        z < _VANISHED and moved < SETTLED and run.distance[-1] > _WRONG_ESTIMATE,
    )


@cache
def state_at_a_late_step() -> tuple[int, Array, Array]:
    """A very late step at lam = 1, the singular values of P^-1 there, and psi for one period.

    Past the transient each period of the input adds the same information, so the rows of one
    period, scaled, stand for any number of them. float64 is enough for this.
    """
    transient, period, periods = TRANSIENT_STEPS, math.lcm(*HARMONICS), _LATE_PERIODS
    phi = fifth_order(transient + period, 64)[0].astype(float)
    rows = np.vstack([np.eye(10), phi[:transient], math.sqrt(periods) * phi[transient:]])
    _, roots, directions = np.linalg.svd(rows, full_matrices=False)
    return transient + periods * period, roots**2, np.abs(phi[transient:] @ directions.T)
