"""The records that the parts of the checker pass to each other."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.core.exact import Array
from rlsproof.core.precisions import complex_format
from rlsproof.core.problem import Output, Problem
from rlsproof.core.sources import Site

Kind = Literal["must-pass", "stability", "informational"]
Probe = Literal["range", "denominator", "condition"]


@dataclass(frozen=True, eq=False)
class Case:
    """One run to ask for, with the fault that it exists to catch.

    Every right form passes a must-pass case. A stability case may also expose a right form as
    fragile. An informational case measures the digits kept; it fails only an output that shows the
    mark of a safeguard, which `probe` names. If `period` is set, the data repeat with that period
    after their start. `fixed` holds those of "P0", "phi" and "method" that the code cannot change.
    With `no_prior` the answer is that of plain least squares, whatever P0 is. A case that was
    made to lie beside a comparison in a spec has that as its `threshold`.
    """

    id: str
    catches: str
    kind: Kind
    problem: Problem
    precision: str = "float64"
    period: int | None = None
    probe: Probe | None = None
    fixed: frozenset[str] = frozenset()
    no_prior: bool = False
    threshold: Site | None = None

    @property
    def algorithm(self) -> Algorithm:
        return algorithms.for_problem(self.problem)

    @property
    def format(self) -> str:
        """The precision as the user names it. `precision` is that of a complex number's parts."""
        return complex_format(self.precision) if self.problem.is_complex else self.precision


@dataclass(frozen=True)
class NoOutput:
    """A run that gave no output to compare.

    "raised" is a stop that the code chose: an exception, an exit status or an abort. "crashed" is
    any other death, such as a segmentation fault.
    """

    kind: Literal["skipped", "raised", "crashed", "timeout", "bad-output", "changed-inputs"]
    message: str

    @property
    def may_be_breakdown(self) -> bool:
        """A right form may answer a breakdown so, as a Cholesky factorisation does by refusing."""
        return self.kind in ("raised", "bad-output")


Run = Callable[[Problem], Output | NoOutput]


@dataclass(frozen=True, eq=False)
class Mismatch:
    """The first bad step, counted from 0. `tolerance` bounds the error of each entry."""

    step: int
    quantity: str
    expected: Array
    got: Array
    tolerance: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """The judgement of one case. `digits` is the fewest right digits of theta over the run.

    An informational case that is not failed is "measured". `judged` counts the steps of a pass.
    `limit` says why a failure is not held against the code. A skipped case is `in_doubt` if it went
    wrong in a way that could not be told from rounding.
    """

    case: Case
    status: Literal["passed", "failed", "fragile", "measured", "skipped"]
    message: str = ""
    output: Output | None = None
    stop: NoOutput | None = None
    mismatch: Mismatch | None = None
    digits: float | None = None
    judged: int = 0
    seconds: float = 0.0
    limit: str = ""
    in_doubt: bool = False

    @property
    def is_weakness(self) -> bool:
        """Whether right code went wrong here, by rounding or beyond where anyone works."""
        return self.status == "fragile" or bool(self.limit and self.mismatch)

    @property
    def summary(self) -> str:
        """One sentence on what happened."""
        m = self.mismatch
        if m is None or (self.message and self.status != "fragile"):
            return self.message
        if self.status == "fragile":
            return f"at step {m.step}, {self.message}"
        if not np.isfinite(m.got).all():
            return f"{m.quantity} is not finite (NaN or inf) at step {m.step}"
        off = f"is off by {np.abs(m.got - m.expected).max():.2g} at step {m.step}"
        return f"{m.quantity} {off}; rounding allows {m.tolerance:.2g}"

    @classmethod
    def without_output(cls, case: Case, stop: NoOutput) -> "Outcome":
        return cls(case, "skipped" if stop.kind == "skipped" else "failed", stop.message, stop=stop)

    @classmethod
    def judged_until(cls, step: int, reason: str, case: Case, output: Output) -> "Outcome":
        """No step was wrong. That is a pass if at least half of them could be judged."""
        steps = case.problem.steps
        message = f"not judged from step {step}: {reason}" if step < steps else ""
        if output.unseen >= step > 0:
            return cls(
                case, "skipped", message or "it ends before the code gives an estimate", output
            )
        return cls(case, "passed" if 2 * step >= steps else "skipped", message, output, judged=step)


@dataclass(frozen=True)
class Calling:
    """How Python code with a signature of its own is called.

    `takes` holds those of "lam", "P0" and "theta0" that reach it. The others are compiled in.
    `unproven` names the argument for each quantity that was passed on a guess which is still open.
    `weight` is an argument that seems to take a sample's weight, and was left at its default.
    """

    description: str
    takes: frozenset[str]
    returns: str
    unproven: dict[str, str]
    weight: str | None


class Line(NamedTuple):
    """A line of the user's code."""

    file: str
    line: int
    text: str
