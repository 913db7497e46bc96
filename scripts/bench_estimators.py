"""Each form's speed against padasip's RLS filter and statsmodels' compiled Kalman filter.

It needs `pip install "rlsproof[packages,fast]"`. Times are CPU time, the best of several runs.
"""

from functools import partial
from importlib.util import find_spec

import numpy as np
from padasip.filters import FilterRLS
from statsmodels.regression.recursive_ls import RecursiveLS
from timing import best_times, report, size

from rlsproof import estimators
from rlsproof.core.exact import Array

LAM = 0.99
FORMS = ("Covariance", "Gain", "Textbook", "Joseph", "Information", "UD", "SquareRoot")
UPDATE_SIZES, UPDATES = (2, 10, 50), size(300, small=20)
# (n, steps). At the small size nothing is compiled.
RUNS = size(((10, 5000), (10, 50_000), (2, 5000), (50, 5000)), small=((10, 50),))
TARGET_N, TARGET_SPEEDUP = 10, 20


def samples(steps: int, n: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(0)
    return rng.normal(size=(steps, n)), rng.normal(size=steps)


def padasip_updates(phi: Array, y: Array) -> None:
    rls = FilterRLS(phi.shape[1], mu=LAM, eps=1.0, w="zeros")
    for row, output in zip(phi, y, strict=True):
        rls.adapt(output, row)


def form_updates(name: str, phi: Array, y: Array) -> None:
    n = phi.shape[1]
    rls = getattr(estimators, name)(LAM, np.zeros(n), np.eye(n))
    for row, output in zip(phi, y, strict=True):
        rls.update(row, output)


def padasip_run(phi: Array, y: Array) -> Array:
    rls = FilterRLS(phi.shape[1], mu=LAM, eps=1.0, w="zeros")
    rls.run(y, phi)
    return rls.w


def form_run(name: str, phi: Array, y: Array) -> Array:
    n = phi.shape[1]
    return getattr(estimators, name).run(phi, y, LAM, np.zeros(n), np.eye(n))[0][-1]


def time_updates() -> None:
    worst = 0.0
    for n in UPDATE_SIZES:
        data = samples(UPDATES, n)
        passes = [partial(form_updates, name, *data) for name in FORMS]
        baseline, *times = best_times(partial(padasip_updates, *data), *passes, repeats=15)
        print(f"update at n = {n}: padasip takes {baseline / UPDATES * 1e6:.0f} us; times that:")
        print(
            "  " + ", ".join(f"{f} {t / baseline:.2f}" for f, t in zip(FORMS, times, strict=True))
        )
        worst = max(worst, max(times[:2]) / baseline)
    report(f"update of {FORMS[0]} and {FORMS[1]}: at most {worst:.2f}", target="1", met=worst <= 1)


def time_run(n: int, steps: int) -> None:
    phi, y = samples(steps, n)
    runs = [partial(form_run, name, phi, y) for name in FORMS]
    expected = padasip_run(phi, y)
    for name, run in zip(FORMS, runs, strict=True):  # this first call also compiles
        if not np.allclose(run(), expected):
            raise SystemExit(f"{name} and padasip end with different estimates")
    # statsmodels has no forgetting. Only its filter is timed, not the making of its model.
    model = RecursiveLS(y, phi).ssm
    model.initialize_known(np.zeros(n), np.eye(n))
    padasip, statsmodels, *times = best_times(partial(padasip_run, phi, y), model.filter, *runs)
    print(
        f"run of {steps:,} steps at n = {n}: padasip takes {padasip / steps * 1e6:.1f} us a step, "
        f"and statsmodels {statsmodels / steps * 1e6:.1f} us"
    )
    for name, own in zip(FORMS, times, strict=True):
        print(
            f"  {name:<12}{own / steps * 1e6:6.2f} us, {padasip / own:5.1f} times as fast as "
            f"padasip and {statsmodels / own:4.1f} times as fast as statsmodels"
        )
    if n == TARGET_N:
        speedup = padasip / times[FORMS.index("UD")]
        measured = f"UD.run: {speedup:.1f} times as fast as padasip"
        report(measured, target=str(TARGET_SPEEDUP), met=speedup >= TARGET_SPEEDUP)


if __name__ == "__main__":
    time_updates()
    if not find_spec("numba"):
        print("Numba is not installed, so `run` is timed without it")
    for n, steps in RUNS:
        time_run(n, steps)
