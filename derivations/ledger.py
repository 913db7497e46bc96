"""Every entry of the derivations, with the status that its proof earns."""

import difflib
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

from rlsproof.core.errors import InputError
from rlsproof.proof import lemmas, textbook
from rlsproof.proof.claims import Claim, Concept, Entry
from rlsproof.proof.errata import SEVERITIES, Erratum
from rlsproof.proof.instances import find_instance
from rlsproof.proof.kernel.terms import ProofError
from rlsproof.proof.printing import exposition
from rlsproof.proof.printing.errata import erratum_page
from rlsproof.proof.printing.outline import ancestors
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
_PROSE_INSTANCES = 20  # tried on a claim with a step in prose, for which they are the only evidence
_MOST_SUGGESTIONS = 3  # for a mistyped id; more would not fit on the line


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """An entry in its place in the ledger. Nothing is checked until it is asked for."""

    entry: Entry
    errata: tuple[Erratum, ...]
    ledger: "Ledger"

    @cached_property
    def failure(self) -> str | None:
        """Run the proof and the counterexamples, and say what went wrong if anything did."""
        entry = self.entry
        try:
            if isinstance(entry, Claim) and textbook.status(entry.theorem) == "checked":
                _check_instances(entry)
            for erratum in self.errata:
                erratum.counterexample()
        except (ProofError, ArithmeticError) as error:
            return str(error)
        return None

    @property
    def status(self) -> str:
        if self.failure is not None:
            return "failed"
        if isinstance(self.entry, Claim):
            return textbook.status(self.entry.theorem)
        return "definition" if isinstance(self.entry, Concept) else "textbook"

    @property
    def printed(self) -> str | None:
        """Is the paper's statement "true", a "misprint" or "false"? None for our own results."""
        kinds = {erratum.kind for erratum in self.errata}
        fault = next((kind for kind in ("false", "misprint") if kind in kinds), None)
        return fault or ("true" if self.entry.where else None)

    @cached_property
    def rests_on(self) -> list["Record"]:
        """The claims and textbook facts that the kernel's proof uses directly."""
        if not isinstance(self.entry, Claim) or self.failure is not None:
            return []
        offered = {step.source.theorem: step.source for step in self.entry.steps if step.source}
        reached = ancestors(self.entry.theorem, offered.__contains__)
        sources = {offered[theorem] for theorem in reached if theorem in offered}
        return [record for record in self.ledger.records.values() if record.entry in sources]

    def to_json(self) -> dict[str, Any]:
        entry = self.entry
        cited = (
            textbook.cited_by(entry.theorem)
            if isinstance(entry, Claim) and not self.failure
            else []
        )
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
            "cites": [fact.id for fact in cited],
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


def _check_instances(claim: Claim) -> None:
    for seed in range(_PROSE_INSTANCES):
        instance = find_instance(claim.given, claim.sample, Random(seed))
        if instance is None or not instance[claim.then]:
            raise ProofError("it has a step in prose, and instances do not bear it out")
