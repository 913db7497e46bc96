"""Python code that misbehaves gets a clear message, and never a pass."""

import json
import signal
import sys

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance.runners.worker import load
from tests.catalogue import RIGHT
from tests.conformance.helpers import SOURCE, brief

right = RIGHT["sequential"]


def changes_y(phi, y, *others):
    result = right(phi, y, *others)
    y[0] = 0
    return result


class Filter:
    """Right, and returns its own state, which it goes on to change."""

    def __init__(self, lam, theta0, P0):
        self.lam, self.theta, self.P = lam, theta0.copy(), P0.copy()

    def update(self, phi, y):
        theta, P = right(phi[None], y[None], self.lam, self.theta, self.P)
        self.theta[:], self.P[:] = theta[0], P[0]
        return self.theta, self.P


class KeepsCallersArray(Filter):
    def __init__(self, lam, theta0, P0):
        self.lam, self.theta, self.P = lam, theta0, P0.copy()


class ReturnsNothing:
    def __init__(self, lam, theta0, P0):
        pass

    def update(self, phi, y):
        pass


@pytest.mark.parametrize(
    ("target", "kind", "words"),
    [
        (lambda *a: 1 / 0, "raised", "ZeroDivisionError: division by zero (test_python_targets.py"),
        (lambda *a: sys.exit(0), "raised", "SystemExit: 0"),
        (lambda *a: right(*a)[0][2:], "bad-output", "with shape (8, 2); it must be (10, 2)"),
        (lambda *a: right(*a)[0] + 1j, "bad-output", "not an array of real numbers"),
        (lambda *a: [[1], [1, 2], "x"], "bad-output", "not an array of real numbers"),
        (lambda *a: right(*a)[0] * np.nan, "mismatch", "not finite (NaN or inf) at step 0"),
        (changes_y, "changed-inputs", "changed its input y"),
        (KeepsCallersArray, "changed-inputs", "changed its input theta0"),
        (ReturnsNothing, "bad-output", "returned None for theta"),
    ],
)
def test_misbehaviour_is_wrong_and_named(target, kind, words):
    report = rlsproof.check(target)
    (finding,) = report.findings
    assert (report.verdict, report.counts["passed"], finding.kind) == ("wrong", 0, kind)
    assert words in finding.message
    json.dumps(report.to_dict(), allow_nan=False)


def test_wrong_signature_is_bad_usage(cli):
    status, _, err = cli("check", "math:sin")
    assert status == 2
    assert "found no way to call sin(x)" in err


def test_state_kept_between_calls_is_named_and_replayed_with_the_whole_suite():
    calls = []

    def drifts(phi, y, *others):
        calls.append(1)
        return right(phi, y + len(calls) - 1, *others)

    (finding,) = rlsproof.check(brief(drifts)).findings
    assert (finding.cause.id, finding.replay) == ("unrepeatable", "rlsproof.check(restricted)")


def test_class_may_return_its_own_state():
    report = rlsproof.check(Filter, case="general")
    assert report.counts["passed"] == 1
    assert report.compared_P


def test_nested_lists_are_not_taken_for_theta_and_P():
    assert rlsproof.check(brief(lambda *a: right(*a)[0].tolist())).verdict == "correct"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGALRM")
def test_callable_that_hangs_is_stopped_once():
    calls, handler = [], signal.getsignal(signal.SIGALRM)

    def hangs(*arguments):
        calls.append(1)
        signal.pause()

    report = rlsproof.check(hangs, timeout=0.05)
    assert (report.verdict, report.findings[0].kind, calls) == ("inconclusive", "timeout", [1])
    assert signal.getsignal(signal.SIGALRM) == handler


@pytest.mark.parametrize(
    ("body", "timeout", "status", "words"),
    [
        ("import ctypes; ctypes.string_at(0)", 60, 1, "crashed with SIGSEGV"),
        ("import os; os._exit(0)", 60, 1, "exited with status 0"),
        ("while True: print('flood')", 1, 3, "no answer within 1 s"),
    ],
)
def test_named_target_is_isolated(cli, tmp_path, body, timeout, status, words):
    (tmp_path / "code.py").write_text(f"def rls(*arguments):\n    {body}\n")
    options = ("--json", "--timeout", timeout, "--case", "scalar")
    code, out, _ = cli("check", f"{tmp_path}/code.py:rls", *options)
    assert code == status
    assert words in json.loads(out)["findings"][0]["message"]


def test_printing_does_not_reach_the_json(capfd, tmp_path):
    noisy = "import os\ndef noisy(*a):\n    os.write(1, b'junk' * 99999)\n    return rls(*a)\n"
    (tmp_path / "code.py").write_text(f"print('hello')\n{SOURCE}\n{noisy}")
    assert rlsproof.check(f"{tmp_path}/code.py:noisy", case="scalar").counts["passed"] == 1
    assert capfd.readouterr() == ("", "")


def test_target_that_does_not_load_is_bad_usage(cli, tmp_path):
    (tmp_path / "code.py").write_text("def rls(:\n")
    status, out, err = cli("check", f"{tmp_path}/code.py:rls", "--json")
    assert (status, out) == (2, "")
    assert "SyntaxError" in err


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("sample.py", "as in file.py:name"),
        ("absent.py:rls", "no file absent.py"),
        ("sample.py:absent", "has no 'absent'"),
        ("math:pi", "neither a function nor a class"),
    ],
)
def test_bad_name_is_refused(target, words, tmp_path, monkeypatch):
    (tmp_path / "sample.py").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    with pytest.raises(rlsproof.InputError, match=words):
        load(target)
