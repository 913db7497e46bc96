"""The reference's speed against a plain mpmath loop, and its growth in time and memory.

Times are CPU time, the best of several runs.
"""

import subprocess
import sys
from collections import deque
from dataclasses import replace
from functools import partial
from typing import Any

import mpmath
import numpy as np
from timing import best_times, report, size

from rlsproof import Problem, oracle
from rlsproof.core.exact import Array

N, BITS, LAM = 10, 256, 0.99
STEPS = size(1000, small=20)  # the unit of every run's length
TARGET_SPEED_UP = 25
TARGET_TIME_GROWTH = 12  # for 10 times the steps: linear, with room for noise
TARGET_MEMORY_GROWTH = 1000  # kB; keeping every step would take about forty times that


def white(steps: int, n: int = N) -> Problem:
    rng = np.random.default_rng(0)
    return Problem(rng.normal(size=(steps, n)), rng.normal(size=steps), LAM, np.zeros(n), np.eye(n))


def plain_loop(problem: Problem) -> list[Array]:
    """Theorem 1 in mpmath.matrix, with its products in the cheapest order: theta and P by step."""
    thetas, Ps = [], []
    with mpmath.workprec(BITS):
        theta, P = mpmath.matrix(problem.theta0.tolist()), mpmath.matrix(problem.P0.tolist())
        lam = mpmath.mpf(problem.lam)
        for row, y in zip(problem.phi, problem.y, strict=True):
            phi = mpmath.matrix(row.tolist())
            g = P * phi.T
            P = (P - g / (lam + (phi * g)[0]) * g.T) / lam
            theta += P * phi.T * (y[0] - (phi * theta)[0])
            thetas.append(list(theta))
            Ps.append(P.tolist())
    return [np.array(thetas, dtype=float), np.array(Ps, dtype=float)]


def drain(problem: Problem, **options: Any) -> None:
    deque(oracle.stream(problem, **options), maxlen=0)


def speed() -> None:
    short, long = white(STEPS // 10), white(2 * STEPS)
    run = oracle.solve(short, bits=BITS)
    if not all(map(np.array_equal, plain_loop(short), (run.theta, run.P))):
        raise SystemExit("the plain loop and the reference disagree")
    plain, fast = best_times(partial(plain_loop, short), partial(oracle.solve, long, bits=BITS))
    plain, fast = plain / short.steps, fast / long.steps
    print(f"n = {N}, {BITS} bits: mpmath.matrix {plain * 1e6:.0f} us a step, ", end="")
    print(f"reference {fast * 1e6:.0f} us")
    ratio = plain / fast
    report(f"{ratio:.1f} times faster", target=f"{TARGET_SPEED_UP}", met=ratio >= TARGET_SPEED_UP)


def by_size() -> None:
    print("bits=None, us a step:   with P   theta only   left out by at")
    for n in (1, 3, 10, 20):
        run = partial(drain, white(STEPS, n))
        runs = run, partial(run, covariance=False), partial(run, at=[STEPS - 1])
        times = [seconds / STEPS * 1e6 for seconds in best_times(*runs, repeats=3)]
        print("  n = {:<12}{:12.0f}{:13.0f}{:17.0f}".format(n, *times))


def wind_up() -> None:
    data = white(10 * STEPS)
    print("lam = 0.9, so that P reaches 1e457; us a step, theta only:")
    for name, column in (("a zero column", 0), ("two equal columns", data.phi[..., 1])):
        phi = data.phi.copy()
        phi[..., 0] = column
        run = partial(drain, replace(data, phi=phi, lam=0.9), covariance=False)
        print(f"  {name}: {best_times(run, repeats=2)[0] / data.steps * 1e6:.0f}")


def linear_time() -> None:
    short, long = best_times(*(partial(drain, white(k * STEPS)) for k in (1, 10)), repeats=3)
    measured = f"10 times the steps take {long / short:.1f} times as long"
    report(measured, target=f"under {TARGET_TIME_GROWTH}", met=long / short < TARGET_TIME_GROWTH)


def memory_growth() -> None:
    """Print the kilobytes by which the peak grows over the last nine tenths of a long run."""
    import resource

    unit = 1024 if sys.platform == "darwin" else 1
    peaks = [
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // unit
        for state in oracle.stream(white(50 * STEPS))
        if state.step + 1 in (5 * STEPS, 50 * STEPS)
    ]
    print(peaks[1] - peaks[0])


def constant_memory() -> None:
    # In a process of its own, and by the system's count, which includes FLINT's allocations.
    growth = int(subprocess.check_output([sys.executable, __file__, "--memory"]))
    measured = f"streaming {45 * STEPS:,} more steps adds {growth} kB to the peak"
    report(measured, target=f"under {TARGET_MEMORY_GROWTH}", met=growth < TARGET_MEMORY_GROWTH)


if __name__ == "__main__":
    if sys.argv[1:] == ["--memory"]:
        memory_growth()
    else:
        constant_memory()
        linear_time()
        speed()
        by_size()
        wind_up()
