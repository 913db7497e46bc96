"""Each fault of the estimate is named with its start, and a good log is left alone."""

import numpy as np
import pytest
from scipy.signal import lfilter

from rlsproof import InputError, diagnose, reference
from scripts.seeded_logs import FAULTS, SHAPES, seeded_log
from tests.diagnosis.data import delayed, diagnosed, normal, plain_filter
from tests.support import LONG

pytestmark = [pytest.mark.usefixtures("two_forms"), pytest.mark.filterwarnings("error")]

STEPS = 600
K, THETA = np.arange(STEPS), np.array([2.0, -1.0, 0.5])
X, NOISE = normal(STEPS, 3), normal(STEPS, seed=1)
Y = X @ THETA + 0.05 * NOISE
ACTIVE = (K < 300)[:, None]
IDLE = X * ACTIVE + 0.07 * normal(STEPS, 3, seed=2), X * ACTIVE @ THETA + 0.05 * NOISE
BURSTS = X * (K % 100 < 20)[:, None]
JITTER, SLOW = 0.003 * normal(STEPS, 3, seed=5), lfilter([0.4], [1, -0.9], X, axis=0)
LATE = lfilter([0.1], [1, -0.9], SLOW @ THETA) + 0.05 * NOISE
PLANT = lfilter([0, 1], [1, -0.9], X[:, 0])


def at(steps, value, signal=Y):
    signal = signal.copy()
    signal[steps] = value
    return signal


def arx(y):
    return np.c_[delayed(X[:, 0], 2)[:, 1], delayed(y, 2)[:, 1]], y


def run(phi=X, y=Y, lam=0.98, p0=100, **options):
    return diagnosed(phi, lam, p0, y, **options)


def off(theta, truth=THETA):
    return np.linalg.norm(theta - truth) / np.linalg.norm(truth)


FAULTY = {
    "an outlier in y": ("outlier", 580, X, at(580, -9999), 0.98, 100),
    "an outlier in a regressor": ("outlier", 400, at((400, 1), 9.9e37, X), Y, 0.98, 100),
    "an outlier in the first row": ("outlier", 0, X, at(0, 500), 1, 100),
    "an outlier that enters the lags": ("outlier", 500, *arx(at(500, 999, PLANT)), 0.98, 100),
    "a modest outlier": ("outlier", 200, X, at(200, Y[200] + 4), 0.98, 100),
    "zeros for lost values": ("outlier", 103, X, at(np.s_[103::4], 0), 0.98, 100),
    "a stuck y": ("stuck", 450, X, at(np.s_[450:], Y[450]), 0.98, 100),
    "a stuck regressor": ("stuck", 450, at(np.s_[450:, 0], X[450, 0], X), Y, 0.98, 100),
    "a saturated y": ("saturated", int(np.argmax(abs(Y) > 2)), X, Y.clip(-2, 2), 0.98, 100),
    "a jump": ("jump", 400, X, np.where(K < 400, Y, -Y), 0.999, 100),
    "a late jump": ("jump", 580, X, Y + (K >= 580) * X[:, 0], 1, 100),
    "a plant that goes dead": ("jump", 400, X, np.where(K < 400, Y, 0.05 * NOISE), 1, 100),
    "too short a memory": ("short-memory", 0, X, X @ THETA + NOISE, 0.6, 100),
    "too few rows for the noise": ("noise", 0, X[:60], (X @ THETA + 5 * NOISE)[:60], 1, 100),
    "a tight P0": ("tight-prior", 0, X, Y, 1, 1e-4),
    "a P0 that holds theta for long": ("tight-prior", 0, X, Y, 0.98, 1e-6),
    "an offset": ("offset", 0, X + 1, (X + 1) @ THETA + 5 + 0.05 * NOISE, 0.99, 100),
    "a zero that drifts": ("moving-offset", 0, X + 1, Y + THETA.sum() + K / 75 - 4, 0.99, 100),
    "a zero that steps": ("moving-offset", 400, X + 1, Y + THETA.sum() + 4 * (K >= 400), 0.99, 100),
    "a y that saturates softly": ("nonlinear", 0, X, 2.5 * np.tanh(Y / 2.5), 0.99, 100),
    "noise after a regressor's limit": ("nonlinear", 0, X.clip(-0.7, 9) + JITTER, Y, 1, 100),
    "a y that comes two steps late": ("lag", 0, X, np.roll(Y, 2), 0.99, 100),
    "an idle stretch": ("idle", 300, *IDLE, 0.95, 100),
    "noise on the sensor of y": ("correlated-errors", 0, *arx(PLANT + 2 * NOISE), 1, 100),
}


