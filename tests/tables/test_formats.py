"""Each kind of file gives the numbers of the clean CSV, or a message that says what to do."""

import bz2
import gzip
import json
import lzma
import struct
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.io import savemat, wavfile

from rlsproof import InputError
from tests.tables.files import (
    ARX,
    CSV,
    DATA,
    TIME,
    A,
    B,
    K,
    Y,
    arx_values,
    hdf5,
    lines,
    parquet,
    said,
    saved,
    values,
    workbook,
    zipped,
)

SIGNALS = {"a": A, "b": B, "y": Y}
DATES = [datetime(2024, 5, 1) + timedelta(seconds=k / 2) for k in range(K)]


def matlab_object(name, kind):
    """A string or a table as MATLAB saves it: class 17, three names, and a reference."""

    def element(code, content):
        return struct.pack("<II", code, len(content)) + content + bytes(-len(content) % 8)

    reference = saved(savemat, {"r": np.arange(6, dtype=np.uint32)})[128:]
    names = b"".join(element(1, text) for text in (name, b"MCOS", kind))
    return element(14, element(6, struct.pack("<II", 17, 0)) + names + reference)


def struct_with_a_string():
    """The last field of a saved struct is swapped for an object."""
    whole = saved(savemat, {"log": {**SIGNALS, "note": 0.0}})
    number = 64  # the bytes that one nameless number takes
    body = whole[136:-number] + matlab_object(b"", b"string")
    return whole[:128] + struct.pack("<II", 14, len(body)) + body


def labview(columns, row, *segments):
    header = (
        "\nChannels\t3\t\t\t\nSamples\t30\t30\t30\t\nDate\t2024/05/01\t2024/05/01\t2024/05/01\t\n"
        "X_Dimension\tTime\tTime\tTime\t\nX0\t0.0E+0\t0.0E+0\t0.0E+0\t\nDelta_X\t0.01\t0.01\t0.01\t\n"
        f"***End_of_Header***\t\t\t\t\n{columns}\tComment\n"
    )
    top = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\n***End_of_Header***\t\n"
    return top + "".join(header + lines(row, rows) for rows in segments or [range(K)])


def tektronix_beside():
    settings = ["Record Length,60,Points", "Sample Interval,1e-2,s", ",,", "Source,{},", "Yzero,0,"]
    settings += [",,"] * K
    return "".join(
        ",".join(f"{settings[k].format(name)},{TIME[k]},{v[k]}," for name, v in SIGNALS.items())
        + "\n"
        for k in range(K)
    )


