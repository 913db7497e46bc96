"""Problems for Hypothesis. Coarse entries make exact ties and contents equal to eps common."""

import numpy as np
from hypothesis import strategies as st

from rlsproof.problem import Method, Problem

EPS = st.sampled_from([0.25, 0.5, 1.0, 2.0])
VDF = st.builds(Method, st.just("vdf"), EPS)
COST = st.builds(Method, st.just("vdf-cost"), EPS)
CAO = st.builds(Method, st.just("cao"), st.none() | EPS)
KREISSELMEIER = st.builds(
    Method, st.just("kreisselmeier"), st.none(), EPS, st.none() | EPS, st.sampled_from([1, 3])
)


@st.composite
def problems(draw, methods=VDF, steps=6, coarse=None):
    method = draw(methods)
    n = draw(st.sampled_from([3, 2, 4, 1]))
    p = 1 if method.algorithm == "cao" else draw(st.sampled_from([1, 2, 3]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    grid = 2 if (draw(st.booleans()) if coarse is None else coarse) else 2**20

    def numbers(*shape):
        return np.round(rng.normal(size=shape) * grid) / grid

    B = numbers(n, n)
    priors = [np.eye(n), np.eye(n) + 1, np.diag(rng.integers(1, 4, n)), np.eye(n) + B @ B.T]
    P0 = draw(st.sampled_from(priors)) / 2
    lam = draw(st.sampled_from([0.75, 0.5, 0.9375, 1.0]))
    return Problem(numbers(steps, p, n), numbers(steps, p), lam, numbers(n), P0, method)


def from_zero(phi, lam, P0, method):
    """A problem in which only P is of interest."""
    phi = np.asarray(phi)
    return Problem(phi, np.ones(phi.shape[:-1]), lam, np.zeros(len(P0)), P0, method)


def information(problem, run):
    """P_k^-1 for k = 0 to K."""
    return np.linalg.inv(np.r_[[problem.P0.astype(float)], run.P])
