"""Holding a port to a user's NumPy spec."""

import inspect
import json
import sys
from functools import cache

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance.branches import whole_suite
from rlsproof.conformance.judging import judge
from rlsproof.conformance.runners import open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.specs import spec_from
from rlsproof.vectors import suite
from tests.catalogue import specs
from tests.catalogue.specs import FORMS, SPECS, UNSYMMETRIC, port
from tests.support import ROOT, run

SHORT = 200  # steps: a port that declines more saves the reference its long runs


@cache
def loaded(name):
    """One object for each spec, so that its references are computed once."""
    return spec_from(SPECS[name].spec)


def each_spec(*quick):
    return [pytest.param(name, marks=[] if name in quick else pytest.mark.long) for name in SPECS]


@pytest.mark.parametrize("name", each_spec("dead_zone"))
def test_right_ports_are_correct_and_a_constant_off_by_a_millionth_is_not(name):
    for form in FORMS[:3]:
        report = rlsproof.check(port(name, form, SHORT), spec=loaded(name))
        assert report.verdict == "correct" and not report.limits, str(report)
    for constant, value in SPECS[name].constants.items():
        for factor in (1 + 1e-6, 1 - 1e-6):
            wrong = port(name, longest=SHORT, **{constant: value * factor})
            assert rlsproof.check(wrong, spec=loaded(name)).verdict == "wrong"


@pytest.mark.long
def test_every_form_is_correct_in_float32_and_only_unsymmetric_ones_are_fragile():
    for form in FORMS:
        report = rlsproof.check(port("capped", form), spec=loaded("capped"), precision="float32")
        assert report.verdict == "correct", str(report)
        assert report.stability == "stable" or form in UNSYMMETRIC


@pytest.mark.long
def test_a_fault_that_starts_late_is_wrong_and_an_unsymmetric_form_is_fragile():
    def late(phi, *others):
        theta, P = port("dead_zone")(phi, *others)
        theta[9000:] *= 1.001
        return theta, P

    (long_run,) = (
        c for c in whole_suite(Settings.of(loaded("dead_zone"), {})) if c.id == "late-faults"
    )
    with open_runner(late) as runner:
        assert judge(long_run, runner).status == "failed"
    fragile = port("dead_zone", specs.reused_product)
    assert rlsproof.check(fragile, spec=loaded("dead_zone")).stability == "fragile"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (port("dead_zone", zone=0.05 * (1 + 1e-6)), "spec-threshold"),
        (port("dead_zone", zone=0), "spec-branch"),
        (lambda phi, y, lam, *prior: port("dead_zone")(phi, y, lam**2, *prior), "lambda-squared"),
    ],
)
def test_the_cause_is_named_and_the_case_is_shrunk(code, cause):
    finding = rlsproof.check(code, spec=loaded("dead_zone")).findings[0]
    assert finding.cause.id == cause
    assert finding.shrunk.case.problem.steps <= 3


def test_a_spec_that_is_plain_rls_is_proved_so():
    report = rlsproof.check(port("textbook", longest=SHORT), spec=specs.textbook, n=2)
    assert "the spec is proved equal to RLS for every size" in str(report)


def gated(theta, P, phi, y, lam):
    P = P / lam
    for row, output in zip(phi, y, strict=True):
        if abs(output - row @ theta) <= 200:
            theta, P = specs.textbook(theta, P, row[None], output[None], 1)
    return np.clip(theta, -30, 30), P


def gated_port(stop=False, entries=None, each_row=False):
    def code(phi, y, lam, theta, P):
        if len(phi) > SHORT:
            raise NotImplementedError
        rows = []
        for f, outputs in zip(phi, y, strict=True):
            theta, P = theta.copy(), P / lam
            for row, output in zip(f, outputs, strict=True):
                error = np.array([output - row @ theta])
                if abs(error) <= 200:
                    theta, P = specs.row_by_row(theta, P, row[None], error, 1)
                    theta = theta.clip(-30, 30) if each_row else theta
                elif stop:
                    break
            theta[:entries] = theta[:entries].clip(-30, 30)
            rows.append(theta)
        return np.array(rows)

    return code


