"""The records ridge and trace-cap, and kalman beside them, against code of our own."""

from fractions import Fraction

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import saved
from rlsproof.vectors.selection import suite as vectors
from tests.catalogue.directional import ONE_IN_A_MILLION, changing, theta_only
from tests.catalogue.right import RIGHT as PLAIN
from tests.catalogue.variants import PARAMETER, RIGHT, compiled_in
from tests.conformance.helpers import short_check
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
@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize("algorithm", NEW)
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
