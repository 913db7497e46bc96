"""No choice of shapes may hide a bug that the plainest shapes show."""

import numpy as np
import pytest

import rlsproof
from tests.catalogue import RIGHT, modes


def dotted(theta, P, x, y, lam):
    """Right for columns. For vectors, np.dot makes an inner product."""
    k = P @ x / (lam + x.T @ P @ x)
    theta = theta + (k * (y - theta.T @ x)).reshape(theta.shape)
    return theta, (P - np.dot(np.dot(k, x.T), P)) / lam


class Dotted:
    def __init__(self, n, lam, delta):
        self.w, self.P, self.lam = np.zeros(n), delta * np.eye(n), lam

    def update(self, x, y):
        self.w, self.P = dotted(self.w, self.P, x, y, self.lam)


class OncePerOutput:
    def __init__(self, n_inputs, n_outputs, lam, delta):
        self.W, self.P, self.lam = np.zeros((n_outputs, n_inputs)), delta * np.eye(n_inputs), lam

    def update(self, x, y):
        g = self.P @ x
        s = self.lam + x @ g
        self.W = self.W + np.outer(y - self.W @ x, g / s)
        for _ in y:
            self.P = (self.P - np.outer(g, g) / s) / self.lam


@pytest.mark.parametrize(("code", "options"), [(Dotted, {}), (OncePerOutput, {"outputs": 2})])
def test_code_that_is_wrong_in_a_plainer_shape_gets_no_verdict(code, options):
    with pytest.raises(rlsproof.InputError, match="it runs too, and gives wrong numbers"):
        rlsproof.check(code, **options)


def test_a_one_step_function_for_columns_is_judged_with_a_warning():
    def step(theta, P, x, y, lam):
        k = P @ x / (lam + x.T @ P @ x)
        return theta + k * (y - theta.T @ x), (P - np.dot(np.dot(k, x.T), P)) / lam

    report = rlsproof.check(step, case="first-steps")
    assert report.counts["passed"] == 1
    assert "gives wrong numbers" in report.called_as


def test_a_batch_start_is_asked_for_its_option():
    def rls(X, y, lam):
        return modes.batch_start(RIGHT["sequential"])(X[:, None], y[:, None], lam, None, None)

    with pytest.raises(rlsproof.InputError, match="--no-prior"):
        rlsproof.check(rls)
