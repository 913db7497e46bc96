"""The vectors alone, with their stored tolerances, tell right code from wrong."""

import pytest

from rlsproof import vectors
from rlsproof.vectors.header import thinned
from tests.catalogue import FRAGILE, RIGHT, directional, faulty
from tests.vectors.consumer import failures, run, usable, within

FAULTY = faulty.FAULTY | faulty.RARE_SAFEGUARDS
DIRECTIONAL = ("vdf", "cao", "kreisselmeier")
precisions = pytest.mark.parametrize("precision", ["float64", "float32"])


def quick(names, chosen):
    """Long runs are slow in NumPy, so the quick profile has only the chosen names."""
    return [
        name if name in chosen else pytest.param(name, marks=pytest.mark.long) for name in names
    ]


def ids(cases):
    return [case["id"] for case in cases]


@pytest.fixture(scope="module")
def both_forms(released, cases):
    """Each case as the JSON has it, and with the fewer checkpoints of the C header."""
    thin = {vector.case.id: thinned(vector).to_dict() for vector in released}

    def caught(function, algorithm, precision):
        for case in usable(cases, algorithm, precision):
            output = run(function, case, precision)
            if not any(within(output, form, precision) for form in (case, thin[case["id"]])):
                yield case

    return caught


@precisions
@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.sweep(5)
def test_right_form_passes_the_short_cases(name, precision, cases):
    short = [case for case in cases if case["steps"] == len(case["checkpoints"])]
    failed = list(failures(RIGHT[name], short, "rls", precision))
    # In float32 this form loses a lam of 2^-52 beside 1, which is why that is a stability case.
    loses_lam = (name, precision) == ("running_average", "float32")
    assert [(case["id"], case["kind"]) for case in failed] == (
        [("rls-tiny-denominator", "stability")] if loses_lam else []
    )


@precisions
@pytest.mark.parametrize("name", quick(RIGHT, {"reused_product"}))
@pytest.mark.sweep(2)
def test_only_a_fragile_form_fails_a_long_run_and_only_a_stability_case(name, precision, cases):
    long = [case for case in cases if case["steps"] > len(case["checkpoints"])]
    kinds = {case["kind"] for case in failures(RIGHT[name], long, "rls", precision)}
    assert kinds == ({"stability"} if name in FRAGILE else set())


@precisions
@pytest.mark.parametrize("algorithm", DIRECTIONAL)
@pytest.mark.sweep(3)
def test_right_directional_forms_pass_in_any_eigenbasis(algorithm, precision, cases):
    assert len(usable(cases, algorithm, precision)) >= 8
    for name, function in directional.RIGHT[algorithm].items():
        assert not ids(failures(function, cases, algorithm, precision)), name


SLOW = {*faulty.LATE, "ppm_late_lam"} - {"reset_every_1024"}


@pytest.mark.parametrize("name", quick(FAULTY, set(FAULTY) - SLOW))
def test_fault_is_caught(name, both_forms):
    # One part in a million is within the rounding of float32.
    for precision in ["float64"] if name.startswith("ppm") else ["float64", "float32"]:
        kinds = (case["kind"] for case in both_forms(FAULTY[name], "rls", precision))
        # A guard on the denominator shows only at a tiny lam, which is a stability case.
        assert ("stability" if name.startswith("denominator") else "must-pass") in kinds


@precisions
@pytest.mark.parametrize("algorithm", DIRECTIONAL)
def test_directional_faults_are_caught(algorithm, precision, both_forms):
    faults = directional.FAULTY[algorithm] | directional.RARE.get(algorithm, {})
    faults |= directional.SLIGHT[algorithm] if precision == "float64" else {}
    faults |= directional.HIDDEN.get(algorithm, {})
    # The first is wrong only at a tie, and the others only beyond the float32 cases' scales.
    for name in ["general eig"] + ["eps floored", "P capped"] * (precision == "float32"):
        faults.pop(name, None)
    for name, (function, _) in faults.items():
        assert any(both_forms(function, algorithm, precision)), name


@pytest.mark.parametrize(
    ("algorithm", "position", "ignored"),
    [("cao", 5, 0.0), ("kreisselmeier", 6, None), ("kreisselmeier", 7, 1)],
    ids=["dead zone", "beta", "order"],
)
def test_an_ignored_parameter_is_caught(algorithm, position, ignored, both_forms):
    right = directional.RIGHT[algorithm]["covariance"]
    function = directional.changing(right, position, lambda _: ignored)
    assert any(both_forms(function, algorithm, "float32"))


@pytest.mark.long
@pytest.mark.parametrize(("n", "lam"), [(1, 0.999), (4, 0.98), (10, 0.9), (3, 1.0), (None, 0.1)])
def test_vectors_made_at_a_users_n_and_lam_are_fair_and_sharp(n, lam):
    cases = [vector.to_dict() for vector in vectors.suite(n=n, lam=lam)]
    must_pass = [case for case in cases if case["kind"] == "must-pass"]
    short = [case for case in must_pass if case["steps"] <= 200]
    for precision in ("float64", "float32"):
        for name, function in RIGHT.items():
            taken = cases if name in ("sequential", "qr") else short
            assert not ids(failures(function, taken, "rls", precision)), (name, precision)
        for algorithm in DIRECTIONAL:
            for name, function in directional.RIGHT[algorithm].items():
                assert not ids(failures(function, cases, algorithm, precision)), (name, precision)
        for name in ("P0_inverse", "one_step_late", "P_clamp", "leakage"):
            assert any(failures(FAULTY[name], must_pass, "rls", precision)), (name, precision)
