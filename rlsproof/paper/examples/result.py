"""What an example hands back."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from matplotlib.figure import Figure

from rlsproof.paper.examples.drawing import to_png
from rlsproof.report import Field, Section, as_text

# The paper's symbols, for a reader who does not have it open. A report explains those that it uses.
_NOTATION = {
    "F_{": "F_{j,j+N} is the information Σφᵀφ in the window of steps j to j + N.",
    "α": "The regressor is persistently exciting if the information in every window of N + 1 steps "
    "lies between αI and βI, with α > 0.",
    "z_k": "z_k is the predicted error, φ_k θ_k − y_k.",
    "θ̃": "θ̃ is the parameter error: the estimate θ_k less the true θ.",
    "κ(": "κ(P) is the condition number of P.",
    "ψ": "ψ holds the size of the regressor along each singular vector of P.",
}


@dataclass(frozen=True)
class Observation:
    """Something that the paper observes, what was measured, and whether the two agree."""

    claim: str
    measured: str
    holds: bool
    note: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "holds", bool(self.holds))


@dataclass(frozen=True, eq=False)
class Result:
    """One example, recomputed. It can be pickled.

    `label` is the example's label in the paper's LaTeX source. `settings` are the paper's, and
    `choices` are ours, where it is silent or has a misprint. `figure()` draws a new figure.
    """

    number: int
    title: str
    label: str
    caption: str
    settings: tuple[str, ...]
    choices: tuple[str, ...]
    observations: tuple[Observation, ...]
    figure: Callable[[], Figure] = field(repr=False)

    @cached_property
    def png(self) -> bytes:
        return to_png(self.figure())

    def to_json(self) -> dict[str, Any]:
        return {
            "number": self.number,
            "title": self.title,
            "label": self.label,
            "caption": self.caption,
            "settings": list(self.settings),
            "choices": list(self.choices),
            "observations": [asdict(observation) for observation in self.observations],
        }

    def __str__(self) -> str:
        setup = [Field("Setting", text) for text in self.settings]
        setup += [Field("Our choice", text) for text in self.choices]
        sections = [Section(f"Example {self.number}. {self.title}", setup)]
        for seen in self.observations:
            verdict = "Holds" if seen.holds else "Does not hold"
            parts = {verdict: seen.claim, "measured": seen.measured, "note": seen.note}
            sections.append(Section("", [Field(*part) for part in parts.items() if part[1]]))
        text = as_text(sections)
        notation = [Field("Notation", told) for sign, told in _NOTATION.items() if sign in text]
        sections[0] = Section(sections[0].title, setup + notation)
        return as_text(sections)

    def _repr_png_(self) -> bytes:
        return self.png


def format_small(value: float, floor: float) -> str:
    """A size whose digits mean nothing below `floor`."""
    return f"less than {floor:.0e}" if value < floor else f"{value:.0e}"


def format_vector(values: Iterable[Any]) -> str:
    return f"[{' '.join(f'{float(x):.3f}' for x in values)}]"
