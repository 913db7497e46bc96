"""The options on which the cases depend."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.conformance.contract import HERMITIAN, RETURNS, Contract
from rlsproof.core.errors import InputError
from rlsproof.core.exact import exact_array
from rlsproof.core.precisions import COMPLEX, PRECISIONS, complex_format, representable
from rlsproof.core.problem import Method, checked_lam
from rlsproof.core.varying import VARYING

MAX_N = 128  # the reference costs n^3 a step, and a check at this size already takes minutes
MAX_OUTPUTS = 64  # rows or columns; the long runs hold them all for thousands of steps
MIN_LAM = 1e-6  # below this, one step costs float32 all of its digits
# A compiled-in P0 or theta0 within this leaves the cases room in the format.
_LARGEST = {"float32": 1e20, "float64": 1e100}
FIXED_AND_VARYING = "--lam says that λ is compiled in, and --varying lam that it is not; give one"
# The options that say what the code is. Saved cases keep them.
OPTIONS = (
    *("n", "p", "lam", "p0", "theta0", "no_prior"),
    *("delay_line", "arx", "regressors", "returns", "outputs", "seed", "compiled_in"),
    *("conjugate", "varying"),
)


@dataclass(frozen=True)
class Settings:
    """All that a suite of cases depends on. `lam`, `p0` and `theta0` are rounded to the precision.

    `p0` (a diagonal) and `theta0` hold one number for every parameter, or one for each. With
    `free_parameters` the user fixed none of the method's parameters, so cases may vary them.
    `regressors` names the user's function `draw`, which a saved case does not load.

    A complex `precision` is stored as that of its parts, with `is_complex`; `format` is its name.
    """

    precision: str = "float64"
    n: int | None = None
    lam: float | None = None
    delay_line: bool = False
    seed: int = 0
    method: Method = field(default_factory=Method)
    free_parameters: bool = False
    p: int | None = None
    p0: tuple[float, ...] | None = None
    theta0: tuple[float, ...] | None = None
    no_prior: bool = False
    arx: tuple[int, int] | None = None
    regressors: str | None = None
    draw: Callable[["np.random.Generator", int], Any] | None = None
    returns: str = "theta"
    outputs: int | None = None
    is_complex: bool = False
    conjugate: bool = False
    varying: tuple[str, ...] = ()
    compiled_in: bool = False

    def __post_init__(self) -> None:
        if self.precision not in (*PRECISIONS, *COMPLEX):
            raise InputError(
                f"precision is {self.precision!r}; use float32 or float64, or for complex data "
                "complex64 or complex128"
            )
        if self.precision in COMPLEX:
            self._set("is_complex", True)
            self._set("precision", COMPLEX[self.precision])
        if self.returns not in RETURNS:
            raise InputError(f"returns is {self.returns!r}; use one of {', '.join(RETURNS)}")
        for name, most in (("n", MAX_N), ("p", MAX_OUTPUTS), ("outputs", MAX_OUTPUTS)):
            if getattr(self, name) is not None:
                self._set(name, _integer(name, getattr(self, name), 1, most))
        self._set("seed", _integer("seed", self.seed, 0, 2**64 - 1))
        if self.lam is not None:
            lam = float(representable(float(checked_lam(self.lam)), self.precision))
            if lam < MIN_LAM:
                raise InputError(f"lam is {self.lam}; the cases need a lam of at least 1e-6")
            self._set("lam", lam)
        self._check_prior()
        self._check_regressors()
        self._check_data()

    @classmethod
    def of(cls, algorithm: Any, parameters: dict[str, Any], **options: Any) -> "Settings":
        """From a user's options. A parameter that is None takes its usual value."""
        given = {name: value for name, value in parameters.items() if value is not None}
        usual = {p.name: p.usual for p in algorithms.record(algorithm).parameters}
        method = algorithms.method(algorithm, **usual | given)
        is_free = bool(usual) and not given and not options.get("compiled_in")
        return cls(method=method, free_parameters=is_free, **options)

    @property
    def algorithm(self) -> Algorithm:
        return algorithms.of(self.method)

    @property
    def contract(self) -> Contract:
        kind_of_data = self.is_complex, HERMITIAN if self.conjugate else (), self.varying
        return Contract(self.returns, self.outputs, self.compiled_in, *kind_of_data)

    @property
    def format(self) -> str:
        """The precision as the user names it."""
        return complex_format(self.precision) if self.is_complex else self.precision

    def options(self) -> dict[str, Any]:
        """Those of OPTIONS that are not at their defaults."""
        values = {name: getattr(self, name) for name in OPTIONS}
        return {name: x for name, x in values.items() if x != getattr(Settings, name)}

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _implies(self, name: str, value: int, option: str) -> None:
        if getattr(self, name) not in (None, value):
            raise InputError(
                f"{name} is {getattr(self, name)}, but {option} needs {name} = {value}"
            )
        self._set(name, _integer(name, value, 1, MAX_N))

    def _check_prior(self) -> None:
        largest = _LARGEST[self.precision]
        for name, least in (("p0", 1 / largest), ("theta0", -largest)):
            if (given := getattr(self, name)) is None:
                continue
            if self.no_prior:
                raise InputError(f"{name} is given, but --no-prior says that there is none")
            values = exact_array(name, given.split(",") if isinstance(given, str) else given)
            if values.ndim > 1 or not values.size or values.min() < least or values.max() > largest:
                raise InputError(
                    f"{name} is {given!r}; give one number, or one for each parameter, from "
                    f"{least:g} to {largest:g}"
                )
            self._set(
                name, tuple(representable(values.astype(float).ravel(), self.precision).tolist())
            )
            if values.size > 1:
                self._implies("n", values.size, f"--{name} with {values.size} numbers")
        if self.outputs and any(self.theta0 or ()):
            raise InputError("--outputs can be checked only with a theta0 that is 0, or not fixed")

    def _check_data(self) -> None:
        given = self.varying if isinstance(self.varying, list | tuple) else [self.varying]
        names = [name.strip() for each in given for name in str(each).split(",")]
        for name in set(names) - set(VARYING):
            raise InputError(f"varying is {name!r}; use lam, weights, or both as lam,weights")
        self._set("varying", tuple(name for name in VARYING if name in names))
        algorithms.require_support(self.algorithm, self.is_complex, self.varying)
        if "lam" in self.varying and self.lam is not None:
            raise InputError(FIXED_AND_VARYING)
        if self.conjugate and not self.is_complex:
            raise InputError("--conjugate is for complex data; add --precision complex128")
        if self.is_complex and self.regressors:
            raise InputError("--regressors gives real rows, so it cannot go with complex data")

    def _check_regressors(self) -> None:
        kinds = {
            "--delay-line": self.delay_line,
            "--arx": self.arx,
            "--regressors": self.regressors,
        }
        given = [option for option, value in kinds.items() if value not in (None, False)]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each say what the regressors are; give one")
        if self.arx is not None:
            if not isinstance(self.arx, tuple | list) or len(self.arx) != 2:
                raise InputError(f"arx is {self.arx!r}; give the two numbers of lags, NA and NB")
            self._set("arx", tuple(_integer("a lag of --arx", x, 0, MAX_N) for x in self.arx))
            self._implies("n", sum(self.arx), "--arx")
            if self.outputs:
                raise InputError("--arx has one output, so it cannot go with --outputs")
        if self.p and (self.delay_line or self.arx or self.algorithm.single_output):
            self._implies("p", 1, given[0] if given else self.algorithm.name)
        algorithm = self.algorithm
        if self.no_prior and not algorithm.plain:
            raise InputError("--no-prior is for --algorithm rls")
        if (self.arx or self.regressors) and not (algorithm.plain or algorithm.has_own_step):
            raise InputError(f"--arx and --regressors cannot be used with {algorithm.name}")
        if self.outputs and self.method.spec:
            raise InputError("--outputs cannot go with --spec, whose theta has one column")


def _integer(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r}; it must be an integer from {low} to {high}")
    return int(value)
