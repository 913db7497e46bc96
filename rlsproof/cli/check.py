"""`rlsproof check`."""

import signal
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from rlsproof.algorithms import REGISTRY, record
from rlsproof.cli.common import ForceFlag, JsonFlag, print_json, progress_bar
from rlsproof.core.errors import InputError

_NAMES = ", ".join(REGISTRY)


def _option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def command(
    target: Annotated[
        str | None,
        typer.Argument(help="A Python function or class: file.py:name or package.module:name."),
    ] = None,
    program: Annotated[
        str | None,
        _option("COMMAND", "Check a program that reads a case on standard input.", "--exec"),
    ] = None,
    algorithm: Annotated[str, _option("NAME", f"One of {_NAMES}. Default: rls.")] = "rls",
    spec: Annotated[
        str | None, _option("FILE.py:NAME", "Hold the code to your own NumPy step, and not to RLS.")
    ] = None,
    eps: Annotated[float | None, _option("X", "The threshold of vdf, or cao's dead zone.")] = None,
    alpha: Annotated[float | None, _option("X", "Kreisselmeier's alpha.")] = None,
    beta: Annotated[float | None, _option("X", "Kreisselmeier's beta (second update).")] = None,
    order: Annotated[int | None, _option("N", "Kreisselmeier's odd order.")] = None,
    assignments: Annotated[
        list[str] | None,
        _option("NAME=X", "Give a parameter of the algorithm. May be repeated.", "--set"),
    ] = None,
    compiled_in: Annotated[
        bool, typer.Option("--compiled-in", help="The values of --set are compiled in.")
    ] = False,
    precision: Annotated[
        str | None,
        _option(
            "NAME",
            "float32, float64, complex64 or complex128. Default: the real dtype returned, or else "
            "float64.",
        ),
    ] = None,
    conjugate: Annotated[
        bool, typer.Option("--conjugate", help="Its model is y = w^H x, so theta is conj(w).")
    ] = False,
    varying: Annotated[
        list[str] | None,
        _option("WHAT", "It takes lam, weights or both (lam,weights) for each step."),
    ] = None,
    n: Annotated[int | None, _option("N", "The code takes only N parameters.", "--n")] = None,
    p: Annotated[
        int | None, _option("P", "The code takes only this many rows a step.", "--p")
    ] = None,
    lam: Annotated[str | None, _option("L", "Its fixed forgetting factor; auto finds it.")] = None,
    p0: Annotated[
        str | None, _option("S[,S...]", "Its fixed P0: S times I, or a diagonal; auto finds it.")
    ] = None,
    theta0: Annotated[str | None, _option("T[,T...]", "Its fixed starting estimate.")] = None,
    no_prior: Annotated[
        bool, typer.Option("--no-prior", help="It has no P0, or starts from a batch solution.")
    ] = False,
    returns: Annotated[
        str | None, _option("WHAT", "What it gives: theta (default), final, prediction or error.")
    ] = None,
    outputs: Annotated[int | None, _option("M", "It fits M outputs that share one P.")] = None,
    arx: Annotated[
        tuple[int, int] | None,
        _option("NA NB", "It builds its own ARX regressors, starting from zeros."),
    ] = None,
    regressors: Annotated[
        str | None, _option("FILE.py:NAME", "Take the regressors from NAME(rng, steps).")
    ] = None,
    delay_line: Annotated[
        bool, typer.Option("--delay-line", help="It keeps its own delay line, starting at 0.")
    ] = False,
    seed: Annotated[int, _option("N", "Draw other data for the cases (default 0).")] = 0,
    timeout: Annotated[float, _option("SECONDS", "The time for one case (default 60).")] = 60,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also fail code that is fragile, or wrong at extremes.")
    ] = False,
    case: Annotated[str | None, _option("ID", "Run only this case.")] = None,
    save: Annotated[Path | None, _option("FILE", "Save the failing cases, if any.")] = None,
    replay: Annotated[Path | None, _option("FILE", "Run saved cases instead of the suite.")] = None,
    write_cases: Annotated[
        Path | None, _option("DIR", "Write the cases as files, for code that runs elsewhere.")
    ] = None,
    read_results: Annotated[
        Path | None, _option("DIR", "Judge the results that it wrote for those cases.")
    ] = None,
    junit: Annotated[Path | None, _option("FILE", "Write a JUnit XML report.")] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run your RLS code on designed cases, and compare every step with the exact answer.

    \b
    rlsproof check mine.py:rls                       a Python function or class
    rlsproof check --exec ./my_rls                   a program in any language
    rlsproof check --exec ./my_rls --n 4 --lam 0.98  with these compiled in

    The exit status is 0 for correct, 1 for wrong, 2 for bad usage and 3 for inconclusive.
    """
    from rlsproof.conformance import check, saved
    from rlsproof.conformance.junit import as_junit
    from rlsproof.core.files import require_writable, write_files

    named = {"eps": eps, "alpha": alpha, "beta": beta, "order": order}
    parameters = _parameters(algorithm, named, assignments or [])
    if save and junit and save.resolve() == junit.resolve():
        raise InputError(f"--save and --junit are both {save}; give two files")
    require_writable(filter(None, (save, junit)), force=force)
    # Unwind when a CI system ends the job, so that the code under test is stopped too.
    handler = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with progress_bar() as progress:
            report = check(
                target,
                command=program,
                algorithm=algorithm,
                spec=spec,
                precision=precision,
                conjugate=conjugate,
                varying=varying or None,
                n=n,
                lam=lam if lam in (None, "auto") else _number("--lam", lam),
                p=p,
                p0=p0,
                theta0=theta0,
                no_prior=no_prior,
                returns=returns,
                outputs=outputs,
                compiled_in=compiled_in,
                arx=arx,
                regressors=regressors,
                write_cases=write_cases,
                read_results=read_results,
                force=force,
                delay_line=delay_line,
                seed=seed,
                timeout=timeout,
                case=case,
                replay=replay,
                progress=progress,
                **parameters,
            )
    finally:
        signal.signal(signal.SIGTERM, handler)

    if as_json:
        print_json(report.to_dict())
    else:
        print(report)
    files = {junit: as_junit(report, strict)} if junit else {}
    if save and report.findings:
        files[save] = saved.dumps(report.failing_cases(), report.settings)
    write_files(files, force=force)
    if save:
        saving = f"saved {save}" if report.findings else f"nothing failed, so {save} is not written"
        print(f"rlsproof: {saving}", file=sys.stderr)
    raise typer.Exit(report.exit_status(strict))


def _parameters(algorithm: str, named: dict[str, Any], assignments: list[str]) -> dict[str, Any]:
    values = {name: value for name, value in named.items() if value is not None}
    known = {parameter.name: parameter for parameter in record(algorithm).parameters}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.partition("="))
        if name not in known:
            has = f"takes {', '.join(known)}" if known else "takes no parameter"
            raise InputError(f"--set is {assignment!r}, but --algorithm {algorithm} {has}")
        if name in values:
            raise InputError(f"{name} is given twice")
        try:
            values[name] = int(text) if known[name].is_integer else float(text)
        except ValueError:
            raise InputError(f"--set is {assignment!r}; give a number, as in {name}=1") from None
    return values


def _number(option: str, text: Any) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option} is {text!r}; give a number, or auto") from None