@pytest.mark.parametrize("name", FAULTY)
def test_a_fault_is_named_with_its_start_and_the_first_five_lines_say_what_to_do(name):
    kind, step, *arguments = FAULTY[name]
    result = run(*arguments)
    assert [(f["kind"], f["step"]) for f in result.to_dict()["findings"]] == [(kind, step)]
    assert result.cause == kind
    assert any(line.startswith("  Change first:") for line in str(result).splitlines()[:5])


def test_a_drift_is_found_soon_after_it_starts():
    (finding,) = run(y=Y + np.maximum(K - 200, 0) / 100 * X[:, 0], lam=0.999).findings
    assert finding.kind == "drift" and 200 <= finding.step < 250


def test_a_jump_is_found_while_the_inputs_are_weak_if_y_still_follows_them():
    weak = BURSTS + 0.03 * X
    result = run(weak, weak @ THETA * np.where(K < 540, 1, 0.4) + 0.002 * NOISE, lam=1)
    assert (result.cause, result.findings[0].step) == ("jump", 540)


def test_a_lag_is_measured_and_a_short_memory_gets_no_credit_for_hiding_it():
    result = run(SLOW, LATE, lam=0.99)
    assert "f[k] = 0.9 f[k-1] + 0.1 x[k]" in result.findings[0].change and result.best_lam > 0.99


def test_a_higher_lam_is_not_advised_if_it_gains_nothing():
    (finding,) = run(X[:60], (X @ THETA + 5 * NOISE)[:60], lam=0.999).findings
    assert finding.kind == "noise" and "λ" not in finding.change


GOOD = {
    "white noise": (X, Y),
    "no noise": (X, X @ THETA),
    "heavy tails": (X, X @ THETA + 0.05 * np.random.default_rng(0).standard_t(2.5, STEPS)),
    "slow noise": (X, X @ THETA + lfilter([0.02], [1, -0.95], NOISE)),
    "noise that grows": (X, X @ THETA + 0.02 * NOISE * np.where(K < 400, 1, 8)),
    "an actuator at its limits": (X.clip(-1, 1), X.clip(-1, 1) @ THETA + 0.05 * NOISE),
    "an input that rests": (rest := at(np.s_[200:260, 0], 0.7, X), rest @ THETA + 0.05 * NOISE),
    "bursts, measured with noise": (BURSTS + 10 * JITTER, BURSTS @ THETA + 0.01 * NOISE, 1),
    "a true spike": (spike := at((300, 1), 1e6, X), spike @ THETA + 0.05 * NOISE),
    "switches and a coarse y": (np.sign(X), np.round(4 * np.sign(X) @ THETA + 0.2 * NOISE) / 4),
    "a slight bend": (X, 12 * np.tanh(Y / 12)),
    "a zero that drifts a little": (X + 1, Y + THETA.sum() + K / 2000),
    "three levels, measured with noise": (
        np.sign(np.fix(2 * X)) + JITTER,
        np.sign(np.fix(2 * X)) @ THETA,
    ),
    "ARX": arx(lfilter([1], [1, -0.9], delayed(X[:, 0], 2)[:, 1] + 0.1 * NOISE)),
}


@pytest.mark.parametrize("name", GOOD)
def test_a_good_log_is_healthy_and_the_report_says_what_was_examined(name):
    result = run(*GOOD[name])
    assert (result.cause, result.findings) == ("healthy", [])
    assert "The log was searched for" in str(result)


def test_a_jump_that_the_filter_follows_is_a_note():
    found = run(y=np.where(K < 200, Y, 1.5 * Y), lam=0.95).to_dict()
    assert found["cause"] == "healthy"
    assert [(note["kind"], note["step"]) for note in found["notes"]] == [("jump", 200)]


def test_every_finding_is_reported_worst_first():
    phi = at(np.s_[100:200, 2], 0, at(np.s_[400:, 1], 0, X))
    found = run(phi, at(300, 50, phi @ THETA + 0.01 * NOISE), lam=0.9).to_dict()["findings"]
    assert found[0]["kind"] == "wind-up"
    assert {f["kind"]: f["step"] for f in found} == {"wind-up": 400, "burst": 100, "outlier": 300}
    assert [f["severity"] for f in found] == sorted((f["severity"] for f in found), reverse=True)


