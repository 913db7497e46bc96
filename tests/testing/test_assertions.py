import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.errors import FailedHealthCheck, Unsatisfiable

from rlsproof import InputError, Problem
from rlsproof.conformance.tolerances import derived
from rlsproof.testing import assert_correct, assert_matches, parametrize, strategies
from tests.catalogue import FAULTY, RIGHT, directional
from tests.support import ROOT

PROBLEM = Problem([[1, 1], [1, 0], [2, 1]], [1, 2, 1], 0.5, [0, 0], np.diag([2.0, 3.0]))
CAO = directional.RIGHT["cao"]["covariance"]


def declines(*arguments):
    raise NotImplementedError("not today")


def cases_of(mark):
    return {parameter.id: parameter.values[0] for parameter in mark.args[1]}


def test_assert_correct_returns_the_report_of_right_code():
    assert assert_correct(CAO, algorithm="cao", n=2).verdict == "correct"


def test_assert_correct_fails_with_the_report_and_saves_what_failed(tmp_path):
    file = tmp_path / "failure.json"
    with pytest.raises(AssertionError, match="P0 were its inverse"):
        assert_correct(FAULTY["P0_inverse"], save=file)
    for case in cases_of(parametrize(replay=file)).values():
        case.check(RIGHT["textbook"])
        with pytest.raises(AssertionError, match="wrong"):
            case.check(FAULTY["P0_inverse"])


def test_assert_correct_never_passes_on_too_little_evidence():
    with pytest.raises(AssertionError, match="inconclusive"):
        assert_correct(declines)
    with pytest.raises(InputError, match="whole suite"):
        assert_correct(RIGHT["textbook"], case="scalar")


@pytest.mark.long
def test_assert_correct_fails_on_fragile_only_if_strict():
    assert assert_correct(RIGHT["reused_product"]).stability == "fragile"
    with pytest.raises(AssertionError, match="fragile"):
        assert_correct(RIGHT["reused_product"], strict=True)


def test_parametrize_runs_no_reference_and_honours_its_options(monkeypatch):
    monkeypatch.setattr(derived, "solve", None)
    cases = cases_of(parametrize(n=3, lam=0.75, precision="float32", seed=7))
    assert len(cases) > 40
    assert {(case.problem.n, case.problem.lam) for case in cases.values()} == {(3, 0.75)}
    monkeypatch.undo()

    cases["stability"].check(RIGHT["reused_product"])
    with pytest.raises(AssertionError, match="fragile"):
        cases["stability"].check(RIGHT["reused_product"], strict=True)
    with pytest.raises(pytest.skip.Exception, match="not today"):
        cases["general"].check(declines)


@pytest.mark.long
def test_pytest_selects_one_case_by_its_id(tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "import rlsproof.testing\n"
        "from tests.catalogue import FAULTY\n"
        "@rlsproof.testing.parametrize()\n"
        "def test_rls(case):\n"
        "    case.check(FAULTY['theta0_ignored'])\n"
    )
    chosen = [f"test_mine.py::test_rls[{id}]" for id in ("scalar", "start")]
    command = [sys.executable, "-m", "pytest", "-q", "-o", f"pythonpath={ROOT}", *chosen]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED test_mine.py::test_rls[start]" in out
    assert "1 failed, 1 passed" in out


def test_failing_problem_is_saved_for_the_command_to_replay(tmp_path, cli):
    file = tmp_path / "failure.json"
    for _ in range(2):
        with pytest.raises(AssertionError, match=r"(?s)theta is off by .* at step 0.*saved in"):
            assert_matches(FAULTY["lam_root"], PROBLEM, save=file)
    status, out, _ = cli("check", "rlsproof.estimators:UD", "--replay", file, "--json")
    assert (status, json.loads(out)["cases"]["passed"]) == (0, 1)


def test_saving_replaces_no_other_kind_of_file(tmp_path):
    file = tmp_path / "notes.json"
    file.write_text("{}")
    with pytest.raises(AssertionError, match="not saved"):
        assert_matches(FAULTY["lam_root"], PROBLEM, save=file)
    assert file.read_text() == "{}"


def test_tolerance_follows_the_precision():
    assert_matches(FAULTY["ppm_gain"], PROBLEM, precision="float32")
    with pytest.raises(AssertionError, match="theta is off"):
        assert_matches(FAULTY["ppm_gain"], PROBLEM)


def test_steps_that_wind_up_beyond_judging_are_not_run():
    problem = Problem(np.ones((100, 2)), np.ones(100), 0.5, [0, 0], np.eye(2))
    with pytest.raises(np.linalg.LinAlgError):
        RIGHT["normal_equations"](*problem.arguments())
    assert_matches(RIGHT["normal_equations"], problem)
    with pytest.raises(AssertionError, match="theta is off"):
        assert_matches(FAULTY["leakage"], problem)


def test_a_problem_that_was_not_judged_is_no_pass():
    hopeless = Problem([[1, 1]], [1], 1, [0, 0], 1e20 * np.eye(2))
    with pytest.raises(AssertionError, match="not judged: the first step is too ill-conditioned"):
        assert_matches(RIGHT["qr"], hopeless)
    with pytest.raises(AssertionError, match="not judged: not today"):
        assert_matches(declines, PROBLEM)

    @settings(max_examples=2)
    @given(strategies.exciting(n=1, p=1))
    def test(problem):
        assert_matches(declines, problem)

    with pytest.raises((Unsatisfiable, FailedHealthCheck)):
        test()


def test_other_algorithms_are_judged_as_themselves():
    assert_matches(CAO, PROBLEM, algorithm="cao")
    with pytest.raises(AssertionError, match="is off by"):
        assert_matches(directional.vdf, PROBLEM, algorithm="cao", eps=0.25)


def test_a_problem_must_be_a_problem():
    with pytest.raises(InputError, match="problem is a tuple"):
        assert_matches(CAO, PROBLEM.arguments())
