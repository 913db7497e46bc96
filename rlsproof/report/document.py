"""A report is a list of sections. Whatever users' code or files put in one stays plain text."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from rlsproof.report.wording import printable

_WIDTH = 100  # columns: what most terminals and CI logs show without folding
_INDENT = "  "
_LABEL_WIDTH = 10  # at least, so that the fields of different sections line up
_LEFT = 'style="text-align:left;vertical-align:top"'


class Field(NamedTuple):
    """A labelled line. A `verbatim` one, such as a command, is never wrapped."""

    label: str
    text: str
    verbatim: bool = False


class Table(NamedTuple):
    """Rows of cells, with the headings first."""

    rows: Sequence[Sequence[str]]


Block = str | Field | Table  # a string is a paragraph


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Printable(ABC):
    """A result that prints as its report, in a terminal and in Jupyter."""

    @abstractmethod
    def sections(self) -> Sequence[Section]: ...

    def __repr__(self) -> str:
        return as_text(self.sections())

    def _repr_html_(self) -> str:
        return as_html(self.sections())


def as_text(sections: Iterable[Section]) -> str:
    parts = (
        [printable(title), *((_INDENT + line).rstrip() for line in _lines(blocks))]
        for title, blocks in sections
    )
    return "\n\n".join("\n".join(lines).lstrip("\n") for lines in parts)  # a title may be empty


def _lines(blocks: Sequence[Block]) -> Iterator[str]:
    margin = max([_LABEL_WIDTH, *(len(b.label) for b in blocks if isinstance(b, Field))]) + 1
    for block in blocks:
        if isinstance(block, Table):
            rows = [list(map(printable, row)) for row in block.rows]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            yield from (_INDENT + "  ".join(map(str.ljust, row, widths)) for row in rows)
        elif isinstance(block, Field):
            pieces = [printable(block.text)] if block.verbatim else _wrapped(block.text, margin)
            for index, piece in enumerate(pieces):
                yield ("" if index else block.label).ljust(margin) + piece
        else:
            yield from _wrapped(block, 0)


def _wrapped(text: str, margin: int) -> list[str]:
    width = _WIDTH - len(_INDENT) - margin
    lines = textwrap.wrap(text, width, break_on_hyphens=False, break_long_words=False)
    return list(map(printable, lines)) or [""]


def as_html(sections: Iterable[Section]) -> str:
    parts = []
    for title, blocks in sections:
        parts.append(_element("h4", title))
        for are_fields, group in groupby(blocks, lambda block: isinstance(block, Field)):
            inner = "".join(map(_html, group))
            parts.append(f"<table>{inner}</table>" if are_fields else inner)
    # These classes stop Jupyter from reading a $ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _html(block: Block) -> str:
    if isinstance(block, Field):
        text = _element("code" if block.verbatim else "span", block.text)
        return f"<tr>{_element('th', block.label)}<td {_LEFT}>{text}</td></tr>"
    if isinstance(block, Table):
        rows = (
            "".join(_element("td" if index else "th", cell) for cell in row)
            for index, row in enumerate(block.rows)
        )
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
    return _element("p", block)


def _element(tag: str, text: str) -> str:
    return f"<{tag} {_LEFT}>{escape(printable(text))}</{tag}>"
