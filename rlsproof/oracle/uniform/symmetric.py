"""A layout for symmetric matrices that holds about half of their entries, in one rectangle.

Place (d, i) holds the entry (i, i + d), with the column counted round the end of the row. An outer
product is then one vector times shifted views of the other, which NumPy multiplies without a copy.
"""

from functools import cache

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.oracle.uniform.double_double import Balls

Places = tuple[Array, ...]  # an index for the first two axes of an array in this layout


class Layout:
    """`rows` and `columns` give the entry at each place, and `places` the place of each entry."""

    def __init__(self, size: int) -> None:
        shifts, self.rows = np.indices((size // 2 + 1, size))
        self.columns = (self.rows + shifts) % size
        # If the size is even, the last shift holds each entry twice. One of them is never read.
        flat = np.full((size, size), self.rows.size)
        flat[self.rows, self.columns] = np.arange(self.rows.size).reshape(-1, size)
        self.places: Places = np.divmod(np.minimum(flat, flat.T), size)

    def row(self, j: int) -> Places:
        return tuple(index[j] for index in self.places)

    def upper_triangle(self, n: int) -> Places:
        """That of the first n rows and columns, row by row."""
        return tuple(index[np.triu_indices(n)] for index in self.places)

    def outer(self, u: Balls, v: Balls) -> Balls:
        """u v' for each column of u and of v. It must be symmetric."""
        return u.times(v, self._shifted)

    def _shifted(self, vectors: Array) -> Array:
        twice = np.concatenate([vectors, vectors])
        shape, strides = (len(self.rows), *vectors.shape), (twice.strides[0], *twice.strides)
        return np.ndarray(shape, twice.dtype, twice.ravel(order="K"), strides=strides)


layout = cache(Layout)
