"""Choosing the vectors that a user asked for."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from rlsproof.conformance.model import Case, Settings
from rlsproof.core.errors import InputError
from rlsproof.vectors import directional_cases, uniform_cases
from rlsproof.vectors.answers import answered
from rlsproof.vectors.model import Vector

ALGORITHMS = ("rls", "vdf", "cao", "kreisselmeier")
# P is stored at every step, so the files grow as n^3.
MAX_N = 32
MIN_LAM = 0.001


def suite(
    *,
    algorithm: str | None = None,
    precision: str | None = None,
    n: int | None = None,
    lam: float | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> list[Vector]:
    """The released suite. `algorithm` and `precision` select from it.

    `n` and `lam` make every case anew at that value, under an id that names it.
    """
    if algorithm not in (None, *ALGORITHMS):
        raise InputError(f"algorithm is {algorithm!r}; use one of {', '.join(ALGORITHMS)}")
    if n is not None and not 1 <= n <= MAX_N:
        raise InputError(f"n is {n}; vectors are made for n from 1 to {MAX_N}")
    if lam is not None and not MIN_LAM <= lam <= 1:
        raise InputError(f"lam is {lam}; vectors are made for lam from {MIN_LAM} to 1")
    Settings("float64" if precision is None else precision)  # refuses an unknown one

    cases = [c for name in ALGORITHMS if algorithm in (None, name) for c in _cases(name, n, lam)]
    vectors = []
    for done, case in enumerate(cases):
        if progress:
            progress(case.id, done, len(cases))
        vector = answered(case)
        tolerance = {name: t for name, t in vector.tolerance.items() if precision in (None, name)}
        if tolerance and "float64" in vector.tolerance:
            vectors.append(replace(vector, tolerance=tolerance))
    if not vectors:
        raise InputError("every case is too ill-conditioned to judge at this n, lam and precision")
    return vectors


def _cases(algorithm: str, n: int | None, lam: float | None) -> Iterator[Case]:
    suffix = (f"-n{n}" if n else "") + (f"-lam{float(lam)!r}" if lam else "")
    uniform = algorithm == "rls"
    for case in (
        uniform_cases.cases(n, lam) if uniform else directional_cases.cases(algorithm, n, lam)
    ):
        # The user's lam is kept in full. The float32 tolerances allow for rounding it.
        problem = replace(case.problem, lam=lam) if lam else case.problem
        yield replace(case, id=f"{algorithm}-{case.id}{suffix}", problem=problem)
