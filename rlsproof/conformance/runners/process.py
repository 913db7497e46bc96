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
from rlsproof.conformance.runners.statuses import describe_exit

CHUNK_BYTES = 1 << 16  # what a pipe holds on Linux, so that one read empties it
# A report quotes enough of standard error for an error message, but not for a whole traceback.
_QUOTED_LINES, _QUOTED_CHARACTERS = 3, 300
_TAIL_BYTES = 2000  # ample for those characters, at up to four bytes each
_READER_SECONDS = 1  # a descendant that left the process group may hold a pipe open for ever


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
        while chunk := os.read(pipe.fileno(), CHUNK_BYTES):
            self._tail = (self._tail + chunk)[-_TAIL_BYTES:]

    def stop(self) -> None:
        """End the process and all that it started, and finish reading."""
        _kill_tree(self.process)
        self.process.wait()
        if self.process.stdin:
            with suppress(OSError):
                self.process.stdin.close()
        for thread in self._threads:
            thread.join(_READER_SECONDS)

    def last_words(self) -> str:
        """The end of standard error, as a clause to add to a message."""
        lines = self._tail.decode(errors="replace").strip().splitlines()[-_QUOTED_LINES:]
        quoted = " / ".join(map(str.strip, lines))[-_QUOTED_CHARACTERS:]
        return f"; it last wrote: {quoted}" if lines else ""

    def death(self) -> NoOutput:
        """Why a process that has ended by itself gave no answer."""
        kind, message = describe_exit(self.process.returncode)
        return NoOutput(kind, message + self.last_words())


def _kill_tree(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        # `kill` alone would end cmd.exe and leave its program running. taskkill finds the
        # descendants through their parent, so it must come first.
        with suppress(OSError):
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        process.kill()


def timed_out(seconds: float) -> NoOutput:
    return NoOutput("timeout", f"it gave no answer within {seconds:g} s")
