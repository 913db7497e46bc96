"""The data and the measurements are right, and their precision is enough."""

from dataclasses import dataclass, field
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.signal import lfilter

from rlsproof.estimators.textbook import Textbook
from rlsproof.paper.examples import (
    NUMBERS,
    condition_number,
    fifth_order,
    finite_precision,
    information_content,
    signals,
)
from rlsproof.paper.examples.measures import spectrum, window_spectrum
from rlsproof.paper.examples.runner import EXAMPLES
from rlsproof.paper.examples.runs import Experiment, Solver, float_run, spaced
from tests.support import LONG


def test_the_fifth_order_data_are_the_transfer_functions_response():
    phi, y = signals.fifth_order(300)
    u = sum(np.sin(2 * np.pi * np.arange(300) / period) for period in (17, 23, 53))
    response = lfilter([0, 0.68, -0.16, -0.12, -0.18, 0.09], [1, -1, 0.41, -0.17, -0.03, 0.01], u)
    assert y.astype(float) == pytest.approx(response, abs=1e-12)
    assert phi[40].astype(float) == pytest.approx([*u[39:34:-1], *response[39:34:-1]], abs=1e-12)
    assert not phi[0].any()


def test_the_data_are_as_precise_as_asked():
    (phi, y), (finer_phi, _) = signals.fifth_order(300, 200), signals.fifth_order(300, 400)
    assert np.abs(phi - finer_phi).max() < Fraction(16, 2**200)
    assert np.abs(phi @ signals.FIFTH_ORDER - y).max() <= Fraction(1, 2**200)


def test_spectrum_finds_singular_values_spread_over_sixty_decades():
    wanted = 10.0 ** np.array([40, 39.9, 20, 0, -3, -20])
    with mpmath.workprec(400):
        Q, _ = mpmath.qr(mpmath.matrix(np.random.default_rng(1).normal(size=(6, 6)).tolist()))
        P = np.array((Q * mpmath.diag(wanted.tolist()) * Q.T).tolist())
        sigma, U = spectrum(P, 400)
    assert sigma == pytest.approx(wanted, rel=1e-12, abs=0)
    assert np.abs(U.T @ np.array(Q.tolist(), dtype=float)) == pytest.approx(np.eye(6), abs=1e-12)


def test_a_window_holds_one_row_more_than_N():
    assert window_spectrum(np.array([[1], [2], [3], [4]]), 2)[:, 0] == pytest.approx([14, 29])


def test_rows_follow_the_papers_count_of_steps():
    # P_k = 1 / (1 + phi_0^2 + ... + phi_{k-1}^2), the error is -P_k, and z_k uses phi_k.
    phi, k = np.array([[1.0], [2], [3]]), np.array([1, 2])
    setup = Experiment(phi, phi[:, 0], [1], "1")
    for run in (Solver().run(setup, k), float_run(Textbook, setup, k)):
        assert run.sigma[:, 0] == pytest.approx([1 / 2, 1 / 6])
        assert run.error[:, 0] == pytest.approx([-1 / 2, -1 / 6])
        assert run.z == pytest.approx([-2 / 2, -3 / 6])
        assert run.psi[:, 0] == pytest.approx([2, 3])


def test_an_overflow_ends_the_float64_run_and_counts_as_divergence():
    setup, k = fifth_order.experiment(Solver(), "0.8", 400), spaced(400, 20)
    both = finite_precision.Comparison(Solver().run(setup, k), float_run(Textbook, setup, k))
    assert len(both.rounded.k) < len(k)
    assert both.gap[0] < 1e-12 and both.gap[-1] == np.inf
    assert finite_precision.rounding_diverges(both).holds
    assert len(finite_precision.draw_side_by_side(both, both).axes) == 4


def test_the_shared_observations_can_fail():
    # Noise excites all ten directions: nothing winds up, and the estimate finds theta.
    phi, k = np.random.default_rng(0).normal(size=(301, 10)), spaced(300, 20)
    rich = Experiment(phi, phi @ np.array(signals.FIFTH_ORDER, float), signals.FIFTH_ORDER, "0.95")
    both = finite_precision.Comparison(Solver().run(rich, k), float_run(Textbook, rich, k))
    assert not fifth_order.six_stay_bounded(both.precise, "0.95").holds
    assert not fifth_order.estimate_settles("0.95", both.precise).holds
    assert not finite_precision.rounding_diverges(both).holds


@dataclass(frozen=True)
class Recorder(Solver):
    runs: list = field(default_factory=list)

    def run(self, experiment, k):
        self.runs.append(super().run(experiment, k))
        return self.runs[-1]


@pytest.fixture
def shortened(monkeypatch):
    """In full, the comparisons below would take minutes."""
    if not LONG:
        monkeypatch.setattr(finite_precision, "STEPS", 480)
        monkeypatch.setattr(information_content, "STEPS", 40)
        monkeypatch.setattr(condition_number, "STEPS", 500)


def assert_same_runs(number, first, second):
    verdicts = [[seen.holds for seen in EXAMPLES[number](s).observations] for s in (first, second)]
    assert verdicts[0] == verdicts[1]
    assert first.runs
    for a, b in zip(first.runs, second.runs, strict=True):
        assert a.sigma == pytest.approx(b.sigma, rel=1e-10, abs=0)
        assert a.distance == pytest.approx(b.distance, rel=1e-10, abs=0)
        assert a.z == pytest.approx(b.z, rel=1e-6, abs=1e-25)


def quick_or_long(numbers, quick):
    return [n if n in quick else pytest.param(n, marks=pytest.mark.long) for n in numbers]


@pytest.mark.parametrize("number", quick_or_long(NUMBERS, quick=(7, 8)))
def test_more_bits_in_data_and_arithmetic_change_nothing(number, shortened):
    assert_same_runs(number, Recorder(), Recorder(spare_bits=2 * Solver().spare_bits))


# mpmath needs most of an hour for Example 12; Example 11 runs the same code.
@pytest.mark.parametrize("number", quick_or_long(NUMBERS[:-1], quick=(7,)))
def test_mpmath_gives_the_same_runs(number, shortened):
    assert_same_runs(number, Recorder(), Recorder(engine="mpmath"))
