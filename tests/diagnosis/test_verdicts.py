"""The three effects are kept apart, and healthy data are left alone."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlsproof import InputError, diagnose, reference
from rlsproof.paper.examples.signals import FIFTH_ORDER, fifth_order
from tests.diagnosis.data import delayed, diagnosed, normal, output, printed
from tests.support import LONG

pytestmark = pytest.mark.usefixtures("two_forms")

K = np.arange(200)
SINE = delayed(np.sin(0.3 * K), 3)


def changed(phi, where, value):
    phi = phi.copy()
    phi[where] = value
    return phi


def simulated_in_float64(steps):
    """The fifth-order example as a user's own float64 program would produce it."""
    k = np.arange(steps)
    u = sum(np.sin(2 * np.pi * k / period) for period in (17, 23, 53))
    phi, y = np.hstack([delayed(u, 6)[:, 1:], np.zeros((steps, 5))]), np.zeros(steps + 5)
    for i in k:
        phi[i, 5:] = y[i : i + 5][::-1]
        y[i + 5] = phi[i] @ np.array(FIFTH_ORDER, dtype=float)
    return phi, y[5:]


def test_exact_data_wind_up_at_one_over_lambda_and_float64_loses_theta():
    phi, y = fifth_order(200, bits=200)
    result = diagnosed(phi, 0.7, y=y)
    found = result.to_dict()
    assert (result.covariance, result.cause) == ("diverging", "wind-up")
    assert found["growth"]["rate"] == pytest.approx(1 / 0.7, rel=1e-6)
    assert found["excitation"]["rank"] == 6
    # Digits run out when P reaches about 1/eps.
    assert 1e12 < 0.7**-result.rounding_step < 1e19


def test_the_same_data_in_float64_level_off_and_are_not_healthy():
    phi, y = simulated_in_float64(200)
    result = diagnosed(phi, 0.6, y=y)
    assert (result.covariance, result.cause) == ("diverging", "data-rounding")
    assert 25 < result.to_dict()["growth"]["log10_final"] < 36


@pytest.mark.long
def test_the_three_effects_at_the_papers_settings():
    phi, y = fifth_order(8000)
    exact = diagnosed(phi, 0.99, y=y)
    assert exact.cause == "wind-up"
    assert exact.to_dict()["growth"]["rate"] == pytest.approx(1 / 0.99)
    error = np.linalg.norm(exact.theta - np.array(FIFTH_ORDER, dtype=float))
    assert error == pytest.approx(0.991, abs=5e-4)
    assert 3000 < exact.rounding_step < 4000

    phi, y = simulated_in_float64(8000)
    rounded = diagnosed(phi, 0.99, y=y)
    assert (rounded.covariance, rounded.cause) == ("diverging", "data-rounding")
    assert rounded.to_dict()["growth"]["log10_final"] == pytest.approx(25.5, abs=1)
    assert 3000 < rounded.rounding_step < 4000
    assert np.linalg.norm(rounded.theta - exact.theta) > 0.1
    for steps in (200, 2000, 5000, 6000):
        assert diagnosed(phi[:steps], 0.99, y=y[:steps]).covariance == "diverging"


@pytest.mark.parametrize(
    "phi",
    [
        *(printed(SINE, form) for form in ("%.12g", "%.6g", "%.4f", "%.2f")),
        SINE.astype(np.float32),
        printed(SINE.astype(np.float32), "%.9g"),
        np.round(30000 * SINE),
        np.round(2**14 * SINE) / 2**14,
    ],
)
@pytest.mark.sweep(2)
def test_rounding_of_a_log_is_not_excitation(phi):
    found = diagnosed(phi[:120], 0.5).to_dict()
    assert (found["covariance"], found["cause"]) == ("diverging", "data-rounding")
    assert found["excitation"]["rank"] == 2


def test_rounding_near_the_threshold_does_not_pass_for_a_return_of_excitation():
    for frequency in np.linspace(0.31, 1.3, 60 if LONG else 2):
        phi = printed(delayed(np.sin(frequency * K[:100]), 3), "%.2f")
        assert diagnosed(phi).covariance == "diverging", frequency


def test_remarks_on_scale_and_on_early_wind_up():
    assert "still rising" in str(diagnosed(normal(60, 2) * [1, 1e-6], 0.9))
    assert "offset of phi[1]" in str(diagnosed(np.c_[np.ones(40), 1.7e9 + K[:40]]))
    assert "less than tenfold" in " ".join(str(diagnosed(np.zeros((20, 1)), 0.999)).split())


@pytest.mark.parametrize(("value", "lam"), [(-9999, 0.8), (-9999, 0.9), (9.9e37, 0.8)])
def test_the_return_of_p_after_an_outlier_is_not_wind_up(value, lam):
    result = diagnosed(changed(normal(140, 2), (60, 1), value), lam)
    assert result.cause in ("healthy", "arithmetic")
    assert "Check phi[1] at step 60" in result.to_dict()["notes"][0]["text"]


