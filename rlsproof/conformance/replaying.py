"""The command that runs a case again."""

import shutil
import sys
from typing import Any

import numpy as np

from rlsproof.conformance.runners import Target
from rlsproof.core import shell
from rlsproof.core.sources import name_of


def replay_command(
    target: Target | None, command: str | None, options: dict[str, Any], parameters: dict[str, Any]
) -> str:
    """A shell command; for a callable, the Python call. `parameters` go through --set."""
    if callable(target):
        name = name_of(target) if name_of(target).isidentifier() else "implementation"
        values = {
            k: name_of(x) if callable(x) else repr(x) for k, x in (options | parameters).items()
        }
        return f"rlsproof.check({', '.join([name, *(f'{k}={x}' for k, x in values.items())])})"
    program = ["rlsproof"] if shutil.which("rlsproof") else [sys.executable, "-m", "rlsproof"]
    words = [*program, "check", *(["--exec", command] if command else [target] if target else [])]
    for name, value in options.items():
        parts = [name_of(x) if callable(x) else str(x) for x in np.ravel(value).tolist()]
        words.append(f"--{name.replace('_', '-')}")
        words += [] if value is True else parts if name == "arx" else [",".join(parts)]
    words += [word for name, x in parameters.items() for word in ("--set", f"{name}={x}")]
    return shell.join(words)
