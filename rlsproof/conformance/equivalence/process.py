"""A decision in a process of its own, which loads the step afresh and can be left to run."""

import gc
import os
import pickle
import queue
import subprocess
import sys
from contextlib import suppress
from typing import IO, Any

from rlsproof.conformance.equivalence.decision import Decision
from rlsproof.conformance.equivalence.question import Question
from rlsproof.conformance.runners.process import Child, timed_out
from rlsproof.conformance.specs import loaded
from rlsproof.core.errors import InputError

_START_SECONDS = 120  # for NumPy and SymPy to load on a busy machine; not the step's own time
_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY, _ENDED = "ready", "ended"


class Deciding:
    """It starts at once. Close it, whether or not its `result` was wanted."""

    def __init__(self, target: str, question: Question) -> None:
        self._question, self._replies = question, queue.SimpleQueue[Any]()
        self._child = Child(
            [sys.executable, "-c", _SCRIPT, *map(str, sys.path)], subprocess.PIPE, self._read
        )
        if pipe := self._child.process.stdin:
            with suppress(OSError), pipe:  # `result` reports its death
                pickle.dump((target, question), pipe)

    def result(self, timeout: float) -> Decision:
        """Raises InputError if the target does not load, or is no step."""
        try:
            reply = self._replies.get(timeout=_START_SECONDS)
            reply = self._replies.get(timeout=timeout) if reply == _READY else reply
        except queue.Empty:
            reply = Decision("unknown", self._question.subject, reason=timed_out(timeout).message)
        if isinstance(reply, InputError):
            raise reply
        if isinstance(reply, Decision):
            return reply
        with suppress(subprocess.TimeoutExpired):
            self._child.process.wait(timeout)
        self.close()
        return Decision("unknown", self._question.subject, reason=self._child.death().message)

    def close(self) -> None:
        self._child.stop()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(_ENDED)


def serve() -> None:
    target, question = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb", buffering=0) as replies:
        os.dup2(2, 1)  # what the step prints is no reply
        gc.disable()  # SymPy loads sooner without it
        # Before the user's folder joins the path, where a file could hide one of SymPy's imports.
        from rlsproof.conformance.equivalence.deciding import decide

        gc.freeze()
        gc.enable()
        pickle.dump(_READY, replies)
        sys.argv = [target]
        try:
            pickle.dump(decide(loaded(target), question), replies)
        except InputError as error:
            pickle.dump(error, replies)
