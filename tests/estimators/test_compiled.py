"""With Numba the forms give what they give without it, and no state of Numba stops a run."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given

from rlsproof.estimators import UD, Gain, Textbook
from tests.estimators.test_forms import errors_in_units_of_conditioning, every_form, scaled_problems
from tests.oracle.problems import gaussian

pytestmark = pytest.mark.filterwarnings("error")

# It prints whether the long run was compiled, which it is if it never calls the plain step.
TWO_RUNS = """
import sys, numpy as np
from rlsproof.estimators import Gain, compiled
def run(steps):
    theta = Gain.run(np.ones((steps, 1)), np.full(steps, 3.0), 0.9, [0], [[1]])[0]
    assert abs(theta[-1, 0] - 3) < 1e-12
run(compiled.FEWEST_STEPS - 1)
assert "numba" not in sys.modules
{prepare}
plain, step = [], Gain._step
Gain._step = lambda *arguments: plain.append(1) or step(*arguments)
run(compiled.FEWEST_STEPS)
run(compiled.FEWEST_STEPS)
print("plain" if plain else "compiled")
"""


def two_runs(prepare="", **environment):
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", TWO_RUNS.format(prepare=prepare)],
        env=os.environ | {"RLSPROOF_COMPILE": ""} | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def compiled_run(form, *arguments, **options):
    """`run`, which fails here if it falls back on the plain step."""
    pytest.importorskip("numba")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RLSPROOF_COMPILE", "always")
        patch.setattr(form, "_step", None)
        return form.run(*arguments, **options)


def both(form, *arguments, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RLSPROOF_COMPILE", "never")
        return form.run(*arguments, **options), compiled_run(form, *arguments, **options)


def test_a_short_run_does_not_load_numba_and_a_long_one_does_not_need_it():
    assert two_runs("sys.modules['numba'] = None") == ("plain", "")


def test_a_broken_numba_is_named_once_and_done_without(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('no libllvmlite')")
    how, said = two_runs(f"sys.path.insert(0, {str(tmp_path)!r})")
    assert how == "plain" and said.count("OSError: no libllvmlite") == 1


@pytest.mark.long
def test_a_compiler_that_fails_is_named_once_and_done_without():
    pytest.importorskip("numba")
    how, said = two_runs("import numba; numba.njit = lambda **_: 1 / 0")
    assert how == "plain" and said.count("ZeroDivisionError") == 1


@pytest.mark.long
def test_it_compiles_without_a_cache_and_with_a_damaged_one(tmp_path):
    pytest.importorskip("numba")
    (file := tmp_path / "file").touch()
    only = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator"}
    assert two_runs(NUMBA_CACHE_DIR=str(file / "no folder"), **only) == ("compiled", "")
    assert two_runs(NUMBA_CACHE_DIR=str(tmp_path)) == ("compiled", "")
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"damaged")
    assert two_runs(NUMBA_CACHE_DIR=str(tmp_path)) == ("compiled", "")


@pytest.mark.long
@every_form
@given(problem=scaled_problems())
def test_compiled_float32_agrees_with_the_reference(form, problem):
    assert max(errors_in_units_of_conditioning(form, problem, np.float32, compiled_run)) < 8


@pytest.mark.long
@every_form
@pytest.mark.parametrize("p", [1, 2])
def test_on_easy_data_the_two_differ_by_a_few_roundings(form, p):
    arguments = gaussian(300, 5, p).arguments(np.float32)
    for own, other in zip(*both(form, *arguments, dtype=np.float32), strict=True):
        allowed = 100 * np.finfo(np.float32).eps * abs(own).max()
        np.testing.assert_allclose(own, other, rtol=0, atol=allowed, strict=True)
    assert all(map(np.array_equal, arguments, gaussian(300, 5, p).arguments(np.float32)))


@pytest.mark.long
@every_form
@pytest.mark.parametrize("row", [[0, 0, 0], [1, 0, 0], [0, 0, 1], [1e30, 0, 1]])
def test_an_overflow_comes_at_the_same_step(form, row):
    starved = np.tile(row, (40, 1)), np.ones(40), 2**-20, np.zeros(3), np.eye(3)
    plain, fast = both(form, *starved, dtype=np.float32)
    assert not np.isfinite(plain[1][-1]).all()
    for own, other in zip(plain, fast, strict=True):
        own, other = (np.isfinite(a).reshape(40, -1).all(axis=1) for a in (own, other))
        np.testing.assert_array_equal(own, other)


@pytest.mark.long
@pytest.mark.parametrize("form", [Gain, UD, Textbook])
def test_no_operation_is_fused_reordered_or_widened(form):
    """With one parameter there are no sums, whose order may differ."""
    plain, fast = both(form, *gaussian(500, 1).arguments(), dtype=np.float32)
    np.testing.assert_array_equal(plain[0], fast[0])


@pytest.mark.long
def test_the_textbook_form_loses_theta_when_plain_code_does():
    phi = np.outer(np.sin(np.arange(600.0)), [1, 2, 3])
    arguments = phi, phi.sum(axis=1) + np.cos(np.arange(600.0)), 0.9, np.zeros(3), np.eye(3)
    plain, fast = (
        np.argmax(~(abs(theta) < 100).all(axis=1))
        for theta, _ in both(Textbook, *arguments, dtype=np.float32)
    )
    assert plain > 0 and fast == pytest.approx(plain, rel=0.1)


@pytest.mark.long
def test_a_run_in_parts_carries_its_state_on(monkeypatch):
    phi, y, *prior = gaussian(20, 3).arguments(np.float32)
    thetas, Ps = compiled_run(UD, phi, y, *prior, dtype=np.float32)
    monkeypatch.setenv("RLSPROOF_COMPILE", "always")
    estimator = UD(*prior, dtype=np.float32)
    assert (np.vstack(list(estimator._follow(phi, y, [7, 20], True))) == thetas).all()
    np.testing.assert_allclose(estimator.P, Ps[-1], atol=1e-6)


def test_a_subclass_runs_its_own_step(monkeypatch):
    class Frozen(Gain):
        def _step(self, theta, P, phi, y):
            return theta, P

    monkeypatch.setenv("RLSPROOF_COMPILE", "always")
    assert not Frozen.run(np.ones((3, 1)), np.ones(3), 1, [0], [[1]])[0].any()
