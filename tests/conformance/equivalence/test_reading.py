"""Random programs, read as terms and run by NumPy. A proof is only as good as their agreement."""

import linecache
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from rlsproof.conformance.equivalence.arrays import ONE, Symbolic, Unread, computed
from rlsproof.conformance.equivalence.reading import Reader
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import dimensions, matrix, reals
from tests.support import LONG

EXPRESSIONS = """
A + B; A - B; A * B; A / B; A @ B; -A; +A; A ** 2; A ** -1; 0.5 * A; A; A.T; A.conj(); A.copy();
A.dot(B); np.inner(A, B); np.outer(A, B); np.multiply(A, B); np.divide(A, B); np.trace(A);
np.linalg.inv(A); np.linalg.solve(A, B); np.linalg.multi_dot([A, B]); np.eye(len(A));
np.identity(A.size); np.zeros(A.shape); np.zeros_like(A); np.array(A); np.asarray(A); np.array([A]);
np.array(A, copy=None); A.astype(float); A.astype(float, copy=False); np.float64(A); A.item();
np.atleast_1d(A); np.atleast_2d(A); A.ravel(); A.flatten(); A.squeeze(); A.squeeze(0);
np.squeeze(A, -1); np.expand_dims(A, 1); np.expand_dims(A, -2); A.reshape(-1); A.reshape(-1, 1);
A.reshape(1, -1); A.reshape(B.shape); A.reshape(len(B), -1); A.reshape(()); A[0]; A[-1]; A[:, 0];
A[0, 0]; A[None]; A[:, None]; A[...]; A[..., 0]; A[0, None]; A[()]; A[:]; (A, B)[1]
"""
CHANGES = ["A += B", "A -= B", "A *= B", "A /= B", "A[:] = B", "A[...] *= B", "A, B = B, A"]
SIZES = [(1, 1), (2, 1), (3, 1), (1, 2), (2, 2), (3, 2), (2, 3)]
NAMES = ["theta", "P", "phi", "y", "lam"]
LINES = 10


def compiled(lines, names):
    source = "".join(f"    {line}\n" for line in [*lines, f"return {', '.join(names)}"])
    source = f"def step({', '.join(NAMES)}):\n{source}"
    linecache.cache["<drawn>"] = (len(source), None, source.splitlines(True), "<drawn>")
    scope = {"np": np}
    exec(compile(source, "<drawn>", "exec"), scope)
    return scope["step"]


def is_defined(step, symbols):
    """The reader lends a number the methods of an array. Any trial shows if one is missing."""
    try:
        with np.errstate(all="ignore"):
            step(*(np.ones([1] * len(x.axes))[()] for x in symbols))
    except (AttributeError, TypeError, ArithmeticError, np.linalg.LinAlgError):
        return False
    return True


def grown(random, symbols):
    """A program that the reader accepts, one line at a time, and what it makes of each name."""
    lines, names, results = [], NAMES, symbols
    while len(lines) < LINES:
        is_change = random.random() < 0.3
        line = random.choice(CHANGES if is_change else EXPRESSIONS.split(";")).strip()
        line = line.replace("A", random.choice(names)).replace("B", random.choice(names))
        new = [] if is_change else [f"x{len(lines)}"]
        line = "".join(f"{name} = " for name in new) + line
        try:
            read = Reader([]).call(compiled([*lines, line], names + new), symbols, {})
        except Unread:
            continue
        if is_defined(compiled([*lines, line], names + new), symbols):
            lines, names, results = [*lines, line], names + new, read
    return lines, names, results


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize(
    "seed",
    [pytest.param(x, marks=[pytest.mark.long] * (x > 0)) for x in range(100 if LONG else 10)],
)
def test_what_is_read_is_what_numpy_computes_at_every_size(seed, single):
    n, p = dimensions("n p")
    p = ONE if single else p
    shapes = zip(NAMES, [(n,), (n, n), (p, n), (p,)], strict=False)
    symbols = [Symbolic(matrix(name, *(*axes, ONE)[:2]), axes) for name, axes in shapes]
    symbols.append(computed(reals("lambda")[0]))
    random, compared = Random(seed), 0
    for _ in range(10):
        lines, names, results = grown(random, symbols)
        for sizes in (sizes for sizes in SIZES if sizes[1] == 1 or not single):
            instance, inputs = Instance((), random), []
            instance.values |= dict(zip((n, p), sizes, strict=True))
            for x in symbols:
                shape = [instance[axis] for axis in x.axes]
                entries = [Fraction(random.randint(1, 999), 256) for _ in np.ndindex(*shape)]
                exact = np.array(entries).reshape(shape[0], -1) if shape else entries[0]
                instance.values[x.term] = exact
                inputs.append(np.array(exact, float).reshape(shape)[()])
            try:
                expected = [np.array(instance[x.term], float) for x in results]
                with np.errstate(all="raise"):
                    got = compiled(lines, names)(*inputs)
            except (ArithmeticError, np.linalg.LinAlgError):
                continue  # a proof has to show that no divisor is zero
            for x, right, value in zip(results, expected, got, strict=True):
                assert np.shape(value) == tuple(instance[axis] for axis in x.axes), lines
                np.testing.assert_allclose(
                    np.ravel(value), right.ravel(), 1e-6, 1e-6, err_msg=str(lines)
                )
            compared += 1
    assert compared > 10
