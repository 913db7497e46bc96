"""A verdict is never better than its evidence, and bad arguments are refused by name."""

import numpy as np
import pytest

import rlsproof
from tests.catalogue import FAULTY, RIGHT
from tests.conformance.helpers import brief, only

right = RIGHT["sequential"]


@pytest.mark.parametrize(
    ("takes", "words"),
    [
        (lambda steps, p, n: False, "it passed 0 of"),
        (lambda steps, p, n: n == 1 and steps < 100, "it passed 2 of"),
        (lambda steps, p, n: n == 2 and steps < 200, "give --n 2"),
        (lambda steps, p, n: steps < 50, "no run of 100 steps"),
    ],
)
def test_skipping_too_much_is_inconclusive(takes, words):
    report = rlsproof.check(only(right, takes))
    assert (report.verdict, report.stability, report.exit_status()) == ("inconclusive", None, 3)
    assert words in str(report)


def test_stability_is_open_without_the_long_runs():
    report = rlsproof.check(brief(RIGHT["reused_product"]))
    assert (report.verdict, report.stability) == ("correct", None)
    assert "not tested: runs of thousands of steps" in report.notes
    assert sum(report.counts.values()) == len(report.outcomes)


def test_stability_is_open_when_overflow_is_out_of_reach():
    takes = only(right, lambda steps, p, n: steps < 5000)
    report = rlsproof.check(takes, precision="float32", n=1, lam=0.9999)
    assert (report.verdict, report.stability) == ("correct", None)
    assert report.outcomes[-1].status == "passed"


def test_wind_up_is_measured_and_fails_nobody():
    report = rlsproof.check(right, case="wind-up-to-overflow")
    (outcome,) = report.outcomes
    assert np.isnan(outcome.output.theta[-1]).all()
    assert (outcome.status, outcome.digits) == ("measured", 0)


def test_one_case_is_never_correct():
    report = rlsproof.check(FAULTY["inner_product"], case="scalar")
    assert (report.verdict, report.exit_status()) == ("inconclusive", 0)


def test_python_replay_works():
    implementation = FAULTY["P0_inverse"]
    replay = rlsproof.check(lambda *a: implementation(*a), seed=1).findings[0].replay
    assert eval(replay).verdict == "wrong"


def test_what_the_code_says_stays_text():
    def rude(*arguments):
        raise ValueError("<script>\x1b[2J")

    report = rlsproof.check(rude)
    assert "<script>\\x1b[2J" in str(report)
    assert "&lt;script&gt;" in report._repr_html_()
    assert "<script>" not in report._repr_html_()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"lam": 0}, "lam is 0"),
        ({"lam": 1.5}, "lam is 1.5"),
        ({"lam": float("nan")}, "lam is nan"),
        ({"lam": 1e-9}, "at least 1e-6"),
        ({"n": 0}, "n is 0"),
        ({"n": 2.5}, "n is 2.5"),
        ({"seed": -1}, "seed is -1"),
        ({"timeout": 0}, "timeout is 0"),
        ({"timeout": float("nan")}, "timeout is nan"),
        ({"precision": "half"}, "precision is 'half'"),
        ({"algorithm": "lms"}, "algorithm is 'lms'"),
        ({"eps": 0.1}, "rls has no eps"),
        ({"case": "nothing"}, "no case 'nothing'"),
        ({"command": "true"}, "give either"),
        ({"target": None}, "give either"),
        ({"target": 3}, "target is 3"),
    ],
)
def test_bad_argument_is_refused_by_name(options, words):
    with pytest.raises(rlsproof.InputError, match=words):
        rlsproof.check(**{"target": right, **options})
