"""What is proved of the directional schemes, held to on real runs of the floating-point code."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ortho_group

from rlsproof import oracle
from rlsproof.estimators import VDF as PaperVDF
from rlsproof.estimators import Cao, CostVDF, FactoredVDF, Kreisselmeier
from rlsproof.paper.examples.signals import fifth_order
from rlsproof.problem import Method, Problem
from tests.catalogue.problems import (
    CAO,
    COST,
    KREISSELMEIER,
    VDF,
    from_zero,
    information,
    problems,
)

SLACK = 1e-9


def run_of(problem):
    method = problem.method
    if method.algorithm == "kreisselmeier":
        theta, P = Kreisselmeier.run(*problem.arguments(), method.alpha, method.beta, method.order)
    else:
        form = {"vdf": FactoredVDF, "vdf-cost": CostVDF, "cao": Cao}[method.algorithm]
        theta, P = form.run(*problem.arguments(), method.eps)
    return SimpleNamespace(theta=np.r_[[problem.theta0], theta], P=P)


def above_the_floor(problem):
    """Kreisselmeier's claims need P0^-1 >= alpha I."""
    if problem.method.alpha is None:
        return problem
    return replace(problem, P0=problem.P0 / (problem.method.alpha * problem.P0.trace()))


def lowest(S):
    return np.linalg.eigvalsh(S)[..., 0]


@given(problems(VDF | CAO | KREISSELMEIER, steps=20).map(above_the_floor))
def test_V_never_increases(problem):
    truth = problem.theta0 + 1
    problem = replace(problem, y=problem.phi @ truth)
    run = run_of(problem)
    error = run.theta - truth
    V = np.einsum("ki,kij,kj->k", error, information(problem, run), error)
    assert (np.diff(V) <= SLACK * V[0]).all()


def test_V_does_increase_under_the_sidebars_update():
    problem = Problem(np.ones((8, 1)), np.zeros(8), 0.25, [1], [[0.75]], Method("vdf-cost", 0.5))
    run = run_of(problem)
    assert (np.diff(run.theta[:, 0] ** 2 * information(problem, run)[:, 0, 0])[1:] > 0).all()


@given(problems(steps=30).filter(lambda problem: problem.lam < 1))
def test_persistent_excitation_bounds_the_information_from_below(problem):
    N, lam = problem.n + 2, problem.lam
    terms = np.einsum("kpi,kpj->kij", problem.phi, problem.phi)
    alpha = min(lowest(terms[j : j + N + 1].sum(axis=0)) for j in range(problem.steps - N))
    bound = lam**N * (1 - lam) * alpha / (1 - lam ** (N + 1))
    assert (lowest(information(problem, run_of(problem))[N + 1 :]) >= bound - SLACK).all()


@given(problems(steps=80), st.sampled_from([1, 0.9]))
def test_the_information_is_bounded_from_below_without_excitation(problem, fading):
    # Every regressor is along one line, where uniform forgetting would wind up as lam^-k.
    phi = problem.phi[:, :, :1] * problem.phi[0, 0] * fading ** np.arange(80)[:, None, None]
    problem = replace(problem, phi=phi)
    sigma = np.linalg.eigvalsh(information(problem, run_of(problem)))
    M, eps2 = np.linalg.norm(phi, 2, axis=(1, 2)).max(), problem.method.eps**2
    floor = eps2
    for j in reversed(range(problem.n)):
        bound = min(sigma[0, j], floor)
        assert (sigma[:, j] >= bound * (1 - 1e-6)).all()
        floor = problem.lam * bound * eps2 / (problem.lam * bound + eps2 + M**2)


@given(problems(KREISSELMEIER, steps=20).map(above_the_floor))
def test_kreisselmeier_keeps_the_information_above_alpha(problem):
    problem = replace(problem, phi=problem.phi * (np.arange(problem.n) > 0))
    assert (lowest(information(problem, run_of(problem))) >= problem.method.alpha - SLACK).all()


