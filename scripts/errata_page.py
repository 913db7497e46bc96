"""Write docs/errata.md from the ledger: python scripts/errata_page.py"""

import textwrap
from pathlib import Path

from rlsproof.core.files import write_files
from rlsproof.derivations.ledger import ledger
from rlsproof.proof.errata import SEVERITIES, Erratum
from rlsproof.proof.printing.errata import in_words

INTRODUCTION = """\
# Errata

Before you use a result or code a formula from the paper, look for it in the table below. The paper
is A. Goel, A. L. Bruce and D. S. Bernstein, "Recursive Least Squares with Variable-Direction
Forgetting", *IEEE Control Systems Magazine* 40(4), 2020. Its message stands, and we
[prove](proofs.md) its numbered results, with the corrections on this page.

For example, Proposition 6 says that the predicted error always tends to 0. That is true only with a
further hypothesis, such as a bounded regressor. `rlsproof explain predicted-error-unbounded` prints
the counterexample, and the proof of the corrected statement.

We worked from the authors' LaTeX source. The published version may be numbered differently, or may
already have some of these corrections. These {count} matter to someone who uses the results:
"""
METHOD = """\
## How these were checked

Each entry has an id. `rlsproof explain ID` prints the formula that we test, a counterexample in
exact arithmetic and the proof of the corrected statement. `rlsproof prove` rechecks them all, and
[Proofs](proofs.md#how-an-erratum-is-checked) says what that check covers.

"As printed" gives the paper's claim in our words. A model wrote those words and ranked the errata,
and no program checks either. A slip that recurs is listed once. `scripts/errata_page.py` writes
this page from the proofs.
"""
WIDTH = 100  # columns, as in the other pages


def page() -> str:
    ranked = ledger().ranked_errata()
    main = [erratum for erratum in ranked if erratum.severity == "result"]
    rows = "".join(f"| [{e.where}](#{e.id}) | {e.title}. |\n" for e in main)
    parts = [INTRODUCTION.format(count=len(main)), f"| place | finding |\n|---|---|\n{rows}"]
    for severity, (heading, description) in SEVERITIES.items():
        entry = _in_full if severity == "result" else _in_brief
        parts += [f"## {heading}\n", _wrapped(description)]
        parts += [entry(e, repeats) for e, repeats in ranked.items() if e.severity == severity]
    return "\n".join([*parts, METHOD])


def _in_full(erratum: Erratum, repeats: list[Erratum]) -> str:
    heading = f'<a id="{erratum.id}"></a>\n\n### {erratum.where}: {erratum.title}\n'
    told = [_wrapped(f"**{name}.** {prose}") for name, prose in in_words(erratum)]
    return "\n".join([heading, *told, _wrapped(_ids(erratum, repeats))])


def _in_brief(erratum: Erratum, repeats: list[Erratum]) -> str:
    told = " ".join(f"*{name}:* {prose}" for name, prose in in_words(erratum))
    return _wrapped(f"- **{erratum.where}.** {told} {_ids(erratum, repeats)}", indent="  ")


def _ids(erratum: Erratum, repeats: list[Erratum]) -> str:
    places = "; ".join(f"{repeat.where} (`{repeat.id}`)" for repeat in repeats)
    return f"Id: `{erratum.id}`." + (f" It also bears on: {places}." if repeats else "")


def _wrapped(text: str, indent: str = "") -> str:
    """Markdown would take a line that starts with + or > for a list or a quotation."""
    tied = text.replace(" + ", "\0+ ").replace(" > ", "\0> ")
    lines = textwrap.fill(tied, WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    return lines.replace("\0", " ") + "\n"


if __name__ == "__main__":
    write_files({Path(__file__).parent.parent / "docs" / "errata.md": page()}, force=True)
