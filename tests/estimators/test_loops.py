"""Each loop, run here as plain Python, does what its namesake in NumPy does."""

import inspect

import numpy as np
import pytest

from rlsproof.estimators import linalg, loops

# The arguments of each, as names from `operands`.
EITHER = {
    "copy": "A",
    "assign": "A U",
    "divide": "x s",
    "add_multiple": "x z s",
    "times": "A x",
    "outer": "x z",
    "symmetric": "A",
    "subtract_square": "H x s",
    "triangular_square": "U d A",
    "rotate": "work i",
    "triangular_solve": "U x",
    "triangular_inverse": "U",
}
REAL = {"subtract_running_sums": "U x z", "solve": "A H", "inverse": "A"}


def operands(n, dtype):
    rng, real = np.random.default_rng(n), np.finfo(dtype).dtype

    def draw(*shape):
        values = rng.normal(size=shape) + 1j * rng.normal(size=shape)
        return (values if real != dtype else values.real).astype(dtype)

    A, d = draw(n, n), rng.uniform(1, 2, n).astype(real)
    U = np.triu(A, 1) / 4 + np.diag(d)
    vectors = {"x": draw(n), "z": draw(n), "d": d, "s": d[0], "i": n}
    work = np.hstack([np.vstack([U, draw(n)]), draw(n + 1, 1)])
    return {"A": A, "H": A + A.T.conj(), "U": U, "work": work, **vectors}


def outcome(module, name, values):
    """What it returns, or else its arguments afterwards."""
    arguments = [values[key] for key in (EITHER | REAL)[name].split()]
    with np.errstate(all="ignore"):
        result = getattr(module, name)(*arguments)
    return arguments if result is None else [result]


def test_every_loop_is_in_the_tables():
    assert {name for name, _ in inspect.getmembers(loops, inspect.isfunction)} == {*EITHER, *REAL}


@pytest.mark.parametrize(
    ("name", "dtype"),
    [(name, dtype) for name in EITHER | REAL for dtype in ("fdFD" if name in EITHER else "fd")],
)
def test_a_loop_agrees_with_numpy(name, dtype):
    for n in (1, 2, 5, 6):
        results = (outcome(module, name, operands(n, dtype)) for module in (loops, linalg))
        for own, other in zip(*results, strict=True):
            allowed = 100 * np.finfo(dtype).eps * np.max(np.abs(other))
            np.testing.assert_allclose(own, other, rtol=0, atol=allowed, strict=True)


@pytest.mark.parametrize("module", [loops, linalg])
@pytest.mark.parametrize("name", ["solve", "inverse", "triangular_solve", "triangular_inverse"])
def test_a_singular_matrix_gives_nan(module, name):
    values = operands(3, "d")
    values["A"][:, 1] = values["U"][1, 1] = 0
    assert np.isnan(outcome(module, name, values)[0]).all()


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_a_rotation_survives_numbers_whose_squares_do_not_fit(scale):
    work = np.array([[3, 1], [4, 0]], np.float32) * np.float32(scale)
    with np.errstate(all="ignore"):
        loops.rotate(work, 1)
    np.testing.assert_allclose(work / scale, [[5, 0.6], [0, -0.8]], rtol=1e-6)
