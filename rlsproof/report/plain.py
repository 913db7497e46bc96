"""Results as the lists, dictionaries and numbers that strict JSON holds."""

import math
from collections.abc import Callable
from typing import Any


def plain(value: Any, not_finite: Callable[[float], Any] = lambda number: None) -> Any:
    """JSON has no NaN or infinity, so `not_finite` says what stands for one."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: plain(entry, not_finite) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry, not_finite) for entry in value]
    return not_finite(value) if isinstance(value, float) and not math.isfinite(value) else value
