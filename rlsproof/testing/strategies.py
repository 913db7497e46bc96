"""Hypothesis strategies for RLS problems.

Each has its property by construction and not by filtering, so it keeps it while it shrinks: towards
few steps and parameters, lam = 1, theta0 = 0, P0 = I and whole numbers. Every number but a given
lam is exact in float32.

`n`, `p` and `lam` are each a value or a strategy. `plain_prior` means theta0 = 0 and P0 = delta I.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from hypothesis import strategies as st

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

__all__ = ["exciting", "ill_conditioned", "rank_deficient"]

Size = int | st.SearchStrategy[int]
Lam = float | st.SearchStrategy[float]

# Multiples of 1/64 in [-1, 1], the simplest first: 0, 1, -1, 1/2, -1/2, 1/4 and so on.
_ENTRIES = st.sampled_from(
    sorted((i / 64 for i in range(-64, 65)), key=lambda x: (x.as_integer_ratio()[1], abs(x), x < 0))
)
_ANY_N, _SEVERAL, _OUTPUTS = st.integers(1, 5), st.integers(2, 5), st.integers(1, 3)
_LAMS = st.sampled_from([1, 1 / 2, 3 / 4, 7 / 8, 15 / 16, 127 / 128])
_PRIOR_SCALES = st.sampled_from([2.0**e for e in (0, 1, -1, 2, -3, 4, -6, 7, 10)])
_MOST_EXTRA_STEPS = 12


def exciting(
    *, n: Size = _ANY_N, p: Size = _OUTPUTS, lam: Lam = _LAMS, plain_prior: bool = False
) -> st.SearchStrategy[Problem]:
    """At least n steps. Over any n in a row, the sum of phi' phi is at least I."""
    return _problems(lambda draw, phi: _dominant(phi), n, p, lam, plain_prior)


def rank_deficient(
    *, n: Size = _SEVERAL, p: Size = _OUTPUTS, lam: Lam = _LAMS, plain_prior: bool = False
) -> st.SearchStrategy[Problem]:
    """Every regressor lies exactly in one proper subspace, so P winds up if lam < 1."""
    return _problems(_in_subspace, n, p, lam, plain_prior)


def ill_conditioned(
    *, n: Size = _SEVERAL, p: Size = _OUTPUTS, lam: Lam = _LAMS, plain_prior: bool = False
) -> st.SearchStrategy[Problem]:
    """Nearly equal columns: the sum of phi' phi has full rank and a condition number over 1000."""
    return _problems(_nearly_collinear, n, p, lam, plain_prior)


def _dominant(phi: Array) -> Array:
    """Step k's first row gets an entry of n or more in column k mod n. The others are at most 1."""
    steps, _, n = phi.shape
    at = np.arange(steps), 0, np.arange(steps) % n
    phi[at] += np.copysign(n, phi[at])
    return phi


def _in_subspace(draw: st.DrawFn, phi: Array) -> Array:
    n = phi.shape[2]
    rank = draw(st.integers(min(1, n - 1), n - 1))
    basis = np.hstack([np.eye(rank), draw(_arrays(rank, n - rank))])
    return phi[:, :, :rank] @ basis[:, draw(st.permutations(range(n)))]


def _nearly_collinear(draw: st.DrawFn, phi: Array) -> Array:
    if phi.shape[2] < 2:
        raise InputError("n is 1; ill_conditioned needs n >= 2")
    phi = _dominant(phi)
    phi[:, :, 1:] = phi[:, :, :1] + np.ldexp(phi[:, :, 1:], -draw(st.integers(6, 12)))
    return phi


def _arrays(*shape: int) -> st.SearchStrategy[Array]:
    size = int(np.prod(shape))
    return st.lists(_ENTRIES, min_size=size, max_size=size).map(lambda x: np.reshape(x, shape))


@st.composite
def _problems(
    draw: st.DrawFn,
    shaped: Callable[[st.DrawFn, Array], Array],
    any_n: Size,
    any_p: Size,
    any_lam: Lam,
    plain_prior: bool,
) -> Problem:
    def chosen(option: Any) -> Any:
        return draw(option) if isinstance(option, st.SearchStrategy) else option

    n, p, lam = map(chosen, (any_n, any_p, any_lam))
    for name, size in (("n", n), ("p", p)):
        if not isinstance(size, int) or size < 1:
            raise InputError(f"{name} is {size!r}; it must be a positive integer")
    # A sample is one element of a list, so that shrinking can delete any step.
    samples = np.array(
        draw(st.lists(_arrays(p, n + 1), min_size=n, max_size=n + _MOST_EXTRA_STEPS))
    )
    phi, y = representable(shaped(draw, samples[:, :, :n]), "float32"), samples[:, :, n]
    theta0, P0 = np.zeros(n), np.eye(n)
    if not plain_prior:
        theta0, factor = draw(_arrays(n)), draw(_arrays(n, min(n, 2)))
        P0 += factor @ factor.T
    return Problem(phi, y, lam, theta0, draw(_PRIOR_SCALES) * P0)
