"""The faults that only directional forgetting can have."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.algorithms.base import Algorithm
from rlsproof.algorithms.vdf import inflate_where
from rlsproof.core.directions import content
from rlsproof.core.exact import Array
from rlsproof.faults.acting import Part, prior_pull
from rlsproof.faults.fault import Fault
from rlsproof.faults.step import GAIN

norm, inv = np.linalg.norm, np.linalg.inv


def _has_eigenbasis(algorithm: Algorithm) -> bool:
    return algorithm.eigenbasis


def _has_threshold(algorithm: Algorithm) -> bool:
    return bool(algorithm.values.get("eps"))


def _measuring(*measures: Callable[[Array, Array], Any]) -> list[Part]:
    """VDF with each `measure(psi, eigenvalues of P)` set against eps."""

    def part(measure: Callable[[Array, Array], Any]) -> Part:
        return lambda s: inflate_where(lambda *a: measure(*a) > s.values["eps"], s.P, s.phi, s.lam)

    return list(map(part, measures))


def _dead_zone_in(order: float) -> Part:
    def P_bar(s: SimpleNamespace) -> Array:
        inside = norm(s.phi[0], order) < s.values["eps"]
        return s.P if inside else type(s.algorithm)({}).inflate(s.P, s.phi, s.lam)

    return P_bar


def _forgets_nothing(s: SimpleNamespace) -> bool:
    return bool(np.trace(s.algorithm.inflate(s.P, s.phi, 0.5)) < (1 + 1e-12) * np.trace(s.P))


def _scaled_threshold(s: SimpleNamespace) -> dict[str, Any]:
    return s.values | {"eps": s.x * s.values["eps"]}


# A wrong threshold shows only by its side of each content, so it cannot be fitted; these are tried.
_FACTORS = np.array([1 + 1e-6, 1.001, 1.01, 1.05, 1.1, 1.25, 2**0.5, 1.5, 2, 3, 4, 10, 100])
_COMPARE = "Compare the 2-norm of each column of ψ = φU with eps."
_AS_GIVEN = "Compare with eps as it is given."

# fmt: off
FAULTS = (
    Fault("forgetting-everywhere", "forgets every direction at every step, as uniform RLS does",
          "Check what decides the forgetting. If the code fixes its own parameters, give them as "
          "options.", essential=True, P_bar=lambda s: s.P / s.lam),
    Fault("forgetting-nowhere", "never forgets anything",
          "Check that λ reaches the update, and what decides the forgetting.",
          essential=True, P_bar=lambda s: s.P),
    Fault("lam-for-sqrt-lam",
          "behaves as if lam stood where sqrt(lam) belongs, so that it forgets by λ²",
          "Λ acts on both sides of P, so its entries are √λ or 1.",
          when=_has_eigenbasis, essential=True, lam=lambda s: s.lam**2),
    Fault("norm-of-phi", "compares the norm of φ, or of its rows, with eps", _COMPARE,
          when=_has_eigenbasis, essential=True, least_n=2, P_bar=_measuring(
              lambda psi, _: norm(psi), lambda psi, _: norm(psi, 2),
              lambda psi, _: content(psi.T).max(), lambda psi, _: content(psi.T)[0])),
    Fault("sidebar-update", "updates θ as in the paper's cost-function sidebar, which can diverge",
          "Drop the term in θ0 − θ, or check it with --algorithm vdf-cost.", essential=True,
          when=lambda a: a.eigenbasis and not a.anchored, theta=lambda s: s.theta + prior_pull(s)),
    Fault("main-text-update", "updates θ as the paper's main text does, and not as its sidebar",
          "That is the update to prefer; check it with --algorithm vdf.", essential=True,
          when=lambda a: a.anchored, theta=lambda s: s.last_theta + s.step),
    Fault("eigenvalue-against-eps", "compares an eigenvalue of P or of its inverse with eps",
          _COMPARE, when=_has_eigenbasis,
          P_bar=_measuring(lambda _, variances: variances, lambda _, variances: 1 / variances)),
    Fault("other-norm", "does not take the content as the 2-norm of the whole column", _COMPARE,
          when=_has_eigenbasis, P_bar=_measuring(
              lambda psi, _: abs(psi).sum(axis=0), lambda psi, _: abs(psi).max(axis=0),
              lambda psi, _: abs(psi.sum(axis=0)), lambda psi, _: abs(psi[0]))),
    Fault("other-norm", "measures the dead zone in another norm", "Use the 2-norm of φ.",
          when=lambda a: _has_threshold(a) and not a.eigenbasis,
          P_bar=[_dead_zone_in(1), _dead_zone_in(np.inf)]),
    Fault("relative-threshold", "takes eps ‖φ‖ as the threshold", _AS_GIVEN, when=_has_eigenbasis,
          P_bar=_measuring(lambda psi, _: content(psi) / norm(psi))),
    Fault("skipped-update", "leaves out a sample that excites nothing",
          "Such a sample forgets nothing, but it still updates P and θ.",
          when=_has_threshold, skip=_forgets_nothing),
    Fault("reversed-test", "forgets the directions whose content is below eps",
          "Forget those whose content exceeds eps.",
          when=_has_eigenbasis, P_bar=lambda s: s.P + s.P / s.lam - s.P_bar),
    Fault("reversed-order", "has the contents and the directions in opposite orders",
          "Take ψ and Λ from the same U.",
          when=_has_eigenbasis, P_bar=_measuring(lambda psi, _: content(psi)[::-1])),
    Fault("lambda-for-its-inverse", "multiplies P by Λ and not by its inverse",
          "Forgetting makes P into Λ⁻¹PΛ⁻¹.", when=_has_eigenbasis, lam=lambda s: 1 / s.lam),
    Fault("forgetting-twice", "also divides P by λ, as uniform RLS does",
          "After the directional forgetting, update with λ = 1.", P_bar=lambda s: s.P_bar / s.lam),
    Fault("lam-in-denominator", "divides by λ + φPφᵀ", "The denominator is 1 + φPφᵀ.",
          D=lambda s: s.D + (s.lam - 1) * s.Ip),
    Fault("gain-from-old-P", "uses Pφᵀ as the gain, with P from just after the forgetting", GAIN,
          step=lambda s: s.P_bar @ s.phi.T @ s.e),
    Fault("cao-with-P", "has P where its inverse belongs in the forgetting term",
          "The term is φᵀφ / (φP⁻¹φᵀ).", when=lambda a: a.single_output,
          P_bar=lambda s: s.P + (s.algorithm.inflate(inv(s.P), s.phi, s.lam) - inv(s.P))),
)
# These come after the faults that say why the threshold is off.
THRESHOLDS = (
    Fault("high-threshold", "behaves as if the threshold were above eps", _AS_GIVEN,
          when=_has_threshold, choices=lambda *_: _FACTORS, values=_scaled_threshold),
    Fault("low-threshold", "behaves as if the threshold were below eps", _AS_GIVEN,
          when=_has_threshold, choices=lambda *_: 1 / _FACTORS, values=_scaled_threshold),
)
# fmt: on
