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
            help="The log, as CSV or other text, .xlsx, .mat, .npz, Parquet or WAV. Give - to read "
            "standard input.",
        ),
    ],
    y: Annotated[
        str, _option("--y", "COL", "The output column: a name, or a number counted from 1.")
    ],
    lam: Annotated[float, _option("--lam", "L", "Your filter's forgetting factor, in (0, 1].")],
    p0: Annotated[
        str, _option("--p0", "S", "Your filter's P0: S for S times I, or a diagonal such as 100,1.")
    ],
    theta0: Annotated[
        str,
        _option(
            "--theta0",
            "T",
            "Your filter's first estimate: one value for all, or a list such as 1,0.",
        ),
    ] = "0",
    x: Annotated[
        str | None,
        _option(
            "--x", "COLS", "The regressor columns, such as a,b,4-6. Default: the other signals."
        ),
    ] = None,
    u: Annotated[str | None, _option("--u", "COLS", "With --arx: the input columns.")] = None,
    arx: Annotated[
        tuple[int, int] | None,
        _option(
            "--arx",
            "NA NB",
            "Fit an ARX model, with regressors u[k-1] .. u[k-NB], then y[k-1] .. y[k-NA].",
        ),
    ] = None,
    from_rest: Annotated[
        bool, typer.Option("--from-rest", help="With --arx: u and y are 0 before the first row.")
    ] = False,
    intercept: Annotated[
        bool, typer.Option("--intercept", help="Add a constant 1 as the first regressor.")
    ] = False,
    time: Annotated[
        str | None,
        _option(
            "--time",
            "COL",
            "The time column, if it is not found, or 'none' to use the rows as they are.",
        ),
    ] = None,
    estimates: Annotated[
        str | None,
        _option(
            "--estimates",
            "FILE",
            "Your filter's theta after each sample, to compare with exact RLS.",
        ),
    ] = None,
    estimate_columns: Annotated[
        str | None,
        _option("--estimate-columns", "COLS", "The columns of the estimates file that hold theta."),
    ] = None,
    estimate_header: Annotated[
        int | None,
        _option(
            "--estimate-header",
            "LINE",
            "The line of the estimates file that holds the column names.",
        ),
    ] = None,
    window: Annotated[
        int | None,
        _option(
            "--window", "N", "The number of samples over which the report measures excitation."
        ),
    ] = None,
    resolution: Annotated[
        str | None,
        _option(
            "--resolution",
            "Q",
            "The step to which the regressors were rounded: one value or a list, with 0 for "
            "not rounded. Default: inferred from the values.",
        ),
    ] = None,
    engine: Annotated[
        str,
        _option("--engine", "NAME", "The library for exact RLS: flint, or the much slower mpmath."),
    ] = "flint",
    plot: Annotated[
        Path | None, _option("--plot", "FILE", "Save plots to this .png, .svg or .pdf file.")
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
    delimiter: Annotated[
        str | None,
        _option(
            "--delimiter",
            "NAME",
            "What separates the columns: comma, semicolon, tab, bar or blank.",
        ),
    ] = None,
    decimal: Annotated[
        str | None, _option("--decimal", "MARK", "The decimal mark: point or comma.")
    ] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "The encoding of a text file, such as shift_jis.")
    ] = None,
    header: Annotated[
        int | None,
        _option("--header", "LINE", "The line with the column names, or 0 if there is none."),
    ] = None,
    lines: Annotated[
        str | None,
        _option("--lines", "FIRST:LAST", "Read only these lines, such as 10:500, 10: or :500."),
    ] = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The sheet to read from an .xlsx workbook.")
    ] = None,
    signals: Annotated[
        str | None,
        _option("--signals", "rows|columns", "Whether each signal is a row or a column."),
    ] = None,
) -> None:
    """Find out from a log whether RLS can be trusted, and what to change.

    For example, to fit the column torque to the other columns of log.csv:

    \b
      rlsproof diagnose log.csv --y torque --lam 0.99 --p0 100

    It looks for wind-up, rounding errors, bad samples, a wrong model and poor settings. The layout
    of the file is detected. You need --delimiter and the options below it only if a message asks
    for one, or the file is misread. The exit status is 0 whatever it finds, and 2 for bad
    input.
    """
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
        raise InputError(
            f"{option} is {text!r}; give one finite number, or {n} separated by commas"
        )
    return values * (n // len(values))
