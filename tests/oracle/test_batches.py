"""Long runs go by batches, and give what solving each step by itself gives."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from rlsproof import Problem, oracle
from rlsproof.oracle.uniform.batch import Batches
from rlsproof.oracle.uniform.sums import Constants
from rlsproof.paper.examples.signals import fifth_order
from tests.oracle.problems import assert_correctly_rounded, gaussian
from tests.oracle.test_rounding import HAIR, TIE


def wind_up(steps, dtype):
    phi, y = (a.astype(dtype) for a in fifth_order(steps, 256))
    return Problem(phi, y, "0.99", np.zeros(10), np.eye(10))


def assert_as_step_by_step(run, problem, stride):
    for state in oracle.stream(problem, at=range(1, problem.steps, stride)):
        np.testing.assert_array_equal(state.theta, run.theta[state.step])
        np.testing.assert_array_equal(state.P, run.P[state.step])


@pytest.mark.parametrize("bits", [None, 256])
@pytest.mark.parametrize("dtype", [float, object])
@pytest.mark.sweep(3)
def test_the_papers_wind_up(dtype, bits):
    problem = wind_up(3000, dtype)
    assert_as_step_by_step(oracle.solve(problem, bits=bits), problem, 59)


@pytest.mark.parametrize("centred", [False, True])
@pytest.mark.parametrize("covariance", [False, True])
@pytest.mark.parametrize(("n", "p"), [(1, 1), (2, 3), (3, 1), (10, 1)])
@pytest.mark.sweep(3)
def test_batches_reach_the_end_of_a_run(n, p, covariance, centred):
    problem = wind_up(1500, float) if n == 10 else gaussian(300, n, p)
    sums = Constants(problem, 256).prior().through(0)
    parts = Batches(problem, covariance).after(sums, problem.steps - 1, centred=centred)
    rows = np.vstack(list(parts))
    (last,) = oracle.stream(problem, at=[problem.steps - 1])
    assert len(rows) == problem.steps - 1
    assert rows[-1].tolist() == [*last.theta, *last.P[np.triu_indices(n)].tolist() * covariance]


@pytest.mark.parametrize("offset", [0, HAIR, *(Fraction(1, 2**e) for e in (90, 100, 104, 110))])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_near_tie_in_the_middle_of_a_batch(offset, sign):
    # theta is the sum of y over the number of samples plus one.
    y = [Fraction(k % 7, 3) for k in range(200)]
    y[100] = 102 * (TIE + sign * offset) - sum(y[:100])
    problem = Problem(np.ones((200, 1)), y, 1, [0], [[1]])
    assert_correctly_rounded(oracle.solve(problem), problem, [99, 100, 101, 199])


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep(3)
def test_data_of_awkward_sizes(seed):
    rng = np.random.default_rng(seed)
    n, p, lam = rng.integers(1, 6), rng.integers(1, 3), rng.choice([1, 0.99, 0.8, 0.3])
    problem = gaussian(200, n, p, lam, seed)
    spread = rng.choice([0, 8, 140])
    columns, scale = 10.0 ** rng.integers(-spread, spread + 1, n), rng.choice([1, 1e-300, 1e200])
    phi = problem.phi[..., rng.integers(0, n, n)] * columns * (rng.random((200, 1, n)) < 0.9)
    problem = replace(problem, phi=phi, y=problem.y * scale)
    assert_as_step_by_step(oracle.solve(problem), problem, 13)


def test_full_values_do_not_depend_on_the_order_of_reading():
    problem, steps = gaussian(400, 2), [399, 3, 398, 130, 129, 64, 65, 300]
    run = oracle.solve(problem)
    for step in steps:
        assert run.full_P[step].tolist() == oracle.solve(problem).full_P[step].tolist()
        np.testing.assert_allclose(run.full_P[step].astype(float), run.P[step], rtol=3e-16)
