"""A child process that cannot outlive its use, block on its output or fill the memory."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from rlsproof.conformance.model import NoOutput

_TAIL_BYTES = 2000


class Child:
    """`read` gets the standard output, in a thread. The end of standard error is kept."""

    def __init__(
        self, command: str | list[str], stdin: Any, read: Callable[[IO[bytes]], None]
    ) -> None:
        self.process = subprocess.Popen(
            command,
            shell=isinstance(command, str),
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        self._tail = b""
        self._threads = [
            threading.Thread(target=self._drain, args=pair, daemon=True)
            for pair in ((read, self.process.stdout), (self._keep_tail, self.process.stderr))
        ]
        for thread in self._threads:
            thread.start()

    @staticmethod
    def _drain(read: Callable[[IO[bytes]], None], pipe: IO[bytes]) -> None:
        with pipe:
            read(pipe)

    def _keep_tail(self, pipe: IO[bytes]) -> None:
        while chunk := os.read(pipe.fileno(), 1 << 16):
            self._tail = (self._tail + chunk)[-_TAIL_BYTES:]

    def stop(self) -> None:
        """End the process and all that it started, and finish reading."""
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                self.process.kill()
            else:
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        if self.process.stdin:
            with suppress(OSError):
                self.process.stdin.close()
        for thread in self._threads:
            # A descendant that left the process group may hold the pipe open.
            thread.join(1)

    def last_words(self) -> str:
        lines = self._tail.decode(errors="replace").strip().splitlines()[-3:]
        return f"; it last wrote: {' / '.join(map(str.strip, lines))[-300:]}" if lines else ""

    def death(self) -> NoOutput:
        """Why a process that has ended by itself gave no answer."""
        status = self.process.returncode
        # A shell reports a child that a signal killed as 128 plus the signal's number.
        number = -status if status < 0 else status - 128
        if number not in set(signal.Signals):
            return NoOutput("raised", f"it exited with status {status}{self.last_words()}")
        message = f"it crashed with {signal.Signals(number).name}{self.last_words()}"
        chosen = number in (signal.SIGABRT, signal.SIGFPE)
        return NoOutput("raised" if chosen else "crashed", message)


def timed_out(seconds: float) -> NoOutput:
    return NoOutput("timeout", f"it timed out: no answer within {seconds:g} s")
