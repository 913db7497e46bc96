"""The chapters, and the page on which each entry of the ledger stands.

A chapter's text places its main results by name. Every other claim goes with the lemmas of the
chapter that covers its module, or else to the toolbox, so a new entry cannot be left out.
"""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from jinja2 import Environment, nodes

from rlsproof.derivations.ledger import Ledger, Record
from rlsproof.proof import Claim, TextbookFact


@dataclass(frozen=True)
class Chapter:
    slug: str
    title: str
    question: str
    modules: str  # of the derivations, as patterns for "folder.file" between blanks

    @property
    def page(self) -> str:
        return f"{self.slug}.html"

    @property
    def lemma_page(self) -> str:
        return f"{self.slug}-lemmas.html"


CHAPTERS = (
    Chapter(
        "least-squares",
        "Least squares",
        "What does RLS compute?",
        "least_squares.cost *.normal_equations *.likelihood *.kalman",
    ),
    Chapter(
        "inversion",
        "The inversion lemma",
        "Why can RLS do without inverting a large matrix?",
        "*.inversion *.expressions *.three_lemmas",
    ),
    Chapter(
        "excitation",
        "Persistent excitation",
        "Which data keep P from growing without bound?",
        "*.windows *.persistence *.no_forgetting *_bounds *.condition* *.unexcited *.excitation",
    ),
    Chapter(
        "stability",
        "Lyapunov stability",
        "Does the estimate reach the true parameter, and how fast?",
        "*.error_dynamics stability.* errata.stability* errata.estimate *.repeated_input",
    ),
    Chapter(
        "wind-up",
        "Wind-up",
        "What becomes of P when the data stop being informative?",
        "*.covariance_behaviour *.scalar_example",
    ),
    Chapter(
        "rounding",
        "Rounding",
        "If the mathematics is stable, why does the program blow up?",
        "*.forms",
    ),
    Chapter(
        "subspace",
        "The information subspace",
        "In which directions does a sample teach us something?",
        "*.information_subspace",
    ),
    Chapter(
        "vdf",
        "Variable-direction forgetting",
        "Can RLS forget only what the new data replace?",
        "vdf.* errata.vdf",
    ),
    Chapter(
        "relatives",
        "The relatives of VDF",
        "How else can forgetting be kept from erasing everything?",
        "relatives.* errata.matrix_forgetting",
    ),
    Chapter(
        "variants",
        "Weights, windows and safeguards",
        "What do the common variants of RLS guarantee?",
        "variants.*",
    ),
)
REFERENCE = {
    "playground.html": "Playground",
    "exercises.html": "Exercises",
    "errata.html": "Errata",
    "paper.html": "Index to the paper",
    "map.html": "Map",
    "toolbox.html": "Toolbox",
    "trust.html": "What is trusted",
}


class Contents:
    """It needs no proof to be run, so the names of the files are known at once."""

    def __init__(self, ledger: Ledger, environment: Environment) -> None:
        self.leading = {c: _placed(environment, c, "claim") for c in CHAPTERS}
        self.figures = {n: c for c in CHAPTERS for n in _placed(environment, c, "figure")}
        self.exercises = {e: c for c in CHAPTERS for e in _placed(environment, c, "exercise")}

        self.page_of = {id: c.page for c, ids in self.leading.items() for id in ids}
        self.on_page: dict[str, list[Record]] = {}
        for id, record in ledger.records.items():
            if id not in self.page_of:
                self.page_of[id] = _page_by_module(record)
                self.on_page.setdefault(self.page_of[id], []).append(record)

        self.pages = ["index.html"]
        for chapter in CHAPTERS:
            self.pages += [chapter.page, *{chapter.lemma_page}.intersection(self.on_page)]
        self.pages += REFERENCE
        leading = [ledger.records[id] for ids in self.leading.values() for id in ids]
        self.in_order = sorted(
            dict.fromkeys([*leading, *ledger.records.values()]),
            key=lambda record: self.pages.index(self.page_of[record.entry.id]),
        )

    def url(self, id: str) -> str:
        return f"{self.page_of[id]}#{id}"


def _placed(environment: Environment, chapter: Chapter, macro: str) -> list[Any]:
    """The first argument of each call to the macro in the chapter's text."""
    assert environment.loader is not None
    source, *_ = environment.loader.get_source(environment, f"chapters/{chapter.page}")
    calls = environment.parse(source).find_all(nodes.Call)
    return [call.args[0].as_const() for call in calls if getattr(call.node, "name", "") == macro]


def _page_by_module(record: Record) -> str:
    entry = record.entry
    if isinstance(entry, TextbookFact):
        return "trust.html"
    module = entry.script.__module__ if isinstance(entry, Claim) else ""
    for chapter in CHAPTERS:
        if any(
            fnmatchcase(module, f"rlsproof.derivations.{pattern}")
            for pattern in chapter.modules.split()
        ):
            return chapter.lemma_page
    return "toolbox.html"
