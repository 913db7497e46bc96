"""The reference's speed against a plain mpmath loop, and its growth in time and memory.

Times are CPU time, the best of several runs. The exit status is 1 if a target is missed.
"""

import subprocess
import sys
from collections import deque
from dataclasses import replace
from functools import partial
from typing import Any

import mpmath
import numpy as np
from timing import best_times

from rlsproof import Problem, oracle
from rlsproof.core.exact import Array

N, BITS, LAM = 10, 256, 0.99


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


def speed() -> bool:
    short, long = white(100), white(2000)
    run = oracle.solve(short, bits=BITS)
    if not all(map(np.array_equal, plain_loop(short), (run.theta, run.P))):
        raise SystemExit("the plain loop and the reference disagree")
    plain, fast = best_times(partial(plain_loop, short), partial(oracle.solve, long, bits=BITS))
    plain, fast = plain / short.steps, fast / long.steps
    print(f"n = {N}, {BITS} bits: mpmath.matrix {plain * 1e6:.0f} us a step, ", end="")
    print(f"reference {fast * 1e6:.0f} us: {plain / fast:.1f} times faster (target 25)")
    return plain / fast >= 25


def by_size() -> None:
    print("bits=None, us a step:   with P   theta only   left out by at")
    for n in (1, 3, 10, 20):
        run = partial(drain, white(1000, n))
        times = best_times(run, partial(run, covariance=False), partial(run, at=[999]), repeats=3)
        print("  n = {:<12}{:12.0f}{:13.0f}{:17.0f}".format(n, *(t * 1e3 for t in times)))


def wind_up() -> None:
    data = white(10_000)
    print("lam = 0.9, so that P reaches 1e457; us a step, theta only:")
    for name, column in (("a zero column", 0), ("two equal columns", data.phi[..., 1])):
        phi = data.phi.copy()
        phi[..., 0] = column
        run = partial(drain, replace(data, phi=phi, lam=0.9), covariance=False)
        print(f"  {name}: {best_times(run, repeats=2)[0] / data.steps * 1e6:.0f}")


def linear_time() -> bool:
    short, long = best_times(partial(drain, white(1000)), partial(drain, white(10_000)), repeats=3)
    print(f"10 times the steps take {long / short:.1f} times as long (target under 12)")
    return long / short < 12


def memory_growth() -> None:
    """Print the kilobytes by which the peak grows between steps 5,000 and 50,000."""
    import resource

    unit = 1024 if sys.platform == "darwin" else 1
    peaks = [
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // unit
        for state in oracle.stream(white(50_000))
        if state.step in (4999, 49_999)
    ]
    print(peaks[1] - peaks[0])


def constant_memory() -> bool:
    # In a process of its own, and by the system's count, which includes FLINT's allocations.
    growth = int(subprocess.check_output([sys.executable, __file__, "--memory"]))
    print(f"streaming 45,000 more steps adds {growth} kB to the peak (target under 1000)")
    return growth < 1000


if __name__ == "__main__":
    if sys.argv[1:] == ["--memory"]:
        memory_growth()
    else:
        met = [constant_memory(), linear_time(), speed()]
        by_size()
        wind_up()
        sys.exit(0 if all(met) else 1)
