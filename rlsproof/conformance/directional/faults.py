"""Models of the usual mistakes. `naming` looks for one that reproduces an output."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rlsproof.conformance.directional import models
from rlsproof.conformance.directional.models import VDF, Data, Model, Sample, directional
from rlsproof.conformance.model import Cause, Output
from rlsproof.core.directions import content
from rlsproof.core.exact import Array
from rlsproof.core.problem import ALGORITHMS

Behaviour = Callable[[Data], Output]

RIGHT = Model()


@dataclass(frozen=True)
class Fault:
    """A mistake, and the ways in which code that makes it behaves."""

    cause: Cause
    behaviours: tuple[Behaviour, ...]
    algorithms: tuple[str, ...]


def _fault(
    id: str, as_if: str, remedy: str, *behaviours: Behaviour, only: tuple[str, ...] = ALGORITHMS
) -> Fault:
    return Fault(Cause(id, f"behaves as if {as_if}", remedy), behaviours, only)


def altered(**changes: Callable[[Data], Any]) -> Behaviour:
    """The right algorithm, on data in which each named field is replaced."""
    return lambda data: RIGHT(replace(data, **{name: f(data) for name, f in changes.items()}))


def _measuring(measure: Callable[[Array, Array], Any]) -> Model:
    return Model(forget=directional(measure))


def _estimating(gain: Callable[[Sample], Array]) -> Model:
    return Model(estimate=lambda _, at: at.theta + gain(at) @ (at.y - at.phi @ at.theta))


def _late(data: Data) -> Output:
    right = RIGHT(data)
    assert right.P is not None
    return Output(np.r_[[data.theta0], right.theta[:-1]], np.r_[[data.P0], right.P[:-1]])


def _dropping(count: int) -> Behaviour:
    def behaviour(data: Data) -> Output:
        rest = RIGHT(replace(data, phi=data.phi[count:], y=data.y[count:]))
        assert rest.P is not None
        idle = len(data.phi[:count])
        return Output(np.r_[[data.theta0] * idle, rest.theta], np.r_[[data.P0] * idle, rest.P])

    return behaviour


def _giving_inverse(data: Data) -> Output:
    right = RIGHT(data)
    assert right.P is not None
    return Output(right.theta, np.linalg.inv(right.P))


def _subtracting(product: Callable[[Array, Array], Array]) -> Model:
    """For p = 1, with `product(g, g)` in place of the outer product of g = P phi'."""

    def absorb(_: Data, P: Array, phi: Array) -> Array:
        g = P @ phi[0]
        return P - product(g, g) / (1 + phi[0] @ g)

    return Model(absorb=absorb)


def _cao_with_P(data: Data, P: Array, phi: Array) -> Array:
    S = np.linalg.inv(P)
    return P + (models.forget(data, S, phi) - S)


def _dead_zone_in(order: float) -> Model:
    def forget(data: Data, P: Array, phi: Array) -> Array:
        inside = np.linalg.norm(phi[0], order) < data.eps
        return P if inside else models.forget(replace(data, eps=0.0), P, phi)

    return Model(forget=forget)


def _relative_threshold(data: Data, P: Array, phi: Array) -> Array:
    return models.forget(replace(data, eps=data.eps * float(np.linalg.norm(phi))), P, phi)


def _unless_idle(data: Data, at: Sample) -> Array:
    return at.theta if at.P_next is at.P else models.estimate(data, at)


def _skipping(data: Data) -> Output:
    """No update at all when nothing is forgotten."""

    def step(data: Data, P: Array, phi: Array) -> Array:
        excited = models.forget(replace(data, lam=0.5), P, phi)
        if abs(excited - P).max() < 1e-12 * P.max():
            return P
        return models.absorb(data, models.forget(data, P, phi), phi)

    return Model(forget=lambda _, P, __: P, absorb=step, estimate=_unless_idle)(data)


def _threshold(factor: float) -> Behaviour:
    return altered(eps=lambda data: factor * data.eps)


def _next_gain(at: Sample) -> Array:
    return at.P_next @ at.phi.T


# A wrong threshold shows only by its side of each content, so it cannot be fitted; these are tried.
_LADDER = np.array([1 + 1e-6, 1.001, 1.01, 1.05, 1.1, 1.25, 2**0.5, 1.5, 2, 3, 4, 10, 100])
_COMPARE = "compare the 2-norm of each column of psi = phi U with eps"

# fmt: off
EVERYWHERE = _fault(
    "forgetting-everywhere", "every direction were forgotten at every step, as in uniform RLS",
    "check what decides the forgetting; if the code fixes its own parameters, give them as options",
    Model(forget=lambda data, P, _: P / data.lam))
NOWHERE = _fault(
    "forgetting-nowhere", "nothing were ever forgotten",
    "check that lam reaches the update, and what decides the forgetting",
    Model(forget=lambda _, P, __: P))
