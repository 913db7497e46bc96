"""A claim written out in full, as plain text, LaTeX or HTML.

This is apart from rlsproof.report, whose blocks are plain text: here formulas are typeset.
"""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from rlsproof.proof import textbook
from rlsproof.proof.claims import Claim, Concept, Entry
from rlsproof.proof.kernel.terms import BOOL, Term
from rlsproof.proof.notation import conjuncts
from rlsproof.proof.printing import markup
from rlsproof.proof.printing.latex_prose import formula_to_latex, to_latex
from rlsproof.proof.printing.outline import definitions_in, outline
from rlsproof.proof.printing.terms import declarations, latex, text
from rlsproof.proof.printing.values import TermValue


class Formula(NamedTuple):
    text: str
    latex: str


class Code(str):
    """Python, which is not to be typeset as words are."""


class Item(NamedTuple):
    parts: Sequence[str | Formula]
    label: str = ""
    depth: int = 0


Section = tuple[str, list[Item]]
Page = tuple[str, list[Section]]

_WIDTH = 100  # columns, as in the other reports
_HANGING_INDENT = 4  # so that the rest of a long formula is not read as a new one
_SHORT_FORMULA = 40  # characters. Keeping a longer one whole would leave lines half empty.
_NO_BREAK = "\N{NO-BREAK SPACE}"


def opening(entry: Entry) -> Iterator[Section]:
    """What a textbook would print: the statement in words, and the idea."""
    yield "Definition" if isinstance(entry, Concept) else "Statement", paragraphs(entry.in_words)
    yield "Idea of the proof" if isinstance(entry, Claim) else "Idea", paragraphs(entry.idea)
    yield "What is assumed", paragraphs(entry.assumes)


def paragraphs(prose: str) -> list[Item]:
    """A line that starts with a blank is a displayed formula, and is set in."""
    return [
        Item([Formula(line[1:], formula_to_latex(line[1:]))], depth=2)
        if line.startswith(" ")
        else Item([line])
        for line in prose.splitlines()
    ]


def formal_sections(entry: Entry) -> Iterator[Section]:
    yield from stated_sections(entry)
    if isinstance(entry, Claim):
        yield "Proof", list(_proof(entry))
        yield "Cites", [Item([f"{f.title} ({f.id})"]) for f in textbook.cited_by(entry.theorem)]


def stated_sections(entry: Entry) -> Iterator[Section]:
    if isinstance(entry, Concept):
        yield "Formally", [meaning_of(entry.then)]
    else:
        yield from statement_sections(entry.given, entry.then)
    steps = [step.term for step in entry.steps] if isinstance(entry, Claim) else []
    used = definitions_in(entry.then, *entry.given, *steps)
    stated = entry.then if isinstance(entry, Concept) else None
    yield "Where", [meaning_of(term) for term in used if term is not stated]


def statement_sections(given: Sequence[Term], then: Term) -> Iterator[Section]:
    yield "For any", [spaces_of(then, *given)] if then.free else []
    yield "If", [Item([formula(h)], f"H{i}") for i, h in enumerate(given, 1)]
    yield "Then", [Item([formula(part)]) for part in conjuncts(then)]


def concluded(entry: Entry) -> list[Item]:
    if isinstance(entry, Concept):
        return [meaning_of(entry.then)]
    return [Item([formula(part)]) for part in conjuncts(entry.then)]


def formula(term: Term) -> Formula:
    return Formula(text(term), latex(term))


def spaces_of(*terms: Term) -> Item:
    spaces = zip(declarations(*terms), declarations(*terms, tex=True), strict=True)
    return Item(_listed([Formula(*space) for space in spaces], ";"))


def listing(rows: Sequence[TermValue], label: str = "") -> Item:
    return Item(_listed([Formula(row.text(), row.latex()) for row in rows], ","), label)


