"""A floating-point filter whose parts can be swapped, to act out a fault."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof import algorithms, formulas
from rlsproof.algorithms.base import Algorithm, Step, pull
from rlsproof.core.complexes import Adjoint
from rlsproof.core.problem import Output, Problem
from rlsproof.core.sources import quietly
from rlsproof.core.varying import unweighted

Part = Callable[[SimpleNamespace], Any]
Parts = Mapping[str, Part]

# All that can be changed from outside, in a record with a step of its own.
_OUTER = {"values", "P0", "theta0", "lam", "phi", "y", "skip", "output"}


def can_act_out(algorithm: Algorithm, parts: Parts) -> bool:
    return not algorithm.has_own_step or parts.keys() <= _OUTER


@np.errstate(all="ignore")
def act_out(
    problem: Problem,
    parts: Parts,
    x: Any = 0,
    *,
    got: Output | None = None,
    steps: range | None = None,
    before: Output | None = None,
    precision: str = "float64",
) -> Output:
    """Run the problem's algorithm, passing each quantity through the part of its name, if any.

    A part sees the quantities so far as attributes of its argument, in this order:

        values, P0, theta0      the algorithm's parameters by name, and the prior
        lam, W                  at step k; last_P and last_theta are from the step before
        phi, y, e, skip         scaled to weight 1 if there is a W; `rows` and `outputs` are not
        P_bar                   P after directional forgetting; `discount` is the lam left to apply
        D, K, P, step, theta    the denominator, the gain, the new P, the move of theta, and theta
        adjusted                P after the algorithm's last stage
        output                  the pair of all_theta and all_P

    `x` holds the fault's own numbers, `given` is the problem's lam, and `got` is the output to be
    explained. Rows before the first of the `steps` are taken from `before`. Those from a breakdown
    on are NaN.
    """
    phi, y, lam, theta0, P0 = problem.arguments(precision)
    dtype = phi.dtype
    phi, P0 = (phi.view(Adjoint), P0.view(Adjoint)) if problem.is_complex else (phi, P0)
    steps = range(problem.steps) if steps is None else steps
    algorithm = algorithms.of(problem.method)
    steps = range(steps.stop) if algorithm.has_own_step else steps  # it may hold more than P
    s = SimpleNamespace(x=x, got=got, problem=problem, algorithm=algorithm, given=lam)
    s.update = None
    s.I, s.Ip = np.eye(problem.n, dtype=precision), np.eye(problem.p, dtype=precision)

    def put(name: str, value: Any) -> Any:
        setattr(s, name, value)
        if name in parts:
            value = parts[name](s)
            value = value.astype(dtype, copy=False) if isinstance(value, np.ndarray) else value
            setattr(s, name, value)
        return value

    algorithm.values = put("values", algorithm.values)
    s.P, s.theta = put("P0", P0), put("theta0", theta0)
    s.all_theta = np.full((steps.stop, problem.n), np.nan, np.result_type(dtype, float))
    s.all_P = np.full((steps.stop, problem.n, problem.n), np.nan, s.all_theta.dtype)
    if (k := steps.start) and before is not None and before.P is not None:
        s.all_theta[:k], s.all_P[:k] = before.theta[:k], before.P[:k]
        s.theta, s.P = before.theta[k - 1], before.P[k - 1]
    for s.k in steps:
        s.last_P, s.last_theta = s.P, s.theta
        try:
            s.given = lam if problem.lams is None else float(lam[s.k])
            put("lam", s.given)
            sample = s.rows, s.outputs = phi[s.k], y[s.k]
            if problem.weights is not None:
                sample = unweighted(*sample, put("W", problem.weights[s.k]))
            put("phi", sample[0])
            put("y", sample[1])
            put("e", s.y - s.phi @ s.theta)
            if put("skip", False):
                pass
            elif algorithm.has_own_step:
                _take_own_step(s)
            else:
                s.discount = 1 if algorithm.directional else s.lam
                put("P_bar", algorithm.inflate(s.P, s.phi, s.lam) if algorithm.directional else s.P)
                put("D", formulas.denominator(s.P_bar, s.phi, s.discount))
                put("K", formulas.gain_from(s.P_bar, s.phi, s.D))
                put("P", formulas.covariance_from(s.P_bar, s.phi, s.K, s.discount))
                put("step", s.K @ s.e)
                put("theta", s.theta + s.step + (prior_pull(s) if algorithm.anchored else 0))
                s.P = put("adjusted", algorithm.adjust(s.P))
        except (np.linalg.LinAlgError, ArithmeticError):
            break
        s.all_theta[s.k], s.all_P[s.k] = s.theta, s.P
    return Output(*put("output", (s.all_theta, s.all_P)))


def _take_own_step(s: SimpleNamespace) -> None:
    try:
        with quietly():
            s.update = s.update or s.algorithm.start(s.lam, s.theta.copy(), s.P.copy())
            theta, P = s.update(s.phi.copy(), s.y.copy())
    except (Exception, SystemExit) as error:  # the user's code may refuse what a fault feeds it
        raise ArithmeticError from error
    s.theta, s.P = theta.copy(), s.P if P is None else P.copy()


def chained(*changes: tuple[Parts, Any]) -> Parts:
    """Parts that make several changes in turn, each with its own x."""

    def chain(name: str) -> Part:
        own = [(parts[name], x) for parts, x in changes if name in parts]

        def part(s: SimpleNamespace) -> Any:
            for change, s.x in own:
                setattr(s, name, change(s))
                if name == "output":
                    s.all_theta, s.all_P = s.output
            return getattr(s, name)

        return part

    return {name: chain(name) for parts, _ in changes for name in parts}


def prior_pull(s: SimpleNamespace) -> Any:
    return pull(Step(s.last_theta, s.last_P, s.P_bar, s.P, s.phi, s.y), s.theta0)


def step_from_new_P(s: SimpleNamespace) -> Any:
    """The order of Theorem 1. It equals K e until a fault has changed P or K."""
    return s.P @ (s.phi.T @ s.e)


def stale_P(s: SimpleNamespace) -> Any:
    """P as it was before the last step's update."""
    return s.all_P[s.k - 2] if s.k > 1 else s.P0
