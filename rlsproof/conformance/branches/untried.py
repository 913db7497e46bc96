"""The branches of a spec that no judged step took. A port may do anything in those."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from rlsproof.conformance.branches.thresholds import NEAR
from rlsproof.conformance.model import Case, Line
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.expected import Side
from rlsproof.core.sources import quietly


def untried(passed: Sequence[Case], precision: str) -> tuple[list[str], list[Line]]:
    """A sentence for each comparison that was not tried in full, and the lines that never ran."""
    if not passed or passed[0].problem.method.spec is None:
        return [], []
    margins: dict[Side, float] = {}
    for case in passed:
        for side, taken in expect(case).sides.items():
            margins[side] = np.fmin(taken.margin, margins.get(side, np.nan))
    sentences = list(dict.fromkeys(_sentences(margins, 2 * NEAR[precision])))
    if margins and precision == "float32":
        sentences.append(
            f"In float32, a threshold within {NEAR[precision]:.1%} of the spec's may pass."
        )
    return sentences, _lines(passed)


def _sentences(sides: dict[Side, float], near: float) -> Iterator[str]:
    for site in sorted({site for site, _ in sides}):
        if site.whole_line.startswith("assert"):
            continue
        place = f"The spec's {site.described}"
        margins = [sides.get((site, answer)) for answer in (True, False)]
        if None in margins:
            yield f"{place} had the same answer in every case, so its other branch is not checked."
        elif any(margin and margin > near for margin in margins):
            yield (
                f"{place} was not tried close to its threshold, so a threshold that is slightly "
                "off would not be noticed."
            )


def _lines(passed: Sequence[Case]) -> list[Line]:
    """Found in float64, since watching the run at high precision would double its time."""
    from rlsproof.conformance.runners import lines  # coverage.py is slow to import

    if lines.is_traced():
        return []
    algorithm = passed[0].algorithm
    watcher = lines.Lines(algorithm.code)
    for case in sorted(passed, key=lambda case: case.problem.steps):
        if watcher.is_needless(case.problem.steps):
            break
        phi, y, lam, theta0, P0 = case.problem.head(expect(case).horizon).arguments()
        # A fragile spec may break down where a stable port does not.
        with watcher.watch(), quietly(), suppress(Exception):
            update = algorithm.start(lam, theta0, P0)
            for sample in zip(phi, y, strict=True):
                update(*sample)
    return watcher.not_run()
