"""`rlsproof diagnose` on 50,000 rows at n = 10, in passes of padasip; its memory and linearity.

Times are CPU time, the best of several runs. It needs padasip and a Unix system.
"""

import os
import subprocess
import sys
import tempfile
from collections import deque
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from padasip.filters import FilterRLS
from timing import best_times, report, size

from rlsproof import Problem, oracle
from rlsproof.core.exact import Array

ROWS, N, LAM = size(50_000, small=200), 10, 0.99
TARGETS = {"with Numba": 8, "without Numba": 15}


def white(rows: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(0)
    phi = rng.normal(size=(rows, N))
    return phi, phi @ rng.normal(size=N) + 0.1 * rng.normal(size=rows)


def saved(folder: str, rows: int) -> Path:
    phi, y = white(rows)
    log = Path(folder, f"{rows}.csv")
    np.savetxt(log, np.column_stack([y, phi]), delimiter=",")
    return log


def command(log: Path, *options: str, lam: float = LAM, numba: bool = True) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole command."""
    process = subprocess.Popen(
        [
            sys.executable,
            "-m",
            "rlsproof",
            "diagnose",
            log,
            "--y=1",
            f"--lam={lam}",
            "--p0=1",
            *options,
        ],
        stdout=subprocess.DEVNULL,
        env=os.environ | {"RLSPROOF_COMPILE": "" if numba else "never"},
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("the command failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return usage.ru_utime + usage.ru_stime, megabytes


def seconds(log: Path, lam: float, numba: bool) -> float:
    """The better of two runs, the first of which may fill Numba's cache."""
    return min(command(log, "--json", lam=lam, numba=numba)[0] for _ in range(size(2, small=1)))


def main(folder: str) -> None:
    phi, y = white(ROWS)
    problem, log = Problem(phi, y, LAM, np.zeros(N), np.eye(N)), saved(folder, ROWS)
    one_pass, exact = best_times(
        lambda: FilterRLS(N, mu=LAM, eps=1.0, w="zeros").run(y, phi),
        lambda: deque(oracle.stream(problem, covariance=False), maxlen=0),
        repeats=3,
    )
    print(f"one pass of padasip takes {one_pass:.2f} s")
    passes = exact / one_pass
    report(f"the reference at every step: {passes:.1f} passes", target="under 10", met=passes < 10)
    for name, target in TARGETS.items():
        numba = name == "with Numba"
        if numba and not find_spec("numba"):
            print("Numba is not installed, so the command is not timed with it")
            continue
        passes = seconds(log, LAM, numba) / one_pass
        report(f"the command {name}: {passes:.1f} passes", target=str(target), met=passes <= target)
        print(
            f"  at λ = 1, where all forms run on every row: {seconds(log, 1, numba) / one_pass:.1f}"
        )
    plot = "--plot", str(Path(folder, "plot.png")), "--force"
    (short, _), (long, peak) = command(log, *plot), command(saved(folder, 2 * ROWS), *plot)
    print(f"the command with a plot: {short / one_pass:.1f} passes")
    report(
        f"twice the rows: {long / short:.1f} times as long", target="linear", met=long < 2.5 * short
    )
    report(f"twice the rows: {peak:.0f} MB", target="under 500 MB", met=peak < 500)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
