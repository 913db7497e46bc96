"""Commands that we print for the user to paste into a shell: sh, or cmd.exe on Windows."""

import re
import shlex
import sys
from collections.abc import Iterable

# What neither cmd.exe nor the program's own parser treats specially.
_PLAIN_ON_WINDOWS = re.compile(r"[\w@+:./\\-]*")


def join(words: Iterable[str]) -> str:
    """The command line that gives a program exactly these words."""
    if sys.platform != "win32":
        return shlex.join(words)
    # cmd.exe expands %NAME% even between quotes, so each % goes outside them, behind a caret.
    return " ".join("^%".join(map(_quote_for_cmd, word.split("%"))) or '""' for word in words)


def _quote_for_cmd(text: str) -> str:
    """`subprocess.list2cmdline` would leave & and | bare, and its \\" ends cmd.exe's quoting."""
    if _PLAIN_ON_WINDOWS.fullmatch(text):
        return text
    # The C runtime halves the backslashes before a quote, and reads "" between quotes as one.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
    return f'"{escaped}"'
