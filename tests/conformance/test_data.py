"""Checking code for complex data, weights and a lam for each step."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import checking, evidence, saved
from rlsproof.conformance.runners.calls import Loaded
from rlsproof.testing import assert_matches
from tests.catalogue import data
from tests.catalogue.data import FAULTY, FRAGILE, KINDS, RIGHT, H, changed, hermitian, options
from tests.conformance.helpers import only
from tests.support import need_program

pytestmark = pytest.mark.no_cover
textbook = RIGHT["textbook"]


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    """Short runs are enough for a verdict, and no one asks which lines ran."""
    monkeypatch.setattr(evidence, "_LEAST_STEPS", 1)
    monkeypatch.setattr(Loaded, "watch_lines", lambda self: None)


def small(code):
    """The code without the larger cases, whose references cost most of a check."""
    return only(code, lambda steps, p, n: steps <= 14 and n <= 4)


def cause(report):
    assert report.verdict == "wrong"
    return report.findings[0].cause


@pytest.mark.sweep(7)
@pytest.mark.parametrize("name", RIGHT)
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_right_forms_are_correct(name, precision):
    report = rlsproof.check(small(RIGHT[name]), **options("all", precision))
    assert report.verdict == "correct" and not report.limits
    assert "complex" not in " ".join(report.notes)


@pytest.mark.long
@pytest.mark.parametrize("name", ["potter", "reused_product"])
def test_the_long_runs_tell_stable_from_fragile(name):
    report = rlsproof.check(RIGHT[name], **options("all"))
    assert (report.verdict, report.counts["skipped"]) == ("correct", 0)
    assert report.stability == ("fragile" if name in FRAGILE else "stable")


@pytest.mark.sweep(3)
@pytest.mark.parametrize(("kind", "id", "code"), FAULTY)
def test_faults_are_named(kind, id, code):
    report = rlsproof.check(small(code), **options(kind))
    assert (cause(report).ids, cause(report).unexplained) == ((id,), ())
    assert report.findings[0].shrunk.case.problem.n <= 2
    json.dumps(report.to_dict(), allow_nan=False)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("line", ["lam", "W", "e"])
def test_a_constant_off_by_a_millionth_is_caught(kind, line):
    right = {"lam": lambda s: s["lams"][-1], "W": lambda s: s["W"]}.get(line)
    right = right or (lambda s: s["y"] - s["f"] @ s["theta"])
    code = changed(**{line: lambda s: right(s) * (1 - 1e-6)})
    case = {"complex": "first-steps", "weights": "weights"}.get(kind, "lams")
    assert rlsproof.check(code, case=case, **options(kind)).verdict == "wrong"


def stale(name, least):
    """It takes a new lam or weight only if that differs from the one in use by more than this."""

    def code(phi, y, lam, theta0, P0, W):
        values = {"lam": lam.copy(), "W": W.copy()}
        held = values[name]
        for k in range(1, len(held)):
            held[k] = held[k] if np.abs(held[k] - held[k - 1]).max() > least else held[k - 1]
        return textbook(phi, y, values["lam"], theta0, P0, values["W"])

    return code


@pytest.mark.parametrize(("name", "cases"), [("lam", "lams"), ("W", "weights")])
@pytest.mark.parametrize(("ramp", "least"), [("settling", 1e-9), ("gliding", 1e-2)])
def test_a_value_that_goes_stale_on_a_slow_ramp_is_caught(name, cases, ramp, least, monkeypatch):
    monkeypatch.setattr(checking, "find", lambda *_: [])  # only the verdict is wanted
    chosen = {"varying": "lam,weights", "case": f"{cases}-{ramp}"}
    assert rlsproof.check(stale(name, least), **chosen).verdict == "wrong"
    assert rlsproof.check(stale(name, 0), **chosen).counts["passed"] == 1


def test_a_lam_that_varies_is_shown_briefly():
    report = rlsproof.check(stale("lam", 1), case="lams", varying="lam,weights")
    assert re.search(r"λ varies, from 0\.\d\d?,", str(report))


def test_the_hermitian_convention_is_named_and_then_checked():
    code = small(hermitian(textbook))
    assert "--conjugate" in cause(rlsproof.check(code, **options("complex"))).remedy
    assert rlsproof.check(code, conjugate=True, **options("complex")).verdict == "correct"


@pytest.mark.sweep(4)
@pytest.mark.parametrize("mode", data.MODES)
def test_other_options_go_with_them(mode, monkeypatch):
    monkeypatch.setattr(checking, "find", lambda *_: [])  # only the verdict is wanted
    chosen, make = data.MODES[mode]
    kind = options("complex" if "lam" in chosen else "all") | {"n": 3 if "arx" in chosen else 2}
    kind = {name: x for name, x in kind.items() if name not in chosen}
    assert rlsproof.check(small(make(RIGHT["potter"])), **kind, **chosen).verdict == "correct"
    code = changed(e=lambda s: s["y"] - s["f"].conj() @ s["theta"])
    assert rlsproof.check(make(code), case="first-steps", **kind, **chosen).verdict == "wrong"


@pytest.mark.long
@pytest.mark.parametrize("algorithm", data.RELATIVES)
def test_relatives_take_them_too(algorithm):
    code, kind = small(data.RELATIVES[algorithm]), options("all")
    assert rlsproof.check(code, algorithm=algorithm, **kind).verdict == "correct"

    def squared(*arguments):
        return code(*arguments[:-1], arguments[-1] @ arguments[-1])

    assert cause(rlsproof.check(squared, algorithm=algorithm, **kind)).id == "weights-squared"


class Released:
    def __init__(self, lam, theta0, P0):
        self.state = theta0, P0

    def update(self, phi, y, lam, W):
        rows = textbook(phi[None], y[None], lam, *self.state, W[None])
        self.state = tuple(row[0] for row in rows)
        return self.state


class Haykin:
    def __init__(self, taps, lam=0.99, delta=0.01):
        self.w, self.P, self.lam = np.zeros(taps, complex), np.eye(taps) / delta, lam

    def update(self, u, d):
        k = self.P @ u / (self.lam + np.vdot(u, self.P @ u))
        self.w = self.w + k * np.conj(d - np.vdot(self.w, u))
        self.P = (self.P - np.outer(k, u.conj() @ self.P)) / self.lam


class PlainWeightsOwnMatrix(Haykin):
    """y = w^T x, and yet its P is the inverse of the sum of x x^H."""

    def update(self, u, d):
        self.w = self.w.conj()
        super().update(u, d)
        self.w = self.w.conj()


class OneWeight:
    def __init__(self, n, lam=0.99, p0=100.0):
        self.theta, self.P = np.zeros(n), p0 * np.eye(n)

    def update(self, x, y, weight=1.0, lam=1.0):
        g = float(weight) * self.P @ x
        k = g / (lam + x @ g)
        self.theta = self.theta + k * (y - x @ self.theta)
        self.P = (self.P - np.outer(k, x @ self.P)) / lam


def row_weights(X, y, w, lam, P0):
    S, b, rows = np.linalg.inv(P0), 0, []
    for f, out, each in zip(X, y, w, strict=True):
        S, b = lam * S + H(f) @ np.diag(each) @ f, lam * b + H(f) @ (each * out)
        rows.append(np.linalg.solve(S, b))
    return np.array(rows)


def weight_as_a_number(phi, y, lam, theta, P, w):
    """It runs on a 1 by 1 matrix too, so only p > 1 shows what it means."""
    rows = []
    for f, out, each in zip(phi, y, w, strict=True):
        K = P @ f.T @ np.linalg.inv(lam / each * np.eye(len(f)) + f @ P @ f.T)
        theta, P = theta + K @ (out - f @ theta), (P - K @ f @ P) / lam
        rows.append(theta)
    return np.array(rows)


def one_step(theta, P, phi, y, W, lam):
    return tuple(row[0] for row in textbook(phi[None], y[None], lam, theta, P, W[None]))


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("code", "chosen", "case", "words"),
    [
        (Haykin, options("complex"), "first-steps", "It follows y = wᴴx"),
        (PlainWeightsOwnMatrix, options("complex"), "first-steps", "P is the conjugate of its"),
        (OneWeight, {"varying": ["weights", "lam"]}, "lams-weights", "weight=w, lam=λ"),
        (Released, options("all"), "lams-weights-general", None),
        (row_weights, options("weights"), "weights-diagonal", "w=diag(W)"),
        (weight_as_a_number, options("weights"), "weights-diagonal", "w=diag(W)"),
        (one_step, options("all"), "lams-weights-general", "W, lam=λ"),
    ],
)
def test_ways_of_calling(code, chosen, case, words):
    report = rlsproof.check(code, case=case, **chosen)
    assert report.counts["passed"] == 1
    assert words in report.called_as if words else report.called_as is None


def test_code_that_refuses_a_weight_of_zero_has_a_limit():
    def positive(*arguments):
        np.linalg.cholesky(arguments[-1])
        return textbook(*arguments)

    report = rlsproof.check(small(positive), varying="weights")
    assert report.verdict == "correct" and "a weight of 0" in report.limits[0]


def test_code_that_takes_no_weight_but_one_is_not_called_correct():
    def unweighted(*arguments):
        if (arguments[-1] != np.eye(arguments[-1].shape[1])).any():
            raise NotImplementedError
        return textbook(*arguments)

    report = rlsproof.check(small(unweighted), varying="weights")
    assert report.verdict == "inconclusive" and "no case with weights" in report.notes[0]


@pytest.mark.parametrize(
    ("kind", "refuses", "words"),
    [
        ("complex", lambda phi, *_: np.iscomplexobj(phi), "complex data"),
        ("lams", lambda phi, y, lam, *_: np.ptp(lam), "a λ for each step"),
        ("lams", lambda phi, y, lam, *_: np.ndim(lam), "a λ for each step"),
        ("weights", lambda *arguments: True, "weights"),
    ],
)
def test_code_that_raises_on_a_whole_kind_of_data_is_not_wrong(kind, refuses, words):
    def code(*arguments):
        if refuses(*arguments):
            raise TypeError("not for me")
        return textbook(*arguments)

    report = rlsproof.check(small(code), **options(kind))
    assert report.verdict == "inconclusive" and f"no case with {words}" in report.notes[0]
    assert "not for me" in report.limits[0]


def test_an_error_for_one_value_of_lam_is_still_wrong():
    def code(phi, y, lam, theta0, P0):
        assert np.ptp(lam) < 0.5
        return textbook(phi, y, lam, theta0, P0)

    assert rlsproof.check(code, case="lams-drop", varying="lam").verdict == "wrong"


def test_dtype_is_passed_and_shown():
    class Typed(Haykin):
        def __init__(self, taps, lam, delta, dtype=complex):
            assert dtype == np.complex64
            super().__init__(taps, lam, delta)

    report = rlsproof.check(Typed, case="first-steps", precision="complex64")
    assert "dtype=complex64" in report.called_as


def test_an_idle_argument_for_a_weight_gets_a_note():
    class Weighted(OneWeight):
        def update(self, x, y, lam, weight=1.0):
            if len(x) > 3:
                raise NotImplementedError
            super().update(x, y, weight, lam)

    assert "--varying lam,weights" in rlsproof.check(Weighted, varying="lam").notes[-1]


def test_the_adapter_on_offer_has_a_place_for_the_weight():
    class Noisy(OneWeight):
        def update(self, x, y, lam, noise=1.0):
            super().update(x, y, 1 / noise, lam)

    with pytest.raises(rlsproof.InputError, match=r"(?s)Pass weights\[k, 0, 0\].*noise=\.\.\."):
        rlsproof.check(Noisy, varying="weights")


def test_saved_cases_replay_with_no_options(tmp_path):
    faulty = small(changed(W=lambda s: s["W"] * s["lam"] / s["lams"][0]))
    report = rlsproof.check(faulty, **options("all", "float32"))
    path = tmp_path / "cases.json"
    path.write_text(saved.dumps(report.failing_cases(), report.settings))
    assert json.loads(path.read_text())["version"] == 2
    for old, new in zip(report.failing_cases(), saved.load(path), strict=True):
        assert (saved.inputs(old.problem), new.format) == (saved.inputs(new.problem), "complex64")
    assert rlsproof.check(faulty, replay=path).counts["failed"] == 2
    assert rlsproof.check(textbook, replay=path).counts["passed"] == 2
    with pytest.raises(rlsproof.InputError, match="is for complex64"):
        rlsproof.check(textbook, replay=path, precision="float32")


def test_one_problem_of_the_users():
    problem = rlsproof.Problem(
        [[1j, 2], [1, 1]], [1, 2], [0.5, 1], [0, 0], np.eye(2), weights=[2, 3]
    )
    assert_matches(textbook, problem)
    with pytest.raises(AssertionError, match="theta is off"):
        assert_matches(changed(W=lambda s: s["W"] ** 2), problem)


def compiled(tmp_path, *flags):
    source, program = Path(__file__).with_name("weighted.c"), tmp_path / "filter"
    subprocess.run([need_program("gcc"), *flags, source, "-o", program], check=True)
    return str(program)


def test_a_program_reads_each_number_as_a_pair(tmp_path):
    report = rlsproof.check(command=compiled(tmp_path), **options("all"))
    assert report.verdict == "correct" and report.compared_P
    report = rlsproof.check(command=compiled(tmp_path, "-DFAULT"), **options("all"))
    assert cause(report).id == "conjugate-in-error"
    assert "--precision complex128 --varying lam,weights" in report.findings[0].replay


@pytest.mark.long
def test_through_files(tmp_path):
    program, folder = compiled(tmp_path), tmp_path / "cases"
    rlsproof.check(write_cases=folder, **options("all"))
    for path in folder.glob("*.in"):
        done = subprocess.run(program, input=path.read_bytes(), capture_output=True, check=False)
        if not done.returncode:
            path.with_suffix(".out").write_bytes(done.stdout)
    assert rlsproof.check(read_results=folder).verdict == "correct"
    (folder / "lams.out").write_bytes((folder / "lams-ones.out").read_bytes())
    assert rlsproof.check(read_results=folder).findings[0].cases == ("lams",)


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"varying": "noise"}, "varying is 'noise'"),
        ({"varying": "lam", "lam": 0.9}, "give one"),
        ({"varying": "lam", "lam": "auto"}, "give one"),
        ({"conjugate": True}, "--conjugate is for complex data"),
        ({"precision": "complex128", "algorithm": "vdf"}, "vdf does not take complex data"),
        ({"varying": "weights", "algorithm": "cao"}, "cao does not take weights"),
        ({"precision": "complex64", "regressors": np.ones}, "cannot go with complex data"),
        ({"varying": "weights"}, "--varying needs arguments"),
    ],
)
def test_what_does_not_go_together_is_refused(chosen, message):
    with pytest.raises(rlsproof.InputError, match=message):
        rlsproof.check(lambda phi, y, lam, theta0, P0: None, **chosen)
