"""`rlsproof diagnose` on 100,000 rows at n = 10: its reference against padasip, memory, linearity.

Times are CPU time. It needs padasip and a Unix system.
"""

import os
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path

import numpy as np
from padasip.filters import FilterRLS
from timing import best_times, report, size

from rlsproof import Problem, oracle
from rlsproof.core.exact import Array

ROWS, N, LAM = size(100_000, small=500), 10, 0.99


def white(rows: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(0)
    phi = rng.normal(size=(rows, N))
    return phi, phi @ rng.normal(size=N) + 0.1 * rng.normal(size=rows)


def reference_speed() -> None:
    phi, y = white(ROWS)
    problem = Problem(phi, y, LAM, np.zeros(N), np.eye(N))
    plain, exact = best_times(
        lambda: FilterRLS(N, mu=LAM, eps=1.0, w="zeros").run(y, phi),
        lambda: deque(oracle.stream(problem, covariance=False), maxlen=0),
        repeats=2,
    )
    print(f"padasip {plain:.2f} s, reference at every step {exact:.1f} s")
    report(f"that is {exact / plain:.1f} times as long", target="under 10", met=exact < 10 * plain)


def command(rows: int) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole command, with a plot, on a CSV file."""
    phi, y = white(rows)
    with tempfile.TemporaryDirectory() as folder:
        log, plot = Path(folder, "log.csv"), Path(folder, "plot.png")
        np.savetxt(log, np.column_stack([y, phi]), delimiter=",")
        options = ["--y", "1", "--lam", str(LAM), "--p0", "1", "--plot", str(plot)]
        process = subprocess.Popen(
            [sys.executable, "-m", "rlsproof", "diagnose", str(log), *options],
            stdout=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("the command failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def whole_command() -> None:
    (short, _), (long, peak) = command(ROWS // 5), command(ROWS)
    report(f"the whole command: {long:.0f} s, {peak:.0f} MB", target="under 500 MB", met=peak < 500)
    growth = long / short
    report(f"5 times the rows take {growth:.1f} times as long", target="under 6", met=growth < 6)


if __name__ == "__main__":
    whole_command()
    reference_speed()
