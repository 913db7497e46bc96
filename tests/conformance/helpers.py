"""What the checker's tests share."""

from types import SimpleNamespace
from unittest.mock import patch

import numpy as np

import rlsproof
from rlsproof.conformance import evidence
from rlsproof.conformance.cases import suite
from rlsproof.conformance.judging import judge
from rlsproof.conformance.runners import open_runner

SHORT_RUN = 150

SOURCE = """
import numpy as np

def rls(phi, y, lam, theta, P):
    rows = []
    for f, out in zip(phi, y):
        K = P @ f.T @ np.linalg.inv(lam * np.eye(len(f)) + f @ P @ f.T)
        theta, P = theta + K @ (out - f @ theta), (P - K @ f @ P) / lam
        rows.append(theta)
    return np.array(rows)
"""


def is_plain(phi, theta0, P0):
    return phi.shape[1] == 1 and not theta0.any() and np.array_equal(P0, P0[0, 0] * np.eye(len(P0)))


def plain(function):
    """The function as most libraries offer it: p = 1, theta0 = 0, P0 = delta I and theta alone."""

    def restricted(phi, y, lam, theta0, P0):
        if not is_plain(phi, theta0, P0):
            raise NotImplementedError
        return function(phi, y, lam, theta0, P0)[0]

    return restricted


def only(function, takes):
    """The function, skipping unless takes(steps, p, n)."""

    def restricted(phi, *others):
        if not takes(*phi.shape):
            raise NotImplementedError("not this shape")
        return function(phi, *others)

    return restricted


def brief(function, most=SHORT_RUN):
    """The function without the long runs, which cost most of a check."""
    return only(function, lambda steps, p, n: steps <= most)


def outcomes(function, settings, wanted=lambda case: True):
    """Judge the wanted cases one at a time, so that a test can stop at the first failure."""
    with open_runner(function, precision=settings.precision) as run:
        yield from (judge(case, run) for case in suite(settings) if wanted(case))


def short_check(function, algorithm="vdf", precision="float64", **options):
    """A check without the long runs, as its verdict, its cause and its notes."""
    with patch.object(evidence, "_LEAST_STEPS", 1):
        report = rlsproof.check(
            brief(function), algorithm=algorithm, precision=precision, **options
        )
    cause = next((finding.cause for finding in report.findings if finding.cause), None)
    return SimpleNamespace(verdict=report.verdict, cause=cause, notes=" ".join(report.notes))
