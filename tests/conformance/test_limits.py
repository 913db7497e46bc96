"""What code declines as a whole is a limit. What it gets wrong on particular data is not."""

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance.junit import as_junit
from tests.catalogue import RIGHT
from tests.catalogue.faulty import variant
from tests.conformance.helpers import brief

right = RIGHT["sequential"]


def raising(when):
    def run(phi, y, lam, theta0, P0):
        if when(phi, lam, theta0, P0):
            raise ValueError("no")
        return right(phi, y, lam, theta0, P0)

    return run


@pytest.mark.parametrize(
    ("when", "words"),
    [
        (lambda phi, *_: phi.shape[1] > 1, "p > 1"),
        (lambda phi, *_: phi.shape[2] > 8, "n = 17 and above"),
        (lambda phi, *_: phi.shape[2] == 1, "n = 1,"),
        (lambda phi, lam, *_: lam < 0.6, "λ = 0.5 and below"),
        (lambda phi, lam, *_: lam == 1, "λ = 1,"),
        (lambda phi, lam, theta0, P0: np.count_nonzero(P0) > len(P0), "a dense P0"),
        (lambda phi, lam, theta0, P0: theta0.any(), "a θ0 other than 0"),
    ],
)
@pytest.mark.sweep(2)
def test_raising_for_a_whole_kind_is_a_limit(when, words):
    report = rlsproof.check(brief(raising(when)))
    (limit,) = report.to_dict()["limits"]
    assert (report.verdict, report.exit_status(strict=True)) == ("correct", 0)
    assert words in limit and "ValueError" in limit


def test_the_long_runs_and_single_cases_honour_a_limit():
    code = raising(lambda phi, *_: phi.shape[1] > 1)
    assert rlsproof.check(code, precision="float32").stability == "stable"
    assert rlsproof.check(code, case="two-outputs").outcomes[0].status == "skipped"


@pytest.mark.parametrize(
    "when",
    [
        lambda phi, *_: not phi.any(axis=(1, 2)).all(),
        lambda phi, *_: phi.shape[2] == 8,
        lambda phi, *_: phi.shape[1] == 2,
        lambda phi, *_: phi.shape[2] == 20 and abs(phi).max() < 0.5,
        lambda phi, lam, theta0, P0: P0.max() > 1e6,
    ],
    ids=["zero rows", "one n among others", "one p among others", "the data of one case", "size"],
)
@pytest.mark.sweep(2)
def test_raising_on_particular_data_is_wrong(when):
    assert rlsproof.check(brief(raising(when))).verdict == "wrong"


def test_wrong_numbers_for_a_whole_kind_are_wrong():
    assert rlsproof.check(brief(variant(d=lambda s: np.diag(s.d.diagonal())))).verdict == "wrong"


def floored(least):
    return variant(d=lambda s: np.maximum(s.d, least) if len(s.d) == 1 else s.d)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (floored(1e-12), "λ below about 1e-12"),
        (variant(P=lambda s: np.clip(s.P, -1e35, 1e35)), "beyond 1e±30"),
        (variant(theta=lambda s: np.clip(s.theta, -1e40, 1e40)), "beyond 1e±30"),
    ],
)
def test_a_departure_where_no_one_works_is_a_limit_that_fails_only_when_strict(code, words):
    report = rlsproof.check(brief(code))
    assert (report.verdict, report.exit_status(), report.exit_status(True)) == ("correct", 0, 1)
    assert words in " ".join(report.limits)
    assert 'failures="0"' in as_junit(report) and 'failures="0"' not in as_junit(report, True)


@pytest.mark.parametrize(
    "code",
    [
        floored(0.05),
        variant(P=lambda s: np.clip(s.P, -1e28, 1e28)),
        variant(theta=lambda s: np.clip(s.theta, -1e28, 1e28)),
        variant(e=lambda s: s.e * (abs(s.e) > 1e-28)),
    ],
)
@pytest.mark.sweep(2)
def test_a_nearer_departure_is_wrong(code):
    assert rlsproof.check(brief(code)).verdict == "wrong"


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("sparse", variant(theta=lambda s: np.where(s.f.any(axis=0), s.theta, s.old_theta))),
        ("one-hot", variant(K=lambda s: s.K * s.f.T if set(s.f.flat) == {0, 1} else s.K)),
        (
            "repeated-column",
            variant(f=lambda s: s.f * (np.arange(4) < 3 + (s.f[0, 0] != s.f[0, 3]))),
        ),
        ("whole-numbers", variant(e=lambda s: np.round(s.e) if (s.f % 1 == 0).all() else s.e)),
    ],
)
def test_a_fault_that_needs_a_pattern_in_the_regressors_is_caught(case, code):
    assert rlsproof.check(code, case=case).verdict == "wrong"
    assert rlsproof.check(code, case="first-steps", n=4).verdict != "wrong"


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (right, "spoils every later result"),
        (variant(skip=lambda s: np.isnan(s.y).any()), "does no lasting harm"),
        (lambda phi, y, *others: right(phi, np.asarray_chkfinite(y), *others), "stops it"),
    ],
)
def test_what_a_nan_does_is_reported_and_not_judged(code, words):
    report = rlsproof.check(brief(code))
    assert report.verdict == "correct"
    assert words in report.notes[-2] and "--precision complex128" in report.notes[-1]


def test_wrong_code_has_no_remote_limit():
    assert rlsproof.check(brief(variant(K=lambda s: s.K / 2))).limits == ()
