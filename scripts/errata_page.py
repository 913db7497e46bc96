"""Write docs/errata.md from the ledger: python scripts/errata_page.py"""

from pathlib import Path

from rlsproof.core.files import write_files
from rlsproof.derivations.ledger import ledger
from rlsproof.proof import Erratum
from rlsproof.proof.printing.exposition import as_text, erratum_sections

INTRODUCTION = """\
# Errata

Corrections to A. Goel, A. L. Bruce and D. S. Bernstein, "Recursive Least Squares with
Variable-Direction Forgetting", *IEEE Control Systems Magazine* 40(4), 2020. The recursions and the
paper's message stand; most entries are a missing hypothesis, an index or a constant. Places are
numbered as in the authors' LaTeX source, and the published version may differ.

`rlsproof prove` runs each counterexample in exact arithmetic and checks each repair, and
`rlsproof explain ID` prints the repaired claim with all its hypotheses. S is P⁻¹.
`scripts/errata_page.py` generates this page from the ledger.
"""
HEADINGS = {"false": "False as printed", "misprint": "Misprints", "proof": "Errors in proofs"}


def page() -> str:
    errata = ledger().errata.values()
    parts = [INTRODUCTION]
    for kind, heading in HEADINGS.items():
        parts += [f"## {heading}\n", *(_entry(e) for e in errata if e.kind == kind)]
    return "\n".join(parts)


def _entry(erratum: Erratum) -> str:
    sections = list(erratum_sections(erratum))
    return f"### {erratum.title}\n\n```text\n{as_text(erratum.where, sections)}\n```\n"


if __name__ == "__main__":
    write_files({Path(__file__).parent.parent / "docs" / "errata.md": page()}, force=True)
