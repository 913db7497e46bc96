"""rlsproof explain"""

import sys
from typing import Annotated

import typer


def command(
    name: Annotated[
        str,
        typer.Argument(
            metavar="ID", help="The id of a result or an erratum, or a LaTeX label from the paper."
        ),
    ],
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, for lecture notes.")] = False,
) -> None:
    """Show one proved result, and how it is proved.

    For example: rlsproof explain inversion-lemma

    It prints the statement in words and the idea of the proof, then the formal statement and each
    checked step. `rlsproof prove` lists the ids.
    """
    from rlsproof.derivations import entry

    record = entry(name)
    if record.failure is not None:
        print(f"{record.entry.id} failed: {record.failure}", file=sys.stderr)
        raise typer.Exit(1)
    print(record.explain(latex=latex))
