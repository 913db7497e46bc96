"""Python's operators for terms. The laws are written with them, so they are trusted too."""

from collections.abc import Callable
from fractions import Fraction
from numbers import Rational
from typing import Any, NoReturn, Self

# How a term is shown, which no rule depends on. rlsproof.proof puts in "text" and "latex".
PRINTERS: dict[str, Callable[[Any], str]] = {}


class ProofError(Exception):
    """A term is ill-formed, or a step does not follow."""


class Operators:
    """The base of `Term`. Every operator goes through its constructor, which checks the sorts."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy must not wrap a term in an array
    op: str
    args: tuple[Self, ...]
    data: Any
    sort: Any

    def __new__(cls, op: str, *args: Self, data: Any = None) -> Self:
        raise NotImplementedError

    @classmethod
    def of(cls, value: Any) -> Self:
        """The term itself, or the term for an exact number."""
        if isinstance(value, cls):
            return value
        if isinstance(value, bool):
            problem = "write an equation as eq(a, b)"
        elif isinstance(value, int | Rational):
            return cls("number", data=Fraction(int(value.numerator), int(value.denominator)))
        else:
            problem = "use int or Fraction"
        raise ProofError(f"{value!r} is not a term or an exact number; {problem}")

    @classmethod
    def build(cls, op: str, *args: Any) -> Self:
        return cls(op, *map(cls.of, args))

    @classmethod
    def relation(cls, op: str, left: Any, right: Any) -> Self:
        """A comparison, in which a plain 0 beside a matrix is the zero matrix."""
        a, b = cls.of(left), cls.of(right)
        if is_matrix(a) and b._is(0):
            b = cls("zero", *size(a))
        if is_matrix(b) and a._is(0):
            a = cls("zero", *size(b))
        return cls(op, a, b)

    def _is(self, number: int) -> bool:
        return self.op == "number" and self.data == number

    def __add__(self, other: Any) -> Self:
        return self.build("add", self, other)

    def __radd__(self, other: Any) -> Self:
        return self.build("add", other, self)

    def __neg__(self) -> Self:
        return self.of(-self.data) if self.op == "number" else self.build("mul", -1, self)

    def __sub__(self, other: Any) -> Self:
        return self + -self.of(other)

    def __rsub__(self, other: Any) -> Self:
        return self.of(other) - self

    def __mul__(self, other: Any) -> Self:
        a, b = self, self.of(other)
        if is_matrix(a) and is_matrix(b):
            raise ProofError(f"{a} and {b} are both matrices; multiply them with @")
        if a._is(1) or b._is(1):
            return b if a._is(1) else a
        return self.build("mul", b, a) if is_matrix(a) else self.build("mul", a, b)

    def __rmul__(self, other: Any) -> Self:
        return self.of(other) * self

    def __truediv__(self, other: Any) -> Self:
        divisor = self.of(other)
        if is_matrix(divisor):
            raise ProofError(f"cannot divide by the matrix {divisor}; use @ and inverse()")
        if divisor.op == "number" and divisor.data:
            return self * (1 / divisor.data)
        return self * self.build("inverse", divisor)

    def __rtruediv__(self, other: Any) -> Self:
        return self.of(other) / self

    def __matmul__(self, other: Any) -> Self:
        size(self), size(self.of(other))  # both must be matrices
        return self.build("mul", self, other)

    def __pow__(self, exponent: Any) -> Self:
        power = self.of(exponent)
        if power.op == "number" and power.data < 0:
            return self.build("inverse", self) ** -power
        raised = self.build("power", self, power)
        if power._is(0) and is_matrix(self):
            return self.build("identity", size(self)[0])
        return self if power._is(1) else raised

    def __rpow__(self, base: Any) -> Self:
        return self.of(base) ** self

    @property
    def T(self) -> Self:
        return self.args[0] if self.op == "transpose" else self.build("transpose", self)

    def __ge__(self, other: Any) -> Self:
        return self.relation(">=", self, other)

    def __gt__(self, other: Any) -> Self:
        return self.relation(">", self, other)

    def __le__(self, other: Any) -> Self:
        return self.relation(">=", other, self)

    def __lt__(self, other: Any) -> Self:
        return self.relation(">", other, self)

    def __bool__(self) -> NoReturn:
        # Python would quietly keep only half of `0 < lam <= 1` or of `a and b`.
        raise ProofError("a term has no truth value; list statements apart, or use all_of(a, b)")

    def __repr__(self) -> str:
        if "text" in PRINTERS:
            return PRINTERS["text"](self)
        return f"{self.op}({', '.join(map(repr, self.args or [self.data]))})"

    def _repr_latex_(self) -> str | None:
        return f"${PRINTERS['latex'](self)}$" if "latex" in PRINTERS else None


def is_matrix(term: Operators) -> bool:
    return hasattr(term.sort, "rows")


def size(term: Operators) -> tuple[Any, Any]:
    """A matrix's rows and columns, as terms."""
    if not is_matrix(term):
        raise ProofError(f"{term} is not a matrix")
    return term.sort.rows, term.sort.cols
