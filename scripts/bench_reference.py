"""The reference's speed against a plain mpmath loop, and its growth in time and memory.

Times are CPU time, the best of several runs.
"""

import subprocess
import sys
from collections import deque
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import numpy as np
from timing import best_times, report, size

from rlsproof import Problem, oracle, reference
from rlsproof.core.exact import Array, Number
from rlsproof.paper.examples.signals import fifth_order

N, BITS, LAM = 10, 256, 0.99
STEPS = size(1000, small=20)  # the unit of every run's length
EXAMPLE_STEPS = 3 * STEPS  # as in `rlsproof example`: P grows by thirteen orders of magnitude
PLAIN_STEPS = 100  # so that the plain loop is timed for about as long as the reference
TARGET_SPEED_UP = 40
TARGET_TIME_GROWTH = 12  # for 10 times the steps: linear, with room for noise
TARGET_MEMORY_GROWTH = 1000  # kB; keeping every step would take about forty times that


def white(steps: int, n: int = N) -> Problem:
    rng = np.random.default_rng(0)
    return Problem(rng.normal(size=(steps, n)), rng.normal(size=steps), LAM, np.zeros(n), np.eye(n))


def plain_loop(phi: Array, y: Array, lam: Number, theta0: Array, P0: Array) -> list[Array]:
    """Theorem 2 in mpmath.matrix, with its products in the cheapest order: theta and P by step."""

    def number(x: Number) -> Any:
        return mpmath.mpf(x) if isinstance(x, float) else mpmath.fdiv(*x.as_integer_ratio())

    thetas, Ps = [], []
    with mpmath.workprec(BITS):
        theta, P, factor = mpmath.matrix(theta0.tolist()), mpmath.matrix(P0.tolist()), number(lam)
        for entries, output in zip(phi.tolist(), y.tolist(), strict=True):
            row = mpmath.matrix([list(map(number, entries))])
            g = P * row.T
            gain = g / (factor + (row * g)[0])
            theta += gain * (number(output) - (row * theta)[0])
            P = (P - gain * g.T) / factor
            thetas.append(list(theta))
            Ps.append(P.tolist())
    return [np.array(thetas, dtype=float), np.array(Ps, dtype=float)]


def drain(problem: Problem, **options: Any) -> None:
    deque(oracle.stream(problem, **options), maxlen=0)


def speed_up(name: str, phi: Array, y: Array, lam: Number) -> float:
    """Both start from the same arrays and give theta and P in float64 at every step."""
    arguments = phi, y, lam, np.zeros(N), np.eye(N)
    run, certified = reference(*arguments, bits=BITS), reference(*arguments)
    for other in (plain_loop(*arguments), (certified.theta, certified.P)):
        if not all(map(np.array_equal, other, (run.theta, run.P))):
            raise SystemExit(f"{name}: the reference at {BITS} bits is not correctly rounded")
    # Every step of the plain loop costs the same, once the delay line has filled.
    steps = min(len(y), PLAIN_STEPS)
    plain, fast, chosen = best_times(
        partial(plain_loop, phi[-steps:], y[-steps:], *arguments[2:]),
        partial(reference, *arguments, bits=BITS),
        partial(reference, *arguments),
    )
    plain, fast, chosen = plain / steps * 1e6, fast / len(y) * 1e6, chosen / len(y) * 1e6
    print(f"  {name:32}{plain:13.0f}{fast:11.1f}{plain / fast:7.1f}{chosen:16.1f}")
    return plain / fast


def speed() -> None:
    """The paper's fifth-order example excites six of its ten directions, so P winds up."""
    noise, (phi, y) = white(EXAMPLE_STEPS), fifth_order(EXAMPLE_STEPS, BITS)
    print(f"n = {N}, lam = {LAM}, {BITS} bits, {EXAMPLE_STEPS:,} steps; us a step:")
    print(f"  {'':32}mpmath.matrix  reference  ratio  with bits=None")
    ratio = min(
        speed_up("well-excited data", noise.phi[:, 0], noise.y[:, 0], LAM),
        speed_up("wind-up, data in float64", phi.astype(float), y.astype(float), LAM),
        speed_up(f"wind-up, data of {BITS} bits", phi, y, Fraction(str(LAM))),
    )
    measured = f"at least {ratio:.1f} times as fast"
    report(measured, target=f"{TARGET_SPEED_UP}", met=ratio >= TARGET_SPEED_UP)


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
