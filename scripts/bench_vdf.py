"""A whole step of the VDF reference against one call of mpmath.eigsy, at n = 10 and 256 bits.

The data are the paper's tenth-order example. From rest, its ties are gone after ten steps. In the
steady state four directions are never excited, so a fourfold eigenvalue persists, or, once the data
are rounded to float64, a cluster about 1e-30 wide.
"""

from functools import partial

import mpmath
import numpy as np
from timing import best_times, report, size

from rlsproof import oracle
from rlsproof.core.exact import Array
from rlsproof.paper.examples.signals import fifth_order
from rlsproof.problem import Method, Problem

BITS, STEPS = 256, size(300, small=20)
SETTLED = 2000  # by this step the system's transient is below the precision
TARGET = 15


def ratio(name: str, phi: Array, y: Array) -> float:
    problem = Problem(phi, y, 0.8, np.zeros(10), np.eye(10), Method("vdf", 1e-8))
    run = partial(oracle.solve, problem, bits=BITS)
    P = mpmath.matrix(run().full_P[-1].tolist())
    with mpmath.workprec(BITS):
        whole, eigsy = best_times(run, partial(mpmath.eigsy, P))
    step = whole / STEPS
    print(f"{name:32}{1e3 * step:10.2f}{1e3 * eigsy:10.1f}{eigsy / step:8.1f}")
    return eigsy / step


def main() -> None:
    phi, y = fifth_order(SETTLED + STEPS, BITS)
    print(f"{'data':32}{'step, ms':>10}{'eigsy, ms':>10}{'ratio':>8}")
    ratios = [
        ratio("from rest", phi[:STEPS], y[:STEPS]),
        ratio("steady state", phi[SETTLED:], y[SETTLED:]),
        ratio("steady state, in float64", phi[SETTLED:].astype(float), y[SETTLED:].astype(float)),
    ]
    report(f"the least ratio is {min(ratios):.1f}", target=f"{TARGET}", met=min(ratios) >= TARGET)


if __name__ == "__main__":
    main()
