"""What the exit status of a process says, on POSIX and on Windows. Only Linux is tested."""

import ntpath
import os
import re
import shutil
import signal
import sys
from typing import Literal

_SIGNAL_OFFSET = 128  # a shell adds this to the number of the signal that killed its child
# A failed assertion or a floating-point trap is a stop that the code asked for.
_CHOSEN_SIGNALS = (signal.SIGABRT, signal.SIGFPE)
_SH_CANNOT_START = (126, 127)  # "not executable" and "not found"

# On Windows, a process that dies of an exception has that NTSTATUS code as its exit status. The
# system's own codes start with these hexadecimal digits; exit(-1) and C++ exceptions do not.
_NTSTATUS_PREFIXES = (0x8, 0xC)
_NTSTATUS_NAMES = {0xC0000005: "an access violation", 0xC00000FD: "a stack overflow"}
# The counterparts of _CHOSEN_SIGNALS: fail-fast, which abort() uses, and the arithmetic traps.
_CHOSEN_NTSTATUS = (0xC0000409, *range(0xC000008D, 0xC0000096))
_CMD_CANNOT_START = (9009, 0xC0000135)  # "not found", and a missing DLL
# The commands inside cmd.exe that may come before a program. No file has their names.
_CMD_BUILT_INS = ("call", "cd", "chdir", "echo", "exit", "for", "if", "pushd", "set", "type")


def describe_exit(status: int) -> tuple[Literal["raised", "crashed"], str]:
    """Whether the code chose to stop or crashed, and how, for a `Popen.returncode`."""
    if status >> 28 in _NTSTATUS_PREFIXES:
        name = f", {_NTSTATUS_NAMES[status]}" if status in _NTSTATUS_NAMES else ""
        message = f"it crashed with status 0x{status:08X}{name}"
        return "raised" if status in _CHOSEN_NTSTATUS else "crashed", message
    number = -status if status < 0 else status - _SIGNAL_OFFSET
    if sys.platform == "win32" or number not in signal.valid_signals():
        return "raised", f"it exited with status {status}"
    name = signal.Signals(number).name if number in set(signal.Signals) else f"signal {number}"
    return "raised" if number in _CHOSEN_SIGNALS else "crashed", f"it crashed with {name}"


def could_not_start(command: str, status: int, stderr: str) -> bool:
    """Whether it was the shell that failed, so that the program never ran."""
    if sys.platform != "win32":
        return status in _SH_CANNOT_START
    # `cmd /c` also reports a missing program with 1, as any program may. Its message settles the
    # matter only in English, so we look for the program too.
    return status in _CMD_CANNOT_START or (
        status == 1
        and ("is not recognized as an internal" in stderr or not _cmd_finds_program(command))
    )


def _cmd_finds_program(command: str) -> bool:
    first_word = re.search(r'"[^"]*"|[^\s"&|<>()@]+', command)
    name = ntpath.expandvars(first_word[0].strip('"')) if first_word else ""
    # Before Python 3.12, `which` adds no extension to a name that has a folder.
    extensions = ["", *os.environ.get("PATHEXT", "").split(";")]
    return name.lower() in _CMD_BUILT_INS or any(shutil.which(name + e) for e in extensions)
