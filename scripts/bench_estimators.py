"""Each form's time a step against padasip's RLS filter (pip install 'rlsproof[padasip]').

Times are CPU time, the best of several runs.
"""

from functools import partial

import numpy as np
from padasip.filters import FilterRLS
from timing import best_times, report, size

from rlsproof import estimators
from rlsproof.core.exact import Array

STEPS, LAM, SIZES = size(300, small=20), 0.99, (2, 10, 50)
FORMS = ("Covariance", "Gain", "Textbook", "Joseph", "Information", "UD", "SquareRoot")


def padasip_pass(phi: Array, y: Array) -> None:
    rls = FilterRLS(phi.shape[1], mu=LAM, eps=1.0, w="zeros")
    for row, output in zip(phi, y, strict=True):
        rls.adapt(output, row)


def form_pass(name: str, phi: Array, y: Array) -> None:
    n = phi.shape[1]
    rls = getattr(estimators, name)(LAM, np.zeros(n), np.eye(n))
    for row, output in zip(phi, y, strict=True):
        rls.update(row, output)


def long_run() -> None:
    rng, n = np.random.default_rng(0), 10
    phi = rng.normal(size=(size(50_000, small=20), n))
    y = rng.normal(size=len(phi))
    baseline, own = best_times(
        lambda: FilterRLS(n, mu=LAM, eps=1.0, w="zeros").run(y, phi),
        lambda: estimators.UD.run(phi, y, LAM, np.zeros(n), np.eye(n)),
        repeats=3,
    )
    print(f"UD.run, {len(y):,} steps at n = {n}: {baseline / own:.1f} times as fast as padasip")


def main() -> None:
    rng = np.random.default_rng(0)
    worst = 0.0
    for n in SIZES:
        data = rng.normal(size=(STEPS, n)), rng.normal(size=STEPS)
        passes = [partial(form_pass, name, *data) for name in FORMS]
        baseline, *times = best_times(partial(padasip_pass, *data), *passes, repeats=15)
        print(f"n = {n}: padasip takes {baseline / STEPS * 1e6:.0f} us a step; as a ratio to that,")
        print(
            "  " + ", ".join(f"{f} {t / baseline:.2f}" for f, t in zip(FORMS, times, strict=True))
        )
        worst = max(worst, max(times[:2]) / baseline)
    report(f"{FORMS[0]} and {FORMS[1]}: at most {worst:.2f}", target="1", met=worst <= 1)


if __name__ == "__main__":
    main()
    long_run()