def test_one_earlier_pause_does_not_excuse_the_last():
    phi = changed(normal(120, 2), np.r_[:40, 80:120], 0)
    assert diagnosed(phi, 0.9).cause == "wind-up"


def test_resolution_overrides_what_the_values_suggest():
    assert diagnosed(printed(SINE, "%.2f"), resolution=0).covariance == "bounded"
    assert diagnosed(SINE[:60] + 1e-3 * normal(60, 3), resolution=0.01).covariance == "diverging"


@pytest.mark.parametrize(("digits", "cause"), [(100, "wind-up"), (20, "data-rounding")])
def test_mpmath_data_have_their_own_rounding(digits, cause):
    with mpmath.workdps(digits):
        u = [mpmath.sin(mpmath.mpf(3) * k / 10) for k in range(103)]
    phi = np.array([u[k : k + 3] for k in range(100)])
    assert diagnosed(phi, 0.25).cause == cause


def test_exact_data_may_excite_below_float64():
    phi = np.array([[Fraction(a), Fraction(a) + Fraction(b) / 10**20] for a, b in normal(150, 2)])
    result = diagnosed(phi, 0.3)
    assert (result.covariance, result.cause) == ("bounded", "weak")


BITS = (normal(200) > 0) * 1.0
HEALTHY = {
    "white": (normal(100, 3), 0.9, 1),
    "badly scaled": (normal(100, 3) * [1e-9, 1, 1e9], 0.9, 1),
    "extremely scaled": (normal(60, 2) * [1e-150, 1e150], 0.9, 1),
    "no forgetting": (normal(100, 3), 1, 1),
    "short memory": (normal(100, 4), 0.5, 1),
    "tiny P0": (normal(200, 2), 0.9, 1e-20),
    "huge P0": (normal(100, 3), 0.99, 1e20),
    "binary with intercept": (np.column_stack([np.ones(200), delayed(BITS, 2)]), 0.9, 1),
    "small integers": (np.round(2 * normal(100, 3)), 0.9, 1),
    "one column at a time": (np.eye(3)[K // 20 % 3], 0.95, 1),
    "rare pulses": ((normal(200, 2) > 1.5) * 1.0, 0.98, 1),
    "two sines": (delayed(np.sin(0.3 * K) + np.sin(K), 4), 0.9, 1),
    "constant": (np.ones((50, 1)), 0.9, 1),
    "an outlier": (changed(normal(100, 3), 50, 1e13), 0.8, 1),
    "two outputs": (normal(50, 2, 3), 0.9, 1),
    **{f"{steps} rows": (normal(steps, 4), 0.9, 100) for steps in (1, 3, 4, 9)},
}


@pytest.mark.parametrize("name", HEALTHY)
@pytest.mark.sweep(2)
def test_healthy_data_are_not_called_diverging(name):
    result = diagnosed(*HEALTHY[name])
    assert result.covariance == "bounded"
    # Some of these have a theta that noise or P0 spoils, but none lacks excitation.
    assert not {f.kind for f in result.findings} & {"burst", "weak", "unexcited", "idle"}
    assert result.to_dict()["excitation"]["lost_at"] is None


@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 50), st.floats(0.7, 1))
def test_white_data_in_any_units_are_bounded(seed, n, steps, lam):
    units = 10 ** (3 * normal(n, seed=seed + 1))
    assert (
        diagnosed(printed(normal(steps, n, seed=seed) * units, "%.6g"), lam).covariance == "bounded"
    )


WHITE = normal(150, 3)


@pytest.mark.parametrize(
    ("phi", "cause", "lost_at", "relations"),
    [
        (changed(WHITE, np.s_[70:, 1], 0), "wind-up", 70, ["b = 0"]),
        (changed(WHITE, np.s_[70:], [1, 2, -3]), "wind-up", 70, ["b = 2 a", "c = -3 a"]),
        (changed(WHITE, np.s_[:, 2], WHITE[:, 0]), "wind-up", 0, ["c = a"]),
        (changed(WHITE, np.s_[:, 2], WHITE[:, 0] - WHITE[:, 1]), "wind-up", 0, ["c = a - b"]),
        (changed(WHITE, np.s_[40:100, 2], 0), "burst", None, ["c = 0"]),
        (changed(WHITE, np.s_[50:, 2], 1e-3 * WHITE[50:, 2]), "weak", None, []),
        (WHITE * 0.94 ** K[:150, None], "fading", None, []),
    ],
)
def test_how_and_when_excitation_is_lost(phi, cause, lost_at, relations):
    found = diagnosed(phi, names=list("abc")).to_dict()
    assert found["cause"] == cause
    assert found["covariance"] == ("bounded" if cause in ("burst", "weak") else "diverging")
    assert (found["excitation"]["lost_at"], found["excitation"]["relations"]) == (
        lost_at,
        relations,
    )
    assert any(remedy["works"] for remedy in found["remedies"])


