"""A record alone gives an algorithm its reference, its check and its vectors."""

import json
import subprocess
from fractions import Fraction

import jsonschema
import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import saved
from rlsproof.conformance.runners.program import encode
from rlsproof.problem import Method, Problem
from tests.catalogue.directional import changing, theta_only
from tests.conformance.helpers import short_check
from tests.support import need_program
from tests.vectors.consumer import failures

SOURCE = """
import numpy as np

@np.errstate(all="ignore")
def kalman(phi, y, lam, theta, P, q, early=False, reuse=False):
    I, states = np.eye(len(P), dtype=P.dtype), []
    for f, out in zip(phi, y):
        P = P + q * I * early
        K = np.linalg.solve(lam * np.eye(len(f), dtype=P.dtype) + f @ P @ f.T, (P @ f.T).T).T
        theta = theta + K @ (out - f @ theta)
        P = (P - K @ ((P @ f.T).T if reuse else f @ P)) / lam + q * I * (not early)
        states.append((theta, P))
    return tuple(map(np.array, zip(*states)))
"""
exec(SOURCE, NAMES := {})
kalman = NAMES["kalman"]


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_the_reference_is_the_recursion_in_exact_arithmetic(engine):
    theta, P, lam, q = Fraction(0), Fraction(2), Fraction(9, 10), Fraction(1, 3)
    samples = [(1, 2), (0, 5), (-3, 1)]
    for f, y in samples:
        K = P * f / (lam + f * P * f)
        theta, P = theta + K * (y - f * theta), (P - K * f * P) / lam + q
    phi, y = np.transpose(samples)
    run = rlsproof.reference(
        phi[:, None], y, lam, [0], [[2]], algorithm="kalman", q=q, engine=engine
    )
    assert (run.theta[-1, 0], run.P[-1, 0, 0]) == (float(theta), float(P))


@pytest.mark.parametrize("options", [{}, {"precision": "float32"}, {"q": 1e-3, "lam": 1}], ids=str)
@pytest.mark.sweep(3)
def test_right_code_is_correct_and_stable(options):
    report = rlsproof.check(kalman, algorithm="kalman", **options)
    assert (report.verdict, report.stability, report.counts["skipped"]) == ("correct", "stable", 0)


def test_growing_asymmetry_is_fragile():
    report = rlsproof.check(lambda *a: kalman(*a, reuse=True), algorithm="kalman", case="stability")
    assert report.stability == "fragile"


@pytest.mark.parametrize(
    ("position", "change", "cause"),
    [
        (5, lambda q: 0.0, "q-ignored"),
        (5, lambda q: q * q, "q-squared"),
        (5, lambda q: q * (1 + 1e-6), "q-scaled"),
        (4, np.linalg.inv, "P0-inverse"),
    ],
)
@pytest.mark.sweep(2)
def test_a_fault_is_named(position, change, cause):
    assert short_check(theta_only(changing(kalman, position, change)), "kalman").cause.id == cause


def test_noise_too_small_to_see_is_inconclusive():
    result = short_check(kalman, "kalman", "float32", q=1e-30, n=2)
    assert result.verdict != "wrong"
    assert (result.verdict == "inconclusive") == ("q were 0" in result.notes)


def test_the_parameter_goes_through_the_command_a_saved_case_and_the_protocol(cli, tmp_path):
    (tmp_path / "k.py").write_text(f"{SOURCE}\nearly = lambda *a: kalman(*a, early=True)")
    options = "--algorithm", "kalman", "--set", "q=0.5", "--case", "two", "--json"
    status, out, _ = cli("check", f"{tmp_path}/k.py:early", *options, "--save", tmp_path / "c")
    assert status == 1
    assert json.loads(out)["findings"][0]["replay"].endswith("--case two --set q=0.5")
    assert saved.load(tmp_path / "c")[0].problem.method == Method("kalman", q=0.5)
    assert cli("check", f"{tmp_path}/k.py:kalman", "--replay", tmp_path / "c")[0] == 0
    problem = Problem([[1]], [1], 1, [0], [[1]], Method("kalman", q=0.5))
    assert encode(problem).startswith("1 1 1 1.0 0 0.5\n")


@pytest.mark.parametrize("assignment", ["r=1", "q", "q=much", "q=-1", "q=nan"])
def test_a_bad_assignment_is_refused(cli, assignment):
    status, _, err = cli("check", "--exec", "true", "--algorithm", "kalman", "--set", assignment)
    assert (status, len(err.splitlines())) == (2, 1)


def test_its_vectors_pass_right_code_and_fail_wrong_code(cli, tmp_path):
    assert cli("vectors", "--out", tmp_path, "--algorithm", "kalman")[0] == 0
    content = json.loads((tmp_path / "vectors.json").read_text())
    jsonschema.validate(content, json.loads((tmp_path / content["$schema"]).read_text()))
    cases = content["cases"]
    assert (content["suite"], len(cases)) == (2, 11)
    for precision in ("float64", "float32"):
        assert not list(failures(kalman, cases, "kalman", precision))
        assert any(failures(lambda *a: kalman(*a, early=True), cases, "kalman", precision))
    assert (tmp_path / "csv/cases.csv").read_text().splitlines()[1].endswith(f",{cases[0]['q']}")
    source = '#include "vectors.h"\n'
    source += f"int main(void) {{ return rlsproof_vectors[0].q != {cases[0]['q']}; }}"
    subprocess.run(
        [need_program("gcc"), "-xc", "-"], input=source, text=True, cwd=tmp_path, check=True
    )
    subprocess.run([tmp_path / "a.out"], check=True)
