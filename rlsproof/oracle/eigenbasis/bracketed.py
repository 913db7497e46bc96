"""Eigenpairs of diag(d) + z z' for any spacing of d: the slow way, which does not give up.

A root is held as its distance from the nearer d_j, so a cluster, however tight, loses no digits. It
is found inside a bracket, by fitting two poles to the secular function.
"""

from math import prod

from flint import arb, ctx

ZERO, ONE, HALF = arb(0), arb(1), arb(0.5)

# For each root, a pole and an estimate of the distance from it. Bad ones cost only time.
Guesses = list[tuple[int, float]]
Pairs = list[tuple[arb, list[arb]]]


def eigenpairs(d: list[arb], z: list[arb], guesses: Guesses, unit: arb) -> Pairs:
    """For d strictly increasing and z without zeros."""
    weights = [x * x for x in z]
    offsets = [[(x - pole).mid() for x in d] for pole in d]
    values, distances = [], []
    for i, (_, guess) in enumerate(guesses):
        origin, shift = _root(offsets, weights, i, guess, unit)
        values.append((d[origin] + shift).mid())
        distances.append([x - shift for x in offsets[origin]])
    # Take the z for which these roots are exact (Gu and Eisenstat, 1994): the eigenvectors are then
    # orthogonal even where a root is ill-conditioned.
    fitted = []
    for j, column in enumerate(zip(*distances, strict=True)):
        size = abs(prod(column, start=ONE) / prod(offsets[j][:j] + offsets[j][j + 1 :])).sqrt()
        fitted.append(size if z[j] > ZERO else -size)
    pairs = []
    for value, row in zip(values, distances, strict=True):
        vector = [a / b for a, b in zip(fitted, row, strict=True)]
        scale = sum([x * x for x in vector], ZERO).rsqrt()
        pairs.append((value, [x * scale for x in vector]))
    return pairs


def _root(
    offsets: list[list[arb]], weights: list[arb], i: int, guess: float, unit: arb
) -> tuple[int, arb]:
    """The root above pole i, as the index of the nearer pole and the distance from it."""
    origin = i
    if i + 1 == len(weights):
        gap = (4 * sum(weights, ZERO)).mid()  # no pole above, and the root is within sum(weights)
    else:
        gap = offsets[i][i + 1]
        middle = gap * HALF
        if sum([w / (x - middle) for w, x in zip(weights, offsets[i], strict=True)], ONE) < ZERO:
            origin, gap = i + 1, -gap
    poles = offsets[origin]
    # The root is at t * gap. The bracket has room beyond 1/2, which may be the root itself.
    low, high = ZERO, arb(0.75)
    t = (guess / gap).mid()
    for _ in range(8 * ctx.prec):
        if not low < t < high:
            t = ((low + high) * HALF).mid()
        x = (t * gap).mid()
        distances = [pole - x for pole in poles]
        terms = [w / e for w, e in zip(weights, distances, strict=True)]
        below, above = sum(terms[: i + 1], ZERO), sum(terms[i + 1 :], ONE)
        f = below + above
        if not abs(f) > 8 * unit * (above - below):
            return origin, x
        low, high = (t, high) if f * gap < ZERO else (low, t)
        slopes = [term / e for term, e in zip(terms, distances, strict=True)]
        near, far = sum(slopes[: i + 1], ZERO), sum(slopes[i + 1 :], ZERO)
        if origin != i:
            near, far = far, near
        previous, t = t, _model_root(f, x, gap, near, far)
        # Convergence is quadratic, so a step of half the digits leaves none wrong.
        if (t - previous) ** 2 < unit * t * t:
            return origin, (t * gap).mid()
    raise ArithmeticError("an eigenvalue did not converge")


def _model_root(f: arb, x: arb, gap: arb, near: arb, far: arb) -> arb:
    """The root, over `gap`, of the function with poles at 0 and `gap` that matches f at x.

    `near` and `far` are the parts of the slope that come from the poles on each side.
    """
    rest = gap - x
    near_weight, far_weight = x * x * near, rest * rest * far
    constant = (gap * (f + x * near - rest * far)).mid()
    linear = (constant + near_weight + far_weight).mid()
    radical = abs((linear * linear - 4 * constant * near_weight).mid()).sqrt()
    if linear > ZERO:
        return (2 * near_weight / (linear + radical)).mid()
    return ((linear - radical) / (2 * constant)).mid()
