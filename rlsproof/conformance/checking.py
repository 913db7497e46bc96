"""A whole check: choose the cases, run them, and weigh the evidence."""

import os
import shutil
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rlsproof.conformance import evidence, saved
from rlsproof.conformance.cases import suite
from rlsproof.conformance.findings import find
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Case, NoOutput, Outcome, Run
from rlsproof.conformance.report import Report
from rlsproof.conformance.runners import DEFAULT_TIMEOUT, Target, open_runner
from rlsproof.conformance.settings import Settings
from rlsproof.core import shell
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Output, Problem
from rlsproof.core.progress import Progress, silent

_LONG_RUN = 2000  # steps; not spent on code that is already known to be wrong
# Each of these may cost a new process.
_MOST_CRASHES = 3
_MOST_STOPS = 10
_DEFAULTS = {"algorithm": "rls", "delay_line": False, "seed": 0, "timeout": DEFAULT_TIMEOUT}


def check(
    target: Target | None = None,
    *,
    command: str | None = None,
    algorithm: str = "rls",
    eps: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    order: int | None = None,
    precision: str | None = None,
    n: int | None = None,
    lam: float | None = None,
    delay_line: bool = False,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    case: str | Case | None = None,
    replay: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **parameters: Any,
) -> Report:
    """Judge an implementation of RLS against the exact reference.

    `target` is a function of (phi, y, lam, theta0, P0) that returns theta or (theta, P), a class
    built from (lam, theta0, P0) with a method update(phi_k, y_k), or the name of either as
    "file.py:name" or "module:name". A name runs in a process of its own, and a callable in this
    one. `command` is a shell command to check instead. `case` runs one case of the suite, and
    `replay` the cases of a saved file. The options are those of `rlsproof check`, and an
    algorithm's own parameters are keywords.
    """
    named = {"eps": eps, "alpha": alpha, "beta": beta, "order": order}
    shape: dict[str, Any] = {"n": n, "lam": lam, "delay_line": delay_line, "seed": seed}
    options = {"algorithm": algorithm, **named, "precision": precision, **shape}
    options |= {"timeout": timeout, "replay": replay and os.fspath(replay)}
    given = {name: x for name, x in options.items() if x is not None and x != _DEFAULTS.get(name)}

    settings = Settings.of(algorithm, named | parameters, precision=precision or "float64", **shape)
    fixed = saved.load(Path(replay)) if replay is not None else None
    fixed = [case] if isinstance(case, Case) else fixed
    if fixed:
        settings = _settings_of(fixed[0], settings, given)
    progress = progress or silent

    with open_runner(target, command, timeout=timeout, precision=precision) as runner:
        run = _Watched(runner, settles_precision=not (precision or fixed))
        try:
            outcomes = _run_cases(_choose(settings, fixed, case), run, progress)
        except _SinglePrecision:
            settings = replace(settings, precision="float32")
            outcomes = _run_cases(_choose(settings, fixed, case), run, progress)
        progress("looking for the cause", len(outcomes), len(outcomes))
        findings = find(
            outcomes,
            run,
            settings,
            lambda id: _replay(target, command, given | ({"case": id} if id else {}), parameters),
        )
    name = command or (target if isinstance(target, str) else _name(target))
    partial = bool(fixed) or case is not None
    verdict, stability, notes = _weigh(outcomes, settings, partial)
    return Report(name, settings, verdict, stability, (*outcomes,), (*findings,), notes, partial)


class _SinglePrecision(Exception):
    """The first output was float32, so the check starts again with the cases for that."""


class _Watched:
    """A runner that is not tried again after a timeout, so that a hang costs just one."""

    def __init__(self, run: Run, *, settles_precision: bool) -> None:
        self._run, self._unsettled = run, settles_precision
        self.hang: NoOutput | None = None

    def __call__(self, problem: Problem) -> Output | NoOutput:
        result = self.hang or self._run(problem)
        if isinstance(result, NoOutput):
            self.hang = result if result.kind == "timeout" else None
        elif self._unsettled:
            self._unsettled = False
            if result.precision == "float32":
                raise _SinglePrecision
        return result


