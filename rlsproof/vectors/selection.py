"""Choosing the vectors that a user asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rlsproof.algorithms import method, record
from rlsproof.conformance.cases import build
from rlsproof.conformance.cases import varying as varying_cases
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.specs import spec_from
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Spec
from rlsproof.core.progress import Progress
from rlsproof.vectors import planned_cases, spec_cases, uniform_cases
from rlsproof.vectors.answers import answered
from rlsproof.vectors.model import FIRST_SUITE, Vector

# P is stored at every step, so the files grow as n^3.
MAX_N = 32
MIN_LAM = 0.001  # below this, too few cases can be judged


def suite(
    *,
    algorithm: str | None = None,
    spec: Any = None,
    precision: str | None = None,
    n: int | None = None,
    lam: float | None = None,
    varying: str | Sequence[str] = (),
    progress: Progress | None = None,
) -> list[Vector]:
    """The first suite, or the cases of one algorithm or spec. `precision` selects among them.

    `n` and `lam` make every case anew at that value, under an id that names it. So do a complex
    `precision` and `varying`, for which the algorithm is RLS unless one is named.
    """
    if spec is not None and algorithm is not None:
        raise InputError("--spec and --algorithm each say what the answers are; give one")
    chosen = algorithm if spec is None else spec_from(spec)
    if n is not None and not 1 <= n <= MAX_N:
        raise InputError(f"n is {n}; vectors are made for n from 1 to {MAX_N}")
    if lam is not None and not MIN_LAM <= lam <= 1:
        raise InputError(f"lam is {lam}; vectors are made for lam from {MIN_LAM} to 1")
    options: dict[str, Any] = {
        "precision": "float64" if precision is None else precision,
        "varying": varying,
    }
    kind = Settings.of("rls" if chosen is None else chosen, {}, lam=lam, **options)
    precision = precision and kind.precision
    is_first = chosen is None and not (kind.is_complex or kind.varying)
    names = FIRST_SUITE if is_first else [chosen or "rls"]

    cases = [c for name in names for c in _cases(name, n, lam, kind)]
    vectors = []
    for done, case in enumerate(cases):
        if progress:
            progress(case.id, done, len(cases))
        vector = answered(case)
        tolerance = {name: t for name, t in vector.tolerance.items() if precision in (None, name)}
        if tolerance and "float64" in vector.tolerance:
            vectors.append(replace(vector, case=_filled(case, kind), tolerance=tolerance))
    if not vectors:
        raise InputError("every case is too ill-conditioned to judge at this n, lam and precision")
    return vectors


def _cases(
    algorithm: str | Spec, n: int | None, lam: float | None, kind: Settings
) -> Iterator[Case]:
    suffix = (f"-n{n}" if n else "") + (f"-lam{float(lam)!r}" if lam else "")
    suffix += "-complex" * kind.is_complex
    suffix += f"-varying-{'-'.join(kind.varying)}" if kind.varying else ""
    if isinstance(algorithm, Spec):
        cases = spec_cases.cases(method(algorithm), n, lam)
    elif record(algorithm).plain:
        cases = uniform_cases.cases(n, lam, kind.is_complex)
    else:
        cases = planned_cases.cases(algorithm, n, lam, kind.is_complex)
    single = replace(kind, precision="float32", n=n)
    for case in (*cases, *(build(recipe, single) for recipe in varying_cases.recipes(kind))):
        # The user's lam is kept in full. The float32 tolerances allow for rounding it.
        problem = replace(case.problem, lam=lam) if lam else case.problem
        yield replace(case, id=f"{record(algorithm).name}-{case.id}{suffix}", problem=problem)


def _filled(case: Case, kind: Settings) -> Case:
    """With lam and the weights at every step even if they are constant, so one reader suits all."""
    if not kind.varying:
        return case
    lam, weights = kind.contract.arguments(case.problem)[2], kind.contract.weights(case.problem)
    return replace(case, problem=replace(case.problem, lam=lam, weights=weights))
