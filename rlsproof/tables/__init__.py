"""Read users' files into tables, and build phi and y from their columns."""

from rlsproof.tables.reading import read_table
from rlsproof.tables.text.options import TextOptions

__all__ = ["TextOptions", "read_table"]
