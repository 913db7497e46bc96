"""The short cases of every algorithm but plain RLS. `planned` makes their numbers."""

from typing import Literal, NamedTuple


class Plan(NamedTuple):
    """One case. `size` is that of its signals and sets eps or the like, unless the user did.

    prior: P0 is "dense" or "diagonal" with separate eigenvalues; "pair", dense with one double
    eigenvalue; "scalar", a multiple of I; "identity"; or "quiet", a multiple of I whose ties are
    split by first samples too small to forget anything in any basis.

    rows: "steered" keep clear of ties and of eps, and mostly forget some directions and not others;
    "random" are of the size of eps; "rich" excite every direction; "idle" leave a parameter and
    some samples out; "edge" start just either side of eps; "unit" are idle, and of size 1;
    "root" are of the size of sqrt(eps); "axes" keep P diagonal, so that no eigenvalue routine is
    blamed for an extreme scale.

    `reach` is a power of two that multiplies theta0 and y.
    """

    id: str
    catches: str
    n: int
    p: int
    lam: float
    steps: int
    size: float
    prior: Literal["dense", "diagonal", "pair", "scalar", "identity", "quiet"]
    rows: Literal["steered", "random", "rich", "idle", "edge", "unit", "root", "axes"] = "steered"
    zero_start: bool = False
    reach: float = 1.0


_SAFEGUARD = "a clamp, floor or dead zone that acts at some scale"
_QUIET = "the same faults in code that takes only P0 = delta I"
_TIE = "a step that no basis of a repeated eigenspace gives"

# fmt: off
PLANS = (
    Plan("scalar", "a wrong forgetting factor", 1, 1, 0.75, 6, 0.25, "scalar", zero_start=True),
    Plan("scalar-start", "theta0 or P0 misread", 1, 1, 0.6, 6, 3.0, "scalar"),
    Plan("scalar-edge", "a threshold slightly off", 1, 1, 0.8, 8, 0.25, "scalar", "edge", True),
    Plan("scalar-root", "a square against eps", 1, 1, 0.8, 8, 0.01, "scalar", "root", True),
    Plan("two", "forgetting everywhere or nowhere", 2, 1, 0.7, 6, 0.25, "dense"),
    Plan("three", "a transposed basis", 3, 1, 0.8, 8, 0.25, "dense"),
    Plan("three-large-eps", "the wrong quantity against eps", 3, 1, 0.7, 8, 3.0, "dense"),
    Plan("three-small-eps", "a threshold that is not eps", 3, 1, 0.9, 8, 0.01, "dense"),
    Plan("diagonal", "faults of code that takes a diagonal P0", 3, 1, 0.75, 8, 0.25, "diagonal",
         zero_start=True),
    Plan("edge", "a threshold slightly off", 3, 1, 0.8, 5, 3.0, "diagonal", "edge"),
    Plan("two-outputs", "row norms for column norms", 3, 2, 0.8, 8, 0.25, "dense"),
    Plan("square", "phi where its transpose belongs", 3, 3, 0.8, 6, 3.0, "dense"),
    Plan("tall", "more outputs than parameters", 2, 3, 0.85, 6, 0.25, "dense"),
    Plan("five", "faults that need more parameters", 5, 1, 0.9, 10, 0.25, "dense"),
    Plan("rich", "wrong forgetting under full excitation", 3, 1, 0.9, 6, 0.25, "dense", "rich"),
    Plan("root", "a square against eps", 3, 1, 0.9, 8, 0.01, "dense", "root"),
    Plan("idle", "forgetting with no excitation", 3, 1, 0.8, 10, 0.25, "diagonal", "idle"),
    Plan("no-forgetting", "a fault at lam = 1", 3, 1, 1.0, 8, 0.25, "scalar", "random", True),
    Plan("quiet-two", _QUIET, 2, 1, 0.7, 8, 3.0, "quiet", zero_start=True),
    Plan("quiet-three", _QUIET, 3, 1, 0.8, 10, 0.25, "quiet", zero_start=True),
    Plan("quiet-three-start", _QUIET, 3, 1, 0.75, 10, 3.0, "quiet"),
    Plan("quiet-four", _QUIET, 4, 1, 0.85, 12, 0.25, "quiet", zero_start=True),
    Plan("quiet-two-outputs", _QUIET, 3, 2, 0.8, 10, 0.25, "quiet", zero_start=True),
    Plan("tie-two", _TIE, 2, 1, 0.7, 1, 0.25, "scalar", "random", True),
    Plan("tie-pair", _TIE, 3, 1, 0.7, 1, 0.25, "pair", "random", True),
    Plan("tie-pair-rich", _TIE, 3, 1, 0.6, 1, 3.0, "pair", "rich", True),
    Plan("tie-three", _TIE, 3, 1, 0.75, 8, 0.25, "scalar", "random", True),
    Plan("tie-two-outputs", _TIE, 4, 2, 0.8, 8, 3.0, "scalar", "random"),
    Plan("identity", _TIE, 4, 1, 0.8, 10, 0.25, "identity", "random", True),
    Plan("identity-large-eps", _TIE, 3, 1, 0.7, 8, 1.5, "identity", "random", True),
    Plan("identity-idle", _TIE, 4, 1, 0.9, 12, 0.01, "identity", "unit", True),
    Plan("six", "a fault when few directions are kept", 6, 1, 0.95, 12, 0.25, "dense", "rich"),
    Plan("large-P", _SAFEGUARD, 1, 1, 0.8, 6, 2.0**-27, "diagonal", "axes", True),
    Plan("small-P", _SAFEGUARD, 1, 1, 0.8, 6, 2.0**14, "diagonal", "axes", True),
    Plan("large-errors", _SAFEGUARD, 2, 1, 0.8, 4, 0.25, "quiet", "random", True, 2.0**30),
    Plan("small-errors", _SAFEGUARD, 2, 1, 0.8, 4, 0.25, "quiet", "random", True, 2.0**-30),
    Plan("long", "a fault that starts late", 3, 1, 0.99, 150, 0.25, "quiet", zero_start=True),
)
# fmt: on
