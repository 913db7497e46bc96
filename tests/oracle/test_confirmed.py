import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given

import rlsproof
from rlsproof import formulas, oracle
from rlsproof.core.errors import InputError
from rlsproof.core.exact import fractions
from rlsproof.core.matrices import inverse
from rlsproof.oracle import confirmed
from rlsproof.paper.examples.signals import fifth_order
from rlsproof.problem import Method, Problem
from tests.catalogue.problems import CAO, COST, KREISSELMEIER, VDF, from_zero, problems
from tests.support import LONG

ENGINES = ["flint", "mpmath"]


def assert_engines_agree(problem, bits, tolerance):
    fast, plain = (oracle.solve(problem, bits=bits, engine=engine) for engine in ENGINES)
    with mpmath.workprec(bits):
        for ours, definition in ((fast.full_theta, plain.full_theta), (fast.full_P, plain.full_P)):
            for a, b in zip(ours, definition, strict=True):
                assert abs(a - b).max() <= tolerance * (1 + abs(b).max())
    for k, seen in plain.directions.items():
        assert fast.directions[k].forgotten.sum() == seen.forgotten.sum()
        np.testing.assert_allclose(fast.directions[k].sigma, seen.sigma, rtol=1e-14)


@given(problems(VDF | COST | CAO | KREISSELMEIER, steps=5))
def test_flint_agrees_with_the_definition(problem):
    assert_engines_agree(problem, 160, 2.0**-120)


@given(problems(coarse=True, steps=4))
def test_flint_agrees_with_the_definition_at_exact_ties(problem):
    assert_engines_agree(problem, 160, 2.0**-120)


@pytest.mark.parametrize("width", [60, 100])
def test_a_cluster_beyond_float64_is_resolved(width):
    P0 = np.diag([1 + Fraction(i, 2**width) for i in range(4)])
    phi = [[1, 0.25, 1, 0.25], [0, 1e-20, 0, 1], [1, 2, 3, 4]]
    problem = from_zero(phi, 0.5, P0, Method("vdf", 0.5))
    assert oracle.solve(problem).directions[0].forgotten.tolist() == [True, False] * 2
    assert_engines_agree(problem, 320, 2.0 ** (width - 290))


@pytest.mark.parametrize("start", [0, 1000], ids=["from rest", "persistent cluster"])
@pytest.mark.sweep(2)
def test_flint_agrees_with_the_definition_on_the_tenth_order_example(start):
    phi, y = (a[start:] for a in fifth_order(start + (60 if LONG else 11), 256))
    problem = Problem(phi, y, "0.8", np.zeros(10), np.eye(10), Method("vdf", "1e-8"))
    assert_engines_agree(problem, 256, 2.0**-150)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_sidebar_diverges_where_the_main_text_converges(engine):
    arguments = np.ones((8, 1)), np.zeros(8), 0.25, [1], [[0.75]]
    main, sidebar = (
        rlsproof.reference(*arguments, algorithm=name, eps=0.5, engine=engine).theta[:, 0]
        for name in ("vdf", "vdf-cost")
    )
    assert main.tolist() == [4.0**-k for k in range(1, 9)]
    assert sidebar.tolist() == [1 - 0.75 * k for k in range(1, 9)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("eps", "forgotten"), [("0.5", 0), ("0.49999999999999999999", 1)])
def test_content_must_exceed_eps(engine, eps, forgotten):
    problem = from_zero([["0.3", "0.4"]], 0.5, np.eye(2), Method("vdf", eps))
    assert oracle.solve(problem, engine=engine).directions[0].forgotten.sum() == forgotten


@pytest.mark.parametrize(("size", "S"), [(0, 1), (0.25, 1.0625), (0.5, 0.75)])
def test_cao_forgets_from_the_edge_of_its_dead_zone(size, S):
    run = oracle.solve(from_zero([[size]], 0.5, [[1]], Method("cao", 0.5)))
    assert run.P.item() == 1 / S


@given(problems(CAO.filter(lambda method: method.eps is None), steps=3, coarse=False))
def test_cao_is_the_papers_covariance_form_in_exact_arithmetic(problem):
    P, lam = fractions(problem.P0), Fraction(problem.lam)
    for phi in fractions(problem.phi):
        P = formulas.cao_covariance_update(P, phi, lam)
    np.testing.assert_allclose(oracle.solve(problem).P[-1], P.astype(float), rtol=3e-16)


