"""Making the cases' numbers.

Every number comes from `Draws` by correctly rounded operations, so it is the same on every
platform. LAPACK only picks among drawn rows, by margins far wider than its rounding.
"""

import math
from dataclasses import replace

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import absorb
from rlsproof.conformance.cases.plans import PLANS, Plan
from rlsproof.conformance.cases.recipes import draws_for
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.directions import content
from rlsproof.core.draws import Draws, measure
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Method, Problem

_CANDIDATES = 24  # rows drawn at each step, so that one is clear of ties and of eps
# How far from eps an "edge" row is, and the range of scales at which P and its square stay finite.
_EDGE = {"float32": 2.0**-9, "float64": 2.0**-22}
_WIDEST = {"float32": 2.0**27, "float64": 2.0**200}
# A quiet start takes n samples, and the reference costs n^3 for each.
_LARGEST_QUIET = 32


def short_cases(settings: Settings) -> list[Case]:
    can_be_quiet = (settings.n or 0) <= _LARGEST_QUIET
    return [build(plan, settings) for plan in PLANS if plan.prior != "quiet" or can_be_quiet]


def build(plan: Plan, settings: Settings) -> Case:
    """The case for a plan. The golden vectors are made by this too, so its numbers never change."""
    problem = _problem(_fitted(plan, settings), settings)
    return Case(plan.id, plan.catches, "must-pass", problem, settings.precision)


def _fitted(plan: Plan, settings: Settings) -> Plan:
    n = settings.n or plan.n
    p = 1 if settings.delay_line or settings.algorithm.single_output else settings.p or plan.p
    lam = settings.lam or float(representable(plan.lam, settings.precision))
    # Stop before forgetting has multiplied P by much, where float32 would have no digits left.
    steps, remaining = 0, 1.0
    while steps < plan.steps and (remaining > 1 / 32 or steps < 2):
        steps, remaining = steps + 1, remaining * lam
    if plan.prior == "quiet" or (settings.delay_line and plan.rows == "steered"):
        steps = max(steps, n + min(steps, 6))
    # Cao's formula holds the sixth power of the size, and code for it has to test phi against zero.
    narrow = settings.precision == "float32" or settings.algorithm.single_output
    size = max(plan.size, 2.0**-14) if narrow else plan.size
    return plan._replace(n=n, p=p, lam=lam, steps=steps, size=size)


def _problem(plan: Plan, settings: Settings) -> Problem:
    precision, draws = settings.precision, draws_for(settings, f"directional/{plan.id}")
    method, size = sized_method(plan.size, settings, root=plan.rows == "root")
    P0 = representable(_prior(plan, draws, size), precision)
    start = np.zeros(plan.n) if plan.zero_start else draws.sizable(plan.n)
    theta0 = plan.reach * representable(start, precision)
    size = 1.0 if plan.rows == "unit" else size
    phi = _regressors(plan, replace(settings, method=method), draws, size, P0)
    y = measure(phi, 2 * draws.sizable(plan.n)) + size * draws.sizable(plan.steps, plan.p)
    return Problem(phi, plan.reach * representable(y, precision), plan.lam, theta0, P0, method)


def sized_method(size: float, settings: Settings, root: bool = False) -> tuple[Method, float]:
    """The parameters for signals of this size if they are free, and the size that suits them."""
    algorithm, values = settings.algorithm, dict(settings.method.parameters)
    if algorithm.parameters and (first := algorithm.parameters[0]).power:
        if settings.free_parameters and first.usual is not None:
            scale = math.prod([size] * abs(first.power))
            value = first.at_unit_size * (scale if first.power > 0 else 1 / scale)
            values[first.name] = float(representable(value, settings.precision))
        if share := values.get(first.name, 0) / first.at_unit_size:
            size = math.sqrt(share) if abs(first.power) == 2 else share
            size = size if first.power > 0 else 1 / size
    widest = _WIDEST[settings.precision]
    size = min(max(math.sqrt(size) if root else size, 1 / widest), widest)
    return algorithms.method(settings.method.spec or algorithm.name, **values), float(size)


