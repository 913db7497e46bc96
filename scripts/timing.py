"""What the benchmarks share: their size, their clocks and the way they report a target.

A benchmark exits with 0 whether or not it meets its targets, because a busy machine misses them.
Any other status is a crash or a wrong result. With RLSPROOF_SMALL=1 the slow scripts run at a size
that only shows that they work, which is how CI runs them.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
SMALL = os.environ.get("RLSPROOF_SMALL") == "1"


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


def process_times(*arguments: str) -> tuple[float, float]:
    """A fresh interpreter's seconds on the clock, and of CPU in all its processes."""
    start, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    user = after.children_user - before.children_user
    return time.perf_counter() - start, user + after.children_system - before.children_system
