"""The sliding window, against its cost and against three ways of writing it."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import rlsproof
from rlsproof.vectors import suite
from tests.catalogue import RIGHT
from tests.catalogue.specs import WINDOWS, window_by_information
from tests.conformance.helpers import brief

pytestmark = pytest.mark.xdist_group("specs")


@pytest.mark.parametrize("window", [1, 3, 50])
def test_the_reference_minimises_the_cost_of_the_last_samples(window):
    rng, lam = np.random.default_rng(window), sympy.Rational(3, 4)
    phi, y = rng.integers(-3, 4, (7, 2, 3)), rng.integers(-3, 4, (7, 2))
    theta0, P0 = [1, 0, -2], [[2, 1, 0], [1, 2, 0], [0, 0, 5]]
    exact = rlsproof.reference(phi, y, "0.75", theta0, P0, algorithm="window", window=window)
    theta = sympy.Matrix(sympy.symbols("a b c"))
    away = theta - sympy.Matrix(theta0)
    for k in range(7):
        cost = lam ** (k + 1) * (away.T * sympy.Matrix(P0).inv() * away)[0]
        for i in range(max(k + 1 - window, 0), k + 1):
            error = sympy.Matrix(y[i]) - sympy.Matrix(phi[i]) * theta
            cost += lam ** (k - i) * error.dot(error)
        best = sympy.solve([cost.diff(x) for x in theta], list(theta))
        assert exact.theta[k].tolist() == [float(Fraction(str(best[x]))) for x in theta]


@pytest.mark.parametrize("value", [0, -1, 2.5, "many"])
def test_a_window_is_a_positive_whole_number(value):
    with pytest.raises(rlsproof.InputError, match="window is"):
        rlsproof.reference([[1]], [1], 1, [0], [[1]], algorithm="window", window=value)


@pytest.mark.long
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_right_forms_are_correct(precision):
    for form in WINDOWS:
        assert rlsproof.check(form, algorithm="window", precision=precision).verdict == "correct"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (lambda *a: window_by_information(*a[:5], a[5] + 1), "window-one-more"),
        (lambda *a: RIGHT["textbook"](*a[:5]), "window-ignored"),
    ],
)
def test_a_wrong_window_is_named(code, cause):
    report = rlsproof.check(brief(code), algorithm="window", n=2, window=30)
    assert report.verdict == "wrong" and report.findings[0].cause.id == cause


def limited(*arguments):
    return window_by_information(*arguments[:5], min(arguments[5], 64))


def refusing(*arguments):
    if arguments[5] > 64:
        raise ValueError("the buffer holds 64 samples")
    return window_by_information(*arguments)


@pytest.mark.long
def test_a_short_buffer_is_wrong_if_it_is_silent_and_a_limit_if_it_is_not():
    assert rlsproof.check(limited, algorithm="window").verdict == "wrong"
    report = rlsproof.check(refusing, algorithm="window")
    assert report.verdict == "correct" and "window = 70 and above" in report.limits[0]


def test_a_window_whose_effect_is_too_faint_to_see_is_not_called_correct():
    options = {"algorithm": "window", "n": 1, "lam": 0.5, "window": 500}
    report = rlsproof.check(lambda *a: RIGHT["textbook"](*a[:5]), **options)
    assert report.verdict == "inconclusive"


def test_the_vectors_hold_right_forms_and_catch_a_wrong_window():
    vectors = suite(algorithm="window")
    assert len(vectors) >= 10

    def passes(vector, form, more=0):
        theta, _ = form(*vector.case.problem.arguments(), vector.case.problem.method.window + more)
        return (abs(theta - vector.theta).max(axis=1) <= vector.tolerance["float64"].theta).all()

    assert all(passes(vector, form) for vector in vectors for form in WINDOWS)
    assert not all(passes(vector, window_by_information, 1) for vector in vectors)
