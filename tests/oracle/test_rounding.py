"""With bits=None, every float64 is the true value correctly rounded."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat, ctx
from hypothesis import given
from hypothesis import strategies as st

from rlsproof import Problem, oracle, reference
from rlsproof.oracle.rounding import rounded
from rlsproof.oracle.uniform.enclosure import settled_product
from tests.oracle.problems import (
    EXTREME,
    RATIONAL,
    SMALL,
    assert_correctly_rounded,
    gaussian,
    problems,
)

TWO = Fraction(2)
TIE = 1 + TWO**-53
HAIR = TWO**-3000
OVERFLOW = TWO**1024 - TWO**970
EDGES = [
    (TIE, 1.0),
    (TIE + HAIR, 1 + 2**-52),
    (TIE + TWO**-100, 1 + 2**-52),
    (TIE + TWO**-52, 1 + 2**-51),
    (TIE + TWO**-52 - HAIR, 1 + 2**-52),
    (1 - TWO**-54, 1.0),
    (1 - TWO**-54 - HAIR, 1 - 2**-53),
    (TWO**-1075, 0.0),
    (TWO**-1075 + HAIR, 5e-324),
    (3 * TWO**-1075, 1e-323),
    (3 * TWO**-1075 - HAIR, 5e-324),
    (HAIR, 0.0),
    (OVERFLOW, math.inf),
    (OVERFLOW - 1, 1.7976931348623157e308),
]
both_engines = pytest.mark.parametrize("engine", ["flint", "mpmath"])


@pytest.mark.parametrize("engine", oracle.ENGINES)
@pytest.mark.parametrize(("value", "expected"), EDGES, ids=range(len(EDGES)))
def test_the_edges_of_float64(engine, value, expected):
    # theta_1 = y / 3 and P_1 = P0 / lam: neither is reached without an inexact division.
    for sign in (1, -1):
        run = reference([[1]], [3 * sign * value], 1, [0], [[0.5]], engine=engine)
        assert repr(run.theta.item()) == repr(sign * expected + 0.0)
    run = reference([[0]] * 2, [0] * 2, "1/3", [0], [[value / 9]], engine=engine)
    assert run.P[1].item() == expected


@both_engines
@given(problem=st.one_of(problems(SMALL), problems(EXTREME), problems(RATIONAL)))
@pytest.mark.sweep(2)
def test_awkward_small_problems(engine, problem):
    run = oracle.solve(problem, engine=engine)
    assert_correctly_rounded(run, problem)
    np.testing.assert_allclose(rounded(run.full_P[-1]), run.P[-1], rtol=3e-16, atol=5e-324)


@given(problem=problems(SMALL, max_n=7, max_steps=12))
def test_awkward_larger_problems(problem):
    assert_correctly_rounded(oracle.solve(problem), problem)


@both_engines
def test_a_term_that_every_low_precision_absorbs(engine):
    run = reference([[1]] * 3, [1e300, 1, -1e300], 1, [0], [[1]], engine=engine)
    assert run.theta[-1].item() == 0.25


@both_engines
def test_a_decimal_string_is_not_its_float(engine):
    def theta(y):
        return reference([[1]] * 3, y, 1, [0], [[1]], engine=engine).theta[-1].item()

    assert theta(["0.1", "0.2", "-0.3"]) == 0
    assert theta([0.1, 0.2, -0.3]) == 2**-57


def long_runs(steps):
    """By name: phi, y, lam, each entry of theta0, and each diagonal entry of P0."""
    rng = np.random.default_rng(1)
    x, y = rng.normal(size=(steps, 5)), rng.normal(size=steps)
    whole = np.round(3 * x)
    awake = abs(np.arange(steps)[:, None] - 400) > 300
    once = np.eye(steps, 1)
    mirrored = np.stack([x, x * [1, 1, 1, 1, -1]], axis=1)
    by_turns = np.tile([[1, 1], [1, -1]], (steps // 2, 1))
    return {
        "noise": (x, y, 0.75, 0, 1),
        "a zero column": (x * [1, 1, 0, 1, 1], y, 0.25, 1, 1),
        "two equal columns": (x[:, [0, 1, 1]], y, 0.25, 0, 1),
        "a constant regressor": (np.ones((steps, 2)), y, 0.25, 0, 1),
        "wind-up and recovery": (x[:, :2] * awake, y, 0.25, 0, 1),
        "exact data, with zeros in theta": (whole, whole @ [1, 0, -2, 0, 0.5], 0.25, 0, 1),
        "exact data from the true theta": (whole, whole @ np.ones(5), 0.75, 1, 1),
        "zeros by cancellation": (mirrored, np.stack([y, y], axis=1), 0.75, 0, 1),
        "convergence to a tie": (by_turns, [1, 1 + 2**-52] * (steps // 2), 0.25, 0, 1),
        "a tie, then silence": (once, once * (1 + 2**-52), "0.9", 1, "0.9"),
        "a tie in the prior": (x[:, :2] * [1, 0], y, 0.75, TIE, 1),
        "a huge prior": (x, y, 1, 0, 1e300),
        "a tiny prior": (x, y, 0.25, 1, 1e-300),
    }


@pytest.mark.parametrize("steps", [800, pytest.param(6000, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", long_runs(2))
@pytest.mark.sweep(2)
def test_long_runs(name, steps):
    phi, y, lam, theta0, p0 = long_runs(steps)[name]
    n = phi.shape[-1]
    problem = Problem(phi, y, lam, [theta0] * n, np.diag(np.array([p0] * n, dtype=object)))
    run = oracle.solve(problem)
    assert_correctly_rounded(run, problem, [0, 1, 7, 130, 530, steps - 1])
    # At every step the other route, which never coasts across a gap, gives the same.
    for state in oracle.stream(problem, at=range(2, steps, 11)):
        np.testing.assert_array_equal(state.theta, run.theta[state.step])
        np.testing.assert_array_equal(state.P, run.P[state.step])


def test_a_large_problem():
    problem = gaussian(60, 20, lam=0.75)
    assert_correctly_rounded(oracle.solve(problem), problem, [0, 18, 59])


def test_precision_follows_the_need():
    phi = np.random.default_rng(0).normal(size=(1500, 2))
    phi[:300, 1] = phi[:300, 0]
    problem = Problem(phi, phi[::-1, 0], 0.5, [0, 0], np.eye(2))
    bits = [state.bits for state in oracle.stream(problem)]
    assert bits[0] == bits[-1] == 128 and bits[299] > 300


def test_a_zero_column_needs_no_more_bits():
    phi = np.random.default_rng(0).normal(size=(600, 20)) * (np.arange(20) != 3)
    problem = Problem(phi, phi[::-1, 0], 0.9, np.zeros(20), np.eye(20))
    assert next(oracle.stream(problem, at=[599])).bits == 128


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("offset", [0, *range(-120, -55, 3)])
def test_the_whole_matrix_test_never_settles_a_ball_that_holds_a_tie(sign, offset):
    with ctx.workprec(200):
        distance = arb(2) ** offset if offset else arb(0)
        for tie in (1 + arb(2) ** -53, 2 - arb(2) ** -53, 3 * arb(2) ** -1075):
            for side in (1, -1):
                Q = arb_mat(6, 6, [arb(1) / 3] * 36)
                Q[1, 4] = sign * tie * (1 + side * distance + arb(0, distance * 1.01 + 2.0**-190))
                assert settled_product(Q, arb(1)) is None
