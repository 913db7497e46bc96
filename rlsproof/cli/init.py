"""`rlsproof init`."""

from pathlib import Path
from typing import Annotated

import typer

from rlsproof.cli.common import ForceFlag
from rlsproof.core import shell


def command(
    language: Annotated[str, typer.Argument(help="c, rust, javascript, octave, matlab or python.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(),
    force: ForceFlag = False,
) -> None:
    """Start a port: write a short working RLS, and the program that lets `check` run it."""
    from rlsproof import starters
    from rlsproof.core.files import write_files

    contents = starters.files(language)
    write_files({out / name: content for name, content in contents.items()}, force=force)

    print("wrote", ", ".join(str(out / name) for name in contents))
    print("Put your own update in place of the one marked YOUR UPDATE. To check it:\n")
    if out != Path():
        folder = out.absolute() if str(out).startswith("-") else out  # or cd would see an option
        print(f"    {shell.join(['cd', str(folder)])}")
    for line in starters.commands(language):
        print(f"    {line}")
