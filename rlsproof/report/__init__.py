"""One way to build a report, which prints as text or HTML, and one way to make it JSON."""

from rlsproof.report.document import Block, Field, Printable, Section, Table, as_html, as_text
from rlsproof.report.plain import plain

__all__ = ["Block", "Field", "Printable", "Section", "Table", "as_html", "as_text", "plain"]
