"""Pseudo-random numbers that are the same, bit for bit, on every platform and in every release.

The generator is SplitMix64 (Steele, Lea and Flood, 2014). Cases are built from its integers with
IEEE addition, multiplication and division alone: no libm, no BLAS, no NumPy random stream.
"""

import hashlib
import math

import numpy as np

from rlsproof.core.complexes import from_parts, real_matrices, real_vectors, vector_parts
from rlsproof.core.exact import Array


class Draws:
    """A stream named by a seed and a label, so that adding a case changes no other case."""

    def __init__(self, seed: int, label: str) -> None:
        digest = hashlib.sha256(f"{seed}:{label}".encode()).digest()
        self._start = np.uint64(int.from_bytes(digest[:8], "big"))
        self._used = 0

    def uniform(self, *shape: int) -> Array:
        """Multiples of 2^-52 in [-1, 1)."""
        return self._uniform(*shape)

    def _uniform(self, *shape: int) -> Array:
        count = math.prod(shape)
        z = np.arange(self._used + 1, self._used + count + 1, dtype=np.uint64)
        self._used += count
        z = self._start + z * np.uint64(0x9E3779B97F4A7C15)
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        z ^= z >> np.uint64(31)
        return (np.ldexp((z >> np.uint64(11)).astype(np.float64), -52) - 1).reshape(shape)

    def sizable(self, *shape: int) -> Array:
        """Numbers of either sign whose size is from 3/4 to 5/4."""
        return self._sizable(*shape)

    def _sizable(self, *shape: int) -> Array:
        u = self._uniform(*shape)
        return np.copysign(0.75, u) + u / 2

    def positive(self, *shape: int) -> Array:
        """Numbers from 3/4 to 5/4."""
        return np.abs(self._sizable(*shape))

    def on_axes(self, *shape: int) -> Array:
        """Sizable numbers whose product with their conjugate is real in any arithmetic."""
        return self._sizable(*shape)

    def covariance(self, n: int) -> Array:
        """A dense symmetric matrix, positive definite because its diagonal dominates."""
        upper = np.triu(self.sizable(n, n), 1) * (0.35 / max(n - 1, 1))
        return upper + upper.conj().T + np.diag(self.positive(n))


class ComplexDraws(Draws):
    """The same kinds of number, of about the same sizes and in every direction."""

    def uniform(self, *shape: int) -> Array:
        return from_parts(*0.75 * self._uniform(2, *shape))

    def sizable(self, *shape: int) -> Array:
        # This is a point on the unit circle, with no call to a sine.
        t, size = self._uniform(*shape), self._sizable(*shape)
        return from_parts(size * (1 - t * t) / (1 + t * t), size * 2 * t / (1 + t * t))

    def on_axes(self, *shape: int) -> Array:
        size, is_real = self._sizable(*shape), self._uniform(*shape) < 0
        return from_parts(size * is_real, size * ~is_real)


def measure(phi: Array, theta: Array) -> Array:
    """phi_k theta_k for phi (K, p, n) and theta (n,) or (K, n), summed in a fixed order."""
    if np.iscomplexobj(phi) or np.iscomplexobj(theta):
        # NumPy's complex product is fused on some processors, and so rounds differently.
        return from_parts(*vector_parts(measure(real_matrices(phi), real_vectors(theta))))
    terms = phi * np.asarray(theta)[..., None, :]
    return sum((terms[:, :, j] for j in range(1, phi.shape[2])), terms[:, :, 0])


def delay_line(u: Array, n: int) -> Array:
    """The regressors [u_k ... u_{k-n+1}] from rest, as (K, 1, n)."""
    padded = np.concatenate([np.zeros(n - 1), u])
    return np.lib.stride_tricks.sliding_window_view(padded, n)[:, None, ::-1].copy()
