"""Each starter is written, built by the commands that it prints, and checked."""

import shlex
import subprocess
import sys
from functools import cache

import pytest

import rlsproof
from rlsproof import starters
from rlsproof.testing import assert_matches
from tests.support import need_program

# The toolchain, the file with the update, and a slip to make in it.
STARTERS = {
    "c": ("cc", "rls.c", "d += phi[i] * g[i]", "d = 1 + phi[i] * g[i]"),
    "rust": ("rustc", "rls.rs", "*entry /= self.lam", "*entry /= self.lam.sqrt()"),
    "javascript": ("node", "rls.mjs", "(g[i] * g[j])", "dot(g, g)"),
    "octave": ("octave-cli", "rls_update.m", "lam * eye", "eye"),
    "python": ("python3", "rls.py", "np.outer(g, g)", "g * g"),
}
# MSVC has no variable-length arrays, and embedded projects often forbid silent conversions.
STRICT_C = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror=vla"
PROBLEM = rlsproof.Problem([[1, 1], [1, 0], [2, 1]], [1, 2, 1], 0.5, [0, 0], [[2, 0], [0, 2]])


@pytest.fixture(scope="module", autouse=True)
def vectors_made_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(starters, "files", cache(starters.files))
        yield


@pytest.fixture
def start(cli, tmp_path, monkeypatch):
    """Write a starter in an empty folder, and return the commands that were printed."""
    monkeypatch.chdir(tmp_path)

    def start(language):
        need_program(STARTERS[language][0])
        status, out, _ = cli("init", language)
        assert status == 0
        return [line.strip() for line in out.splitlines() if line.startswith("    ")]

    return start


def build(commands, flags=""):
    """Run the compilers, which must not warn. Return the arguments of `rlsproof check`."""
    for command in commands:
        if command.startswith(("cc ", "rustc ")):
            done = subprocess.run(f"{command} {flags}", shell=True, capture_output=True, text=True)
            assert (done.returncode, done.stderr) == (0, "")
    (check,) = (command for command in commands if command.startswith("rlsproof check"))
    return shlex.split(check)[1:]


def edit(path, old, new):
    assert path.read_text().count(old) == 1
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.sweep(
    len(starters.LANGUAGES)
)  # a program starts once for each case, and C is quickest
@pytest.mark.parametrize("language", starters.LANGUAGES)
def test_starter_is_correct_and_stable(language, start, cli):
    status, out, _ = cli(*build(start(language)))
    assert (status, out.splitlines()[0].rpartition(": ")[2]) == (0, "correct, stable")
    assert "θ and P compared" in out


@pytest.mark.parametrize("language", starters.LANGUAGES)
def test_starter_passes_a_case_until_its_update_is_broken(language, start, cli, tmp_path):
    commands = start(language)
    check = build(commands)
    assert cli(*check, "--case", "three-outputs")[0] == 0

    _, name, right, slip = STARTERS[language]
    assert "YOUR UPDATE" in (tmp_path / name).read_text()
    edit(tmp_path / name, right, slip)
    build(commands)
    target, command = (None, check[2]) if "--exec" in check else (check[1], None)
    # This judges one case without the search for a cause, which would start the program many times.
    with pytest.raises(AssertionError, match="is off by"):
        assert_matches(target, PROBLEM, command=command)


def test_python_harness_speaks_the_protocol(start, tmp_path):
    start("python")
    command = f"{shlex.quote(sys.executable)} harness.py"
    assert rlsproof.check(command=command, case="three-outputs").counts["passed"] == 1
    edit(tmp_path / "rls.py", "return theta, P", "raise NotImplementedError")
    assert rlsproof.check(command=command, case="scalar").counts["skipped"] == 1


@pytest.mark.parametrize(("flags", "count"), [("", 45), ("-DRLS_FLOAT32", 37)])
def test_c_starter_runs_the_vectors_with_no_python(flags, count, start, tmp_path):
    commands = [command for command in start("c") if "harness.c" not in command]
    assert "./test_vectors" in commands

    def run_vectors():
        build(commands, f"-O0 {STRICT_C} {flags}")
        done = subprocess.run("./test_vectors", env={}, capture_output=True, text=True)
        return done.returncode, done.stdout

    assert run_vectors() == (0, f"{count} of {count} vectors passed\n")
    edit(tmp_path / "rls.c", "g[i] / d;", "g[i] / d * (g[i] / g[i]);")  # NaN on a zero row
    status, out = run_vectors()
    assert status == 1
    assert "FAIL rls-zero-rows (must-pass) at step 0" in out


@pytest.mark.parametrize("flags", ["", "-DRLS_FLOAT32"])
def test_c_harness_needs_nothing_that_msvc_lacks(flags, start, cli):
    commands = [command for command in start("c") if "test_vectors" not in command]
    check = build(commands, f"{STRICT_C} {flags}")
    assert cli(*check, "--case", "scalar", "--precision", "float32")[0] == 0


@pytest.mark.long
def test_c_starter_in_float_is_correct_and_stable(start, cli):
    check = build(start("c"), "-DRLS_FLOAT32")
    status, out, _ = cli(*check, "--precision", "float32")
    assert (status, "correct, stable" in out) == (0, True)


def test_nothing_is_overwritten_without_force(cli, tmp_path):
    folder = tmp_path / "my port"
    folder.mkdir()
    (folder / "rls.rs").write_text("mine")
    status, _, err = cli("init", "rust", "--out", folder)
    assert (status, "rls.rs exists" in err) == (2, True)
    assert [path.read_text() for path in folder.iterdir()] == ["mine"]

    status, out, _ = cli("init", "rust", "--out", folder, "--force")
    assert (status, f"cd '{folder}'" in out) == (0, True)
    assert "YOUR UPDATE" in (folder / "rls.rs").read_text()


def test_unknown_language_lists_the_known_ones(cli, tmp_path):
    status, _, err = cli("init", "fortran", "--out", tmp_path)
    assert (status, "c, rust, javascript, octave, python" in err) == (2, True)
    assert not any(tmp_path.iterdir())
