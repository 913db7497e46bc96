"""Slips in a variant's own stage are named."""

import numpy as np
import pytest

import rlsproof


def filter_with(before, after):
    def run(phi, y, lam, theta, P, value):
        rows = []
        for f, out in zip(phi, y, strict=True):
            P = np.linalg.inv(before(P, lam, value, np.eye(len(P))) + f.T @ f)
            theta = theta + P @ f.T @ (out - f @ theta)
            P = after(P, value)
            rows.append((theta, P))
        return tuple(map(np.array, zip(*rows, strict=True)))

    return run


inv = np.linalg.inv


@pytest.mark.sweep(3)
@pytest.mark.parametrize(
    ("algorithm", "before", "after", "cause"),
    [
        ("kalman", lambda P, lam, q, I: lam * inv(P + q * I), lambda P, q: P, "adjusted-first"),
        ("kalman", lambda P, lam, q, I: inv(P / lam + q * I), lambda P, q: P, "adjusted-first"),
        ("kalman", lambda P, lam, q, I: lam * inv(P), lambda P, q: P + q, "added-everywhere"),
        ("ridge", lambda P, lam, r, I: lam * inv(P) + r * I, lambda P, r: P, "floor-in-full"),
    ],
)
def test_it_is_named(algorithm, before, after, cause):
    report = rlsproof.check(filter_with(before, after), algorithm=algorithm)
    assert report.verdict == "wrong" and report.findings[0].cause.id == cause
