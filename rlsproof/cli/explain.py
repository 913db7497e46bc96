"""rlsproof explain"""

import sys
from typing import Annotated

import typer


def command(
    name: Annotated[
        str, typer.Argument(metavar="ID", help="An id from `rlsproof prove`, or a LaTeX label.")
    ],
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, for lecture notes.")] = False,
) -> None:
    """Print a result in words with the idea of its proof, then its hypotheses and checked steps."""
    from rlsproof.derivations import entry

    record = entry(name)
    if record.failure is not None:
        print(f"{record.entry.id} failed: {record.failure}", file=sys.stderr)
        raise typer.Exit(1)
    print(record.explain(latex=latex))
