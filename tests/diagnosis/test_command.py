"""rlsproof diagnose, from the command line."""

import io
import json
import sys

import numpy as np
import pytest

from rlsproof import diagnose
from tests.diagnosis.data import diagnosed, normal, output, plain_filter

PHI = normal(30, 2)
Y = output(PHI)
SETTINGS = ("--y", "y", "--lam", 0.9, "--p0", 10)


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("log.csv", np.column_stack([PHI, Y]), delimiter=",", header="a,b,y")
    return tmp_path / "log.csv"


@pytest.fixture
def result(cli):
    def result(*arguments):
        status, out, err = cli("diagnose", *arguments, "--json")
        assert (status, err) == (0, "")
        return json.loads(out)

    return result


def test_every_format_gives_the_library_result(result, log, monkeypatch):
    expected = diagnose(PHI, Y, 0.9, [0, 0], 10 * np.eye(2), names=["a", "b"]).to_json()
    assert (expected["steps"], expected["covariance"], expected["rounding_step"]) == (
        30,
        "bounded",
        None,
    )
    assert len(expected["forms"]) == 14
    assert all(
        f["fewest_digits"] > (12 if f["precision"] == "float64" else 3) for f in expected["forms"]
    )
    assert all(f["fewest_digits"] < 8 for f in expected["forms"] if f["precision"] == "float32")
    np.savez("log.npz", a=PHI[:, 0], b=PHI[:, 1], y=Y)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(log.read_bytes())))
    for file in ("log.csv", "log.npz", "-"):
        found = result(file, *SETTINGS)
        assert found.pop("input")
        assert found == expected


def test_arx_regressors(result):
    u, ones = PHI[:, 0], np.ones(30)
    arx = ("log.csv", *SETTINGS, "--u", "a", "--arx", 2, 1, "--intercept")
    found = result(*arx)
    assert found["names"] == ["intercept", "a[k-1]", "y[k-1]", "y[k-2]"]
    phi = np.column_stack([ones[2:], u[1:-1], Y[1:-1], Y[:-2]])
    assert found["theta"] == pytest.approx(plain_filter(phi, Y[2:], 0.9, 10)[-1])
    phi = np.vstack([[1, 0, 0, 0], [1, u[0], Y[0], 0], phi])
    assert result(*arx, "--from-rest")["theta"] == pytest.approx(plain_filter(phi, Y, 0.9, 10)[-1])


def test_a_constant_column_repeats_the_intercept(result):
    np.savez("flat.npz", a=PHI[:, 0], level=np.full(30, 5.3), y=Y)
    found = result("flat.npz", *SETTINGS, "--intercept")
    assert found["covariance"] == "diverging"
    assert found["excitation"]["relations"] == ["level = 5.3 intercept"]
    assert "leaving out level" in found["conclusion"][-1]


def test_estimates_from_a_file(result):
    logged = np.vstack([[1, 1], plain_filter(PHI, Y, 0.9, 10, theta0=1)])
    np.savetxt("theta.txt", np.column_stack([np.arange(31), logged]), header="k t1 t2")
    options = ("--estimates", "theta.txt", "--estimate-columns", "t1,t2", "--theta0", 1)
    assert result("log.csv", *SETTINGS, *options)["estimates"]["explanation"] == "agrees"
    logged[5:] = np.nan
    np.savetxt("theta.txt", logged, header="t1 t2")
    assert result("log.csv", *SETTINGS, *options)["estimates"]["lost_at"] == 4


def test_a_log_with_gaps_that_runs_newest_first(result, log):
    kept = np.delete(np.arange(30), [9, 20])
    np.savetxt(log, np.c_[kept, PHI[kept], Y[kept]][::-1], header="ticker a b y")
    steps = np.setdiff1d(kept, [0, 10, 21])
    thetas = plain_filter(np.c_[PHI[steps - 1, 0], Y[steps - 1]], Y[steps], 0.9, 10)
    np.savetxt("theta.txt", thetas)
    model = ("--u", "a", "--arx", 1, 1, "--time", "ticker")
    found = result(log, *SETTINGS, *model, "--estimates", "theta.txt")
    assert found["theta"] == pytest.approx(thetas[-1])
    assert (found["steps"], found["estimates"]["explanation"]) == (25, "agrees")