def test_kreisselmeier_is_the_papers_recursion_in_exact_arithmetic():
    P0, phi, I = (
        fractions(np.array([[2, 1], [1, 1]])),
        fractions(np.array([[1, 2]])),
        np.eye(2, dtype=int),
    )
    S, alpha, beta, cube = inverse(P0), Fraction(1, 4), 3, lambda A: A @ A @ A
    for given_beta, M in (
        (None, -cube(I - alpha * P0) @ S / 2),
        (beta, -cube(S - alpha * I) @ cube(inverse(S + beta * I)) @ S / 2),
    ):
        problem = from_zero(phi, 0.5, P0, Method("kreisselmeier", None, alpha, given_beta, 3))
        expected = inverse((I + M @ P0) @ S + phi.T @ phi)
        assert (oracle.solve(problem).P[0] == expected.astype(float)).all()


@pytest.mark.parametrize(
    ("variances", "phi", "reason"),
    [
        ([1, 1], [1, 0], "tie"),
        ([1, 1], [0.25, 0.25], None),  # no basis forgets anything
        ([1, 1], [[1, 0], [0, 1]], None),  # every basis forgets everything
        ([1, 1 + 1e-14], [1, 1], "near tie"),
        ([1, 1 + 1e-9], [1, 0.25], "near tie"),
        ([1, 1 + 1e-9], [1, 1], None),
        ([1, 2], [1, 0.5 + 1e-15], "content near eps"),
        ([1, 2], [1, 0.25], None),
    ],
)
def test_steps_that_depend_on_the_implementation_are_reported(variances, phi, reason):
    run = oracle.solve(from_zero([phi], 0.5, np.diag(variances), Method("vdf", 0.5)))
    assert run.ambiguous.get(0) == reason


@pytest.mark.parametrize("engine", ENGINES)
def test_an_exact_zero_is_given_as_zero(engine):
    # Two orthogonal rows of one length bring P back to a multiple of I.
    problem = from_zero([[3, 4], [-4, 3]], 0.5, np.eye(2), Method("vdf", 1))
    assert (oracle.solve(problem, engine=engine).P[1] == np.eye(2) / 25.5).all()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("method", [Method("vdf", 0.5), Method("cao")], ids=["vdf", "cao"])
def test_a_vague_prior_gets_the_bits_that_it_needs(engine, method):
    problem = Problem([[1, 1], [1, 2]], [1, 3], 1, [0, 0], np.diag([1e120, 2e120]), method)
    run = oracle.solve(problem, engine=engine)
    assert run.theta[1].tolist() == [-1, 2] and run.P[1].tolist() == [[5, -3], [-3, 2]]
    assert [state.theta.tolist() for state in oracle.stream(problem)] == run.theta.tolist()


def test_too_few_bits_is_said_plainly(monkeypatch):
    problem = Problem([[1, 1]], [1], 1, [0, 0], np.diag([1e120, 2e120]), Method("cao"))
    with pytest.raises(InputError, match="bits is 64, which is too few"):
        oracle.solve(problem, bits=64)
    monkeypatch.setattr(confirmed, "MOST_BITS", 512)
    with pytest.raises(InputError, match="at step 0, even with 512 bits"):
        oracle.solve(problem)
    with pytest.raises(InputError, match="runs on flint or mpmath"):
        oracle.solve(problem, engine="rational")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_stream_leaves_the_global_precision_alone_between_steps(engine):
    problem = from_zero([[1, 2], [3, 1], [0, 1], [1, 1]], 0.5, np.eye(2), Method("vdf", 0.5))
    before, whole = (mpmath.mp.prec, flint.ctx.prec), oracle.solve(problem)
    steps = []
    for state in oracle.stream(problem, engine=engine, at=[0, 2]):
        assert (state.full()[1].astype(float) == whole.P[state.step]).all()
        assert (mpmath.mp.prec, flint.ctx.prec) == before
        steps.append(state.step)
    assert steps == [0, 2]


@pytest.mark.parametrize("engine", ENGINES)
def test_threads_neither_disturb_each_other_nor_change_the_global_precision(engine):
    phi = np.random.default_rng(0).normal(size=(12, 3))
    methods = [Method("vdf", 0.5), Method("cao"), Method()]
    jobs = [(from_zero(phi, 0.5, np.eye(3), m), bits) for m in methods for bits in (40, 400)]

    def last_P(job):
        return oracle.solve(job[0], bits=job[1], engine=engine).full_P[-1].tolist()

    before, alone = (mpmath.mp.prec, flint.ctx.prec), list(map(last_P, jobs))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(len(jobs)) as pool:
            assert list(pool.map(last_P, jobs)) == alone
    finally:
        sys.setswitchinterval(interval)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
