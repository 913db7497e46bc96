"""Complex data, weights and a lam for each step, against the minimiser of the cost."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

from rlsproof import InputError, Problem, diagnose, reference
from rlsproof.core.draws import ComplexDraws, Draws
from rlsproof.oracle import stream
from rlsproof.oracle.rounding import rounded

K, P, N = 6, 2, 3


def data(kind=ComplexDraws):
    draws = kind(0, "data")
    weights = np.array([draws.covariance(P) for _ in range(K)])
    weights[2] = 0
    arrays = draws.uniform(K, P, N), draws.uniform(K, P), draws.sizable(N), draws.covariance(N)
    return *arrays, np.r_[draws.positive(K - 1) * 0.75, 1], weights


def minimisers(phi, y, lams, theta0, P0, weights, adjust=lambda S: S):
    """In mpmath's own complex arithmetic, rounded once."""

    def matrix(a):
        return mpmath.matrix(a.tolist())

    def floats(A):
        A = np.array(A.tolist())
        real, imaginary = (np.frompyfunc(f, 1, 1)(A) for f in (mpmath.re, mpmath.im))
        return rounded(real) + 1j * rounded(np.where(abs(imaginary) < 1e-80, 0, imaginary))

    thetas, Ps = [], []
    with mpmath.workprec(400):
        S, theta = matrix(P0) ** -1, matrix(theta0)
        for f, out, lam, W in zip(phi, y, lams.tolist(), weights, strict=True):
            f, out, W = map(matrix, (f, out, W))
            b, S = lam * S * theta + f.H * W * out, lam * S + f.H * W * f
            theta, S = S**-1 * b, adjust(S**-1) ** -1
            thetas.append(floats(theta)[:, 0])
            Ps.append(floats(S**-1))
    return np.array(thetas), np.array(Ps)


def assert_equal(run, expected):
    assert np.array_equal(run.theta, expected[0]) and np.array_equal(run.P, expected[1])


@pytest.mark.parametrize("engine", ["flint", "mpmath", "rational"])
def test_complex_values_are_correctly_rounded(engine):
    phi, y, theta0, P0, *_ = data()
    run = reference(phi, y, 0.9, theta0, P0, engine=engine)
    assert_equal(run, minimisers(phi, y, np.full(K, 0.9), theta0, P0, [np.eye(P)] * K))
    full = run.full_P[-1][0, 1]
    assert (complex(*full) if engine == "rational" else complex(full)) == run.P[-1, 0, 1]


@pytest.mark.parametrize("kind", [Draws, ComplexDraws])
@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_weights_and_lams_give_the_minimiser(kind, engine):
    phi, y, theta0, P0, lams, weights = data(kind)
    expected = minimisers(phi, y, lams, theta0, P0, weights)
    assert_equal(reference(phi, y, lams, theta0, P0, weights=weights, engine=engine), expected)
    (state,) = stream(Problem(phi, y, lams, theta0, P0, weights=weights), at=[3], covariance=False)
    assert (state.step, state.P, state.theta.tolist()) == (3, None, expected[0][3].tolist())


def test_a_trace_cap_is_on_the_trace_of_the_complex_P():
    phi, y, theta0, P0, lams, weights = data()

    def capped(P):
        return P * min(1, 1.5 / sum(P[i, i] for i in range(N)).real)

    run = reference(phi, y, lams, theta0, P0, weights=weights, algorithm="trace-cap", cap=1.5)
    assert_equal(run, minimisers(phi, y, lams, theta0, P0, weights, capped))
    assert run.P[0].trace() == pytest.approx(1.5)


def test_each_shape_of_weights_means_a_matrix():
    phi, y, theta0, P0, lams, _ = data(Draws)
    for short in (lams, np.column_stack([lams, 1 - lams])):
        matrices = short.reshape(K, -1, 1) * np.eye(P)
        expected = minimisers(phi, y, np.ones(K), theta0, P0, matrices)
        assert_equal(reference(phi, y, 1, theta0, P0, weights=short), expected)


def test_exact_numbers_mix_with_complex_ones():
    run = reference([[1j], [2]], ["0.1", 1], Fraction(1, 3), [0], [["0.5"]], engine="rational")
    assert run.full_theta[0].tolist() == [[0, Fraction(-3, 50)]]
    run = reference([[1], [1]], [1, 1], ["0.5", 1], [0], [[1]], weights=["0.1", 0])
    assert run.theta.tolist() == [[1 / 6], [1 / 6]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"P0": [[1, 0.5j], [0.5j, 1]]}, "P0 is not Hermitian"),
        ({"P0": [[1 + 1j, 0], [0, 1]]}, "P0 is not Hermitian"),
        ({"P0": [[1, 2j], [-2j, 1]]}, "P0 is not positive definite"),
        ({"theta0": [1j, "0.1"]}, "more digits than complex128"),
        ({"theta0": [1j, None]}, r"theta0.real\[1\] is None"),
        ({"lam": 0.5j}, "lam is 0.5j"),
        ({"lam": [1, 0]}, r"lam\[1\] is 0"),
        ({"lam": [1, 1, 1]}, "lam has shape"),
        ({"weights": 2}, "weights has shape"),
        ({"weights": [1, -1]}, r"weights\[1\] is negative"),
        ({"weights": [1, np.nan]}, r"weights\[1\] is nan"),
        ({"weights": [1, 1j]}, r"weights\[1\] is not real"),
        ({"weights": [np.eye(2), [[1, 1], [0, 1]]]}, r"weights\[1\] is not symmetric; if round"),
        ({"weights": [np.eye(2), [[1, 2], [2, 1]]]}, "not positive semidefinite.*Rounding"),
        ({"weight": np.ones(2)}, "^weight is given, but rls has no weight$"),
        ({"weights": [1, 1], "engine": "rational"}, "runs on flint or mpmath"),
        ({"theta0": [1j, 0], "algorithm": "vdf", "eps": 1}, "vdf does not take complex data"),
        ({"lam": [1, 1], "algorithm": "vdf", "eps": 1}, "vdf does not take a lam for each step"),
    ],
)
def test_bad_data_are_refused_by_name(change, message):
    good = {"phi": np.ones((2, 2, 2)), "y": np.ones((2, 2)), "lam": 1, "theta0": [0, 0]}
    with pytest.raises(InputError, match=message):
        reference(**good | {"P0": np.eye(2)} | change)


@pytest.mark.parametrize(("y", "lam"), [([1, 1j], 1), ([1, 1], [1, 0.5])])
def test_diagnose_says_that_it_takes_neither(y, lam):
    with pytest.raises(InputError, match="only real data, with one lam"):
        diagnose([[1], [1]], y, lam, [0], [[1]])
