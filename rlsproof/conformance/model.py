"""The records that the parts of the checker pass to each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Method, Problem, checked_lam

Kind = Literal["must-pass", "stability", "informational"]
Probe = Literal["range", "denominator", "condition"]
PRECISIONS = ("float32", "float64")
# The reference costs n^3 a step, and a check at this size already takes minutes.
MAX_N = 128


@dataclass(frozen=True)
class Settings:
    """All that a suite of cases depends on. `lam` is rounded to the precision.

    With `free_parameters` the user fixed none of the method's parameters, so cases may vary them.
    """

    precision: str = "float64"
    n: int | None = None
    lam: float | None = None
    delay_line: bool = False
    seed: int = 0
    method: Method = field(default_factory=Method)
    free_parameters: bool = False

    def __post_init__(self) -> None:
        if self.precision not in PRECISIONS:
            raise InputError(f"precision is {self.precision!r}; use float32 or float64")
        if self.n is not None:
            object.__setattr__(self, "n", _integer("n", self.n, 1, MAX_N))
        object.__setattr__(self, "seed", _integer("seed", self.seed, 0, 2**64 - 1))
        if self.lam is not None:
            lam = float(np.dtype(self.precision).type(float(checked_lam(self.lam))))
            if lam < 1e-6:
                raise InputError(f"lam is {self.lam}; the cases need a lam of at least 1e-6")
            object.__setattr__(self, "lam", lam)


def _integer(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r}; it must be an integer from {low} to {high}")
    return int(value)


@dataclass(frozen=True, eq=False)
class Case:
    """One run to ask for, with the fault that it exists to catch.

    Every right form passes a must-pass case. A stability case may also expose a right form as
    fragile. An informational case measures the digits kept; it fails only an output that shows the
    mark of a safeguard, which `probe` names. If `period` is set, the data repeat with that period.
    """

    id: str
    catches: str
    kind: Kind
    problem: Problem
    precision: str = "float64"
    period: int | None = None
    probe: Probe | None = None


@dataclass(frozen=True, eq=False)
class Output:
    """What an implementation gave, as float64: theta is (K, n) and P, if given, is (K, n, n).

    `decimals` is set if a program printed every number with that many places and no exponent.
    """

    theta: Array
    P: Array | None = None
    precision: str = "float64"
    decimals: int | None = None


@dataclass(frozen=True)
class NoOutput:
    """A run that gave no output to compare.

    "raised" is a stop that the code chose: an exception, an exit status or an abort. "crashed" is
    any other death, such as a segmentation fault.
    """

    kind: Literal["skipped", "raised", "crashed", "timeout", "bad-output", "changed-inputs"]
    message: str


Run = Callable[[Problem], Output | NoOutput]


@dataclass(frozen=True, eq=False)
class Mismatch:
    """The first bad step, counted from 0. `tolerance` bounds the error of each entry."""

    step: int
    quantity: Literal["theta", "P"]
    expected: Array
    got: Array
    tolerance: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """The judgement of one case. `digits` is the fewest right digits of theta over the run.

    An informational case that fails nobody is "measured".
    """

    case: Case
    status: Literal["passed", "failed", "fragile", "measured", "skipped"]
    message: str = ""
    output: Output | None = None
    trouble: NoOutput | None = None
    mismatch: Mismatch | None = None
    digits: float | None = None

    @classmethod
    def of_trouble(cls, case: Case, trouble: NoOutput) -> "Outcome":
        if trouble.kind == "skipped":
            return cls(case, "skipped", trouble.message, trouble=trouble)
        return cls(case, "failed", trouble.message, trouble=trouble)


@dataclass(frozen=True)
class Cause:
    """A known fault that reproduces the output, as in "behaves as if P0 were its inverse"."""

    id: str
    description: str
    remedy: str


class Suite(Protocol):
    """What the checker needs to know about a family of algorithms. A module can serve as one."""

    def cases(self, settings: Settings) -> Sequence[Case]:
        """The cases, short ones first."""

    def judge(self, case: Case, run: Run) -> Outcome:
        """Run one case and judge it. Shrinking calls this on altered cases too."""

    def explain(self, outcomes: Sequence[Outcome], run: Run) -> Cause | None:
        """The known fault behind the mismatches among these outcomes, or None."""

    def gaps(self, outcomes: Sequence[Outcome], settings: Settings) -> list[str]:
        """Why these outcomes, of which none failed, are too little to say "correct"."""
