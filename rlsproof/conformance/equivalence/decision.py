"""The answer about a step, as text and as JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from rlsproof import __version__
from rlsproof.conformance.examples import numbers
from rlsproof.report import Field, Printable, Section, plain

SCHEMA_VERSION = 1
EVERY_SIZE, ONE_OUTPUT = "every size", "p = 1"
_EXIT_STATUS = {"proved": 0, "refuted": 1, "unknown": 3}
_LETTERS = {"theta": "θ", "phi": "φ", "lam": "λ"}


@dataclass(frozen=True)
class Counterexample:
    """Inputs that floats hold exactly, and the first `quantity` that the real step gets wrong.

    `expected` holds Fractions. `got` is None if the step stopped with the `error`.
    """

    inputs: Mapping[str, Any]
    quantity: str
    expected: Any
    got: Any
    error: str = ""

    @property
    def sizes(self) -> dict[str, int]:
        return {"n": len(self.inputs["theta"]), "p": len(self.inputs["y"])}

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.sizes,
            **{name: plain(x.astype(float)) for name, x in self.inputs.items()},
            "quantity": self.quantity,
            "expected": self.expected.astype(str).tolist(),
            "got": plain(self.got, str),
            "error": self.error or None,
        }

    def fields(self) -> Iterator[Field]:
        def shown(name: str, values: Any) -> str:
            return f"{_LETTERS.get(name, name)} = {numbers(values, 'float64')}"

        yield Field("input", ", ".join(f"{name} = {x}" for name, x in self.sizes.items()))
        yield from (
            Field("", shown(name, x.astype(float)), True) for name, x in self.inputs.items()
        )
        exact = str(self.expected.astype(str).tolist()).replace("'", "")
        yield Field("expected", f"{_LETTERS.get(self.quantity, self.quantity)} = {exact}", True)
        if "/" in exact:
            yield Field("that is", shown(self.quantity, self.expected.astype(float)), True)
        yield Field("got", self.error or shown(self.quantity, self.got), not self.error)


@dataclass(frozen=True, repr=False)
class Decision(Printable):
    """`verdict` is "proved", "refuted" or "unknown", about being equal to the `subject`.

    `scope` is what the kernel granted: "every size", "p = 1" or None. A step that is not proved
    may still have the scope "p = 1".
    """

    verdict: str
    subject: str
    scope: str | None = None
    reason: str | None = None
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()
    target: str = "the step"

    @property
    def exit_status(self) -> int:
        return _EXIT_STATUS[self.verdict]

    @property
    def proved(self) -> str | None:
        """What was proved, in one line."""
        sizes = "every n, but only for p = 1" if self.scope == ONE_OUTPUT else self.scope
        return sizes and f"proved equal to {self.subject} for {sizes}, in exact arithmetic"

    @property
    def headline(self) -> str:
        if self.verdict == "refuted":
            return f"refuted: it differs from {self.subject}"
        if self.verdict == "proved" and self.proved:
            return self.proved
        return f"unknown: it was neither proved equal to {self.subject} nor refuted"

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "version": SCHEMA_VERSION,
            "rlsproof": __version__,
            "target": self.target,
            "verdict": self.verdict,
            "headline": self.headline,
            "scope": self.scope,
            "reason": self.reason,
            "counterexample": self.counterexample and self.counterexample.to_dict(),
            "notes": list(self.notes),
        }

    def sections(self) -> list[Section]:
        rows = [Field("reason", self.reason)] if self.reason else []
        rows += self.counterexample.fields() if self.counterexample else []
        if self.verdict == "proved":
            rows.append(Field("given", "real data, a symmetric positive definite P and 0 < λ ≤ 1"))
        rows += [Field("note", note) for note in self.notes]
        return [Section(f"{self.target}: {self.headline}", rows)]
