"""The default engine, in python-flint's ball arithmetic.

Solving the information form costs n^3 a step. Theorem 2 costs n^2, but its balls widen with every
step. So the engine anchors on the first, and coasts on the second until a ball no longer settles
its float64. Both enclose the true value, so the route changes only the time taken.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from flint import arb, arb_mat
from mpmath import mp

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.rounding import nearest, too_few_bits
from rlsproof.oracle.uniform.enclosure import packed, settled, settled_product, unpacked
from rlsproof.oracle.uniform.ladder import Ladder
from rlsproof.oracle.uniform.sums import Constants, Matrix, Sums, ball, balls

_LONGEST_COAST = 128  # steps: by then an anchor costs little beside them
_SHORTEST_USEFUL_COAST = 3  # a shorter one does not repay its start
_LONGEST_REST = 256  # steps without a coast, so that easier data are soon noticed
_CHEAP_OUTPUTS = 8  # inverting a matrix this small costs less than Python's overhead
_SPARE_BITS = 192  # for a coast to spend, beyond those that cancellation takes
_FULL_BITS = 64  # the right bits that a full value is promised


@dataclass(frozen=True)
class _Anchor:
    """The solution of `sums`: balls of `bits` bits, and the packed floats."""

    sums: Sums
    bits: int
    theta: Matrix
    P: Matrix | None
    floats: list[float]


def stream(
    problem: Problem, steps: Sequence[int], bits: int | None, covariance: bool
) -> Iterator[State]:
    """The states at `steps`, which increase."""
    anchors = _Anchors(problem, bits, covariance)
    # A coast that ends at once is wasted work: rest longer after each.
    rest, next_rest = 0, 1
    done = 0
    while done < len(steps):
        first = steps[done]
        anchor = anchors.at(first)
        rows = [anchor.floats]
        if rest:
            rest -= 1
        # Theorem 2 inverts a p x p matrix, so for a large p it saves nothing.
        elif problem.p <= max(problem.n, _CHEAP_OUTPUTS) and (wanted := _consecutive(steps, done)):
            useful = min(wanted, _SHORTEST_USEFUL_COAST)
            further = _coast(problem, anchor, wanted, covariance)
            if len(further) < useful and bits is None:
                further = _coast(problem, anchors.finer(anchor), wanted, covariance)
            rows += further
            if len(further) >= useful:
                next_rest = 1
            else:
                rest, next_rest = next_rest, min(2 * next_rest, _LONGEST_REST)
        theta, P = unpacked(np.array(rows) + 0.0, problem.n)  # adding 0 clears the sign of a zero
        for i in range(len(rows)):
            full = partial(anchors.full, anchor.sums, first + i, anchor.bits)
            yield State(first + i, theta[i], P[i] if covariance else None, anchor.bits, full)
        done += len(rows)


def _consecutive(steps: Sequence[int], index: int) -> int:
    """How many steps, up to the longest coast, follow steps[index] without a gap."""
    following = steps[index + 1 : index + 1 + _LONGEST_COAST]
    gaps = (i for i, step in enumerate(following) if step != steps[index] + 1 + i)
    return next(gaps, len(following))


class _Anchors:
    """Solves the information form at increasing steps, keeping its sums at each precision used."""

    def __init__(self, problem: Problem, bits: int | None, covariance: bool) -> None:
        self._problem, self._bits, self._covariance = problem, bits, covariance
        self._ladder = Ladder(problem)
        self._sums: dict[int | None, Sums] = {}
        self._sums_for_full: dict[int, Sums] = {}

    def at(self, step: int) -> _Anchor:
        if self._bits:
            return self._enclosed(step, self._bits) or self._approximate(step, self._bits)
        return self._ladder.settle(step, partial(self._enclosed, step), partial(self._exact, step))

    def finer(self, anchor: _Anchor) -> _Anchor:
        """The same anchor with the bits to coast under wind-up.

        Solving with S cancels about log2 cond(S) bits, and then phi P cancels as many again.
        """
        finer = self._enclosed(anchor.sums.samples - 1, 2 * anchor.bits)
        if finer is None:
            return anchor
        lost = finer.bits - min(map(arb.rel_accuracy_bits, finer.theta.entries()))
        return replace(finer, bits=min(max(2 * lost + _SPARE_BITS, anchor.bits), finer.bits))

    def full(self, anchored: Sums, step: int, bits: int) -> tuple[Array, Array]:
        """theta and P in mpmath numbers, solved afresh: coasting spends the bits past float64's."""
        sums = anchored.through(step)
        if self._bits:
            entries = packed(*_plain_solution(sums, bits))
        else:
            # Coasting can settle a step at which the information form needs more bits.
            while (accurate := _accurate_entries(sums, bits)) is None:
                bits *= 2
                start = self._sums_for_full.get(bits)
                if start is None or start.samples > step + 1:
                    start = Constants(self._problem, bits).prior()
                sums = self._sums_for_full[bits] = start.through(step)
            entries = accurate
        numbers = np.array([mp.make_mpf(x.mid()._mpf_) for x in entries], dtype=object)
        return unpacked(numbers, self._problem.n)

    def _through(self, step: int, bits: int | None) -> Sums:
        sums = self._sums.get(bits) or Constants(self._problem, bits).prior()
        self._sums[bits] = sums.through(step)
        return self._sums[bits]

    def _enclosed(self, step: int, bits: int) -> _Anchor | None:
        sums = self._through(step, bits)
        with precision(bits):
            try:
                theta, P = sums.theta(), sums.P() if self._covariance else None
            except ZeroDivisionError:
                return None
            floats = settled(packed(theta, P))
        return _Anchor(sums, bits, theta, P, floats) if floats else None

    def _approximate(self, step: int, bits: int) -> _Anchor:
        sums = self._through(step, bits)
        theta, P = _plain_solution(sums, bits)
        floats = list(map(float, packed(theta, P if self._covariance else None)))
        # These carry no error bound, so nothing may coast on from them.
        return _Anchor(sums, bits, theta * arb.nan(), None, floats)

    def _exact(self, step: int) -> _Anchor:
        sums, bits = self._through(step, None), self._ladder.bits
        theta, P = sums.theta(), sums.P()
        entries = packed(theta, P if self._covariance else None)
        floats = [nearest(int(x.p), int(x.q)) for x in entries]
        # A tie is a ball of radius 0, and coasting keeps it so while the data leave it alone.
        with precision(bits):
            return _Anchor(sums, bits, arb_mat(theta), arb_mat(P), floats)


