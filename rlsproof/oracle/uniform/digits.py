"""A matrix product that may cancel hundreds of bits, by long multiplication in float64.

Each factor is scaled to lie within ±1 and cut into 16-bit digits. Sums of products of digits are
whole numbers far below 2^53, so NumPy multiplies matrices of digits exactly, in any order.
"""

import numpy as np
from flint import arb, arb_mat

from rlsproof.core.exact import Array
from rlsproof.oracle.uniform.double_double import Balls

_BITS = 16
_MOST_DIGITS = 56  # so that the weight of the last does not underflow


def product(matrix: arb_mat, data: Array, bits: int) -> Balls:
    """Balls around matrix @ data, for data of floats or fractions, from about `bits` bits."""
    count = min(-(-bits // _BITS), _MOST_DIGITS)
    right, is_nonzero, exponent = _data_digits(data, count)
    # Each row has its own scale. Its entries are cut as fractions are, and their radii kept aside.
    rows = matrix.tolist()
    scales = [arb(2) ** max(map(_exponent, row)) for row in rows]
    scaled = [x / scale for row, scale in zip(rows, scales, strict=True) for x in row]
    whole = [_floor(x, _BITS * count) for x in scaled]
    left = _digits(whole, count).reshape(count, len(rows), -1)

    sums = np.zeros((count, len(rows), data.shape[1]))
    for i, digit in enumerate(right):
        sums[i:] += left[: count - i] @ digit
    # From the leading digit on, these sums are exact until nothing is left to cancel.
    total = Balls.exactly(sums[0] * 2.0 ** (-2 * _BITS))
    for i in range(1, count):
        total = total + Balls.exactly(sums[i] * 2.0 ** (-(i + 2) * _BITS))

    # In units of the last digit, a term loses 1 to cutting each factor, and about 1 to each of the
    # `count` largest products of digits that were left out. Twice that leaves room for the rest.
    cut = 2 * (count + 2) * 2.0 ** (-count * _BITS)
    errors = np.reshape(
        [0 if x.is_zero() else cut + 2 * float(x.rad()) for x in scaled], (len(rows), -1)
    )
    total.radius = 2 * total.radius + errors @ is_nonzero
    return total * Balls.around(arb_mat([[scale * arb(2) ** exponent] for scale in scales]))


def _exponent(x: arb) -> int:
    """An e with |midpoint| < 2^e, and a very low one for 0, so that it never sets a scale."""
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else -(2**20)


def _floor(x: arb, shift: int) -> int:
    """The midpoint times 2^shift, rounded down."""
    mantissa, exponent = map(int, x.mid().man_exp())
    return mantissa << max(exponent + shift, 0) >> max(-exponent - shift, 0)


def _data_digits(data: Array, count: int) -> tuple[Array, Array, int]:
    """Up to `count` digits of data / 2^e, where the data are not 0, and that e."""
    if data.dtype == object:
        # The rows of a delay line share their entries, and a long fraction is slow to convert.
        ids = np.fromiter(map(id, data.flat), np.uintp)
        _, first, places = np.unique(ids, return_index=True, return_inverse=True)
        ratios = [x.as_integer_ratio() for x in data.flat[first]]
        exponent = max((a.bit_length() - b.bit_length() + 1 for a, b in ratios if a), default=0)
        up, down = max(_BITS * count - exponent, 0), max(exponent - _BITS * count, 0)
        digits = _digits([(a << up) // b >> down for a, b in ratios], count)
        places = places.reshape(data.shape)
        return (
            np.take(digits, places, axis=1),
            np.array([a != 0 for a, _ in ratios])[places],
            exponent,
        )
    exponent = int(np.frexp(np.abs(data).max())[1])
    rest, found = np.ldexp(data, -exponent, order="C"), list[Array]()
    while len(found) < count and rest.any():
        rest *= 2.0**_BITS
        found.append(np.trunc(rest))
        rest -= found[-1]
    return np.array(found), data != 0, exponent


def _digits(integers: list[int], count: int) -> Array:
    """Row i holds digit i of each, from the left. Only the leading digit may be negative."""
    text = b"".join([x.to_bytes(2 * (count + 1), "big", signed=True) for x in integers])
    digits = np.frombuffer(text, ">u2").reshape(-1, count + 1).T.astype(float, order="C")
    digits[1] -= 2.0**_BITS * (digits[0] != 0)  # the extra digit is all ones in a negative number
    return digits[1:]
