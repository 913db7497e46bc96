"""Status 1 means "wrong", so nothing else that goes amiss may give it."""

import os
import signal
import subprocess
import sys

import pytest
import typer

from rlsproof import starters

COMMAND = [sys.executable, "-m", "rlsproof"]
PRINTING = [["init", "python"], ["--help"], ["--version"], ["init", "--help"]]


@pytest.fixture
def raising(cli, monkeypatch):
    """Run a command in which the library raises the given error."""

    def run(error):
        def fail(language):
            raise error

        monkeypatch.setattr(starters, "files", fail)
        return cli("init", "c")

    return run


@pytest.mark.parametrize("error", [ValueError("two\nlines"), EOFError(), MemoryError(), OSError(5)])
def test_an_unexpected_error_gets_status_70_and_one_line(error, raising, monkeypatch):
    monkeypatch.delenv("RLSPROOF_TRACEBACK")
    status, out, err = raising(error)
    assert (status, out, err.count("\n")) == (70, "", 1)
    assert type(error).__name__ in err and "RLSPROOF_TRACEBACK=1" in err


def test_the_traceback_is_shown_on_request(raising, monkeypatch):
    monkeypatch.setenv("RLSPROOF_TRACEBACK", "1")
    status, _, err = raising(ValueError("why"))
    assert (status, err.startswith("Traceback"), "in fail" in err) == (70, True, True)


@pytest.mark.parametrize("error", [KeyboardInterrupt(), typer.Abort()])
def test_an_interruption_gets_status_130(error, raising):
    assert raising(error) == (130, "", "")


def test_ctrl_c_during_a_check_gets_status_130():
    interrupting = [*COMMAND, "check", "--exec", "kill -INT $PPID; sleep 60"]
    done = subprocess.run(
        interrupting,
        capture_output=True,
        # A shell starts a background job, as the tests may be, with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize("arguments", PRINTING, ids=" ".join)
def test_a_reader_that_leaves_gets_status_141(arguments, tmp_path):
    read, write = os.pipe()
    os.close(read)
    done = subprocess.run(COMMAND + arguments, stdout=write, stderr=subprocess.PIPE, cwd=tmp_path)
    os.close(write)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("arguments", "status"), [(["init", "python"], 70), (["init", "cobol"], 2), (["--no"], 70)]
)
def test_output_that_cannot_be_written_is_no_verdict(arguments, status, tmp_path):
    (tmp_path / "log").touch()
    with (tmp_path / "log").open() as read_only:
        done = subprocess.run(COMMAND + arguments, stdout=read_only, stderr=read_only, cwd=tmp_path)
    assert done.returncode == status


@pytest.mark.parametrize(("chosen", "printed"), [("", "'θ'".encode()), ("cp1252", rb"'\u03b8'")])
def test_redirected_output_is_utf_8_unless_the_user_chose(chosen, printed):
    # An ASCII locale stands in for the ANSI code page that Windows gives to a pipe.
    ascii_locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    script = r"import sys, rlsproof.cli as c; sys.argv[1:] = ['init', '\u03b8']; c.main()"
    env = {**os.environ, **ascii_locale, "PYTHONIOENCODING": chosen}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True)
    assert printed in done.stderr
