"""A failure teaches: its cause is named when one matches, and its case is shrunk."""

import numpy as np
import pytest

import rlsproof
from rlsproof.core.draws import delay_line
from tests.catalogue import FAULTY, RIGHT
from tests.catalogue.faulty import GENERAL, RARE_SAFEGUARDS, variant
from tests.catalogue.public import PUBLIC
from tests.conformance.helpers import brief, plain
from tests.conformance.test_folders import run_all

NAMED = {
    "inner_product": "inner product where the outer",
    "elementwise_product": "elementwise product",
    "assignment_for_sum": "only the last term",
    "P_not_carried": "does not carry P",
    "error_after_update": "error after the update",
    "one_in_denominator": "as if P0 were λP0",
    "silence_breaks_gain": "loses its gain for good",
    "P0_inverse": "behaves as if P0 were its inverse",
    "P0_fixed": "P0 were 1000 I",
    "lam_squared": "as if λ were 0.9801,",
    "lam_root": "square root",
    "lam_complement": "1 − λ",
    "lam_fixed": "as if λ were 0.97 ",
    "weighted_by_complement": "weights new data by 1 − λ",
    "lasting_prior": "prior did not decay",
    "error_sign": "wrong sign",
    "one_step_late": "one step late",
    "one_step_early": "one step early",
    "final_estimate_only": "final estimate in every row",
    "theta0_random": "θ0 other than the one given",
    "theta0_ignored": "ignores θ0",
    "warm_up_skipped": "ignores the first 2 samples",
    "forgets_each_row": "once for each of the p rows",
    "zero_rows_skipped": "skips rows where φ = 0",
    "trace_cap": "a cap on P",
    "jitter": "adds 1e-12 I to P",
    "denominator_plus": "1e-12 were added to the denominator",
    "reset_every_50": "resets P to P0 after 50 samples",
    "ppm_lam": "as if λ were 0.98999901,",
}


def finding(function, **options):
    report = rlsproof.check(brief(function), **options)
    assert (report.verdict, report.stability) == ("wrong", None)
    return report.findings[0]


@pytest.mark.parametrize(("name", "words"), NAMED.items())
@pytest.mark.sweep(3)
def test_known_fault_is_named_with_a_remedy(name, words):
    found = finding(FAULTY[name] if name in GENERAL else plain(FAULTY[name]))
    assert words in found.cause.description
    assert found.remedy
    assert found.shrunk.case.problem.steps <= (51 if name == "reset_every_50" else 3)
    assert found.shrunk.case.problem.n <= 2


# The words of the cause, if it has one, and of the boundary.
PUBLISHED = {
    "present_features": ("parameters whose regressor is 0", "only when a regressor entry is 0:"),
    "present_block": ("parameters whose regressor is 0", "only when a regressor entry is 0:"),
    "times_lam": ("multiplies P by λ, where it should divide", "only when λ < 1:"),
    "missing_brackets": ("divides only the first term of the new P by λ", "only when λ < 1:"),
    "scalar_denominator": ("a scalar where the p × p inverse belongs", "only when p > 1:"),
    "one_for_theta": ("has 1 where λ belongs in the gain for θ", "only when λ < 1:"),
    "last_of_prediction": ("last term of the prediction", "only when n > 1:"),
    "last_of_spread": ("last term of the sum φPφᵀ", "only when n > 1:"),
    "two_slips": ("square of the 0.99 given, and P0 were its inverse", "in every case"),
    "last_of_correction": ("last term of the sums in KφP", "only when n > 1:"),
    "stale_P_for_theta": ("gain for θ from a stale P", "no simple condition"),
    "stale_P": ("the gain from a stale P", "no simple condition"),
    "gated_above": ("does not update P when P is large", "where the trace of P was about"),
    "gated_below": ("skips the whole update when P is small", "or less"),
    "forgetting_gated": ("stops forgetting when P is large", "or more"),
    "limited_decrease": (None, "where φPφᵀ/λ was about"),
    "clipped_diagonal": ("clips the entries of P", "or more"),
    "summed_reciprocals": ("a sum of reciprocals", "only when p > 1:"),
}