LAM_FOR_ROOT = _fault(
    "lam-for-sqrt-lam", "lam stood where sqrt(lam) belongs, so that it forgets by lam^2",
    "Lambda acts on both sides of P, so its entries are sqrt(lam) or 1",
    altered(lam=lambda data: data.lam**2), only=VDF)
WHOLE_NORM = _fault(
    "norm-of-phi", "the norm of phi, or of its rows, were compared with eps", _COMPARE,
    _measuring(lambda psi, _: np.linalg.norm(psi)),
    _measuring(lambda psi, _: np.linalg.norm(psi, 2)),
    _measuring(lambda psi, _: content(psi.T).max()),
    _measuring(lambda psi, _: content(psi.T)[0]), only=VDF)
SIDEBAR = _fault(
    "sidebar-update", "theta followed the paper's cost-function sidebar, which can diverge",
    "drop the term in theta0 - theta, or check it with --algorithm vdf-cost",
    Model(estimate=models.sidebar_estimate), only=("vdf",))
MAIN_TEXT = _fault(
    "main-text-update", "theta followed the paper's main text and not its sidebar",
    "that is the update to prefer; check it with --algorithm vdf",
    Model(estimate=models.main_estimate), only=("vdf-cost",))
NO_DEAD_ZONE = _fault(
    "no-dead-zone", "there were no dead zone", "forget only when |phi| >= eps, or leave --eps out",
    altered(eps=lambda _: 0.0), only=("cao",))

