"""Running a user's function on kernel terms.

Python does not run it here. Given symbols in place of arrays, Python would let the code ask what
type they are, catch a refusal, or count its calls, and no symbol could notice. So this walks the
syntax tree itself, and whatever it does not know is refused. Nothing that it knows can branch, turn
a size into a number, or outlive the call.
"""

import ast
import inspect
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

from rlsproof.conformance.equivalence import arrays, library, source
from rlsproof.conformance.equivalence.arrays import Divisions, Symbolic, Unread, array
from rlsproof.conformance.equivalence.source import UnreadLine

_MOST_CALLS = 200  # of helpers; with no branch to end it, a recursion would go on for ever
_DEEPEST = 20


class Reader:
    """`held` are the arrays that the caller still needs, so that they must not be changed."""

    def __init__(self, held: list[Symbolic]) -> None:
        self.divisions = Divisions()
        self.library = library.Library(self.divisions)
        self.constants: dict[str, float] = {}  # the numbers that were read from outside
        self._held, self._calls = held, 0
        self._frames: list[_Frame] = []
        self.operators: dict[type, Callable[[Symbolic, Symbolic], Symbolic]] = {
            ast.Add: arrays.add,
            ast.Sub: arrays.subtract,
            ast.Mult: arrays.multiply,
            ast.MatMult: arrays.matmul,
            ast.Div: self.divisions.divide,
            ast.Pow: self.divisions.power,
        }

    def call(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if type(function) is not FunctionType:
            raise Unread("it is not a plain Python function")
        self._calls += 1
        if self._calls > _MOST_CALLS or len(self._frames) > _DEEPEST:
            raise Unread("it makes too many calls")
        self._frames.append(frame := _Frame(self, function))
        result = frame.run(arguments, keywords)
        self._frames.pop()
        return result

    def holders(self, memory: object) -> int:
        """How many times this memory can be reached through a name, in any call under way."""
        values = [self._held, *(list(frame.names.values()) for frame in self._frames)]
        return sum(x.memory is memory for x in _arrays_in(values))

    def outside(self, name: str, value: Any) -> Any:
        """A global, a default or a member of a module. The step has no way to change these."""
        if type(value) in arrays.NUMBERS:
            self.constants[name] = value
        elif not (value is None or type(value) in (bool, str, ModuleType) or callable(value)):
            raise Unread(f"it uses {name}, which is not a plain number and so may hold state")
        return _Outside(value) if callable(value) and not library.is_double(value) else value


class _Outside:
    """A callable of the user's, wrapped so that no comparison or lookup can run its code."""

    def __init__(self, function: Any) -> None:
        self.function = function


def _arrays_in(value: Any) -> Iterator[Symbolic]:
    if isinstance(value, Symbolic):
        yield value
    elif isinstance(value, tuple | list):
        for part in value:
            yield from _arrays_in(part)


class _Frame:
    """One call of one function."""

    def __init__(self, reader: Reader, function: FunctionType) -> None:
        self._reader, self._function, self._code = reader, function, function.__code__
        self.names: dict[str, Any] = {}

    def run(self, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        body = source.statements(self._code)
        self._bind(arguments, keywords)
        for statement in body:
            try:
                if isinstance(statement, ast.Return):
                    return statement.value and self._value(statement.value)
                self._do(statement)
            except UnreadLine:
                raise
            except Unread as cause:
                raise UnreadLine(self._code, statement.lineno, cause) from None
        return None

    def _bind(self, arguments: list[Any], keywords: dict[str, Any]) -> None:
        # A bare copy, since `inspect` believes what a decorator says about the signature.
        own = self._function
        bare = FunctionType(self._code, {}, None, own.__defaults__, own.__closure__)
        bare.__kwdefaults__ = own.__kwdefaults__
        signature = inspect.signature(bare)
        try:
            self.names |= signature.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise Unread(f"its call of {self._code.co_name} fails: {error}") from None
        for name, parameter in signature.parameters.items():
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                raise Unread(f"{self._code.co_name} takes {parameter}")
            if name not in self.names:
                self.names[name] = self._reader.outside(name, parameter.default)

    def _do(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Assign(targets, value):
                result = self._value(value)
                # After a write into an array, a value that waits for its target might be stale.
                several = targets[1:] or not isinstance(targets[0], ast.Subscript)
                parts = (part for target in targets for part in ast.walk(target))
                if several and any(isinstance(part, ast.Subscript) for part in parts):
                    raise Unread("it writes into an array among several targets")
                for target in targets:
                    self._assign(target, result)
            case ast.AnnAssign(ast.Name() as target, _, ast.expr() as value):
                self._assign(target, self._value(value))
            case ast.AugAssign(target, op, value):
                old = array(self._value(target))
                new = self._reader.operators[type(op)](old, array(self._value(value)))
                if old.memory is None and isinstance(target, ast.Name):
                    self.names[target.id] = new
                else:
                    self._overwrite(target, new)
            case ast.Expr(value):
                self._value(value)
            case ast.Import(names):
                for alias in names:
                    module = alias.name if alias.asname else alias.name.partition(".")[0]
                    _loaded(alias.name)
                    self.names[alias.asname or module] = _loaded(module)
            case ast.ImportFrom(str(module), names, 0):
                for alias in names:
                    member = self._member(_loaded(module), alias.name)
                    self.names[alias.asname or alias.name] = member
            case ast.Pass():
                pass
            case _:
                raise Unread("it has a statement that the proof does not cover")

    def _assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name):
                self.names[name] = value
            case ast.Tuple(targets) | ast.List(targets):
                if isinstance(value, Symbolic):
                    value = [arrays.indexed(value, 0)]
                if not isinstance(value, tuple | list) or len(value) != len(targets):
                    raise Unread(f"it unpacks something that does not have {len(targets)} parts")
                for part, item in zip(targets, value, strict=True):
                    self._assign(part, item)
            case _:
                self._overwrite(target, array(value))

    def _overwrite(self, target: ast.expr, new: Symbolic) -> None:
        """A change in place is the same as a new value only if no other name can see it."""
        match target:
            case ast.Name(name):
                pass
            case ast.Subscript(ast.Name(name), index) if new.axes and _is_whole(self._value(index)):
                pass
            case _:
                raise Unread("it writes into part of an array, or into an object")
        old = self.names.get(name)
        if not isinstance(old, Symbolic) or old.memory is None or old.axes != new.axes:
            raise Unread(f"it writes into {name}, which is not its own array of that shape")
        if self._reader.holders(old.memory) > 1:
            raise Unread(f"it changes {name} in place, which its caller or another name can see")
        self.names[name] = Symbolic(new.term, old.axes, old.memory)

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return self._named(name)
            case ast.Tuple(parts):
                return tuple(map(self._value, parts))
            case ast.List(parts):
                return list(map(self._value, parts))
            case ast.Slice(None, None, None):
                return slice(None)
            case ast.BinOp(left, op, right):
                operands = array(self._value(left)), array(self._value(right))
                return self._reader.operators[type(op)](*operands)
            case ast.UnaryOp(op, operand):
                x, sign = self._value(operand), -1 if isinstance(op, ast.USub) else 1
                return sign * x if type(x) is int else arrays.multiply(array(sign), array(x))
            case ast.Attribute(owner, name):
                return self._attribute(self._value(owner), name)
            case ast.Subscript(owner, index):
                return _item(self._value(owner), self._value(index))
            case ast.Call():
                return self._call(node)
        raise Unread("it picks out part of an array")

    def _named(self, name: str) -> Any:
        code, function = self._code, self._function
        if name in self.names:
            return self.names[name]
        if name in code.co_freevars and function.__closure__:
            cell = function.__closure__[code.co_freevars.index(name)]
            return self._reader.outside(name, cell.cell_contents)
        if name not in code.co_varnames:
            for scope in (function.__globals__, function.__builtins__):  # type: ignore[attr-defined, unused-ignore]
                if type(scope) is not dict:
                    break
                if name in scope:
                    return self._reader.outside(name, scope[name])
        raise Unread(f"it uses {name}, which has no value there")

    def _member(self, module: ModuleType, name: str) -> Any:
        if name not in vars(module):
            raise Unread(f"it uses {module.__name__}.{name}, which the proof does not cover")
        return self._reader.outside(f"{module.__name__}.{name}", vars(module)[name])

    def _attribute(self, owner: Any, name: str) -> Any:
        if type(owner) is ModuleType:
            return self._member(owner, name)
        if isinstance(owner, Symbolic) and name in library.ATTRIBUTES:
            return self._reader.library.call(library.ATTRIBUTES[name], [owner], {})
        raise Unread(f"it uses .{name}, which the proof does not cover")

    def _call(self, node: ast.Call) -> Any:
        arguments, name = [], None
        if not isinstance(node.func, ast.Attribute):
            function = self._value(node.func)
        elif isinstance(owner := self._value(node.func.value), Symbolic) and (
            node.func.attr in library.METHODS
        ):
            function, arguments, name = None, [owner], node.func.attr
        else:
            function = self._attribute(owner, node.func.attr)
        arguments += map(self._value, node.args)
        keywords = {str(keyword.arg): self._value(keyword.value) for keyword in node.keywords}
        if any(keyword.arg is None for keyword in node.keywords):
            raise Unread("it passes arguments with **")
        function = function.function if isinstance(function, _Outside) else function
        if name := name or library.name_of(function):
            return self._reader.library.call(name, arguments, keywords)
        if type(function) is FunctionType and function.__code__.co_filename == (
            self._code.co_filename
        ):
            return self._reader.call(function, arguments, keywords)
        raise Unread(f"it calls {ast.unparse(node.func)}, which the proof does not cover")


def _loaded(module: str) -> ModuleType:
    if type(found := sys.modules.get(module)) is not ModuleType:
        raise Unread(f"it imports {module}, which the proof does not cover")
    return found


def _is_whole(index: Any) -> bool:
    return index in (..., slice(None), (slice(None), slice(None)))


def _item(owner: Any, index: Any) -> Any:
    if not isinstance(owner, tuple | list):
        return arrays.indexed(array(owner), index)
    if type(index) is not int or not -len(owner) <= index < len(owner):
        raise Unread("it takes an item that is not there at every size")
    return owner[index]