@pytest.mark.parametrize("name", PUBLIC)
@pytest.mark.sweep(4)
def test_published_kind_of_bug_gets_its_cause_and_its_boundary(name):
    (cause, boundary), found = PUBLISHED[name], finding(PUBLIC[name])
    assert boundary in found.boundary.text
    assert found.boundary.confirmed == boundary.startswith("only when")
    if cause is None:
        assert found.cause is None
    else:
        assert cause in found.cause.description and not found.cause.unexplained


def test_formula_and_boundary_are_in_the_text_and_the_json():
    report = rlsproof.check(brief(plain(PUBLIC["one_for_theta"])))
    found = report.to_dict()["findings"][0]
    assert found["formula"]["follows"][0] == "θ⁺ = θ + Pφᵀ(1 + φPφᵀ)⁻¹e"
    assert found["formula"]["right"][0] == "θ⁺ = θ + Pφᵀ(λ + φPφᵀ)⁻¹e"
    assert (found["boundary"]["only"], found["boundary"]["confirmed"]) == (["when λ < 1"], True)
    assert (found["cause_ids"], found["unexplained"]) == (["theta-denominator"], [])
    for words in ("fails      only when λ < 1", "it follows θ⁺ = θ + Pφᵀ(1 +", "right is   θ⁺"):
        assert words in str(report)


@pytest.mark.long
def test_second_fault_that_shows_in_other_cases_is_named():
    both = variant(P=lambda s: s.P * s.lam**2, theta0=lambda s: 0 * s.theta0)
    cause = finding(both).cause
    assert (cause.ids, cause.unexplained) == (("P-grows", "theta0-ignored"), ())


@pytest.mark.parametrize(
    ("second", "case"),
    [
        ({"f": lambda s: s.f * (np.arange(s.f.shape[1]) < 16)}, "n17"),
        ({"K": lambda s: s.K * ((s.f**2).sum() / (s.f**2).sum())}, "zero-rows"),
    ],
    ids=["other numbers", "NaN"],
)
@pytest.mark.sweep(2)
def test_report_says_what_a_cause_leaves_unexplained(second, case):
    report = rlsproof.check(brief(plain(variant(lam=lambda s: s.lam**2, **second))))
    cause = report.findings[0].cause
    assert cause.ids == ("lambda-squared",)
    assert case in cause.unexplained and "first-steps" not in cause.unexplained
    assert "other failures unexplained" in str(report)


def breaking(condition):
    """Right code, but for an exception on particular data."""

    def function(phi, *others):
        if condition(phi):
            raise ZeroDivisionError
        return RIGHT["textbook"](phi, *others)

    return function


@pytest.mark.parametrize(
    ("function", "only"),
    [
        (breaking(lambda phi: not phi.any(axis=2).all()), ["when a whole regressor is 0"]),
        (FAULTY["sixteen_columns"], ["when n > 16"]),
        (FAULTY["forgets_each_row"], ["when p > 1", "when λ < 1"]),
        (variant(theta=lambda s: s.theta * (1.01 if s.k > 40 else 1)), ["after step 40"]),
    ],
    ids=["raised", "n", "two conditions", "late"],
)
@pytest.mark.sweep(3)
def test_boundary_is_found_by_experiment(function, only):
    boundary = finding(function).boundary
    assert (list(boundary.conditions), boundary.confirmed) == (only, True)


@pytest.mark.long
def test_what_the_failures_share_by_chance_is_no_boundary():
    """These cases all fail late and have zeros in φ, but it is the jump that sets the fault off."""
    boundary = finding(plain(FAULTY["reset_on_surprise"])).boundary
    (condition,) = boundary.conditions
    assert "the error over its mean" in condition and not boundary.confirmed