def test_the_harm_that_a_sentence_states_is_the_true_harm():
    result = run(y=at(580, -9999))
    stated = result.findings[0].text.partition("final θ off by ")[2].partition("%")[0]
    assert float(stated.replace(",", "")) / 100 == pytest.approx(off(result.theta), rel=0.06)


def test_best_lam_has_the_least_error_of_a_plain_filter():
    walk = np.cumsum(0.01 * normal(STEPS, 3, seed=3), axis=0)
    y = Y + np.sum(X * walk, axis=1) + 0.1 * NOISE

    def error(lam):
        predictions = np.sum(X[1:] * plain_filter(X, y, lam, 1e6)[:-1], axis=1)
        return np.sqrt(np.mean((y[1:] - predictions)[10:] ** 2))

    found = run(y=y).to_dict()
    lams, errors = found["lam_curve"].values()
    assert errors == pytest.approx([error(lam) for lam in lams], rel=0.02)
    assert 0.8 < found["best_lam"] == min(lams, key=error) < 0.99


def test_a_short_memory_gets_no_credit_for_fitting_the_noise_of_an_idle_input():
    assert run(*IDLE, lam=0.95).best_lam > 0.99


def test_the_advised_prior_lets_theta_go():
    advice = run(lam=1, p0=1e-4).findings[0].change
    assert off(run(lam=1, p0=float(advice.split()[4].rstrip(","))).theta) < 0.01


def test_the_advised_safeguard_holds_theta():
    result = run(*IDLE, lam=0.95)
    remedies = {remedy["kind"]: remedy for remedy in result.to_dict()["remedies"]}
    start = 0.95, np.zeros(3), 100 * np.eye(3)
    assert off(result.theta) > 0.5
    assert remedies["vdf"]["change"].removeprefix("VDF ") in result.findings[0].change
    keywords = {"vdf": "eps", "cao": "eps", "kreisselmeier": "alpha", "trace-cap": "cap"}
    for kind, keyword in keywords.items():
        setting = {keyword: remedies[kind]["setting"]}
        theta = reference(*IDLE, *start, algorithm=kind, bits=100, **setting).theta[-1]
        assert remedies[kind]["works"] and off(theta) < 0.1
    assert remedies["square-root"]["outcome"] == "θ still drifts"


@pytest.mark.parametrize(("lam", "pole"), [(1, 0), (0.97, 0), (0.999, 0.8)])
def test_standard_errors_match_the_scatter_of_theta(lam, pole):
    phi = lfilter([1], [1, -pole], X, axis=0)
    noises = lfilter([0.1], [1, -pole], normal(STEPS, 400, seed=4), axis=0)
    weights = lam ** K[::-1, None]
    scatter = np.linalg.solve(phi.T @ (weights * phi), phi.T @ (weights * noises)).std(axis=1)
    found = run(phi, phi @ THETA + noises[:, 0], lam).to_dict()
    assert found["standard_errors"] == pytest.approx(scatter, rel=0.35)


def test_a_biased_theta_gets_no_standard_error():
    assert run(y=np.where(K < 400, Y, -Y), lam=0.999).to_dict()["standard_errors"] is None


def test_times_label_the_findings_and_stay_text():
    result = run(y=at(580, -9999), times=[f"t={k}\x1b" for k in K])
    assert result.to_dict()["findings"][0]["time"] == r"t=580\x1b"
    assert r"step 580 (t=580\x1b)" in result.findings[0].text
    with pytest.raises(InputError, match="times must be a list of 600"):
        run(times=["noon"])


def test_a_log_of_another_filter_is_not_healthy():
    assert (
        run(X[:60], Y[:60], estimates=plain_filter(X[:60], Y[:60], 0.9, 100)).cause == "estimates"
    )


@pytest.mark.long
def test_seeded_logs():
    """A small sample of what scripts/diagnose_error_rates.py counts."""
    accused, missed = [], []
    for seed in range(20 if LONG else 1):
        for index, shape in enumerate(SHAPES):
            for fault in ("", *list(FAULTS)[(seed + index) % 4 :: 4]):
                log = seeded_log(seed, shape, fault)
                result = diagnose(*log.arguments())
                error = off(result.theta, log.theta[-1])
                accused += [result.cause != "healthy"] * bool(error < 0.05 and not fault)
                missed += [result.cause == "healthy"] * bool(error > 0.25)
    assert len(accused) > 10 and np.mean(accused) <= 0.02
    assert len(missed) > 15 and np.mean(missed) <= 0.02
