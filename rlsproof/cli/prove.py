"""rlsproof prove"""

from collections import Counter
from textwrap import dedent
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rlsproof.cli.common import JsonFlag, print_json, progress_bar
from rlsproof.report import Section, Table, as_text

if TYPE_CHECKING:
    from rlsproof.derivations.ledger import Record
    from rlsproof.proof import Erratum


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
    met = {erratum.counted_as for record in chosen for erratum in record.errata}
    ranked = everything.ranked_errata()
    errata = [_erratum_json(erratum, ranked[erratum]) for erratum in ranked if erratum in met]
    if as_json:
        listed = {"claims": [r.to_json() for r in claims], "facts": [r.to_json() for r in facts]}
        print_json({**listed, "errata": errata})
    else:
        _print_table(claims + facts, Counter(erratum["severity"] for erratum in errata))
        for record in failed:
            print(f"\n{record.entry.id} failed: {record.failure}")
    raise typer.Exit(1 if failed else 0)


def _erratum_json(erratum: "Erratum", repeats: list["Erratum"]) -> dict[str, Any]:
    return {
        "id": erratum.id,
        "severity": erratum.severity,
        "title": erratum.title,
        "where": erratum.where,
        "as_printed": erratum.says,
        "correction": erratum.correction,
        "repair": erratum.repair.id,
        "repeats": [repeat.id for repeat in repeats],
    }


def _print_table(records: list["Record"], severities: Counter[str]) -> None:
    rows = [("id", "status", "as printed", "title")]
    for record in records:
        entry = record.entry
        title = f"{entry.where}: {entry.title}" if entry.where else entry.title
        rows.append((entry.id, record.status, record.printed or "", title))
    print(dedent(as_text([Section("", [Table(rows)])])))  # each line starts with its id, for grep
    counts = Counter(record.status for record in records)
    tally = ", ".join(f"{status} {count}" for status, count in counts.most_common())
    ranked = ", ".join(f"{severity} {count}" for severity, count in severities.items())
    print(f"\n{tally}; errata by severity: {ranked or 'none'}")
    print("`rlsproof explain ID` shows a statement, its proof and its errata.")
