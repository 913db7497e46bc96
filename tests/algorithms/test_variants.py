"""The records ridge and trace-cap, and kalman beside them, against code of our own."""

from fractions import Fraction

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import saved
from rlsproof.conformance.cases import crossing
from rlsproof.conformance.settings import Settings
from rlsproof.vectors.selection import suite as vectors
from tests.catalogue.directional import ONE_IN_A_MILLION, changing, theta_only
from tests.catalogue.right import RIGHT as PLAIN
from tests.catalogue.variants import PARAMETER, RIGHT, SETUPS, compiled_in
from tests.conformance.helpers import outcomes, short_check
from tests.vectors.consumer import failures

NEW = ("ridge", "trace-cap")


def first_form(algorithm):
    return next(iter(RIGHT[algorithm].values()))


def plain_rls(phi, y, lam, theta0, P0, unused):
    return PLAIN["textbook"](phi, y, lam, theta0, P0)


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
@pytest.mark.parametrize("algorithm", NEW)
def test_the_reference_is_the_recursion_in_exact_arithmetic(algorithm, engine):
    theta, P, lam, x = Fraction(0), Fraction(2), Fraction(9, 10), Fraction(1, 3)
    samples = [(1, 2), (0, 5), (-3, 1), (0, 1), (1, 1)]
    for f, y in samples:
        P = 1 / (lam / P + f * f + (1 - lam) * x * (algorithm == "ridge"))
        theta += P * f * (y - f * theta)
        P = min(P, x) if algorithm == "trace-cap" else P
    phi, y = np.transpose(samples)
    options = {"algorithm": algorithm, PARAMETER[algorithm]: x, "engine": engine}
    run = rlsproof.reference(phi[:, None], y, lam, [0], [[2]], **options)
    assert (run.theta[-1, 0], run.P[-1, 0, 0]) == (float(theta), float(P))


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("algorithm", "precision"), [*zip(NEW, ["float32", "float64"], strict=True)]
)
@pytest.mark.long
def test_every_right_form_is_correct_and_stable(algorithm, precision):
    for name, form in RIGHT[algorithm].items():
        report = rlsproof.check(form, algorithm=algorithm, precision=precision)
        assert (report.verdict, report.stability) == ("correct", "stable"), name


@pytest.mark.no_cover
@pytest.mark.parametrize("algorithm", NEW)
def test_plain_rls_and_a_parameter_slightly_off_are_wrong(algorithm):
    off = changing(first_form(algorithm), 5, lambda x: x * ONE_IN_A_MILLION)
    assert short_check(first_form(algorithm), algorithm).verdict == "correct"
    assert short_check(theta_only(off), algorithm).verdict == "wrong"
    cause = short_check(theta_only(plain_rls), algorithm).cause
    assert cause.id == {"ridge": "forgetting-everywhere", "trace-cap": "cap-ignored"}[algorithm]


@pytest.mark.no_cover
@pytest.mark.parametrize("algorithm", NEW)
def test_the_vectors_pass_right_code_and_fail_wrong_code(algorithm):
    cases = [vector.to_dict() for vector in vectors(algorithm=algorithm)]
    for precision in ("float64", "float32"):
        for name, form in RIGHT[algorithm].items():
            assert not list(failures(form, cases, algorithm, precision)), name
        assert any(failures(plain_rls, cases, algorithm, precision))
    off = changing(first_form(algorithm), 5, lambda x: x * ONE_IN_A_MILLION)
    assert any(failures(off, cases, algorithm, "float64"))


@pytest.mark.no_cover
def test_a_compiled_in_parameter_is_neither_passed_nor_changed():
    code = compiled_in(first_form("kalman"), 0.01)
    options = {"compiled_in": True, "n": 2, "p0": 100, "delay_line": True}
    assert short_check(code, "kalman", q=0.01, **options).verdict == "correct"
    assert short_check(code, "kalman", q=0.02, **options).cause.id == "q-scaled"
    with pytest.raises(rlsproof.InputError, match="--set q=VALUE"):
        short_check(code, "kalman", **options)


def test_a_program_with_a_compiled_in_parameter_gets_the_first_line_of_rls(cli, tmp_path):
    options = "--algorithm", "ridge", "--set", "ridge=2", "--compiled-in", "--lam", "0.5"
    assert cli("check", "--write-cases", tmp_path, *options)[0] == 0
    assert (tmp_path / "scalar.in").read_text().splitlines()[0] == "1 1 5 0.5 0"
    assert saved.read(tmp_path / "cases.json").settings.compiled_in


def setups(algorithm):
    return [
        pytest.param(algorithm, *setup, id=f"{algorithm} {setup}") for setup in SETUPS[algorithm]
    ]


@pytest.mark.no_cover
@pytest.mark.long
@pytest.mark.parametrize(
    ("algorithm", "value", "options"),
    [setups("kalman")[0], *setups("ridge")[1:], *setups("trace-cap")[:2]],
)
def test_the_parameter_is_tried_however_far_it_is_from_P0(algorithm, value, options):
    def statuses(form, x, precision, steps=0):
        """Of the case that crosses the parameter's level, and of those up to so many steps."""
        given = {PARAMETER[algorithm]: value}
        settings = Settings.of(algorithm, given, precision=precision, compiled_in=True, **options)
        run = lambda *arguments: form(*arguments[:5], x)  # noqa: E731
        judged = outcomes(run, settings, lambda c: c.id == "crossing" or c.problem.steps <= steps)
        return {outcome.status for outcome in judged}

    for name, form in RIGHT[algorithm].items():
        assert statuses(form, value, "float32") == {"passed"}, name
        assert "failed" not in statuses(form, value, "float32", steps=12), name
    assert statuses(theta_only(form), value, "float64") == {"passed"}
    assert statuses(theta_only(form), value * ONE_IN_A_MILLION, "float64") == {"failed"}
    assert statuses(theta_only(plain_rls), value, "float32") == {"failed"}


@pytest.mark.parametrize("options", [{}, {"n": 1}, {"n": 8, "lam": 0.99}, {"p0": 1e-6}], ids=str)
def test_a_case_crosses_the_cap_both_ways(options):
    (case,) = crossing.cases(Settings.of("trace-cap", {"cap": 3}, **options))
    _, P = first_form("trace-cap")(*case.problem.arguments(), 3)
    is_capped = np.isclose(np.trace(P, axis1=1, axis2=2), 3).astype(int)
    assert {1, -1} <= set(np.diff(is_capped))
