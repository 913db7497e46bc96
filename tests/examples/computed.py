"""The `example` fixture, which computes each example once in a test session.

Tests in other folders share it by importing it into their conftest.py.
"""

import os
import pickle
import sqlite3
from contextlib import closing
from functools import partial

import pytest

from rlsproof.paper.examples import finite_precision, run_example
from tests.support import LONG


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """A function from an example's number to its Result, with the figure already drawn.

    Example 12 takes most of a minute, so it is cut short unless a test asks for `whole=True`.
    """
    folder = tmp_path_factory.getbasetemp()
    return partial(_computed, folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder)


def _computed(folder, number, whole=LONG):
    shortened = number == 12 and not whole
    stored = folder / f"example-{number}-{shortened}.pickle"
    # SQLite is the standard library's portable file lock: another xdist worker waits here.
    with closing(sqlite3.connect(stored.with_suffix(".lock"), timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not stored.exists():
            with pytest.MonkeyPatch.context() as patch:
                if shortened:
                    patch.setattr(finite_precision, "STEPS", 2400)
                result = run_example(number)
            assert result.png
            stored.write_bytes(pickle.dumps(result))
    return pickle.loads(stored.read_bytes())
