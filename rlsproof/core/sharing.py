"""Sharing a list of jobs with a second process.

This process works from the first job and the other from the last, until they meet. So the shares
need no planning, neighbouring jobs can reuse each other's work, and if the other process is slow or
dies, this one does more.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


@contextmanager
def from_both_ends(
    work: Callable[[Job], Result], jobs: Sequence[Job]
) -> Iterator[Iterator[Result]]:
    """Start the other process, and give an iterator over all the results as they come.

    That process may be a fresh interpreter, so it must be able to import `work`.
    Leaving the block stops it, which a pool would wait for.
    """
    spawning = multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("fork") if _may_fork() else spawning
    receiver, sender = context.Pipe(duplex=False)
    arguments = work, jobs[::-1], receiver, sender, gc.get_threshold()
    worker = context.Process(target=_send, args=arguments, daemon=True)
    # Unless it starts, the pipe is at its end at once and all the work is done here.
    with sender, suppress(OSError):
        if _cores() > 1 and not multiprocessing.current_process().daemon:
            worker.start()
    try:
        yield _gather(work, deque(jobs), receiver)
    finally:
        if worker.pid is not None:
            worker.terminate()
            worker.join()
        receiver.close()


def _may_fork() -> bool:
    """A fork need not load the modules again, but is safe only on Linux and with one thread."""
    return sys.platform == "linux" and threading.active_count() == 1


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # A container may be allowed fewer than the machine has.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _gather(
    work: Callable[[Job], Result], waiting: deque[Job], receiver: Connection
) -> Iterator[Result]:
    # If the other process dies, doing its work here recovers, or shows the cause.
    while waiting:
        try:
            if len(waiting) == 1 or receiver.poll():
                result = receiver.recv()
                waiting.pop()
                yield result
                continue
        except (EOFError, OSError):
            break
        yield work(waiting.popleft())
    yield from map(work, waiting)


def _send(
    work: Callable[[Job], object],
    jobs: Sequence[Job],
    receiver: Connection,
    sender: Connection,
    gc_thresholds: tuple[int, int, int],
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, leave without a traceback.
    gc.set_threshold(*gc_thresholds)
    receiver.close()  # so that sending fails if the first process has been killed
    with suppress(Exception):  # The first process will meet the same error, and report it.
        for job in jobs:
            sender.send(work(job))
