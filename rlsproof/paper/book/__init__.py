"""The proofs, errata, figures and exercises as a static site. docs/learning.md is the guide."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from rlsproof.core.files import require_writable, write_files
from rlsproof.derivations.ledger import ledger
from rlsproof.paper.book import figures, notebook
from rlsproof.paper.book.pages import Site
from rlsproof.paper.examples import NUMBERS
from rlsproof.proof import ProofError

__all__ = ["build_book"]


def build_book(
    out: Path, *, force: bool = False, progress: Callable[[str, int, int], None] | None = None
) -> Path:
    """Write the book and return its front page. If a check fails, raise and write nothing.

    It starts a process, so a script must call it under `if __name__ == "__main__":`.
    """
    report = progress or (lambda label, done, total: None)
    records = list(ledger().records.values())
    site = Site(ledger())
    assets = {a.name: a.read_bytes() for a in files(__name__).joinpath("assets").iterdir()}
    assets[notebook.FILE_NAME] = notebook.notebook(site.contents.exercises).encode()
    names = [*site.contents.pages, *assets, *map(figures.file_name, NUMBERS)]
    require_writable([out / name for name in names], force=force)

    with figures.being_drawn(NUMBERS) as results:
        for done, record in enumerate(records):
            report("Proofs", done, len(records))
            if record.failure is not None:
                raise ProofError(f"{record.entry.id} failed: {record.failure}")
        cards, examples = {}, {}
        for done, record in enumerate(records):
            report("Worked instances", done, len(records))
            cards[record.entry.id] = site.typeset(record)
        for done, result in enumerate(results):
            report("Figures", done + 1, len(NUMBERS))
            examples[result.number] = result

    pictures = {figures.file_name(number): result.png for number, result in examples.items()}
    contents: dict[str, str | bytes] = {**site.pages(cards, examples), **assets, **pictures}
    write_files({out / name: content for name, content in contents.items()}, force=force)
    return out / "index.html"
