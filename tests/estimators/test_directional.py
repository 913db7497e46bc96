import numpy as np
import pytest
from hypothesis import given

from rlsproof import estimators, oracle
from rlsproof.core.errors import InputError
from rlsproof.estimators import Cao, CostVDF, FactoredVDF, Kreisselmeier
from rlsproof.paper.examples.signals import fifth_order
from rlsproof.problem import Method, Problem
from tests.catalogue.problems import CAO, COST, KREISSELMEIER, VDF, from_zero, problems

FORMS = [
    (estimators.VDF, VDF),
    (FactoredVDF, VDF),
    (CostVDF, COST),
    (Cao, CAO),
    (Kreisselmeier, KREISSELMEIER),
]


def parameters(method):
    if method.algorithm == "kreisselmeier":
        return method.alpha, method.beta, method.order
    return (method.eps,)


def relative(got, expected):
    return abs(got - expected).max() / abs(expected).max()


@pytest.mark.parametrize(("form", "methods"), FORMS, ids=[form.__name__ for form, _ in FORMS])
def test_each_form_follows_the_reference_through_ties(form, methods):
    @given(problems(methods, coarse=False))
    def follows(problem):
        run = oracle.solve(problem, bits=128)
        theta, P = form.run(*problem.arguments(), *parameters(problem.method))
        assert relative(theta, run.theta) < 1e-9 and relative(P, run.P) < 1e-9
        single, _ = form.run(*problem.head(1).arguments(), *parameters(problem.method), dtype="f4")
        assert single.dtype == np.float32 and relative(single, run.theta[:1]) < 1e-3

    follows()


@pytest.mark.parametrize("form", [estimators.VDF, FactoredVDF, CostVDF])
def test_directions_describe_the_last_sample(form):
    estimator = form(0.5, [0, 0, 0], np.diag([4, 1, 2]), 0.5)
    assert estimator.directions is None
    estimator.update([[3, 0.25, 0], [4, 0, 1]], [1, 1])
    seen = estimator.directions
    np.testing.assert_allclose(seen.sigma, [1, 0.5, 0.25])
    np.testing.assert_allclose(abs(seen.U), np.eye(3)[:, [1, 2, 0]], atol=1e-15)
    np.testing.assert_allclose(seen.content, [0.25, 1, 5])
    assert seen.forgotten.tolist() == [False, True, True] and seen.ambiguity() is None


def test_the_factored_form_stays_accurate_on_the_papers_example():
    phi, y = (a.astype(float) for a in fifth_order(200))
    problem = Problem(phi, y, 0.8, np.zeros(10), np.eye(10), Method("vdf", 1e-8))
    run, errors = oracle.solve(problem, bits=160), {}
    assert np.linalg.cond(run.P).max() > 1e12
    for form in (estimators.VDF, FactoredVDF):
        estimator, errors[form] = form(0.8, np.zeros(10), np.eye(10), 1e-8), 0
        for k in range(problem.steps):
            theta = estimator.update(phi[k], y[k])
            sigma = estimator.directions.sigma / run.directions[k].sigma
            errors[form] = max(errors[form], abs(theta - run.theta[k]).max(), abs(sigma - 1).max())
    assert errors[FactoredVDF] < 1e-10 and errors[estimators.VDF] > 1000 * errors[FactoredVDF]


def test_the_factored_form_takes_badly_scaled_parameters():
    scales = np.array([1e6, 1, 1e-6])
    phi = np.random.default_rng(0).normal(size=(30, 3)) * scales
    problem = from_zero(phi, 0.9, np.diag(scales**-2), Method("vdf", 0.5))
    theta, _ = FactoredVDF.run(*problem.arguments(), 0.5)
    assert relative(theta * scales, oracle.solve(problem).theta * scales) < 1e-12


def test_cao_needs_its_dead_zone_when_the_regressor_fades():
    phi = 2.0 ** -np.arange(1, 41)[:, None]
    free, guarded = (Cao.run(phi, phi[:, 0], 0.5, [0], [[1]], eps)[1][-1] for eps in (None, 0.1))
    assert free > 1e11 and guarded < 6


@pytest.mark.parametrize("form", [form for form, _ in FORMS])
def test_overflow_gives_no_exception(form):
    estimator = form(0.5, [0, 0], np.eye(2), 0.5)
    for _ in range(4):
        estimator.update([1.7e308, 1.7e308], -1.7e308)
    assert estimator.theta.shape == (2,) and estimator.P.shape == (2, 2)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FactoredVDF(0.5, [0], [[1]], 0), "eps is 0; it must be positive"),
        (lambda: estimators.VDF(0.5, [0], [[1]], None), "eps is missing"),
        (lambda: Cao(0.5, [0], [[1]], -1), "eps is -1"),
        (lambda: Cao(0.5, [0], [[1]]).update([[1], [2]], [1, 2]), "defined for p = 1"),
        (lambda: Kreisselmeier(0.5, [0], [[1]], 1, order=2), "odd positive integer"),
    ],
)
def test_bad_parameters_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
