"""The verdicts that docs/packages.md records. The page itself runs FFmpeg's wrong one."""

import os
import subprocess
from ctypes.util import find_library
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import rlsproof
from rlsproof.adapters import need
from rlsproof.core.draws import Draws, delay_line
from tests.support import ROOT, need_program

DELAY = {"delay_line": True}
ERRORS = {"delay_line": True, "returns": "error"}


def adapter(package, name="rls"):
    if package != "liquid":
        pytest.importorskip({"ffmpeg": "imageio_ffmpeg"}.get(package, package))
    elif not find_library("liquid"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libliquid-dev is not installed")
    return getattr(import_module(f"rlsproof.adapters.{package}"), name)


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("package", "name", "options", "verdict", "stability"),
    [
        ("padasip", "rls", {}, "correct", "stable"),
        ("filterpy", "rls", {}, "correct", "stable"),
        ("statsmodels", "rls", {}, "correct", None),
        ("pyroomacoustics", "rls", DELAY, "correct", "fragile"),
        long("pyroomacoustics", "rls64", DELAY, "correct", "fragile"),
        ("sysidentpy", "rls", {}, "wrong", None),
        long("ffmpeg", "rls", ERRORS | {"n": 16, "lam": 1}, "correct", "stable"),
    ],
)
def test_published_package(package, name, options, verdict, stability):
    report = rlsproof.check(adapter(package, name), **options)
    assert (report.verdict, report.stability) == (verdict, stability)
    if verdict == "wrong":
        assert report.findings[0].cause.description == "it ignores the first 2 samples"


@pytest.mark.no_cover
def test_liquid_has_its_prior_measured():
    report = rlsproof.check(adapter("liquid"), **DELAY)
    assert (report.verdict, report.stability, report.settings.p0) == ("correct", "stable", (10,))


@pytest.mark.long
@pytest.mark.no_cover
def test_liquid_on_complex_data():
    report = rlsproof.check(adapter("liquid"), precision="complex64", **DELAY)
    assert (report.verdict, report.stability, report.settings.p0) == ("correct", "stable", (10,))


@pytest.mark.long
@pytest.mark.no_cover
@pytest.mark.parametrize("name", ["RLS", "RLSAlt"])
def test_pydaptivefiltering_on_complex_data(name):
    target = getattr(pytest.importorskip("pydaptivefiltering"), name)
    report = rlsproof.check(target, precision="complex128", **DELAY)
    assert (report.verdict, report.stability) == ("correct", "stable")
    assert "y = wᴴx" in report.called_as


@pytest.mark.long
@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("name", "options", "limit"),
    [
        ("RLS", {}, "λ below about 1e-12"),
        ("RLSAlt", {}, "λ below about 1e-12"),
        ("QRRLS", {"no_prior": True}, "beyond 1e±30"),
    ],
)
def test_pydaptivefiltering_needs_no_adapter(name, options, limit):
    target = getattr(pytest.importorskip("pydaptivefiltering"), name)
    report = rlsproof.check(target, **DELAY, **options)
    assert (report.verdict, report.stability) == ("correct", "stable")
    assert limit in " ".join(report.limits)


def ffmpeg_run(n, lam):
    draws = Draws(0, "ffmpeg")
    phi, y = delay_line(draws.uniform(60), n), draws.uniform(60, 1)
    return phi[:, 0], y[:, 0], adapter("ffmpeg")(phi, y, lam, np.zeros(n), 2 * np.eye(n))


def test_ffmpeg_multiplies_P_by_lambda():
    phi, y, errors = ffmpeg_run(16, 0.875)
    theta, P = np.zeros(16), 2 * np.eye(16)
    for x, d, error in zip(phi, y, errors, strict=True):
        assert error == pytest.approx(d - x @ theta, abs=1e-5)
        gain = P @ x / (0.875 + x @ P @ x)
        theta, P = theta + gain * (d - x @ theta), (P - np.outer(gain, x @ P)) * 0.875


@pytest.mark.parametrize(("n", "is_right"), [(14, False), (15, True), (32, True)])
def test_ffmpeg_without_forgetting_depends_on_the_order(n, is_right):
    phi, y, errors = ffmpeg_run(n, 1.0)
    theta = rlsproof.reference(phi, y, 1, np.zeros(n), 2 * np.eye(n)).theta
    right = y[1:] - (phi[1:] * theta[:-1]).sum(axis=1)
    assert np.allclose(errors[1:], right, atol=1e-4) == is_right


def test_absent_package_says_how_to_get_it():
    with pytest.raises(rlsproof.InputError, match="pip install no_such_package"):
        need("no_such_package.filters")


@pytest.mark.long
@pytest.mark.no_cover
def test_filterpy_with_process_noise_is_kalman():
    report = rlsproof.check(adapter("filterpy", "kalman"), algorithm="kalman")
    assert (report.verdict, report.stability, report.counts["skipped"]) == ("correct", "stable", 0)


@pytest.mark.long
@pytest.mark.no_cover
def test_dlib_is_ridge_and_is_rls_when_it_forgets_C(tmp_path):
    if not Path("/usr/include/dlib").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libdlib-dev is not installed")
    program, source = tmp_path / "dlib-rls", ROOT / "rlsproof/adapters/dlib.cpp"
    libraries = "-ldlib", "-l:libblas.so.3"
    subprocess.run([need_program("g++"), "-o", program, source, *libraries], check=True)
    assert "tied to P0" in rlsproof.check(command=str(program)).findings[0].cause.description
    variant = rlsproof.check(command=str(program), p0=1000).variant
    assert (variant.algorithm, variant.parameters) == ("ridge", {"ridge": 0.001})
    report = rlsproof.check(command=str(program), p0=1000, **variant.options, ridge=0.001)
    assert (report.verdict, report.stability) == ("correct", "stable")
    report = rlsproof.check(command=f"{program} --forget-C")
    assert (report.verdict, report.stability) == ("correct", "stable")
