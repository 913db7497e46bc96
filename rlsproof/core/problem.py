"""A problem, its validation, and the result of running it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from rlsproof.core.complexes import real_matrices, real_vectors
from rlsproof.core.errors import InputError
from rlsproof.core.exact import (
    Array,
    Number,
    exact_array,
    exact_complex,
    exact_number,
    is_positive_definite,
)
from rlsproof.core.precisions import complex_format
from rlsproof.core.varying import checked_lams, checked_weights

Read = Callable[[str, Any], Array]


@dataclass(frozen=True, eq=False)
class Spec:
    """The user's own algorithm. `digest` is that of the file that it was loaded from."""

    name: str
    code: Any
    single_output: bool = False
    digest: str | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # The process that runs the code under test cannot load it, and has no use for it.
        return Spec, (self.name, None, self.single_output)


@dataclass(frozen=True)
class Method:
    """The name of an algorithm, and the values of its parameters other than lam.

    `rlsproof.algorithms.method` makes a valid one. A parameter reads as an attribute too.
    """

    algorithm: str = "rls"
    parameters: tuple[tuple[str, Number], ...] = ()
    spec: Spec | None = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return dict(self.parameters).get(name)

    def plain(self) -> dict[str, float]:
        """The parameters as JSON holds them."""
        return {name: x if isinstance(x, int) else float(x) for name, x in self.parameters}


@dataclass(frozen=True, eq=False)
class Problem:
    """Validated data for y_k = phi_k theta, held exactly as given.

    Entries may be floats, integers, decimal strings, fractions or mpmath numbers. Each array is
    stored read-only, as float64 if that loses nothing and otherwise as objects of type Fraction.
    phi is (K, p, n) with y (K, p), or (K, n) with y (K,); they are stored in the first form.
    An array with complex entries is stored as complex128, and makes the whole problem complex.

    `weights` may be (K,), (K, p) or (K, p, p), and are stored in the last form. If `lam` is given
    for each step, those values are stored as `lams`, and `lam` is the least of them.
    """

    phi: Array
    y: Array
    lam: Number
    theta0: Array
    P0: Array
    method: Method = field(default_factory=Method)
    weights: Array | None = None
    lams: Array | None = None

    def __post_init__(self) -> None:
        phi, y = checked_data(self.phi, self.y, exact_complex)
        steps, p, n = phi.shape
        theta0, P0 = checked_prior(self.theta0, self.P0, n, exact_complex)
        checked: dict[str, Any] = {"phi": phi, "y": y, "theta0": theta0, "P0": P0}
        lams = self.lam if exact_array("lam", self.lam).ndim else self.lams
        if lams is not None:
            lams = checked["lams"] = checked_lams(lams, steps)
        checked["lam"] = checked_lam(self.lam if lams is None else lams.min())
        if self.weights is not None:
            checked["weights"] = checked_weights(self.weights, steps, p)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def steps(self) -> int:
        return len(self.phi)

    @property
    def p(self) -> int:
        return int(self.phi.shape[1])

    @property
    def n(self) -> int:
        return int(self.phi.shape[2])

    @property
    def is_complex(self) -> bool:
        arrays = self.phi, self.y, self.theta0, self.P0, self.weights
        return any(array is not None and array.dtype.kind == "c" for array in arrays)

    @property
    def varying(self) -> tuple[str, ...]:
        """Those of "lam" and "weights" that are given for each step."""
        return ("lam",) * (self.lams is not None) + ("weights",) * (self.weights is not None)

    def head(self, steps: int) -> "Problem":
        """The same problem, cut to its first samples."""
        return self if steps >= self.steps else self.at(slice(steps))

    def at(self, steps: slice | Array) -> "Problem":
        """The problem with only these samples, from the same prior."""
        arrays = {name: getattr(self, name) for name in ("phi", "y", "weights", "lams")}
        return replace(self, **{name: a[steps] for name, a in arrays.items() if a is not None})

    def as_real(self) -> "Problem":
        """The real problem of twice the size that stands for a complex one."""
        return replace(
            self,
            phi=real_matrices(self.phi),
            y=real_vectors(self.y),
            theta0=real_vectors(self.theta0),
            P0=real_matrices(self.P0),
            weights=None if self.weights is None else real_matrices(self.weights),
        )

    def arguments(self, dtype: Any = np.float64) -> tuple[Array, Array, Any, Array, Array]:
        """Fresh floating-point copies of (phi, y, lam, theta0, P0).

        They are complex if the problem is. lam is a float, or an array if each step has its own.
        """
        lam = float(self.lam) if self.lams is None else self.lams.astype(np.finfo(dtype).dtype)
        dtype = complex_format(dtype) if self.is_complex else dtype
        phi, y, theta0, P0 = (a.astype(dtype) for a in (self.phi, self.y, self.theta0, self.P0))
        return phi, y, lam, theta0, P0


