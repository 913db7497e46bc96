"""What the benchmarks share: their size, their clocks and the way they report a target.

A benchmark exits with 0 whether or not it meets its targets, because a busy machine misses them.
Any other status is a crash or a wrong result. With RLSPROOF_SMALL=1 the slow scripts run at a size
that only shows that they work, which is how CI runs them.
"""

import io
import os
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

T = TypeVar("T")
SMALL = os.environ.get("RLSPROOF_SMALL") == "1"
ROOT = Path(__file__).resolve().parents[1]
BASELINE_RELEASE = "ff4348d"  # the release against which the commands' times are set


def size(full: T, *, small: T) -> T:
    """The size of a job: the one that the docs' figures come from, or the one for CI."""
    return small if SMALL else full


def report(measured: str, *, target: str, met: bool) -> None:
    """Print a figure beside its target."""
    outcome = "not judged at this small size" if SMALL else "met" if met else "MISSED"
    print(f"{measured} (target: {target}; {outcome})")


def best_times(*runs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least CPU time of each run. They take turns, so a busy spell slows them all alike."""
    best = [float("inf")] * len(runs)
    for _ in range(size(repeats, small=1)):
        for i, run in enumerate(runs):
            start = time.process_time()
            run()
            best[i] = min(best[i], time.process_time() - start)
    return best


def process_times(*arguments: str, folder: Path | None = None) -> tuple[float, float]:
    """A fresh interpreter's seconds on the clock, and of CPU in all its processes.

    It starts in `folder`, so `-m rlsproof` runs the package there. It may keep its bytecode, as an
    installed package does, so only a first run pays for compiling.
    """
    environment = {name: x for name, x in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, *arguments]
    start, before = time.perf_counter(), os.times()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=folder, env=environment)
    after = os.times()
    user = after.children_user - before.children_user
    return time.perf_counter() - start, user + after.children_system - before.children_system


@contextmanager
def baseline_release() -> Iterator[Path | None]:
    """A temporary folder with the package as it was released, for `process_times`.

    Where git does not have that commit, this says so and gives None.
    """
    command = ["git", "archive", "--format=zip", BASELINE_RELEASE, "rlsproof", "derivations"]
    try:
        archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(
            f"There is no ratio to the release {BASELINE_RELEASE}, because git cannot find it "
            "here. Run this script in a git clone that has the whole history."
        )
        yield None
        return
    with TemporaryDirectory() as name:
        folder = Path(name)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        (folder / "derivations").rename(folder / "rlsproof" / "derivations")  # as when installed
        yield folder
