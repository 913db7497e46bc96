"""Tables from the variables of NumPy and MATLAB files."""

import io
import math
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, printable
from rlsproof.tables.table import Table, require_size

# None stands for a variable that is not an array of numbers.
Variables = dict[str, Array | None]

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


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


def load_npy(source: str, data: bytes) -> Variables:
    return _array_or_fields(source, "data", io.BytesIO(data))


def load_npz(source: str, data: bytes) -> Variables:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError(f"{source} is a spreadsheet or an archive; save the table as CSV")
        require_size(source, size=sum(member.file_size for member in members), columns=len(members))
        variables: Variables = {}
        for member in members:
            content = io.BytesIO(archive.read(member))
            variables |= _array_or_fields(source, member.filename.removesuffix(".npy"), content)
        return variables


def load_mat(source: str, data: bytes) -> Variables:
    from scipy.io import loadmat, whosmat

    listing = whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listing if kind.startswith(_MATLAB_NUMBERS)}
    require_size(source, size=8 * sum(math.prod(shape) for shape in shapes.values()))
    loaded = loadmat(io.BytesIO(data), variable_names=list(shapes)) if shapes else {}
    arrays = {name: value for name, value in loaded.items() if isinstance(value, np.ndarray)}
    return {name: arrays.get(name) for name, _, _ in listing}


def _array_or_fields(source: str, name: str, file: io.BytesIO) -> Variables:
    npy = np.lib.format
    first_version = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:  # stored as a pickle, which can run code when it is loaded
        return {name: None}
    require_size(source, size=math.prod(shape) * dtype.itemsize)
    file.seek(0)
    array = np.load(file, allow_pickle=False)
    return {field: array[field] for field in array.dtype.names} if dtype.names else {name: array}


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
