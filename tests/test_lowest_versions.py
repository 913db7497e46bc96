"""Every command works with exactly the lowest versions that pyproject.toml allows."""

import re
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import pytest

from rlsproof.cli import COMMANDS
from tests.support import LONG, ROOT, need_program, run

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("lowest")]

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
# The arguments of each command, and words that it must print.
USES = {
    "check": ("rlsproof.estimators:UD --junit junit.xml", "correct, stable"),
    "diagnose": ("log.csv --y 3 --lam 0.9 --p0 1 --plot log.png", "wind-up"),
    "prove": ("inversion-lemma --json", '"proved"'),
    "explain": ("theorem-1", "Theorem 1"),
    "example": ("7", "Holds"),
    "vectors": ("--out vectors", "vectors.mat"),
    "init": ("python", "rls.py"),
    "book": ("--out book", "index.html"),  # which also checks every proof and draws every figure
}
# Examples 9 and 12 in full would be half of the book's time. Its worker also runs the top level.
QUICK_BOOK = """
from rlsproof.cli import main
from rlsproof.paper.examples import finite_precision

finite_precision.STEPS = 400
if __name__ == "__main__":
    main()
"""
PYTEST_SUITE = """
from hypothesis import given, settings
from rlsproof.estimators import UD
from rlsproof.testing import assert_matches, parametrize, strategies

@parametrize()
def test_case(case):
    case.check(UD)

@settings(deadline=None, max_examples=5, derandomize=True)
@given(strategies.exciting() | strategies.rank_deficient() | strategies.ill_conditioned())
def test_drawn(problem):
    assert_matches(UD, problem)
"""


def lowest_versions():
    project = PYPROJECT["project"]
    required = PYPROJECT["build-system"]["requires"] + project["dependencies"]
    assert [name for name in required if ">=" not in name] == [], "each needs a lower bound"
    # Users do not install the tools of development, which may need newer versions than we do.
    extras = project["optional-dependencies"]
    optional = [name for extra in extras if extra != "dev" for name in extras[extra]]
    return [name.replace(">=", "==") for name in required + optional if ">=" in name]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """The interpreter of a fresh environment that holds a copy of this checkout."""
    folder = tmp_path_factory.mktemp("lowest")
    version = re.search(r"[\d.]+", PYPROJECT["project"]["requires-python"])[0]
    is_lowest = sys.version.startswith(f"{version}.")
    base = sys.executable if is_lowest else need_program(f"python{version}")
    run(base, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"

    def install(*arguments):
        # As in scripts/venv.sh: uv is far quicker, but only pip reads pip's settings.
        uv = [sys.executable, "-m", "uv", "pip", "install", "--python", python, *arguments]
        if subprocess.run(uv, capture_output=True).returncode:
            run(sys.executable, "-m", "pip", "--python", python, "install", *arguments)

    for name in ("rlsproof", "derivations", "pyproject.toml", "README.md"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    install(*lowest_versions(), "wheel")  # old setuptools needs wheel in order to build
    install("--no-deps", "--no-build-isolation", folder)
    return python


@pytest.mark.parametrize("command", COMMANDS)
def test_command(command, python, tmp_path):
    arguments, words = USES[command]
    u = np.random.default_rng(0).normal(size=300)
    np.savetxt(tmp_path / "log.csv", np.c_[u, 2 * u, 3 * u], delimiter=",")
    (tmp_path / "quick_book.py").write_text(QUICK_BOOK)
    start = ["quick_book.py"] if command == "book" and not LONG else ["-m", "rlsproof"]
    assert "Usage" in run(python, "-m", "rlsproof", command, "--help", cwd=tmp_path)
    assert words in run(python, *start, command, *arguments.split(), cwd=tmp_path)


def test_bad_usage(python):
    done = subprocess.run(
        [python, "-m", "rlsproof", "init"], cwd=python.parent, capture_output=True
    )
    assert (done.returncode, b"Missing argument" in done.stderr) == (2, True)


def test_the_helpers_for_pytest_and_hypothesis(python, tmp_path):
    (tmp_path / "test_mine.py").write_text(PYTEST_SUITE)
    tests = "test_mine.py::test_case[zero-rows]", "test_mine.py::test_drawn"
    assert "2 passed" in run(python, "-m", "pytest", *tests, cwd=tmp_path)
