"""Check, prove and diagnose recursive least squares (RLS) with forgetting."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rlsproof.conformance.checking import check
    from rlsproof.core.errors import InputError
    from rlsproof.core.problem import Problem, Trajectory
    from rlsproof.diagnosis import diagnose
    from rlsproof.oracle import reference

__version__ = "0.1.0"

# Loaded on first use, so that `import rlsproof` stays quick and brings in no SymPy or matplotlib.
_HOMES = {
    "InputError": "rlsproof.core.errors",
    "Problem": "rlsproof.core.problem",
    "Trajectory": "rlsproof.core.problem",
    "check": "rlsproof.conformance",
    "diagnose": "rlsproof.diagnosis",
    "reference": "rlsproof.oracle",
}

__all__ = ["InputError", "Problem", "Trajectory", "check", "diagnose", "reference"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rlsproof' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
