"""One table of tests, run against every form with uniform forgetting."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlsproof import InputError, Problem, formulas, oracle
from rlsproof.estimators import UD, Covariance, Gain, Information, Joseph, SquareRoot, Textbook
from tests.oracle.problems import gaussian

FORMS = [Covariance, Gain, Information, Joseph, SquareRoot, UD, Textbook]
every_form = pytest.mark.parametrize("form", FORMS)
every_dtype = pytest.mark.parametrize("dtype", [np.float64, np.float32])
pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def scaled_problems(draw):
    """Gaussian data with drawn sizes, scales and silent rows. Powers of 2 keep float32 exact."""
    steps, n, p = (draw(st.integers(1, most)) for most in (30, 6, 3))
    lam, seed = draw(st.floats(0.7, 1)), draw(st.integers(0, 2**32))
    base = gaussian(steps, n, p, lam, seed)
    signal, prior, output = (2.0 ** draw(st.integers(-most, most)) for most in (20, 5, 10))
    phi = base.phi * signal
    phi[draw(st.lists(st.integers(0, steps - 1), max_size=3))] = 0
    return Problem(
        phi, base.y * signal * output, base.lam, base.theta0, base.P0 * prior / signal**2
    )


def plain_run(form, *arguments, **options):
    return form.run(*arguments, **options)


def errors_in_units_of_conditioning(form, problem, dtype, run=plain_run):
    """The worst errors of theta and P, each divided by what rounding can explain.

    A step rounds at the size of the P that it starts from, and the recursion then damps that error
    in the norm of P^-1. So P's relative error grows by at most u |P_(k-1)| |P_k^-1| / lam a step.
    The error of theta is that fraction of the largest correction, or of theta itself.
    """
    true = oracle.solve(problem)
    theta, P = run(form, *problem.arguments(), dtype=dtype)
    assert theta.dtype == P.dtype == dtype
    spectra = np.linalg.eigvalsh([problem.P0, *true.P])
    growth = spectra[:-1, -1] / spectra[1:, 0] / problem.lam
    if form is Textbook:  # the one form that inverts the p x p matrix lam I + phi P phi'
        spread = problem.phi @ [problem.P0, *true.P[:-1]] @ problem.phi.transpose(0, 2, 1)
        growth *= np.linalg.cond(problem.lam * np.eye(problem.p) + spread)
    allowed = np.finfo(dtype).eps * np.cumsum(growth)
    before = np.vstack([problem.theta0, true.theta[:-1]])
    innovation = abs(problem.y) + np.einsum("kpn,kn->kp", abs(problem.phi), abs(before))
    push = np.linalg.norm(np.einsum("kpn,kp->kn", abs(problem.phi), innovation), axis=1)
    size = np.maximum.accumulate(np.linalg.norm(before, axis=1) + spectra[1:, -1] * push)
    return (
        (np.linalg.norm(theta - true.theta, axis=1) / (allowed * size)).max(),
        (np.linalg.norm(P - true.P, 2, axis=(1, 2)) / (allowed * spectra[1:, -1])).max(),
    )


@every_form
@every_dtype
@given(problem=scaled_problems())
def test_agrees_with_the_reference(form, dtype, problem):
    assert max(errors_in_units_of_conditioning(form, problem, dtype)) < 8


def test_that_tolerance_catches_a_small_fault():
    class Drifting(Covariance):
        def _step(self, theta, P, phi, y):
            return super()._step(theta, P * (1 + 1e-11), phi, y)

    assert min(errors_in_units_of_conditioning(Drifting, gaussian(10, 2), np.float64)) > 8


@every_form
@every_dtype
@pytest.mark.sweep(3)
def test_stays_accurate_after_lam_to_the_minus_k_overflows(form, dtype):
    problem = gaussian(1100 if dtype is np.float64 else 150, 2, p=2, lam=0.5)
    theta, P = form.run(*problem.arguments(), dtype=dtype)
    assert abs(theta - oracle.solve(problem).theta).max() < 1000 * np.finfo(dtype).eps
    assert form is Textbook or (P.transpose(0, 2, 1) == P).all()


@every_form
@every_dtype
@pytest.mark.parametrize("p", [1, 2])
def test_step_by_step_equals_batch(form, dtype, p):
    phi, y, *prior = gaussian(5, 3, p).arguments(dtype)
    thetas, Ps = form.run(phi, y, *prior, dtype=dtype)
    by_array, by_list = form(*prior, dtype=dtype), form(*prior, dtype=dtype)
    np.testing.assert_allclose(by_array.P, prior[2], atol=1e-5)
    for k in range(5):
        sample = (phi[k, 0], y[k, 0]) if p == 1 else (phi[k], y[k])
        np.testing.assert_array_equal(by_array.update(*sample), thetas[k], strict=True)
        np.testing.assert_array_equal(by_array.P, Ps[k], strict=True)
        np.testing.assert_array_equal(by_list.update(*(a.tolist() for a in sample)), thetas[k])
    # Were any operation in float64, NumPy would have promoted what is carried.
    carried = by_array._carried
    assert all(a.dtype == dtype for a in (carried if isinstance(carried, tuple) else [carried]))


def test_textbook_is_theorem_1_to_the_last_bit():
    phi, y, lam, theta, P = gaussian(50, 4).arguments()
    thetas, Ps = Textbook.run(phi, y, lam, theta, P)
    for k in range(50):
        P = formulas.covariance_update(P, phi[k], lam)
        theta = formulas.estimate_update(theta, P, phi[k], y[k])
    assert (theta == thetas[-1]).all() and (Ps[-1] == P).all()


@pytest.mark.parametrize("form", [SquareRoot, UD])
def test_factored_forms_survive_a_prior_that_ruins_the_covariance_form(form):
    phi, y, lam, theta0, _ = gaussian(20, 4).arguments()
    arguments = phi, y, lam, theta0, 1e20 * np.eye(4)
    true = oracle.reference(*arguments).theta[-1]
    assert abs(form.run(*arguments)[0][-1] - true).max() < 1e-12
    assert not abs(Covariance.run(*arguments)[0][-1] - true).max() < 1e-3


@every_form
@every_dtype
@pytest.mark.parametrize("row", [[0, 0], [1, 0], [1, 1]])
@pytest.mark.sweep(5)
def test_wind_up_raises_nothing_and_warns_of_nothing(form, dtype, row):
    estimator = form(2**-20, [0, 0], np.eye(2), dtype=dtype)
    for _ in range(120):
        estimator.update([row, row], [1, 2])
    assert row == [1, 1] or not np.isfinite(estimator.P).all()


@every_form
def test_no_array_is_shared_or_changed(form):
    phi, y, lam, theta0, P0 = arguments = gaussian(2, 2).arguments()
    thetas, Ps = form.run(*arguments)
    estimator = form(lam, theta0, P0)
    for array in (theta0, P0, estimator.update(phi[0, 0], y[0, 0]), estimator.theta, estimator.P):
        array[...] = np.nan
    assert (estimator.update(phi[1], y[1]) == thetas[1]).all() and (Ps[1] == estimator.P).all()
    assert (phi == gaussian(2, 2).phi).all() and (y == gaussian(2, 2).y).all()


@pytest.mark.parametrize(
    ("phi", "y", "message"),
    [
        (np.ones(3), 1.0, r"phi has shape \(3,\)"),
        (np.ones((2, 1)), [1, 1], r"phi has shape \(2, 1\)"),
        (np.ones((0, 2)), [], r"phi has shape \(0, 2\)"),
        (np.ones((2, 2)), 1.0, r"y has shape \(\)"),
        (np.ones(2), [[1.0]], r"y has shape \(1, 1\)"),
        (np.array([1, np.nan]), 1.0, r"phi\[1\] is nan"),
        (np.ones(2), np.inf, "y is inf"),
        (np.ones(2), None, "y is None"),
        (np.array([1j, 1]), complex(0, np.inf), "y.imag is inf"),
        (np.array([1j, 1, 1]), 1j, r"phi has shape \(3,\)"),
        (np.array([1j, 1]), 10**400, "y is too large"),
        (np.ma.array([1.0, 1], mask=[1, 0]), 1.0, "phi has masked"),
        ([1, 10**400], 1.0, "phi is too large"),
    ],
)
@every_dtype
def test_a_refused_sample_leaves_the_state_intact(dtype, phi, y, message):
    estimator = Covariance(0.5, [1, 2], np.eye(2), dtype=dtype)
    with pytest.raises(InputError, match=message):
        estimator.update(phi, y)
    assert estimator.theta.tolist() == [1, 2] and (np.eye(2) == estimator.P).all()
    assert estimator.theta.dtype == estimator.dtype == dtype


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lam": 0}, "lam is 0"),
        ({"lam": 1.01}, "lam is 1.01"),
        ({"theta0": [0, np.nan]}, r"theta0\[1\] is nan"),
        ({"P0": np.eye(3)}, "P0 has shape"),
        ({"P0": [[1, 0], [0.5, 1]]}, "P0 is not symmetric"),
        ({"P0": [[1, 2], [2, 1]]}, "P0 is not positive definite"),
        ({"P0": 1e60 * np.eye(2), "dtype": "float32"}, "P0 is too large for float32"),
        ({"P0": 1e-60 * np.eye(2), "dtype": "float32"}, "P0 is too small for float32"),
        ({"lam": 1e-60, "dtype": "float32"}, "lam is too small for float32"),
        *(({"dtype": dtype}, "dtype is") for dtype in (int, np.float16, "quad")),
    ],
)
def test_bad_settings_are_refused_by_name(change, message):
    settings = {"lam": 0.9, "theta0": [0, 0], "P0": np.eye(2), **change}
    with pytest.raises(InputError, match=message):
        Joseph(**settings)
    with pytest.raises(InputError, match=message):
        Joseph.run([[1, 1]], [1], **settings)


@pytest.mark.parametrize("form", [Information, SquareRoot, UD])
def test_a_prior_that_rounds_to_singular_is_refused_by_forms_that_factor_it(form):
    with pytest.raises(InputError, match="P0 is too close to singular"):
        form(1, [0, 0], [[1, 1], [1, 1 + 1e-12]], dtype=np.float32)