TIMED = lines("{t},{a},{b},{y}")
SHEET = [["a", "b", "y"], *DATA.tolist()]
SAME = {
    "Rigol": "X,a,b,y,Start,Increment,\nSequence,Volt,Volt,Volt,-1.0e-02,1.0e-05\n"
    + lines("{k},{a},{b},{y},"),
    "Rigol without time": "a,b,y,t0 = -1e-3s, tInc = 1e-6,\n" + lines("{a},{b},{y},,"),
    "Keysight": "x-axis,a,b,y\nsecond,Volt,Volt,Volt\n-0.01,,,\n" + TIMED,
    "Tektronix": "Model,MSO54\nRecord Length,60\n\nVertical Units,V,V,V\nVertical Scale,1,2,2\n"
    "Label,,,\nTIME,a,b,y\n" + TIMED,
    "Tektronix with settings beside": tektronix_beside(),
    "LeCroy": "LECROYHDO,1,Waveform\nSegments,1,SegmentSize,60\n"
    "Segment,TrigTime,TimeSinceSegment1\n#1,01-May-2024 10:00:00,0\nTime,a,b,y\n" + TIMED,
    "Siglent": "Record Length,Analog:60\nSample Interval,CH1:1e-2\n"
    "Source,a,b,y\nSecond,Volt,Volt,Volt\n" + TIMED,
    "PicoScope": ("Time,a,b,y\n(ms),(V),(V),(V)\n\n" + TIMED).replace(",", ";").replace(".", ","),
    "Yokogawa": '"Model","DLM"\n"TraceName","a","b","y"\n'
    '"HResolution",1e-2,1e-2,1e-2\n"HOffset",0,0,0\n' + lines(",{a},{b},{y}"),
    "LabVIEW": labview("X_Value\ta\tb\ty", "{t}\t{a}\t{b}\t{y}").replace(
        f"{Y[0]}\n", f"{Y[0]}\tstart\n"
    ),
    "LabVIEW without time": labview("X_Value\ta\tb\ty", "\t{a}\t{b}\t{y}").replace(".", ","),
    "LabVIEW with a time for each": labview(
        "X_Value\ta\tX_Value\tb\tX_Value\ty", "{t}\t{a}\t{t}\t{b}\t{t}\t{y}"
    ),
    "LabVIEW in segments": labview(
        "X_Value\ta\tb\ty", "{t}\t{a}\t{b}\t{y}", range(30), range(30, K)
    ).replace("\t", ","),
    "name:value": lines("a:{a} b:{b} y:{y}"),
    "name=value": "Booting v1.2\nrate=100\n" + lines("a = {a}, b = {b}, y = {y}, mode = run"),
    "named values with units": lines("a: {a}V\tb: {b} m/s2\ty: {y}°C"),
    "named values with decimal commas": lines("a={a};b={b};y={y}").replace(".", ","),
    "named values with stamps": lines("12:00:{k:02}.250 -> a:{a},b:{b},y:{y}"),
    "named values in a logger's lines": lines("[{t:8.3f}] INFO: a={a} b={b} y={y}"),
    "named values, cut": "1 y:5\n" + lines("a:{a} b:{b} y:{y}") + "a:1.5 b:",
    "a name to a line": lines(">a:{a}\n>b:{b}\n>y:{y}"),
    "a name to a line, from mid-sample": "y: 5\n---\n" + lines("a: {a}\nb: {b}\ny: {y}\n---"),
    "JSON Lines": lines('{{"a": {a}, "b": {b}, "y": {y}, "tag": "x, 1", "t": {t}}}'),
    "JSON Lines, nested and cut": "5}\n"
    + lines('{{"in": {{"v": [{a}, {b}]}}, "y": {y}}}')
    + '{"in": {"v',
    "total": "run,a,b,y\n" + lines("r{k},{a},{b},{y}") + "Total,1,2,3\n",
    "statistics": CSV + "\nMean,1,2\nMax,3,4\n",
    "total on top": "t,a,b,y\nSum:,1,2,3\n" + TIMED,
    "subtotal": "t,a,b,y\n" + TIMED.replace("\n0.3,", "\nSubtotal,1,2,3\n0.3,"),
    "total in another language": "t,a,b,y\n" + TIMED + "Yhteensä,1,2,3\n",
    "total between blanks": CSV.replace(",", " ") + "Total 1 2 3\n",
    "unlabelled sum and mean": CSV
    + "{:.3f},{:.3f},{:.3f}\n{:.4f},{:.4f},{:.4f}\n".format(*DATA.sum(0), *DATA.mean(0)),
    "unlabelled sum of one column": CSV + f",,{Y.sum()}\n",
    "total labelled at the end": "a,b,y,what\n" + lines("{a},{b},{y},ok") + "1,2,3,Overall total\n",
    "quartiles": "k,a,b,y\n" + lines("{k},{a},{b},{y}") + "min,1,2,3\n25%,1,2,3\nmax,1,2,3\n",
    "unknown units": "time,a,b,y\nTS,l/min,kg/h,ppm\n,Smp,Avg,Smp\n" + TIMED,
    "serial monitor": "12:00:00.000 -> a,b,y\n" + lines("12:00:{k:02}.250 -> {a},{b},{y}"),
    "power lost": CSV + "0.1,0." + "\0" * 50,
    "footer": CSV + "End of data\n",
    "cut last line": CSV + "0.1,0.2",
    "cut last cell": "a,b,y\n" + lines("{a:.4f},{b:.4f},{y:.4f}") + "0.1000,0.2000,1.2",
    "cut exponent": CSV + "0.1,0.2,1.5e-",
    "no last line end": CSV.rstrip(),
    "empty notes": "a,notes,b,y,spare\n" + lines("{a},,{b},{y},"),
    "a few notes": ("a,b,y,notes\n" + lines("{a},{b},{y},")).replace(f"{Y[5]},", f"{Y[5]},12"),
    "notes that rows leave off": "a,b,y,Comment\n" + lines().replace(f"{Y[5]}\n", f"{Y[5]},ok\n"),
    "signals in lines": "".join(
        f"{n},{','.join(map(str, v))}\n" for n, v in {"t": TIME, **SIGNALS}.items()
    ),
    "xlsx": workbook(log=SHEET),
    "xlsx as people keep it": workbook(
        cover=[["Test", 12]],
        log=[
            [None, "Bench test"],
            [],
            [None, "when", "a", "b", "y", "notes"],
            *(
                [None, when, *row]
                for when, row in zip(DATES[::-1], DATA[::-1].tolist(), strict=True)
            ),
            [None, "Total", "=SUM(C4:C63)"],
        ],
    ),
    "Parquet": parquet(**SIGNALS),
    "Parquet with dates, text and lists": parquet(
        when=DATES[::-1],
        tag=["x"] * K,
        v=DATA[::-1, :2].tolist(),
        y=Y[::-1],
        __index_level_0__=range(K),
    ),
    "npz with dates": saved(
        np.savez, when=np.array(DATES[::-1], "M8[ns]"), a=A[::-1], b=B[::-1], y=Y[::-1]
    ),
    "HDF5": hdf5(SIGNALS),
    "mat 7.3": hdf5({"X": DATA[:, :2], "y": Y, "note": np.arange(K)}, matlab=True),
    "mat with objects": saved(savemat, SIGNALS)
    + matlab_object(b"s", b"string")
    + matlab_object(b"T", b"table"),
    "mat with a struct beside": saved(
        savemat, {"old": {"z": np.ones(500), "w": A}, **SIGNALS}, do_compression=True
    ),
}
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped(log=data),
}