@pytest.mark.long
def test_a_safeguard_that_goes_wrong_only_for_some_rows_or_entries_is_caught():
    spec = spec_from(gated)
    assert rlsproof.check(gated_port(), spec=spec).verdict == "correct"
    for slip in ({"stop": True}, {"entries": 16}, {"each_row": True}):
        assert rlsproof.check(gated_port(**slip), spec=spec).verdict == "wrong"


def test_rounding_beyond_the_usual_forms_is_a_limit_and_a_fault_of_that_size_is_not():
    def with_large_errors(change):
        def code(phi, y, *others):
            theta, P = port("dead_zone", longest=SHORT)(phi, y, *others)
            return change(theta) if abs(y).max() > 1e20 > abs(phi).max() else theta, P

        return rlsproof.check(code, spec=loaded("dead_zone"))

    noisy = with_large_errors(lambda theta: (theta * (1 + 1e7 / 3)) - theta * (1e7 / 3))
    assert noisy.verdict == "correct" and noisy.exit_status(strict=True) == 1
    assert "That is rounding" in noisy.limits[0]
    assert with_large_errors(lambda theta: theta * (1 + 1e-9)).verdict == "wrong"


def test_a_slight_fault_on_round_data_does_not_pass_for_rounding():
    def code(phi, y, *others):
        theta, P = port("dead_zone", longest=SHORT)(phi, y, *others)
        return theta * (1 + 1e-8 * (phi == phi.round()).all()), P

    assert rlsproof.check(code, spec=loaded("dead_zone")).verdict == "wrong"


def rare(theta, P, phi, y, lam):
    theta, P = specs.textbook(theta, P, phi, y, lam)
    if np.trace(P) < 0:
        P = np.eye(len(P))
    return theta, P


short_textbook = port("textbook", longest=SHORT)


def test_a_branch_that_no_case_took_is_reported():
    # In a process of its own, since lines cannot be watched while the tests' coverage is.
    names = f"{__name__}:short_textbook", "--spec", f"{__name__}:rare"
    command = sys.executable, "-m", "rlsproof", "check", *names, "--n", 2, "--json"
    report, line = json.loads(run(*command, cwd=ROOT)), inspect.getsourcelines(rare)[1] + 2
    assert report["verdict"] == "correct" and not report["proved"]
    assert any(f"line {line})" in limit and "other branch" in limit for limit in report["limits"])
    assert (line + 1, "P = np.eye(len(P))") in [(x["line"], x["text"]) for x in report["not_run"]]


def coin(theta, P, phi, y, lam):
    theta, P = specs.textbook(theta, P, phi, y, lam)
    return (theta if P[0, 0] / 3 * 3 >= P[0, 0] else -theta), P


def test_a_comparison_that_only_rounding_decides_gives_no_verdict():
    report = rlsproof.check(port("textbook"), spec=coin)
    assert report.verdict == "inconclusive"
    assert all("too close to call" in outcome.message for outcome in report.outcomes)


class OnlyTheta:
    def __init__(self, lam, theta0, P0):
        self.lam, self.S = lam, np.linalg.inv(P0)
        self.b = self.S @ theta0

    def update(self, phi, y):
        self.S = self.lam * self.S + phi.T @ phi
        self.b = self.lam * self.b + phi.T @ y
        return np.linalg.solve(self.S, self.b)


@pytest.mark.long
def test_a_class_may_give_theta_alone():
    spec = spec_from(OnlyTheta)
    for form in FORMS:
        report = rlsproof.check(port("textbook", form, SHORT), spec=spec)
        assert report.verdict == "correct" and not report.compared_P, str(report)
    assert rlsproof.check(port("capped"), spec=spec).verdict == "wrong"
    with pytest.raises(rlsproof.InputError, match="gives no P"):
        suite(spec=spec)


@pytest.mark.long
def test_a_threshold_is_reached_with_everything_compiled_in():
    options = {"spec": loaded("capped"), "n": 2, "lam": 0.98, "p0": 1.0, "theta0": 0.0}
    assert rlsproof.check(port("capped", longest=1000), **options).verdict == "correct"
    assert rlsproof.check(port("capped", cap=7.5 * (1 + 1e-6)), **options).verdict == "wrong"


