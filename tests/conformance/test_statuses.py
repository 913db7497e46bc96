"""Exit statuses. Those of Windows are made up here, from Microsoft's documentation."""

import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

import rlsproof
from rlsproof.conformance.runners import process, statuses
from rlsproof.conformance.runners.statuses import could_not_start, describe_exit

NOT_RECOGNIZED = "'harnes' is not recognized as an internal or external command,"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(statuses, "sys", SimpleNamespace(platform="win32"))


@pytest.mark.parametrize(
    ("status", "kind", "words"),
    [
        (3, "raised", "exited with status 3"),
        (255, "raised", "exited with status 255"),
        (-signal.SIGSEGV, "crashed", "SIGSEGV"),
        (128 + signal.SIGSEGV, "crashed", "SIGSEGV"),
        (-signal.SIGABRT, "raised", "SIGABRT"),
        (-40, "crashed", "signal 40"),  # a real-time signal, which has no name
    ],
)
def test_posix_statuses(status, kind, words):
    found, message = describe_exit(status)
    assert (found, words in message) == (kind, True)


@pytest.mark.parametrize(
    ("status", "kind", "words"),
    [
        (0xC0000005, "crashed", "0xC0000005, an access violation"),
        (0xC00000FD, "crashed", "a stack overflow"),
        (0xC0000374, "crashed", "0xC0000374"),  # heap corruption
        (0x80000003, "crashed", "0x80000003"),  # a breakpoint
        (0xC0000409, "raised", "0xC0000409"),  # abort()
        (0xC000008E, "raised", "0xC000008E"),  # a trapped division by zero
        (0xFFFFFFFF, "raised", "exited with"),  # exit(-1)
        (139, "raised", "exited with status 139"),  # no signal there
    ],
)
def test_windows_statuses(status, kind, words, windows):
    found, message = describe_exit(status)
    assert (found, words in message) == (kind, True)


@pytest.mark.parametrize(
    ("command", "status", "stderr", "missing"),
    [
        ("harnes", 9009, "", True),
        ("harnes --fast", 1, "in another language", True),
        ("cd build && harnes", 1, NOT_RECOGNIZED, True),
        ("cd build && harness", 1, "singular matrix", False),
        ('"my port/harness" --fast', 1, "singular matrix", False),
        ('"%PORT%/harness.exe"', 1, "singular matrix", False),
        ('"my port/harness"', 127, "", False),
    ],
)
def test_a_mistyped_command_on_windows(
    command, status, stderr, missing, windows, tmp_path, monkeypatch
):
    (tmp_path / "my port").mkdir()
    (tmp_path / "my port" / "harness.exe").touch(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATHEXT", ".com;.exe")
    monkeypatch.setenv("PORT", "my port")
    assert could_not_start(command, status, stderr) is missing


def test_a_mistyped_command_on_windows_is_bad_usage(windows):
    with pytest.raises(rlsproof.InputError, match="cannot run"):
        rlsproof.check(command="./no-such-program || exit 1")  # cmd.exe's status


def test_stopping_on_windows_ends_the_tree_while_its_root_lives(monkeypatch):
    child = process.Child([sys.executable, "-c", "input()"], subprocess.PIPE, lambda p: p.read())
    calls = []
    monkeypatch.setattr(process, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        subprocess, "run", lambda words, **_: calls.append((words, child.process.poll()))
    )
    child.stop()
    assert calls == [(["taskkill", "/F", "/T", "/PID", str(child.process.pid)], None)]
    assert child.process.returncode == -signal.SIGKILL
