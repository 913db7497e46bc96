"""A checked proof as numbered lines, read off the kernel's own record of what each step used."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rlsproof.proof.claims import Claim
from rlsproof.proof.kernel.expansion import same
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import INT, Term
from rlsproof.proof.notation import Definition, norm2, quad
from rlsproof.proof.script import Citable

_OPENINGS = {
    "have": "",
    "show": "To show:",
    "fix": "Take any",
    "assume": "Suppose",
    "obtain": "We obtain",
    "choose": "Choose",
}


@dataclass(frozen=True)
class Line:
    """`uses` names hypotheses (H1, ...) and earlier lines (1, ...).

    `certificate`, if the step ends in one, is a sum that expands to the left side minus the right.
    """

    number: str
    depth: int
    opening: str
    term: Term
    why: str
    source: Citable | None  # the claim or textbook fact that it applies
    uses: tuple[str, ...]
    certificate: Term | None


def outline(claim: Claim) -> list[Line]:
    lines: list[Line] = []
    numbers: dict[Theorem, str] = {}
    applied = {step.source.theorem for step in claim.steps if step.source}

    def name(theorem: Theorem) -> str | None:
        if theorem in numbers or theorem.rule != "assume":
            return numbers.get(theorem)
        stated = (i for i, h in enumerate(claim.given, 1) if same(h, theorem.statement))
        return next((f"H{i}" for i in stated), None)

    for step in claim.steps:
        kind, term = step.kind, step.term
        if kind == "assume" and lines and _is_range_of(lines[-1], term):
            kind, _ = "fix", lines.pop()
        uses: tuple[str, ...] = ()
        certificate = None
        if step.theorem is not None and kind == "have":
            own = list(ancestors(step.theorem, lambda t: name(t) is not None or t in applied))
            found = {n for t in own if (n := name(t))}
            uses = tuple(sorted(found, key=lambda n: (n[0] != "H", len(n), n)))
            last = next((t for t in own if t.certificate is not None and name(t) is None), None)
            if last is not None and step.source is None and same(last.statement, term):
                certificate = last.certificate
        number = str(len(lines) + 1)
        lines.append(
            Line(
                number, step.depth, _OPENINGS[kind], term, step.why, step.source, uses, certificate
            )
        )
        if step.theorem is not None:
            numbers.setdefault(step.theorem, number)
    return lines


def ancestors(theorem: Theorem, stop: Callable[[Theorem], bool]) -> Iterator[Theorem]:
    """The theorem and what it was made from, nearest first, not looking behind any that `stop`s."""
    queue, seen = [theorem], {theorem}
    for current in queue:
        yield current
        if not stop(current):
            queue += [premise for premise in dict.fromkeys(current.premises) if premise not in seen]
            seen.update(current.premises)


def definitions_in(*terms: Term) -> list[Term]:
    """One use of each definition that the terms, or those definitions, rely on."""
    found: dict[Definition, Term] = {}
    seen: set[Term] = set()
    for queue in ([term] for term in terms):  # The first term's uses come first.
        for term in queue:
            if term.op == "defined" and term.data not in (quad, norm2):
                found.setdefault(term.data, term)
            queue += [part for part in dict.fromkeys(term.args) if part not in seen]
            seen.update(term.args)
    return list(found.values())


def _is_range_of(line: Line, condition: Term) -> bool:
    """ "Take any k" and "Suppose k ≥ 0" read better as one line."""
    fixed = line.opening == _OPENINGS["fix"] and line.term.op == "variable"
    return fixed and condition is (line.term >= 0 if line.term.sort == INT else None)
