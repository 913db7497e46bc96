"""rlsproof prove"""

from collections import Counter
from textwrap import dedent
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from rlsproof.algorithms import REGISTRY
from rlsproof.cli.check import _option, _parameters
from rlsproof.cli.common import JsonFlag, print_json, progress_bar
from rlsproof.core.errors import InputError
from rlsproof.report import Section, Table, as_text

if TYPE_CHECKING:
    from rlsproof.derivations.ledger import Record
    from rlsproof.proof import Erratum

_PROVABLE = ", ".join(name for name, record in REGISTRY.items() if record.provable)


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID...]", help="Ids or the paper's LaTeX labels; by default, all."),
    ] = None,
    spec: Annotated[
        str | None, _option("FILE.py:NAME", "Prove your own NumPy step(theta, P, phi, y, lam).")
    ] = None,
    algorithm: Annotated[
        str | None, _option("NAME", f"What the step should equal: {_PROVABLE}. Default: rls.")
    ] = None,
    assignments: Annotated[
        list[str] | None, _option("NAME=X", "Give a parameter of the algorithm.", "--set")
    ] = None,
    p: Annotated[int | None, _option("1", "Prove the step for one output only.", "--p")] = None,
    timeout: Annotated[
        float | None, _option("SECONDS", "The time for loading and proving the step (default 60).")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Recheck the proofs and counterexamples and print the ledger, or prove your own step.

    With --spec, the exit status is 0 for proved, 1 for refuted, 2 for bad usage and 3 for unknown.
    """
    if spec is not None:
        if ids:
            raise InputError(f"--spec proves your own step, so leave out {ids[0]}")
        _prove_step(spec, algorithm or "rls", assignments or [], p, timeout, as_json)
    options = {
        "--algorithm": algorithm,
        "--set": assignments or None,
        "--p": p,
        "--timeout": timeout,
    }
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"{given[0]} is about your own step; name that with --spec file.py:step")
    from rlsproof.derivations.ledger import check_all, ledger

    everything = ledger()
    chosen = list(dict.fromkeys(map(everything.record, ids or everything.records)))
    check_all(chosen, progress_bar)
    failed = [record for record in chosen if record.failure]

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


def _prove_step(
    spec: str,
    algorithm: str,
    assignments: list[str],
    p: int | None,
    timeout: float | None,
    as_json: bool,
) -> NoReturn:
    from rlsproof.conformance.proving import prove_spec
    from rlsproof.conformance.runners import DEFAULT_TIMEOUT

    if p not in (None, 1):
        raise InputError(f"--p is {p}; give --p 1, or leave it out for a proof that covers every p")
    decision = prove_spec(
        spec,
        algorithm,
        _parameters(algorithm, {}, assignments),
        single_output=p == 1,
        timeout=DEFAULT_TIMEOUT if timeout is None else timeout,
    )
    if as_json:
        print_json(decision.to_dict())
    else:
        print(decision)
    raise typer.Exit(decision.exit_status)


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
