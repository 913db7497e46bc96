"""Choosing the suite and the parameters for an algorithm."""

from importlib import import_module
from typing import Any, cast

from rlsproof.conformance.model import Settings, Suite
from rlsproof.core.problem import Method

_DIRECTIONAL = "rlsproof.conformance.directional"


def suite_for(settings: Settings) -> Suite:
    uniform = settings.method.algorithm == "rls"
    return cast(Suite, import_module("rlsproof.conformance.uniform" if uniform else _DIRECTIONAL))


def settings_for(algorithm: str, parameters: dict[str, Any], **options: Any) -> Settings:
    """Settings from a user's options. Parameters that are None take the algorithm's defaults."""
    given = {name: value for name, value in parameters.items() if value is not None}
    if algorithm == "rls":
        return Settings(method=Method(algorithm, **given), **options)
    defaults = import_module(_DIRECTIONAL).DEFAULTS.get(algorithm, {})
    method = Method(algorithm, **(defaults | given))
    return Settings(method=method, free_parameters=not given, **options)
