"""A case and its first bad step, in numbers that a reader can work by hand."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from rlsproof.conformance.model import Outcome
from rlsproof.conformance.settings import Settings
from rlsproof.core.directions import is_scalar
from rlsproof.report import Field

# More than these would bury the rest of the report.
_SHOWN_STEPS = 8
_SHOWN_ENTRIES = 16


def worked(outcome: Outcome) -> list[Field]:
    problem, precision = outcome.case.problem, outcome.case.precision

    def show(values: Any) -> str:
        return numbers(values, precision)

    P0 = f"{show(problem.P0[0, 0])} I" if is_scalar(problem.P0) else show(problem.P0)
    extra = "".join(f", {name} = {x}" for name, x in problem.method.parameters)
    prior = "no prior" if outcome.case.no_prior else f"θ0 = {show(problem.theta0)}, P0 = {P0}"
    lam = (
        f"λ = {show(problem.lam)}{extra}, "
        if problem.lams is None
        else extra[2:] + ", " * bool(extra)
    )
    rows = [Field("shrunk", lam + prior)]
    if problem.steps > _SHOWN_STEPS:
        rows.append(Field("", f"{problem.steps} steps, too many to list; --save FILE writes them"))
    else:
        for k, (phi, y) in enumerate(zip(problem.phi, problem.y, strict=True)):
            phi, y = (phi[0], y[0]) if problem.p == 1 else (phi, y)
            text = f"step {k}: φ = {show(phi)}, y = {show(y)}"
            text += "" if problem.lams is None else f", λ = {show(problem.lams[k])}"
            text += "" if problem.weights is None else f", W = {show(problem.weights[k].squeeze())}"
            rows.append(Field("", text, verbatim=True))
    return rows + comparison(outcome)


def comparison(outcome: Outcome) -> list[Field]:
    """Expected and got, to as many digits as it takes to see them differ."""
    mismatch, precision = outcome.mismatch, outcome.case.precision
    if mismatch is None:
        return []
    expected, got, name = mismatch.expected, mismatch.got, str(mismatch.quantity)
    with np.errstate(all="ignore"):
        error = np.nan_to_num(np.abs(got - expected), nan=np.inf)
        agreeing = np.nan_to_num(np.log10(np.abs(expected).max() / error.max()), neginf=0)
    if expected.size > _SHOWN_ENTRIES:
        worst = np.unravel_index(error.argmax(), error.shape)
        expected, got, name = expected[worst], got[worst], f"{name}{list(map(int, worst))}"
    digits = int(np.clip(agreeing + 4, 6, 17))
    return [
        Field(label, f"step {mismatch.step}: {name} = {numbers(values, precision, digits)}", True)
        for label, values in (("expected", expected), ("got", got))
    ]


def numbers(values: Any, precision: str, digits: int | None = None) -> str:
    """Nested lists; without `digits`, in the shortest form that the precision reads back."""
    if np.ndim(values):
        return f"[{', '.join(numbers(row, precision, digits) for row in values)}]"
    if np.iscomplexobj(values):
        real, imaginary = (numbers(x + 0.0, precision, digits) for x in (values.real, values.imag))
        return real if imaginary == "0" else f"{real}+{imaginary}j".replace("+-", "-")
    if digits:
        return f"{values:.{digits}g}"
    return repr(float(str(np.dtype(precision).type(values)))).removesuffix(".0")


def described(settings: Settings, options: Iterable[str]) -> list[str]:
    """These options of the settings, each in a few words."""

    def show(values: Any) -> str:
        return numbers(values, settings.precision)

    def p0(values: tuple[float, ...]) -> str:
        return f"P0 = diag({show(values)[1:-1]})" if values[1:] else f"P0 = {show(values[0])} I"

    words: dict[str, Callable[[Any], str]] = {
        "n": "n = {}".format,
        "p": "p = {}".format,
        "lam": lambda lam: f"λ = {show(lam)}",
        "p0": p0,
        "theta0": lambda values: f"θ0 = {show(values if values[1:] else values[0])}",
        "no_prior": lambda _: "no prior",
        "delay_line": lambda _: "delay line",
        "arx": lambda lags: "ARX with NA = {} and NB = {}".format(*lags),
        "regressors": "regressors from {}".format,
        "outputs": "{} outputs with one P".format,
        "conjugate": lambda _: "y = wᴴx with θ = conj(w)",
        "varying": lambda names: " and ".join(names).replace("lam", "λ") + " for each step",
    }
    return [words[name](getattr(settings, name)) for name in options if name in words]
