"""Recognising single precision and short printing from the numbers themselves."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from rlsproof.conformance.model import Outcome
from rlsproof.core.complexes import as_pairs
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.faults.fault import Cause

SINGLE_PRECISION = Cause(
    "single-precision",
    "the error looks like single precision (float32)",
    "If float32 is meant, check with --precision float32 (complex64 for complex data). If not, "
    "look for a float where a double belongs, in the state or in reading the input.",
)
_FIRST_FAILURES = 3  # later cases have scales that float32 cannot hold at all
_ROWS_READ = 30  # enough for some number to show every digit that is printed
_PRINT_MORE = "Print every digit: %.17g for a double, %.9g for a float."


def widening(precision: str) -> float:
    """What turns a tolerance for this precision into one for float32."""
    return unit_roundoff("float32") / unit_roundoff(precision)


def precision_cause(failures: Sequence[Outcome]) -> Cause | None:
    """Too few digits in the output, if they account for the first few mismatches."""
    first = failures[0]
    if first.output is None:
        return None
    mismatches = [o.mismatch for o in failures[:_FIRST_FAILURES] if o.mismatch]
    wide = widening(first.case.precision)

    def within(tolerances: float, absolute: float = 0, relative: float = 0) -> bool:
        return all(
            np.abs(as_pairs(m.got - m.expected)).max()
            <= m.tolerance * tolerances + absolute + relative * np.abs(m.expected).max()
            for m in mismatches
        )

    values = as_pairs(first.output.theta[:_ROWS_READ]).ravel()
    values = values[np.isfinite(values) & (values != 0)]
    digits = max((len(_decimal(value).as_tuple().digits) for value in values), default=0)
    if wide > 1 and digits >= 8 and _are_single(values) and within(wide):
        return SINGLE_PRECISION

    # Fewer than 8 digits do not show whether the arithmetic behind them was single or double.
    maybe_single = wide > 1 and 0 < digits < 8
    tolerances = wide if maybe_single else 1
    places = first.output.decimals
    if places and within(tolerances, absolute=0.5 * 10.0**-places):
        description = f"it prints too few digits: {places} decimal places and no exponent"
    elif len(values) >= 4 and 2 <= digits < 15 and within(tolerances, relative=5 * 0.1**digits):
        description = f"its output has too few digits: at most {digits} significant ones"
    else:
        return None
    if maybe_single:
        description += ", which is no better than single precision (float32)"
    return Cause("few-digits", description, _PRINT_MORE)


def _decimal(value: float) -> Decimal:
    return Decimal(repr(float(value))).normalize()


def _are_single(values: Array) -> bool:
    """Whether each value is a float32, to the digits that it shows."""
    with np.errstate(over="ignore"):
        nearest = values.astype(np.float32).astype(np.float64)
    last_place = np.array([10.0 ** int(_decimal(v).as_tuple().exponent) for v in values])
    return bool((np.abs(nearest - values) <= 0.51 * last_place).all())
