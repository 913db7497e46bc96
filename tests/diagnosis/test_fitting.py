"""The quick fits and statistics behind the detectors, against independent computations."""

import numpy as np
import pytest

from rlsproof import Problem, reference
from rlsproof.diagnosis.fitting.noise import ljung_box
from rlsproof.diagnosis.fitting.record import Record
from tests.diagnosis.data import normal
from tests.oracle.problems import gaussian


def record_of(problem):
    return Record.of(problem, list("abc"), str)


@pytest.mark.parametrize(
    ("steps", "p", "lam"), [(1, 1, 0.9), (90, 1, 0.6), (50, 2, 0.9), (70, 1, 1)]
)
def test_a_sweep_follows_the_reference(steps, p, lam):
    problem = gaussian(steps, 3, p, lam)
    fit = record_of(problem).fit(float(problem.lam), prior=True)
    true = reference(*problem.arguments()).theta
    np.testing.assert_allclose(fit.theta[p - 1 :: p], true, atol=1e-10)


def test_a_row_that_is_left_out_changes_nothing():
    phi, y, *prior = gaussian(60, 3, 1, 0.9).arguments()
    out = np.arange(60) % 7 == 3
    fit = record_of(Problem(phi, y, *prior)).without(out).fit(prior[0], prior=True)
    np.testing.assert_allclose(fit.theta[~out], reference(phi[~out], y[~out], *prior).theta)


@pytest.mark.parametrize("backward", [False, True])
def test_squared_recursive_residuals_add_up_to_those_of_least_squares(backward):
    phi, y = normal(80, 3) * [1e-6, 1, 1e6], normal(80, seed=1)
    record = record_of(Problem(phi, y, 1, np.zeros(3), np.eye(3)))
    residuals = record.y_scale * record.run(1.0, backward=backward).residuals
    assert residuals @ residuals == pytest.approx(np.linalg.lstsq(phi / phi.std(0), y)[1][0], 1e-4)


def test_ljung_box_agrees_with_statsmodels():
    diagnostic = pytest.importorskip("statsmodels.stats.diagnostic")
    noise = np.convolve(normal(200), [1, 0.2])
    assert ljung_box(noise) == pytest.approx(diagnostic.acorr_ljungbox(noise, [10]).lb_pvalue[10])
