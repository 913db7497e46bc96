"""With Numba the forms give what they give without it, and a short run does not load it."""

import subprocess
import sys

import numpy as np
import pytest

from rlsproof.estimators import UD, Gain, Textbook
from tests.estimators.test_forms import every_form
from tests.oracle.problems import gaussian

pytestmark = pytest.mark.filterwarnings("error")

NO_NUMBA = """
import sys, numpy as np
from rlsproof.estimators import Gain, compiled
def run(steps):
    return Gain.run(np.ones((steps, 1)), np.full(steps, 3.0), 0.9, [0], [[1]])[0][-1, 0]
run(compiled.FEWEST_STEPS - 1)
assert "numba" not in sys.modules
sys.modules["numba"] = None
assert abs(run(compiled.FEWEST_STEPS) - 3) < 1e-12
"""


@pytest.fixture
def both(monkeypatch):
    """Run a form without Numba and with it."""
    pytest.importorskip("numba")

    def run(form, *arguments, **options):
        results = []
        for choice in ("never", "always"):
            monkeypatch.setenv("RLSPROOF_COMPILE", choice)
            results.append(form.run(*arguments, **options))
        return results

    return run


def test_a_short_run_does_not_load_numba_and_a_long_one_does_not_need_it(monkeypatch):
    monkeypatch.delenv("RLSPROOF_COMPILE", raising=False)
    subprocess.run([sys.executable, "-c", NO_NUMBA], check=True)


@pytest.mark.long
@every_form
def test_compiled_float32_agrees_and_breaks_down_quietly(both, form):
    for p in (1, 2):
        plain, fast = both(form, *gaussian(200, 4, p).arguments(), dtype=np.float32)
        for own, other in zip(plain, fast, strict=True):
            np.testing.assert_allclose(own, other, atol=1e-4, strict=True)
    starved = np.tile([1.0, 0], (40, 1)), np.ones(40), 2**-20, [0, 0], np.eye(2)
    assert not any(np.isfinite(P[-1]).all() for _, P in both(form, *starved, dtype=np.float32))


@pytest.mark.long
@pytest.mark.parametrize("form", [Gain, UD, Textbook])
def test_no_operation_is_fused_reordered_or_widened(both, form):
    """With one parameter there are no sums, whose order may differ between two builds of BLAS."""
    plain, fast = both(form, *gaussian(500, 1).arguments(), dtype=np.float32)
    np.testing.assert_array_equal(plain[0], fast[0])


@pytest.mark.long
def test_the_textbook_form_loses_theta_when_plain_code_does(both):
    phi = np.outer(np.sin(np.arange(600.0)), [1, 2, 3])
    arguments = phi, phi.sum(axis=1) + np.cos(np.arange(600.0)), 0.9, np.zeros(3), np.eye(3)
    plain, fast = (
        np.argmax(~(abs(theta) < 100).all(axis=1)) for theta, _ in both(Textbook, *arguments)
    )
    assert plain > 0 and fast == pytest.approx(plain, rel=0.1)


def test_a_subclass_runs_its_own_step(monkeypatch):
    class Frozen(Gain):
        def _step(self, theta, P, phi, y):
            return theta, P

    monkeypatch.setenv("RLSPROOF_COMPILE", "always")
    assert not Frozen.run(np.ones((3, 1)), np.ones(3), 1, [0], [[1]])[0].any()
