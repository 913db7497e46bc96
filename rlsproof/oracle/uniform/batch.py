"""Many steps at once: the information form is solved for all of them together, in NumPy.

With z = [phi y], the matrix G = [[S, b], [b', .]] takes a sample as G <- lam G + z' z. Dividing by
lam^j after j steps makes that a running sum. Eliminating S from each of the sums gives theta and P.
Every number is a ball of about 100 bits, and a step counts only if its balls settle their floats.

Under wind-up, 100 bits are too few for S. So python-flint changes to a basis in which S is about I
and theta about 0. That is exact algebra for any basis, so a poor one costs only time.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import arb, arb_mat, ctx

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.uniform.digits import product
from rlsproof.oracle.uniform.double_double import Balls
from rlsproof.oracle.uniform.sums import Sums, ball, balls
from rlsproof.oracle.uniform.symmetric import Layout, layout

SHORT_BATCH = 64  # steps: fewer cost more in NumPy's overhead than they would one at a time
_MOST_ENTRIES = 2**15  # in one array, so that the work stays in the processor's cache
_MOST_GROWTH_BITS = 300  # of lam^-j, which leaves most of float64's range to the data
_WEIGHT_BITS = 128  # more than two floats hold
_WORST_CONDITION = 64  # of S at a batch's start: elimination widens balls by a power of it


class Batches:
    """The packed floats of the steps that follow some sums."""

    def __init__(self, problem: Problem, covariance: bool) -> None:
        self._problem, self._covariance = problem, covariance
        self._layout = layout(problem.n + 1)
        self.longest = min(_MOST_ENTRIES // (problem.p * self._layout.rows.size), problem.steps)
        numerator, denominator = problem.lam.as_integer_ratio()
        if bits_a_step := math.log2(denominator) - math.log2(numerator):
            self.longest = int(min(self.longest, _MOST_GROWTH_BITS / bits_a_step))

    def after(self, sums: Sums, count: int, *, centred: bool) -> Iterator[Array]:
        """Up to `count` steps, a batch at a time, until one of them is not settled.

        If `centred`, each batch has a new basis, which settles entries of theta that are near 0.
        """
        problem, bits = self._problem, sums.constants.bits
        with precision(bits):
            G, basis = _bordered(sums), None
        # A short batch comes first, so that little is lost on data that are too hard.
        first, end = sums.samples, sums.samples + count
        for start, stop in pairwise([first, *range(first + SHORT_BATCH, end, self.longest), end]):
            steps = slice(start, stop)
            z = np.concatenate([problem.phi[steps], problem.y[steps, :, None]], axis=2)
            with precision(bits), np.errstate(all="ignore"):
                if centred or _is_ill_conditioned(G):
                    change = _whitening(G)
                    G = change.transpose() * G * change
                    basis = change if basis is None else basis * change
                    if not all(map(arb.is_finite, basis.entries())):
                        break
                rows, last = self._solved(G, z.reshape(-1, problem.n + 1), basis)
                G = last.in_flint() * ball(problem.lam) ** len(z)
            settled = rows[: np.logical_and.accumulate(~np.isnan(rows).any(axis=1)).sum()]
            yield settled
            if len(settled) < len(rows):
                return

    def _solved(self, G: arb_mat, samples: Array, basis: arb_mat | None) -> tuple[Array, Balls]:
        """The packed floats, with NaN where they are not settled, and the last running sum."""
        n, p, at = self._problem.n, self._problem.p, self._layout
        B = Balls.exactly(np.eye(n + 1)) if basis is None else Balls.around(basis)
        # From here on, time is the last axis.
        if basis is None and samples.dtype != object:
            z = Balls.exactly(np.ascontiguousarray(samples.T))
        else:
            z = product(balls(B.high) if basis is None else basis.transpose(), samples.T, ctx.prec)
        weights = self._weights[: len(samples) // p]
        terms = at.outer(z * weights.moved(lambda a: a.repeat(p)), z)
        terms[..., 0] = terms[..., 0] + Balls.around(G)[at.rows, at.columns]
        sums = terms.running_sums()[..., p - 1 :: p]
        last = sums[..., -1][at.places]
        last[n, n] = Balls.exactly(np.zeros(()))  # it is never needed, and might overflow

        A = _swept(sums, B, at)
        parts = [-A[at.row(n)][:n]]
        if self._covariance:
            parts.append(A[at.upper_triangle(n)] * -weights)
        return np.vstack([part.rounded() for part in parts]).T, last

    @cached_property
    def _weights(self) -> Balls:
        """lam^-1, lam^-2 and so on, from two short tables, since converting a ball is slow."""
        side = math.isqrt(self.longest) + 1
        with precision(_WEIGHT_BITS):
            growth = 1 / ball(self._problem.lam)
            fine = Balls.around(arb_mat([[growth ** (j + 1) for j in range(side)]]))
            coarse = Balls.around(arb_mat([[growth ** (j * side)] for j in range(side)]))
        return (coarse * fine).moved(np.ravel)


def _swept(A: Balls, basis: Balls, at: Layout) -> Balls:
    """From A = [[S, b], [b', .]], the matrix -[[T S^-1 T', theta], [theta', .]]. A is overwritten.

    The basis is [[T, -t], [0, 1]] with T upper triangular, and theta = t + T S^-1 b. This is
    Gaussian elimination of S from the larger matrix [[A, B'], [B, 0]], where B = [T -t]. Row j of B
    is untouched before pivot j, so it takes the place that the pivot's row leaves.
    """
    beside_diagonal = basis.moved(lambda a: np.triu(a, 1)[..., None])
    for j in range(len(basis.high) - 1):
        row = A[at.row(j)]
        factor = -row[j].reciprocal()
        row[j] = basis[j, j]
        A[at.row(j)] = beside_diagonal[j]
        A = A + at.outer(row * factor, row)
    return A


def _bordered(sums: Sums) -> arb_mat:
    """G. Its last entry affects nothing."""
    b = (sums.r + sums.S * sums.constants.theta0).entries()
    return arb_mat([*([*row, x] for row, x in zip(sums.S.tolist(), b, strict=True)), [*b, 0]])


def _is_ill_conditioned(G: arb_mat) -> bool:
    """Whether S is, apart from the sizes of its rows and columns, which cost no bits."""
    S = np.array(G.tolist(), dtype=float)[:-1, :-1]
    sizes = np.sqrt(S.diagonal())
    S /= np.outer(sizes, sizes)
    return not (np.isfinite(S).all() and np.linalg.eigvalsh(S)[0] * _WORST_CONDITION > 1)


def _whitening(G: arb_mat) -> arb_mat:
    """A basis in which S is about I and b about 0: the inverse of a Cholesky factor."""
    n, midpoints = G.nrows() - 1, np.frompyfunc(arb.mid, 1, 1)
    rest = np.array(G.mid().tolist(), dtype=object)
    factor, basis = (np.eye(n + 1, dtype=int).astype(object) for _ in range(2))
    for j in range(n):
        row = rest[j, j:] - factor[:j, j] @ factor[:j, j:]
        factor[j, j:] = midpoints(row * abs(row[0].mid()).rsqrt())
    for j in reversed(range(n)):
        basis[j, j + 1 :] = -factor[j, j + 1 :] @ basis[j + 1 :, j + 1 :]
        basis[j, j:] = midpoints(basis[j, j:] * (1 / factor[j, j]))
    return arb_mat(basis.tolist())
