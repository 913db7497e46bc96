"""Cases in a file that every later release can replay. docs/check.md describes the format."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.cases.conforming import marked
from rlsproof.conformance.model import Case, Kind, Probe
from rlsproof.conformance.settings import OPTIONS, Settings
from rlsproof.conformance.specs import stored_spec
from rlsproof.core.errors import InputError
from rlsproof.core.precisions import PRECISIONS
from rlsproof.core.problem import Problem, Spec

FORMAT = "rlsproof-cases"
VERSION = 1


class Stored(NamedTuple):
    """`written` is the time, in seconds since 1970, at which cases were written to a folder."""

    cases: list[Case]
    settings: Settings
    written: float


def inputs(problem: Problem) -> dict[str, Any]:
    """A problem as plain numbers, which JSON holds exactly."""
    phi, y, lam, theta0, P0 = problem.arguments()
    return {
        "algorithm": problem.method.algorithm,
        **problem.method.plain(),
        "lam": lam,
        "theta0": theta0.tolist(),
        "P0": P0.tolist(),
        "phi": phi.tolist(),
        "y": y.tolist(),
    }


def dumps(cases: Iterable[Case], settings: Settings | None = None, **extra: Any) -> str:
    """The text of a file, with a line to each case."""
    names, cases = ("id", "catches", "kind", "probe", "precision"), list(cases)
    if spec := cases and cases[0].problem.method.spec:
        extra["spec"] = {"name": spec.name, "sha256": spec.digest}
    lines = (
        json.dumps(
            {name: getattr(case, name) for name in names}
            | ({"period": case.period} if case.period else {})
            | inputs(case.problem)
        )
        for case in cases
    )
    body = ",\n".join(lines)
    options = {"options": settings.options()} if settings and settings.options() else {}
    head = json.dumps({"format": FORMAT, "version": VERSION, **options, **extra}).removesuffix("}")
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
    if content.get("version") != VERSION:
        raise InputError(
            f"{path} has version {content.get('version')!r} and this release reads version "
            f"{VERSION}; upgrade rlsproof"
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
    if len({(case.problem.method.algorithm, case.precision) for case in cases}) > 1:
        raise InputError(f"{path} mixes algorithms or precisions")
    return Stored([marked(case, settings) for case in cases], settings, written)


def _settings(content: dict[str, Any], case: Case) -> Settings:
    options = {name: x for name, x in content.get("options", {}).items() if name in OPTIONS}
    free = bool(content.get("free_parameters"))
    return Settings(case.precision, method=case.problem.method, free_parameters=free, **options)


def _case(entry: dict[str, Any], spec: Spec | None) -> Case:
    for name, allowed in (
        ("kind", get_args(Kind)),
        ("precision", PRECISIONS),
        ("probe", (None, *get_args(Probe))),
    ):
        if entry[name] not in allowed:
            raise InputError(f"{name} is {entry[name]!r}; it must be one of {allowed}")
    algorithm = spec or entry["algorithm"]
    parameters = algorithms.record(algorithm).parameters
    method = algorithms.method(algorithm, **{p.name: entry.get(p.name) for p in parameters})
    exact = Problem(entry["phi"], entry["y"], entry["lam"], entry["theta0"], entry["P0"], method)
    # The implementation gets floats, so the reference must start from the same.
    problem = Problem(*exact.arguments(entry["precision"]), method)
    id, catches = str(entry["id"]), str(entry["catches"])
    algorithms.for_problem(problem)
    period = entry.get("period")
    period = period if isinstance(period, int) and _repeats(problem, period) else None
    return Case(id, catches, entry["kind"], problem, entry["precision"], period, entry["probe"])


def _repeats(problem: Problem, period: int) -> bool:
    """A period only saves time, so one that an edit has made untrue is ignored."""
    start = problem.n + 1 if algorithms.for_problem(problem).plain else 2 * period
    samples = (array[start:] for array in (problem.phi, problem.y))
    return period > 0 and all(np.array_equal(a[period:], a[:-period]) for a in samples)
