"""The header silences the warning that rounding its numbers to float would give, and no other."""

import hashlib
import re
import subprocess

import pytest

from tests.support import need_program

# The digest of vectors.h as first released, when it had no pragmas.
WITHOUT_PRAGMAS = "77cb3c476801f34a743b9d0a49f4d586fa1702e5500bed015adf79ca26ef8e44"
PRAGMAS = re.compile(
    r"(/\*.*\*/\n)?#if defined\(__GNUC__\).*\n(#pragma .*\n|#elif .*\n)+#endif\n\n"
)


def test_the_pragmas_are_all_that_differs_from_the_first_release(folder):
    rest, blocks = PRAGMAS.subn("", (folder / "vectors.h").read_text())
    assert (blocks, hashlib.sha256(rest.encode()).hexdigest()) == (2, WITHOUT_PRAGMAS)


@pytest.mark.parametrize(("compiler", "language"), [("gcc", "c"), ("g++", "c++")])
def test_only_the_user_s_own_conversions_warn(compiler, language, folder):
    source = '#include "vectors.h"\nconst void *used = rlsproof_vectors;\nfloat mine = 0.1;\n'
    flags = ["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-DRLSPROOF_FLOAT32", f"-I{folder}"]
    command = [need_program(compiler), *flags, "-fsyntax-only", "-x", language, "-"]
    done = subprocess.run(command, input=source, capture_output=True, text=True, check=True)
    assert re.findall(r"^(\S+?:\d+):\d+: warning", done.stderr, re.MULTILINE) == ["<stdin>:3"]
