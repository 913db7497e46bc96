"""Reading a term's sign from its form: squares, congruences, and sums and products of these."""

from fractions import Fraction
from functools import cache, reduce
from operator import matmul

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import expand, unfold
from rlsproof.proof.kernel.rules import Congruence, Theorem
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, fresh, inverse, invertible, is_matrix, ne, opened, size
from rlsproof.proof.search.certificates import QUICK
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.context import Context, certify

_ONE = Fraction(1)


class Signs:
    """Each method returns a theorem, or None when the form does not tell."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._found: dict[Term, Theorem | None] = {}

    def of(self, term: Term) -> Theorem | None:
        """term > 0 if that can be seen, and otherwise term ≥ 0."""
        if is_matrix(term) and size(term)[0] is not size(term)[1]:
            return None
        if term not in self._found:
            positive, nonnegative = _sign_goals(term)
            found = self.context.stated(positive) or self._by_form(opened(term))
            if not is_strict(found):
                found = self.context.evident(positive) or found or self.context.evident(nonnegative)
            goal = positive if is_strict(found) else nonnegative
            if found is not None and found.statement is not goal:
                found = rules.restate(found, goal)
            self._found[term] = found
        return self._found[term]

    def symmetry(self, A: Term) -> Theorem | None:
        if size(A)[0] is not size(A)[1]:
            return None
        if (sign := self.of(A)) is not None:
            return logic.follow(logic.law("semidefinite is symmetric", A=A), weak(sign))
        return self.context.evident(eq(A.T, A)) or self.context.evident(eq(A, A.T))

    def invertibility(self, A: Term) -> Theorem | None:
        """A A^-1 = I, for a matrix or a scalar."""
        if (known := self.context.evident(invertible(A))) is not None:
            return known
        if is_matrix(A):
            sign = self.of(A)
            law = logic.law("definite is invertible", A=A)
            return logic.follow(law, sign) if sign and is_strict(sign) else None
        nonzero = self.context.evident(ne(A, 0))
        for side in (A, -A):
            if nonzero is None and (sign := self.of(side)) and is_strict(sign):
                zero = rules.assume(eq(A, 0))
                absurd = certify(A - A > 0, [sign, zero], QUICK)
                law = logic.law("0 is not positive")
                nonzero = absurd and rules.discharge(eq(A, 0), logic.follow(law, absurd))
        return nonzero and logic.follow(logic.law("reciprocal", a=A), nonzero)

    def _by_form(self, term: Term) -> Theorem | None:
        kind = "matrix" if is_matrix(term) else "scalar"
        match term.op, term.args:
            case (("number" | "identity" | "zero"), _) if expand(term) >= 0:
                return certify(term > 0 if expand(term) else term >= 0, [], QUICK)
            case "add", parts:
                return _combined(term, [[self.of(part)] for part in parts])
            case "mul", [a, _] if is_matrix(a):
                return self._congruence(term)
            case "mul", [a, b]:
                product = _combined(term, [[self.of(a), self.of(b)]])
                return product or (
                    square(a) if expand(a) == expand(b) and a.sort == b.sort else None
                )
            case "transpose", [a] if (sign := self.of(a)) and (symmetric := self.symmetry(a)):
                return certify(term > 0 if is_strict(sign) else term >= 0, [sign, symmetric], QUICK)
            case "inverse", [a] if is_strict(sign := self.of(a)):
                return self._lemma(f"{kind} inverse", sign, A=a)
            case "trace", [a] if (sign := self.of(a)) is not None:
                strict = self._lemma("definite trace", sign, A=a) if is_strict(sign) else None
                return strict or logic.follow(logic.law("trace of semidefinite", A=a), weak(sign))
            case "power", [a, k] if kind == "scalar":
                sign = self.of(a)
                name = "positive power" if is_strict(sign) else "nonnegative power"
                power = self._lemma(name, sign, self.context.evident(k >= 0), a=a, k=k)
                return power or (square(a) if expand(k) == 2 else None)
            case "sum", [f, start, stop]:
                return self._sum(f"{kind} sum", f, start, stop)
        return None

    def _congruence(self, term: Term) -> Theorem | None:
        scalars, factors = chain(term)
        if scalars:
            return _combined(term, [[*map(self.of, scalars), self.of(reduce(matmul, factors))]])
        outer, *inside = factors
        closing = inside.pop()
        facts = []
        if closing.sort != outer.T.sort:
            return None
        if expand(closing) != expand(outer.T):
            if expand(closing) != expand(outer) or (symmetric := self.symmetry(outer)) is None:
                return None
            facts = [symmetric]
        core = reduce(matmul, inside) if inside else Term("identity", size(outer)[1])
        if (middle := self.of(core)) is None:
            return None
        found = None
        if is_strict(middle) and size(outer)[0] is size(outer)[1]:
            found = self._lemma("congruence", middle, self.invertibility(outer), A=core, L=outer)
        found = found or between(middle, outer)
        return certify(term > 0 if is_strict(found) else term >= 0, [found, *facts], QUICK)

    def _sum(self, lemma: str, f: Term, start: Term, stop: Term) -> Theorem | None:
        ordered = self.context.evident(stop >= start)
        if ordered is None or lemma not in self.context.lemmas:
            return None
        i = fresh(f.args[0], f, start, stop, *self.context.assumptions)
        inner = self.context.child()
        inner.assume(i >= start)
        inner.assume(i < stop)
        if (each := Signs(inner).of(f(i))) is None:
            return None
        each = rules.generalize(
            i, rules.discharge(i >= start, rules.discharge(i < stop, weak(each)))
        )
        return self._lemma(lemma, ordered, each, f=f, a=start, b=stop)

    def _lemma(self, name: str, /, *premises: Theorem | None, **values: Term) -> Theorem | None:
        shown = [premise for premise in premises if premise is not None]
        if name not in self.context.lemmas or len(shown) < len(premises):
            return None
        return logic.follow(logic.named(self.context.lemmas[name], **values), *shown)


@cache
def _sign_goals(term: Term) -> tuple[Term, Term]:
    return term > 0, term >= 0


def is_strict(sign: Theorem | None) -> bool:
    return sign is not None and unfold(sign.statement).op == ">"


def weak(sign: Theorem) -> Theorem:
    """From a > b or a ≥ b, a ≥ b."""
    goal = Term(">=", *opened(sign.statement).args)
    return rules.inequality(goal, [Congruence(_ONE, (), sign)]) if is_strict(sign) else sign


def square(X: Term) -> Theorem:
    """X X' ≥ 0."""
    return rules.inequality((X @ X.T if is_matrix(X) else X * X) >= 0, [Congruence(_ONE, outer=X)])