@pytest.mark.parametrize("name", SAME)
def test_same_numbers_as_the_clean_file(read, name):
    data = read(SAME[name])
    assert values(data) == DATA.tolist()
    assert values(read(SAME[name], u=data.names[0], arx=(2, 1))) == arx_values()


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize(
    "name", ["Rigol", "JSON Lines", "xlsx", "Parquet", "mat 7.3", "npz with dates"]
)
def test_any_format_may_be_packed(read, packer, name):
    content = SAME[name].encode() if isinstance(SAME[name], str) else SAME[name]
    assert values(read(PACKERS[packer](content))) == DATA.tolist()


@pytest.mark.parametrize("first", ["34,0.5", "2345,0.5,1.5", ".25,0.5,1.5", "0.5"])
def test_a_cut_first_line(read, first):
    data = read(f"{first}\n{lines()}", "3")
    assert values(data) == DATA.tolist()
    assert "left out as cut short, line 1" in said(data)


def test_rows_that_only_look_odd_are_samples(read):
    assert len(read("0,0,0\n" + lines() + "0,0,0\n", "3").y) == K + 2
    modes = (
        "mode,a,b,y\n"
        + lines("min,{a},{b},{y}", range(30))
        + lines("max,{a},{b},{y}", range(30, K))
    )
    assert values(read(modes)) == DATA.tolist()
    assert values(read(modes.replace("max", "run").replace("min", "run", 25))) == DATA.tolist()
    wave = 5 + np.sin(np.arange(41) * np.pi / 10)  # it ends at its mean
    assert len(read(saved(np.savez, a=wave, y=2 * wave)).y) == 41
    assert read("a,b,y,setting\n" + lines("{a},{b},{y},gain=2")).names == ["a", "b"]


def test_cells_are_counted_where_blanks_part_names_from_values(read):
    assert values(read(lines("a: {a} b: {b} y: {y}"), "6")) == DATA.tolist()
    assert values(read(lines("a:{a} b:{b} y:{y}"), "3")) == DATA.tolist()


STRUCTS = {
    "struct": ({"log": {**SIGNALS, "rate": 100, "note": "text"}}, "log.y"),
    "two runs": (
        {"one": {"a": np.ones(99), "y": np.ones(99)}, "two": SIGNALS, "three": {"a": B}},
        "two.y",
    ),
    "nested": ({"out": {"time": TIME, "signals": {"values": DATA}}}, "out.signals.values.3"),
    "a struct for each sample": ({"s": np.rec.fromarrays([A, B, Y], names="a,b,y")}, "s.y"),
    "dates in cells": (
        {"s": {"at": np.array(list(map(str, DATES[::-1])), object), "v": DATA[::-1]}},
        "s.v.3",
    ),
}


