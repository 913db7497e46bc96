"""Running an experiment in high precision or in float64, and keeping what the figures show."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from rlsproof import oracle
from rlsproof.core.exact import Array
from rlsproof.core.progress import Progress
from rlsproof.estimators.base import Estimator
from rlsproof.paper.examples.measures import spectrum
from rlsproof.problem import Method, Problem

# Beyond what P's condition number costs: over twice the bits of the float64 that results go into.
_SPARE_BITS = 128


@dataclass(frozen=True, eq=False)
class Experiment:
    """Data y = phi theta with phi (K, n), estimated from theta_0 = 0 and P_0 = p0 I.

    `lam` and `eps` are decimal text, and so exact. Giving `eps` selects VDF.
    """

    phi: Array
    y: Array
    theta: Any
    lam: str
    p0: float = 1
    eps: str | None = None

    def prior(self) -> tuple[Array, Array]:
        n = len(self.theta)
        return np.zeros(n), self.p0 * np.eye(n)


@dataclass(frozen=True, eq=False)
class Run:
    """Each row belongs to one step k in the paper's count: the state after k samples, and phi_k."""

    k: Array
    error: Array  # theta_k - theta
    z: Array  # the predicted error phi_k theta_k - y_k
    sigma: Array  # the singular values of P_k, falling
    U: Array  # its singular vectors, as columns
    psi: Array  # the information content |phi_k U_k|

    @property
    def distance(self) -> Array:
        return np.hypot.reduce(np.abs(self.error), axis=1)

    @property
    def information(self) -> Array:
        """The singular values of P_k^-1, falling."""
        return 1 / self.sigma[:, ::-1]

    @property
    def condition(self) -> Array:
        return self.sigma[:, 0] / self.sigma[:, -1]


@dataclass(frozen=True)
class Solver:
    """High-precision runs. Raising `spare_bits` must change nothing, and a test shows that."""

    engine: str = "flint"
    progress: Progress | None = None
    spare_bits: int = _SPARE_BITS

    def bits(self, lam: str = "1", steps: int = 0) -> int:
        """The precision for data and arithmetic, under uniform forgetting.

        P can reach lam^-steps. Its condition number costs that many bits once in finding P, and
        again in finding its smallest singular values.
        """
        return self.spare_bits + math.ceil(-2 * steps * math.log2(float(lam)))

    def run(self, experiment: Experiment, k: Array) -> Run:
        """The state at the rising steps k, each at least 1 and below the number of samples."""
        phi, y, lam, eps = experiment.phi, experiment.y, experiment.lam, experiment.eps
        method = Method("vdf", Fraction(eps)) if eps else Method()
        bits = self.bits() if eps else self.bits(lam, len(y))
        problem = Problem(phi, y, Fraction(lam), *experiment.prior(), method)
        rows = []
        for state in oracle.stream(problem, bits=bits, engine=self.engine, at=(k - 1).tolist()):
            step = state.step + 1
            with mpmath.workprec(bits):
                rows.append(_measure_step(*state.full(), phi[step], experiment.theta, bits))
            if self.progress:
                self.progress(f"λ = {lam} in high precision", step, int(k[-1]))
        return Run(k, *map(np.array, zip(*rows, strict=True)))


def _measure_step(
    estimate: Array, P: Array, regressor: Array, theta: Any, bits: int
) -> tuple[Any, ...]:
    phi = np.array([mpmath.mpmathify(x) for x in regressor])
    error = estimate - np.array([mpmath.mpmathify(x) for x in theta])
    sigma, U = spectrum(P, bits)
    psi = np.abs(phi.astype(float) @ U)
    return error.astype(float), float(mpmath.fdot(phi, error)), sigma, U, psi


def float_run(form: type[Estimator], experiment: Experiment, k: Array) -> Run:
    """The same on data rounded to float64. It ends early if the state stops being finite."""
    phi, y = experiment.phi.astype(float), experiment.y.astype(float)
    parameters = [experiment.eps] if experiment.eps else []
    estimates, P = form.run(phi, y, experiment.lam, *experiment.prior(), *parameters)
    k = k[np.isfinite(estimates[k - 1]).all(axis=1) & np.isfinite(P[k - 1]).all(axis=(1, 2))]
    U, sigma, _ = np.linalg.svd(P[k - 1])
    error = estimates[k - 1] - np.array(experiment.theta, dtype=float)
    z = np.einsum("ki,ki->k", phi[k], estimates[k - 1]) - y[k]
    return Run(k, error, z, sigma, U, np.abs(np.einsum("ki,kij->kj", phi[k], U)))


def spaced(last: int, count: int) -> Array:
    """Step 1, and then `count` evenly spaced steps that end at `last`."""
    return np.unique(np.linspace(0, last, count + 1).round().astype(int).clip(1))


def log_spaced(last: int, count: int) -> Array:
    """At most `count` steps from 1 to `last`, evenly spaced on a logarithmic axis."""
    return np.unique(np.geomspace(1, last, count).round().astype(int))
