"""The cases: portable, exact in their precision, and faithful to the options."""

import hashlib

import numpy as np
import pytest

from rlsproof import oracle
from rlsproof.conformance.cases import suite
from rlsproof.conformance.compare import excess
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.core.draws import Draws, delay_line
from rlsproof.core.problem import Output


def test_draws_are_splitmix64():
    state = int.from_bytes(hashlib.sha256(b"7:label").digest()[:8], "big")
    draws = Draws(7, "label")
    for value in [*draws.uniform(2), *draws.uniform(3)]:
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        assert value == ((z ^ z >> 31) >> 11) / 2**52 - 1


def test_ids_are_unique_and_shared_by_the_precisions():
    double, single = ([c.id for c in suite(Settings(p))] for p in ("float64", "float32"))
    assert [id for id in double if not id.endswith(("huge-errors", "tiny-errors"))] == single
    assert len(set(double)) == len(double)


def test_seed_changes_the_data():
    assert (suite(Settings())[0].problem.y != suite(Settings(seed=1))[0].problem.y).all()


def test_options_hold_in_every_case_and_float32_holds_every_input():
    for case in suite(Settings("float32", n=4, lam=0.9, delay_line=True)):
        problem = case.problem
        assert problem.lam == float(np.float32(0.9))
        assert np.array_equal(problem.phi, delay_line(problem.phi[:, 0, 0], 4))
        for exact, single in zip(problem.arguments(), problem.arguments(np.float32), strict=True):
            assert np.array_equal(exact, single)


def test_delay_line_starts_from_rest():
    assert delay_line(np.array([1.0, 2, 3]), 2)[:, 0].tolist() == [[1, 0], [2, 1], [3, 2]]


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize("lam", [None, 0.5, 0.98])
def test_stability_run_overflows_the_format(precision, lam):
    problem = suite(Settings(precision, lam=lam))[-1].problem
    assert -problem.steps * np.log2(problem.lam) > np.finfo(precision).maxexp


def test_repeating_the_steady_state_gives_the_reference():
    case = suite(Settings("float32", n=4, lam=0.9, delay_line=True))[-1]
    reference = oracle.solve(case.problem)
    assert case.period
    np.testing.assert_allclose(expect(case).theta, reference.theta, rtol=0, atol=1e-15)
    np.testing.assert_allclose(expect(case).P, reference.P, rtol=0, atol=1e-15)


def test_tolerance_follows_precision_and_conditioning():
    double, single = ({c.id: c for c in suite(Settings(p))} for p in ("float64", "float32"))

    def relative(case):
        return expect(case).P_tol / np.linalg.norm(expect(case).P, 2, axis=(1, 2))

    plain = relative(double["first-steps"])
    assert plain.max() < 1e-13
    np.testing.assert_allclose(relative(single["first-steps"]) / plain, 2**29, rtol=1e-3)
    assert relative(double["large-prior"])[0] > 1e6 * plain[0]
    assert relative(double["large-signals"]).max() < 1e-13
    assert np.isinf(expect(double["wind-up-to-overflow"]).P_tol[-1])


@pytest.mark.parametrize("algorithm", ["vdf", "cao", "kalman"])
@pytest.mark.sweep(3)
def test_a_cycle_that_has_settled_is_the_reference(algorithm):
    case = suite(Settings.of(algorithm, {}, precision="float32"))[-1]
    expected, reference = expect(case), oracle.solve(case.problem, bits=128)
    assert expected.horizon == case.problem.steps
    assert excess(Output(reference.theta, reference.P), expected).max() < 0.01
