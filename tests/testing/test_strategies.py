import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from rlsproof import InputError, Problem, reference
from rlsproof.testing import assert_matches
from rlsproof.testing.strategies import exciting, ill_conditioned, rank_deficient
from tests.catalogue import FAULTY, RIGHT
from tests.support import LONG

STRATEGIES = (exciting, rank_deficient, ill_conditioned)


def rows(phi):
    return phi.reshape(-1, phi.shape[-1])


@given(exciting())
def test_exciting_problems_excite_in_every_window(problem):
    n = problem.n
    assert problem.steps >= n
    for k in range(problem.steps - n + 1):
        assert np.linalg.norm(rows(problem.phi[k : k + n]), -2) >= 1 - 1e-12


@given(rank_deficient(n=st.integers(1, 5)))
def test_rank_deficient_problems_leave_a_direction_out(problem):
    assert np.linalg.matrix_rank(rows(problem.phi)) < problem.n


@given(ill_conditioned())
def test_ill_conditioned_problems_have_full_rank(problem):
    assert 1000 < np.linalg.cond(rows(problem.phi)) ** 2 < 1e14


@given(st.one_of(s(n=3, p=1, lam=0.75, plain_prior=True) for s in STRATEGIES))
def test_options_are_kept(problem):
    assert (problem.n, problem.p, problem.lam) == (3, 1, 0.75)
    assert not problem.theta0.any()
    assert (problem.P0[0, 0] * np.eye(3) == problem.P0).all()


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize("strategy", STRATEGIES)
@settings(max_examples=300 if LONG else 6)
@given(st.data())
@pytest.mark.sweep(3)
def test_every_right_form_matches(strategy, precision, data):
    problem = data.draw(strategy())
    for held, exact in zip(problem.arguments(np.float32), problem.arguments(), strict=True):
        assert np.array_equal(held, exact)
    condition = np.linalg.cond(reference(*problem.arguments()).P).max()
    for name, function in RIGHT.items():
        if name != "cofactors" or problem.n != 3 or condition < 1000:  # see the next test
            assert_matches(function, problem, precision=precision)


@pytest.mark.xfail(
    raises=AssertionError,
    strict=True,
    reason="a 3 by 3 determinant can lose cond(P) squared, and the tolerance allows for cond(P)",
)
def test_an_inverse_by_cofactors_matches_when_two_directions_are_weak():
    P0 = np.diag([1024, 1024, 1280])
    assert_matches(RIGHT["cofactors"], Problem([[3, 3, 3]], [0], 1, [0, 0, 0], P0))


@pytest.mark.parametrize(
    ("strategy", "fault", "phi", "lam", "nonzero"),
    [
        (exciting, "lam_root", [[1]], 0.5, []),
        (exciting, "error_sign", [[1]], 1, [1]),
        (rank_deficient, "lam_root", [[0, 0], [0, 0]], 0.5, []),
        (ill_conditioned, "theta0_ignored", [[2, 2], [0, 1 / 32]], 1, [1]),
    ],
)
@pytest.mark.sweep(4)
def test_failure_shrinks_to_a_problem_to_work_by_hand(strategy, fault, phi, lam, nonzero):
    failed = []

    @settings(max_examples=100, derandomize=True, phases=[Phase.generate, Phase.shrink])
    @given(strategy())
    def test(problem):
        # Pass until a large problem has failed, so that there is something to shrink.
        if not failed and problem.phi.size < 30:
            return
        try:
            assert_matches(FAULTY[fault], problem)
        except AssertionError:
            failed.append(problem)
            raise

    with pytest.raises(AssertionError):
        test()
    first, smallest = failed[0], failed[-1]
    assert first.phi.size > smallest.phi.size
    assert (rows(smallest.phi).tolist(), smallest.lam) == (phi, lam)
    assert [x for x in (*smallest.y.flat, *smallest.theta0) if x] == nonzero
    assert (np.eye(smallest.n) == smallest.P0).all()


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (exciting(n=0), "n is 0"),
        (exciting(p=1.5), "p is 1.5"),
        (exciting(lam=2), "lam is 2"),
        (ill_conditioned(n=1), "needs n >= 2"),
    ],
)
def test_bad_option_is_named(strategy, message):
    with pytest.raises(InputError, match=message):
        given(strategy)(lambda problem: None)()