def _settings_of(case: Case, settings: Settings, given: dict[str, Any]) -> Settings:
    """A ready case has its own algorithm and precision. Other options only limit the shrinking."""
    own = {"algorithm": case.problem.method.algorithm, "precision": case.precision}
    for name, value in own.items():
        if given.get(name, value) != value:
            raise InputError(f"{name} is {given[name]}, but the case {case.id} is for {value}")
    return replace(settings, precision=case.precision, method=case.problem.method)


def _choose(settings: Settings, fixed: list[Case] | None, id: str | Case | None) -> Sequence[Case]:
    cases = fixed or suite(settings)
    if not isinstance(id, str):
        return cases
    if chosen := [case for case in cases if case.id == id]:
        return chosen
    raise InputError(f"there is no case {id!r}; use one of {', '.join(c.id for c in cases)}")


def _run_cases(cases: Sequence[Case], run: _Watched, progress: Progress) -> list[Outcome]:
    outcomes = list[Outcome]()
    for case in cases:
        progress(case.id, len(outcomes), len(cases))
        failures = [o for o in outcomes if o.status == "failed"]
        stops = [o.stop.kind for o in failures if o.stop]
        hopeless = stops.count("crashed") >= _MOST_CRASHES or len(stops) >= _MOST_STOPS
        if run.hang and failures:
            outcomes.append(Outcome(case, "skipped", "not run after the timeout"))
        elif hopeless or (failures and case.problem.steps > _LONG_RUN):
            outcomes.append(Outcome(case, "skipped", "not run, as the verdict was already clear"))
        else:
            start = time.perf_counter()
            outcome = judge(case, run)
            outcomes.append(replace(outcome, seconds=time.perf_counter() - start))
    return outcomes


def _weigh(
    outcomes: Sequence[Outcome], settings: Settings, partial: bool
) -> tuple[str, str | None, tuple[str, ...]]:
    """The verdict, the stability and the notes."""
    failures = [o for o in outcomes if o.status == "failed"]
    if any(not o.stop or o.stop.kind != "timeout" for o in failures):
        return "wrong", None, ()
    stability = evidence.stability(outcomes, settings)
    if failures:
        gaps = ["a timeout does not tell slow code from stuck code"]
    elif partial:
        gaps = ["only the whole suite can show that code is correct"]
    else:
        gaps = list(evidence.gaps(outcomes, settings))
    if gaps:
        return "inconclusive", stability if stability == "fragile" else None, tuple(gaps)
    notes = []
    if untested := evidence.untested(outcomes):
        notes.append(f"not tested: {', '.join(untested)}")
    if stability is None and any(o.case.kind == "stability" for o in outcomes):
        notes.append("stability is open: no run long enough for λ⁻ᵏ to overflow was judged")
    return "correct", stability, tuple(notes)


def _name(target: object) -> str:
    return getattr(target, "__name__", type(target).__name__)


def _replay(
    target: Target | None, command: str | None, options: dict[str, Any], parameters: dict[str, Any]
) -> str:
    """A shell command that runs one case again; for a callable, the Python call that does."""
    if callable(target):
        name = _name(target) if _name(target).isidentifier() else "implementation"
        arguments = [
            name,
            *(f"{option}={value!r}" for option, value in (options | parameters).items()),
        ]
        return f"rlsproof.check({', '.join(arguments)})"
    program = ["rlsproof"] if shutil.which("rlsproof") else [sys.executable, "-m", "rlsproof"]
    words = [*program, "check", *(["--exec", command] if command else [str(target)])]
    for name, value in options.items():
        words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    words += [word for name, x in parameters.items() for word in ("--set", f"{name}={x}")]
    return shell.join(words)