@dataclass(frozen=True, eq=False)
class Output:
    """What an implementation gave, as float64: theta is (K, n) and P, if given, is (K, n, n).

    `decimals` is set if a program printed every number with that many places and no exponent.
    If it `returns` "prediction" or "error", `theta` holds those, (K, p). If it returns "final",
    every row but the last is NaN. `other_columns` are further results that should equal `theta`.
    The first `unseen` rows did not come from the code.
    """

    theta: Array
    P: Array | None = None
    precision: str = "float64"
    decimals: int | None = None
    returns: str = "theta"
    other_columns: tuple[Array, ...] = ()
    unseen: int = 0


@dataclass(frozen=True, eq=False)
class State:
    """The state after sample `step`: theta is (n,) and P is (n, n), both float64.

    P is None if it was not asked for. `full()` returns (theta, P) at the working precision of
    `bits` bits, as arrays of mpmath numbers, or of fractions if `bits` is None.
    """

    step: int
    theta: Array
    P: Any
    bits: int | None
    full: Callable[[], tuple[Array, Array]] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Row k is the state after sample k: theta is (K, n) and P is (K, n, n), both float64.

    `full_theta` and `full_P` hold the same rows at the working precision of `bits` bits.
    """

    theta: Array
    P: Array
    full_theta: Sequence[Array]
    full_P: Sequence[Array]
    bits: int | None

    @classmethod
    def of(cls, states: Iterable[State]) -> "Trajectory":
        """Collect a stream. Full-precision rows are converted only when they are read."""
        rows = list(states)
        theta, P = np.array([row.theta for row in rows]), np.array([row.P for row in rows])
        full = [row.full for row in rows]
        bits = max((row.bits for row in rows if row.bits), default=None)
        return cls.of_rows(theta, P, full, bits)

    @classmethod
    def of_rows(cls, theta: Array, P: Array, full: list[Any], bits: int | None) -> "Trajectory":
        """`full` holds each step's `State.full`."""
        return cls(theta, P, _FullRows(full, 0), _FullRows(full, 1), bits)


@dataclass(frozen=True, eq=False, repr=False)
class _FullRows(Sequence[Array]):
    sources: list[Callable[[], tuple[Array, Array]]]
    part: int

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _FullRows(self.sources[index], self.part)
        return self.sources[index]()[self.part]


def checked_lam(lam: Any) -> float | Fraction:
    value = exact_number("lam", lam)
    if not 0 < value <= 1:
        raise InputError(f"lam is {lam}; the forgetting factor must be in (0, 1]")
    return value


def checked_data(phi: Any, y: Any, read: Read = exact_array) -> tuple[Array, Array]:
    """phi as (K, p, n) and y as (K, p)."""
    phi, y = read("phi", phi), read("y", y)
    if phi.ndim not in (2, 3) or 0 in phi.shape:
        raise InputError(f"phi has shape {phi.shape}; it must be (K, p, n) or (K, n), none 0")
    rows = phi if phi.ndim == 3 else phi[:, None, :]
    wanted = rows.shape[:2]
    if y.shape != wanted and (*y.shape, 1) != wanted:
        raise InputError(f"y has shape {y.shape}; phi of shape {phi.shape} needs {phi.shape[:-1]}")
    return rows, y.reshape(wanted)


def checked_prior(
    theta0: Any, P0: Any, n: int | None = None, read: Read = exact_array
) -> tuple[Array, Array]:
    """theta0 as (n,) and P0 as (n, n), Hermitian and positive definite in exact arithmetic."""
    theta0, P0 = read("theta0", theta0), read("P0", P0)
    n = max(theta0.size, 1) if n is None else n
    if theta0.shape != (n,):
        raise InputError(f"theta0 has shape {theta0.shape}; it must be ({n},)")
    if P0.shape != (n, n):
        raise InputError(f"P0 has shape {P0.shape}; it must be ({n}, {n})")
    is_complex = np.iscomplexobj(P0)
    if (unlike := P0.T.conj() != P0).any():
        i, j = np.argwhere(unlike)[0]
        needed, mirror = ("Hermitian", "P0.conj().T") if is_complex else ("symmetric", "P0.T")
        raise InputError(
            f"P0 is not {needed}: P0[{i}, {j}] is {P0[i, j]}"
            + f" and P0[{j}, {i}] is {P0[j, i]}" * bool(i != j)
            + f"; if rounding did that, pass (P0 + {mirror}) / 2"
        )
    if not is_positive_definite(real_matrices(P0) if is_complex else P0):
        raise InputError("P0 is not positive definite; every eigenvalue must be above 0")
    return theta0, P0
