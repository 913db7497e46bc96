"""Filling in the templates. All text is escaped unless it is made as Markup."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from jinja2.ext import Extension
from markupsafe import Markup

from rlsproof import __version__
from rlsproof.derivations.ledger import STATUS_WORDS, Ledger, Record
from rlsproof.exercises import Exercise, exercise
from rlsproof.paper.book import dependencies, figures, numbering
from rlsproof.paper.book.contents import CHAPTERS, REFERENCE, Contents
from rlsproof.paper.examples import Result
from rlsproof.proof import Claim, Concept, ProofError, textbook
from rlsproof.proof.errata import KINDS, SEVERITIES
from rlsproof.proof.kernel.laws import LAWS
from rlsproof.proof.printing import errata, exposition, markup
from rlsproof.proof.printing.outline import outline
from rlsproof.proof.printing.terms import latex
from rlsproof.proof.printing.worked import worked_instance


class _Mathematics(Extension):
    """$...$ in a template's own text is LaTeX."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"\$([^$]+)\$", lambda tex: markup.mathml(" ".join(tex[1].split())), source)


class Site:
    def __init__(self, ledger: Ledger) -> None:
        self._environment = Environment(
            loader=PackageLoader(__package__),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            extensions=[_Mathematics],
        )
        self.contents = Contents(ledger, self._environment)
        self._environment.filters |= {
            "math": lambda term: markup.mathml(latex(term)),
            "words": markup.words,
            "item": exposition.item_html,
            "listing": lambda rows: exposition.item_html(exposition.listing(rows)),
        }
        self._environment.globals |= {
            "contents": self.contents,
            "records": ledger.records,
            "chapters": CHAPTERS,
            "reference": REFERENCE,
            "status_words": STATUS_WORDS,
            "erratum_kinds": KINDS,
            "severities": SEVERITIES,
            "errata": ledger.ranked_errata(),
            "paragraphs": exposition.paragraphs,
            "version": __version__,
        }

    def typeset(self, record: Record) -> Markup:
        """An entry's part of its page. This is most of the work."""
        entry = record.entry
        card = self._environment.get_template("entry.html").render(
            record=record,
            entry=entry,
            sections=dict(exposition.stated_sections(entry)),
            lines=outline(entry) if isinstance(entry, Claim) else None,
            cites=textbook.cited_by(entry.theorem) if isinstance(entry, Claim) else [],
            used_by=self._users.get(record, []),
            worked=None if isinstance(entry, Concept) else worked_instance(entry),
        )
        return Markup(card)

    def pages(self, cards: Mapping[str, Markup], examples: Mapping[int, Result]) -> dict[str, str]:
        records = self.contents.in_order
        main = [
            record
            for record in records
            if isinstance(record.entry, Claim)
            and any(record.entry.id in ids for ids in self.contents.leading.values())
        ]
        self._environment.globals |= {
            "cards": cards,
            "examples": examples,
            "figures": figures,
            "tasks": {id: exercise(id) for id in self.contents.exercises},
            "solved": _solved,
            "written": errata,
            "concluded": exposition.concluded,
            "statuses": Counter(record.status for record in records),
            "numbered": numbering.by_numbering(records),
            "map_rows": main,
            "map_lines": dependencies.lines_between(main),
            "laws": LAWS,
        }
        return {page: self._page(page) for page in self.contents.pages}

    def _page(self, page: str) -> str:
        template, context = page, dict[str, Any](page=page)
        for number, chapter in enumerate(CHAPTERS, 1):
            if page in (chapter.page, chapter.lemma_page):
                template = f"chapters/{page}" if page == chapter.page else "lemmas.html"
                context |= {"chapter": chapter, "number": number}
        return self._environment.get_template(template).render(context)

    @cached_property
    def _users(self) -> dict[Record, list[Record]]:
        users: dict[Record, list[Record]] = {}
        for record in self.contents.in_order:
            for used in record.rests_on:
                users.setdefault(used, []).append(record)
        return users


def _solved(task: Exercise) -> list[exposition.Item]:
    feedback = task.check(task.solution)
    if not feedback:
        raise ProofError(f"the solution of the exercise {task.id} is not accepted: {feedback}")
    return list(feedback.items)