def unit_covariance(size: float) -> float:
    """A power of two near 1 / size^2, which a regressor of that size changes visibly."""
    return math.ldexp(1, -2 * math.frexp(size)[1] + 1)


def _prior(plan: Plan, draws: Draws, size: float) -> Array:
    n, unit = plan.n, unit_covariance(size)
    spread = np.diag(3 * np.argsort(draws.uniform(n), kind="stable") / n)
    if plan.prior == "dense":
        return unit * (draws.covariance(n) + spread) / 4
    if plan.prior == "diagonal":
        return unit * (np.eye(n) + spread) / 4
    if plan.prior == "pair":
        P0 = np.diag([1.0 if i < 3 else 2.0 / i - 1 / (4 * n) for i in range(n)])
        P0[:3, :3] += 0.5 * (n > 2)
        return unit * P0 / 2
    return np.eye(n) * {"scalar": 0.75 * unit, "quiet": 6 * unit, "identity": 1.0}[plan.prior]


def _regressors(plan: Plan, settings: Settings, draws: Draws, size: float, P: Array) -> Array:
    algorithm, rows = settings.algorithm, [np.zeros((plan.p, plan.n))]
    steer = plan.rows == "steered" and algorithm.eigenbasis
    for k in range(plan.steps):
        quiet = plan.prior == "quiet" and k < plan.n
        candidates = representable(
            size * _drawn(plan, settings, draws, k, quiet), settings.precision
        )
        if settings.delay_line:
            candidates[:, 0, 1:] = rows[-1][0, :-1]
        rows.append(candidates[0])
        if steer:
            if not quiet:
                rows[-1] = candidates[
                    np.argmax(_merits(candidates, P, settings.method.eps, mixed=k % 4 < 3))
                ]
            P = absorb(algorithm.inflate(P, rows[-1], plan.lam), rows[-1])
    return np.array(rows[1:])


def _drawn(plan: Plan, settings: Settings, draws: Draws, k: int, quiet: bool) -> Array:
    """Candidates for phi_k, in units of eps."""
    shape = _CANDIDATES, plan.p, plan.n
    if quiet:
        return draws.sizable(*shape) * (0.75 / math.sqrt(plan.p * plan.n))
    if plan.rows == "rich" or (plan.rows == "edge" and k == 2):
        return 3 * draws.sizable(*shape)
    # A threshold is on the norm of the whole row where the algorithm takes just one.
    whole = settings.algorithm.single_output
    if plan.rows == "edge" and k < (2 if plan.n == 1 or whole else 1):
        sides = 1 + _EDGE[settings.precision] * (-1) ** (k + np.arange(plan.n) * (not whole))
        signs = np.sign(draws.on_axes(*shape))
        return signs * sides / math.sqrt(plan.n if whole and not settings.delay_line else 1)
    rows = draws.uniform(*shape) * (2 / math.sqrt(plan.n if whole else plan.p))
    if plan.rows == "axes":
        rows = 2 * draws.on_axes(*shape) * (np.arange(plan.n) == k % plan.n)
    if plan.rows in ("idle", "unit"):
        rows[:, :, max(plan.n - 1, 1) :] = 0
        rows *= k % 5 not in (0, 3)
    return rows


def _merits(candidates: Array, P: Array, eps: float, mixed: bool) -> Array:
    """How well each candidate suits. All that suit fully score the same, so the first is taken."""
    variances, U = np.linalg.eigh(P)
    n = len(P)
    sizes = np.array([content(phi @ U) for phi in candidates])
    forgotten = sizes > eps
    split = forgotten[:, 1:] != forgotten[:, :-1]
    gaps = np.diff(variances) / variances[-1]
    gap = np.where(split, gaps, 1).min(axis=1, initial=1)
    margin = abs(sizes / eps - 1).min(axis=1)
    safety = np.minimum(1, np.minimum(margin * n / 0.6, gap * n / 0.4))
    return np.round(safety * np.where(split.any(axis=1) | (not mixed), 1, 0.25), 3)
