"""Golden vectors: fixed cases with their answers and tolerances, for tests that run no Python.

docs/vectors.md describes the formats.
"""

from rlsproof.vectors.formats import FORMATS, files, main_file
from rlsproof.vectors.selection import suite

__all__ = ["FORMATS", "files", "main_file", "suite"]
