"""Read users' files into tables, and build phi and y from their columns."""

from rlsproof.tables.reading import read_table
from rlsproof.tables.text.table import TextOptions

__all__ = ["TextOptions", "read_table"]
