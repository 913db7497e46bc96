"""One way to call a target, as plain data that can be sent to a worker and put into words."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from rlsproof.conformance.calling.given import WEIGHTS, quantity
from rlsproof.conformance.calling.names import SURE


class Argument(NamedTuple):
    """It `is_named` if its name alone is sure of the meaning, without its default or its place."""

    name: str
    meaning: str
    by_position: bool = False
    doubt: int = SURE
    is_named: bool = True


class Layout(NamedTuple):
    """The form of one sample and of theta. A whole run has the steps along a first axis.

    phi: "vector" (n,), "rows" (p, n), "columns" (n, p), or "signal", the newest entry of a delay
        line. A whole run in "columns" is (n, K).
    y: "number", "vector" (p,) or "column" (p, 1).
    theta: "vector", "column" or "row".
    """

    phi: str = "vector"
    y: str = "number"
    theta: str = "vector"


class Place(NamedTuple):
    """Where a value is found: in the "result", an "attribute", or an "argument" changed in place.

    `key` is an index or a name, or None for the whole result. If `transposed`, the last two axes
    are swapped. If it `has_prior`, a row for theta0 comes first.
    """

    source: str
    key: int | str | None = None
    transposed: bool = False
    has_prior: bool = False

    def __str__(self) -> str:
        if self.source != "result":
            return f"the {self.source} {self.key}"
        return "the result" if self.key is None else f"result[{self.key!r}]"


@dataclass(frozen=True)
class Way:
    """With a `method`, the target is a class that is built from `build`. `call` takes the data.

    A function that is called `stepwise` is handed back what it left in the `carried` places.
    `shown` holds what the target `returns`, in the words of a Contract. `unused` names the
    arguments that keep their defaults, and `single` says why p > 1 is not tried, if it is not.
    """

    call: tuple[Argument, ...]
    stepwise: bool
    method: str = ""
    build: tuple[Argument, ...] = ()
    unused: tuple[str, ...] = ()
    layout: Layout = Layout()  # noqa: RUF009 (a tuple)
    carried: tuple[tuple[str, Place], ...] = ()
    returns: str = "theta"
    shown: Place | None = None
    P: Place | None = None
    single: str = "it takes only p = 1"
    warning: str = ""

    @property
    def arguments(self) -> dict[str, Argument]:
        """By the quantity that each conveys."""
        return {quantity(a.meaning): a for a in (*self.build, *self.call)}

    @property
    def doubt(self) -> int:
        return max(argument.doubt for argument in self.arguments.values())

    @property
    def is_one_step(self) -> bool:
        return self.stepwise and not self.method

    def weighings(self) -> list["Way"]:
        """The way with its weights in each form, the most general first. Or just itself."""
        if (given := self.arguments.get("weights")) is None:
            return [self]
        calls = ([a._replace(meaning=m) if a is given else a for a in self.call] for m in WEIGHTS)
        return [replace(self, call=tuple(call)) for call in calls]


_PRIORS = {
    "δ": "P0 = {}·I",
    "1/δ": "P0 = I/{}",
    "√δ": "P0 = {}²·I",
    "diag(P0)": "P0 has the diagonal {}",
}
_RETURNS = {
    "theta": "θ",
    "final": "Only the final θ",
    "prediction": "The prediction φθ",
    "error": "The error y − φθ",
}
_STATES = {"θ0": "θ", "P0": "P", "P0⁻¹": "P⁻¹"}


def describe(way: Way, name: str, outputs: int | None, dtype: str) -> str:
    """A few sentences from which the author of the code can tell a wrong guess."""

    def spelled(function: str, arguments: tuple[Argument, ...]) -> str:
        words = {"dtype": dtype} | (_STATES if way.is_one_step else {})
        pairs = [(a.name, words.get(a.meaning, a.meaning)) for a in arguments]
        return f"{function}({', '.join(a if a == b else f'{a}={b}' for a, b in pairs)})"

    text = spelled(way.method or name, way.call)
    text = f"{spelled(name, way.build)}, then {text}" if way.method else text
    text += " for each sample" if way.stepwise else " for the whole run"
    text += f", where {shapes(way, outputs)}"
    if (prior := way.arguments.get("P0")) and prior.meaning in _PRIORS:
        called = "δ" if prior.name == "P0" else prior.name
        text += f", and {_PRIORS[prior.meaning].format(called)}"
    text += f". {_RETURNS[way.returns]} is read from {way.shown}"
    text += f", and P from {way.P}." if way.P else "."
    text += f" {way.warning}" if way.warning else ""
    return text + (f" Left at the default: {', '.join(way.unused)}." if way.unused else "")


def shapes(way: Way, outputs: int | None) -> str:
    p, steps = "1" if way.single else "p", [] if way.stepwise else ["K"]
    phi = {"vector": ["n"], "rows": [p, "n"], "columns": ["n", p], "signal": []}[way.layout.phi]
    y = {"number": [], "vector": [p], "column": [p, "1"]}[way.layout.y]
    phi = ["n", "K"] if steps and way.layout.phi == "columns" else steps + phi

    def shaped(axes: list[str]) -> str:
        return f"has shape ({', '.join(axes)}{',' * (len(axes) == 1)})" if axes else "is a number"

    signal = "φ is the signal that feeds its delay line"
    first = signal if way.layout.phi == "signal" else f"φ {shaped(phi)}"
    return f"{first} and y {shaped(steps + y + ([str(outputs)] if outputs else []))}"
