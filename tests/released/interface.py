"""A description of the public names, as plain data that can be kept and compared."""

import dataclasses
import inspect
from importlib import import_module


def find(name):
    module, _, attribute = name.partition(":")
    return getattr(import_module(module), attribute)


def parameters(function):
    """Each parameter as [name, kind, default], where the default is None if there is none."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _shown(p.default)] for p in found
    ]


def members(cls):
    """The public attributes of a class, with the parameters of those that are methods."""
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    names = sorted(name for name in {*dir(cls), *fields} if not name.startswith("_"))
    values = {name: getattr(cls, name, None) for name in names}
    return {name: parameters(x) if inspect.isroutine(x) else None for name, x in values.items()}


def options(command):
    """Each option of a command with its default, and the number of values that it takes."""
    return {
        name: [_shown(parameter.default), parameter.nargs, parameter.required]
        for parameter in command.params
        for name in parameter.opts
    }


def commands():
    from typer.main import get_command

    from rlsproof.cli import app

    return {name: options(command) for name, command in get_command(app).commands.items()}


def _shown(default):
    return repr(default) if isinstance(default, str | int | float | tuple | None) else "an object"
