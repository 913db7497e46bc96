"""The lemmas about signs that steps use without being told, proved from the kernel's laws."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from rlsproof.proof import notation as say
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, forall, function, implies, inverse, total, trace
from rlsproof.proof.script.steps import BareProof


@cache
def sign_lemmas() -> dict[str, Theorem]:
    lemmas: dict[str, Theorem] = {}

    @contextmanager
    def lemma(name: str, *statements: Term) -> Iterator[BareProof]:
        proof = BareProof([], implies(*statements), lemmas)
        proof.intro()
        yield proof
        lemmas[name] = proof.close()

    (n,) = say.dimensions("n")
    A, L, I = say.matrix("A", n, n), say.matrix("L", n, n), say.eye(n)
    x, a = say.reals("A a")
    k, i, j, start, stop = say.integers("k i j a b")

    with lemma("scalar inverse", x > 0, 1 / x > 0):
        pass

    with lemma("matrix inverse", A > 0, inverse(A) > 0) as p:
        p.have(eq(inverse(A) @ A, I))
        p.have(inverse(A) >= 0, p[A > 0].between(inverse(A)))
        p.have(p.goal, p.law("invertible semidefinite", A=inverse(A), B=A))

    with lemma("congruence", A > 0, say.invertible(L), L @ A @ L.T > 0) as p:
        B = inverse(L).T @ inverse(A) @ inverse(L)
        p.have(p.goal, p.law("invertible semidefinite", A=L @ A @ L.T, B=B))

    with lemma("definite trace", A > 0, trace(A) > 0) as p:
        p.have(eq(trace(A), 0), p.suppose_not())
        traced = p.law("definite is invertible", A=A).under(function(A, trace(A)))
        p.have(eq(n, 0), p.law("zero trace", A=A), traced)

    for name, op in (("positive power", ">"), ("nonnegative power", ">=")):
        base, power = (Term(op, term, say.number(0)) for term in (a, a**k))
        with lemma(name, base, k >= 0, power) as p:
            with p.induction(forall(j, Term(op, a**j, say.number(0)))) as every:
                pass
            p.have(power, every(k))

    for name, f in (("scalar sum", say.sequence("f")), ("matrix sum", say.sequence("f", n, n))):
        each = Term("forall", function(i, implies(i >= start, i < stop, f(i) >= 0)))
        with lemma(name, stop >= start, each, total(f(i), i, start, stop) >= 0) as p:
            partial = implies(start + j <= stop, total(f(i), i, start, start + j) >= 0)
            with p.induction(forall(j, partial)) as every:
                p.intro()
                p.have(p.goal, every.assumed[0], p[each](start + j))
            p.have(p.goal, every(stop - start))
    return lemmas
