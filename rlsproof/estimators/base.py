"""What every floating-point estimator shares: validation, state, and the batch form."""

import cmath
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_complex
from rlsproof.core.problem import checked_data, checked_lam, checked_prior
from rlsproof.estimators import compiled
from rlsproof.estimators.inputs import checked_dtype, finite_array, parameter, rounded_to
from rlsproof.estimators.linalg import assign

# The type of a number that needs no rounding, by the letter of the dtype.
_SCALARS: dict[str, Any] = {"d": float, "f": np.float32, "D": complex, "F": np.complex64}


def unchanged(carried: Array, P: Array) -> None:
    """The `covariance` of a form that carries P itself."""
    assign(P, carried)


class Estimator(ABC):
    """RLS for y_k = phi_k theta, computed wholly in `dtype` (float64 or float32).

    lam is in (0, 1], theta0 is (n,), and P0 is (n, n), symmetric and positive definite. When the
    arithmetic breaks down, as under wind-up, theta and P become inf or NaN without a warning.

    A form that takes complex data becomes complex, at the same precision, when it first gets any.

    A form supplies `_step`. If it carries something other than P from step to step, it also
    supplies `_from_covariance` and `_to_covariance`.
    """

    # The plain functions behind `_step` and `_to_covariance`, if Numba can compile them. A subclass
    # does not inherit them, since it may have changed the step.
    _compilable: ClassVar[tuple[Callable[..., Any], Callable[..., Any]]]
    _takes_complex: ClassVar[bool] = False

    def __init__(self, lam: Any, theta0: Any, P0: Any, *, dtype: Any = np.float64) -> None:
        self.dtype = checked_dtype(dtype)
        theta0, P0 = checked_prior(theta0, P0, read=exact_complex)
        self.dtype = self._dtype_for(dtype=self.dtype, theta0=theta0.dtype, P0=P0.dtype)
        # An array with no dimensions: NumPy would convert a scalar to one at every step.
        self.lam: Any = np.array(parameter("lam", checked_lam(lam), self.dtype))
        self._theta = rounded_to("theta0", theta0, self.dtype)
        P0 = rounded_to("P0", P0, self.dtype)
        for name, values in (("lam", self.lam), ("P0", P0.diagonal())):
            if not values.all():
                raise InputError(f"{name} is too small for {self.dtype}, in which it rounds to 0")
        with np.errstate(all="ignore"):
            self._carried = self._from_covariance(P0)

    @property
    def theta(self) -> Array:
        """A copy of the estimate, (n,)."""
        return self._theta.copy()

    @property
    def P(self) -> Array:
        """A copy of the covariance, (n, n)."""
        with np.errstate(all="ignore"):
            return self._to_covariance(self._carried).copy()

    @np.errstate(all="ignore")
    def update(self, phi: Any, y: Any) -> Array:
        """Take one sample, phi (p, n) with y (p,) or phi (n,) with a number, and return theta."""
        phi, y = self._checked_sample(phi, y)
        self._theta, self._carried = self._step(self._theta, self._carried, phi, y)
        return self._theta.copy()

    @classmethod
    def run(
        cls, phi: Any, y: Any, lam: Any, theta0: Any, P0: Any, *parameters: Any, **options: Any
    ) -> tuple[Array, Array]:
        """theta (K, n) and P (K, n, n) after each sample. Further arguments go to the class."""
        phi, y = checked_data(phi, y, finite_array)
        steps, _, n = phi.shape
        self = cls(lam, *checked_prior(theta0, P0, n, exact_complex), *parameters, **options)
        phi, y = self._accept(phi, y)
        thetas, Ps = np.empty((steps, n), self.dtype), np.empty((steps, n, n), self.dtype)
        self._advance(phi, y, thetas, Ps, steps >= compiled.FEWEST_STEPS)
        return thetas, Ps

    def _follow(self, phi: Array, y: Array, stops: Iterable[int], long: bool) -> Iterator[Array]:
        """Take samples that are valid and of `dtype`, and pause before each of the rising `stops`.

        It yields theta after each sample since the last pause, at which P can be read.
        """
        start, n = 0, len(self._theta)
        for stop in stops:
            thetas, no_Ps = np.empty((stop - start, n), self.dtype), np.empty((0, n, n), self.dtype)
            self._advance(phi[start:stop], y[start:stop], thetas, no_Ps, long)
            yield thetas
            start = stop

    @np.errstate(all="ignore")
    def _advance(self, phi: Array, y: Array, thetas: Array, Ps: Array, long: bool) -> None:
        """Take the samples, and fill in `thetas` and, unless it is empty, `Ps`.

        `long` says whether the whole job is worth compiling.
        """
        theta, carried = self._theta, self._carried
        if "_compilable" in vars(type(self)) and compiled.is_chosen(long):
            # Numba compiles anew for each layout, and for arrays that are read-only.
            phi, y = (np.require(a, requirements=["C", "W", "A"]) for a in (phi, y))
            arguments = theta, carried, phi, y, self.lam[()], thetas, Ps
            if state := compiled.advance(self._compilable, *arguments):
                self._theta, self._carried = state
                return
        for k, sample in enumerate(zip(phi, y, strict=True)):
            theta, carried = self._step(theta, carried, *sample)
            thetas[k] = theta
            if len(Ps):
                Ps[k] = self._to_covariance(carried)
        self._theta, self._carried = theta, carried

    @abstractmethod
    def _step(self, theta: Array, carried: Any, phi: Array, y: Array) -> tuple[Array, Any]:
        """The next (theta, carried) for phi (p, n) and y (p,). It changes no argument."""

    def _from_covariance(self, P: Array) -> Any:
        return P

    def _to_covariance(self, carried: Any) -> Array:
        return carried

    def _checked_sample(self, phi: Any, y: Any) -> tuple[Array, Array]:
        # The usual sample, kept short: the full check below takes as long as a step.
        if (
            type(phi) is np.ndarray
            and phi.dtype is self.dtype
            and phi.shape == self._theta.shape
            and isinstance(y, _SCALARS[self.dtype.char])
            and cmath.isfinite(sum(phi.tolist()))  # a finite sum has finite terms
            and cmath.isfinite(y)
        ):
            return phi[None], np.array([y])
        rows, outputs = finite_array("phi", phi), finite_array("y", y)
        n, shape = len(self._theta), rows.shape
        if shape == (n,):
            rows = rows[None]
        elif len(shape) != 2 or shape[1] != n or not shape[0]:
            raise InputError(
                f"phi has shape {shape}, but the filter has {n} parameters; "
                f"it must be ({n},) for one output, or (p, {n}) for p outputs"
            )
        if outputs.ndim > 1 or outputs.size != len(rows):
            raise InputError(
                f"y has shape {outputs.shape}; it must be ({len(rows)},), "
                "with one number for each row of phi"
            )
        return self._accept(rows, outputs if outputs.ndim else outputs[None])

    def _accept(self, phi: Array, y: Array) -> tuple[Array, Array]:
        """Round finite samples of the right shape. If they are complex, the state becomes so."""
        dtype = self._dtype_for(phi=phi.dtype, y=y.dtype)
        phi, y = rounded_to("phi", phi, dtype), rounded_to("y", y, dtype)
        if dtype != self.dtype:
            self._theta, self._carried = self._theta.astype(dtype), self._carried.astype(dtype)
            self.dtype = dtype
        return phi, y

    def _dtype_for(self, **inputs: np.dtype) -> np.dtype:
        """The present dtype, made complex if one of the inputs is."""
        for name, dtype in inputs.items():
            if dtype.kind == "c":
                if not self._takes_complex:
                    raise InputError(
                        f"{name} is complex, but {type(self).__name__} takes only real numbers; "
                        "use Covariance or SquareRoot for complex data"
                    )
                return np.promote_types(self.dtype, np.complex64)
        return self.dtype
