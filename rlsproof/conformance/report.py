"""The result of a check."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rlsproof import __version__
from rlsproof.conformance import examples, saved
from rlsproof.conformance.causes.boundary import Boundary
from rlsproof.conformance.model import Case, Line, Mismatch, Outcome
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.variants.naming import Variant
from rlsproof.core.complexes import as_pairs
from rlsproof.faults.fault import Cause
from rlsproof.report import Block, Field, Printable, Section, plain
from rlsproof.report.wording import counted, listed

SCHEMA_VERSION = 1
_COMPARED = {
    "theta": "θ{} compared",
    "final": "final θ{} compared",
    "prediction": "predictions compared",
    "error": "errors compared",
}
_RARER = {"fragile": "fragile", "measured": "for information only"}  # counted only if there are any
_LISTED = 5  # cases or reasons in the text; the JSON has them all


@dataclass(frozen=True, eq=False)
class Finding:
    """One way in which the implementation went wrong, shown on the first case where it did.

    `kind` is "mismatch", "fragile", "raised", "crashed", "timeout", "bad-output" or
    "changed-inputs". `cases` are the ids of all the cases that went wrong in this way.
    """

    kind: str
    message: str
    cases: tuple[str, ...]
    outcome: Outcome
    replay: str
    remedy: str | None = None
    cause: Cause | None = None
    shrunk: Outcome | None = None
    boundary: Boundary | None = None

    def to_dict(self) -> dict[str, Any]:
        shrunk = self.shrunk and saved.inputs(self.shrunk.case.problem) | _step(
            self.shrunk.mismatch
        )
        formula = self.cause and self.cause.formula
        return {
            "kind": self.kind,
            "message": self.message,
            "case": self.outcome.case.id,
            "cases": list(self.cases),
            **_step(self.outcome.mismatch),
            "cause": self.cause and self.cause.description,
            "cause_id": self.cause and self.cause.id,
            "cause_ids": list(self.cause.ids) if self.cause else [],
            "formula": formula and {name: list(x) for name, x in formula._asdict().items()},
            "unexplained": list(self.cause.unexplained) if self.cause else [],
            "boundary": self.boundary and self.boundary.to_dict(),
            "remedy": self.remedy,
            "shrunk": shrunk,
            "replay": self.replay,
        }

    def section(self) -> Section:
        case, problem = self.outcome.case, self.outcome.case.problem
        lam = examples.numbers(problem.lam, case.precision)
        lam = f"λ = {lam}" if problem.lams is None else f"λ varies, from {_roughly(problem.lam)}"
        shape = f"n = {problem.n}, p = {problem.p}, {lam}, {counted(problem.steps, 'step')}"
        rows: list[Block] = [Field("case", f"{case.id} ({shape})")]
        if len(self.cases) > 1:
            rows.append(Field("also in", listed(self.cases[1:], _LISTED - 1)))
        rows += examples.comparison(self.outcome)
        if self.boundary:
            rows.append(Field("fails", self.boundary.text))
        if self.cause:
            rows += _explained(self.cause)
        elif self.kind == "mismatch":
            rows.append(Field("cause", "unknown: no known fault reproduces this output"))
        if self.remedy:
            rows.append(Field("remedy", self.remedy))
        if self.shrunk:
            rows += examples.worked(self.shrunk)
        rows.append(Field("replay", self.replay, verbatim=True))
        title = "Error" if self.kind == "raised" else self.kind.replace("-", " ").capitalize()
        return Section(f"{title}: {self.message}", rows)


@dataclass(frozen=True, eq=False, repr=False)
class Report(Printable):
    """`verdict` is "correct", "wrong" or "inconclusive"; `stability` "stable", "fragile" or None.

    `notes` say why a verdict is inconclusive and what was not tested. `partial` means that chosen
    cases were run instead of the suite; those can show "wrong" but never "correct".
    """

    target: str
    settings: Settings
    verdict: str
    stability: str | None
    outcomes: tuple[Outcome, ...]
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    partial: bool = False
    limits: tuple[str, ...] = ()
    called_as: str | None = None
    measured: tuple[str, ...] = ()
    not_run: tuple[Line, ...] = ()
    proved: str | None = None
    variant: Variant | None = None

    @property
    def identified(self) -> dict[str, Any] | None:
        """The lam and P0 that were measured. P0 is a diagonal, or the factor on I."""
        lam, p0 = (getattr(self.settings, x) if x in self.measured else None for x in ("lam", "p0"))
        return {"lam": lam, "P0": p0 and (list(p0) if p0[1:] else p0[0])} if self.measured else None

    @property
    def counts(self) -> dict[str, int]:
        """The number of cases with each status."""
        counter = Counter[str](outcome.status for outcome in self.outcomes)
        return {s: counter[s] for s in ("passed", "failed", "skipped", "fragile", "measured")}

    @property
    def compared_P(self) -> bool:
        return any(o.output and o.output.P is not None for o in self.outcomes)

    def exit_status(self, strict: bool = False) -> int:
        """1 if wrong, or if strict and weak; 0 if correct or all chosen cases passed; else 3."""
        if self.verdict == "wrong" or (strict and any(o.is_weakness for o in self.outcomes)):
            return 1
        passed = self.partial and not self.counts["failed"] and not self.counts["skipped"]
        return 0 if self.verdict == "correct" or passed else 3

    def failing_cases(self) -> list[Case]:
        """For each finding, the shrunk case if there is one, and the case that it came from."""
        return [o.case for f in self.findings for o in (f.shrunk, f.outcome) if o]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        settings = self.settings
        return {
            "version": SCHEMA_VERSION,
            "rlsproof": __version__,
            "target": self.target,
            "verdict": self.verdict,
            "stability": self.stability,
            "cases": self.counts,
            "findings": [finding.to_dict() for finding in self.findings],
            "notes": list(self.notes),
            "limits": list(self.limits),
            "called_as": self.called_as,
            "identified": self.identified,
            "not_run": [line._asdict() for line in self.not_run],
            "proved": self.proved,
            "variant": self.variant and self.variant.to_dict(),
            "options": plain(settings.options()),
            "algorithm": settings.method.algorithm,
            "spec": settings.method.spec and settings.method.spec.name,
            "precision": settings.format,
            "n": settings.n,
            "lam": settings.lam,
            "delay_line": settings.delay_line,
            "seed": settings.seed,
            "compared_P": self.compared_P,
            "results": [
                {
                    "id": o.case.id,
                    "kind": o.case.kind,
                    "catches": o.case.catches,
                    "status": o.status,
                    "digits": plain(o.digits, str),
                    "message": o.message,
                }
                for o in self.outcomes
            ],
        }

    @property
    def headline(self) -> str:
        if not self.outcomes:
            return "the cases are written"
        if self.partial and self.verdict != "wrong" and self.exit_status() == 0:
            return "fragile on the chosen cases" if self.stability else "passed the chosen cases"
        if self.verdict != "correct":
            return self.verdict
        skipped = self.counts["skipped"]
        scope = f" ({skipped} of {len(self.outcomes)} cases skipped)" if skipped else ""
        return f"correct, {self.stability or 'stability not tested'}{scope}"

    def sections(self) -> list[Section]:
        settings, counts, spec = self.settings, self.counts, self.settings.method.spec
        tally = [f"{counts[s]} {s}" for s in ("passed", "failed", "skipped")]
        tally += [f"{counts[s]} {words}" for s, words in _RARER.items() if counts[s]]
        setup = [f"against {spec.name}" if spec else settings.method.algorithm, settings.format]
        setup += examples.described(settings, settings.options())
        if any(o.output for o in self.outcomes):
            setup.append(_COMPARED[settings.returns].format(" and P" if self.compared_P else ""))
            setup += ["P not returned"] * (settings.contract.gives_theta and not self.compared_P)
        rows = [Field("called as", self.called_as)] if self.called_as else []
        if self.measured:
            rows.append(
                Field("measured", " and ".join(examples.described(settings, self.measured)))
            )
        rows += [Field("checked", ", ".join(setup)), Field("cases", ", ".join(tally))] * bool(
            self.outcomes
        )
        reasons = Counter(o.message for o in self.outcomes if o.status == "skipped" and not o.limit)
        rows += [
            Field("skipped", f"{counted(k, 'case')}: {reason}")
            for reason, k in reasons.most_common(_LISTED)
        ]
        kept = [
            f"{o.digits:g} in {o.case.id}"
            for o in self.outcomes
            if o.status == "measured" and o.digits is not None and not o.case.probe
        ]
        if kept and self.verdict != "wrong" and any(o.output for o in self.outcomes):
            hard = "In the hardest cases, where right code loses digits too, θ kept this many"
            rows.append(Field("digits", f"{hard}: {', '.join(kept)}."))
        rows += [Field("proof", "the spec is " * bool(spec) + self.proved)] if self.proved else []
        rows += [Field("limit", limit) for limit in self.limits]
        if self.not_run:
            rows.append(
                Field("not run", "no case ran these lines, so the verdict does not cover them:")
            )
            rows += [Field("", f"{x.file}, line {x.line}: {x.text}", True) for x in self.not_run]
        rows += [Field("note", note) for note in self.notes]
        if variant := self.variant:
            words = f"It is not plain RLS, but it is correct as {variant.description}."
            rows += [Field("variant", words), Field("check with", variant.command, verbatim=True)]
        title = f"{self.target}: {self.headline}"
        return [Section(title, rows), *(finding.section() for finding in self.findings)]


def _roughly(lam: Any) -> str:
    """To two digits of 1 - lam, so that a lam near 1 does not read as 1."""
    zeros = -math.ceil(math.log10(1 - lam)) if lam < 1 else 0
    return f"{float(lam):.{2 + zeros}g}"


def _explained(cause: Cause) -> Iterator[Field]:
    yield Field("cause", cause.description)
    if cause.formula:
        for label, lines in zip(("it follows", "right is"), cause.formula, strict=True):
            yield from (Field("" if k else label, x, verbatim=True) for k, x in enumerate(lines))
    if left := cause.unexplained:
        others = counted(len(left), "other failure")
        yield Field("but", f"this cause leaves {others} unexplained: {listed(left, _LISTED - 1)}")


def _step(mismatch: Mismatch | None) -> dict[str, Any]:
    names = ("step", "quantity", "expected", "got", "tolerance")
    return {name: plain(as_pairs(getattr(mismatch, name, None)), str) for name in names}
