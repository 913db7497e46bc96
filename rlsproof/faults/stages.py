"""Slips in the stage that makes a variant differ from RLS."""

from types import SimpleNamespace
from typing import Any

from rlsproof.algorithms.base import Algorithm
from rlsproof.core.matrices import inverse
from rlsproof.faults.fault import Fault


def _adjusts(algorithm: Algorithm) -> bool:
    return type(algorithm).adjust is not Algorithm.adjust


def _in_full(s: SimpleNamespace) -> Any:
    """P after forgetting, with all that lam = 0 would leave of its inverse added."""
    S = inverse(s.P)
    return inverse(s.lam * S + s.algorithm.forget(S, s.phi, 0))


FAULTS = (
    Fault(
        "adjusted-first",
        "changes P before the RLS step, and this algorithm does so after it",
        "For a Kalman filter that is the order predict, then update, and no fault. To check code "
        "in that order, write its step in NumPy and give it with --spec.",
        when=_adjusts,
        P_bar=[
            lambda s: s.algorithm.adjust(s.P),
            lambda s: s.algorithm.adjust(s.P / s.lam) * s.lam,
        ],
        adjusted=lambda s: s.P,
    ),
    Fault(
        "added-everywhere",
        "adds to every entry of P what belongs only on its diagonal",
        "Multiply the number by the identity matrix before you add it.",
        when=_adjusts,
        least_n=2,
        adjusted=lambda s: s.P + (s.adjusted - s.P)[0, 0],
    ),
    Fault(
        "floor-in-full",
        "adds the floor of P's inverse at each step without the factor 1 − λ",
        "Multiply it by 1 − λ, so that it only makes up for what was forgotten.",
        when=lambda algorithm: algorithm.directional and not algorithm.eigenbasis,
        P_bar=_in_full,
    ),
)