def between(fact: Theorem, L: Term) -> Theorem:
    """From A ≥ B, L A L' ≥ L B L'."""
    a, b = opened(fact.statement).args
    goal = L @ a @ L.T >= (0 if b.op == "zero" else L @ b @ L.T)
    return rules.inequality(goal, [Congruence(_ONE, (), fact, L)])


def inverse_relations(A: Term, right: Theorem) -> list[Theorem]:
    """From A A^-1 = I, that and A^-1 A = I."""
    if not is_matrix(A):
        return [right]
    law = logic.law("one-sided inverse", A=A, B=inverse(A))
    return [right, logic.conjuncts(logic.follow(law, right))[1]]


def _combined(term: Term, products: list[list[Theorem | None]]) -> Theorem | None:
    """The sign of a term that is a sum of products of signed terms, the matrix last in each."""
    shown = [[sign for sign in product if sign is not None] for product in products]
    if list(map(len, shown)) != list(map(len, products)):
        return None
    strict = any(all(map(is_strict, product)) for product in shown)
    congruences = [Congruence(_ONE, tuple(product[:-1]), product[-1]) for product in shown]
    return rules.inequality(term > 0 if strict else term >= 0, congruences)


def chain(term: Term) -> tuple[list[Term], list[Term]]:
    """The scalar factors and the matrix factors of a product."""
    if not is_matrix(term):
        return [term], []
    if term.op == "transpose" and term.args[0].op == "mul":
        scalars, factors = chain(term.args[0])
        return scalars, [factor.T for factor in reversed(factors)]
    if term.op != "mul":
        return [], [term]
    (s, first), (t, second) = map(chain, term.args)
    return s + t, first + second
