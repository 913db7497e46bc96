"""The released cases for every algorithm but plain RLS.

As in uniform_cases.py, an entry here never changes under its id.
"""

from collections.abc import Iterator

from rlsproof.algorithms import method, record
from rlsproof.conformance.cases.planned import build
from rlsproof.conformance.cases.plans import Plan
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.problem import Method

_ONLY_DELTA = "the same faults in code that takes only P0 = delta I"

_SCALAR = Plan(
    "scalar", "a wrong forgetting factor", 1, 1, 3 / 4, 6, 1 / 4, "scalar", zero_start=True
)
_THREE = Plan("three", "a wrong formula or convention", 3, 1, 13 / 16, 8, 1 / 4, "dense")
_TWO_OUTPUTS = _THREE._replace(
    id="two-outputs", catches="rows ignored, or their norms mixed up", p=2
)
_PLAIN_PRIOR = _THREE._replace(
    id="plain-prior", catches=_ONLY_DELTA, prior="quiet", zero_start=True
)
_EDGE = Plan("edge", "a threshold slightly off", 1, 1, 13 / 16, 6, 1 / 4, "scalar", "edge", True)
_LARGE_P = Plan(
    "large-p", "a cap on P; a floor under eps", 1, 1, 7 / 8, 4, 2**-14, "diagonal", "axes", True
)
_ERRORS = Plan("", "", 2, 1, 7 / 8, 4, 1 / 4, "diagonal", "random", True)
_COMMON = (
    _SCALAR,
    _THREE,
    _PLAIN_PRIOR,
    Plan("five", "faults that need more parameters", 5, 1, 7 / 8, 8, 3.0, "dense"),
    Plan(
        "idle", "wrong forgetting with no excitation", 3, 1, 13 / 16, 10, 1 / 4, "diagonal", "idle"
    ),
    Plan("no-forgetting", "a fault at lam = 1", 3, 1, 1.0, 6, 1 / 4, "dense", "random"),
)
_SCALES = (
    _LARGE_P,
    _LARGE_P._replace(id="small-p", catches="a floor under P", size=2**14),
    _ERRORS._replace(id="large-errors", catches="a clamp on theta or the error", reach=2**30),
    _ERRORS._replace(id="small-errors", catches="a dead zone on the error", reach=2**-30),
)
_VDF = (
    *_COMMON,
    *_SCALES,
    _TWO_OUTPUTS,
    _EDGE,
    Plan("two", "forgetting everywhere or nowhere", 2, 1, 3 / 4, 6, 1 / 4, "dense"),
    Plan("large-eps", "the wrong quantity against eps", 3, 1, 3 / 4, 8, 3.0, "dense"),
    Plan("small-eps", "a threshold that is not eps", 3, 1, 7 / 8, 8, 1 / 128, "dense"),
    Plan("root", "a square against eps", 3, 1, 7 / 8, 8, 1 / 128, "dense", "root"),
    Plan("rich", "wrong forgetting under full excitation", 3, 1, 7 / 8, 6, 1 / 4, "dense", "rich"),
    Plan("square", "phi where its transpose belongs", 3, 3, 13 / 16, 6, 3.0, "dense"),
    Plan("tall", "code that needs p <= n", 2, 3, 7 / 8, 6, 1 / 4, "dense"),
    Plan("plain-prior-four", _ONLY_DELTA, 4, 1, 7 / 8, 10, 3.0, "quiet", zero_start=True),
    Plan("sixty-steps", "a fault that starts late", 3, 1, 63 / 64, 60, 1 / 4, "dense"),
)


def _variant(id: str, catches: str) -> tuple[Plan]:
    return (_THREE._replace(id=id, catches=catches),)


# A plan's size replaces the eps of VDF and the alpha of Kreisselmeier's scheme.
_GROUPS: tuple[tuple[Method, str, tuple[Plan, ...]], ...] = (
    (method("vdf", eps=1), "float32", _VDF),
    (
        method("vdf", eps=1),
        "float64",
        (_EDGE._replace(id="double-edge"), _LARGE_P._replace(id="double-large-p", size=2**-27)),
    ),
    (method("cao", eps=0), "float32", _COMMON),
    (method("cao", eps=1 / 4), "float32", (_EDGE, *_variant("dead-zone", "the dead zone ignored"))),
    (method("kreisselmeier", alpha=1), "float32", (*_COMMON, _TWO_OUTPUTS)),
    (
        method("kreisselmeier", alpha=1, order=3),
        "float32",
        _variant("order-3", "the order ignored"),
    ),
    (method("kreisselmeier", alpha=1, beta=1 / 8), "float32", _variant("second", "beta ignored")),
    (
        method("kreisselmeier", alpha=1, beta=1 / 8, order=3),
        "float32",
        _variant("second-order-3", "the order ignored in the second update"),
    ),
)


def cases(
    algorithm: str, n: int | None, lam: float | None, is_complex: bool = False
) -> Iterator[Case]:
    """One algorithm's cases, all at this n and lam if they are given."""
    groups = [group for group in _GROUPS if group[0].algorithm == algorithm]
    # An algorithm with no cases of its own gets those that assume nothing about it.
    several = () if record(algorithm).single_output else (_TWO_OUTPUTS,)
    usual = Settings.of(algorithm, {}).method, "float32", (*_COMMON, *_SCALES, *several)
    for chosen, precision, plans in groups or [usual]:
        settings = Settings(
            precision, n, lam, method=chosen, free_parameters=True, is_complex=is_complex
        )
        yield from (build(plan, settings) for plan in plans)
