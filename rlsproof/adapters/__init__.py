"""Published packages behind the checker's interface, one to a module.

An adapter only passes arguments and reads results. It skips what the package's interface cannot
express, and repairs nothing.
"""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from rlsproof.conformance.calling.driving import drive
from rlsproof.conformance.calling.given import Given
from rlsproof.conformance.calling.ways import Argument, Layout, Place, Way
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

__all__: list[str] = []


def need(module: str) -> ModuleType:
    """Import from an optional package, or say how to get it."""
    package = module.partition(".")[0]
    if find_spec(package) is None:
        raise InputError(f"{package} is not installed; install it with: pip install {package}")
    return import_module(module)


def adapter(
    cls: Callable[..., Any],
    build: dict[str, str],
    method: str,
    call: dict[str, str],
    *,
    theta: str,
    P: str | None = None,
    layout: Layout = Layout(),  # noqa: B008 (a tuple)
    stepwise: bool = True,
) -> Callable[..., Any]:
    """A class as a function of the released signature. This spells out what `check` would find.

    `build` and `call` give each argument's meaning, and `theta` and `P` name attributes. The
    history of a whole run has a column for each step.
    """
    called, built = (tuple(Argument(*pair) for pair in each.items()) for each in (call, build))
    shown = Place("attribute", theta, transposed=not stepwise)
    P_place = Place("attribute", P) if P else None
    way = Way(called, stepwise, method, built, layout=layout, shown=shown, P=P_place)

    def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> Any:
        if "theta0" not in way.arguments:
            require_zero_start(theta0)
        thetas, Ps = drive(cls, way, Given(phi, y, lam, theta0, P0, {}))
        return thetas if Ps is None else (thetas, Ps)

    return rls


def require_zero_start(theta0: Array) -> None:
    if theta0.any():
        raise NotImplementedError("it takes only θ0 = 0")
