"""A log of estimates is blamed on rounding only if rounding can explain it."""

import numpy as np
import pytest

from tests.catalogue import FAULTY
from tests.diagnosis.data import delayed, diagnosed, normal, output, plain_filter, printed

PHI = normal(60, 2)
Y = output(PHI)
LAM, P0 = 0.95, 100


def log(**changes):
    return plain_filter(**{"phi": PHI, "y": Y, "lam": LAM, "p0": P0} | changes)


def verdict(estimates, phi=PHI, y=Y, lam=LAM):
    found = diagnosed(phi, lam, P0, y, estimates=estimates).to_json()
    return found["estimates"], " ".join(found["conclusion"])


@pytest.mark.parametrize(
    ("estimates", "explanation"),
    [
        (log(), "agrees"),
        (log()[:20], "agrees"),
        (printed(log(), "%.6g"), "agrees"),
        (printed(log(), "%.2f"), "agrees"),
        (log(dtype=np.float32), "float32"),
        (printed(log(dtype=np.float32), "%.9g"), "float32"),
    ],
)
def test_right_filters(estimates, explanation):
    found, _ = verdict(estimates)
    assert (found["explanation"], found["by_rounding"]) == (explanation, True)


def departures(dtype):
    start = np.zeros((1, 2))
    return {
        "one step late": np.vstack([start, log(dtype=dtype)[:-1]]),
        "λ were 0.951": log(lam=0.951, dtype=dtype),
        "not divide P by λ": log(lam=1, p0=P0 / LAM, dtype=dtype),
        "P0 were its inverse": log(p0=1 / P0, dtype=dtype),
        "0.1 times": log(p0=10, dtype=dtype),
        "λ were 0.9 and P0 were 0.03 times": log(lam=0.9, p0=3, dtype=dtype),
        "resets P to P0 after 40": log(reset_at=40, dtype=dtype),
        "never updates": np.zeros((60, 2)),
        "θ0 other than": log(theta0=2, dtype=dtype),
        "first 2 samples": np.vstack([start, start, log(phi=PHI[2:], y=Y[2:], dtype=dtype)]),
        "another order": log(dtype=dtype)[:, ::-1] * [1, -1],
    }


@pytest.mark.usefixtures("two_forms")
@pytest.mark.parametrize("words", departures(float))
@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.sweep(3)
def test_a_different_formula_is_named(words, dtype):
    found, text = verdict(departures(dtype)[words])
    assert not found["by_rounding"]
    assert words in text


@pytest.mark.parametrize(
    ("estimates", "step"),
    [
        (log() * np.where(np.arange(60) < 40, 1, 1.01)[:, None], 40),
        (np.vstack([log()[:50], np.full((10, 2), np.nan)]), 50),
        # As small as float32's errors, but these values are not float32.
        (log() * (1 + 1e-7 * normal(60, 2, seed=3)), 0),
    ],
)
@pytest.mark.sweep(3)
def test_no_cause_is_guessed(estimates, step):
    found, _ = verdict(estimates)
    assert (found["explanation"], found["parts_at"]) == ("unexplained", step)


def test_the_filter_saw_more_digits_than_the_file_holds():
    found, _ = verdict(log(), printed(PHI, "%.5g"), printed(Y, "%.5g"))
    assert found["explanation"] == "data-printing"


def test_loss_of_symmetry():
    found, _ = verdict(log(lam=0.4, lopsided=True), lam=0.4)
    assert found["explanation"] == "asymmetry"


def test_under_wind_up_rounding_explains_a_blow_up_and_the_report_says_what_is_unchecked():
    phi = delayed(np.sin(0.3 * np.arange(100)), 3)
    found, text = verdict(log(phi=phi, y=output(phi), lam=0.6), phi, output(phi), 0.6)
    assert found["explanation"] == "float64"
    assert found["lost_at"] > 40
    assert f"At {found['unchecked']} of 100 steps" in text


COUNTS = np.round(4 * normal(120, 3))
COUNTED = COUNTS @ [2, -1, 3] + np.round(2 * normal(120, seed=5))


def faulty_log(name, phi, y):
    return FAULTY[name](phi[:, None], y[:, None], LAM, np.zeros(3), np.eye(3))[0]


def explained(estimates, phi, y, **options):
    return diagnosed(phi, LAM, 1, y, estimates=estimates, **options).to_dict()["estimates"]


@pytest.mark.parametrize("name", ["inner_product", "leakage", "ppm_phi", "reset_every_50"])
@pytest.mark.parametrize("scale", [1, 0.1], ids=["whole numbers", "one decimal, said to be exact"])
@pytest.mark.sweep(3)
def test_coarse_data_excuse_no_fault(name, scale):
    phi, y = np.round(COUNTS * scale, 1), np.round(COUNTED * scale, 1)
    found = explained(faulty_log(name, phi, y), phi, y, resolution=None if scale == 1 else 0)
    assert not found["by_rounding"]
    assert (found["explanation"] == "unexplained") == (name == "ppm_phi")


def test_rounded_data_explain_their_own_effect_and_no_more():
    phi, y = 4 * normal(120, 3), 4 * normal(120, 3) @ [2, -1, 3] + normal(120, seed=5)
    right = FAULTY["ppm_phi"](phi[:, None], y[:, None], LAM, np.zeros(3), np.eye(3))[0]
    for digits, resolution in ((1, None), (0, 1)):
        data = np.round(phi, digits), np.round(y, 1)
        assert explained(right, *data, resolution=resolution)["explanation"] == "data-printing"
    data = np.round(phi, 1), np.round(y, 1)
    assert not explained(faulty_log("error_after_update", phi, y), *data)["by_rounding"]
