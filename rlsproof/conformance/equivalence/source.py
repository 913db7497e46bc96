"""The syntax tree of a loaded function, if it is straight-line code."""

import ast
import linecache
import warnings
from collections.abc import Iterator
from pathlib import Path
from types import CodeType

from rlsproof.conformance.equivalence.arrays import Unread

Definition = ast.FunctionDef | ast.Lambda

# All the syntax that `reading` knows. None of it can choose between two paths.
_ALLOWED = (
    *(ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Return, ast.Expr, ast.Pass),
    *(ast.Import, ast.ImportFrom, ast.alias),
    *(ast.Name, ast.Constant, ast.Tuple, ast.List, ast.Attribute, ast.Subscript, ast.Slice),
    *(ast.Call, ast.keyword, ast.BinOp, ast.UnaryOp, ast.Load, ast.Store),
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.MatMult, ast.Pow, ast.USub, ast.UAdd),
)
_REASONS = {
    "it has a branch or a comparison": (
        *(ast.If, ast.IfExp, ast.Match, ast.Assert, ast.Try),
        *(ast.Compare, ast.BoolOp, ast.Not),
    ),
    "it has a loop": (ast.For, ast.While, ast.ListComp, ast.GeneratorExp),
    "it can keep state between calls": (ast.Global, ast.Nonlocal),
    "it defines a function inside another": (ast.FunctionDef, ast.Lambda),
}
_OTHER_SYNTAX = "it uses syntax that the proof does not cover"


class UnreadLine(Unread):
    """Unread, at a known line. The message says which."""

    def __init__(self, code: CodeType, line: int, cause: Unread) -> None:
        text = linecache.getline(code.co_filename, line).strip()
        super().__init__(f"{cause} ({Path(code.co_filename).name}, line {line}: `{text}`)")
        self.cause = cause


def statements(code: CodeType) -> list[ast.stmt]:
    """The body. All of it is looked at, since a `yield` matters even after the `return`."""
    node = _definition(code)
    if isinstance(node, ast.Lambda):
        body: list[ast.stmt] = [ast.copy_location(ast.Return(node.body), node.body)]
    else:
        body = node.body
    for statement in body:
        for part in _parts(statement):
            # Inside a class, Python renames a name that starts with two underscores.
            is_private = isinstance(part, ast.Name) and part.id.startswith("__")
            if is_private or not isinstance(part, _ALLOWED):
                reasons = (text for text, kinds in _REASONS.items() if isinstance(part, kinds))
                line = getattr(part, "lineno", statement.lineno)
                raise UnreadLine(code, line, Unread(next(reasons, _OTHER_SYNTAX)))
    return body


def _parts(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for child in ast.iter_child_nodes(node):
        yield from _parts(child)


def _definition(code: CodeType) -> Definition:
    """The source is believed only if it compiles to the very code that is loaded."""
    linecache.checkcache(code.co_filename)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse("".join(linecache.getlines(code.co_filename)))
            found = [
                node
                for node in ast.walk(tree)
                if isinstance(node, Definition) and _first_line(node) == code.co_firstlineno
            ]
            if len(found) == 1:
                # A notebook compiles each definition apart, which can give other bytecode.
                alone = ast.Module([node for node in found if isinstance(node, ast.stmt)], [])
                for module in (tree, alone):
                    if code in _within(compile(module, "", "exec", dont_inherit=True)):
                        return found[0]
    except (SyntaxError, ValueError):
        pass
    raise Unread(f"the source of {code.co_name} is not at hand, or is not what was loaded")


def _first_line(node: Definition) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


def _within(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _within(constant)
