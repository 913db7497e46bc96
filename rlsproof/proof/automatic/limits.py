"""That a sequence tends to 0, from a bound that falls like a power or like 1 / k."""

from collections.abc import Iterator

from rlsproof.proof.automatic.knowledge import Knowledge, applied
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.lemmas import decay
from rlsproof.proof.notation import forall, fresh, function, is_matrix, norm2, number


def squeezed(known: Knowledge, X: Term) -> Iterator[Theorem]:
    """Try ‖X‖² ≤ c a, with each variable at hand as the constant c and as the ratio of a."""
    k, terms = fresh(decay.k, X, *known.context.assumptions), (X, *known.context.assumptions)
    scalars = sorted({v for t in terms for v in t.free if v.sort == REAL}, key=lambda v: v.data[:2])
    lemma, name = (decay.squeeze, decay.X) if is_matrix(X(k)) else (decay.scalar_squeeze, decay.b)
    rates = [(decay.geometric_decay, {decay.lam: ratio}, ratio**k) for ratio in scalars]
    for rate, values, a in [*rates, (decay.harmonic_decay, {}, 1 / (k + 1))]:
        for falls in applied(known, rate, values):
            known.context.add(falls)
            for c in [norm2(X(0)) + 1, *scalars]:
                if known.show(c > 0) and known.show(forall(k, norm2(X(k)) <= c * a)):
                    found = {name: X, decay.a: function(k, a), decay.c: c, decay.start: number(0)}
                    yield from applied(known, lemma, found)
