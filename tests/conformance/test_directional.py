import hashlib
import json
import subprocess
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import cases
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances import expect
from rlsproof.estimators import VDF, Cao, CostVDF, FactoredVDF, Kreisselmeier
from tests.catalogue import directional as catalogue
from tests.catalogue.directional import (
    FAULTY,
    RIGHT,
    SLIGHT,
    scalar_prior_only,
    theta_only,
)
from tests.conformance.helpers import short_check as checked
from tests.support import need_program

GIVING = {"P": lambda function: function, "theta": theta_only, "delta I": scalar_prior_only}


def suite(precision):
    every = cases.suite(Settings.of("vdf", {}, precision=precision))
    return [case for case in every if case.kind == "must-pass"]


def entries(*tables, precisions=("float64",)):
    """Each entry in one way, in turn. tests/released has each with P and in float64."""
    ways = [(giving, precision) for precision in precisions for giving in GIVING]
    turns = cycle(way for way in ways if way != ("P", "float64"))
    return [
        pytest.param(algorithm, entry, *way, id="-".join([algorithm, name, *way]))
        for table in tables
        for algorithm in table
        for (name, entry), way in zip(table[algorithm].items(), turns, strict=False)
    ]


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("algorithm", "function", "giving", "precision"),
    entries(RIGHT, precisions=("float64", "float32")),
)
@pytest.mark.sweep(3)
def test_right_code_is_correct(algorithm, function, giving, precision):
    result = checked(GIVING[giving](function), algorithm, precision)
    assert result.verdict == "correct", result


@pytest.mark.parametrize(
    ("algorithm", "entry", "giving", "precision"),
    entries(FAULTY, precisions=("float64", "float32")) + entries(SLIGHT),
)
@pytest.mark.sweep(3)
def test_each_fault_is_caught_and_named(algorithm, entry, giving, precision):
    function, cause = entry
    result = checked(GIVING[giving](function), algorithm, precision)
    assert result.verdict == "wrong" and result.cause and result.cause.id == cause, result


@pytest.mark.parametrize(
    ("form", "algorithm"),
    [
        (VDF, "vdf"),
        (FactoredVDF, "vdf"),
        (CostVDF, "vdf-cost"),
        (Cao, "cao"),
        (Kreisselmeier, "kreisselmeier"),
    ],
)
@pytest.mark.sweep(3)
def test_our_own_classes_are_correct_and_stable(form, algorithm):
    report = rlsproof.check(form, algorithm=algorithm)
    assert (report.verdict, report.stability) == ("correct", "stable")


def test_delta_I_without_P_is_inconclusive():
    result = checked(scalar_prior_only(theta_only(catalogue.vdf)))
    assert result.verdict == "inconclusive" and "Return (theta, P)" in result.notes


@pytest.mark.parametrize("name", FAULTY["vdf"])
@pytest.mark.sweep(8)
def test_a_fault_is_named_from_theta_and_delta_I_alone(name):
    function, cause = FAULTY["vdf"][name]
    assert checked(scalar_prior_only(theta_only(function))).cause.id == cause


def test_cao_needs_no_dead_zone_unless_eps_is_given():
    assert checked(catalogue.changing(catalogue.cao, 5, lambda _: 0), "cao").verdict == "correct"


def test_a_dead_zone_in_another_norm_is_named():
    def cao(phi, y, lam, theta0, P0, eps):
        return catalogue.cao(phi, y, lam, theta0, P0, eps, size=lambda row: abs(row).max())

    assert checked(cao, "cao", eps=0.5, lam=0.6).cause.id == "other-norm"


def test_a_slight_fault_is_measured():
    cause = checked(SLIGHT["vdf"]["gain slightly off"][0]).cause
    assert "1.000001 times the right" in cause.description


def test_an_unknown_fault_is_not_given_a_name():
    result = checked(partial(catalogue.vdf, root=lambda lam: np.sin(lam) ** 0.5))
    assert result.verdict == "wrong" and result.cause is None


def only_if(condition):
    def run(phi, y, lam, *rest):
        if not condition(phi, lam):
            raise NotImplementedError
        return catalogue.vdf(phi, y, lam, *rest)

    return run


@pytest.mark.parametrize(
    ("function", "hint"),
    [
        (only_if(lambda phi, lam: False), "it passed 0 of"),
        (only_if(lambda phi, lam: phi.shape[2] == 1), "give --n"),
        (only_if(lambda phi, lam: lam == 1), "it passed 1 of"),
    ],
)
def test_skipping_too_much_is_inconclusive(function, hint):
    result = checked(function)
    assert result.verdict == "inconclusive" and hint in result.notes


