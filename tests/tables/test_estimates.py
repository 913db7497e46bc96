"""Logged estimates stay with their samples when rows of the data are left out or reversed."""

import numpy as np
import pytest

from rlsproof import InputError
from rlsproof.tables import TextOptions
from rlsproof.tables.estimates import logged_estimates
from tests.diagnosis.data import plain_filter
from tests.tables.files import ARX, CSV, TIME, K, lines, saved

LOST = (7, 20, 21, 40)
KEPT = [k for k in range(K) if k not in LOST]
ROW = "{t},{a},{b},{y}"


def log(lost, order):
    rows = (lines(lost if k in LOST else ROW, [k]) for k in range(K)[::order] if lost or k in KEPT)
    return "time,a,b,y\n" + "".join(rows)


@pytest.fixture
def matched(tmp_path):
    def matched(data, rows, header=""):
        (tmp_path / "theta").write_bytes(saved(np.savetxt, rows, header=header))
        start = np.zeros(data.phi.shape[1])
        return logged_estimates(str(tmp_path / "theta"), TextOptions(), None, data, start)[0]

    return matched


def run(data):
    """θ after each step, and after each of the K samples for a filter that holds it meanwhile."""
    thetas = plain_filter(data.phi, data.y, 0.95, 10)
    done = np.searchsorted(data.time.stamps[data.rows], TIME, side="right")
    return thetas, np.vstack([np.zeros(3), thetas])[done]


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("lost", ["", ",,,", "{t},,,"], ids=["absent", "empty", "missing"])
def test_every_layout_gives_a_row_for_each_step(read, matched, lost, order):
    data = read(log(lost, order), **ARX)
    thetas, held = run(data)
    rows = held if lost else held[KEPT]
    for logged in (
        thetas,
        np.vstack([np.zeros(3), thetas]),
        rows,
        rows[2:],
        rows[::order],
        thetas[::order],
    ):
        assert np.array_equal(matched(data, logged), thetas)
    for stamped in (np.c_[TIME, held], np.c_[TIME, held][::-1]):
        assert np.array_equal(matched(data, stamped, "time p q r"), thetas)
    assert np.array_equal(matched(data, thetas[:35]), thetas[:35])
    early = matched(data, rows[:40])
    assert len(early) > 25
    assert np.array_equal(early, thetas[: len(early)])


def test_estimates_beside_the_data(read):
    data = read(log("{t},,,", -1), **ARX)
    logged, _ = logged_estimates(None, TextOptions(), "y,a,b", data, np.zeros(3))
    assert np.array_equal(logged[:, 0], data.y)


def test_wide_files(read, matched):
    data = read(log("", 1), **ARX)
    thetas, _ = run(data)
    assert np.array_equal(matched(data, thetas.T), thetas)
    data = read(CSV, u="a", arx=(6, 6))
    assert np.array_equal(matched(data, data.phi[:2]), data.phi[:2])


def test_what_cannot_be_matched_is_refused(read, matched):
    data = read(log("", -1), **ARX)
    thetas, held = run(data)
    with pytest.raises(InputError, match="Give both files the same time column"):
        matched(data, np.random.default_rng(0).normal(size=thetas.shape))
    with pytest.raises(InputError, match=r"no row where time is '0.03'"):
        matched(data, np.c_[TIME, held][::2], "time p q r")