def meaning_of(term: Term) -> Item:
    if term.op != "defined":
        return Item([formula(term)])
    return Item([formula(term), "means" if term.sort == BOOL else "is", formula(term.args[0])])


def as_text(title: str, sections: Sequence[Section], width: int = _WIDTH) -> str:
    lines = [title]
    for heading, items in (section for section in sections if section[1]):
        lines += ["", heading] if heading else []
        margin = max(len(item.label) for item in items)
        for parts, label, depth in items:
            start = "  " + (f"{label:>{margin}}  " if margin else "") + "  " * depth
            words = _joined([p if isinstance(p, str) else _unbroken(p.text) for p in parts])
            later = " " * (
                len(start) + _HANGING_INDENT * any(isinstance(p, Formula) for p in parts)
            )
            lines += textwrap.wrap(
                words,
                width,
                initial_indent=start,
                subsequent_indent=later,
                break_on_hyphens=False,
                break_long_words=False,
            )
    return "\n".join(lines).replace(_NO_BREAK, " ")


def as_latex(title: str, sections: Sequence[Section]) -> str:
    lines = ["% Needs \\usepackage{amsmath,amssymb}.", rf"\subsection*{{{to_latex(title)}}}"]
    for heading, items in (section for section in sections if section[1]):
        lines += [rf"\paragraph{{{heading}}}\leavevmode", r"\begin{itemize}\raggedright"]
        for parts, label, depth in items:
            words = _joined([to_latex(p) if isinstance(p, str) else f"${p.latex}$" for p in parts])
            lines.append(rf"\item[{label}] " + r"\quad " * depth + words)
        lines.append(r"\end{itemize}")
    return "\n".join(lines)


def as_html(title: str, sections: Sequence[Section]) -> str:
    """For a notebook. The formulas are MathML, so they need no script."""
    lines = [Markup("<h4>{}</h4>").format(markup.words(title))]
    row = Markup('<div class="row"><span>{}</span><div style="margin-left:{}em">{}</div></div>')
    for heading, items in (section for section in sections if section[1]):
        lines += [Markup("<p><b>{}</b></p>").format(heading)] if heading else []
        lines += [row.format(item.label, item.depth, item_html(item)) for item in items]
    return markup.in_notebook(Markup("\n").join(lines))


def item_html(item: Item) -> Markup:
    parts: list[str | Formula] = []
    for part in item.parts:
        if part in (",", ";") and isinstance(last := parts[-1], Formula):
            # Inside the formula, the mark cannot fall to the start of the next line.
            parts[-1] = last._replace(latex=rf"{last.latex}\text{{{part}}}")
        else:
            parts.append(part)
    return Markup(" ").join(map(_html, parts))


def _html(part: str | Formula) -> Markup:
    if isinstance(part, Code):
        return Markup("<code>{}</code>").format(part)
    return markup.words(part) if isinstance(part, str) else markup.mathml(part.latex)


def _proof(claim: Claim) -> Iterator[Item]:
    for line in outline(claim):
        reasons = [line.why] if line.why else []
        reasons += [f"by {line.source.id}"] if line.source else []
        reasons += ["from " + ", ".join(line.uses)] if line.uses else []
        because = f"[{'; '.join(reasons)}]" if reasons else ""
        parts: list[str | Formula] = [line.opening, formula(line.term), because]
        yield Item([part for part in parts if part], line.number, line.depth)
    yield Item(["The kernel checks that the statement follows."])


def _unbroken(formula: str) -> str:
    """A short formula stays on one line."""
    return formula.replace(" ", _NO_BREAK) if len(formula) <= _SHORT_FORMULA else formula


def _listed(formulas: Sequence[Formula], mark: str) -> list[str | Formula]:
    parts: list[str | Formula] = []
    for formula in formulas:
        parts += [mark, formula]
    return parts[1:]


def _joined(parts: Sequence[str]) -> str:
    return "".join(p if p in (",", ";") else f" {p}" for p in parts).strip()
