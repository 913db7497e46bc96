from contextlib import nullcontext

import pytest

from rlsproof.paper.book import build_book, figures
from rlsproof.proof.printing import worked
from tests.examples.computed import example
from tests.support import LONG, untraced

__all__ = ["example"]


@pytest.fixture(scope="session")
def book(tmp_path_factory, example):
    """The folder of the book, built once, from the figures that the examples' tests share."""
    folder = tmp_path_factory.mktemp("book") / "a folder & more"
    with untraced(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(figures, "being_drawn", lambda numbers: nullcontext(map(example, numbers)))
        if not LONG:  # choosing the plainest of many draws takes most of the build
            patch.setattr(worked, "_DRAWS", 2)
        assert build_book(folder) == folder / "index.html"
    return folder
