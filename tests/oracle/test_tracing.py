"""NumPy code at high precision: the same meaning as in NumPy, more digits, or a refusal."""

import copy
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
from numpy import eye, zeros

import rlsproof
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.tracing import running
from rlsproof.oracle.tracing.array import traced
from rlsproof.oracle.tracing.standin import StandIn
from rlsproof.oracle.tracing.tracer import Tracer
from tests.catalogue import specs

assert running  # it fills in the table of what is covered

RNG = np.random.default_rng(0)
B, X = RNG.normal(size=(2, 4)), RNG.normal(size=4)
A = (lambda M: M @ M.T + np.eye(4))(RNG.normal(size=(4, 4)))
A = (A + A.T) / 2
OUTSIDE = np.zeros(4)


def views(A, B, x):
    row, entry = A[1], A[0, 0]
    row *= x[0]
    entry += 1
    A.T[2] -= x / 3
    A[np.diag_indices(4)] += x[1]
    A[A < 0] = 0.1
    return A + entry


def loops(A, B, x):
    out = zeros((4, 4))
    for i in range(4):
        for j in range(i + 1):
            out[i][j] = sum(A[i, k] * x[k] for k in range(j + 1)) / 3
    np.fill_diagonal(out, x / 7)
    return out + eye(4) / 3 * x[0]


def rebuilt(function):
    def run(A, B, x):
        U, values, Vh = np.linalg.svd(function(A, B, x), full_matrices=False)
        return U @ np.diag(np.sqrt(values)) @ Vh

    return run


def matrix_root(A):
    values, U = np.linalg.eigh(A)
    return (U * np.sqrt(values)) @ U.T


EXPRESSIONS = [
    *(views, loops, rebuilt(lambda A, B, x: A), rebuilt(lambda A, B, x: B)),
    rebuilt(lambda A, B, x: A - 3 * np.eye(4)),
    lambda A, B, x: matrix_root(A),
    lambda A, B, x: matrix_root(np.eye(4) + np.outer(x, x)),
    lambda A, B, x: matrix_root(np.eye(4) + 1e-15 * A + np.outer(x, x)),
    lambda A, B, x: B @ A @ B.T + x @ A @ x + B @ x + (x @ B.T)[:, None],
    lambda A, B, x: np.dot(A, x) + A.dot(x) + np.dot(2, x) + np.inner(x, x) + np.vdot(x, x),
    lambda A, B, x: np.outer(x, B[0]) / np.trace(A) - np.diag(np.diag(A)) + np.identity(4) / 3,
    lambda A, B, x: np.einsum("ij,j->i", A, x) + np.kron(B[0, :2], x[:2]) + np.cumsum(x),
    lambda A, B, x: np.linalg.inv(A) + np.linalg.solve(A, x) * np.linalg.det(A),
    lambda A, B, x: np.linalg.cholesky(A) + np.linalg.matrix_power(A, -2),
    lambda A, B, x: np.linalg.qr(np.vstack([A, B]), mode="r") + np.linalg.qr(A)[0],
    lambda A, B, x: np.linalg.qr(B)[1] + np.linalg.pinv(B).T + np.linalg.eigvalsh(A),
    lambda A, B, x: np.array([np.linalg.norm(A, o) for o in (None, "fro", 1, 2, np.inf)]),
    lambda A, B, x: np.array([np.linalg.norm(x, o) for o in (None, 1, 2, np.inf)]) / 3,
    lambda A, B, x: np.linalg.norm(B, axis=0) * np.linalg.cond(A),
    lambda A, B, x: np.clip(x / 3, -0.1, 0.2) + x.clip(max=0) + np.maximum(x, B) + np.sign(x),
    lambda A, B, x: np.where(x > 0, 1 / x, 0) + min(1, abs(x[0])) + np.abs(B).max(axis=0),
    lambda A, B, x: np.exp(x) + np.log(A[0, 0]) + np.tanh(x) + np.hypot(x, 2) + x**3 + 2**x,
    lambda A, B, x: A.mean(axis=0) + B.std() + np.var(x, ddof=1) + x.sum() + np.prod(x),
    lambda A, B, x: np.concatenate([x[1:], [0.5]]) / 3 + np.roll(x, 1) + np.tril(A)[::-1][0],
    lambda A, B, x: np.block([[A, B.T], [B, np.zeros((2, 2))]]) / x[np.argmax(x)],
    lambda A, B, x: x.reshape(-1, 1) @ np.atleast_2d(x) / (B[:1] @ x).item() + np.ones_like(A),
    lambda A, B, x: np.asarray([[x[0], 1], [2, x[1]]]) @ copy.deepcopy(B) / np.mean([x[0], x[1]]),
    lambda A, B, x: np.minimum(1, 3 / abs(0 * x)) * x / 3 * np.allclose(A, A.T) * np.all(x),
]


