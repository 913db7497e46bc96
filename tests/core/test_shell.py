import subprocess
import sys

import pytest

from rlsproof.core.shell import join


def test_the_shell_gives_back_the_words():
    words = ["plain", "two words", "", "it's", '"', "$HOME", "a;b", "*", "θ"]
    printed = subprocess.check_output(join(["printf", r"%s\n", *words]), shell=True, text=True)
    assert printed.splitlines() == words


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\ports\rls.py:update", r"C:\ports\rls.py:update"),
        ("", '""'),
        ("my rls.exe", '"my rls.exe"'),
        ("it's", '"it\'s"'),
        ("a&b|c", '"a&b|c"'),
        ("my port\\", r'"my port\\"'),
        ('"my rls.exe" & more', '"""my rls.exe"" & more"'),
        (r"a\"b", r'"a\\""b"'),
        ("%PATH% x", '^%PATH^%" x"'),
    ],
)
def test_windows_gets_the_quotes_of_cmd(word, quoted, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert join(["rlsproof", word]) == f"rlsproof {quoted}"
