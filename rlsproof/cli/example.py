"""`rlsproof example`."""

from pathlib import Path
from typing import Annotated

import typer

from rlsproof.cli.common import ForceFlag, JsonFlag, print_json, progress_bar
from rlsproof.core.errors import InputError


def command(
    which: Annotated[str, typer.Argument(metavar="N|all", help="A number from 1 to 12, or all.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the figures.")] = Path(),
    engine: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The library for high precision: flint, or the much slower mpmath."
        ),
    ] = "flint",
    force: ForceFlag = False,
    json: JsonFlag = False,
) -> None:
    """Recompute an example of the paper and draw its figure.

    For example: rlsproof example 9 --out figures

    The paper is "Recursive Least Squares with Variable-Direction Forgetting" by Goel, Bruce and
    Bernstein. Each observation that it makes is printed beside what was measured. The figure is
    saved as DIR/example-NN.png.
    """
    from rlsproof.core.files import require_writable, write_files
    from rlsproof.paper.examples import NUMBERS, run_examples
    from rlsproof.report import Field, Section, as_text

    numbers = [n for n in NUMBERS if which in ("all", str(n), f"{n:02}")]
    if not numbers:
        raise InputError(f"there is no example {which!r}; give 1 to {NUMBERS[-1]}, or all")
    paths = [out / f"example-{n:02}.png" for n in numbers]
    require_writable(paths, force=force)
    with progress_bar() as progress:
        computed = run_examples(numbers, engine=engine, progress=progress)
    results = dict(zip(paths, computed, strict=True))
    write_files({path: result.png for path, result in results.items()}, force=force)
    if json:
        print_json({"examples": [{**r.to_json(), "figure": str(p)} for p, r in results.items()]})
    else:
        figures = (as_text([Section("", [Field("Figure", str(path), True)])]) for path in paths)
        print("\n\n\n".join(f"{r}\n\n{f}" for r, f in zip(computed, figures, strict=True)))
