"""A port's test, as docs/vectors.md describes it: the JSON, one comparison, and no rlsproof."""

import numpy as np


def run(function, case, precision):
    phi, y, theta0, P0 = (np.array(case[k], precision) for k in ("phi", "y", "theta0", "P0"))
    parameters = [case[name] for name in ("eps", "q", "ridge", "cap") if name in case]
    if "alpha" in case:
        parameters = [case["alpha"], case.get("beta"), case["order"]]
    lam = float(np.dtype(precision).type(case["lam"]))
    try:
        with np.errstate(all="ignore"):
            return function(phi, y, lam, theta0, P0, *parameters)
    except (ArithmeticError, ValueError):
        return np.full(phi.shape[::2], np.nan), np.full((len(phi), *P0.shape), np.nan)


def within(output, case, precision, parts=("theta", "P")):
    for part, got in zip(parts, output, strict=False):
        error = np.abs(got[case["checkpoints"]] - np.array(case[part]))
        if not (case["tolerance"][precision][part] >= error.T).all():
            return False
    return True


def usable(cases, algorithm, precision):
    """Short ones first."""
    chosen = [c for c in cases if c["algorithm"] == algorithm and precision in c["tolerance"]]
    return sorted(chosen, key=lambda case: case["steps"])


def failures(function, cases, algorithm, precision):
    """The cases that the function fails, found one at a time."""
    for case in usable(cases, algorithm, precision):
        if not within(run(function, case, precision), case, precision):
            yield case
