"""The default engine. It solves the information form at one step, the anchor, and goes on from
there by the quickest shortcut that still settles every float64.

Every shortcut encloses the true values, so the choice among them changes only the time taken.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State, Trajectory
from rlsproof.oracle.uniform.anchors import Anchor, Anchors
from rlsproof.oracle.uniform.batch import SHORT_BATCH, Batches
from rlsproof.oracle.uniform.coast import coast
from rlsproof.oracle.uniform.enclosure import unpacked
from rlsproof.oracle.uniform.ladder import FIRST_BITS

_USEFUL_BATCHES, _USEFUL_COAST = 256, 3  # steps: fewer do not repay the work that is thrown away
_LONGEST_COAST = 128  # steps: by then an anchor costs little beside them
_LONGEST_REST = 64  # in useful runs, so that easier data are soon noticed
_LARGEST_FOR_THETA = 14  # beyond this n, a coast that leaves out P is quicker than a batch
_CHEAP_OUTPUTS = 8  # inverting a matrix this small costs less than Python's overhead

Rows = Any  # the packed floats of some steps, as an array or a list of lists


class _Stretch(NamedTuple):
    """The results of consecutive steps that were settled together."""

    steps: Sequence[int]
    theta: Array
    P: Any
    bits: int
    full: Sequence[Callable[[], tuple[Array, Array]]]


def stream(
    problem: Problem, steps: Sequence[int], bits: int | None, covariance: bool
) -> Iterator[State]:
    """The states at `steps`, which increase."""
    for part in _stretches(problem, steps, bits, covariance):
        for i, step in enumerate(part.steps):
            P = part.P[i] if covariance else None
            yield State(step, part.theta[i], P, part.bits, part.full[i])


def solve(problem: Problem, bits: int | None) -> Trajectory:
    """The whole stream, without the cost of a State for each step."""
    _, theta, P, used, full = zip(
        *_stretches(problem, range(problem.steps), bits, True), strict=True
    )
    rows = [row for part in full for row in part]
    return Trajectory.of_rows(np.concatenate(theta), np.concatenate(P), rows, max(used))


def _stretches(
    problem: Problem, steps: Sequence[int], bits: int | None, covariance: bool
) -> Iterator[_Stretch]:
    anchors = Anchors(problem, bits, covariance)
    shortcuts = _shortcuts(problem, anchors, bits, covariance)
    done = 0
    while done < len(steps):
        anchor = anchors.at(steps[done])
        further = _quickest(shortcuts, anchor, _consecutive(steps, done))
        for rows in chain([[anchor.floats]], further):
            reached = steps[done : done + len(rows)]
            full = [partial(anchors.full, anchor.sums, step, anchor.bits) for step in reached]
            # Adding 0 clears the sign of a zero.
            yield _Stretch(reached, *unpacked(np.add(rows, 0.0), problem.n), anchor.bits, full)
            done += len(rows)


def _consecutive(steps: Sequence[int], index: int) -> int:
    """How many steps follow steps[index] without a gap."""
    following = range(index + 1, len(steps))
    return bisect_right(following, steps[index] - index, key=lambda i: steps[i] - i)


@dataclass
class _Shortcut:
    """`run(anchor, count)` gives the floats of up to `count` steps after the anchor, in parts.

    It is tried for `fewest` steps or more. If it settles fewer than `useful`, it wasted its work.
    """

    run: Callable[[Anchor, int], Iterable[Rows]]
    fewest: int
    useful: int
    rests_until: int = 0
    next_rest: int = 1


def _quickest(shortcuts: list[_Shortcut], anchor: Anchor, wanted: int) -> Iterator[Rows]:
    """The rows after the anchor, from each shortcut in turn until one of them gets far enough."""
    step, given = anchor.sums.samples, 0
    for shortcut in shortcuts:
        if wanted < shortcut.fewest or step < shortcut.rests_until:
            continue
        reached = 0
        for rows in shortcut.run(anchor, wanted):
            reached += len(rows)
            if reached > given:
                yield rows[given - reached :]
                given = reached
        if reached >= min(wanted, shortcut.useful):
            shortcut.next_rest = 1
            return
        # Rest longer after each failure.
        shortcut.rests_until = step + shortcut.next_rest * shortcut.useful
        shortcut.next_rest = min(2 * shortcut.next_rest, _LONGEST_REST)
        if given >= SHORT_BATCH:  # a new anchor costs less than going over these steps again
            return


def _shortcuts(
    problem: Problem, anchors: Anchors, bits: int | None, covariance: bool
) -> list[_Shortcut]:
    """The quickest first. A later one keeps more bits, or has a wider range."""
    batches = Batches(problem, covariance)

    def by_batches(finer: bool, anchor: Anchor, count: int) -> Iterable[Rows]:
        if bits is None and anchor.bits > FIRST_BITS:
            count = min(count, batches.longest)  # so that an anchor can see if fewer bits will do
        sums = anchors.finer_sums(anchor) if finer else anchor.sums
        return batches.after(sums, count, centred=finer)

    def by_coast(finer: bool, anchor: Anchor, count: int) -> Iterable[Rows]:
        start = anchors.finer(anchor) if finer else anchor
        return [coast(problem, start, min(count, _LONGEST_COAST), covariance)]

    shortcuts = []
    if batches.longest >= SHORT_BATCH and (covariance or problem.n <= _LARGEST_FOR_THETA):
        useful = min(_USEFUL_BATCHES, batches.longest)
        for finer in (False, True):
            shortcuts.append(_Shortcut(partial(by_batches, finer), SHORT_BATCH, useful))
    # Theorem 2 inverts a p x p matrix, so for a large p it saves nothing.
    if problem.p <= max(problem.n, _CHEAP_OUTPUTS):
        for finer in (False,) if bits else (False, True):
            shortcuts.append(_Shortcut(partial(by_coast, finer), 1, _USEFUL_COAST))
    return shortcuts
