"""Errors and lines that never ran are found in the user's own code."""

import subprocess
import sys
from importlib import import_module

import pytest

from rlsproof.conformance.cases import suite
from rlsproof.conformance.runners import open_runner
from rlsproof.conformance.settings import Settings

PROBLEM = next(case.problem for case in suite(Settings()) if case.id == "first-steps")
FILTER = """\
import numpy as np

def unrelated():
    return 1

class RLS:
    def __init__(self, n, lam, delta, start=None):
        if lam > 1:
            lam = 1
        self.lam, self.w, self.P = lam, np.zeros(n), delta * np.eye(n)

    def update(self, x, d):
        if x.ndim != 1:
            self.complaint = "only a wrong guess comes here"
            raise ValueError
        g = self._gain(x)
        self.w = self.w + g * (d - x @ self.w)
        self.P = (self.P - np.outer(g, x @ self.P)) / self.lam

    def _gain(self, x):
        if self.P.trace() > 1e300:  # pragma: no cover
            self.P = np.eye(len(x))
        return self.P @ x / (self.lam + x @ self.P @ x)

    def reset(self):
        self.w = 0 * self.w

def singular(phi, y, lam, theta0, P0):
    return np.linalg.inv(0 * P0)
"""
NOT_RUN = [
    (14, 'self.complaint = "only a wrong guess comes here"'),
    (22, "self.P = np.eye(len(x))"),
]


@pytest.fixture(params=["project", "site-packages"])
def folder(request, tmp_path, monkeypatch):
    folder = tmp_path / request.param
    folder.mkdir()
    (folder / "their_filter.py").write_text(FILTER)
    monkeypatch.syspath_prepend(folder)
    yield folder
    sys.modules.pop("their_filter", None)


def lines_not_run(target):
    with open_runner(target) as run:
        run.discover([PROBLEM, PROBLEM.head(7)], False)
        run(PROBLEM)
        return [(line.line, line.text) for line in run.not_run()]


def test_error_is_located_below_a_wrapper_and_above_numpy(folder):
    singular = import_module("their_filter").singular
    with open_runner(lambda *arguments: singular(*arguments)) as run:
        assert run(PROBLEM).message.endswith("Singular matrix (their_filter.py, line 29)")


@pytest.mark.sweep(2)
def test_only_lines_of_the_update_are_listed(folder):
    assert lines_not_run("their_filter:RLS") == NOT_RUN


@pytest.mark.long
@pytest.mark.parametrize("folder", ["project"], indirect=True)
def test_callable_is_watched_unless_another_tracer_is(folder):
    script = f"""
import sys, coverage
from their_filter import RLS
from {__name__} import lines_not_run, NOT_RUN

assert lines_not_run(RLS) == NOT_RUN and sys.gettrace() is None
outer = coverage.Coverage(data_file=None, config_file=False, include="*/their_filter.py")
outer.start()
assert lines_not_run(RLS) == []
outer.stop()
data = outer.get_data()
assert 23 in data.lines(*data.measured_files())
sys.settrace(debugger := lambda *_: None)
assert lines_not_run(RLS) == [] and sys.gettrace() is debugger
"""
    paths = f"import sys; sys.path[:] = {sys.path!r}"
    subprocess.run([sys.executable, "-c", paths + script], check=True)
