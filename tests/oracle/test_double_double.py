"""The balls in NumPy hold the exact result, as fractions compute it, and stay narrow."""

import operator
from fractions import Fraction
from itertools import accumulate, product

import numpy as np
import pytest
from flint import arb, arb_mat, ctx

from rlsproof.core.exact import fractions, to_fraction
from rlsproof.oracle.rounding import rounded
from rlsproof.oracle.uniform import digits
from rlsproof.oracle.uniform.double_double import Balls
from rlsproof.oracle.uniform.symmetric import Layout
from tests.oracle.test_rounding import EDGES

COUNT = 150
# The powers of two between which sizes are drawn.
RANGES = [(-2, 2), (-60, 60), (-560, -480), (-1074, -950), (480, 540), (990, 1022)]
every_range = pytest.mark.parametrize("exponents", RANGES, ids=str)


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def drawn(seed, exponents, wide=True):
    """Some are exact, and some have a low part as large as the high one, as a sum may."""
    rng = np.random.default_rng(seed)
    high = np.ldexp(rng.uniform(-2, 2, COUNT), rng.integers(*exponents, COUNT))
    low = high * rng.uniform(-1, 1, COUNT) * rng.choice([0, 2.0**-53, 2.0**-40, wide], COUNT)
    radius = abs(high) * rng.choice([0, 0, 2.0**-100, wide * 2.0**-30, wide * 0.2], COUNT)
    return Balls(high, low, radius)


def ends(balls):
    middle, radius = fractions(balls.high) + fractions(balls.low), fractions(balls.radius)
    return middle - radius, middle + radius


def assert_holds(balls, exact):
    """A ball that overflowed holds anything, but must not be rounded."""
    finite = np.isfinite([balls.high, balls.low, balls.radius]).all(axis=0)
    assert np.isnan(balls.rounded()[~finite]).all()
    (lower, upper), exact = ends(balls[finite]), np.asarray(exact, dtype=object)[finite]
    assert (lower <= exact).all() and (exact <= upper).all()
    floats = balls[finite].rounded()
    assert ((floats == rounded(exact)) | np.isnan(floats)).all()


@every_range
@pytest.mark.parametrize("operation", [operator.add, operator.mul])
def test_sums_and_products(operation, exponents):
    a = drawn(0, exponents)
    nearly_opposite = Balls(-a.high, drawn(1, exponents).low, a.radius * 0)
    for b in (drawn(1, exponents), drawn(2, RANGES[1]), nearly_opposite):
        for x, y in product(ends(a), ends(b)):
            assert_holds(operation(a, b), operation(x, y))


@every_range
def test_reciprocals(exponents):
    a = drawn(0, exponents)
    a = a[np.all([end != 0 for end in ends(a)], axis=0)]
    for x in ends(a):
        assert_holds(a.reciprocal(), 1 / x)


def test_a_ball_around_zero_has_no_reciprocal():
    balls = Balls(np.array([0.0, 1.0, 1.0]), np.array([0.0, -1.0, 0.0]), np.array([0.0, 0.0, 1.0]))
    assert not np.isfinite(balls.reciprocal().radius).any()


@every_range
@pytest.mark.parametrize("wide", [False, True])
def test_running_sums(exponents, wide):
    a = drawn(0, exponents, wide)
    a.radius *= wide
    for x in ends(a):
        assert_holds(a.running_sums(), list(accumulate(x)))


def test_about_100_bits_are_kept_and_zeros_stay_exact():
    a, b = (Balls.exactly(np.random.default_rng(seed).uniform(1, 2, COUNT)) for seed in (0, 1))
    result = (a * b + a).reciprocal().running_sums()
    assert (result.radius < 2.0**-92 * result.high).all()
    zero = Balls.exactly(np.zeros(COUNT))
    assert not (zero * a + b * zero).running_sums().radius.any()


@pytest.mark.parametrize(("value", "expected"), EDGES, ids=range(len(EDGES)))
def test_an_edge_of_float64_is_rounded_rightly_or_not_at_all(value, expected):
    with ctx.workprec(4000):
        balls = Balls.around(arb_mat([[arb(value.numerator) / value.denominator]]))
    assert_holds(balls, [[value]])
    assert np.isnan(balls.rounded()).item() or balls.rounded().item() == expected


@every_range
def test_to_python_flint_and_back(exponents):
    a = drawn(0, exponents).moved(lambda x: x.reshape(-1, 3))
    with ctx.workprec(200):
        again = Balls.around(a.in_flint())
    for x in ends(a):
        assert_holds(again, x)


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_the_layout_holds_an_outer_product(size):
    v, at = np.arange(1.0, 2 * size + 1).reshape(size, 2) ** 2, Layout(size)
    outer = at.outer(Balls.exactly(v), Balls.exactly(v))[at.places].rounded()
    np.testing.assert_array_equal(outer, v[:, None] * v)


@pytest.mark.parametrize("bits", [2, 64, 256, 2000])
@pytest.mark.parametrize("as_fractions", [False, True])
@pytest.mark.parametrize("scale", [1e-310, 1e-9, 1, 1e200])
def test_a_long_product(bits, as_fractions, scale):
    rng = np.random.default_rng(0)
    data = rng.normal(size=(3, 20)) * rng.choice([0, 1, 1, 2.0**-70], (3, 20)) * scale
    data = fractions(data) / 3 if as_fractions else data
    data[1] = data[0]
    with ctx.workprec(bits):
        third, large = arb(1) / 3, arb(2) ** 100 / 7
        rows = [[third, -arb(5), arb(0, 0.5)], [large.mid(), -large.mid(), 1], [0, 0, -third.mid()]]
        found = digits.product(arb_mat(rows), data, bits)
    middle, radius = (
        np.array([[to_fraction(part(arb(x))) for x in row] for row in rows])
        for part in (arb.mid, arb.rad)
    )
    for sign in (1, -1):
        assert_holds(found, (middle + sign * radius) @ fractions(data))
    assert not found.radius[2, data[2] == 0].any()
    if bits >= 256 and scale == 1:  # 100 bits cancel in the second row
        assert (found.radius[1] < Fraction(1, 2**95)).all()
