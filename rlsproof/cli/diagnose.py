"""rlsproof diagnose: why a filter blew up on logged data, and what to change."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rlsproof.cli.common import ForceFlag, JsonFlag, print_json, progress_bar
from rlsproof.core.errors import InputError

_PLOT_KINDS = ("png", "svg", "pdf")


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="The log: text, .xlsx, .mat, .npz, Parquet or WAV; - for standard input.",
        ),
    ],
    y: Annotated[str, _option("--y", "COL", "The output, by name or by number from 1.")],
    lam: Annotated[float, _option("--lam", "L", "The forgetting factor, in (0, 1].")],
    p0: Annotated[str, _option("--p0", "S", "P0 = S I; or its diagonal, between commas.")],
    theta0: Annotated[str, _option("--theta0", "T", "One value, or one a parameter.")] = "0",
    x: Annotated[
        str | None, _option("--x", "COLS", "Regressors, such as a,b,4-6. Default: the others.")
    ] = None,
    u: Annotated[str | None, _option("--u", "COLS", "The input of an ARX model.")] = None,
    arx: Annotated[
        tuple[int, int] | None,
        _option("--arx", "NA NB", "Regress on u[k-1] .. u[k-NB], then y[k-1] .. y[k-NA]."),
    ] = None,
    from_rest: Annotated[
        bool, typer.Option("--from-rest", help="With --arx: u and y are 0 before the first row.")
    ] = False,
    intercept: Annotated[
        bool, typer.Option("--intercept", help="Put a constant 1 first among the regressors.")
    ] = False,
    time: Annotated[
        str | None, _option("--time", "COL", "The time column, or none. Default: it is found.")
    ] = None,
    estimates: Annotated[
        str | None, _option("--estimates", "FILE", "Your filter's theta after each sample.")
    ] = None,
    estimate_columns: Annotated[
        str | None, _option("--estimate-columns", "COLS", "Which columns of that file are theta.")
    ] = None,
    estimate_header: Annotated[
        int | None, _option("--estimate-header", "LINE", "--header, for that file.")
    ] = None,
    window: Annotated[
        int | None, _option("--window", "N", "Samples in a window, for alpha and beta.")
    ] = None,
    resolution: Annotated[
        str | None,
        _option("--resolution", "Q", "The regressors' rounding step: one, or one each; 0 is none."),
    ] = None,
    engine: Annotated[str, _option("--engine", "NAME", "flint or mpmath.")] = "flint",
    plot: Annotated[Path | None, _option("--plot", "FILE", "Draw to .png, .svg or .pdf.")] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    delimiter: Annotated[
        str | None, _option("--delimiter", "NAME", "comma, semicolon, tab, bar or blank.")
    ] = None,
    decimal: Annotated[str | None, _option("--decimal", "MARK", "point or comma.")] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Such as shift_jis.")] = None,
    header: Annotated[
        int | None, _option("--header", "LINE", "The line with the names; 0 if there is none.")
    ] = None,
    lines: Annotated[
        str | None,
        _option("--lines", "FIRST:LAST", "Read only these lines; either may be left out."),
    ] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook.")] = None,
    signals: Annotated[
        str | None, _option("--signals", "WAY", "Whether the signals are rows or columns.")
    ] = None,
) -> None:
    """Tell true divergence from rounding on logged data, and try remedies."""
    import numpy as np

    from rlsproof.core.files import write_files
    from rlsproof.core.problem import checked_lam
    from rlsproof.diagnosis import diagnose
    from rlsproof.report import Section, as_text
    from rlsproof.tables import TextOptions, read_table
    from rlsproof.tables.estimates import logged_estimates
    from rlsproof.tables.regression import build_regression

    checked_lam(lam)
    if plot:
        _check_plot(plot, [file, estimates], force)
    if estimate_columns and not estimates:
        raise InputError("--estimate-columns needs --estimates FILE")
    if file == estimates == "-":
        raise InputError("only one of FILE and --estimates can be standard input")
    options = TextOptions(delimiter, decimal, encoding, header, lines, sheet)

    with progress_bar() as progress:
        progress("Reading", 0, 1)
        data = build_regression(
            read_table(file, options, output=y, signals=signals),
            y,
            x=x,
            u=u,
            arx=arx,
            from_rest=from_rest,
            intercept=intercept,
            time=time,
        )
        n, logged = len(data.names), None
        more: list[str] = []
        start, variances = np.array(_numbers("--theta0", theta0, n)), _numbers("--p0", p0, n)
        if min(variances) <= 0:
            raise InputError(f"--p0 is {p0}, read as {variances}; each value must be above 0")
        if estimates:
            apart, own = (
                None if estimates == file else estimates,
                TextOptions(header=estimate_header),
            )
            try:
                logged, more = logged_estimates(apart, own, estimate_columns, data, start)
            except InputError as error:
                raise InputError(str(error).replace(" --header ", " --estimate-header ")) from None
        result = diagnose(
            data.phi,
            data.y,
            lam,
            start,
            np.diag(variances),
            names=data.names,
            times=data.labels(),
            estimates=logged,
            window=window,
            resolution=None if resolution is None else _numbers("--resolution", resolution, n),
            engine=engine,
            progress=progress,
        )
    notes = data.notes + more
    if as_json:
        print_json(result.to_json() | {"input": notes})
    else:
        print(result, as_text([Section("Input", notes)]), sep="\n\n")
    if plot:
        from rlsproof.diagnosis.plot import encoded

        write_files({plot: encoded(result.figure(), plot.suffix[1:].lower())}, force=force)


def _check_plot(plot: Path, inputs: list[str | None], force: bool) -> None:
    from rlsproof.core.files import require_writable

    if plot.suffix[1:].lower() not in _PLOT_KINDS:
        raise InputError(f"--plot is {plot}; end its name with .png, .svg or .pdf")
    if any(name and Path(name).resolve() == plot.resolve() for name in inputs):
        raise InputError(f"--plot {plot} is an input file; choose another name")
    require_writable([plot], force=force)


def _numbers(option: str, text: str, n: int) -> list[float]:
    """n numbers from one, or from n between commas."""
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        values = []
    if len(values) not in (1, n) or not all(abs(value) < float("inf") for value in values):
        raise InputError(f"{option} is {text!r}; give one finite number, or {n} between commas")
    return values * (n // len(values))
