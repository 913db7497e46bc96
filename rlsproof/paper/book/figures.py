"""The figures, drawn while the proofs are checked."""

import multiprocessing
import signal
import struct
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection

from rlsproof.paper.examples import Result, run_example

_PNG_SIZE = slice(16, 24)  # where the header of a PNG file holds its width and height


def file_name(number: int) -> str:
    return f"example-{number:02}.png"


def pixels(png: bytes) -> tuple[int, ...]:
    """Width and height. A page that states them does not jump as its pictures load."""
    return struct.unpack(">II", png[_PNG_SIZE])


@contextmanager
def being_drawn(numbers: Sequence[int]) -> Iterator[Iterator[Result]]:
    """Start another process on the examples, and give an iterator over all their results.

    That process works from the last example, the slowest, and the iterator from the first, until
    they meet. Leaving the block stops the process, which a pool would wait for.
    """
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_send, args=(numbers[::-1], sender), daemon=True)
    worker.start()
    sender.close()
    try:
        yield _gather(deque(numbers), receiver)
    finally:
        worker.terminate()
        worker.join()
        receiver.close()


def _gather(waiting: deque[int], receiver: Connection) -> Iterator[Result]:
    while waiting:
        if len(waiting) > 1 and not receiver.poll():
            yield _drawn(waiting.popleft())
            continue
        number = waiting.pop()
        try:
            yield receiver.recv()
        except (EOFError, OSError):  # It died. Doing its work here recovers, or shows the cause.
            yield _drawn(number)


def _send(numbers: Sequence[int], sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, leave without a traceback.
    for number in numbers:
        sender.send(_drawn(number))


def _drawn(number: int) -> Result:
    result = run_example(number)
    _ = result.png
    return result
