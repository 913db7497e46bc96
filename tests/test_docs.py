"""Run the commands and snippets of each page, in order, in an empty folder.

The words after a fence's language say how (GitHub does not show them):

    sh, python          run it; a page's Python blocks share their variables
    ... exit=1          the last command must end with this status
    ... file=NAME       save the block under this name and do not run it
    ... needs=gcc,node  these programs must be installed
    ... repo            run it in the repository's root, as a test of its own
    ... long            it is slow, so its test is marked `long`; CI still runs it
    sh from=PAGE        do not run it; each of its lines must be in a block of that page
    sh setup            it installs or starts the tests; test_install.py and CI run these
    text output         each line, split at "...", must be in what the last block printed
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support import LONG, ROOT, need_program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    options: dict[str, str]
    code: str
    output: list[str]  # the `text output` blocks that follow it


def read_blocks(page):
    blocks = []
    for language, words, code in FENCE.findall(page.read_text(encoding="utf-8")):
        options = dict(word.partition("=")[::2] for word in words.split())
        if "output" in options:
            blocks[-1].output.append(code)
        elif "file" in options or language not in ("text", "math"):
            blocks.append(Block(language, options, code, []))
    return blocks


def anchors(page):
    """The names that GitHub gives to the page's headings, and those that the page sets itself."""
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.+)$", text, re.MULTILINE)
    names = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return names + re.findall(r'<a id="([^"]+)"', text)


def run_shell(code, folder, status):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-ec", code],
        cwd=folder,
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, f"{code}\n{done.stdout}\n{done.stderr}"
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", FENCE.sub("", text)):
        target = page.parent / file if file else page
        assert target.exists(), f"broken link to {file}"
        assert not anchor or anchor in anchors(target), f"{target.name} has no #{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_borrowed_commands_are_on_their_page(page):
    for block in read_blocks(page):
        if source := block.options.get("from"):
            others = read_blocks(ROOT / "docs" / source)
            shown = "".join(text for other in others for text in (other.code, *other.output))
            assert set(block.code.splitlines()) <= set(map(str.strip, shown.splitlines()))


def runs():
    """A test for each page, and one for each command that runs in the repository."""
    groups = {}  # by name, so that a command which two pages give runs only once
    for page in PAGES:
        for block in read_blocks(page):
            if "repo" in block.options:
                groups[block.code.strip()] = page, [block]
            elif not block.options.keys() & {"setup", "from"}:
                groups.setdefault(page.name, (page, []))[1].append(block)
    for name, (page, blocks) in groups.items():
        slow = any("long" in block.options for block in blocks)
        yield pytest.param(page, blocks, id=name, marks=[pytest.mark.long] * slow)


@pytest.mark.no_cover
@pytest.mark.parametrize(("page", "blocks"), list(runs()))
def test_blocks_run(page, blocks, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("RLSPROOF_SMALL", "0" if LONG else "1")  # see scripts/timing.py
    variables, printed = {"__name__": "snippet"}, ""
    for language, options, code, output in blocks:
        if "file" in options:
            (tmp_path / options["file"]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / options["file"]).write_text(code, encoding="utf-8")
        elif language == "sh":
            for program in filter(None, options.get("needs", "").split(",")):
                need_program(program)
            folder = ROOT if "repo" in options else tmp_path
            printed = run_shell(code, folder, int(options.get("exit", 0)))
        elif language == "python":
            exec(compile(code, page.name, "exec"), variables)
            printed = capsys.readouterr().out
        else:
            pytest.fail(f"nothing runs this {language} block:\n{code}")
        for piece in re.split(r"\n|\.\.\.", "".join(output)):
            assert " ".join(piece.split()) in " ".join(printed.split()), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_hides_its_failure(page):
    assert [b.code for b in read_blocks(page) if b.language == "sh" and "||" in b.code] == []


def test_every_benchmark_is_on_a_page():
    commands = "".join(block.code for page in PAGES for block in read_blocks(page))
    assert [p.name for p in (ROOT / "scripts").glob("bench_*.py") if p.stem not in commands] == []
