"""Every entry of the derivations, with the status that its proof earns."""

import difflib
import gc
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from rlsproof.core.errors import InputError
from rlsproof.core.progress import Progress
from rlsproof.core.sharing import from_both_ends
from rlsproof.derivations.verdicts import Verdict, check
from rlsproof.proof import lemmas, textbook
from rlsproof.proof.claims import Claim, Concept, Entry
from rlsproof.proof.errata import SEVERITIES, Erratum
from rlsproof.proof.kernel.terms import ProofError
from rlsproof.proof.printing import exposition
from rlsproof.proof.printing.errata import erratum_page
from rlsproof.proof.printing.terms import text

# The order of reading. A file that is not named here is checked all the same, and comes last.
READING_ORDER = """
    least_squares.inversion least_squares.cost least_squares.error_dynamics
    least_squares.expressions least_squares.normal_equations errata.estimate least_squares.forms
    foundations.windows excitation.persistence excitation.no_forgetting excitation.covariance_bounds
    excitation.converse_bounds excitation.unexcited excitation.covariance_behaviour
    errata.excitation excitation.condition_number errata.conditioning stability.lyapunov_difference
    errata.repeated_input
    stability.definitions stability.lyapunov_theorems stability.rls stability.rates
    stability.transition_product errata.stability errata.stability_proofs excitation.scalar_example
    excitation.information_subspace vdf.setting vdf.existence vdf.update vdf.structure
    vdf.bound_step vdf.bound
    vdf.convergence vdf.cost vdf.sidebar vdf.examples errata.vdf errata.vdf_estimate
    foundations.three_lemmas least_squares.kalman errata.predictor least_squares.likelihood
    errata.likelihood relatives.kreisselmeier_step relatives.kreisselmeier relatives.cao
    errata.matrix_forgetting variants.weighted variants.window variants.ridge variants.trace_cap
    foundations.order
    foundations.matrix_size foundations.matrix_powers foundations.sequences foundations.limit_rules
    foundations.eigenbasis foundations.courant_fischer
""".split()  # noqa: SIM905

STATUS_WORDS = {
    "proved": "proved by the kernel alone",
    "cited": "proved from the textbook facts that it cites",
    "checked": "checked on instances only: a step is in prose",
    "definition": "a definition",
    "textbook": "a textbook fact, taken on trust",
    "failed": "FAILED",
}
_FEWEST_TO_SHARE = 30  # records; fewer can be checked before a second process has started
# Each process proves every lemma that it needs. These folders are about half of the work and have
# few lemmas in common with the rest, so they go first. The order changes nothing but the time.
_ONE_SHARE = ("foundations", "vdf", "relatives", "variants")
_MOST_SUGGESTIONS = 3  # for a mistyped id; more would not fit on the line


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """An entry in its place in the ledger. Nothing is checked until it is asked for."""

    entry: Entry
    errata: tuple[Erratum, ...]
    ledger: "Ledger"

    @property
    def verdict(self) -> Verdict:
        verdicts = self.ledger.verdicts
        if self.entry.id not in verdicts:
            verdicts[self.entry.id] = check(self.entry, self.errata)
        return verdicts[self.entry.id]

    @property
    def failure(self) -> str | None:
        return self.verdict.failure

    @property
    def status(self) -> str:
        return self.verdict.status

    @property
    def printed(self) -> str | None:
        """Is the paper's statement "true", a "misprint" or "false"? None for our own results."""
        kinds = {erratum.kind for erratum in self.errata}
        fault = next((kind for kind in ("false", "misprint") if kind in kinds), None)
        return fault or ("true" if self.entry.where else None)

    @property
    def rests_on(self) -> list["Record"]:
        """The claims and textbook facts that the kernel's proof uses directly."""
        used = self.verdict.rests_on
        return [record for id, record in self.ledger.records.items() if id in used]

    def to_json(self) -> dict[str, Any]:
        entry = self.entry
        return {
            "id": entry.id,
            "title": entry.title,
            "where": entry.where or None,
            "labels": list(entry.labels),
            "printed": self.printed,
            "status": self.status,
            "hypotheses": list(map(text, entry.given)),
            "statement": text(entry.then),
            "in_words": entry.in_words or None,
            "assumes": entry.assumes or None,
            "rests_on": [record.entry.id for record in self.rests_on],
            "cites": list(self.verdict.cites),
            "errata": list(dict.fromkeys(erratum.counted_as.id for erratum in self.errata)),
            "failure": self.failure,
        }

    def explain(self, *, latex: bool = False) -> str:
        write = exposition.as_latex if latex else exposition.as_text
        return "\n\n".join(write(*page) for page in self._pages())

    def __repr__(self) -> str:
        return self.explain()

    def _repr_html_(self) -> str:
        return "\n".join(exposition.as_html(*page) for page in self._pages())

    def _pages(self) -> list[exposition.Page]:
        entry = self.entry
        if self.failure is not None:
            raise ProofError(f"{entry.id} failed: {self.failure}")
        about = [f"Status: {self.status} ({STATUS_WORDS[self.status]})."]
        if entry.where:
            remarked = self.printed == "true" and any(e.kind == "remark" for e in self.errata)
            verdict = f"{self.printed}{', as it is evidently meant' * remarked}"
            about.append(f"In the paper: {entry.where}. As printed: {verdict}.")
        if self.rests_on:
            about.append(f"Rests on: {', '.join(r.entry.id for r in self.rests_on)}.")
        heading = (entry.id, [exposition.Item([line]) for line in about])
        sections = [*exposition.opening(entry), heading, *exposition.formal_sections(entry)]
        return [(entry.title, sections), *map(erratum_page, self.errata)]


