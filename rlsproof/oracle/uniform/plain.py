"""The engines that define the reference: `rlsproof.formulas`, run on arrays of numbers.

The numbers are fractions, mpmath's floating-point numbers, or mpmath's intervals. The last two come
from private contexts, so mpmath's global precision is neither read nor changed.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from rlsproof import formulas
from rlsproof.core.exact import Array, Number, fractions, to_fraction
from rlsproof.core.matrices import identity, inverse
from rlsproof.core.problem import Problem, State
from rlsproof.oracle.arithmetic import mp
from rlsproof.oracle.rounding import rounded, too_few_bits
from rlsproof.oracle.uniform.ladder import Ladder

FORMS = ("information", "theorem1", "theorem2")

Solution = Callable[[bool], tuple[Array, Any]]  # covariance -> (theta, P or None)


class Recursion:
    """One form, in the arithmetic of `number`, run as far as has been asked."""

    def __init__(self, problem: Problem, form: str, number: Callable[[Number], Any]) -> None:
        self._problem, self._form, self._samples = problem, form, 0
        self._convert = np.frompyfunc(number, 1, 1)
        # With no dimensions, so that NumPy and not the number's class multiplies a matrix by it.
        self._lam = np.array(number(problem.lam), dtype=object)
        vector, matrix = fractions(problem.theta0[:, None]), fractions(problem.P0)
        if form == "information":
            matrix = inverse(matrix)
            vector = matrix @ vector
        self._carried = self._convert(vector), self._convert(matrix)

    def through(self, step: int) -> Solution:
        """Run on to sample `step`. The solution stays that step's when the run goes further."""
        for k in range(self._samples, step + 1):
            phi, y = self._problem.phi[k], self._problem.y[k, :, None]
            self._carried = self._update(self._convert(phi), self._convert(y))
        self._samples = step + 1
        return partial(_solve if self._form == "information" else _read, *self._carried)

    def _update(self, phi: Array, y: Array) -> tuple[Array, Array]:
        lam = self._lam
        if self._form == "information":
            b, S = self._carried
            b_next = formulas.information_vector_update(b, phi, y, lam)
            return b_next, formulas.information_update(S, phi, lam)
        theta, P = self._carried
        P_next = formulas.covariance_update(P, phi, lam)
        if self._form == "theorem1":
            return formulas.estimate_update(theta, P_next, phi, y), P_next
        return formulas.estimate_update_by_gain(theta, P, phi, y, lam), P_next


def rational_stream(
    problem: Problem, steps: Iterable[int], covariance: bool, form: str
) -> Iterator[State]:
    """Exact states."""
    recursion = Recursion(problem, form, to_fraction)
    for step in steps:
        solution = recursion.through(step)
        yield State(step, *_floats(*solution(covariance)), None, partial(solution, True))


def fixed_stream(
    problem: Problem, steps: Iterable[int], bits: int, covariance: bool, form: str
) -> Iterator[State]:
    """States in `bits`-bit floating point."""
    recursion = Recursion(problem, form, partial(_number, _context(bits)))
    for step in steps:
        try:
            solution = recursion.through(step)
            floats = _floats(*solution(covariance))
        except ZeroDivisionError:
            raise too_few_bits(bits, step) from None
        yield State(step, *floats, bits, partial(_full, solution, bits))


def settled_stream(problem: Problem, steps: Iterable[int], covariance: bool) -> Iterator[State]:
    """Correctly rounded states, from the information form in intervals.

    Agreement between two precisions would prove nothing: both can absorb the same small term.
    """
    ladder = Ladder(problem)

    @cache
    def recursion(bits: int | None) -> Recursion:
        number = partial(_number, _context(bits, intervals=True)) if bits else to_fraction
        return Recursion(problem, "information", number)

    def enclosed(step: int, bits: int) -> State | None:
        solution = recursion(bits).through(step)
        try:
            theta, P = solution(covariance)
        except ZeroDivisionError:
            return None
        ends = [np.frompyfunc(_ends, 1, 2)(part) for part in (theta, P) if part is not None]
        if any((rounded(lower) != rounded(upper)).any() for lower, upper in ends):
            return None
        floats = rounded(ends[0][0]), rounded(ends[1][0]) if covariance else None
        return State(step, *floats, bits, partial(_full, solution, bits))

    def exact(step: int) -> State:
        solution, bits = recursion(None).through(step), ladder.bits
        return State(step, *_floats(*solution(covariance)), bits, partial(_full, solution, bits))

    for step in steps:
        yield ladder.settle(step, partial(enclosed, step), partial(exact, step))


def _read(theta: Array, P: Array, covariance: bool) -> tuple[Array, Any]:
    return theta[:, 0].copy(), P.copy() if covariance else None


def _solve(b: Array, S: Array, covariance: bool) -> tuple[Array, Any]:
    """S^-1 b and S^-1. S is positive definite, so no pivot is sought: intervals have no order."""
    n = len(S)
    work = np.hstack([S, b, identity(S)] if covariance else [S, b])
    for j in range(n):
        pivot = work[j, j]
        if not getattr(pivot, "a", pivot) > 0:  # an interval's lower end is `a`
            raise ZeroDivisionError
        work[j, j + 1 :] /= work[j, j : j + 1]
        work[j + 1 :, j + 1 :] -= np.outer(work[j + 1 :, j], work[j, j + 1 :])
    for j in range(n - 1, 0, -1):
        work[:j, n:] -= np.outer(work[:j, j], work[j, n:])
    return work[:, n], work[:, n + 1 :] if covariance else None


def _floats(theta: Array, P: Array | None) -> tuple[Array, Any]:
    return rounded(theta), None if P is None else rounded(P)


def _context(bits: int, *, intervals: bool = False) -> Any:
    import mpmath

    context = mpmath.MPIntervalContext() if intervals else mpmath.MPContext()
    context.prec = bits
    return context


def _number(context: Any, x: Number) -> Any:
    numerator, denominator = x.as_integer_ratio()
    return context.mpf(numerator) / denominator


def _ends(interval: Any) -> tuple[Any, ...]:
    return tuple(map(mp.make_mpf, interval._mpi_))


def _full(solution: Solution, bits: int) -> tuple[Array, Array]:
    """The solution in mpmath's ordinary numbers, with all its bits."""

    def ordinary(x: Any) -> Any:
        if isinstance(x, Fraction):
            return mp.fdiv(x.numerator, x.denominator, prec=bits, rounding="n")
        return mp.make_mpf(x.mid._mpi_[0] if hasattr(x, "_mpi_") else x._mpf_)

    theta, P = map(np.frompyfunc(ordinary, 1, 1), solution(True))
    return theta, P
