"""One small record, and ways to write it."""

import io
import zipfile

import h5py
import numpy as np
import openpyxl
import pyarrow
import pyarrow.parquet

K = 60
DATA = np.random.default_rng(0).normal(size=(K, 3)).round(4)
A, B, Y = DATA.T
TIME = np.arange(K) / 100
ARX = {"u": "a", "arx": (2, 1)}


def lines(form="{a},{b},{y}", rows=range(K), t=TIME):
    return "".join(form.format(k=k, t=t[k], a=A[k], b=B[k], y=Y[k]) + "\n" for k in rows)


def timed(stamps, name="time", rows=range(K)):
    return f"{name},a,b,y\n" + lines("{t},{a},{b},{y}", rows, list(stamps))


CSV = "a,b,y\n" + lines()


def values(data):
    return np.column_stack([data.phi, data.y]).tolist()


def arx_values(kept=range(K), breaks=()):
    """What ARX gives if only these samples exist, with a gap before each of `breaks`."""
    steps = [k for k in kept if k - 1 in kept and k - 2 in kept and not {k, k - 1} & set(breaks)]
    return [[A[k - 1], Y[k - 1], Y[k - 2], Y[k]] for k in steps]


def saved(save, *arguments, **variables):
    file = io.BytesIO()
    save(file, *arguments, **variables)
    return file.getvalue()


def said(data):
    return " ".join(data.notes)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def parquet(**columns):
    return saved(lambda file: pyarrow.parquet.write_table(pyarrow.table(columns), file))


def hdf5(arrays, matlab=False):
    def save(file):
        with h5py.File(file, "w", userblock_size=512 * matlab) as root:
            for name, array in arrays.items():
                stored = root.create_dataset(name, data=np.atleast_2d(array.T) if matlab else array)
                if matlab:
                    stored.attrs["MATLAB_class"] = np.bytes_("char" if name == "note" else "double")

    start = b"MATLAB 7.3 MAT-file" * matlab
    return start + saved(save)[len(start) :]


def zipped(**members):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return saved(save)
