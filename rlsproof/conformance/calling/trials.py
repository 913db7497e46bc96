"""Small problems that put a way to the test, and how near its results come to the right ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.calling.given import MATRICES, Given
from rlsproof.conformance.contract import Contract
from rlsproof.core.complexes import as_pairs
from rlsproof.core.draws import Draws, delay_line
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Output, Problem
from rlsproof.faults.acting import act_out

# A relative error that float32 keeps well within on these problems, and no misread argument does.
# A subtler fault passes here, and is left to the suite.
AGREES = 1e-4
# phi P0 phi' in two trials. Near 1, both lam and P0 shape the first step. They differ, so that an
# argument which is ignored cannot pass for P0.
_PRIORS = (4, 1 / 4)
_STEPS, _OTHER_LAM = 8, 0.9
_MOST_RUNS = 25  # in a fit of two numbers, which takes about ten if they are there
_FAR = 1e3  # an error that stands for NaN


def probes_like(problem: Problem, n: int) -> list[Problem]:
    """Harmless problems, for when the caller has only one of its own, which may be anything."""
    draws = Draws(0, "calling")
    phi, y = draws.sizable(n + _STEPS, 1, n) / n**0.5, draws.sizable(n + _STEPS, 1)
    plain = Problem(phi, y, problem.lam, np.zeros(n), np.eye(n), problem.method)
    return [plain, replace(plain, lam=_OTHER_LAM)]


def widened(problem: Problem) -> Problem:
    """The same with several rows to a step, though not n, for which wrong shapes would agree."""
    p = 3 if problem.n == 2 else 2
    draws, size = Draws(0, "calling"), np.abs(problem.phi).max()
    phi, y = draws.uniform(problem.steps, p, problem.n), draws.uniform(problem.steps, p)
    return replace(problem, phi=phi * size, y=y * size)


def weighted(problem: Problem, meaning: str) -> Problem:
    """With weights as general as this meaning allows, if there are rows enough to tell forms apart.

    Otherwise they stay 1, so that a fault in their use does not hide how the code is called.
    """
    if not meaning or problem.p == 1:
        return problem
    draws = Draws(0, "weights")
    dense = np.array([draws.covariance(problem.p) for _ in range(problem.steps)])
    forms = {"W": dense, "diag(W)": dense.diagonal(axis1=1, axis2=2), "w": dense[:, 0, 0]}
    return replace(problem, weights=forms[meaning])


@dataclass(frozen=True, eq=False)
class Trial:
    """A problem and its right run. `compiled` holds "lam" or "P0" as the code seems to have it."""

    problem: Problem
    contract: Contract
    compiled: tuple[tuple[str, float], ...] = ()

    @cached_property
    def given(self) -> Given:
        return Given.of(self.problem, self.contract, None)

    @cached_property
    def right(self) -> Output:
        units: dict[str, Any] = {"lam": 1, "P0": np.eye(self.problem.n)}
        parts = {name: (lambda _, x=x * units[name]: x) for name, x in self.compiled}
        return act_out(self.problem, parts)

    @np.errstate(all="ignore")
    def misfit(self, rows: Array, returns: str) -> Array:
        """The error of each entry, a step to a row, relative to the size of the right ones."""
        phi, y, _, theta0, _ = self.problem.arguments()
        right = self.right.P if returns == "P" else self.right.theta
        assert right is not None
        if returns in ("prediction", "error"):
            right = np.einsum("kpn,kn->kp", phi, np.vstack([theta0, right[:-1]]))
            right = right if returns == "prediction" else y - right
        if self.contract.outputs and returns != "P":
            rows, right = rows / self.contract.factors(self.problem), right[..., None]
        right = right[-len(rows) :]
        size = np.abs(y if returns in ("prediction", "error") else right).max()
        off = as_pairs((rows - right) / size).reshape(len(rows), -1)
        return np.nan_to_num(off, nan=_FAR).clip(-_FAR, _FAR)

    def errors(self, rows: Array, returns: str) -> Array:
        return np.abs(self.misfit(rows, returns)).max(axis=1)


def trials(
    probes: Sequence[Problem],
    contract: Contract,
    prior: str,
    has_theta0: bool,
    is_signal: bool,
    weights: str = "",
) -> Iterator[Trial]:
    """The probes for a way that passes P0 with the meaning `prior`, or not at all.

    The last one uses all that the way claims to take, such as a dense P0. The first stays plain,
    unless P0 = δI would leave an eigenbasis open.
    """
    for index, problem in enumerate(probes):
        draws, n, is_last = Draws(index, "calling"), problem.n, index == len(probes) - 1
        if is_signal:
            problem = replace(problem, phi=delay_line(problem.phi[:, 0, 0], n))
        if has_theta0 and is_last:
            problem = replace(problem, theta0=draws.sizable(n))
        if prior:
            shape = np.eye(n)
            if is_last or algorithms.of(problem.method).eigenbasis:
                dense = draws.covariance(n)
                shape = dense if prior in MATRICES else shape
                shape = np.diag(dense.diagonal()) if prior == "diag(P0)" else shape
            P0 = representable(shape * _PRIORS[is_last] / strength(problem), "float32")
            problem = replace(problem, P0=P0)
        yield Trial(weighted(problem, weights), contract)


def strength(problem: Problem) -> float:
    """The mean square of a row of phi."""
    return float((problem.phi.astype(float) ** 2).sum(axis=2).mean()) or 1.0


def fitted(runs: Sequence[tuple[Trial, Array]], returns: str, free: Sequence[str]) -> list[Trial]:
    """The trials with "lam", "P0" or both at the values that come nearest to these results."""
    from scipy.optimize import least_squares

    unit = {"lam": 1, "P0": 1 / strength(runs[0][0].problem)}

    def at(logs: Array) -> list[Trial]:
        values = zip(free, np.exp(logs.clip(-50, 50)), strict=True)
        compiled = tuple((name, float(x * unit[name])) for name, x in values)
        return [replace(trial, compiled=compiled) for trial, _ in runs]

    def misfit(logs: Array) -> Array:
        pairs = zip(at(logs), runs, strict=True)
        return np.hstack([trial.misfit(rows, returns).ravel() for trial, (_, rows) in pairs])

    return at(least_squares(misfit, np.zeros(len(free)), max_nfev=_MOST_RUNS, gtol=1e-14).x)
