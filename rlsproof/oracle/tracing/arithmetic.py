"""Operators and ufuncs on traced arrays. One rule covers rounding: every operand is shaken."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from flint import arf, ctx

from rlsproof.core.exact import Array
from rlsproof.core.sources import Site
from rlsproof.oracle.arithmetic import mp, precision
from rlsproof.oracle.tracing.array import COVERED, Traced, not_covered, traced
from rlsproof.oracle.tracing.conversion import from_mpmath, to_mpmath
from rlsproof.oracle.tracing.tracer import Decision, Tracer

# The subscripts of a product, by the number of axes of each factor. c runs over the copies.
_PRODUCTS = {(1, 1): "ic,ic->c", (1, 2): "ic,ijc->jc", (2, 1): "ijc,jc->ic", (2, 2): "ijc,jkc->ikc"}


def _rounding(ufunc: Any, exactly: Callable[..., Any] | None = None) -> Callable[..., Traced]:
    def apply(*inputs: Any) -> Traced:
        operands, tracer = [traced(x) for x in inputs], Tracer.current
        tracer.work += 1
        exact = (exactly or ufunc)(*[x.exact for x in operands])
        return Traced(exact, ufunc(*[tracer.shaken(x.copies) for x in operands]))

    return apply


def _divide(a: Array, b: Array) -> Any:
    """x / 0 is infinite, as in NumPy: min(1, c / abs(e)) relies on it."""
    return a / b if b.all() else np.where(b == 0, a * arf(np.inf), a / b)


def _matmul(a: Any, b: Any) -> Traced:
    a, b, tracer = traced(a), traced(b), Tracer.current
    exact = a.exact @ b.exact
    if (a.ndim, b.ndim) not in _PRODUCTS:
        not_covered("@ on stacks of matrices")
    tracer.work += 1
    shaken = tracer.shaken(a.copies), tracer.shaken(b.copies)
    return Traced(exact, np.einsum(_PRODUCTS[a.ndim, b.ndim], *shaken))


def _by_mpmath(function: Callable[..., Any], *arrays: Array) -> Any:
    def of_numbers(*xs: arf) -> arf:
        value = function(*map(to_mpmath, xs))
        return from_mpmath(value) if isinstance(value, mp.mpf) else arf(np.nan)

    with precision(ctx.prec, mp):
        return np.frompyfunc(of_numbers, len(arrays), 1)(*arrays)


def _elementary(name: str) -> Callable[..., Traced]:
    def apply(*inputs: Any) -> Traced:
        ufunc, function = getattr(np, name), getattr(mp, name.replace("arc", "a"))
        # Some of these, such as tanh, hide an error in their argument but make one of their own.
        result = _rounding(ufunc, partial(_by_mpmath, function))(*inputs)
        return Traced(result.exact, Tracer.current.shaken(result.copies))

    return apply


def _power(base: Any, exponent: Any) -> Traced:
    base, exponent = traced(base), traced(exponent)
    if not exponent.ndim and exponent.exact == 2:
        return base * base
    # The exponent is not shaken, since a negative base has only whole powers.
    shaken = Tracer.current.shaken
    copies = shaken(shaken(base.copies) ** exponent.copies)
    return Traced(_by_mpmath(_real_power, base.exact, exponent.exact), copies)


def _real_power(base: Any, exponent: Any) -> Any:
    return mp.inf if base == 0 and exponent < 0 else base**exponent


def _unrounded(ufunc: Any) -> Callable[[Any], Traced]:
    return lambda x: Traced(ufunc(x.exact), ufunc(x.copies))


def compare(ufunc: Any, a: Any, b: Any, *, bound: str = "", noted: bool = True) -> Any:
    """The exact answer, as booleans. It is never in doubt for a `bound`, which has no jump."""
    a, b, tracer = traced(a), traced(b), Tracer.current
    jumps = not bound
    left, right = a.floats(), b.floats()
    gap = np.asarray(a.exact - b.exact, dtype=object).astype(float)
    answers = np.where(np.isnan(gap), ufunc(left, right), ufunc(a.exact, b.exact))
    if jumps and tracer.noise and not tracer.doubt:
        errors = abs(tracer.shaken(a.copies) - tracer.shaken(b.copies) - gap[..., None])
        # Numbers that nothing has rounded, such as lam and 1, may well be equal.
        is_equal = (gap == 0) & (a.copies == b.copies).all(axis=-1)
        is_clear = (abs(gap) > tracer.safety * errors.max(axis=-1)) | is_equal | ~np.isfinite(gap)
        if not is_clear.all():
            tracer.doubt = Site.here()
    if noted:
        has_threshold = jumps & (left != 0) & (right != 0) & np.isfinite(gap)
        margins = np.where(has_threshold, abs(gap) / np.maximum(abs(left), abs(right)), np.nan)
        site = Site.here()
        tracer.decisions.append(Decision(site._replace(kind=bound or site.kind), answers, margins))
    return answers[()]


def _extreme(ufunc: Any, beats: Any, bound: str) -> Callable[[Any, Any], Traced]:
    """minimum or maximum. Each copy chooses for itself, which a near tie does not make wrong."""

    def apply(a: Any, b: Any) -> Traced:
        a, b = traced(a), traced(b)
        second = compare(beats, b, a, bound=bound) | np.isnan(b.floats())
        return Traced(np.where(second, b.exact, a.exact), ufunc(a.copies, b.copies))

    return apply


def _sign(x: Traced) -> Traced:
    above, below = (compare(side, x, 0, noted=False) for side in (np.greater, np.less))
    return traced(1.0 * above - below)


def _test(ufunc: Any) -> Callable[[Traced], Any]:
    def apply(x: Traced) -> Any:
        answers = np.asarray(ufunc(x.floats()))
        Tracer.current.decisions.append(Decision(Site.here(), answers, np.full(x.shape, np.nan)))
        return answers[()]

    return apply


# These have the same names in mpmath, but for the last.
_ELEMENTARY = "sqrt hypot exp expm1 log log1p log10 sin cos tanh arctan"
_COMPARISONS = np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal

COVERED |= {ufunc: _rounding(ufunc) for ufunc in (np.add, np.subtract, np.multiply)}
COVERED |= {getattr(np, name): _elementary(name) for name in _ELEMENTARY.split()}
COVERED |= {ufunc: _unrounded(ufunc) for ufunc in (np.negative, np.positive, np.absolute)}
COVERED |= {ufunc: partial(compare, ufunc) for ufunc in _COMPARISONS}
COVERED |= {ufunc: _test(ufunc) for ufunc in (np.isfinite, np.isnan, np.isinf)}
COVERED |= {
    np.divide: _rounding(np.divide, _divide),
    np.matmul: _matmul,
    np.power: _power,
    np.square: lambda x: x * x,
    np.reciprocal: lambda x: 1 / x,
    np.fabs: abs,
    np.conjugate: Traced.copy,
    np.minimum: _extreme(np.minimum, np.less, "upper bound in"),
    np.maximum: _extreme(np.maximum, np.greater, "lower bound in"),
    np.sign: _sign,
    np.copysign: lambda a, b: abs(traced(a)) * (1 - 2.0 * compare(np.less, b, 0, noted=False)),
}
