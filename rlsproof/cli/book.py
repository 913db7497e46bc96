"""`rlsproof book`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rlsproof.cli.common import ForceFlag, progress_bar


def command(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the book into.")],
    force: ForceFlag = False,
) -> None:
    """Write a book on RLS, with checked proofs, figures and exercises.

    For example: rlsproof book --out book

    Then open book/index.html in a browser; it needs no network. Every proof is rechecked and every
    figure recomputed first, which can take a few minutes.
    """
    from rlsproof.paper.book import build_book
    from rlsproof.proof import ProofError

    try:
        with progress_bar() as progress:
            front = build_book(out, force=force, progress=progress)
    except ProofError as error:
        print(f"rlsproof: the book was not written, because {error}", file=sys.stderr)
        raise typer.Exit(1) from None
    print(f"Open {front.resolve().as_uri()}")
