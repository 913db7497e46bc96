"""Hold the user's own estimates to the reference, and find what explains the difference.

Rounding is allowed what it does to correct filters on the same data, with a margin. A different
formula is named only if running it reproduces the whole log.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from rlsproof import estimators
from rlsproof.core.exact import Array
from rlsproof.core.problem import Output, Problem
from rlsproof.diagnosis import arithmetic
from rlsproof.diagnosis.arithmetic import NO_DIGIT, Accuracy, first, norms, relative
from rlsproof.diagnosis.covariance import decades_per_step
from rlsproof.diagnosis.resolution import resolution_of
from rlsproof.faults.acting import Parts, act_out
from rlsproof.faults.fault import Cause
from rlsproof.faults.matching import Witness, matches

_MARGIN = 30  # on the error of our own forms, since other right code rounds differently
# Rounded data give an error of a known size, so the worst of a few draws needs less margin.
_SHAKES, _DATA_MARGIN = 3, 3
_NEARBY = 25  # steps: two correct filters do not make their worst errors at the same step
_SCREENING_STEPS = 150  # past the first bad one, on which faults are tried and fitted
_AGREES = 1e-12  # float64 code keeps these digits on easy data
_SINGLE_DIGITS = 9  # a log with fewer may have come from float32

# For an unsymmetric form, in powers of ten of lam^-k: how soon its error grows a hundredfold, and
# how much later than ours it may start.
_FASTEST, _SLOWEST, _LATEST = 0.7, 6, 10
# Subtracts K (P phi')' for K (phi P), so the skew part of P grows as lam^-k. The first skew is a
# matter of luck, and this is what an unlucky rounding leaves.
_UNSYMMETRIC: Parts = {
    "P0": lambda s: s.P0 + np.finfo(s.P0.dtype).eps * s.P0.max() * np.tri(len(s.I), k=-1),
    "P": lambda s: (s.P_bar - s.K @ (s.P_bar @ s.phi.T).T) / s.lam,
}
# `explanation` gives these faults by a family name, and others by their `cause_id`.
_FAMILIES = {
    "lag": "step-late",
    "lead": "step-early",
    "skipped-samples": "samples-ignored n-samples-ignored delay-line-fills",
    "lambda": "no-forgetting lambda-squared lambda-root lambda-complement lambda-scaled "
    "lambda-fixed lambda-single",
    "P0": "P0-inverse P0-scaled P0-fixed P0-first-entry weighted-data forgets-after-update",
    "lambda-and-P0": "P-not-divided",
    "theta0": "theta0-ignored",
}


@dataclass(frozen=True)
class Comparison:
    """`parts_at` is the first step that printing and float64 rounding on easy data do not cover.

    `allowed` is the error that the `explanation` allows at each step. `text` describes a fault,
    and `remedy` says how to mend it.
    """

    explanation: str
    errors: Array
    allowed: Array
    parts_at: int | None
    text: str = ""
    remedy: str = ""

    @property
    def by_rounding(self) -> bool:
        return self.explanation in ("agrees", "float64", "float32", "data-printing", "asymmetry")

    @property
    def lost_at(self) -> int | None:
        return first(self.errors > NO_DIGIT)

    @property
    def unchecked(self) -> int:
        """The steps at which so much is allowed that any estimate would pass."""
        return int((self.allowed > NO_DIGIT).sum())


class Log:
    """Estimates, (K, n), with the reference and the errors of the correct forms.

    `resolution` holds the rounding step of each regressor if the user gave it. Zeros say that the
    file holds just what the filter saw.
    """

    def __init__(
        self,
        logged: Array,
        problem: Problem,
        reference: Array,
        forms: list[Accuracy],
        resolution: Array | None = None,
    ) -> None:
        self._logged, self._problem, self._reference = logged, problem, reference
        self._forms, self._given = forms, resolution
        # A parameter that stays at 1 shows few digits however it is printed, so a column with
        # few levels takes the resolution of the whole log.
        whole = resolution_of(logged.ravel())
        own = [resolution_of(column) for column in logged.T]
        self._printing = np.column_stack(
            [(whole if r.exact else r).spacing(c) for r, c in zip(own, logged.T, strict=True)]
        )
        self._may_be_single = whole.single or whole.digits < _SINGLE_DIGITS
        if whole.step >= 1 and whole.exact:  # a log of 0s and 1s was not printed that roughly
            self._printing[:] = 0

    def compare(self) -> Comparison:
        excess = self._excess(self._reference)
        parts_at = first(excess > _AGREES)
        errors = relative(self._logged - self._reference, self._reference)

        def result(explanation: str, allowed: Array, text: str = "") -> Comparison:
            return Comparison(explanation, errors, allowed, parts_at, text)

        def named(cause: Cause, allowed: Array) -> Comparison:
            family = (name for name, ids in _FAMILIES.items() if cause.id in ids.split())
            text = f"the filter {cause.description.removeprefix('it ')}"
            return replace(result(next(family, cause.id), allowed, text), remedy=cause.remedy)

        double = self._allowed("float64")
        if parts_at is None:
            return result("agrees", np.zeros_like(double))
        if (excess <= double).all():
            return result("float64", double)
        # A formula that fits to the last digit is better evidence than a wide allowance.
        if cause := self._fault(excess, double, "float64"):
            return named(cause, double)

        loose = {"data-printing": np.maximum(double, self._allowed_by_data())}
        if self._may_be_single:
            loose["float32"] = np.maximum(loose["data-printing"], self._allowed("float32"))
        for explanation, allowed in loose.items():
            if (excess <= allowed).all():
                return result(explanation, allowed)
        if cause := self._fault(excess, allowed, "float32" if self._may_be_single else "float64"):
            return named(cause, allowed)
        if (unsymmetric := self._allowed_if_unsymmetric(excess, allowed)) is not None:
            return result("asymmetry", unsymmetric)
        return replace(result("unexplained", allowed), parts_at=first(excess > allowed))

    def _excess(self, thetas: Array) -> Array:
        """The relative difference from `thetas` that the printing of the log does not cover."""
        beyond = np.abs(self._logged[: len(thetas)] - thetas) - self._printing[: len(thetas)]
        return relative(np.maximum(beyond, 0), thetas)

    def _allowed(self, precision: str) -> Array:
        errors = np.max([f.errors for f in self._forms if f.precision == precision], axis=0)
        return _widened(np.maximum(errors, np.finfo(precision).eps))

    def _allowed_by_data(self) -> Array:
        """The filter may have seen more digits of the data than the file holds."""
        phi, y, *_ = self._problem.arguments()
        steps = _rounding_steps(phi), _rounding_steps(y)
        if self._given is not None:
            steps = np.broadcast_to(self._given, phi.shape), steps[1] * self._given.any()
        errors = np.zeros(len(y))
        for seed in range(_SHAKES if any(step.any() for step in steps) else 0):
            draw = np.random.default_rng(seed).uniform
            shaken = (
                a + step * draw(-0.5, 0.5, a.shape) for a, step in zip((phi, y), steps, strict=True)
            )
            thetas, _ = arithmetic.run(
                estimators.UD, replace(self._problem, phi=next(shaken), y=next(shaken))
            )
            errors = np.maximum(errors, relative(thetas - self._reference, self._reference))
        return _widened(errors, _DATA_MARGIN)

    def _allowed_if_unsymmetric(self, excess: Array, allowed: Array) -> Array | None:
        """That form loses everything in the end, so the log must also fail in its manner: gaining
        a factor of about 1/lam a step, and not long after it."""
        rate = decades_per_step(float(self._problem.lam))
        level = allowed + relative(np.nan_to_num(self._printing), self._reference)
        start, hundredfold = (first(excess > times * level) for times in (1, 100))
        if start is None or not _FASTEST < ((hundredfold or len(excess)) - start) * rate < _SLOWEST:
            return None
        for precision in arithmetic.PRECISIONS[: 1 + self._may_be_single]:
            thetas = act_out(self._problem, _UNSYMMETRIC, precision=precision).theta
            errors = relative(thetas - self._reference, self._reference)
            own_start = first(errors > level)
            widened = np.maximum(allowed, _widened(np.maximum.accumulate(errors)))
            in_time = own_start is not None and (start - own_start) * rate < _LATEST
            if in_time and (excess <= widened).all():
                return widened
        return None

    def _fault(self, excess: Array, allowed: Array, precision: str) -> Cause | None:
        """The known fault that reproduces the whole log to within what is allowed."""
        parted, broken = excess > allowed, first(~np.isfinite(self._logged).all(axis=1))
        steps = (first(parted) or 0) + _SCREENING_STEPS
        opening = self._problem.head(steps if broken is None else min(steps, max(broken, 1)))
        if not parted[: opening.steps].any():
            return None
        got, right = (Output(a[: opening.steps]) for a in (self._logged, self._reference))
        tolerance = (allowed * norms(self._reference) + norms(self._printing))[: opening.steps]
        window = opening.steps
        witness = Witness(
            opening, got, right, (tolerance, tolerance), first(parted), window, precision
        )
        for match in matches(([witness], [])):
            thetas, rough = (
                match.act_out(self._problem, Output(self._logged), shaken).theta
                for shaken in ("", precision)
            )
            own = _widened(relative(rough - thetas, thetas))
            # The last row of a log that runs ahead would need a sample that the record lacks.
            if (self._excess(thetas) <= np.maximum(allowed, own))[:-1].all():
                return match.cause(float(opening.lam))
        return None


def _rounding_steps(data: Array) -> Array:
    """The step to which each value may have been rounded when it was written to the file."""
    columns = data.reshape(-1, data.shape[-1])
    steps = np.zeros_like(columns)
    for column, step in zip(columns.T, steps.T, strict=True):
        resolution = resolution_of(column)
        # Whole numbers are counts, and those are what the filter saw.
        if not resolution.exact and (column % 1).any():
            single = resolution.single * np.finfo("float32").eps * np.abs(column)
            step[:] = np.maximum(resolution.spacing(column), single)
    return steps.reshape(data.shape)


def _widened(errors: Array, margin: float = _MARGIN) -> Array:
    """Once a correct filter has no digit, nothing is known of another, which may overflow."""
    allowed = margin * maximum_filter1d(np.minimum(errors, 1e300), 2 * _NEARBY + 1)
    return np.where(allowed > 1, np.inf, allowed)
