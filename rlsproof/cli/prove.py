"""rlsproof prove"""

from collections import Counter
from textwrap import dedent
from typing import TYPE_CHECKING, Annotated

import typer

from rlsproof.cli.common import JsonFlag, print_json, progress_bar
from rlsproof.report import Section, Table, as_text

if TYPE_CHECKING:
    from rlsproof.derivations.ledger import Record


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID...]", help="Ids or the paper's LaTeX labels; by default, all."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Recheck the proofs and counterexamples, and print the ledger."""
    from rlsproof.derivations.ledger import ledger

    everything = ledger()
    chosen = list(dict.fromkeys(map(everything.record, ids or everything.records)))
    with progress_bar() as progress:
        failed = []
        for done, record in enumerate(chosen):
            progress(record.entry.id, done, len(chosen))
            failed += [record] if record.failure else []

    claims = [record for record in chosen if record.status != "textbook"]
    facts = [record for record in chosen if record.status == "textbook"]
    if as_json:
        print_json({"claims": [r.to_json() for r in claims], "facts": [r.to_json() for r in facts]})
    else:
        _print_table(claims + facts)
        for record in failed:
            print(f"\n{record.entry.id} failed: {record.failure}")
    raise typer.Exit(1 if failed else 0)


def _print_table(records: list["Record"]) -> None:
    rows = [("id", "status", "as printed", "title")]
    for record in records:
        entry = record.entry
        title = f"{entry.where}: {entry.title}" if entry.where else entry.title
        rows.append((entry.id, record.status, record.printed or "", title))
    print(dedent(as_text([Section("", [Table(rows)])])))  # each line starts with its id, for grep
    counts = Counter(record.status for record in records)
    errata = sum(len(record.errata) for record in records)
    tally = ", ".join(f"{status} {count}" for status, count in counts.most_common())
    print(f"\n{tally}; errata with a counterexample {errata}")
    print("`rlsproof explain ID` shows a statement, its proof and its errata.")
