"""Complex data: two forms take it, and the others say that they do not."""

from dataclasses import replace

import numpy as np
import pytest

import rlsproof
from rlsproof import InputError, Problem, estimators, oracle
from rlsproof.core.complexes import real_matrices, real_vectors
from rlsproof.estimators import Covariance, SquareRoot
from tests.estimators.test_compiled import both, compiled_run
from tests.estimators.test_forms import plain_run

pytestmark = pytest.mark.filterwarnings("error")
both_forms = pytest.mark.parametrize("form", [Covariance, SquareRoot])
both_dtypes = pytest.mark.parametrize("dtype", [np.complex128, np.complex64])


def complex_problem(steps, n, p=1, lam=0.875):
    """Every value is exact in complex64."""
    rng = np.random.default_rng(n)

    def draw(*shape):
        return (rng.integers(-64, 65, shape) + 1j * rng.integers(-64, 65, shape)) / 64

    root = draw(n, n)
    return Problem(
        draw(steps, p, n), draw(steps, p), lam, draw(n), root @ root.T.conj() + np.eye(n)
    )


@both_forms
@both_dtypes
@pytest.mark.parametrize("run", [plain_run, pytest.param(compiled_run, marks=pytest.mark.long)])
def test_agrees_with_the_real_problem_of_twice_the_size(form, dtype, run):
    # At 400 steps, any part of P that is not Hermitian would have grown by 1e23.
    for problem in (complex_problem(400, 3), complex_problem(20, 1), complex_problem(20, 4, p=2)):
        true = oracle.solve(problem.as_real())
        theta, P = run(form, *problem.arguments(), dtype=dtype)
        assert theta.dtype == P.dtype == dtype and (P.transpose(0, 2, 1).conj() == P).all()
        for own, exact in ((real_vectors(theta), true.theta), (real_matrices(P), true.P)):
            assert abs(own - exact).max() < 100 * np.finfo(dtype).eps * abs(exact).max()


@both_forms
@pytest.mark.parametrize(
    ("real", "dtype"), [(np.float64, np.complex128), (np.float32, np.complex64)]
)
@pytest.mark.parametrize("part", ["phi", "y"])
def test_a_real_filter_becomes_complex_at_its_first_complex_sample(form, real, dtype, part):
    problem, prior = complex_problem(6, 3), (0.875, np.zeros(3), np.eye(3))
    data = {"phi": problem.phi[:, 0].real.astype(dtype), "y": problem.y[:, 0].real.astype(dtype)}
    data[part][2:5] = getattr(problem, part)[2:5, 0]
    thetas, Ps = form.run(data["phi"], data["y"], *prior, dtype=real)
    true = rlsproof.reference(data["phi"], data["y"], *prior)
    assert thetas.dtype == Ps.dtype == dtype and abs(thetas - true.theta).max() < 1e-5
    estimator = form(*prior, dtype=real)
    for k, sample in enumerate(zip(*data.values(), strict=True)):
        theta = estimator.update(*(a if a.imag.any() else a.real for a in sample))
        assert theta.dtype == estimator.P.dtype == estimator.dtype == (real if k < 2 else dtype)
        np.testing.assert_allclose(theta, thetas[k], rtol=0, atol=20 * np.finfo(real).eps)


@both_forms
@both_dtypes
def test_step_by_step_equals_batch(form, dtype):
    phi, y, *prior = complex_problem(5, 3).arguments(dtype)
    thetas, Ps = form.run(phi, y, *prior, dtype=dtype)
    by_array, by_list = form(*prior, dtype=dtype), form(*prior, dtype=dtype)
    for k in range(5):
        np.testing.assert_array_equal(by_array.update(phi[k, 0], y[k, 0]), thetas[k], strict=True)
        np.testing.assert_array_equal(by_list.update(phi[k].tolist(), y[k].tolist()), thetas[k])
        np.testing.assert_array_equal(by_array.P, Ps[k], strict=True)


@pytest.mark.long
@both_forms
@pytest.mark.parametrize("row", [[0j, 0], [1j, 0], [0, 1 + 1j]])
def test_an_overflow_is_quiet_and_at_the_same_step_when_compiled(form, row):
    starved = np.tile(row, (40, 1)), np.ones(40), 2**-20, [0, 0], np.eye(2)
    plain, fast = (np.isfinite(P).all(axis=(1, 2)) for _, P in both(form, *starved, dtype="F"))
    assert not plain[-1] and (plain == fast).all()


@pytest.mark.long
@both_forms
def test_passes_the_complex_check(form):
    assert rlsproof.check(form, precision="complex128").verdict == "correct"


@pytest.mark.parametrize(
    "name", sorted({*estimators.__all__} - {"Covariance", "SquareRoot", "Estimator"})
)
def test_the_other_forms_refuse_it_by_name(name):
    form, extra = getattr(estimators, name), [0.1] * ("VDF" in name or name == "Kreisselmeier")
    real = Problem([[1, 2]], [1], 0.5, [0, 0], np.eye(2))
    for part in ("phi", "y", "theta0", "P0"):
        problem = replace(real, **{part: getattr(real, part) + 0j})
        with pytest.raises(InputError, match=f"{part} is complex, but {name} takes only real"):
            form.run(problem.phi, problem.y, 0.5, problem.theta0, problem.P0, *extra)
    with pytest.raises(InputError, match="dtype is complex"):
        form(0.5, [0, 0], np.eye(2), *extra, dtype=complex)
    with pytest.raises(InputError, match=r"y is complex.*use Covariance or SquareRoot"):
        form(0.5, [0, 0], np.eye(2), *extra).update(np.ones(2), np.complex128(1j))


def test_a_prior_that_is_not_hermitian_is_refused():
    with pytest.raises(InputError, match="P0 is not Hermitian"):
        Covariance(0.9, [0, 0], [[2, 1j], [1j, 2]])
