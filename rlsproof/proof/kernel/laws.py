"""What the symbols mean. With the rules, this is all that a `proved` claim rests on.

A >= B says that A - B is symmetric and positive semidefinite, and A > B that it is definite.
The inverse of a singular matrix, or of 0, is a value about which no law says anything.
"""

from functools import reduce
from types import MappingProxyType
from typing import Any

from rlsproof.proof.kernel.expansion import negation
from rlsproof.proof.kernel.terms import DIM, INT, REAL, Arrow, Shape, Sort, Term


def variables(names: str, sort: Sort) -> list[Term]:
    return [Term("variable", data=(name, 0, sort)) for name in names.split()]


def eq(left: Any, right: Any) -> Term:
    return Term.relation("=", left, right)


def implies(*statements: Term) -> Term:
    """If all but the last hold, so does the last."""
    return reduce(lambda b, a: Term.build("implies", a, b), reversed(statements))


def total(body: Any, index: Term, start: Any, stop: Any) -> Term:
    """The sum of the body over start <= index < stop."""
    return Term.build("sum", Term.build("lambda", index, body), start, stop)


def trace(A: Term) -> Term:
    """Also the way from a 1 × 1 matrix to its entry."""
    return Term.build("trace", A)


zero, one = Term.of(0), Term.of(1)
n, p = variables("n p", DIM)
a, b = variables("a b", REAL)
i, j, m = variables("i j m", INT)
A, B = variables("A B", Shape(n, n))
(C,) = variables("C", Shape(one, one))
(x,) = variables("x", Shape(n, one))
(f,) = variables("f", Arrow(INT, REAL))
(F,) = variables("F", Arrow(INT, Shape(n, p)))
I, I_1 = Term("identity", n), Term("identity", one)
e_i, e_j, e_m = (Term("unit", n, index) for index in (i, j, m))
xAx = trace(x.T @ A @ x)

LAWS = MappingProxyType(
    {
        "total order": Term("or", a >= b, b > a),
        "0 is not positive": negation(zero > 0),
        "antisymmetry": implies(a >= b, b >= a, eq(a, b)),
        "reciprocal": implies(negation(eq(a, 0)), eq(a * (1 / a), 1)),
        "integers are discrete": implies(i > j, i >= j + 1),
        "dimensions are positive": n >= 1,
        "scalar power": implies(i >= 0, eq(a ** (i + 1), a * a**i)),
        "matrix power": implies(i >= 0, eq(A ** (i + 1), A @ A**i)),
        "empty scalar sum": eq(total(f(m), m, i, i), 0),
        "empty matrix sum": eq(total(F(m), m, i, i), 0),
        "scalar sum": implies(j >= i, eq(total(f(m), m, i, j + 1), total(f(m), m, i, j) + f(j))),
        "matrix sum": implies(j >= i, eq(total(F(m), m, i, j + 1), total(F(m), m, i, j) + F(j))),
        "one-sided inverse": implies(eq(A @ B, I), Term("and", eq(B, A**-1), eq(B @ A, I))),
        "definite is invertible": implies(A > 0, eq(A @ A**-1, I)),
        "invertible semidefinite": implies(A >= 0, eq(A @ B, I), A > 0),
        "semidefinite is symmetric": implies(A >= 0, eq(A.T, A)),
        "semidefinite by vectors": implies(
            eq(A.T, A), Term("forall", Term("lambda", x, xAx >= 0)), A >= 0
        ),
        "definite on vectors": implies(A > 0, negation(eq(x, 0)), xAx > 0),
        "trace of semidefinite": implies(A >= 0, trace(A) >= 0),
        "zero trace": implies(A >= 0, eq(trace(A), 0), eq(A, 0)),
        "1 × 1 matrix": eq(C, trace(C) * I_1),
        "unit vector": implies(i >= 0, n > i, eq(e_i.T @ e_i, I_1)),
        "orthogonal unit vectors": implies(i >= 0, j > i, n > j, eq(e_i.T @ e_j, 0)),
        "unit vectors span": eq(total(e_m @ e_m.T, m, 0, n), I),
    }
)
