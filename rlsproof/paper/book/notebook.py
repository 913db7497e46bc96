"""The exercises as a Jupyter notebook, in the order in which the chapters set them."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from rlsproof import exercises
from rlsproof.exercises import Exercise, exercise
from rlsproof.paper.book.contents import CHAPTERS, Chapter
from rlsproof.proof.printing import markup
from rlsproof.proof.printing.exposition import Item

FILE_NAME = "exercises.ipynb"

_INTRODUCTION = r"""# RLS, proved: the exercises

Run the cell below first. Then take the exercises in any order: put your answer in place of each
`...` and run its cell. A right answer is proved for you, and a wrong one is shown where it fails.

- **A formula** is built from the symbols that its cell names, as in `P @ phi.T`. Write products
  of matrices with `@` and transposes with `.T`. There are also `inverse(A)`, `trace(A)`,
  `quad(x, A)` for $x^{\mathsf T} A x$, `norm2(x)` for $\lVert x \rVert^2$, `eye(n)` and `eye(p)`.
  Numbers are exact, so write `x / 2` and not `0.5 * x`.
- **A counterexample** is made of numbers, with a matrix as a list of rows and a fraction in
  quotes, as in `P=[[1, 0], [0, "1/2"]]`.

If you are stuck, unfold the hint. After that, `task.solution` is one right answer. Keep your
answers in a copy of this file, because `rlsproof book --force` writes it anew."""

_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


def notebook(homes: Mapping[str, Chapter]) -> str:
    """The text of the .ipynb file. `homes` gives the chapter of each exercise, by its id."""
    document = {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": _METADATA,
        "cells": [*_cells(homes)],
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _cells(homes: Mapping[str, Chapter]) -> Iterator[dict[str, Any]]:
    yield _markdown("introduction", _INTRODUCTION)
    yield _code("imports", f"from {exercises.__name__} import *")
    for number, chapter in enumerate(CHAPTERS, 1):
        yield _markdown(f"chapter-{chapter.slug}", f"## {number}. {chapter.title}")
        for task in (exercise(id) for id, home in homes.items() if home == chapter):
            yield _markdown(f"task-{task.id}", _statement(task))
            answer = f'task = exercise("{task.id}")\n{task.usage("feedback")}'
            yield _code(f"answer-{task.id}", answer)


def _statement(task: Exercise) -> str:
    blocks = [f"### {_words(task.title)}", _words(task.question)]
    for heading, items in task.sections():
        if items:
            blocks += [f"**{heading}**", "\n".join(f"- {_line(item)}" for item in items)]
    blocks.append(f"<details><summary>Hint</summary>\n\n{_words(task.hint)}\n\n</details>")
    return "\n\n".join(blocks)


def _line(item: Item) -> str:
    parts = [_words(part) if isinstance(part, str) else f"${part.latex}$" for part in item.parts]
    return "".join(part if part in (",", ";") else f" {part}" for part in parts).strip()


def _words(prose: str) -> str:
    """Words as the book sets them, with nothing left that Markdown would read as its own."""
    return re.sub(r"[\\`*_\[]", r"\\\g<0>", str(markup.words(prose)).replace("&#39;", "'"))


def _markdown(id: str, source: str) -> dict[str, Any]:
    return {"id": id, "cell_type": "markdown", "metadata": {}, "source": source}


def _code(id: str, source: str) -> dict[str, Any]:
    return {**_markdown(id, source), "cell_type": "code", "execution_count": None, "outputs": []}
