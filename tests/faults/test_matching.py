"""The search for faults, on outputs made without the checker. Whatever it names must be true."""

import numpy as np
import pytest

from rlsproof.core.problem import Output, Problem
from rlsproof.faults.matching import Witness, matches
from rlsproof.faults.step import Step, Term
from tests.catalogue.faulty import variant
from tests.catalogue.steps import general_step, outside_the_family, random_terms


def problem(seed, lam, n=3, delta=1.5):
    rng = np.random.default_rng(seed)
    phi, y = rng.normal(size=(10, 1, n)) / 2, rng.normal(size=(10, 1))
    return Problem(phi, y, lam, np.zeros(n), delta * np.eye(n))


def witness(function, case, shows_P=False):
    theta, P = function(*case.arguments())
    right = Output(*variant()(*case.arguments()))
    tolerance = np.full(case.steps, 1e-13)
    wrong = np.abs(theta - right.theta).max(axis=1) > tolerance
    wrong |= shows_P & (np.abs(P - right.P).max(axis=(1, 2)) > tolerance)
    first_bad = int(wrong.argmax()) if wrong.any() else None
    got = Output(theta, P if shows_P else None)
    return Witness(case, got, right, (tolerance, tolerance), first_bad, 12, "float64")


def found(function, shows_P=False):
    cases = problem(1, 0.97), problem(2, 0.8, 2, 0.4), problem(3, 1, 4, 3), problem(4, 0.9)
    seen = [witness(function, case, shows_P) for case in cases]
    trial = [w for w in seen if w.first_bad is not None], [w for w in seen if w.first_bad is None]
    return next(matches(trial), None)


def assert_reproduces(match, function):
    """On data, a lam and a P0 that the search never saw."""
    case = problem(5, 0.87, 5, 0.7)
    got = Output(*function(*case.arguments()))
    assert match.act_out(case, got).theta == pytest.approx(got.theta, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.sweep(4)
def test_random_wrong_numbers_are_found_with_no_more_changes_than_were_made(seed):
    terms = random_terms(seed, 1 + seed % 5)
    match = found(general_step(**terms), shows_P=seed % 2 == 0)
    assert_reproduces(match, general_step(**terms))
    assert len(match.cause(0.97).ids) <= len(terms)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep(6)
def test_a_fault_outside_the_family_is_not_named(seed):
    assert found(outside_the_family(seed), shows_P=seed % 2 == 0) is None


def test_a_free_scale_is_read_as_the_fewest_changes():
    both = general_step(d_theta=(0.25, 1), d_P=(0.25, 1), size=(0.5, 0))
    assert found(both).cause(0.97).ids == ("P0-scaled", "step-scaled")
    assert found(both, shows_P=True).cause(0.97).ids == ("one-in-denominator", "step-scaled")


@pytest.mark.long
def test_timing_is_found_with_the_numbers():
    function = general_step("new", correction=(0.5, -1))
    match = found(function, shows_P=True)
    assert match.cause(0.97).ids == ("P-correction", "gain-from-new-P")
    assert_reproduces(match, function)


@pytest.mark.parametrize(
    ("parts", "ids"),
    [
        (
            {"shown": lambda s: s.old_theta, "P0": lambda s: np.linalg.inv(s.P0)},
            {"step-late", "P0-inverse"},
        ),
        (
            {"e": lambda s: s.y - s.f[:, -1] * s.theta[-1], "P": lambda s: s.P * s.lam**2},
            {"last-term-only", "P-grows"},
        ),
    ],
    ids=["two known faults", "a known fault and a fitted one"],
)
@pytest.mark.sweep(2)
def test_two_faults_are_named(parts, ids):
    match = found(variant(**parts))
    assert set(match.cause(0.97).ids) == ids
    assert_reproduces(match, variant(**parts))


@pytest.mark.parametrize(
    ("terms", "line"),
    [
        ({"P": Term(1, "λ")}, "P⁺ = λ·(P − Pφᵀ(λ + φPφᵀ)⁻¹φP)"),
        ({"correction": Term(1)}, "P⁺ = P/λ − Pφᵀ(λ + φPφᵀ)⁻¹φP"),
        ({"correction": Term(-1, "/λ")}, "P⁺ = P/λ + 1/λ·Pφᵀ(λ + φPφᵀ)⁻¹φP"),
        ({"d for theta": Term(1)}, "θ⁺ = θ + Pφᵀ(1 + φPφᵀ)⁻¹e"),
        ({"step": Term(0.5)}, "θ⁺ = θ + 0.5·Pφᵀ(λ + φPφᵀ)⁻¹e"),
        ({"P0": Term(2, of="I")}, "P = 2·I at the start"),
    ],
)
def test_the_formula_is_written_out(terms, line):
    formula = Step(terms).cause({}, 0, 0.9).formula
    assert line in formula.follows and line not in formula.right
