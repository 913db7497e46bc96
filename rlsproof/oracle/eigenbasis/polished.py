"""Eigenpairs of diag(d) + z z' the quick way: LAPACK's float64 roots, polished by Newton's method.

The characteristic polynomial is evaluated by one call to flint, where the secular function takes a
Python loop. It cancels badly, so it is held in balls with many spare bits, and their radii show
when that was not enough.
"""

from math import frexp, prod

from flint import arb, arb_poly, ctx

from rlsproof.oracle.eigenbasis.bracketed import Guesses, Pairs

_SPARE_BITS = 96  # covers the usual cancellation; `bracketed` takes over where it does not


def eigenpairs(d: list[arb], z: list[arb], guesses: Guesses, unit: arb) -> Pairs | None:
    """For d strictly increasing and z without zeros. None if the result would be in doubt."""
    # A root very near its pole needs the bits between the two as well.
    nearness = max((frexp(float(d[j]))[1] - frexp(shift)[1] for j, shift in guesses), default=0)
    with ctx.workprec(ctx.prec + _SPARE_BITS + max(nearness, 0)):
        polynomial = poles = arb_poly([1])
        for pole, x in zip(d, z, strict=True):
            factor = arb_poly([-pole, 1])
            polynomial, poles = polynomial * factor - poles * (x * x), poles * factor
        derivative = polynomial.derivative()
        roots = []
        for i, (origin, shift) in enumerate(guesses):
            guess = d[origin] + shift
            if (root := _root(polynomial, derivative, guess, d[i : i + 2], unit)) is None:
                return None
            roots.append((root, derivative(root)))
    pairs = []
    for root, slope in roots:
        distances = [root - pole for pole in d]
        # The squared length of z / distances is the slope of the secular function.
        scale = (prod(distances) / slope).sqrt()
        pairs.append(((+root).mid(), [a * scale / b for a, b in zip(z, distances, strict=True)]))
    return pairs


def _root(
    polynomial: arb_poly, derivative: arb_poly, x: arb, around: list[arb], unit: arb
) -> arb | None:
    """The root above around[0] and below any around[1], its distance from each right to `unit`."""
    for _ in range(ctx.prec.bit_length()):
        x = x.mid()
        step = polynomial(x) / derivative(x)
        x -= step
        room = x - around[0]
        if len(around) > 1:
            room = room.min(around[1] - x)
        allowed = unit * room
        # Other roots are further off than `room`, so the error left is about step^2 / room.
        if step * step < allowed * room:
            return x.mid() if x.rad() < allowed else None
    return None