@pytest.mark.long
def test_forgetting_too_slight_for_the_precision_is_inconclusive():
    result = checked(FAULTY["vdf"]["everywhere"][0], precision="float32", lam=1 - 2**-22, n=2)
    assert result.verdict == "inconclusive" and "would have passed" in result.notes


@pytest.mark.parametrize(
    ("algorithm", "options", "fault", "cause"),
    [
        (
            "vdf",
            {"eps": 1e-8, "n": 3, "lam": 0.8, "delay_line": True},
            (5, np.sqrt),
            "squared-content",
        ),
        ("cao", {"eps": 0.5, "lam": 0.6}, (5, lambda _: 0), "no-dead-zone"),
        (
            "kreisselmeier",
            {"alpha": 2, "beta": 1, "order": 3, "lam": 0.6},
            (6, lambda _: None),
            "first-update",
        ),
    ],
)
@pytest.mark.sweep(3)
def test_options_reach_the_cases(algorithm, options, fault, cause):
    right = getattr(catalogue, algorithm)
    assert checked(right, algorithm, **options).verdict == "correct"
    assert checked(catalogue.changing(right, *fault), algorithm, **options).cause.id == cause


@pytest.mark.long
@pytest.mark.parametrize("precision", ["float32", "float64"])
@pytest.mark.parametrize(
    "options",
    [
        *({"seed": seed} for seed in range(1, 5)),
        *({"n": n} for n in (1, 2, 10)),
        *({"lam": lam} for lam in (0.01, 0.999, 1)),
        *({"eps": eps} for eps in (1e-8, 1000)),
        {"delay_line": True},
    ],
    ids=str,
)
def test_right_code_is_correct_under_other_settings(precision, options):
    for name in ("svd of inverse", "random basis", "not symmetrised"):
        assert checked(RIGHT["vdf"][name], precision=precision, **options).verdict == "correct"


def test_steered_cases_are_unique_and_mix_forgetting_with_keeping():
    by_id = {case.id: case for case in suite("float64")}
    for name in ("two", "three", "two-outputs", "five", "quiet-three", "quiet-four"):
        expected = expect(by_id[name])
        mixed = [0 < d.forgotten.sum() < len(d.sigma) for d in expected.directions.values()]
        assert expected.horizon == by_id[name].problem.steps and sum(mixed) >= 3


@pytest.mark.parametrize(
    ("precision", "digest"), [("float64", "e3f58c2b8f82f718"), ("float32", "0d47aa365487e38e")]
)
def test_the_cases_are_the_same_on_every_platform(precision, digest):
    arrays = [a for case in suite(precision) for a in case.problem.arguments()]
    data = b"".join(np.asarray(a, "<f8").tobytes() for a in arrays)
    assert hashlib.sha256(data).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    ("real", "precision"),
    [("float", "float32"), pytest.param("double", "float64", marks=pytest.mark.long)],
)
def test_a_program_in_C_is_correct(real, precision, tmp_path, cli):
    source, program = Path(__file__).with_name("vdf.c"), tmp_path / "vdf"
    subprocess.run(
        [need_program("gcc"), f"-DREAL={real}", source, "-o", program, "-lm"], check=True
    )
    status, out, _ = cli(
        "check",
        "--exec",
        program,
        "--algorithm",
        "vdf",
        "--precision",
        precision,
        "--lam",
        0.6,
        "--json",
    )
    assert (status, json.loads(out)["verdict"]) == (0, "correct")


def with_late_fault(function, change):
    """The function, with (theta, P) changed once, after 1,024 samples."""

    def run(phi, y, lam, theta0, P0, *parameters):
        theta, P = function(phi[:1024], y[:1024], lam, theta0, P0, *parameters)
        if len(phi) <= 1024:
            return theta
        rest, _ = function(phi[1024:], y[1024:], lam, *change(theta[-1], P[-1], P0), *parameters)
        return np.r_[theta, rest]

    return run


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize("algorithm", ["vdf", "cao", "kreisselmeier"])
@pytest.mark.sweep(5)
def test_a_reset_after_a_thousand_steps_is_wrong_and_named(algorithm, precision):
    function = with_late_fault(getattr(catalogue, algorithm), lambda theta, P, P0: (theta, P0))
    report = rlsproof.check(function, algorithm=algorithm, precision=precision, case="late-faults")
    assert report.verdict == "wrong"
    assert report.findings[0].cause.description == "resets P to P0 after 1024 samples"


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_growing_asymmetry_is_fragile(precision):
    function = RIGHT["vdf"]["not symmetrised"]
    report = rlsproof.check(function, algorithm="vdf", precision=precision, case="stability")
    assert (report.counts["failed"], report.stability) == (0, "fragile")
