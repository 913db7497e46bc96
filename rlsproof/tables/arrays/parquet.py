"""Parquet files."""

from io import BytesIO
from typing import Any

import numpy as np

from rlsproof.tables.arrays.table import Variable, Variables, import_extra
from rlsproof.tables.limits import require_size

# A value takes this many bytes once it is read, however few it is stored in.
_BYTES_PER_VALUE = 8


def load_parquet(source: str, data: bytes) -> Variables:
    parquet = import_extra(source, "pyarrow.parquet", "a Parquet file", "parquet")
    about = parquet.read_metadata(BytesIO(data))
    require_size(source, rows=about.num_rows, columns=about.num_columns)
    groups = [about.row_group(i) for i in range(about.num_row_groups)]
    chunks = [group.column(i) for group in groups for i in range(about.num_columns)]
    sizes = (max(c.total_uncompressed_size, _BYTES_PER_VALUE * c.num_values) for c in chunks)
    require_size(source, size=sum(sizes))
    # As a dictionary, a text that is stored once for many rows is also held once.
    texts = list({c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"})
    table = parquet.ParquetFile(BytesIO(data), read_dictionary=texts).read(use_threads=False)
    variables: Variables = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        variables |= _columns(name, column.combine_chunks())
    return variables


def _columns(name: str, column: Any) -> Variables:
    from pyarrow import compute, types

    kind = column.type
    if types.is_struct(kind):
        parts = (
            _columns(f"{name}.{f.name}", part)
            for f, part in zip(kind, column.flatten(), strict=True)
        )
        return {key: value for part in parts for key, value in part.items()}
    if types.is_dictionary(kind):
        words = np.array([*column.dictionary.to_pylist(), ""], dtype=object)
        return {name: Variable.of(words[column.indices.fill_null(-1).to_numpy()])}
    if types.is_nested(kind):
        even = (
            not types.is_map(kind) and not column.null_count and types.is_primitive(kind.value_type)
        )
        if not even or len(compute.list_value_length(column).unique()) != 1:
            return {name: None}
        return {name: Variable.of(column.flatten().to_numpy(False).reshape(len(column), -1))}
    if name.startswith("__index_level_") and types.is_integer(kind):
        return {name: None}  # the row labels of pandas
    if types.is_decimal(kind):
        column = column.cast("string").cast("float64")  # by way of text, to round only once
    elif types.is_boolean(kind) or types.is_null(kind):
        column = column.cast("float64")
    return {name: Variable.of(column.to_numpy(zero_copy_only=False))}
