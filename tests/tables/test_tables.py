"""Files as people have them read alike, and damage is named by line and column."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from rlsproof import InputError
from rlsproof.tables import read_table
from rlsproof.tables.regression import build_regression
from tests.tables.files import saved, values

CLEAN = "a,b,y\n1.5,-2,0.25\n0.125,4000,3\n-7,0.001,2.5\n"
VALUES = [[1.5, -2, 0.25], [0.125, 4000, 3], [-7, 0.001, 2.5]]
HEADER, ROWS = CLEAN[:6], CLEAN[6:]


def each_line(form, text=CLEAN):
    return "".join(form.format(line) + "\n" for line in text.splitlines())


A, B, Y = np.array(VALUES).T
SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": ("Température\n" + CLEAN).encode("cp1252"),
    "CRLF and end mark": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "   "),
    "bars": CLEAN.replace(",", " | "),
    "semicolons": CLEAN.replace(",", ";"),
    **{f"decimal commas {m!r}": CLEAN.replace(",", m).replace(".", ",") for m in ";\t "},
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "title": "Run 12 of 3 May\nrate,50\n\n" + CLEAN,
    "padded title": "Run 12,,\n,,\n" + CLEAN,
    "label and rule": "Test 4\n\nData: a b y\n-------\n" + ROWS.replace(",", " "),
    "units": HEADER + "[V],-,(m/s)\n" + ROWS,
    "header in a comment": "# made by a program\n# " + CLEAN,
    "blank rows and comments": CLEAN.replace("3\n", "3\n\n,,\n# a pause\n") + "\n\n",
    "trailing delimiter": each_line("{},"),
    "trailing delimiter below the header": HEADER + each_line("{},", ROWS),
    "Fortran": HEADER + "0.15D+01,−2.,.25d0\n1.25Q-1,0.4+004,+3\n-7,1.0-003,2.5E0\n",
    "timestamps": "t," + HEADER + each_line("2024-01-31 12:00:01,{}", ROWS),
    "row labels": "," + HEADER + each_line("7,{}", ROWS),
    "a first column with no name": CLEAN[1:],
    "commas in the header alone": "# " + HEADER + ROWS.replace(",", " "),
    "R": HEADER + "".join(f'"{i}",{row}\n' for i, row in enumerate(ROWS.split(), 1)),
    "pandas round trip": "Unnamed: 0," + HEADER + each_line("7,{}", ROWS),
    "notes": "a,b,y,note\n" + each_line('{},"so, and\n5 more"', ROWS),
    "npz": saved(np.savez, a=A, b=B, y=Y, lam=0.9),
    "npz matrix": saved(np.savez_compressed, phi=np.column_stack([A, B]), y=Y[:, None]),
    "npy records": saved(np.save, np.rec.fromarrays([A, B, Y], names="a,b,y")),
    "mat": saved(savemat, {"a": A, "b": B, "y": Y, "note": "text"}),
    "mat on its side": saved(savemat, {"phi": np.array([A, B]), "y": Y}),
    "mat 4": saved(savemat, {"a": A, "b": B, "y": Y}, format="4"),
}


@pytest.mark.parametrize("name", SAME)
def test_same_result_as_the_clean_file(read, name):
    assert values(read(SAME[name])) == VALUES


@given(
    st.lists(st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 3), min_size=1),
    st.sampled_from(",;\t "),
)
def test_every_float64_survives_text(read, rows, mark):
    text = "\n".join(mark.join(map(repr, row)) for row in rows)
    assert values(read(text, "3")) == [list(row) for row in rows]


@pytest.mark.parametrize("damage", ["inf", "n0pe", "1O.5", "(3)", "1_0", "1e999", "1e-999"])
@pytest.mark.parametrize("title", ["", "A title\n", "A title\n" + HEADER])
def test_a_damaged_cell_is_named_wherever_it_is(read, damage, title):
    for row in range(3):
        for column in range(3):
            cells = [line.split(",") for line in ROWS.splitlines()]
            cells[row][column] = damage
            line = title.count("\n") + row + 1
            with pytest.raises(InputError, match=rf"line {line}, column {column + 1}\b"):
                read(title + "\n".join(map(",".join, cells)), "3")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "1,2\n" + ROWS, "line 5, column 3: the line has 2 cells"),
        (CLEAN + "End of data\n" + ROWS, "line 5, column 2"),
        (CLEAN + "1,2,3,4\n", "line 5, column 4"),
        (HEADER + "(1),(2),(3)\n" + ROWS, "line 2, column 3"),
        (HEADER + "no,such,luck\n" + ROWS, "line 2, column 1: this may be the header"),
        (HEADER + "RESET\n" + ROWS, "line 2, column 1: this may be the header"),
        ("1,2\n3,4\n\n" + CLEAN, "line 1, column 1: this looks like data"),
        ("0,1,2\n" + ROWS, "may name the columns"),
        ("450,550,650\n1.5,2.5,0.5\n", "may name the columns"),
        ("a,y\n1,5,2,5\n3,5,4,5\n", "line 1, column 3: this header has 2 names"),
        ("a\tb\ty\n1,234\t5\t6\n2,000\t7\t8\n", "line 2, column 1 .* two ways"),
        ("a;b;y\n1,5;2;3\n1.5;2;3\n", "line 2, column 1 .* has a point"),
        ("a,b,y\n1V,2,3\n2V,3,4\n", "line 2, column 1"),
        ("", "no rows of numbers"),
        (HEADER, "no rows of numbers"),
        (CLEAN + "\0\0\0" + ROWS, "line 5: there is a zero byte"),
        ("# name: x\n# type: matrix\n1 2 3\n", "save -v7"),
        (SAME["npz"][:100], "is damaged"),
        (SAME["mat"][:150], "is damaged"),
        (saved(np.savez, a=A, b=[1, np.inf, 2], y=Y), r"row 2, column 2 \(b\)"),
        (saved(np.savez, a=A, b=B * 1j, y=Y), "not a finite real"),
        (saved(np.savez, a=A, b=B, y=Y, c=Y[:2]), r"also holds c of shape \(2,\)"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "binary",
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "3")


def test_options_settle_what_is_ambiguous(read):
    grouped = "a\ty\n1,234\t5\n2,000\t7\n"
    assert values(read(grouped, decimal="point")) == [[1234, 5], [2000, 7]]
    assert values(read(grouped, decimal="comma")) == [[1.234, 5], [2, 7]]
    assert values(read("0,1,2\n" + ROWS, "3", header=1)) == VALUES
    assert values(read("0,1,2\n" + ROWS, "3", header=0)) == [[0, 1, 2], *VALUES]
    assert values(read(HEADER + "V,A,W\n" + ROWS + "End\n", header=1, lines="3:5")) == VALUES
    assert values(read("a b y\n1 2\t3\n4 5\t6\n", delimiter="blank")) == [[1, 2, 3], [4, 5, 6]]
    assert (
        read(CLEAN.replace("a", "温度").encode("shift_jis"), encoding="shift_jis").names[0]
        == "温度"
    )


def test_every_line_is_accounted_for(read):
    notes = read("Title\nmore\n\n" + HEADER + "---\n1,2,3\n\n# 9,9,9\n4,5,6\n").notes
    assert notes[0].endswith(
        "title, lines 1-2; header, line 4; 2 rows of comma-separated data, lines 6-9; skipped "
        "below the header, line 5; skipped as blank, line 7; skipped as comments, line 8."
    )
    assert "Left out as text: note." in read(SAME["notes"]).notes


def test_columns_by_name_number_and_range(read):
    assert read(CLEAN, "Y", "2,a").names == ["b", "a"]
    assert read(CLEAN, "3", "1-2").names == ["a", "b"]
    assert read(SAME["npz matrix"], "y", "phi").names == ["phi.1", "phi.2"]
    assert values(read(CLEAN.replace("4000", "oops"), "y", "a")) == [[r[0], r[2]] for r in VALUES]
    for y, x, message in [
        ("z", None, "are: a, b, y"),
        ("0", None, "no column"),
        ("y", "y", "output"),
    ]:
        with pytest.raises(InputError, match=message):
            read(CLEAN, y, x)
    with pytest.raises(InputError, match="both named"):
        read(CLEAN.replace("a", "y"))


def test_a_number_that_is_a_name_and_a_position_is_refused(read):
    with pytest.raises(InputError, match="write 'column 3' for the name"):
        read("0,1,2\n" + ROWS, "2", header=1)
    assert values(read("0,1,2\n" + ROWS, "column 3", header=1)) == VALUES
    assert values(read("450,550,650\n" + ROWS, "650", header=1)) == VALUES


def test_truth_values_are_numbers_and_empty_rows_at_the_edges_are_reported(read):
    data = read("on,y\n,\nTrue,2\nFalse,3\n,\n")
    assert values(data) == [[1, 2], [0, 3]]
    assert "skipped as blank, lines 2, 5" in data.notes[0]


def test_pickles_are_not_loaded(read, monkeypatch):
    content = saved(np.savez, a=A, b=B, y=Y, extra=np.array([{}, {}, {}]))
    monkeypatch.setattr("pickle.load", None)
    data = read(content)
    assert values(data) == VALUES
    assert "extra" in data.notes[1]


def test_public_files_read_as_they_are(public_data):
    files = dict.fromkeys((public_data / "nist_strd").glob("*.dat"), (60, "y", 0))
    files[public_data / "GAS_FURNACE.DAT"] = (25, "YT", 1)
    assert len(files) == 12
    for path, (skip, name, column) in files.items():
        data, plain = build_regression(read_table(str(path)), name), np.loadtxt(path, skiprows=skip)
        assert np.array_equal(np.insert(data.phi, column, data.y, axis=1), plain)
