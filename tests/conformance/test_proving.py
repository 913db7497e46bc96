import json
import runpy
import sys

import pytest
from typer.testing import CliRunner

import rlsproof
from rlsproof import InputError
from rlsproof.cli import app
from rlsproof.conformance.equivalence import deciding
from rlsproof.conformance.proving import prove_spec
from tests.conformance.equivalence import steps
from tests.conformance.equivalence.steps import BOTH, ROW, ROW_RETURN, function, like_step
from tests.support import run

LINE = "proved equal to RLS for every size, in exact arithmetic"
SYMMETRISED = steps.EVERY_SIZE["joseph symmetrised"]
long = pytest.mark.long


@pytest.fixture
def write(tmp_path):
    def written(entry):
        (tmp_path / "mine.py").write_text(steps.source(entry), encoding="utf-8")
        return f"{tmp_path / 'mine.py'}:step"

    return written


def loaded(name):
    return runpy.run_path(name.rpartition(":")[0])["step"]


@pytest.mark.parametrize(
    ("entry", "verdict", "status"),
    [
        ("print('loading') || " + SYMMETRISED, "proved", 0),
        pytest.param(steps.REFUTED["sign"], "refuted", 1, marks=long),
        pytest.param("print(lam); " + SYMMETRISED, "unknown", 3, marks=long),
    ],
)
def test_the_command_gives_the_verdict_as_json_and_as_its_status(entry, verdict, status, write):
    done = CliRunner().invoke(app, ["prove", "--spec", write(entry), "--json"])
    assert (json.loads(done.stdout)["verdict"], done.exit_code) == (verdict, status)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--algorithm", "kalman"], "--spec"),
        (["theorem-1", "--spec", "a.py:b"], "leave out theorem-1"),
        (["--spec", "a.py:b", "--p", "2"], "--p 1"),
        (["--spec", "a.py:b", "--set", "q=1"], "no parameter"),
        (["--spec", "a.py:b", "--algorithm", "lms"], "use one of"),
        pytest.param(["--spec", "missing.py:b"], "no file missing.py", marks=long),
    ],
)
def test_bad_usage(arguments, words):
    error = CliRunner().invoke(app, ["prove", *arguments]).exception
    assert isinstance(error, InputError) and words in str(error)


@long
@pytest.mark.parametrize(
    ("entry", "words"),
    [("import time; time.sleep(1000)", "within 1 s"), ("import os; os._exit(7)", "7")],
)
def test_a_step_that_hangs_or_dies_is_unknown(entry, words, write):
    decision = prove_spec(write(entry), timeout=1)
    assert decision.verdict == "unknown" and words in decision.reason


@long
def test_a_check_of_a_step_has_the_line(write):
    report = rlsproof.check(write(SYMMETRISED))
    assert report.verdict == "correct"
    assert report.to_dict()["proved"] == LINE and LINE in repr(report)


@long
@pytest.mark.parametrize(
    ("entry", "options", "line"),
    [
        (
            function("step", "x, d, w, P, lam", f"theta, y = w, [d]; {ROW}{ROW_RETURN}") + "||",
            {},
            "proved equal to RLS for every n, but only for p = 1, in exact arithmetic",
        ),
        (
            like_step("step", ", q", BOTH + "return theta, (P + P.T) / 2 + q * np.eye(len(P))")
            + "||",
            {"algorithm": "kalman"},
            "proved equal to kalman with any q for every size, in exact arithmetic",
        ),
        ("if len(theta) > 500:;     lam = 1; " + SYMMETRISED, {}, None),
    ],
)
def test_the_line_is_about_the_step_as_it_was_called(entry, options, line, write):
    report = rlsproof.check(loaded(write(entry)), n=2, **options)
    assert (report.verdict, report.proved) == ("correct", line)


@long
def test_a_proof_that_breaks_costs_the_check_only_its_line(write, monkeypatch):
    monkeypatch.setattr(deciding, "decide", lambda *_: 1 / 0)
    report = rlsproof.check(loaded(write(SYMMETRISED)), n=2)
    assert (report.verdict, report.proved) == ("correct", None)


@long
def test_code_that_is_no_step_does_not_load_sympy():
    script = (
        "import sys, rlsproof; from rlsproof.estimators import Covariance; "
        "from rlsproof.conformance import proving; proving.Deciding = None; "
        "print(rlsproof.check(Covariance, n=2).verdict, 'sympy' in sys.modules)"
    )
    assert run(sys.executable, "-c", script).split() == ["correct", "False"]
