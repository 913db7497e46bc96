"""The directional algorithms in float64, in parts that a model of a fault can replace."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rlsproof import formulas
from rlsproof.conformance.model import Output
from rlsproof.core.directions import content
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem

VDF = ("vdf", "vdf-cost")


@dataclass(frozen=True, eq=False)
class Data:
    """A problem in plain floats, which a model may alter beyond what `Problem` allows."""

    phi: Array
    y: Array
    lam: float
    theta0: Array
    P0: Array
    algorithm: str
    eps: float
    alpha: float
    beta: float
    order: int

    @classmethod
    def of(cls, problem: Problem) -> "Data":
        method = problem.method
        eps, alpha, beta = (float(x or 0) for x in (method.eps, method.alpha, method.beta))
        return cls(*problem.arguments(), method.algorithm, eps, alpha, beta, method.order or 1)


class Sample(NamedTuple):
    """What the update of theta may draw on. P is before the step, and P_bar after forgetting."""

    theta: Array
    P: Array
    P_bar: Array
    P_next: Array
    phi: Array
    y: Array


Forget = Callable[[Data, Array, Array], Array]


def directional(measure: Callable[[Array, Array], Array]) -> Forget:
    """VDF's forgetting, with `measure(psi, eigenvalues of P)` compared with eps."""

    def forget(data: Data, P: Array, phi: Array) -> Array:
        variances, U = np.linalg.eigh(P)
        forgotten = measure(phi @ U, variances) > data.eps
        return (U * np.where(forgotten, variances / data.lam, variances)) @ U.T

    return forget


_vdf = directional(lambda psi, _: content(psi))


def forget(data: Data, P: Array, phi: Array) -> Array:
    """P after the algorithm's forgetting, before the sample is added."""
    if data.algorithm == "cao":
        size = content(phi.T)[0]
        if size == 0 or size < data.eps:
            return P
        seen = phi / size
        return P + (1 / data.lam - 1) * (seen.T @ seen) / (seen @ np.linalg.solve(P, seen.T))
    if data.algorithm == "kreisselmeier":
        parameters = data.lam, data.alpha, data.beta, data.order
        S = formulas.kreisselmeier_second_update(np.linalg.inv(P), 0 * phi, *parameters)
        return np.linalg.inv((S + S.T) / 2)
    return _vdf(data, P, phi)


def absorb(data: Data, P_bar: Array, phi: Array) -> Array:
    half = formulas.covariance_update(P_bar, phi, 1) / 2
    return half + half.T


def main_estimate(data: Data, at: Sample) -> Array:
    return formulas.estimate_update(at.theta, at.P_next, at.phi, at.y)


def sidebar_estimate(data: Data, at: Sample) -> Array:
    change = np.linalg.inv(at.P_bar) - np.linalg.inv(at.P)
    return main_estimate(data, at) + at.P_next @ change @ (data.theta0 - at.theta)


def estimate(data: Data, at: Sample) -> Array:
    return (sidebar_estimate if data.algorithm == "vdf-cost" else main_estimate)(data, at)


@dataclass(frozen=True)
class Model:
    """The right algorithm, but for the parts given. It takes LAPACK's basis at a tie."""

    forget: Forget = forget
    absorb: Forget = absorb
    estimate: Callable[[Data, Sample], Array] = estimate

    @np.errstate(all="ignore")
    def __call__(self, data: Data) -> Output:
        """The run, with NaN from the step at which it breaks down."""
        steps, _, n = data.phi.shape
        thetas, Ps = np.full((steps, n), np.nan), np.full((steps, n, n), np.nan)
        theta, P = data.theta0, data.P0
        for k, (phi, y) in enumerate(zip(data.phi, data.y, strict=True)):
            try:
                P_bar = self.forget(data, P, phi)
                P_next = self.absorb(data, P_bar, phi)
                theta = self.estimate(data, Sample(theta, P, P_bar, P_next, phi, y))
            except np.linalg.LinAlgError:
                break
            thetas[k], Ps[k], P = theta, P_next, P_next
        return Output(thetas, Ps)
