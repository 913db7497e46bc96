"""What an example hands back."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from matplotlib.figure import Figure

from rlsproof.paper.examples.drawing import to_png
from rlsproof.report import Field, Section, as_text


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
        return as_text(sections)

    def _repr_png_(self) -> bytes:
        return self.png


def format_small(value: float, floor: float) -> str:
    """A size whose digits mean nothing below `floor`."""
    return f"less than {floor:.0e}" if value < floor else f"{value:.0e}"


def format_vector(values: Iterable[Any]) -> str:
    return f"[{' '.join(f'{float(x):.3f}' for x in values)}]"
