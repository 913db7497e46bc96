"""Cases in a file that every later release can replay. docs/check.md describes the format."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.cases.conforming import marked
from rlsproof.conformance.model import Case, Kind, Probe
from rlsproof.conformance.settings import OPTIONS, Settings
from rlsproof.conformance.specs import stored_spec
from rlsproof.core.complexes import as_pairs, from_pairs
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_array
from rlsproof.core.precisions import COMPLEX, PRECISIONS, representable
from rlsproof.core.problem import Problem, Spec

FORMAT = "rlsproof-cases"
# Version 2 has complex data, weights or a lam for each step. Any other file stays at version 1.
VERSION = 2


class Stored(NamedTuple):
    """`written` is the time, in seconds since 1970, at which cases were written to a folder."""

    cases: list[Case]
    settings: Settings
    written: float


def inputs(problem: Problem) -> dict[str, Any]:
    """A problem as plain numbers, which JSON holds exactly. A complex one is [real, imaginary]."""
    phi, y, lam, theta0, P0 = problem.arguments()
    arrays = {"theta0": theta0, "P0": P0, "phi": phi, "y": y}
    if problem.weights is not None:
        arrays["weights"] = problem.weights.astype(phi.dtype)
    return {
        "algorithm": problem.method.algorithm,
        **problem.method.plain(),
        "lam": np.asarray(lam).tolist(),
        **{name: as_pairs(array).tolist() for name, array in arrays.items()},
    }


def dumps(cases: Iterable[Case], settings: Settings | None = None, **extra: Any) -> str:
    """The text of a file, with a line to each case."""
    names, cases = ("id", "catches", "kind", "probe"), list(cases)
    if spec := cases and cases[0].problem.method.spec:
        extra["spec"] = {"name": spec.name, "sha256": spec.digest}
    lines = (
        json.dumps(
            {name: getattr(case, name) for name in names}
            | {"precision": case.format}
            | ({"period": case.period} if case.period else {})
            | inputs(case.problem)
        )
        for case in cases
    )
    body = ",\n".join(lines)
    options = {"options": settings.options()} if settings and settings.options() else {}
    is_new = any(case.problem.is_complex or case.problem.varying for case in cases)
    version = VERSION if is_new or (settings and settings.varying) else 1
    head = json.dumps({"format": FORMAT, "version": version, **options, **extra}).removesuffix("}")
    return f'{head}, "cases": [\n{body}\n]}}\n'


def load(path: Path) -> list[Case]:
    return read(path).cases


def read(path: Path, spec: Spec | None = None) -> Stored:
    """A `spec` takes the place of the one that the file names."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path} was not written by rlsproof check --save")
    if content.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"{path} has version {content.get('version')!r} and this release reads up to "
            f"version {VERSION}; upgrade rlsproof"
        )
    named = content.get("spec")
    if spec and not named:
        raise InputError(f"{path} holds cases that are for no spec, so leave out --spec")
    if isinstance(named, dict) and not spec:
        spec = stored_spec(str(named.get("name")), named.get("sha256"), path)
    try:
        cases = [_case(entry, spec) for entry in content["cases"]]
        settings = _settings(content, cases[0]) if cases else Settings()
        written = float(content.get("written", 0))
    except KeyError as error:
        raise InputError(f"{path} lacks the key {error}") from None
    except (TypeError, ValueError, ArithmeticError, AttributeError) as error:
        raise InputError(f"{path} holds a bad case: {error}") from None
    if not cases:
        raise InputError(f"{path} holds no case")
    if len({(case.problem.method.algorithm, case.format) for case in cases}) > 1:
        raise InputError(f"{path} mixes algorithms or precisions")
    return Stored([marked(case, settings) for case in cases], settings, written)


def _settings(content: dict[str, Any], case: Case) -> Settings:
    options = {name: x for name, x in content.get("options", {}).items() if name in OPTIONS}
    free = bool(content.get("free_parameters"))
    return Settings(case.format, method=case.problem.method, free_parameters=free, **options)


def _case(entry: dict[str, Any], spec: Spec | None) -> Case:
    for name, allowed in (
        ("kind", get_args(Kind)),
        ("precision", (*PRECISIONS, *COMPLEX)),
        ("probe", (None, *get_args(Probe))),
    ):
        if entry[name] not in allowed:
            raise InputError(f"{name} is {entry[name]!r}; it must be one of {allowed}")
    algorithm = spec or entry["algorithm"]
    parameters = algorithms.record(algorithm).parameters
    method = algorithms.method(algorithm, **{p.name: entry.get(p.name) for p in parameters})
    precision = COMPLEX.get(entry["precision"], entry["precision"])
    names = "phi", "y", "theta0", "P0", *["weights"] * ("weights" in entry)
    read = _complex if entry["precision"] in COMPLEX else exact_array
    exact = Problem(lam=entry["lam"], method=method, **{x: read(x, entry[x]) for x in names})
    # The implementation gets floats, so the reference must start from the same.
    problem = Problem(*exact.arguments(precision), method)
    if exact.weights is not None:
        problem = replace(problem, weights=representable(exact.weights, precision))
    id, catches = str(entry["id"]), str(entry["catches"])
    algorithms.for_problem(problem)
    period = entry.get("period")
    period = period if isinstance(period, int) and _repeats(problem, period) else None
    return Case(id, catches, entry["kind"], problem, precision, period, entry["probe"])


def _complex(name: str, values: Any) -> Array:
    pairs = exact_array(name, values).astype(float)
    if pairs.shape[-1:] != (2,):
        raise InputError(f"{name} has shape {pairs.shape}; each number must be [real, imaginary]")
    return from_pairs(pairs)


def _repeats(problem: Problem, period: int) -> bool:
    """A period only saves time, so one that an edit has made untrue is ignored."""
    start = problem.n + 1 if algorithms.for_problem(problem).plain else 2 * period
    samples = (array[start:] for array in (problem.phi, problem.y))
    is_steady = period > 0 and not problem.varying
    return is_steady and all(np.array_equal(a[period:], a[:-period]) for a in samples)
