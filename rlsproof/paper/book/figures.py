"""The figures, drawn while the proofs are checked."""

import struct
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager

from rlsproof.core.sharing import from_both_ends
from rlsproof.paper.examples import Result, run_example

_PNG_SIZE = slice(16, 24)  # where the header of a PNG file holds its width and height


def file_name(number: int) -> str:
    return f"example-{number:02}.png"


def pixels(png: bytes) -> tuple[int, ...]:
    """Width and height. A page that states them does not jump as its pictures load."""
    return struct.unpack(">II", png[_PNG_SIZE])


def being_drawn(numbers: Sequence[int]) -> AbstractContextManager[Iterator[Result]]:
    """Start another process on the examples, from the last, which is the slowest."""
    return from_both_ends(_drawn, numbers)


def _drawn(number: int) -> Result:
    result = run_example(number)
    _ = result.png
    return result
