"""Finding the known fault that reproduces an output on the cases it failed and those it passed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from types import SimpleNamespace

import numpy as np

from rlsproof.conformance.causes.faults import FAULTS, Fault
from rlsproof.conformance.causes.filter import act_out
from rlsproof.conformance.judge import judge
from rlsproof.conformance.model import Case, Cause, Outcome, Output, Run, Settings
from rlsproof.conformance.recipes import Recipe, build
from rlsproof.conformance.tolerances import expect
from rlsproof.core.exact import Array

# Steps compared from the first bad one. A wrong filter may be chaotic, so fewer are tried next.
_WINDOWS = (10, 3)
_CASES = 4  # failures compared, and as many passes
_EARLY = 200  # after this step, only the faults that count steps are tried
_LATE = 1600  # a failure after this step is acted out from just before it
_AGREEMENT = 1e-4  # the share of the deviation that a fault may leave unexplained


class _Witness:
    """The start of one output, with errors measured in tolerances."""

    def __init__(self, outcome: Outcome, output: Output, window: int) -> None:
        expected = expect(outcome.case)
        self.problem, self.output = outcome.case.problem, output
        self.first_bad = outcome.mismatch.step if outcome.mismatch else None
        self.steps = min((self.first_bad or 0) + window, self.problem.steps)
        self._tolerances = expected.theta_tol, expected.P_tol
        self._reference = Output(expected.theta, expected.P)
        self.deviation = np.abs(self._distance(self._reference)).max()

    @np.errstate(all="ignore")
    def _distance(self, other: Output) -> Array:
        pairs = [(self.output.theta, other.theta), (self.output.P, other.P)]
        parts = []
        for (got, model), tolerance in zip(pairs, self._tolerances, strict=True):
            if got is not None and model is not None:
                a, b = (rows[: self.steps].reshape(self.steps, -1) for rows in (got, model))
                same = (a == b) | ~(np.isfinite(a) | np.isfinite(b))
                parts.append(np.where(same, 0, (a - b) / tolerance[: self.steps, None]).ravel())
        return np.nan_to_num(np.concatenate(parts), nan=1e100, posinf=1e100, neginf=-1e100)

    def residual(self, fault: Fault, x: float) -> Array:
        # A fault in what is reported may draw on later steps.
        later = _EARLY if "output" in fault.parts else 0
        stop = min(self.steps + later, self.problem.steps)
        steps = range(self.steps - 2 * self.problem.n - 20 if self.steps > _LATE else 0, stop)
        model = act_out(self.problem, steps, fault.parts, x, self.output, self._reference)
        return self._distance(model)

    def agrees(self, fault: Fault, x: float) -> bool:
        left = np.abs(self.residual(fault, x)).max()
        if self.first_bad is None:
            return bool(left <= 2 * max(self.deviation, 1))
        return bool(left <= min(max(1, _AGREEMENT * self.deviation), self.deviation / 4))


def known_fault(failures: Sequence[Outcome], passes: Sequence[Outcome], run: Run) -> Cause | None:
    return next(filter(None, (_match(failures, passes, window, run) for window in _WINDOWS)), None)


def _match(
    failures: Sequence[Outcome], passes: Sequence[Outcome], window: int, run: Run
) -> Cause | None:
    failed, passed = (
        [_Witness(o, o.output, window) for o in outcomes[:_CASES] if o.output]
        for outcomes in (failures, passes)
    )
    # Too few numbers would fit anything, and so would NaN, or steps that have no tolerance.
    lead = failed[0]
    shown = lead.output.theta[lead.first_bad : lead.steps]
    if len(shown) < 3 or lead.deviation <= 1 or not np.isfinite(shown[:3]).all():
        return None
    others = [
        w for w in failed[1:] if w.deviation > 1 and np.isfinite(w.output.theta[: w.steps]).all()
    ]
    witnesses = sorted([lead, *others, *passed], key=lambda witness: witness.steps)
    for fault in FAULTS:
        # A fault that cannot be acted out on these data, or fitted to them, does not match.
        with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
            for x in _candidates(fault, lead):
                agreed = all(witness.agrees(fault, x) for witness in witnesses)
                if agreed and (not fault.choices or _counts_steps(fault, x, failures[0].case, run)):
                    return _cause(fault, x, witnesses, float(lead.problem.lam))
    return None


def _counts_steps(fault: Fault, x: float, case: Case, run: Run) -> bool:
    """Whether other data meet the fault at the same step. If not, the data set it off."""
    n, lam = case.problem.n, float(case.problem.lam)
    recipe = Recipe("control", "", n, int(x) + 2 * n + 10, lam, regressors="axes", kind="stability")
    # A delay line suits code that needs one and code that does not.
    control = judge(build(recipe, Settings(case.precision, delay_line=True)), run)
    if control.status != "failed" or control.output is None:
        return False
    return _Witness(control, control.output, _WINDOWS[-1]).agrees(fault, x)


def _candidates(fault: Fault, lead: _Witness) -> Iterator[float]:
    if fault.choices:
        yield from fault.choices(lead.first_bad or 0, lead.problem.n)
    elif lead.steps > _EARLY:
        return
    elif not fault.fit:
        yield 0
    else:
        from scipy.optimize import least_squares

        for start in fault.fit:
            fit = least_squares(
                lambda x: lead.residual(fault, x[0]), start, method="lm", xtol=1e-15, max_nfev=60
            )
            yield float(fit.x[0])


def _cause(fault: Fault, x: float, witnesses: Sequence[_Witness], given: float) -> Cause:
    if fault.fit:
        roundings = (float(f"{x:.{digits}g}") for digits in range(1, 18))
        x = next(short for short in roundings if all(w.agrees(fault, short) for w in witnesses))
    lam = given
    if "{lam}" in fault.description:
        lam = fault.parts["lam"](SimpleNamespace(lam=given, x=x))
    digits = 7 if float(np.float32(given)) == given else 12
    description = fault.description.format(
        x=f"{x:.15g}", given=f"{given:.{digits}g}", lam=f"{lam:.{digits}g}"
    )
    return Cause(
        fault.id, f"it {description}".replace("first 1 samples", "first sample"), fault.remedy
    )
