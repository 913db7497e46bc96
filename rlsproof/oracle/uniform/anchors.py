"""Solving the information form at single steps, in python-flint's ball arithmetic."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from flint import arb, arb_mat

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import mp, precision
from rlsproof.oracle.rounding import nearest, too_few_bits
from rlsproof.oracle.uniform.enclosure import packed, settled, unpacked
from rlsproof.oracle.uniform.ladder import Ladder
from rlsproof.oracle.uniform.sums import Constants, Matrix, Sums

_SPARE_BITS = 192  # for a coast to spend, beyond those that cancellation takes
_FULL_BITS = 64  # the right bits that a full value is promised


@dataclass(frozen=True)
class Anchor:
    """The solution of `sums`: balls of `bits` bits, and the packed floats."""

    sums: Sums
    bits: int
    theta: Matrix
    P: Matrix | None
    floats: list[float]


class Anchors:
    """Solves the information form at increasing steps, keeping its sums at each precision used."""

    def __init__(self, problem: Problem, bits: int | None, covariance: bool) -> None:
        self._problem, self._bits, self._covariance = problem, bits, covariance
        self._ladder = Ladder(problem)
        self._sums: dict[int | None, Sums] = {}
        self._sums_for_full: dict[int, Sums] = {}
        self._kept: dict[int, Sums] = {}  # by the number of blocks since an anchor

    def at(self, step: int) -> Anchor:
        if self._bits:
            return self._enclosed(step, self._bits) or self._approximate(step, self._bits)
        return self._ladder.settle(step, partial(self._enclosed, step), partial(self._exact, step))

    def finer(self, anchor: Anchor) -> Anchor:
        """The same anchor with the bits to coast under wind-up.

        Solving with S cancels about log2 cond(S) bits, and then phi P cancels as many again.
        """
        finer = self._enclosed(anchor.sums.samples - 1, 2 * anchor.bits)
        if finer is None:
            return anchor
        lost = finer.bits - min(map(arb.rel_accuracy_bits, finer.theta.entries()))
        return replace(finer, bits=min(max(2 * lost + _SPARE_BITS, anchor.bits), finer.bits))

    def finer_sums(self, anchor: Anchor) -> Sums:
        """The anchor's sums with bits to spare, unless the bits were given."""
        step = anchor.sums.samples - 1
        return anchor.sums if self._bits else self._through(step, 2 * anchor.bits)

    def full(self, anchored: Sums, step: int, bits: int) -> tuple[Array, Array]:
        """theta and P in mpmath numbers, solved afresh, since the shortcuts keep fewer bits."""
        sums = self._carried_on(anchored, step)
        if self._bits:
            entries = packed(*_plain_solution(sums, bits))
        else:
            # A shortcut can settle a step at which the information form needs more bits.
            while (accurate := _accurate_entries(sums, bits)) is None:
                bits *= 2
                start = self._sums_for_full.get(bits)
                if start is None or start.samples > step + 1:
                    start = Constants(self._problem, bits).prior()
                sums = self._sums_for_full[bits] = start.through(step)
            entries = accurate
        numbers = np.array([mp.make_mpf(x.mid()._mpf_) for x in entries], dtype=object)
        return unpacked(numbers, self._problem.n)

    def _carried_on(self, anchored: Sums, step: int) -> Sums:
        """`anchored.through(step)`, bit for bit, from the nearest sums that an earlier call kept.

        They lie ever closer before the step last read, so reading on or back costs little.
        """
        kept = self._kept if self._kept.get(0) is anchored else {0: anchored}
        size = anchored.constants.block
        blocks = (step + 1 - anchored.samples) // size
        marks = sorted({blocks >> i << i for i in range(blocks.bit_length() + 1)})
        known = dict(kept)
        for mark in marks:
            nearest_sums = known[max(earlier for earlier in known if earlier <= mark)]
            known[mark] = nearest_sums.through(anchored.samples + mark * size - 1)
        self._kept = {mark: known[mark] for mark in marks}
        return known[blocks].through(step)

    def _through(self, step: int, bits: int | None) -> Sums:
        sums = self._sums.get(bits) or Constants(self._problem, bits).prior()
        self._sums[bits] = sums.through(step)
        return self._sums[bits]

    def _enclosed(self, step: int, bits: int) -> Anchor | None:
        sums = self._through(step, bits)
        with precision(bits):
            try:
                theta, P = sums.theta(), sums.P() if self._covariance else None
            except ZeroDivisionError:
                return None
            floats = settled(packed(theta, P))
        return Anchor(sums, bits, theta, P, floats) if floats else None

    def _approximate(self, step: int, bits: int) -> Anchor:
        sums = self._through(step, bits)
        theta, P = _plain_solution(sums, bits)
        floats = list(map(float, packed(theta, P if self._covariance else None)))
        # These carry no error bound, so nothing may coast on from them.
        return Anchor(sums, bits, theta * arb.nan(), None, floats)

    def _exact(self, step: int) -> Anchor:
        sums, bits = self._through(step, None), self._ladder.bits
        theta, P = sums.theta(), sums.P()
        entries = packed(theta, P if self._covariance else None)
        floats = [nearest(int(x.p), int(x.q)) for x in entries]
        # A tie is a ball of radius 0, and coasting keeps it so while the data leave it alone.
        with precision(bits):
            return Anchor(sums, bits, arb_mat(theta), arb_mat(P), floats)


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
