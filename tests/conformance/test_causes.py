"""A failure teaches: its cause is named when one matches, and its case is shrunk."""

import numpy as np
import pytest

import rlsproof
from rlsproof.core.draws import delay_line
from tests.catalogue import FAULTY, RIGHT
from tests.catalogue.faulty import GENERAL, RARE_SAFEGUARDS, variant
from tests.conformance.helpers import brief, plain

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
        variant(P0=lambda s: np.linalg.inv(s.P0), lam=lambda s: s.lam**2),
    ],
    ids=["strange", "set off by the data", "as small as single precision", "two faults"],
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