def evaluated(function, bits, noise=0.0):
    tracer = Tracer(noise=noise, safety=8)
    with precision(bits), tracer.step(), StandIn(function).in_place(), np.errstate(all="ignore"):
        return function(*map(traced, (A, B, X))), tracer


def exactly(array):
    return np.array([Fraction(*x.as_integer_ratio()) for x in array.exact.flat])


@pytest.mark.parametrize("function", EXPRESSIONS)
def test_it_means_what_numpy_means_and_keeps_every_digit(function):
    with np.errstate(all="ignore"):
        plain = function(A.copy(), B.copy(), X.copy())
    (rough, _), (fine, _) = evaluated(function, 128), evaluated(function, 256)
    assert rough.shape == plain.shape
    assert np.allclose(rough.floats(), plain, rtol=1e-12, atol=1e-13)
    assert np.allclose(rough.copies, plain[..., None], rtol=1e-12, atol=1e-13)
    assert np.any(exactly(fine) != [Fraction(x) for x in fine.floats().flat])
    assert abs(exactly(rough) - exactly(fine)).max() < 1e-32


@pytest.mark.parametrize("function", EXPRESSIONS)
def test_the_copies_stray_by_about_the_noise(function):
    result, tracer = evaluated(function, 128, noise=1e-10)
    spread = abs(result.copies - result.floats()[..., None]).max() / abs(result.floats()).max()
    assert 1e-11 < spread < 1e-7
    assert tracer.doubt is None


@pytest.mark.parametrize(
    ("function", "is_in_doubt"),
    [
        (lambda A, B, x: x[0] / 3 * 3 > x[0], True),
        (lambda A, B, x: x[0] * (1 + 1e-10) > x[0], True),
        (lambda A, B, x: x[0] * (1 + 1e-7) > x[0], False),
        (lambda A, B, x: x[0] == x[0], False),
        (lambda A, B, x: np.linalg.norm(0 * x) > 0, False),
        (lambda A, B, x: np.sign(x[0] / 3 * 3 - x[0]), True),
        (lambda A, B, x: np.argmax(np.array([x[0], x[0] / 3 * 3])), True),
        (lambda A, B, x: np.maximum(x[0] / 3 * 3, x[0]), False),
    ],
)
def test_a_comparison_is_in_doubt_when_rounding_could_turn_it(function, is_in_doubt):
    assert bool(evaluated(function, 128, noise=1e-10)[1].doubt) == is_in_doubt


DATA = RNG.normal(size=(30, 2, 4)), RNG.normal(size=(30, 2)), 0.9, X, A


def with_theta(change):
    def step(theta, P, phi, y, lam):
        theta, P = specs.textbook(theta, P, phi, y, lam)
        return change(theta, P), P

    return step


def swallowed(theta, P):
    try:
        return theta * float(P[0, 0])
    except Exception:
        return theta


def stored(theta, P):
    OUTSIDE[:] = theta
    return OUTSIDE


