"""Starter ports. Each folder here is one language's files, which `rlsproof init` copies out."""

import re
from pathlib import Path

from rlsproof.core.errors import InputError

__all__ = ["LANGUAGES", "commands", "files"]

LANGUAGES = ("c", "rust", "javascript", "octave", "python")
_ALIASES = {"matlab": "octave"}  # one set of files serves both


def files(language: str) -> dict[str, str | bytes]:
    """The contents of each file, by name."""
    contents: dict[str, str | bytes] = {**_sources(language)}
    if language == "c":
        from rlsproof import vectors

        contents |= vectors.files(vectors.suite(algorithm="rls"), ["c"])
    return contents


def commands(language: str) -> list[str]:
    """The commands that build and check it, which its comments give after a "$"."""
    sources = _sources(language).values()
    return [line for text in sources for line in re.findall(r"^\W*\$ (.+)$", text, re.MULTILINE)]


def _sources(language: str) -> dict[str, str]:
    language = _ALIASES.get(language, language)
    if language not in LANGUAGES:
        raise InputError(f"language is {language!r}; use one of {', '.join(LANGUAGES)}")
    paths = sorted(path for path in (Path(__file__).parent / language).iterdir() if path.is_file())
    return {path.name: path.read_text(encoding="utf-8") for path in paths}