@pytest.mark.long
def test_stored_results_get_a_fitted_cause_and_claim_no_experiment(tmp_path):
    rlsproof.check(write_cases=tmp_path)
    run_all(tmp_path, PUBLIC["missing_brackets"], longest=2000)
    found = rlsproof.check(read_results=tmp_path).findings[0]
    assert found.cause.id == "P-correction"
    assert (found.boundary.conditions, found.boundary.confirmed) == (("when λ < 1",), False)


def predictions(function):
    def predict(phi, y, lam, theta0, P0):
        before = np.vstack([theta0, function(phi, y, lam, theta0, P0)[0][:-1]])
        return np.einsum("kpn,kn->kp", phi, before)

    return predict


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (predictions(PUBLIC["times_lam"]), {"returns": "prediction"}),
        (lambda *data: PUBLIC["times_lam"](*data)[0][-1], {"returns": "final"}),
        (PUBLIC["times_lam"], {"n": 4, "lam": 0.9, "delay_line": True, "precision": "float32"}),
    ],
    ids=["predictions", "final", "compiled in"],
)
@pytest.mark.sweep(3)
def test_fit_needs_only_what_the_code_shows(function, options):
    assert "multiplies P by λ," in finding(function, **options).cause.description


def test_case_without_tolerances_does_not_match_the_first_fault_in_the_list():
    assert finding(RARE_SAFEGUARDS["truncated_inverse"]).cause.id == "condition-limit"


@pytest.mark.long
def test_late_fault_is_named():
    report = rlsproof.check(variant(lam=lambda s: s.lam if s.k < 1700 else 1), case="long")
    assert report.findings[0].cause.description == "it stops forgetting after 1700 samples"


@pytest.mark.parametrize(
    "function",
    [
        variant(e=lambda s: s.e * (1 + 0.1 * np.sin(s.k + 1))),
        variant(skip=lambda s: s.k > 20 and np.abs(s.e).max() < 1e-9 * np.abs(s.y).max()),
        variant(K=lambda s: s.K * (1 + 1e-7 * (s.k % 3 + 1))),
    ],
    ids=["strange", "set off by the data", "as small as single precision"],
)
@pytest.mark.sweep(2)
def test_nothing_is_guessed(function):
    assert finding(plain(function)).cause is None


@pytest.mark.parametrize(
    "function",
    [
        variant(shown=lambda s: s.theta.astype(np.float32)),
        variant(P=lambda s: s.P.astype(np.float32)),
        variant(y=lambda s: s.y.astype(np.float32)),
    ],
    ids=["output", "state", "input"],
)
def test_single_precision_is_named(function):
    assert finding(plain(function)).cause.id == "single-precision"


def test_returned_dtype_sets_the_precision():
    def single(phi, y, lam, theta0, P0):
        phi, y, theta0, P0 = (a.astype(np.float32) for a in (phi, y, theta0, P0))
        return RIGHT["sequential"](phi, y, lam, theta0, P0)

    report = rlsproof.check(brief(single))
    assert (report.verdict, report.settings.precision) == ("correct", "float32")
    assert finding(single, precision="float64").cause.id == "single-precision"


def test_shrunk_case_keeps_to_the_options_and_shows_true_values():
    options = {"n": 4, "lam": 0.9, "delay_line": True, "precision": "float32"}
    shrunk = finding(plain(FAULTY["error_clamp"]), **options).shrunk
    problem, mismatch = shrunk.case.problem, shrunk.mismatch
    assert problem.lam == float(np.float32(0.9))
    assert np.array_equal(problem.phi, delay_line(problem.phi[:, 0, 0], 4))
    assert mismatch.step == problem.steps - 1 <= 2
    assert np.array_equal(mismatch.expected, rlsproof.reference(*problem.arguments()).theta[-1])
    got = FAULTY["error_clamp"](*problem.arguments(np.float32))[0][-1]
    assert np.array_equal(mismatch.got, got)
