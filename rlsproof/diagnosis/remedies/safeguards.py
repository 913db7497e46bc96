"""The built-in safeguards against wind-up, each with the settings that are worth trying."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from rlsproof import estimators
from rlsproof.algorithms.trace_cap import TraceCap
from rlsproof.core.exact import Array
from rlsproof.diagnosis.covariance import memory
from rlsproof.diagnosis.remedies.starvation import Starvation
from rlsproof.report.wording import figure

Form = Callable[..., estimators.Estimator]

_THRESHOLDS = (0.1, 0.2, 0.5, 1, 2)  # shares of the useful excitation
_FLOORS = (1e-3, 1e-2, 0.1, 1)  # shares of the information that it keeps up


class _Capped(estimators.Covariance):
    def __init__(self, *arguments: Any, cap: float, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._algorithm = TraceCap({"cap": cap})

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        theta, P = super()._step(theta, P, phi, y)
        return theta, self._algorithm.adjust(P)


@dataclass(frozen=True)
class Safeguard:
    """`form` takes the setting as the keyword `parameter`. The mildest setting comes first."""

    kind: str
    wording: str
    form: Form
    parameter: str
    settings: list[float]

    def with_setting(self, setting: float) -> Form:
        return partial(self.form, **{self.parameter: setting})

    def change(self, setting: float) -> str:
        return f"{self.wording} {figure(setting)}"


def safeguards(starvation: Starvation) -> Iterator[Safeguard]:
    """In the order in which they are worth trying."""
    record, useful = starvation.record, np.float64(starvation.useful)
    thresholds = _short(useful * np.array(_THRESHOLDS))
    floors = useful**2 * memory(record.lam, record.last + 1) * np.array(_FLOORS)
    yield Safeguard("vdf", "VDF with ε =", estimators.FactoredVDF, "eps", thresholds)
    if record.p == 1:
        yield Safeguard(
            "cao", "Cao's scheme with a dead zone of", estimators.Cao, "eps", thresholds
        )
    # With alpha alone this is the algorithm `ridge`, which therefore needs no run of its own.
    wording = "Kreisselmeier's scheme with α ="
    yield Safeguard("kreisselmeier", wording, estimators.Kreisselmeier, "alpha", _short(floors))
    yield Safeguard("trace-cap", "a cap on trace P of", _Capped, "cap", _short(1 / floors))


def _short(settings: np.ndarray) -> list[float]:
    """With one digit, so that the setting that is printed is the one that was run."""
    return [float(f"{x:.0e}") for x in np.clip(settings, 1e-300, 1e300)]