@pytest.mark.parametrize("left", [0, 1e-3])
def test_the_onset_is_where_the_data_change_and_not_where_p_was_lowest(left):
    phi = normal(500, 2) * np.where(np.arange(500) < 50, 3, 1)[:, None]
    phi[300:, 1] *= left
    assert diagnosed(phi, 0.9).findings[0].step in (299, 300)


def test_a_slow_fade_starts_when_the_excitation_has_about_halved():
    phi = normal(600, 2) * np.exp(-np.maximum(np.arange(600) - 200, 0) / 40)[:, None]
    finding = diagnosed(phi, 0.9).findings[0]
    assert finding.kind == "fading" and 200 <= finding.step < 260


def test_an_overflow_is_named():
    text = " ".join(str(diagnosed(changed(normal(600, 2), np.s_[50:, 1], 0), 0.8)).split())
    assert "In float32 it overflows at step 4" in text


def test_without_forgetting_a_missing_direction_is_bounded_but_not_healthy():
    result = diagnosed(SINE[2:80], 1)
    assert (result.covariance, result.cause) == ("bounded", "unexcited")


def test_overflow_is_measured_past_the_range_of_float64():
    result = diagnosed(np.zeros((600, 1)), 1 / 16)
    found = result.to_dict()
    assert found["growth"]["log10_final"] == pytest.approx(600 * np.log10(16))
    assert found["growth"]["rate"] == pytest.approx(16)
    assert result.rounding_step == 255  # 16 ** 256 is the first power that overflows
    assert "were run for only the first 332 steps" in str(result)


def test_a_record_is_not_cut_short_if_rounding_holds_p():
    phi = printed(np.outer(normal(210), [1, np.pi]), "%.6g")
    report = str(diagnosed(phi, 0.01))
    assert "only the rounding of the data hides it" in report
    assert "were run for only the first" not in report


def test_alpha_beta_and_theta_against_direct_computation():
    phi = normal(40, 3)
    result = diagnosed(phi, window=6)
    spectra = np.array([np.linalg.eigvalsh(phi[j : j + 6].T @ phi[j : j + 6]) for j in range(35)])
    found = result.to_dict()["excitation"]
    assert [found["alpha"], found["beta"]] == pytest.approx([spectra.min(), spectra.max()])
    assert found["singular_values"] == pytest.approx(spectra[-1][::-1])
    assert (
        result.theta == reference(phi, output(phi), 0.8, np.zeros(3), np.eye(3)).theta[-1]
    ).all()


def test_remedies_report_what_running_them_gives():
    from rlsproof.estimators import FactoredVDF

    phi = changed(WHITE, np.s_[70:, 1], 0)
    remedies = {r["kind"]: r for r in diagnosed(phi).to_dict()["remedies"]}
    start = np.zeros(3), np.eye(3)
    _, P = FactoredVDF.run(phi, output(phi), 0.8, *start, remedies["vdf"]["setting"])
    longer = reference(phi, output(phi), remedies["lambda"]["setting"], *start).P
    for kind, final in (("vdf", P[-1]), ("lambda", longer[-1])):
        assert 10 ** remedies[kind]["log10_P"] == pytest.approx(np.linalg.norm(final, 2))
    assert {kind for kind, remedy in remedies.items() if not remedy["works"]} == {
        "lambda",
        "square-root",
    }


def test_a_huge_prior_is_cured_by_the_square_root_form():
    result = diagnosed(normal(40, 3), 0.99, 1e20)
    assert (result.cause, result.rounding_step) == ("arithmetic", 0)
    assert "Change first: use the square-root form" in str(result)


def test_engines_agree():
    phi = SINE[:25]
    assert diagnosed(phi, engine="mpmath").to_dict() == diagnosed(phi).to_dict()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": ["a"]}, "names must be a list of 2"),
        ({"window": 1}, "window is 1"),
        ({"engine": "fast"}, "engine is 'fast'"),
        ({"resolution": [1, 2, 3]}, "resolution must be"),
        ({"estimates": np.zeros((30, 2))}, r"must be \(20, 2\)"),
        ({"estimates": "text"}, "real numbers"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        diagnosed(normal(20, 2), **options)


def test_limits_are_refused_before_the_work():
    with pytest.raises(InputError, match="limit is 100"):
        diagnosed(normal(2, 101))
    with pytest.raises(InputError, match="no more than the first 500 samples"):
        diagnose(np.zeros((600, 1)), np.zeros(600), 1e-100, [0], [[1]])
