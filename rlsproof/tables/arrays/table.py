"""Tables from the variables of NumPy and MATLAB files."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, printable
from rlsproof.tables.limits import require_size
from rlsproof.tables.table import Table

# None stands for a variable that is not an array of numbers.
Variables = dict[str, Array | None]


class ArrayTable(Table):
    """Each vector is a column, and a matrix X gives the columns X.1, X.2 and so on."""

    def __init__(self, source: str, load: Callable[[str, bytes], Variables], data: bytes) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):
                variables = load(source, data)
        except InputError:
            raise
        except Exception as error:  # the loaders raise a dozen types on damaged files
            raise InputError(f"{source} is damaged: {printable(str(error))}") from None
        arrays = {
            name: array.squeeze()
            for name, array in variables.items()
            if array is not None and array.dtype.kind in "biufc" and array.size > 1
        }
        rows = _row_count(source, list(arrays.values()))
        fitting = {name: a for name, a in arrays.items() if a.ndim < 3 and rows in a.shape}
        require_size(source, rows=rows, columns=sum(a.size for a in fitting.values()) // rows)

        names: list[str] = []
        groups = {}
        self._columns: list[Array] = []
        for name, array in fitting.items():
            columns = np.atleast_2d(array.T if len(array) == rows else array)
            groups[name] = list(range(len(names), len(names) + len(columns)))
            names += [name] if array.ndim == 1 else [f"{name}.{i + 1}" for i in range(len(columns))]
            self._columns += list(columns)
        super().__init__(source, names)
        self.groups = groups
        self._misfits = [
            f"{printable(name)} of shape {arrays[name].shape}" for name in arrays.keys() - fitting
        ]
        self._misfits.sort()
        self.notes.append(f"{source}: {counted(rows, 'row')} of {_listed(list(fitting))}.")
        if turned := [name for name, array in fitting.items() if len(array) != rows]:
            self.notes.append(f"Read with one sample to a column: {_listed(turned)}.")
        if unused := [name for name in variables if name not in fitting]:
            self.notes.append(f"Left out, as not {rows:,} rows of numbers: {_listed(unused)}.")

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Array:
        for i in columns:
            column = self._columns[i]
            bad = np.iscomplex(column) | (finite & ~np.isfinite(column))
            if bad.any():
                row = int(bad.argmax())
                raise InputError(
                    f"{self.source}, row {row + 1}, column {i + 1} ({self.names[i]}): "
                    f"{column[row]} is not a finite real number"
                )
        return np.column_stack([self._columns[i].real.astype(np.float64) for i in columns])

    def others(self, taken: Sequence[int]) -> list[int]:
        if self._misfits:
            raise InputError(
                f"{self.source} has {len(self._columns[0]):,} rows, but also holds "
                f"{listed(self._misfits)}; name the columns to use"
            )
        return [i for i in range(len(self.names)) if i not in taken]


def _row_count(source: str, arrays: list[Array]) -> int:
    """The length that holds the most numbers. A matrix may lie on its side if a vector says so."""
    lengths = {len(array) for array in arrays if array.ndim == 1}
    weight: Counter[int] = Counter()
    for array in arrays:
        if array.ndim < 3:
            turned = len(array) not in lengths and array.shape[-1] in lengths
            weight[array.shape[-1] if turned else len(array)] += array.size
    if not weight:
        raise InputError(
            f"{source} holds no vector or matrix of numbers (pickled objects, structs, cells and "
            "sparse matrices are not read)"
        )
    return max(weight, key=lambda length: (weight[length], length))


def _listed(names: list[str]) -> str:
    return listed([printable(name) for name in names])
