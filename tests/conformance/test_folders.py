"""Cases and results as files."""

import json
import os
import subprocess

import numpy as np
import pytest

import rlsproof
from tests.catalogue import FAULTY, RIGHT, modes
from tests.support import need_program


def run_all(folder, function, longest=np.inf):
    """What a user's loop does. It knows the files only from docs/real-code.md."""
    for path in folder.glob("*.in"):
        numbers = np.array(path.read_text().split(), float)
        (n, p, steps), lam = numbers[:3].astype(int), numbers[3]
        theta0, P0, samples = np.split(numbers[5:], [n, n + n * n])
        phi, y = np.split(samples.reshape(steps, -1), [p * n], axis=1)
        if steps <= longest:
            result = function(phi.reshape(steps, p, n), y, lam, theta0, P0.reshape(n, n))
            rows = result[0] if isinstance(result, tuple) else result
            np.savetxt(path.with_suffix(".out"), rows, "%.17g")


@pytest.fixture
def folder(tmp_path, cli):
    status, out, _ = cli("check", "--write-cases", tmp_path / "cases")
    assert status == 0 and "--read-results" in out
    return tmp_path / "cases"


@pytest.mark.parametrize(
    ("function", "verdict", "stability"),
    [
        (RIGHT["reused_product"], "correct", "fragile"),
        (FAULTY["reset_at_10000"], "wrong", None),
        # Only further runs could tell this overflow from a fault.
        (RIGHT["growing_weights"], "inconclusive", "fragile"),
    ],
)
@pytest.mark.sweep(3)
def test_results_get_a_verdict(folder, function, verdict, stability):
    run_all(folder, function)
    report = rlsproof.check(read_results=folder)
    assert (report.verdict, report.stability) == (verdict, stability)


def test_a_cause_is_named_and_a_missing_file_is_a_skip(folder, cli):
    run_all(folder, FAULTY["lam_squared"], longest=50)
    status, out, _ = cli("check", "--read-results", folder, "--json")
    result = json.loads(out)
    assert (status, result["findings"][0]["cause_id"]) == (1, "lambda-squared")
    assert "its .out file is missing" in [case["message"] for case in result["results"]]
    assert cli("check", *result["findings"][0]["replay"].partition(" check ")[2].split())[0] == 1


def test_the_options_are_stored_with_the_cases(tmp_path):
    rlsproof.check(write_cases=tmp_path, n=3, lam=0.5, p0=10, returns="error")
    run_all(tmp_path, modes.errors(modes.compiled(0.5, 10)(RIGHT["sequential"])), longest=3000)
    report = rlsproof.check(read_results=tmp_path)
    assert (report.verdict, report.stability, report.settings.p0) == ("correct", "stable", (10,))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: "", "cut short"),
        (lambda text: "".join(text.splitlines(keepends=True)[:-1]), "cut short"),
        (lambda text: text[:-30], "cut short"),
        (lambda text: text[:-12], "cut short"),
        (lambda text: "Booting...\n" + text, "not numbers"),
    ],
)
@pytest.mark.sweep(3)
def test_a_damaged_result_gets_a_message(folder, cli, damage, words):
    run_all(folder, RIGHT["sequential"], longest=12)
    path = folder / "first-steps.out"
    path.write_text(damage(path.read_text()))
    status, out, err = cli("check", "--read-results", folder)
    assert (status, out) == (2, "")
    assert words in err and "first-steps.out" in err


def test_results_saved_by_windows_or_as_csv_are_read(folder):
    run_all(folder, RIGHT["sequential"], longest=12)
    path = folder / "first-steps.out"
    path.write_bytes(
        path.read_text().strip().replace(" ", ",").replace("\n", "\r\n").encode("utf-16")
    )
    assert rlsproof.check(read_results=folder, case="first-steps").counts["passed"] == 1


def test_stale_results_and_edited_cases_get_a_message(folder, cli):
    assert "no results" in cli("check", "--read-results", folder)[2]
    run_all(folder, RIGHT["sequential"], longest=12)
    assert "--force" in cli("check", "--write-cases", folder, "--seed", 1)[2]
    assert cli("check", "--write-cases", folder, "--seed", 1, "--force")[0] == 0
    assert "older than the cases" in cli("check", "--read-results", folder)[2]
    for path in folder.glob("*.out"):
        os.utime(path)
    (folder / "first-steps.in").write_text("1 1 1 1 0")
    assert "not the case that was written" in cli("check", "--read-results", folder)[2]


@pytest.mark.parametrize(
    "arguments",
    [
        ["--write-cases", "new", "mine.py:rls"],
        ["--write-cases", "new", "--lam", "auto"],
        ["--read-results", ".", "--n", "3"],
        ["--read-results", "."],
    ],
)
def test_bad_usage_is_refused(arguments, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (cli("check", *arguments)[0], os.listdir()) == (2, [])


@pytest.mark.long
def test_the_matlab_loop_runs_in_octave(folder, cli):
    assert cli("init", "matlab", "--out", folder.parent)[0] == 0
    command = [need_program("octave-cli"), "--norc", "--no-history", "--eval", "run_cases('cases')"]
    subprocess.run(command, cwd=folder.parent, check=True)
    report = rlsproof.check(read_results=folder)
    assert (report.headline, report.compared_P) == ("correct, stable", True)
