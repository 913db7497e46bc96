"""How statements are written. The builders that the laws need too come from the kernel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from rlsproof.proof.kernel.expansion import FALSE as FALSE
from rlsproof.proof.kernel.expansion import negation
from rlsproof.proof.kernel.laws import eq, implies, trace
from rlsproof.proof.kernel.laws import total as total
from rlsproof.proof.kernel.laws import variables as _variables
from rlsproof.proof.kernel.operators import is_matrix, size
from rlsproof.proof.kernel.terms import (
    BOOL,
    DIM,
    INT,
    REAL,
    Arrow,
    ProofError,
    Shape,
    Sort,
    Term,
    substitute,
)

number = as_term = Term.of
build = Term.build


def variable(name: str, sort: Sort) -> Term:
    """A name is a letter or a Greek word, then ~ ^ - + or * as a mark, then _ and a subscript."""
    return Term("variable", data=(name, 0, sort))


def constant(name: str, sort: Sort) -> Term:
    """A fixed function such as exp. The kernel knows of it only what a cited fact says."""
    return Term("constant", data=(name, 0, sort))


def dimensions(names: str) -> list[Term]:
    return _variables(names, DIM)


def integers(names: str) -> list[Term]:
    return _variables(names, INT)


def reals(names: str) -> list[Term]:
    return _variables(names, REAL)


def shape(rows: Any, cols: Any) -> Shape:
    return Shape(as_term(rows), as_term(cols))


def matrix(name: str, rows: Any, cols: Any) -> Term:
    return variable(name, shape(rows, cols))


def arrow(*sorts: Sort) -> Sort:
    """The sort of a function from all but the last of these to the last."""
    return reduce(lambda target, source: Arrow(source, target), reversed(sorts))


def sequence(name: str, rows: Any = None, cols: Any = None) -> Term:
    """A sequence of matrices, or of reals when no size is given. S(k) is its k-th element."""
    return variable(name, Arrow(INT, REAL if rows is None else shape(rows, cols)))


def function(variables: Term | Sequence[Term], body: Any) -> Term:
    """The sequence or function that maps the variables to the body."""
    return reduce(lambda b, v: Term("lambda", v, b), reversed(_listed(variables)), as_term(body))


def eye(n: Any) -> Term:
    return build("identity", n)


def zeros(rows: Any, cols: Any) -> Term:
    return build("zero", rows, cols)


def unit(n: Any, index: Any) -> Term:
    """The column of the n × n identity with this index, counted from 0."""
    return build("unit", n, index)


def inverse(A: Any) -> Term:
    return build("inverse", A)


def as_statement(value: Any) -> Term:
    if not isinstance(value, Term) or value.sort != BOOL:
        raise ProofError(f"{value!r} is not a statement; write an equation as eq(a, b)")
    return value


def no(statement: Term) -> Term:
    return negation(statement)


def ne(left: Any, right: Any) -> Term:
    return no(eq(left, right))


def all_of(*statements: Term) -> Term:
    return reduce(lambda b, a: build("and", a, b), reversed(statements))


def any_of(*statements: Term) -> Term:
    return reduce(lambda b, a: build("or", a, b), reversed(statements))


def iff(a: Term, b: Term) -> Term:
    return all_of(implies(a, b), implies(b, a))


def forall(variables: Term | Sequence[Term], *statements: Term) -> Term:
    """For all values of the variables, `implies(*statements)`. An integer ranges from 0."""
    claim = implies(*statements)
    for v in reversed(_listed(variables)):
        claim = Term("forall", function(v, implies(v >= 0, claim) if v.sort == INT else claim))
    return claim


def exists(variables: Term | Sequence[Term], *statements: Term) -> Term:
    """For some value of the variables, all the statements hold. An integer ranges from 0."""
    claim = all_of(*statements)
    for v in reversed(_listed(variables)):
        claim = Term("exists", function(v, all_of(v >= 0, claim) if v.sort == INT else claim))
    return claim


@dataclass(frozen=True, eq=False)
class Definition:
    """A name for a term or statement. The kernel sees through it; the printer shows the name.

    In the templates, #0 is the first argument and %0 is the same, in brackets if it is compound.
    For a sequence or function they are its body, and @0 is its variable.
    """

    text: str
    latex: str
    body: Callable[..., Term]

    def __call__(self, *arguments: Any) -> Term:
        return _defined(self, *map(as_term, arguments))


@cache
def _defined(name: Definition, *terms: Term) -> Term:
    # Built on stand-ins and then substituted, so that the body's own bound variables cannot
    # capture a variable of an argument.
    slots = [t if t.sort == DIM else variable(f"□{i}", t.sort) for i, t in enumerate(terms)]
    body = name.body(*slots)
    if hidden := body.free.difference(*(slot.free for slot in slots)):
        raise ProofError(f"the definition of '{name.text}' hides the variables {set(hidden)}")
    return Term(
        "defined", substitute(body, dict(zip(slots, terms, strict=True))), *terms, data=name
    )


def definition(text: str, latex: str) -> Callable[[Callable[..., Term]], Definition]:
    return lambda body: Definition(text, latex, body)


@definition("%0ᵀ %1 %0", r"{%0}^{\mathsf T} %1 \, %0")
def quad(x: Term, A: Term) -> Term:
    """The quadratic form x' A x, as a scalar."""
    if size(x)[1] is not as_term(1):
        raise ProofError(f"{x} is not a column")
    return trace(x.T @ A @ x)


@definition("‖#0‖²", r"\lVert #0 \rVert^2")
def norm2(X: Term) -> Term:
    """The sum of the squares of the entries of a matrix, or the square of a scalar."""
    return trace(X.T @ X) if is_matrix(X) else X * X


@definition("#0 is invertible", r"#0 \text{ is invertible}")
def invertible(A: Term) -> Term:
    return eq(build("mul", A, inverse(A)), A**0 if is_matrix(A) else 1)


def fresh(like: Term, *avoid: Term) -> Term:
    """The variable itself, or a primed copy if one of these terms already uses its name."""
    name, primes, sort = like.data
    taken = {v.data[:2] for term in avoid for v in term.free}
    while (name, primes) in taken:
        primes += 1
    return Term("variable", data=(name, primes, sort))


def opened(term: Term) -> Term:
    """The term with its outer definitions opened."""
    while term.op == "defined":
        term = term.args[0]
    return term


def conjuncts(statement: Term) -> list[Term]:
    """The parts of `all_of`. An equivalence stays whole."""
    if statement.op != "and" or statement.args[0].args == statement.args[1].args[::-1]:
        return [statement]
    return [statement.args[0], *conjuncts(statement.args[1])]


def subterms(*terms: Term) -> Iterator[Term]:
    """Each part once, outermost first, without entering the scope of a bound variable."""
    seen: set[Term] = set()
    stack = list(reversed(terms))
    while stack:
        term = stack.pop()
        if term not in seen:
            seen.add(term)
            yield term
            if term.op != "lambda":
                stack += reversed(term.args[:1] if term.op == "defined" else term.args)


def _listed(variables: Term | Sequence[Term]) -> Sequence[Term]:
    return [variables] if isinstance(variables, Term) else variables


def at(term: Term, variable: Term, value: Any) -> Term:
    """The term with a value in place of a variable."""
    return substitute(term, {variable: as_term(value)})
