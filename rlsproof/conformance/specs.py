"""Loading a spec by its name, for the command line and for saved cases."""

import hashlib
from pathlib import Path
from typing import Any

from rlsproof.algorithms import prototype
from rlsproof.conformance.runners.worker import load
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Spec
from rlsproof.core.sources import describe, name_of, quietly


def loaded(name: Any) -> Any:
    """The function or class that `file.py:name` or `module:name` names."""
    try:
        with quietly():
            return load(str(name))
    except (Exception, SystemExit) as error:
        reason = error if isinstance(error, InputError) else describe(error)
        raise InputError(f"cannot load {name}: {reason}") from None


def spec_from(given: Any) -> Spec:
    """From a function, a class or the name of either."""
    if isinstance(given, Spec):
        return given
    if callable(given):
        return prototype.probed(given, name_of(given))
    return prototype.probed(loaded(given), str(given), _digest(str(given)))


def stored_spec(name: str, digest: str | None, place: Path) -> Spec:
    """The spec that a file of cases names. Such a file must not be able to run just any code."""
    if digest is None or digest != _digest(name):
        state = "has changed since" if digest and _digest(name) else "is not a file that is here"
        raise InputError(
            f"{place} holds cases for the spec {name}, which {state}; give the spec with --spec"
        )
    return spec_from(name)


def _digest(name: str) -> str | None:
    path = Path(name.rpartition(":")[0])
    try:
        is_source = path.suffix == ".py" and path.is_file()
        # Git may change the line ends.
        return (
            hashlib.sha256(path.read_bytes().replace(b"\r", b"")).hexdigest() if is_source else None
        )
    except (OSError, ValueError):
        return None