@pytest.mark.long
@pytest.mark.parametrize(
    "options",
    [{"arx": (1, 2)}, {"regressors": lambda rng, k: np.c_[rng.normal(size=k), np.ones(k)]}],
)
def test_a_port_may_build_its_own_regressors(options):
    for factor, verdict in ((1, "correct"), (1 + 1e-6, "wrong")):
        code = port("dead_zone", longest=1100, zone=0.05 * factor)
        assert rlsproof.check(code, spec=loaded("dead_zone"), **options).verdict == verdict


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "import numpy as np\n\n" + inspect.getsource(specs.dead_zone)
    (tmp_path / "prototype.py").write_text(source)
    (tmp_path / "port.py").write_text(
        source.replace("0.05", "0.5")
        + "\nclass Port:\n"
        + "    def __init__(self, lam, theta0, P0):\n"
        + "        self.lam, self.state = lam, (theta0, P0)\n"
        + "    def update(self, phi, y):\n"
        + "        self.state = dead_zone(*self.state, phi, y, self.lam)\n"
        + "        return self.state\n"
    )
    return tmp_path


def test_saved_cases_replay_and_never_load_a_spec_that_has_changed(cli, files):
    spec = ["--spec", "prototype.py:dead_zone"]
    status, out, _ = cli("check", "port.py:Port", *spec, "--n", 2, "--save", "cases.json", "--json")
    assert status == 1 and json.loads(out)["spec"] == spec[1]
    assert " ".join(spec) in json.loads(out)["findings"][0]["replay"]
    replay = ["check", "port.py:Port", "--replay", "cases.json"]
    assert cli(*replay)[0] == 1

    changed = (files / "prototype.py").read_text().replace("0.05", "0.5")
    (files / "prototype.py").write_text(changed + "\nopen('loaded', 'w').close()\n")
    status, _, error = cli(*replay)
    assert status == 2 and "has changed" in error and not (files / "loaded").exists()
    assert cli(*replay, *spec)[0] == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--spec", "missing.py:step"], "there is no file"),
        (["--spec", "prototype.py:dead_zone", "--algorithm", "kalman"], "give one"),
        (["--spec", "prototype.py:dead_zone", "--outputs", "2"], "--outputs"),
        (["--spec", "prototype.py:dead_zone", "--p", "2"], "p = 1"),
        (["--spec", "drops.py:dead_zone"], "drops to float64"),
        (["--spec", "broken.py:dead_zone"], "NameError"),
    ],
)
def test_bad_usage_gets_one_message(cli, files, options, words):
    source = (files / "prototype.py").read_text()
    (files / "drops.py").write_text(source.replace("(lam + x", "float(lam + x"))
    (files / "broken.py").write_text(source.replace("(lam + x", "(lamda + x"))
    status, out, error = cli("check", "port.py:Port", *options)
    assert (status, out) == (2, "") and words in error


@pytest.mark.long
def test_vectors_hold_right_ports_and_catch_a_threshold_off_by_a_millionth():
    vectors = suite(spec=loaded("dead_zone"))

    def failures(code, precision):
        for vector in vectors:
            if tolerance := vector.tolerance.get(precision):
                theta, P = (
                    x[vector.checkpoints] for x in code(*vector.case.problem.arguments(precision))
                )
                is_right = (abs(theta - vector.theta).max(axis=1) <= tolerance.theta).all()
                if not is_right or not (abs(P - vector.P).max(axis=(1, 2)) <= tolerance.P).all():
                    yield vector.case.id

    assert sum("float32" in vector.tolerance for vector in vectors) > 25
    for form in set(FORMS) - set(UNSYMMETRIC):
        for precision in ("float32", "float64"):
            assert list(failures(port("dead_zone", form), precision)) == []
    for factor in (1 + 1e-6, 1 - 1e-6):
        assert list(failures(port("dead_zone", zone=0.05 * factor), "float64"))
