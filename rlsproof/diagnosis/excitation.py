"""Which directions the regressors excite by more than their own rounding, and when.

Dividing each column by its rounding noise makes the test free of units: a stretch of samples
excites a direction if the root mean square along it is then above 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.quiet import QUIET, loud_rows, weakened
from rlsproof.diagnosis.resolution import Resolution

_WINDOW_BUDGET = 10_000_000  # entries of phi decomposed for alpha and beta
_SPREAD_BUDGET = 2_000_000  # the same, once that is too few for every window
_BATCH = 500_000  # entries decomposed at once, which bounds the memory
_OUTLYING = 10  # times the upper quartile of a column's size: over 11 deviations, if it is normal
_EARLIER = 10  # shortest stretches that show what the excitation was before
_NEGLIGIBLE = 1e-6  # a term this small beside its column is left out of a relation


@dataclass(frozen=True)
class Relation:
    """A column that equals a combination of others, given as {column: coefficient}."""

    column: int
    terms: dict[int, float]

    def text(self, names: Sequence[str]) -> str:
        right = " ".join(
            f"{'-' if c < 0 else '+'} {f'{abs(c):.4g} '.removeprefix('1 ')}{names[j]}"
            for j, c in self.terms.items()
        )
        right = f"-{right[2:]}" if right.startswith("-") else right[2:]
        return f"{names[self.column]} = {right or 0}"


class Excitation:
    """phi, (K, p, n), with the rounding noise of each entry. A stretch is a range of steps."""

    def __init__(self, phi: Array, resolutions: Sequence[Resolution]) -> None:
        self.phi, self.resolutions = phi, list(resolutions)
        self.steps, self.p, self.n = phi.shape
        rows = phi.reshape(-1, self.n)
        # Each column is held at size 1, so that no square overflows.
        self.scale = np.where(rows.any(axis=0), np.abs(rows).max(axis=0), 1)
        noise = np.column_stack([r.noise(c) for r, c in zip(resolutions, rows.T, strict=True)])
        self._scaled, self._noise = phi / self.scale, noise.reshape(phi.shape) / self.scale
        # Fewer samples than this can lack a direction by chance.
        self.shortest = min(self.steps, max(10, -(-3 * self.n // self.p)))

    def rows(self, stretch: range) -> Array:
        return self._scaled[stretch.start : stretch.stop].reshape(-1, self.n)

    def noise(self, stretch: range) -> Array:
        """The root mean square of each column's noise, as a share of `scale`."""
        noise = _rms(self._noise[stretch.start : stretch.stop].reshape(-1, self.n))
        return np.where(noise > 0, noise, 1e-150)

    def whitened(self, stretch: range) -> Array:
        rows = self.rows(stretch)
        # The margin covers the chance that a few rounding errors are all large.
        return rows / (self.noise(stretch) * (np.sqrt(len(rows)) + 2))

    def excites(self, stretch: range) -> bool:
        return _weakest(self.whitened(stretch)) > 1

    def strength(self, stretch: range) -> float:
        """The root mean square along the weakest direction, with the columns at size 1.

        Outliers are left out: P dips at one, and its return is no sign of weaker excitation.
        """
        rows = self.rows(stretch)
        usual = np.quantile(np.abs(rows), 0.75, axis=0, method="lower")
        rows = rows[((np.abs(rows) <= _OUTLYING * usual) | (usual == 0)).all(axis=1)]
        return _weakest(rows) / max(len(rows), 1) ** 0.5

    def independence(self, stretch: range) -> float:
        """The same with the columns at equal size in this stretch: 1 if they are orthogonal."""
        rows = self.rows(stretch)
        return _weakest(rows / np.maximum(np.linalg.norm(rows, axis=0), 1e-300))

    def relations(self, stretch: range) -> list[Relation]:
        """Each column that adds nothing to those before it. Their number is n less the rank."""
        triangle = np.asarray(np.linalg.qr(self.whitened(stretch), mode="r"))
        units = self.noise(stretch) * self.scale
        basis: list[int] = []
        found = []
        for j in range(self.n):
            if _weakest(triangle[:, [*basis, j]]) > 1:
                basis.append(j)
                continue
            sizes = np.linalg.norm(triangle[:, basis], axis=0)
            parts = np.linalg.lstsq(triangle[:, basis] / sizes, triangle[:, j])[0]
            negligible = max(1, _NEGLIGIBLE * float(np.linalg.norm(triangle[:, j])))
            terms = {
                i: float(part / size * units[j] / units[i])
                for i, part, size in zip(basis, parts, sizes, strict=True)
                if abs(part) > negligible
            }
            found.append(Relation(j, terms))
        return found

    def relations_in_gap(self, gap: range) -> tuple[range, list[Relation]]:
        """The relations late in a gap, and the gap without the few steps at its edges that break
        them: a sample adds only p directions, so a gap takes in some of its rich neighbours."""
        edge = min(self.n, len(gap) // 3)
        inner = gap if gap.stop == self.steps else gap[: len(gap) - edge]
        late = inner[-max(self.shortest, len(inner) // 2) :]
        relations = self.relations(late) or self.relations(gap)

        def holds(start: int, stop: int) -> bool:
            return len(self.relations(range(start, stop))) >= len(relations)

        start = next((k for k in gap[: edge + 1] if holds(k, inner.stop)), gap.start)
        stops = range(gap.stop, inner.stop, -1)
        return range(start, next((k for k in stops if holds(late.start, k)), inner.stop)), relations

    def onset(self, stretch: range) -> int:
        """The step, in a stretch, from which the direction that is weakest late in it is weak.

        A stretch starts too early if it was found from an average, or from the lowest P.
        """
        before = range(max(stretch.start, self.shortest))[-_EARLIER * self.shortest :]
        late = stretch[-max(len(stretch) // 4, 1) :]
        directions, shares = weakened(self.rows(before), self.rows(late))
        if shares[0] >= QUIET:
            return stretch.start
        along = self.rows(range(stretch.start, late.start)) @ directions[0]
        return stretch.start + (loud_rows(along, shares[0]) + self.p - 1) // self.p

    def gap_ending_at(self, stop: int, known: int) -> range:
        """The longest stretch up to `stop` that lacks a direction, as its last `known` do."""
        length = _longest(lambda m: not self.excites(range(stop - m, stop)), known, stop)
        return range(stop - length, stop)

    def gaps(self) -> list[range]:
        """The stretches, none shorter than `shortest`, that lack a direction, in order."""
        found = []
        start = 0
        while start + self.shortest < self.steps:
            length = self.shortest
            if not self.excites(range(start, start + length)):
                length = self._reach(start)
                if start + length < self.steps:
                    found.append(self.gap_ending_at(start + length, length))
            start += length
        if not self.excites(range(self.steps - self.shortest, self.steps)):
            found.append(self.gap_ending_at(self.steps, self.shortest))
        return found

    def _reach(self, start: int) -> int:
        most = self.steps - start
        return _longest(lambda m: not self.excites(range(start, start + m)), self.shortest, most)


@dataclass(frozen=True)
class Windows:
    """The singular values of the information in `length` samples, for windows ending at `ends`."""

    length: int
    ends: Array
    singular_values: Array

    @property
    def alpha(self) -> float:
        return float(self.singular_values[:, -1].min())

    @property
    def beta(self) -> float:
        return float(self.singular_values[:, 0].max())


def windows(data: Excitation, length: int, gaps: Sequence[range]) -> Windows:
    """Every window if that is cheap, and otherwise an even spread and one in each gap."""
    count = data.steps - length + 1
    entries = length * data.p * data.n
    spread = max(2 * data.steps // length, _SPREAD_BUDGET // entries)
    taken = count if count * entries <= _WINDOW_BUDGET else min(count, spread)
    in_gaps = [gap.stop - length for gap in gaps if len(gap) >= length]
    starts = np.unique([*np.linspace(0, count - 1, taken).round().astype(int), *in_gaps])
    # Largest column first: the small singular values then survive bad scaling.
    views = sliding_window_view(data.phi[:, :, np.argsort(-data.scale)], length, axis=0)
    values = np.zeros((len(starts), data.n))
    batch = max(1, _BATCH // entries)
    for i in range(0, len(starts), batch):
        stack = views[starts[i : i + batch]].swapaxes(2, 3).reshape(-1, length * data.p, data.n)
        values[i : i + batch, : stack.shape[1]] = np.linalg.svd(stack, compute_uv=False) ** 2
    return Windows(length, starts + length - 1, values)


def _rms(rows: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->j", rows, rows) / len(rows))


def _weakest(rows: Array) -> float:
    return 0.0 if len(rows) < rows.shape[1] else float(np.linalg.svd(rows, compute_uv=False)[-1])


def _longest(holds: Callable[[int], bool], known: int, most: int) -> int:
    """The length, from `known` to `most`, at which `holds` ends: double, then bisect."""
    low, high = known, min(2 * known, most)
    while low < most and holds(high):
        low, high = high, min(2 * high, most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