def test_a_finding_gives_its_time_and_line(cli, log):
    phi, k = normal(200, 2), np.arange(200)
    rows = np.c_[k / 4, phi, np.where(k == 190, -9999, output(phi))]
    np.savetxt(log, np.delete(rows, [9, 20], axis=0), "%.10g", header="time a b y")
    assert "step 188 (time = 47.5, line 190)" in " ".join(
        cli("diagnose", log, *SETTINGS)[1].split()
    )


def test_names_stay_text(cli, log):
    names = ["$\\frac{$[red]\x1b[2J", "_<script>"]
    log.write_text(log.read_text().replace("# a,b", ",".join(names)))
    status, out, _ = cli("diagnose", log, *SETTINGS, "--plot", "plot.svg")
    assert status == 0
    assert "$\\frac{$[red]\\x1b[2J" in out
    assert "\x1b" not in out
    assert "_&lt;script&gt;" in (log.parent / "plot.svg").read_text(encoding="utf-8")
    page = diagnosed(PHI, names=names)._repr_html_()
    assert "_&lt;script&gt;" in page
    assert "<script>" not in page


def test_progress_is_reported():
    calls = []
    diagnosed(PHI, progress=lambda *call: calls.append(call))
    assert {"Exact estimates", "Floating-point forms"} <= {label for label, _, _ in calls}
    assert all(0 <= done <= total for _, done, total in calls)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lam", 2], "lam is 2"),
        (["--p0", 0], "--p0 is 0"),
        (["--p0", "1,2,3"], "or 2 separated by commas"),
        (["--theta0", "nan"], "finite"),
        (["--u", "a"], "need --arx"),
        (["--arx", 1, 1], "name the input with --u"),
        (["--arx", 1, 0, "--u", 1], "raise NB, or leave out --u"),
        (["--arx", 40, 0], "--arx needs more than 40"),
        (["--arx", 10**9, 0], "the limit is 100"),
        (["--plot", "plot.bmp"], ".png, .svg or .pdf"),
        (["--plot", "old.png"], "--force"),
        (["--estimates", "log.csv"], "--estimate-columns"),
        (["--estimates", "missing.csv"], "cannot read missing.csv"),
        (["--encoding", "nonsense"], "not a known encoding"),
        (["--delimiter", "x"], "use one of"),
        (["--lines", "3"], "FIRST:LAST"),
        (["--time", "when"], "no column 'when'"),
        (["--sheet", "one"], "not an .xlsx workbook"),
        (["--signals", "lines"], "use rows or columns"),
        (["--header", 99], "no text there"),
    ],
)
def test_bad_usage(cli, log, arguments, message):
    old = log.with_name("old.png")
    old.write_text("mine")
    status, out, err = cli("diagnose", log, *SETTINGS, *arguments)
    assert (status, out, old.read_text()) == (2, "", "mine")
    assert message in err


@pytest.mark.usefixtures("two_forms")
@pytest.mark.parametrize(("lags", "lam"), [(2, 0.98), (5, 0.95), (3, 1)])
def test_the_gas_furnace_is_bounded_but_leaves_theta_uncertain(result, public_data, lags, lam):
    model = ("--y", "YT", "--u", "XT", "--arx", lags, lags, "--intercept")
    found = result(public_data / "GAS_FURNACE.DAT", *model, "--lam", lam, "--p0", 100)
    assert found["covariance"] == "bounded" and found["cause"] in ("noise", "short-memory")
    assert found["steps"] == 296 - lags
