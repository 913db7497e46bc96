"""Programs, through standard input and output."""

import shlex
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance.runners.program import decode, encode
from rlsproof.problem import Method, Problem
from tests.support import need_program


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("c"), Path(__file__).with_name("filter.c")
    for real in ("float", "double"):
        build = [need_program("gcc"), "-std=c11", f"-DREAL={real}", source, "-lm", "-o"]
        subprocess.run([*build, folder / real], check=True)
    return {real: shlex.quote(str(folder / real)) for real in ("float", "double")}


@pytest.mark.parametrize(
    ("real", "format", "precision"), [("double", "%.17g", None), ("float", "%.9g", "float32")]
)
@pytest.mark.sweep(2)
def test_c_with_fused_multiply_add_is_correct(programs, real, format, precision):
    report = rlsproof.check(command=f"{programs[real]} {format}", precision=precision)
    assert (report.verdict, report.stability, report.compared_P) == ("correct", "stable", True)
    assert report.notes[0] == "not tested: p > 1"


@pytest.mark.parametrize(
    ("real", "format", "words"),
    [
        ("float", "%.9g", "looks like single precision"),
        ("double", "%.9g", "at most 9 significant"),
        ("double", "%g", "at most 6 significant"),
        ("double", "%f", "6 decimal places"),
        ("double", "%.20f", "20 decimal places"),
    ],
)
@pytest.mark.sweep(3)
def test_missing_digits_are_named(programs, real, format, words):
    report = rlsproof.check(command=f"{programs[real]} {format}")
    assert report.verdict == "wrong"
    assert words in report.findings[0].cause.description


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("echo why >&2; exit 3", "exited with status 3; it last wrote: why"),
        ("kill -SEGV $$", "crashed with SIGSEGV"),
        ("true", "printed 0 lines for 10 steps"),
        ("echo theta = 1", "line 1 of its output is not numbers: 'theta = 1'"),
        (r"printf '\377\n'", "not numbers"),
        ("echo 1 2 3", "has 3 numbers; every line needs 2"),
        ("yes 1 2", "far more than 10 lines"),
    ],
)
def test_misbehaviour_is_wrong_and_named(command, words):
    report = rlsproof.check(command=command)
    assert (report.verdict, report.counts["passed"]) == ("wrong", 0)
    assert words in report.findings[0].message


def test_right_output_before_a_crash_is_no_pass(programs):
    report = rlsproof.check(command=f"{programs['double']} %a; kill -SEGV $$")
    assert (report.verdict, report.counts["passed"]) == ("wrong", 0)


def test_hang_is_stopped_with_its_children(tmp_path):
    pulse = tmp_path / "pulse"
    child = f"while :; do echo >> {shlex.quote(str(pulse))}; sleep 0.01; done"
    report = rlsproof.check(command=f"({child}) & wait", timeout=0.5)
    assert (report.verdict, report.counts["failed"]) == ("inconclusive", 1)
    beats = pulse.stat().st_size
    time.sleep(0.1)
    assert pulse.stat().st_size == beats


def test_missing_program_is_bad_usage():
    with pytest.raises(rlsproof.InputError, match="cannot run"):
        rlsproof.check(command="./no-such-program")


def test_input_follows_the_protocol():
    data = ([[[1, 2], [3, 4]]], [[5, 0.1]], 0.5, [6, 7], [[2, 1], [1, 3]])
    assert encode(Problem(*data)) == (
        "2 2 1 0.5 0\n6.0 7.0\n2.0 1.0 1.0 3.0\n1.0 2.0 3.0 4.0 5.0 0.1\n"
    )
    assert encode(Problem(*data, Method("vdf", 0.25))).startswith("2 2 1 0.5 0.25\n")
    kreisselmeier = Method("kreisselmeier", alpha=2, order=3)
    assert encode(Problem(*data, kreisselmeier)).startswith("2 2 1 0.5 0 2.0 -1 3\n")


def test_output_may_use_any_language_s_spelling():
    problem = Problem(np.eye(2), [0, 0], 1, [0, 0], np.eye(2))
    output = decode("0x1.8p+1 -nan(ind)\r\n\r\n Infinity\t-NaN\n", problem)
    np.testing.assert_equal(output.theta, [[3, np.nan], [np.inf, np.nan]])