class Ledger:
    def __init__(self, members: list[Entry | Erratum]) -> None:
        ids = [member.id for member in members]
        if repeated := {name for name in ids if ids.count(name) > 1}:
            raise ProofError(f"these ids are used twice: {sorted(repeated)}")
        self.errata = {m.id: m for m in members if isinstance(m, Erratum)}
        self.records = {
            m.id: Record(m, tuple(e for e in self.errata.values() if e.repair is m), self)
            for m in members
            if isinstance(m, Entry)
        }
        self.verdicts: dict[str, Verdict] = {}  # by id, for the records checked in this run

    def ranked_errata(self) -> dict[Erratum, list[Erratum]]:
        """Each slip once, with its repeats. Those that matter come first."""
        counted = [erratum for erratum in self.errata.values() if erratum.repeats is None]
        return {
            erratum: [other for other in self.errata.values() if other.repeats is erratum]
            for erratum in sorted(counted, key=lambda e: list(SEVERITIES).index(e.severity))
        }

    def record(self, name: str) -> Record:
        """By id or LaTeX label. An erratum's id gives the entry that repairs it."""
        names = {label: r for r in self.records.values() for label in r.entry.labels}
        names |= {id: self.records[erratum.repair.id] for id, erratum in self.errata.items()}
        names |= self.records
        if name not in names:
            near = difflib.get_close_matches(name, names, n=_MOST_SUGGESTIONS)
            hint = f"did you mean {' or '.join(near)}?" if near else "`rlsproof prove` lists them"
            raise InputError(f"there is no claim {name!r}; {hint}")
        return names[name]


@cache
def ledger() -> Ledger:
    paths = sorted(Path(__file__).parent.glob("*/[!_]*.py"))
    files = [f"{path.parent.name}.{path.stem}" for path in paths]
    order = [*READING_ORDER, *(name for name in files if name not in READING_ORDER)]
    modules = [import_module(f"{__package__}.{name}") for name in order]
    members = [
        member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, Concept | Erratum)
        or (isinstance(member, Claim) and member.script.__module__ == module.__name__)
    ]
    return Ledger([*dict.fromkeys(members), *lemmas.CLAIMS, *textbook.facts()])


def check_all(
    records: Sequence[Record], watching: Callable[[], AbstractContextManager[Progress]]
) -> None:
    """Check these records of `ledger()`, with the help of a second process if they are many.

    `watching` opens a progress bar. That runs a thread, so it waits until the process has started.
    """
    verdicts = ledger().verdicts
    ordered = sorted(records, key=_place_in_queue)
    ids = [record.entry.id for record in ordered if record.entry.id not in verdicts]
    shared = len(ids) >= _FEWEST_TO_SHARE
    checking = from_both_ends(_checked, ids) if shared else nullcontext(map(_checked, ids))
    with checking as found, watching() as progress:
        for done, (id, verdict) in enumerate(found, 1):
            verdicts[id] = verdict
            progress(id, done, len(ids))


def _place_in_queue(record: Record) -> int:
    entry = record.entry
    folder = entry.script.__module__.split(".")[-2] if isinstance(entry, Claim) else ""
    return (*_ONE_SHARE, folder).index(folder)


def _checked(id: str) -> tuple[str, Verdict]:
    verdict = ledger().records[id].verdict
    # What a proof builds is kept to the end. Left in the garbage collector's sight, it would be
    # scanned again and again, and once more at exit, which adds a third to the time.
    gc.freeze()
    return id, verdict
