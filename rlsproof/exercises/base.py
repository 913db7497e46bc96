"""What the three kinds of exercise share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from rlsproof.core.errors import InputError
from rlsproof.proof.attempts import Attempt
from rlsproof.proof.instances import Sampler
from rlsproof.proof.kernel.terms import BOOL, DIM, Arrow, ProofError, Term
from rlsproof.proof.notation import as_term, is_matrix, shape, size, trace, zeros
from rlsproof.proof.printing import exposition
from rlsproof.proof.printing.exposition import Item, Section, formula

_HEADLINES = {
    "accepted": "Accepted",
    "wrong": "Wrong",
    "disallowed": "Not in the form asked for",
    "unknown": "Unknown",
    "unanswered": "Not answered yet",
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """`verdict` is accepted, wrong, disallowed, unknown or unanswered. Only accepted is true."""

    verdict: str
    items: Sequence[Item]

    def __bool__(self) -> bool:
        return self.verdict == "accepted"

    def __repr__(self) -> str:
        return exposition.as_text(_HEADLINES[self.verdict], [("", list(self.items))])

    def _repr_html_(self) -> str:
        return exposition.as_html(_HEADLINES[self.verdict], [("", list(self.items))])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exercise(ABC):
    """Printing one shows the task. `symbols` are what an answer is made of, in order."""

    kind: ClassVar[str]

    id: str
    title: str
    question: str
    hint: str
    solution: Any
    given: Sequence[Term]
    named: Mapping[str, Term]  # each symbol by its name in Python
    sample: Sampler | None = None  # for instances on which a wrong answer is likely to fail

    @property
    def symbols(self) -> tuple[Term, ...]:
        return tuple(self.named.values())

    @abstractmethod
    def check(self, answer: Any) -> Feedback: ...

    @abstractmethod
    def sections(self) -> list[Section]:
        """The task in formulas."""

    def feedback(self, answer: Any) -> Feedback:
        """As `check`, but a blank or malformed answer gets feedback too, so a notebook runs on."""
        parts = answer.values() if isinstance(answer, Mapping) else [answer]
        if any(part is ... for part in parts):
            return Feedback("unanswered", [Item(["Put your answer in place of the three dots."])])
        try:
            return self.check(answer)
        except InputError as error:
            return Feedback("disallowed", [Item([exposition.Code(error)])])

    def usage(self, method: str = "check") -> str:
        """The lines of Python that put an answer to the test."""
        return f"{', '.join(self.named)} = task.symbols\ntask.{method}(...)"

    def __repr__(self) -> str:
        return exposition.as_text(*self._page())

    def _repr_html_(self) -> str:
        return exposition.as_html(*self._page())

    def _page(self) -> exposition.Page:
        usage = [Item([exposition.Code(line)]) for line in self.usage().splitlines()]
        return self.title, [
            ("", [Item([self.question])]),
            *self.sections(),
            ("How to answer", usage),
        ]

    def _setting(self, *terms: Term) -> list[Section]:
        spaces = exposition.spaces_of(*self.symbols, *self.given, *terms)
        return [("With", [spaces]), ("Given", [Item([formula(h)]) for h in self.given])]

    def _term(self, answer: Any, like: Term) -> Term:
        """The answer as a term of the right shape. A 1 × 1 matrix may stand for a number."""
        if isinstance(answer, str | tuple | list | dict | type(...)):
            raise InputError(
                f"the answer must be a formula, not {answer!r}; build it from task.symbols "
                f"({', '.join(self.named)})"
            )
        try:
            term = as_term(answer)
        except ProofError as error:
            raise InputError(str(error)) from None
        if is_matrix(like) and term is as_term(0):
            return zeros(*size(like))
        if term.sort == shape(1, 1) and not is_matrix(like):
            return trace(term)
        if _described(term) != _described(like):
            raise InputError(f"the answer must be {_described(like)}, not {_described(term)}")
        return term

    def _foreign(self, answer: Term) -> Feedback | None:
        extra = [v for v in answer.free if v.sort != DIM and v not in self.symbols]
        if not extra:
            return None
        names = ", ".join(sorted(map(str, extra)))
        return disallowed(f"Your answer uses {names}. Use only {', '.join(self.named)}.")


def disallowed(why: str) -> Feedback:
    return Feedback("disallowed", [Item([why])])


def judged(attempts: Iterable[Attempt]) -> Feedback:
    """One refutation makes an answer wrong, and it takes a proof of everything to accept it."""
    made = []
    for tried in attempts:
        made.append(tried)
        if tried.verdict == "refuted":
            lines = [Item([line]) for line in tried.detail.splitlines()]
            return Feedback("wrong", [Item(["This fails:", formula(tried.statement)]), *lines])
    if open_ := [tried for tried in made if not tried]:
        items = [Item(["No proof was found of", formula(tried.statement)]) for tried in open_]
        advice = "No counterexample was found either, so it may be right. Try a simpler form."
        return Feedback("unknown", [*items, Item([advice])])
    return Feedback("accepted", [Item(["Proved:", formula(a.statement)]) for a in made])


def _described(term: Term) -> str:
    if is_matrix(term):
        return f"a matrix of size {term.sort}"
    if isinstance(term.sort, Arrow):
        return "a function"
    return "a statement" if term.sort == BOOL else "a number"