def _coast(problem: Problem, anchor: _Anchor, count: int, covariance: bool) -> list[list[float]]:
    """The packed floats of up to `count` further steps, for as long as Theorem 2 settles them."""
    rows = []
    with precision(anchor.bits), suppress(ZeroDivisionError):
        # P is Q / decay, which saves dividing a matrix by lam at every step.
        theta, Q = anchor.theta, anchor.sums.P() if anchor.P is None else anchor.P
        lam, decay, identity = ball(problem.lam), arb(1), balls(np.eye(problem.p))
        window = slice(anchor.sums.samples, anchor.sums.samples + count)
        samples = map(balls, problem.phi[window]), map(balls, problem.y[window, :, None])
        for phi, y in zip(*samples, strict=True):
            decay *= lam
            cross = phi * Q
            gain = cross.transpose() * (identity * decay + cross * phi.transpose()).inv()
            theta, Q = theta + gain * (y - phi * theta), Q - gain * cross
            estimate = settled(theta.entries())
            triangle = settled_product(Q, 1 / decay) if covariance else []
            if estimate is None or triangle is None:
                break
            rows.append(estimate + triangle)
    return rows


def _plain_solution(sums: Sums, bits: int) -> tuple[Matrix, Matrix]:
    with precision(bits):
        try:
            return sums.theta(enclose=False), sums.P(enclose=False)
        except ZeroDivisionError:
            raise too_few_bits(bits, sums.samples - 1) from None


def _accurate_entries(sums: Sums, bits: int) -> list[arb] | None:
    """Packed balls, if each has enough right bits or, like a zero, settles a finite float64."""
    with precision(bits):
        try:
            entries = list(map(arb, packed(sums.theta(), sums.P())))
        except ZeroDivisionError:
            return None
        floats = settled([x for x in entries if x.rel_accuracy_bits() < _FULL_BITS])
    return entries if floats is not None and np.isfinite(floats).all() else None
