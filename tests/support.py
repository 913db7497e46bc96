"""Settings and helpers that tests in several folders share."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROFILE = os.environ.get("RLSPROOF_PROFILE") or "quick"
# It may only deepen a test, as with more random examples. It never decides which tests exist.
LONG = PROFILE == "long"


@contextmanager
def untraced():
    """Pause coverage in a slow fixture, where the `no_cover` mark does not reach."""
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def run(*command, **options):
    """The standard output of a program that must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def need_program(name):
    """The program's path. A missing one is a skip for a contributor and a failure in CI."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path
