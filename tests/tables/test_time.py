"""The time column is found, orders the rows and shows the gaps; other rising columns stay."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from rlsproof import InputError
from tests.tables.files import ARX, DATA, TIME, A, B, K, Y, arx_values, lines, said, timed, values

KEPT = [k for k in range(K) if k not in (7, 20, 21, 22, 40, 42)]
STEPS = np.arange(K)
JITTER = np.random.default_rng(1).uniform(-1, 1, K)


def dated(form, start=datetime(2023, 12, 31, 23, 59, 30), **step):
    return [f'"{start + k * timedelta(**step or {"seconds": 1}):{form}}"' for k in range(K)]


CLOCKS = {
    **{
        name: (name, TIME)
        for name in [
            "time",
            "t",
            "Time (s)",
            "t_ms",
            "timeStamp",
            "Zeit [s]",
            "elapsed_time",
            "gps_time",
            "時間",
            "in s",
        ]
    },
    "counter": ("sample", STEPS + 1),
    "epoch": ("ts", 1_700_000_000_000_000_000 + STEPS * 10**7),
    "with a unit": ("time", [f"{k}ms" for k in STEPS]),
    "jitter": ("time", (TIME + 0.002 * JITTER).round(5)),
    "8-bit counter": ("seq", (STEPS + 225) % 256),
    "16-bit timer": ("micros", STEPS * 5000 % 2**16),
    "signed timer": ("millis", (STEPS * 10 + 2**32 - 305) % 2**32 - 2**31),
    **{
        form: ("when", dated(form))
        for form in (
            "%Y-%m-%dT%H:%M:%SZ",
            "%Y-%m-%d %H:%M:%S.%f+01:00",
            "%d.%m.%Y %H:%M:%S,%f",
            "%m/%d/%y %I:%M:%S %p",
            "%d-%b-%Y %H:%M:%S",
            "%a %b %d %H:%M:%S %Y",
            "%B %d, %Y %H:%M:%S",
            "%Y%m%dT%H%M%S",
            "%Y年%m月%d日 %H:%M:%S",
            "%d. Mär. %Y %H:%M:%S",
            "%d.%m.%Y %H.%M.%S",
            "%H:%M:%S",
        )
    },
    "stopwatch": ("when", dated("%M:%S.0", datetime(2024, 1, 1, 0, 0, 30))),
    "compact": ("time", dated("%Y%m%d%H%M%S")),
    "days": ("day", dated("%d/%m/%Y", days=1)),
    "compact days": ("date", dated("%Y%m%d", days=1)),
    "months": ("month", [f"{2020 + k // 12}-{k % 12 + 1:02}" for k in range(K)]),
    "day or month first": ("when", dated("%d/%m/%Y %H:%M", datetime(2024, 2, 1), hours=1)),
    "month or day first": ("when", dated("%m/%d/%Y %H:%M", datetime(2024, 2, 1), hours=1)),
    "summer time": (
        "when",
        [
            f"2024-03-31 {'01' if k < 30 else '03'}:{(k + 30) % 60:02}+0{1 + k // 30}:00"
            for k in range(K)
        ],
    ),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_time_is_no_regressor_and_shows_order_and_gaps(read, clock):
    name, stamps = CLOCKS[clock]
    assert values(read(timed(stamps, name))) == DATA.tolist()
    assert values(read(timed(stamps, name), **ARX)) == arx_values()
    assert values(read(timed(stamps, name, KEPT[::-1]), **ARX)) == arx_values(KEPT)


@pytest.mark.parametrize("mark", [",", " "])
def test_date_and_time_of_day_in_two_columns(read, mark):
    stamps = [text.strip('"') for text in dated("%d/%m/%Y,%H:%M:%S")]
    header = "date,time" if mark == "," else "time"
    text = timed(stamps, header, KEPT[::-1]).replace(",", mark)
    assert values(read(text, **ARX)) == arx_values(KEPT)
    assert read(text).names == ["a", "b"]


@pytest.mark.parametrize(
    "stamps",
    [TIME + 0.0033 * JITTER, TIME + 0.009 * (STEPS % 17 == 5), STEPS // 10, np.round(STEPS * 3.3)],
    ids=["strong jitter", "late stamps", "ten rows to a tick", "rounded"],
)
def test_unsteady_stamps_are_no_gaps(read, stamps):
    assert values(read(timed(stamps), **ARX)) == arx_values()
    assert values(read(timed(stamps, rows=range(K)[::-1]), **ARX)) == arx_values()


def test_a_gap_among_repeated_stamps(read):
    kept = [k for k in range(K) if not 20 <= k < 30]
    data = read(timed(STEPS // 5, rows=kept), **ARX)
    assert values(data) == arx_values(kept)
    assert "cannot be seen" in said(data)


def test_a_missing_stamp(read):
    assert values(read(timed(TIME).replace("\n0.3,", "\n,"), **ARX)) == arx_values()
    beside_a_gap = timed(TIME, rows=KEPT).replace("\n0.08,", "\n?,")
    assert values(read(beside_a_gap, **ARX)) == arx_values(KEPT, breaks=[9])


def test_restarts_swaps_and_copies(read):
    assert values(read(timed(TIME[STEPS % 25]), **ARX)) == arx_values(breaks=(25, 50))
    swapped = [*range(30), 31, 30, *range(32, K)]
    assert values(read(timed(TIME, rows=swapped), **ARX)) == arx_values(breaks=(30, 31, 32))
    copied = read(timed(TIME, rows=sorted([*range(K), 9])), **ARX)
    assert values(copied) == arx_values()
    assert "copy of the row before, with the same time: line 12" in said(copied)


@pytest.mark.parametrize("lost", [",,", "", "nan,nan,nan", "#N/A,1,#N/A", "# 1,2,3", "a,b,y"])
def test_lags_never_reach_across_a_lost_row(read, lost):
    text = "a,b,y\n" + "".join(lines(rows=[k]) if k in KEPT else f"{lost}\n" for k in range(K))
    assert values(read(text, **ARX)) == arx_values(KEPT)
    assert values(read(text)) == DATA[KEPT].tolist()
    assert values(read(text, **ARX, from_rest=True))[2:] == arx_values(KEPT)


def test_blank_lines_that_lose_nothing(read):
    spaced = "a,b,y\n\n" + lines("{a},{b},{y}\n")
    assert values(read(spaced, **ARX)) == arx_values()
    assert values(read(timed(TIME).replace("\n0.3,", "\n,,,\n0.3,"), **ARX)) == arx_values()


def test_a_missing_value_costs_only_the_steps_that_use_it(read):
    data = read(timed(TIME).replace(f",{A[10]},", ",,").replace(f",{B[20]},", ",,"), **ARX)
    assert values(data) == [row for row in arx_values() if row[-1] != Y[11]]
    assert "missing value: 1 row, line 13" in said(data)


def test_each_step_leads_back_to_the_file(read):
    data = read(timed(TIME, rows=KEPT[::-1]), **ARX)
    assert data.labels()[0] == "time = 0.02, line 53"
    assert data.labels()[5] == "time = 0.1, line 46"
    assert "step 0 is line 53, step 5 is line 46" in said(data)
    assert "reversed" in said(data)
    assert read("a,b,y\n" + lines()).labels() is None
    assert read("a,b,y\n1,2,3\n,2,3\n4,5,6\n7,8,9\n").labels() == ["line 2", "line 4", "line 5"]


@pytest.mark.parametrize("name", ["ramp", "x", "Ts", "year", "speed (m/s)", "counts"])
@pytest.mark.parametrize("ramp", [STEPS, -STEPS], ids=["rising", "falling"])
def test_a_ramp_is_a_regressor(read, name, ramp):
    assert values(read(timed(ramp, name))) == np.column_stack([ramp, DATA]).tolist()


def test_time_as_a_regressor(read):
    both = np.column_stack([TIME, DATA]).tolist()
    assert values(read(timed(TIME), x="time,a,b")) == both
    assert values(read(timed(TIME), time="none")) == both
    assert read("t,y\n" + lines("{t},{y}"), intercept=True).names == ["intercept", "t"]
    assert read(timed(dated("%H:%M:%S", datetime(2024, 1, 1))), x="time").phi[
        :, 0
    ].tolist() == list(STEPS)
    durations = read(timed(abs(JITTER)))
    assert durations.names == ["time", "a", "b"]
    assert "not taken as the time" in said(durations)


def test_a_first_column_without_a_name(read):
    text = lines("{t},{a},{b},{y}", KEPT)
    with pytest.raises(InputError, match="--time 1 if it is the time, or --time none"):
        read(text, "4")
    assert values(read(text, "4", time="1")) == DATA[KEPT].tolist()
    assert values(read(text, "4", u="2", arx=(2, 1))) == arx_values(KEPT)
    trend = "".join(f"{k},{A[k]},{Y[k] + k}\n" for k in range(K))
    assert read(trend, "3").names == ["column 1", "column 2"]
    backward = lines("{t},{a},{b},{y}", KEPT[::-1])
    with pytest.raises(InputError, match="may run newest first"):
        read(backward, "4", u="2", arx=(2, 1))
    assert values(read(backward, "4", u="2", arx=(2, 1), time="1")) == arx_values(KEPT)


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (np.random.default_rng(0).permutation(dated("%F %T")), "in no order"),
        (np.cumsum(np.exp(3 * JITTER)), "uneven steps"),
        (np.cumsum(np.where(STEPS < 20, 1, 2)), "uneven steps"),
    ],
    ids=["shuffled", "uneven", "most samples lost"],
)
def test_lags_need_a_period(read, stamps, message):
    with pytest.raises(InputError, match=f"{message}.*--time none"):
        read(timed(stamps), **ARX)
    assert values(read(timed(stamps), **ARX, time="none")) == arx_values()
    assert values(read(timed(stamps))) == DATA.tolist()


def test_a_time_that_cannot_be_read(read):
    with pytest.raises(InputError, match="neither numbers nor dates"):
        read(timed(["noon"] * K), time="time")


@pytest.mark.parametrize(
    ("header", "form", "step"),
    [
        ("hour,minute,second", "%H,%M,%S", {"seconds": 10}),
        ("Day,Month,Year", "%d,%m,%Y", {"days": 3}),
        ("year,month,day,hr,min", "%Y,%m,%d,%H,%M", {"minutes": 45}),
    ],
)
def test_the_parts_of_a_time_are_one_time_and_no_regressors(read, header, form, step):
    stamps = [stamp.strip('"') for stamp in dated(form, **step)]
    text = "\n".join(
        [f"{header},a,y", *(f"{stamps[k]},{A[k]},{Y[k]}" for k in range(K) if k != 20)]
    )
    assert read(text).names == ["a"]
    assert len(read(text, u="a", arx=(1, 1), time=header).y) == K - 3  # one gap, and only one


@pytest.mark.parametrize("units", ["AB", "123"])
def test_devices_that_take_turns_are_not_one_series(read, units):
    text = "\n".join(
        ["time,unit,a,y", *(f"{k},{u},{A[k]},{Y[k]}" for k in range(K) for u in units)]
    )
    with pytest.raises(InputError, match=r"several series.* unit \("):
        read(text, u="a", arx=(1, 1))
    assert len(read(text, u="a", arx=(1, 1), time="none").y) == len(units) * K - 1


def test_a_slow_clock_beside_a_mode_and_a_counter_is_one_series(read):
    rows = (f"{k // 3},{k % 3},{'AB'[k // 10 % 2]},{A[k]},{Y[k]}" for k in range(K))
    assert len(read("\n".join(["time,sample,mode,a,y", *rows]), u="a", arx=(1, 1)).y) == K - 1
