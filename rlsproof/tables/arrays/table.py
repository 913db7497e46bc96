"""Tables from named arrays: each vector is a column, and a matrix X gives X.1, X.2 and so on."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, printable
from rlsproof.tables.limits import require_size
from rlsproof.tables.orientation import has_signals_in_rows
from rlsproof.tables.table import Table

NUMBER_KINDS = "biufc"


@dataclass(frozen=True)
class Variable:
    """An array whose shape is known before it is unpacked. If not numbers, it is dates or text."""

    shape: tuple[int, ...]
    load: Callable[[], Array]
    is_numbers: bool = True

    @classmethod
    def of(cls, array: Array) -> "Variable":
        return cls(array.shape, lambda: array, array.dtype.kind in NUMBER_KINDS)


# None stands for a variable that is not an array. A field of a struct is named struct.field.
Variables = dict[str, Variable | None]
_Shapes = dict[str, tuple[int, ...]]


def fields(name: str, shape: tuple[int, ...], dtype: Any, load: Callable[[], Array]) -> Variables:
    """An array as one variable, or as one for each field of its records."""
    if not dtype.names:
        return {name: Variable(shape, load, dtype.kind in NUMBER_KINDS)}

    def load_field(field: str) -> Array:
        return load()[field]

    return {
        f"{name}.{field}" if name else field: Variable(
            shape + dtype[field].shape,
            partial(load_field, field),
            dtype[field].base.kind in NUMBER_KINDS,
        )
        for field in dtype.names
    }


def import_extra(source: str, module: str, kind: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{source} is {kind}, which needs {module.partition('.')[0]}: "
            f"run pip install 'rlsproof[{extra}]'"
        ) from None


class ArrayTable(Table):
    def __init__(self, source: str, variables: Variables, output: str, signals: str | None) -> None:
        """The table has the length of `output`, if that names a variable."""
        arrays = {name: v for name, v in variables.items() if v and math.prod(v.shape) > 1}
        shapes = {name: tuple(n for n in v.shape if n > 1) for name, v in arrays.items()}
        numeric = {name: shape for name, shape in shapes.items() if arrays[name].is_numbers}
        # The signals of a model lie side by side: in one struct, or outside any.
        owner = next((n for n in (output, output.rpartition(".")[0]) if n in numeric), "")
        beside = {n: shape for n, shape in numeric.items() if _struct(n) == _struct(owner)}
        family = beside if any(len(shape) < 3 for shape in beside.values()) else numeric
        rows = _row_count(source, family, owner, signals)
        fitting = [name for name, shape in shapes.items() if len(shape) < 3 and rows in shape]
        # Numbers outside structs come first, so that other variables do not change their positions.
        fitting.sort(key=lambda name: (name not in numeric, bool(_struct(name))))
        require_size(source, rows=rows, columns=sum(math.prod(shapes[n]) for n in fitting) // rows)

        names: list[str] = []
        self._columns: list[Array] = []
        self._family: list[int] = []
        turned = [
            n
            for n in fitting
            if shapes[n][0] != rows or (signals == "rows" and shapes[n] == (rows, rows))
        ]
        for name in fitting:
            array = arrays[name].load().squeeze()
            columns = np.atleast_2d(array if name in turned else array.T)
            self._family += range(len(names), len(names) + len(columns)) if name in family else []
            names += [name] if array.ndim == 1 else [f"{name}.{i + 1}" for i in range(len(columns))]
            self._columns += list(columns)
        super().__init__(source, names, np.arange(1, rows + 1), "row")
        self._misfits = sorted(
            f"{printable(n)} of shape {shapes[n]}" for n in family if n not in fitting
        )
        self.notes.append(f"{source}: {counted(rows, 'row')} of {_listed(fitting)}.")
        if turned:
            self.notes.append(f"Read with each column as one sample: {_listed(turned)}.")
        if unused := [name for name in variables if name not in fitting]:
            self.notes.append(
                f"Left out, since they are not numbers in {rows:,} rows: {_listed(unused)}."
            )

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Array:
        for i in columns:
            column = self._columns[i]
            if column.dtype.kind not in NUMBER_KINDS:
                raise InputError(f"{self.source}: {self.names[i]} holds text or dates, not numbers")
            bad = np.iscomplex(column) | (finite & np.isinf(column))
            if bad.any():
                row = int(bad.argmax())
                raise InputError(
                    f"{self.source}, row {row + 1}, column {i + 1} ({self.names[i]}): "
                    f"{column[row]} is not a finite real number"
                )
        return np.column_stack([self._columns[i].real.astype(np.float64) for i in columns])

    def texts(self, column: int, limit: int | None = None) -> list[str]:
        values = self._columns[column][:limit]
        if values.dtype.kind == "M":
            return list(np.datetime_as_string(values, unit=_unit(values)))
        if values.dtype.kind == "m":
            values = values / np.timedelta64(1, "s")
        return [v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values]

    def others(self, taken: Sequence[int]) -> list[int]:
        if self._misfits:
            raise InputError(
                f"{self.source} has {len(self.places):,} rows, but also holds "
                f"{listed(self._misfits)}, which does not fit; name the columns to use"
            )
        rest = [i for i in range(len(self.names)) if i not in taken]
        numeric = [i for i in rest if self._columns[i].dtype.kind in NUMBER_KINDS]
        used = [i for i in numeric if i in self._family] or numeric
        for what, columns in {
            "text": [i for i in rest if i not in numeric],
            "stored apart from the output": [i for i in numeric if i not in used],
        }.items():
            if columns:
                self.notes.append(
                    f"Left out as {what}: {listed([self.names[i] for i in columns])}."
                )
        return used


def _row_count(source: str, shapes: _Shapes, owner: str, signals: str | None) -> int:
    """The length of the variable `owner`, or else the length that holds the most numbers."""
    lengths = {shape[0] for shape in shapes.values() if len(shape) == 1}

    def length(name: str) -> int:
        shape = shapes[name]
        if len(shape) == 1 or (lengths & set(shape) and not signals):
            return shape[0] if shape[0] in lengths else shape[-1]
        return shape[
            has_signals_in_rows(f"{source}: {printable(name)}", shape[0], shape[1], signals)
        ]

    if len(shapes.get(owner, ())) in (1, 2):
        return length(owner)
    weight: Counter[int] = Counter()
    for name, shape in shapes.items():
        if len(shape) < 3:
            weight[length(name)] += math.prod(shape)
    if not weight:
        raise InputError(
            f"{source} holds no vector or matrix of numbers. Pickled objects, sparse matrices and "
            "MATLAB's tables and time series are not read; in MATLAB, save "
            "table2struct(T, 'ToScalar', true), or use writetable"
        )
    return max(weight, key=lambda rows: (weight[rows], rows))


def _struct(name: str) -> str:
    """The outermost struct that a variable is a field of, or nothing."""
    return name.partition(".")[0] if "." in name else ""


def _unit(dates: Array) -> Any:
    """The coarsest unit that prints these dates in full."""
    known = dates[~np.isnat(dates)]
    return next(
        (u for u in ("D", "s", "ms", "us") if (known.astype(f"M8[{u}]") == known).all()), "ns"
    )


def _listed(names: list[str]) -> str:
    return listed([printable(name) for name in names])
