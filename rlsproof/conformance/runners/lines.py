"""The lines of a target's update that never ran, found with coverage.py."""

import ast
import os
import sys
import threading
import tokenize
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import coverage

from rlsproof.conformance.model import Line
from rlsproof.core.sources import installed_folder

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
# None of these can give a wrong number.
_HARMLESS = (ast.Raise, ast.Assert, ast.Pass, ast.Import, ast.ImportFrom)
_WORTH_ASKING = 1000  # steps: to trace so many costs more than to ask whether any line is left


def is_traced() -> bool:
    """Whether a debugger or a coverage run is watching, which a second tracer would displace."""
    return bool(sys.gettrace() or threading.gettrace() or coverage.Coverage.current())


class Lines:
    """Watches the user's own files, or the installed package that holds the target."""

    def __init__(self, target: object) -> None:
        folder = installed_folder(target)
        self._coverage = coverage.Coverage(
            data_file=None,
            config_file=False,
            include=[folder, f"{folder}/*"] if folder else None,
            omit=[f"{Path(__file__).parents[2]}/*"],
        )
        self._has_data = False
        self._coverage.clear_exclude()
        self._coverage.set_option("run:disable_warnings", ["no-data-collected", "no-ctracer"])
        # The first start is slow, and now the checker has other work to do.
        self._coverage.start()
        self._coverage.stop()

    @contextmanager
    def watch(self) -> Iterator[None]:
        self._has_data = True
        self._coverage.start()
        try:
            yield
        finally:
            self._coverage.stop()

    def is_needless(self, steps: int) -> bool:
        """Whether a run of this length is not worth watching, since every line has run."""
        return steps > _WORTH_ASKING and self._has_data and not self.not_run()

    def not_run(self) -> list[Line]:
        """Only those in functions that did run: the rest of a file is no part of the update."""
        data, found = self._coverage.get_data(), list[Line]()
        for file in sorted(data.measured_files()):
            # The source may be missing, as for a cell of a notebook.
            with suppress(coverage.CoverageException, OSError, SyntaxError):
                found += self._missed(file) if data.lines(file) else []
        return found

    def _missed(self, file: str) -> list[Line]:
        _, statements, _, missing, _ = self._coverage.analysis2(file)
        ran, missed = set(statements) - set(missing), set[int]()
        with tokenize.open(file) as stream:
            source = stream.read()
        for function in ast.walk(ast.parse(source)):
            body = list(_statements(function)) if _is_own_work(function) else []
            if any(statement.lineno in ran for statement in body):
                missed |= {s.lineno for s in body if not isinstance(s, _HARMLESS)} & set(missing)
        texts = source.split("\n")
        name = os.path.relpath(file) if Path(file).is_relative_to(Path.cwd()) else file
        return [Line(name, number, texts[number - 1].strip()) for number in sorted(missed)]


def _is_own_work(node: ast.AST) -> bool:
    """A function, but not a decorator's wrapper, which only passes its *args on."""
    if not isinstance(node, _FUNCTIONS):
        return False
    is_wrapper = any("wraps(" in ast.unparse(decorator) for decorator in node.decorator_list)
    return not (is_wrapper and node.args.vararg)


def _statements(node: ast.AST) -> Iterator[ast.stmt]:
    """Those within it, but for the bodies of the functions that it defines."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child
        if not isinstance(child, (*_FUNCTIONS, ast.ClassDef, ast.expr)):
            yield from _statements(child)
