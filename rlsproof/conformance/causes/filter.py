"""A plain float64 filter whose parts can be swapped, to act out a known fault."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.conformance.model import Output
from rlsproof.core.problem import Problem

Part = Callable[[SimpleNamespace], Any]


@np.errstate(all="ignore")
def act_out(
    problem: Problem,
    steps: range,
    parts: Mapping[str, Part],
    x: float,
    got: Output,
    reference: Output,
) -> Output:
    """Run some steps, passing each quantity through the part of its name, if there is one.

    A part sees the quantities so far as attributes: theta0, P0, then at step k lam, phi, y, skip,
    e, D (the denominator), K, P and theta, with last_P and last_theta. `x` is the fault's own
    number and `got` the output to be explained. The part "output" sees all_theta and all_P.
    Rows before the first of the steps are taken from `reference`.
    """
    phi, y, lam, theta0, P0 = problem.arguments()
    s = SimpleNamespace(x=x, got=got, problem=problem, I=np.eye(problem.n), Ip=np.eye(problem.p))

    def put(name: str, value: Any) -> Any:
        setattr(s, name, value)
        if name in parts:
            setattr(s, name, parts[name](s))
        return getattr(s, name)

    s.P, s.theta = put("P0", P0), put("theta0", theta0)
    s.all_theta = np.full((steps.stop, problem.n), np.nan)
    s.all_P = np.full((steps.stop, problem.n, problem.n), np.nan)
    if (k := steps.start) and reference.P is not None:
        s.all_theta[:k], s.all_P[:k] = reference.theta[:k], reference.P[:k]
        s.theta, s.P = reference.theta[k - 1], reference.P[k - 1]
    for s.k in steps:
        s.last_P, s.last_theta = s.P, s.theta
        put("lam", lam)
        put("phi", phi[s.k])
        put("y", y[s.k])
        put("e", s.y - s.phi @ s.theta)
        if not put("skip", False):
            try:
                put("D", s.lam * s.Ip + s.phi @ s.P @ s.phi.T)
                put("K", s.P @ s.phi.T @ np.linalg.inv(s.D))
                put("P", (s.P - s.K @ s.phi @ s.P) / s.lam)
                put("theta", s.theta + s.K @ s.e)
            except np.linalg.LinAlgError:
                break
        s.all_theta[s.k], s.all_P[s.k] = s.theta, s.P
    return Output(*put("output", (s.all_theta, s.all_P)))
