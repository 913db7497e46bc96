"""A released path to `rlsproof.InputError`."""

from rlsproof.core.errors import InputError

__all__ = ["InputError"]