FAULTS = (
    EVERYWHERE, NOWHERE, LAM_FOR_ROOT, WHOLE_NORM, SIDEBAR, MAIN_TEXT, NO_DEAD_ZONE,
    _fault("squared-content", "the square of the content were compared with eps",
           "take the square root, or compare with eps^2",
           altered(eps=lambda data: data.eps**0.5), only=(*VDF, "cao")),
    _fault("squared-eps", "the content were compared with eps^2", "compare it with eps",
           altered(eps=lambda data: data.eps**2), only=(*VDF, "cao")),
    _fault("eigenvalue-against-eps", "an eigenvalue of P or of its inverse were compared with eps",
           _COMPARE, _measuring(lambda _, variances: variances),
           _measuring(lambda _, variances: 1 / variances), only=VDF),
    _fault("other-norm", "the content were not the 2-norm of the whole column", _COMPARE,
           _measuring(lambda psi, _: abs(psi).sum(axis=0)),
           _measuring(lambda psi, _: abs(psi).max(axis=0)),
           _measuring(lambda psi, _: abs(psi.sum(axis=0))),
           _measuring(lambda psi, _: abs(psi[0])), only=VDF),
    _fault("relative-threshold", "the threshold were eps |phi|", "compare with eps as it is given",
           Model(forget=_relative_threshold), only=VDF),
    _fault("skipped-update", "a sample that excites nothing were left out",
           "such a sample forgets nothing, but still updates P and theta",
           _skipping, only=(*VDF, "cao")),
    _fault("reversed-test", "the directions with content below eps were the ones forgotten",
           "forget those whose content exceeds eps",
           Model(forget=lambda data, P, phi: P + P / data.lam - models.forget(data, P, phi)),
           only=VDF),
    _fault("reversed-order", "contents and directions were in opposite orders",
           "take psi and Lambda from the same U",
           _measuring(lambda psi, _: content(psi)[::-1]), only=VDF),
    _fault("lambda-for-its-inverse", "P were multiplied by Lambda and not by its inverse",
           "P_bar is Lambda^-1 P Lambda^-1", altered(lam=lambda data: 1 / data.lam), only=VDF),
    _fault("sqrt-lam", "it forgot by sqrt(lam), as when Lambda is applied on one side only",
           "a forgotten direction keeps the share lam of its information",
           altered(lam=lambda data: data.lam**0.5)),
    _fault("squared-lam", "lam were squared", "use lam as it is given",
           altered(lam=lambda data: data.lam**2), only=("cao", "kreisselmeier")),
    _fault("one-minus-lam", "lam were 1 - lam", "lam = 1 means no forgetting",
           altered(lam=lambda data: 1 - data.lam)),
    _fault("forgetting-twice", "P were also divided by lam, as in uniform RLS",
           "after the directional forgetting, update with lam = 1",
           Model(forget=lambda data, P, phi: models.forget(data, P, phi) / data.lam)),
    _fault("lam-in-denominator", "the denominator were lam + phi P phi'", "it is 1 + phi P phi'",
           Model(absorb=lambda data, P, phi: models.absorb(data, P, phi / data.lam**0.5))),
    _fault("cao-with-P", "P stood where P^-1 belongs in the forgetting term",
           "the term is phi' phi / (phi P^-1 phi')",
           Model(forget=_cao_with_P), only=("cao",)),
    _fault("other-norm", "the dead zone were measured in another norm", "use the 2-norm of phi",
           _dead_zone_in(1), _dead_zone_in(np.inf), only=("cao",)),
    _fault("first-update", "beta were 0, which is Kreisselmeier's first update",
           "use beta, or leave --beta out", altered(beta=lambda _: 0.0), only=("kreisselmeier",)),
    _fault("order-one", "the order were 1", "use the order, or leave --order out",
           altered(order=lambda _: 1), only=("kreisselmeier",)),
    _fault("inverse-alpha", "alpha were 1 / alpha", "alpha is the floor of P^-1, not P's ceiling",
           altered(alpha=lambda data: 1 / data.alpha), only=("kreisselmeier",)),
    _fault("inverse-P0", "P0 were its inverse", "P0 is the covariance; the paper's R is P0^-1",
           altered(P0=lambda data: np.linalg.inv(data.P0))),
    _fault("P0-ignored", "P0 were I, or only its diagonal or first entry were read",
           "use all of P0, or skip the cases that the code cannot take",
           altered(P0=lambda data: np.eye(len(data.P0))),
           altered(P0=lambda data: np.diag(np.diag(data.P0))),
           altered(P0=lambda data: data.P0[0, 0] * np.eye(len(data.P0)))),
    _fault("theta0-ignored", "theta0 were 0",
           "start from theta0, or skip the cases that the code cannot take",
           altered(theta0=lambda data: 0 * data.theta0)),
    _fault("weighted-data", "new data were weighted by 1 - lam", "give each sample the weight 1",
           altered(phi=lambda data: data.phi * (1 - data.lam) ** 0.5,
                   y=lambda data: data.y * (1 - data.lam) ** 0.5)),
    _fault("error-sign", "the error had the wrong sign", "the error is y - phi theta",
           _estimating(lambda at: -_next_gain(at))),
    _fault("old-P", "theta were updated with P from before the sample", "update P first",
           _estimating(lambda at: at.P @ at.phi.T), _estimating(lambda at: at.P_bar @ at.phi.T)),
    _fault("error-after-update", "the error were taken after the update",
           "take it with the old theta",
           _estimating(lambda at: _next_gain(at) - _next_gain(at) @ at.phi @ _next_gain(at))),
    _fault("P-not-carried", "P started again from P0 at each step", "store the new P",
           Model(forget=lambda data, _, phi: models.forget(data, data.P0, phi))),
    _fault("inner-product", "an inner product stood where the outer belongs",
           "(P phi')(phi P) is n x n", _subtracting(np.dot)),
    _fault("elementwise-product", "an elementwise product stood where the outer belongs",
           "(P phi')(phi P) is n x n", _subtracting(np.multiply)),
    _fault("late-estimate", "each row were the state before its sample",
           "report the state after the update", _late),
    _fault("dropped-samples", "the first samples were left out", "use every sample",
           *map(_dropping, (1, 2, 3)), lambda data: _dropping(len(data.P0))(data)),
    _fault("first-output-only", "only the first row of phi were used",
           "use all p rows, or skip the cases with p > 1",
           altered(phi=lambda data: data.phi[:, :1], y=lambda data: data.y[:, :1])),
    _fault("gives-inverse", "it gave P^-1 for P", "give P, or theta alone", _giving_inverse),
    _fault("high-threshold", "the threshold were above eps", "compare with eps as it is given",
           *map(_threshold, _LADDER), only=(*VDF, "cao")),
    _fault("low-threshold", "the threshold were below eps", "compare with eps as it is given",
           *map(_threshold, 1 / _LADDER), only=(*VDF, "cao")),
)

# Mistakes of degree: what is multiplied by an unknown constant c, and the behaviour for each c.
SCALED: dict[str, Callable[[float], Behaviour]] = {
    "lam": lambda c: altered(lam=lambda data: c * data.lam),
    "P0": lambda c: altered(P0=lambda data: c * data.P0),
    "alpha": lambda c: altered(alpha=lambda data: c * data.alpha),
    "y": lambda c: altered(y=lambda data: c * data.y),
    "the gain": lambda c: _estimating(lambda at: c * _next_gain(at)),
    "the 1 in the denominator": lambda c: altered(
        phi=lambda data: data.phi / np.sqrt(c), y=lambda data: data.y / np.sqrt(c)),
    "the 1 in P's denominator": lambda c: Model(
        absorb=lambda data, P, phi: models.absorb(data, P, phi / np.sqrt(c))),
    "each new theta": lambda c: Model(estimate=lambda data, at: c * models.estimate(data, at)),
    "each new P": lambda c: Model(absorb=lambda data, P, phi: c * models.absorb(data, P, phi)),
}
# fmt: on
