"""The engines agree with the batch minimiser, and so with each other."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import ctx
from hypothesis import given

from rlsproof import InputError, Problem, Trajectory, formulas, oracle, reference
from rlsproof.core.exact import fractions
from rlsproof.oracle.uniform.plain import FORMS
from rlsproof.problem import Method
from tests.oracle.problems import RATIONAL, assert_correctly_rounded, gaussian, minimiser, problems

RUNS = [
    {},
    {"bits": 200},
    {"engine": "mpmath"},
    {"engine": "rational"},
    *({"engine": "mpmath", "bits": 200, "form": form} for form in FORMS),
]
every_run = pytest.mark.parametrize("options", RUNS, ids=str)


def test_a_case_worked_by_hand():
    run = reference([[1], [2]], [1, 0], "1/2", [0], [[1]], engine="rational")
    assert [row[0] for row in run.full_theta] == [Fraction(2, 3), Fraction(2, 19)]
    assert [row[0, 0] for row in run.full_P] == [Fraction(2, 3), Fraction(4, 19)]
    assert run.theta.tolist() == [[2 / 3], [2 / 19]]
    assert run.bits is None


@pytest.mark.parametrize("form", FORMS)
@given(problem=problems(RATIONAL))
def test_in_rationals_each_form_equals_the_batch_minimiser(form, problem):
    run = oracle.solve(problem, engine="rational", form=form)
    for step in range(problem.steps):
        theta, P = minimiser(problem, step)
        assert run.full_theta[step].tolist() == theta.tolist()
        assert run.full_P[step].tolist() == P.tolist()


@pytest.mark.parametrize("options", [{"engine": "rational"}, {"engine": "mpmath", "bits": 99}])
@pytest.mark.parametrize(
    ("form", "formula"),
    [
        ("theorem1", "covariance_update"),
        ("theorem1", "estimate_update"),
        ("theorem2", "estimate_update_by_gain"),
        ("information", "information_update"),
        ("information", "information_vector_update"),
    ],
)
def test_the_proved_formula_is_the_one_that_runs(monkeypatch, options, form, formula):
    problem, proved = gaussian(2, 2), getattr(formulas, formula)
    before = oracle.solve(problem, form=form, **options).theta
    monkeypatch.setattr(formulas, formula, lambda *arguments: proved(*arguments) * 2)
    assert (oracle.solve(problem, form=form, **options).theta != before).all()


@every_run
def test_every_engine_gives_the_same_floats(options):
    problem = gaussian(12, 3, p=2)
    assert_correctly_rounded(oracle.solve(problem, **options), problem)


@pytest.mark.parametrize(("steps", "n", "p"), [(150, 2, 1), (20, 6, 3), (3, 2, 40)])
def test_flint_is_held_to_mpmath(steps, n, p):
    problem = gaussian(steps, n, p, lam=0.8)
    fast, slow = oracle.solve(problem), oracle.solve(problem, engine="mpmath")
    np.testing.assert_array_equal(fast.theta, slow.theta)
    np.testing.assert_array_equal(fast.P, slow.P)


@every_run
def test_full_values_have_the_working_precision(options):
    problem = gaussian(40, 2)
    run = oracle.solve(problem, **options)
    bound = Fraction(2) ** (16 - run.bits) if run.bits else 0
    assert len(run.full_theta) == 40 and len(run.full_P[-3:]) == 3
    for full, exact in zip(
        (run.full_theta[-1], run.full_P[39]), minimiser(problem, 39), strict=True
    ):
        assert isinstance(full.flat[0], mpmath.mpf if run.bits else Fraction)
        assert abs(fractions(full) - exact).max() <= bound


def test_full_values_stay_right_when_a_huge_row_arrives():
    phi = [[1, 2], [1e40, 1e40], [3, 1], [1, 1]]
    problem = Problem(phi, [1, 3e40, 2, 1], 0.9, [0, 0], np.eye(2))
    run = oracle.solve(problem)
    for step in (2, 3, 1):
        assert abs(fractions(run.full_P[step]) / minimiser(problem, step)[1] - 1).max() < 2**-64


def test_full_values_reach_beyond_float64():
    run = reference(np.zeros((1100, 1)), np.zeros(1100), 0.5, [0], [[1]])
    assert run.P[-1] == np.inf
    assert run.full_P[-1][0, 0] == mpmath.mpf(2) ** 1100


@every_run
@pytest.mark.parametrize("at", [[], [0], [3, 4, 5, 39], np.array([37, 38])], ids=str)
def test_chosen_steps_are_rows_of_the_whole_run(options, at):
    problem = gaussian(40, 2)
    whole = oracle.solve(problem)
    states = list(oracle.stream(problem, at=at, **options))
    assert [state.step for state in states] == list(at)
    for state in states:
        np.testing.assert_array_equal(state.theta, whole.theta[state.step])
        np.testing.assert_array_equal(state.P, whole.P[state.step])


@every_run
def test_theta_alone(options):
    problem = gaussian(8, 2)
    whole, states = oracle.solve(problem), list(oracle.stream(problem, covariance=False, **options))
    assert all(state.P is None for state in states)
    np.testing.assert_array_equal([state.theta for state in states], whole.theta)
    np.testing.assert_allclose(states[5].full()[1].astype(float), whole.P[5], rtol=1e-15)


@every_run
def test_changing_a_state_leaves_the_stream_alone(options):
    problem = gaussian(4, 2)
    states = oracle.stream(problem, **options)
    first = next(states)
    for array in (first.theta, first.P, *first.full()):
        array[...] = 7
    np.testing.assert_array_equal(Trajectory.of(states).P, oracle.solve(problem).P[1:])


@every_run
def test_global_precision_is_neither_used_nor_changed(options):
    problem = gaussian(4, 5)
    with ctx.workprec(11), mpmath.workprec(12):
        states = []
        for state in oracle.stream(problem, **options):
            state.full()
            states.append(state)
            assert (ctx.prec, mpmath.mp.prec, mpmath.iv.prec) == (11, 12, 53)
    assert_correctly_rounded(Trajectory.of(states), problem)


def test_threads_leave_each_other_and_the_precision_alone():
    problem, before = gaussian(150, 5), ctx.prec
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda bits: oracle.solve(problem, bits=bits), [None, 200, 400]))
    assert ctx.prec == before
    for run in runs:
        assert_correctly_rounded(run, problem, [149])


def test_other_algorithms_go_to_their_own_reference():
    # Cao's scheme leaves the unexcited direction alone, where RLS would double it.
    arguments = [[1, 0]] * 3, [1] * 3, 0.5, [0, 0], np.eye(2)
    run = reference(*arguments, algorithm="cao")
    assert run.P[-1, 1, 1] == 1
    (state,) = oracle.stream(Problem(*arguments, Method("cao")), at=[1], covariance=False)
    assert (state.step, state.theta.tolist(), state.P) == (1, run.theta[1].tolist(), None)


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_fixed_bits_stay_fixed(engine):
    problem = gaussian(30, 3)
    rough, true = oracle.solve(problem, bits=30, engine=engine), oracle.solve(problem)
    assert rough.bits == 30
    assert 1e-12 < abs(rough.theta - true.theta).max() < 1e-6
    with pytest.raises(InputError, match=r"bits is 60, which is too few.* singular .* step 0"):
        reference([[1, 1]], [1], 1, [0, 0], 2.0**200 * np.eye(2), bits=60, engine=engine)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"engine": "gmp"}, "engine is 'gmp'"),
        ({"form": "joseph"}, "form is 'joseph'"),
        ({"form": "theorem1"}, "form is 'theorem1', which needs"),
        ({"form": "theorem2", "engine": "mpmath"}, "form is 'theorem2', which needs"),
        *(({"bits": bits}, "bits is") for bits in (0, -5, True, 64.0, "64", 10**12)),
        ({"bits": 64, "engine": "rational"}, "rational engine is exact"),
        ({"at": 2}, "at is 2"),
        *(({"at": [step]}, "from 0 to 2") for step in (-1, 3, 0.5, True)),
        ({"at": [1, 1]}, "must increase"),
    ],
)
def test_bad_options_are_refused_before_the_first_state(options, message):
    with pytest.raises(InputError, match=message):
        oracle.stream(gaussian(3, 1), **options)


def test_only_a_problem_is_solved():
    with pytest.raises(InputError, match="problem is a list"):
        oracle.solve([1, 2])
