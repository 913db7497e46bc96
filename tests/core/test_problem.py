from fractions import Fraction

import mpmath
import numpy as np
import pytest

from rlsproof.core.errors import InputError
from rlsproof.problem import Method, Problem

GOOD = {"phi": [[1, 2], [3, 4]], "y": [1, 2], "lam": 0.5, "theta0": [0, 0], "P0": np.eye(2)}


def test_numbers_are_kept_exactly():
    given = {"phi": [["0.1", 0.1], [2**53 + 1, mpmath.mpf(-3) / 4]], "lam": "9/10"}
    problem = Problem(**GOOD | given)
    assert problem.phi.ravel().tolist() == [Fraction(1, 10), Fraction(0.1), 2**53 + 1, -0.75]
    assert problem.lam == Fraction(9, 10)
    assert (problem.phi.shape, problem.y.shape, problem.y.dtype) == ((2, 1, 2), (2, 1), float)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"phi": [1, 2]}, "phi has shape"),
        ({"phi": [[1, 2], [3]]}, "phi has rows of different lengths"),
        ({"phi": np.array([[1, 2], [np.nan, 4]])}, r"phi\[1, 0\] is nan"),
        ({"y": [1, "two"]}, r"y\[1\] is 'two'"),
        ({"y": [1, complex(1, np.nan)]}, r"y.imag\[1\] is nan"),
        ({"y": [1, "1e999999999"]}, r"y\[1\]"),
        ({"y": [1, mpmath.inf]}, r"y\[1\]"),
        ({"y": np.ma.array([1.0, 2.0], mask=[0, 1])}, "y has masked"),
        ({"y": [1, 2, 3]}, "y has shape"),
        ({"lam": 0}, "lam is 0"),
        ({"lam": 1.5}, "lam is 1.5"),
        ({"lam": [1]}, "lam has shape"),
        ({"theta0": [0]}, "theta0 has shape"),
        ({"P0": 1}, "P0 has shape"),
        ({"P0": [[1, 0], [0.5, 1]]}, "P0 is not symmetric"),
        ({"P0": [[1, 1], [1, 1]]}, "P0 is not positive definite"),
        ({"P0": [[-2, 1], [1, -2]]}, "P0 is not positive definite"),
        ({"P0": [[1, 0], [0, 0]]}, "P0 is not positive definite"),
    ],
)
def test_bad_arguments_are_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        Problem(**GOOD | change)


def test_definiteness_is_decided_beyond_float64():
    assert Problem(**GOOD | {"P0": [[1, 1], [1, 1 + Fraction(1, 10**40)]]}).P0.dtype == object


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "lms"}, "algorithm is 'lms'"),
        ({"algorithm": "vdf"}, "eps is missing"),
        ({"algorithm": "vdf", "eps": 0}, "eps is 0"),
        ({"eps": 1}, "rls has no eps"),
        ({"algorithm": "kreisselmeier", "alpha": 1, "order": 2}, "order is 2"),
        ({"algorithm": "kreisselmeier", "alpha": 1, "beta": -1}, "beta is -1"),
    ],
)
def test_bad_methods_are_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        Method(**arguments)