@given(problems(CAO.filter(lambda method: method.eps), steps=40).filter(lambda p: p.lam < 1))
def test_caos_dead_zone_bounds_the_information_from_below(problem):
    problem = replace(problem, phi=problem.phi * 0.9 ** np.arange(40)[:, None, None])
    S = lowest(information(problem, run_of(problem)))
    assert (min(S[0], problem.method.eps**2 / (1 - problem.lam)) - SLACK <= S).all()


@given(problems(VDF | COST | CAO | KREISSELMEIER).map(above_the_floor))
def test_each_estimator_minimises_its_own_cost(problem):
    """The cost is the squared residuals and the prior, less what each step forgot.

    The sidebar centres the forgotten information on theta0, and the others on theta_i.
    """
    run = run_of(problem)
    S = information(problem, run)
    hessian, pull = S[0], S[0] @ problem.theta0
    for i, (phi, y) in enumerate(zip(problem.phi, problem.y, strict=True)):
        lost = S[i] + phi.T @ phi - S[i + 1]
        centre = problem.theta0 if problem.method.algorithm == "vdf-cost" else run.theta[i]
        hessian, pull = hessian + phi.T @ phi - lost, pull + phi.T @ y - lost @ centre
        assert lowest(lost) > -SLACK and lowest(hessian) > 0
        np.testing.assert_allclose(run.theta[i + 1], np.linalg.solve(hessian, pull), atol=1e-8)


@given(problems(coarse=False), st.integers(0, 99))
def test_the_tie_rule_commutes_with_rotations(problem, seed):
    Q = ortho_group.rvs(problem.n, random_state=seed) if problem.n > 1 else -np.eye(1)
    problem = replace(problem, P0=np.eye(problem.n))
    turned = replace(problem, phi=problem.phi @ Q, theta0=problem.theta0 @ Q)
    for solve in (
        lambda p: FactoredVDF.run(*p.arguments(), p.method.eps),
        lambda p: PaperVDF.run(*p.arguments(), p.method.eps),
        lambda p: (lambda run: (run.theta, run.P))(oracle.solve(p, bits=128)),
    ):
        (theta, P), (turned_theta, turned_P) = solve(problem), solve(turned)
        np.testing.assert_allclose(turned_theta, theta @ Q, atol=1e-8)
        np.testing.assert_allclose(turned_P, Q.T @ P @ Q, atol=1e-8)


@given(problems(coarse=False, steps=4))
def test_vdf_is_uniform_forgetting_when_every_direction_is_excited(problem):
    rows = np.concatenate([problem.phi, np.tile(3 * np.eye(problem.n), (4, 1, 1))], axis=1)
    problem = replace(problem, phi=rows, y=rows.sum(axis=2))
    uniform = oracle.solve(replace(problem, method=Method()))
    np.testing.assert_allclose(oracle.solve(problem).P, uniform.P, rtol=3e-16, atol=1e-50)
    np.testing.assert_allclose(run_of(problem).theta[1:], uniform.theta, atol=1e-12)


@pytest.mark.parametrize(
    ("phi", "contents"),
    [([[1, 2, 2]], [3, 0, 0]), ([[3, 4, 0], [0, 0, 0.25]], [5, 0.25, 0])],
)
def test_at_a_tie_the_contents_are_the_singular_values_of_phi(phi, contents):
    seen = oracle.solve(from_zero([phi], 0.5, np.eye(3), Method("vdf", 0.5))).directions[0]
    np.testing.assert_allclose(seen.content, contents, atol=1e-60)
    assert seen.forgotten.tolist() == [True, False, False]


def test_P_stays_bounded_on_the_papers_example():
    phi, y = (a.astype(float) for a in fifth_order(1500))
    _, P = FactoredVDF.run(phi, y, 0.8, np.zeros(10), np.eye(10), 1e-8)
    sizes = np.linalg.norm(P, 2, axis=(1, 2))
    assert 1e10 < sizes[500] <= sizes.max() < 1e11
