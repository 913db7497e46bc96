"""A whole check: settle what the code is, run the cases, and weigh the evidence."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from rlsproof.conformance import evidence, folders, saved
from rlsproof.conformance.branches import whole_suite
from rlsproof.conformance.branches.untried import untried
from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.conforming import marked
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.findings import find
from rlsproof.conformance.limits import blind_spots
from rlsproof.conformance.measuring import ignored, measure
from rlsproof.conformance.model import Calling, Case
from rlsproof.conformance.options import AUTO, NAMED_PARAMETERS, settings_from
from rlsproof.conformance.proving import Proving
from rlsproof.conformance.replaying import replay_command
from rlsproof.conformance.report import Report
from rlsproof.conformance.runners import DEFAULT_TIMEOUT, Target, open_runner
from rlsproof.conformance.running import SinglePrecision, Watched, run_cases
from rlsproof.conformance.settings import OPTIONS, Settings
from rlsproof.conformance.specs import spec_from
from rlsproof.conformance.spoiling import nan_note
from rlsproof.conformance.variants.naming import variant_of
from rlsproof.core.errors import InputError
from rlsproof.core.progress import Progress, silent
from rlsproof.core.sources import name_of

FileName = str | os.PathLike[str]
Numbers = float | Sequence[float] | str

_OPTIONS = ("algorithm", *NAMED_PARAMETERS, "precision", *OPTIONS, "timeout")
_DEFAULTS = {"algorithm": "rls", "seed": 0, "timeout": DEFAULT_TIMEOUT}


def check(
    target: Target | None = None,
    *,
    command: str | None = None,
    algorithm: str = "rls",
    spec: Target | None = None,
    eps: float | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    order: int | None = None,
    precision: str | None = None,
    n: int | None = None,
    lam: float | str | None = None,
    delay_line: bool = False,
    p: int | None = None,
    p0: Numbers | None = None,
    theta0: Numbers | None = None,
    no_prior: bool = False,
    arx: tuple[int, int] | None = None,
    regressors: str | Callable[..., Any] | None = None,
    returns: str | None = None,
    outputs: int | None = None,
    compiled_in: bool = False,
    conjugate: bool = False,
    varying: str | Sequence[str] | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    case: str | Case | None = None,
    replay: FileName | None = None,
    write_cases: FileName | None = None,
    read_results: FileName | None = None,
    force: bool = False,
    progress: Progress | None = None,
    **parameters: Any,
) -> Report:
    """Judge an implementation of RLS against the exact reference.

    `target` is a Python function or class, or the name of either as "file.py:name" or
    "module:name". A name runs in a process of its own, and a callable in this one. `command` is a
    shell command to check instead. `case` runs one case of the suite, and `replay` the cases of a
    saved file. `spec` is the user's own algorithm in NumPy, or its name, to hold the code to in
    place of RLS. The options are those of `rlsproof check`, and an algorithm's own parameters are
    keywords.
    """
    # The options are the arguments of the same names, which are too many to list a second time.
    arguments = locals()
    given: dict[str, Any] = {name: arguments[name] for name in _OPTIONS}
    given = {name: x for name, x in given.items() if not _is_default(name, x)}
    unknown = [
        name for name in ("lam", "p0") if isinstance(x := given.get(name), str) and x == AUTO
    ]
    own = None if spec is None else spec_from(spec)
    others: dict[str, Any] = {"target": target, "command": command, "replay": replay}
    if write_cases is not None:
        others |= {"read_results": read_results}
        _require_alone("--write-cases runs nothing", others | {"case": case})
        settings = settings_from(given, parameters, spec=own)
        return _written(Path(write_cases), settings, unknown, force)
    if read_results is not None:
        _require_alone("--read-results uses the options stored in DIR", others | given | parameters)

    results = None if read_results is None else folders.Results(Path(read_results), own)
    stored = None if replay is None else saved.read(Path(replay), own)
    settings = settings_from(given, parameters, stored and stored.settings, own)
    fixed = [case] if isinstance(case, Case) else stored and stored.cases
    if fixed:
        settings = _settings_of(fixed, settings, given)
        fixed, unknown = [marked(one, settings) for one in fixed], []
    partial = bool(fixed) or case is not None
    if results:
        settings, fixed = results.settings, results.cases
    given |= {} if own is None else {"spec": own.code if spec is own else spec}
    places = {"replay": replay, "read_results": read_results}
    given |= {name: os.fspath(place) for name, place in places.items() if place is not None}

    running: dict[str, Any] = {
        "timeout": timeout,
        "precision": precision and settings.precision,
        "contract": settings.contract,
    }
    opened = nullcontext(results) if results else open_runner(target, command, **running)
    with opened as runner, closing(Proving()) as proving:
        calling = _discover(runner, settings, "returns" in settings.options() or bool(returns))
        if calling:
            settings, unknown = _as_called(calling, settings, unknown, fixed is not None)
        if not partial:
            proving.start_if_step(target, getattr(runner, "way", None), settings)
        run = Watched(runner, settles_precision=not (precision or fixed))
        while True:
            try:
                unknown = ignored(unknown, run, settings) if unknown else []
                found, reproduced = measure(unknown, run, settings) if unknown else (settings, True)
                outcomes = run_cases(_choose(found, fixed, case), run, found, progress or silent)
                break
            except SinglePrecision:
                settings = replace(settings, precision="float32")
        if results:
            results.require_whole(outcomes)
        given = {name: x for name, x in given.items() if not (isinstance(x, str) and x == AUTO)}
        given |= {name: getattr(found, name) for name in unknown}

        def again(id: str | None) -> str:
            return replay_command(target, command, given | ({"case": id} if id else {}), parameters)

        (progress or silent)("looking for the cause", len(outcomes), len(outcomes))
        variant = None if partial else variant_of(outcomes, run, found, unknown)
        if variant:
            words = replay_command(target, command, given | variant.options, variant.parameters)
            variant = replace(variant, command=words)
        findings = find(outcomes, run, found, again, variant)
        verdict, stability, notes = evidence.weigh(outcomes, found, partial)
        if not reproduced:
            notes.append("no λ and P0 reproduce its output, so the check used the closest fit")
            verdict, stability = "wrong" if verdict == "wrong" else "inconclusive", None
        unproven = calling.unproven if calling and verdict == "correct" else {}
        if doubts := evidence.open_guesses(outcomes, unproven):
            verdict, stability, notes = "inconclusive", None, doubts
        proved = proving.proved(outcomes, timeout) if verdict == "correct" else None
        not_run = runner.not_run() if verdict == "correct" and hasattr(runner, "not_run") else []
        if verdict == "correct":
            passed = next(outcome for outcome in outcomes if outcome.status == "passed")
            untried_data = _complex_note(found), _weights_note(calling, found)
            notes += filter(None, [nan_note(passed, run, found), *untried_data])
    limits = list(dict.fromkeys(outcome.limit for outcome in outcomes if outcome.limit))
    limits += blind_spots(found) if verdict != "wrong" else ()
    if verdict == "correct":
        judged = [outcome.case for outcome in outcomes if outcome.status == "passed"]
        comparisons, lines = untried(judged, found.precision)
        limits, not_run = limits + comparisons, not_run + lines
    return Report(
        command or (name_of(target) if target else given["read_results"]),
        found,
        verdict,
        stability,
        tuple(outcomes),
        tuple(findings),
        tuple(notes),
        partial,
        limits=tuple(limits),
        called_as=calling.description if calling else None,
        measured=tuple(unknown),
        not_run=tuple(not_run),
        proved=proved,
        variant=variant,
    )


def _complex_note(settings: Settings) -> str | None:
    if settings.is_complex:
        return None
    note = "complex data were not tried"
    try:
        other = replace(settings, is_complex=True)
    except InputError:  # they cannot be, with these options
        return note
    return f"{note}; if the code takes them, check it again with --precision {other.format}"


def _weights_note(calling: Calling | None, settings: Settings) -> str | None:
    if not (calling and calling.weight and settings.algorithm.takes_any_data):
        return None
    if "weights" in settings.varying:
        return None
    return (
        f"the argument {calling.weight} kept its default; if it is a sample's weight, check the "
        f"code again with --varying {','.join((*settings.varying, 'weights'))}"
    )


def _is_default(name: str, value: Any) -> bool:
    return value is None or value is False or (name in _DEFAULTS and value == _DEFAULTS[name])


def _require_alone(reason: str, others: dict[str, Any]) -> None:
    if names := [name for name, value in others.items() if value is not None]:
        raise InputError(f"{reason}, so leave out {', '.join(names)}")


def _written(folder: Path, settings: Settings, unknown: list[str], force: bool) -> Report:
    if unknown:
        raise InputError(f"{unknown[0]} cannot be measured through files; give its value")
    count = folders.write_cases(folder, settings, force=force)
    notes = (
        f"run the code on each of the {count} files ID.in, and write what it gives to ID.out",
        "then judge them with: " + replay_command(None, None, {"read_results": str(folder)}, {}),
    )
    return Report(str(folder), settings, "inconclusive", None, (), (), notes, partial=True)


def _discover(runner: Any, settings: Settings, returns_given: bool) -> Calling | None:
    """Let a Python runner find how its code is called, on harmless problems."""
    if not hasattr(runner, "discover"):
        return None
    recipe = Recipe("probe", "", n=3, steps=8, regressors="turning", prior=3, real=True)
    probes = [replace(recipe, lam=0.9), replace(recipe, id="second-probe", lam=0.75, prior=-2)]
    calling: Calling | None = runner.discover(
        [build(r, settings).problem for r in probes], returns_given
    )
    return calling


def _as_called(
    calling: Calling, settings: Settings, unknown: list[str], has_cases: bool
) -> tuple[Settings, list[str]]:
    """What cannot be passed to the code is compiled in: theta0 as 0, and the rest as measured."""
    settings = replace(settings, returns=calling.returns)
    lacking = {
        "lam": "lam" not in calling.takes,
        "p0": "P0" not in calling.takes and not settings.no_prior,
    }
    more = [name for name, lacks in lacking.items() if lacks and getattr(settings, name) is None]
    if has_cases:
        if more:
            raise InputError(
                f"the code takes no {' or '.join(more)}, and these cases were made for any; make "
                f"them with {' and '.join(f'{name}=' for name in more)} set to the code's own"
            )
        return settings, unknown
    if "theta0" not in calling.takes and not (settings.theta0 or settings.no_prior):
        settings = replace(settings, theta0=(0.0,))
    return settings, sorted({*unknown, *more})


def _settings_of(cases: Sequence[Case], settings: Settings, given: dict[str, Any]) -> Settings:
    """Ready cases have their own algorithm, precision and kind of data."""
    case = cases[0]
    own = {"algorithm": case.problem.method.algorithm, "precision": case.format}
    for name, value in own.items():
        if given.get(name, value) != value:
            raise InputError(f"{name} is {given[name]}, but the case {case.id} is for {value}")
    varying = (*settings.varying, *(name for one in cases for name in one.problem.varying))
    return replace(settings, precision=case.format, method=case.problem.method, varying=varying)


def _choose(settings: Settings, fixed: list[Case] | None, id: str | Case | None) -> Sequence[Case]:
    cases = fixed or whole_suite(settings)
    if not isinstance(id, str):
        return cases
    if chosen := [case for case in cases if case.id == id]:
        return chosen
    raise InputError(f"there is no case {id!r}; use one of {', '.join(c.id for c in cases)}")