def added(theta, P):
    total = OUTSIDE.copy()
    total += theta
    return total


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda theta, P: theta * float(P[0, 0]), "drops to float64"),
        (lambda theta, P: theta * math.sqrt(P[0, 0]), "drops to float64"),
        (lambda theta, P: theta.astype(np.float64), "drops to float64"),
        (lambda theta, P: np.array(theta, dtype=float), "drops to float64"),
        (lambda theta, P: np.float32(theta), "drops to float64"),
        (lambda theta, P: theta * np.float64(P[0, 0]), "drops to float64"),
        (lambda theta, P: scipy.linalg.expm(-P) @ theta, "drops to float64"),
        (lambda theta, P: theta * np.linalg.eig(P)[0].real, "np.linalg.eig"),
        (lambda theta, P: np.round(theta, 3), "np.round"),
        (lambda theta, P: theta % 1, "np.remainder"),
        (lambda theta, P: (theta * 1j).real, "complex"),
        *((change, "drops to float64") for change in (swallowed, stored, added)),
    ],
)
def test_what_would_weaken_the_reference_is_refused_with_its_line(change, words):
    with pytest.raises(rlsproof.InputError, match=words) as refusal:
        rlsproof.reference(*DATA, algorithm=with_theta(change))
    lines = {line for *_, line in change.__code__.co_lines()}
    assert any(f"test_tracing.py, line {line} " in str(refusal.value) for line in lines)
    assert np.zeros is zeros  # the stand-in is gone again


def test_a_spec_of_plain_rls_gives_the_certified_reference_through_wind_up():
    data = np.tile([[1.0, 0.3]], (600, 1)), RNG.normal(size=600), 0.75, [0, 0], np.eye(2)
    ours, certified = (rlsproof.reference(*data, algorithm=a) for a in (specs.textbook, "rls"))
    assert certified.P.max() > 1e70
    assert np.array_equal(ours.theta, certified.theta) and np.array_equal(ours.P, certified.P)
    assert isinstance(ours.full_theta[-1][0], mpmath.mpf)


@pytest.mark.parametrize("name", specs.SPECS)
def test_the_reference_of_a_spec_is_what_an_independent_port_gives(name):
    data = DATA[0][:, :1], DATA[1][:, :1], *DATA[2:]
    exact = rlsproof.reference(*data, algorithm=specs.SPECS[name].spec)
    theta, P = specs.port(name)(*data)
    assert np.allclose(exact.theta, theta, atol=1e-11) and np.allclose(exact.P, P, atol=1e-11)


def test_an_input_may_be_copied_as_float64():
    def step(theta, P, phi, y, lam):
        return specs.textbook(theta, P, np.array(phi, dtype=float), y.astype(np.float64), lam)

    assert np.array_equal(rlsproof.reference(*DATA, algorithm=step).P, rlsproof.reference(*DATA).P)


def uses_random_numbers(theta, P, phi, y, lam):
    return theta + RNG.normal(size=len(theta)), P


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (lambda theta, P: (theta, P), "cannot be a spec"),
        (lambda theta, P, phi, y, lam: theta, r"must return \(theta, P\)"),
        (lambda theta, P, phi, y, lam: (P, theta), "the shapes were"),
        (lambda theta, P, phi, y, lam: theta.missing, r"AttributeError.*line \d+\) at step 0"),
        (lambda theta, P, phi, y, lam: (theta / 0, P), "inf or NaN at step 0"),
        (with_theta(lambda x, P: x if isinstance(P, np.ndarray) else 2 * x), "test the type"),
        (uses_random_numbers, "different results for the same input"),
        (specs.dead_zone, "defined for p = 1"),
    ],
)
def test_a_bad_spec_gets_one_message(spec, words):
    with pytest.raises(rlsproof.InputError, match=words):
        rlsproof.reference(*DATA, algorithm=spec)
