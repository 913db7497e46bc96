"""`rlsproof vectors`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from rlsproof.algorithms import REGISTRY
from rlsproof.cli.common import ForceFlag, progress_bar


def command(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="NAME", help="json, csv, c or mat. May be repeated."),
    ] = None,
    algorithm: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=f"Write the cases of one algorithm: {', '.join(REGISTRY)}."
        ),
    ] = None,
    spec: Annotated[
        str | None,
        typer.Option(metavar="FILE.py:NAME", help="Take the answers from your own NumPy step."),
    ] = None,
    precision: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Keep only the cases for float32 or float64, or write complex ones for complex64 "
            "or complex128.",
        ),
    ] = None,
    varying: Annotated[
        list[str] | None,
        typer.Option(metavar="WHAT", help="Give each step its own lam, weights or both."),
    ] = None,
    n: Annotated[
        int | None, typer.Option("--n", metavar="N", help="Make every case with N parameters.")
    ] = None,
    lam: Annotated[
        float | None, typer.Option(metavar="L", help="Give every case this forgetting factor.")
    ] = None,
    force: ForceFlag = False,
) -> None:
    """Write golden vectors: cases with their answers and tolerances, for tests in any language.

    For example: rlsproof vectors --out vectors --algorithm rls --format c
    """
    from rlsproof.conformance.branches.untried import untried
    from rlsproof.core.files import require_writable, write_files
    from rlsproof.core.precisions import COMPLEX
    from rlsproof.vectors import FORMATS, files, main_file, suite

    formats = formats or list(FORMATS)
    require_writable([out / main_file(name) for name in formats], force=force)
    with progress_bar() as progress:
        vectors = suite(
            algorithm=algorithm,
            precision=precision,
            n=n,
            lam=lam,
            varying=varying or (),
            progress=progress,
            spec=spec,
        )
    contents = files(vectors, formats)
    write_files({out / name: content for name, content in contents.items()}, force=force)

    algorithms = Counter(vector.case.problem.method.algorithm for vector in vectors)
    precisions = Counter(name for vector in vectors for name in vector.named_tolerance)
    print(f"{len(vectors)} cases:", ", ".join(f"{k} {name}" for name, k in algorithms.items()))
    print("tolerances:", ", ".join(f"{k} for {name}" for name, k in precisions.items()))
    real = COMPLEX.get(precision or "", precision or "float64")
    comparisons, lines = untried([vector.case for vector in vectors], real)
    for sentence in comparisons:
        print(sentence)
    for line in lines:
        print(f"No case runs {line.file}, line {line.line}: {line.text}")
    for name in dict.fromkeys(Path(name).parts[0] for name in contents):
        print(f"wrote {out / name}")