@pytest.mark.parametrize("name", STRUCTS)
def test_fields_of_structs(read, name):
    variables, y = STRUCTS[name]
    assert values(read(saved(savemat, variables, do_compression=True), y)) == DATA.tolist()


def test_a_string_in_a_struct(read):
    data = read(struct_with_a_string(), "log.y")
    assert values(data) == DATA.tolist()
    assert "not numbers in 60 rows: log.note" in said(data)


def test_fields_of_a_struct_in_version_7_3(read):
    content = hdf5({f"log/{name}": signal for name, signal in SIGNALS.items()}, matlab=True)
    assert values(read(content, "log.y")) == DATA.tolist()


@pytest.mark.parametrize("save", [np.savetxt, np.save], ids=["text", "array"])
def test_signals_in_rows(read, save):
    assert values(read(saved(save, DATA.T), "3")) == DATA.tolist()
    unclear = np.tile(DATA[:14].T, (2, 1))
    with pytest.raises(InputError, match=r"6 rows and 14 columns. Give --signals rows"):
        read(saved(save, unclear), "3")
    assert values(read(saved(save, unclear), "3", "1,2", signals="rows")) == DATA[:14].tolist()
    assert values(read(saved(save, unclear), "14", signals="columns")) == unclear.tolist()


@pytest.mark.parametrize(
    ("kind", "zero", "full"), [("u1", 128, 2**7), ("i2", 0, 2**15), ("i4", 0, 2**31), ("f4", 0, 1)]
)
def test_wav_has_a_full_scale_of_one(read, kind, zero, full):
    exact = np.round(DATA * 16) / 128
    content = saved(wavfile.write, 8000, (exact * full + zero).astype(kind))
    assert values(read(content, "ch3")) == exact.tolist()


def test_missing_values_in_every_format(read):
    y = [None if k == 9 else value for k, value in enumerate(Y.tolist())]
    rows = list(zip(A.tolist(), B.tolist(), y, strict=True))
    for content in (
        parquet(a=A, y=y),
        workbook(log=[SHEET[0], *rows]),
        "\n".join(json.dumps(dict(zip("aby", row, strict=True))) for row in rows),
        saved(savemat, {"a": A, "y": np.array(y, float)}),
    ):
        data = read(content, **ARX)
        assert values(data) == arx_values([k for k in range(K) if k != 9])
        assert "missing value of y: 1 row" in said(data)


QUESTIONS = {
    "two sheets": (
        workbook(one=SHEET[:30], two=SHEET),
        "--sheet with one of 'one', 'two'",
        {"sheet": "two"},
    ),
    "mid-sample": ("y:5\n" + lines("a:{a}\nb:{b}\ny:{y}"), "Give --lines N:", {"lines": "2:"}),
    "a sparse column": (
        ("a,b,y,z\n" + lines("{a},{b},{y},")).replace(f"{Y[5]},", f"{Y[5]},1"),
        "z has a value in only 1 of 60 rows.*--x",
        {"x": "a,b"},
    ),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_option_that_a_message_names_settles_it(read, name):
    content, message, answer = QUESTIONS[name]
    with pytest.raises(InputError, match=message):
        read(content)
    assert values(read(content, **answer)) == DATA.tolist()


REFUSED = {
    "formula with no saved value": workbook(
        log=[SHEET[0], *([a, "=A2*2", y] for a, _, y in SHEET[1:])]
    ),
    "line 2: this is not JSON": '{"y": 1}\n{"y": \n{"y": 2}\n',
    "line 3: this is not JSON": '{"y": 1}\n{"y": 3}\n{"y": 2,}\n',
    "one JSON document": json.dumps([{"a": 1, "y": 2}]),
    "several files": zipped(one=CSV, two=CSV),
    "is damaged: Compressed file ended": gzip.compress(CSV.encode())[:200],
    "table2struct": saved(savemat, {}) + matlab_object(b"T", b"table"),
    "not a whole WAV": saved(wavfile.write, 8000, A).replace(b"\3\0\1\0", b"\7\0\1\0", 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


@pytest.mark.parametrize(
    ("module", "name", "extra"),
    [("h5py", "mat 7.3", "hdf5"), ("pyarrow.parquet", "Parquet", "parquet")],
)
def test_a_missing_reader_is_named(read, monkeypatch, module, name, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'rlsproof\[{extra}\]'"):
        read(SAME[name])
