"""How long work tells its caller how far it has come."""

from collections.abc import Callable

# It takes a label, the amount done and the total.
Progress = Callable[[str, int, int], None]


def silent(label: str, done: int, total: int) -> None:
    """The progress function of a caller who gave none."""
