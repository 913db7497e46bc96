"""A small file that unpacks to too much is refused before it takes the memory."""

import gzip
import tracemalloc

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from rlsproof import InputError
from rlsproof.tables import limits
from tests.tables.files import CSV, parquet, saved, workbook, zipped

ZEROS = np.zeros(limits.MAX_ROWS + 1)


def unwritten(file, **dataset):
    with h5py.File(file, "w") as root:
        root.create_dataset("y", dtype="f8", compression="gzip", **dataset)


HUGE_HEADER = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
PACKED = {
    "npz": lambda: saved(np.savez_compressed, y=ZEROS),
    "mat": lambda: saved(savemat, {"y": ZEROS}, do_compression=True),
    "struct": lambda: saved(savemat, {"log": {"y": ZEROS}}, do_compression=True),
    "HDF5": lambda: saved(unwritten, shape=ZEROS.shape),
    "Parquet": lambda: parquet(y=ZEROS),
    "gzip": lambda: gzip.compress(b"0.00000\n" * 2_100_000, 1),
    "zip": lambda: zipped(log=b"0.00000\n" * 2_100_000),
}


@pytest.mark.parametrize("name", PACKED)
def test_refused_before_unpacking(read, monkeypatch, name):
    content = PACKED[name]()
    for unit in ("rows", "bytes"):
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match=f"over the limit of .* {unit}"):
                read(content)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert peak < ZEROS.nbytes / 2
        monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
        monkeypatch.setattr(limits, "MAX_ROWS", 10**9)


def test_other_ways_over_the_limits(read, monkeypatch):
    for content, unit in [
        (zipped(**{"y.npy": saved(np.lib.format.write_array_header_1_0, HUGE_HEADER)}), "bytes"),
        (saved(unwritten, shape=(9,), maxshape=(None,), chunks=(10**8,)), "bytes"),
        ("1\n" * 2_100_000, "rows"),
        (("1," * 1001 + "\n") * 1001, "columns"),
    ]:
        with pytest.raises(InputError, match=f"over the limit of .* {unit}"):
            read(content)
    book = workbook(log=[[0] * 10] * 200)
    for content, limit in [(book, 2 * len(book)), (CSV, 10)]:
        monkeypatch.setattr(limits, "MAX_BYTES", limit)
        with pytest.raises(InputError, match=f"limit of {limit:,} bytes"):
            read(content)
