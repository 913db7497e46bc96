"""The twelve examples by number, one at a time or side by side in several processes."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

from rlsproof.core.errors import InputError
from rlsproof.core.progress import Progress, silent
from rlsproof.paper.examples import (
    condition_number,
    convergence_rate,
    fading_regressor,
    finite_precision,
    first_order,
    information_bounds,
    information_content,
    scalar,
    subspace,
)
from rlsproof.paper.examples.result import Result
from rlsproof.paper.examples.runs import Solver

EXAMPLES: dict[int, Callable[[Solver], Result]] = {
    1: fading_regressor.example,
    2: information_bounds.persistent,
    3: information_bounds.interrupted,
    4: first_order.example,
    5: condition_number.example,
    6: convergence_rate.example,
    7: scalar.example,
    8: subspace.example,
    9: finite_precision.uniform,
    10: information_content.uniform,
    11: information_content.directional,
    12: finite_precision.directional,
}
NUMBERS = tuple(EXAMPLES)
_MAX_WORKERS = 3  # the last example takes longer than the rest together, so more would gain nothing


def run_example(number: int, *, engine: str = "flint", progress: Progress | None = None) -> Result:
    """Recompute one example. `engine="mpmath"` runs the proved formulas directly, and is slow."""
    _check([number], engine)
    return EXAMPLES[number](Solver(engine, progress))


def run_examples(
    numbers: Sequence[int] = NUMBERS, *, engine: str = "flint", progress: Progress | None = None
) -> list[Result]:
    """Recompute and draw several examples, in worker processes.

    A script must call this under `if __name__ == "__main__":`, as with any use of multiprocessing.
    """
    _check(numbers, engine)
    if len(numbers) < 2:
        return [run_example(number, engine=engine, progress=progress) for number in numbers]
    report = progress or silent
    report("Examples", 0, len(numbers))
    # The last example starts first. The workers leave at once on Ctrl-C, with no traceback.
    with ProcessPoolExecutor(
        max_workers=min(_MAX_WORKERS, os.cpu_count() or 1),
        mp_context=multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_DFL),
    ) as pool:
        jobs = {
            n: pool.submit(_run_and_draw, n, engine) for n in sorted(set(numbers), reverse=True)
        }
        for done, _ in enumerate(as_completed(jobs.values()), 1):
            report("Examples", done, len(jobs))
    return [jobs[number].result() for number in numbers]


def _run_and_draw(number: int, engine: str) -> Result:
    result = run_example(number, engine=engine)
    _ = result.png  # Cached on the result, so that the drawing is done in the worker too.
    return result


def _check(numbers: Sequence[int], engine: str) -> None:
    for number in numbers:
        if number not in NUMBERS:
            raise InputError(f"there is no example {number!r}; the paper has 1 to {NUMBERS[-1]}")
    if engine not in ("flint", "mpmath"):
        raise InputError(f"engine is {engine!r}; the examples run on flint or mpmath")
