"""What a default `rlsproof check` takes beyond the code's own time, against an earlier release.

Both check the same two filters in plain NumPy, a function and a class. The code's own time is that
of calling it directly on the very cases that each release gave it.

The target is for the time on the clock, which needs two idle cores, since the checker works while
the code runs. CPU time counts every process, and changes less on a busy machine.
"""

import importlib.util
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from timing import BASELINE_RELEASE, ROOT, baseline_release, process_times, report, size

REPEATS = size(7, small=1)
TARGET_RATIO = 0.5
FILTERS = """
import numpy as np

def function(phi, y, lam, theta0, P0):
    estimator = Class(lam, theta0, P0)
    states = [estimator.update(*sample) for sample in zip(phi, y)]
    return np.array([theta for theta, _ in states]), np.array([P for _, P in states])

class Class:
    def __init__(self, lam, theta0, P0):
        self.lam, self.theta, self.P = lam, theta0, P0

    def update(self, phi, y):
        theta, P = self.theta, self.P / self.lam
        for row, output in zip(phi, y):
            g = P @ row
            d = 1 + row @ g
            theta, P = theta + g / d * (output - row @ theta), P - np.outer(g, g) / d
        self.theta, self.P = theta, P
        return theta, P
"""
RECORDER = """
import pickle
from filters import function

def recorded(phi, y, lam, theta0, P0):
    with open({path!r}, "ab") as file:
        pickle.dump((phi, y, lam, theta0, P0), file)
    return function(phi, y, lam, theta0, P0)
"""

Times = tuple[float, float]  # seconds on the clock, and of CPU


def check(target: str, release: Path) -> Times:
    return process_times("-m", "rlsproof", "check", target, folder=release)


def cases_of(release: Path, folder: Path) -> list[Any]:
    """The arguments of every call in a check. This run also lets Python cache the bytecode."""
    path, cases = folder / "calls.pickle", []
    path.write_bytes(b"")
    (folder / "recorder.py").write_text(RECORDER.format(path=str(path)))
    check(f"{folder / 'recorder.py'}:recorded", release)
    with path.open("rb") as file, suppress(EOFError):
        while True:
            cases.append(pickle.load(file))
    return cases


def direct_calls(path: Path) -> dict[str, Callable[..., object]]:
    spec = importlib.util.spec_from_file_location("filters", path)
    assert spec and spec.loader
    filters = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(filters)

    def updates(phi: Any, y: Any, *prior: Any) -> None:
        update = filters.Class(*prior).update
        for sample in zip(phi, y, strict=True):
            update(*sample)

    return {"function": filters.function, "Class": updates}


@np.errstate(all="ignore")
def own_seconds(call: Callable[..., object], cases: list[Any]) -> float:
    start = time.process_time()
    for arguments in cases:
        call(*arguments)
    return time.process_time() - start


def compare(releases: dict[str, Path], folder: Path) -> None:
    path = folder / "filters.py"
    path.write_text(FILTERS)
    cases = {name: cases_of(release, folder) for name, release in releases.items()}
    print(f"{'seconds':20}runs   steps   the code   the checker: on the clock   of CPU")
    ratios = []
    for target, call in direct_calls(path).items():
        # The releases take turns, so that a busy spell slows them alike.
        runs = [
            [(own_seconds(call, cases[x]), *check(f"{path}:{target}", releases[x])) for x in cases]
            for _ in range(REPEATS)
        ]
        best = np.min(runs, axis=0)
        beyond = best[:, 1:] - best[:, :1]
        for name, own, (clock, cpu) in zip(cases, best[:, 0], beyond, strict=True):
            label, steps = f"{target.lower()}, {name}", sum(len(case[0]) for case in cases[name])
            print(f"{label:20}{len(cases[name]):4}{steps:8}{own:11.2f}{clock:28.2f}{cpu:9.2f}")
        ratios.append(beyond[0] / beyond[-1])
    if len(releases) > 1:
        clock, cpu = np.max(ratios, axis=0)
        measured = f"at most {clock:.2f} of the time of {BASELINE_RELEASE} on the clock"
        report(measured, target=f"{TARGET_RATIO}", met=clock <= TARGET_RATIO)
        print(f"at most {cpu:.2f} of its CPU time")


def main() -> None:
    with baseline_release() as released, TemporaryDirectory() as folder:
        compare({"now": ROOT} | ({BASELINE_RELEASE: released} if released else {}), Path(folder))


if __name__ == "__main__":
    main()
