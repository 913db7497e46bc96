"""Where Python code lives: a named target in a process of its own, a callable in this one."""

import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, Any

from rlsproof.conformance.model import NoOutput
from rlsproof.conformance.runners.calls import Loaded
from rlsproof.conformance.runners.process import Child, timed_out
from rlsproof.core.errors import InputError

_START_SECONDS = 120  # for Python and NumPy to load on a busy machine; not the target's own time
_POLL_SECONDS = 0.02  # how soon a dead worker is noticed; a reply is seen at once
_ALARM_REPEAT_SECONDS = 0.5  # a bare `except:` in the target may swallow the first alarm
_SOONEST_ALARM_SECONDS = 1e-3  # a delay of 0 would cancel a timer that is overdue
_TIMED = ("run", "survey")  # the other requests are our own work
# The worker sees the modules that this process sees.
_WORKER_SCRIPT = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from rlsproof.conformance.runners.worker import serve; serve()"
)


class _Interpreter(Child):
    """A worker's process. It loads Python and NumPy at once, and a target only when told to."""

    def __init__(self) -> None:
        self.replies = queue.SimpleQueue[Any]()
        command = [sys.executable, "-c", _WORKER_SCRIPT, *map(str, sys.path)]
        super().__init__(command, subprocess.PIPE, self._read)

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(pipe))

    def send(self, message: object) -> None:
        if pipe := self.process.stdin:
            with suppress(OSError):  # its death is reported when a reply is awaited
                pickle.dump(message, pipe)
                pipe.flush()


_started_early: list[_Interpreter] = []


@contextmanager
def early_start() -> Iterator[None]:
    """Start the next worker's process now, so that it loads while this process does."""
    _started_early.append(_Interpreter())
    try:
        yield
    finally:
        while _started_early:
            _started_early.pop().stop()


class Worker:
    """One process serves every case, and is replaced if it dies."""

    def __init__(self, target: str, precision: str | None, timeout: float) -> None:
        self._target, self._precision, self._timeout = target, precision, timeout
        self._child: _Interpreter | None = None
        self._is_busy = False  # with what it was told, which must not count against a timeout
        self.deaths = 0
        # Work for this process to do while the other serves the next request.
        self.meanwhile: Callable[[], object] | None = None

    def ask(self, method: str, *arguments: Any) -> Any:
        """What this method of `Loaded` returns there, or a NoOutput."""
        if self._child is None and (failure := self._start()):
            return failure
        if self._is_busy:
            self._reply(_START_SECONDS)
            self._is_busy = False
            return self.ask(method, *arguments)
        assert self._child
        self._child.send((method, arguments))
        work, self.meanwhile = self.meanwhile, None
        if work:
            work()
        return self._reply(self._timeout if method in _TIMED else _START_SECONDS)

    def tell(self, method: str) -> None:
        """Have it call a method that gives no result, and go on without waiting for that."""
        if self._child and not self._is_busy:
            self._child.send((method, ()))
            self._is_busy = True
        else:
            self.ask(method)

    def close(self) -> None:
        self._is_busy = False
        if self._child:
            self._child.stop()
        self._child = None

    def _start(self) -> NoOutput | None:
        self._child = _started_early.pop() if _started_early else _Interpreter()
        self._child.send((self._target, self._precision))
        failure = self._reply(_START_SECONDS) or self._reply(self._timeout)
        if isinstance(failure, NoOutput) and failure.kind == "timeout":
            return NoOutput("timeout", f"while it was imported, {failure.message}")
        if failure:
            reason = failure.message if isinstance(failure, NoOutput) else failure
            raise InputError(f"cannot load {self._target}: {reason}")
        return None

    def _reply(self, seconds: float) -> Any:
        child, deadline = self._child, time.monotonic() + seconds
        assert child
        while child.process.poll() is None:
            with suppress(queue.Empty):
                return child.replies.get(timeout=_POLL_SECONDS)
            if time.monotonic() > deadline:
                self.close()
                return timed_out(seconds)
        self.close()
        self.deaths += 1
        return child.death() if child.replies.empty() else child.replies.get()


class _TimedOut(BaseException):
    """Not an Exception, so that the code under test does not catch it by the way."""


class Here:
    """A callable in this process."""

    deaths = 0

    def __init__(self, target: Callable[..., Any], precision: str | None, timeout: float) -> None:
        self._loaded, self._timeout = Loaded(target, precision, is_guest=True), timeout

    def ask(self, method: str, *arguments: Any) -> Any:
        action = partial(getattr(self._loaded, method), *arguments)
        return within(self._timeout, action) if method in _TIMED else action()

    tell = ask


def within(timeout: float, action: Callable[[], Any]) -> Any:
    """Only the main thread on POSIX can be timed out."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        return action()

    def expire(*_: object) -> None:
        raise _TimedOut

    started = time.monotonic()
    handler = signal.signal(signal.SIGALRM, expire)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, timeout, _ALARM_REPEAT_SECONDS)
    try:
        return action()
    except _TimedOut:
        return timed_out(timeout)
    finally:
        # Hand the timer back to whoever had it, such as a test runner.
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if delay:
            left = max(delay - (time.monotonic() - started), _SOONEST_ALARM_SECONDS)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
