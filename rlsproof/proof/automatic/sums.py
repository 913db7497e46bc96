"""What is known of the powers and sums in a goal, as on either side of a step of induction."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from rlsproof.proof.automatic.knowledge import Knowledge, applied, as_implication
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import expand, meaning
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.lemmas import decay
from rlsproof.proof.lemmas import sums as lemma
from rlsproof.proof.notation import is_matrix, number, subterms
from rlsproof.proof.search.matching import constant_gap
from rlsproof.proof.tactics import logic, solver


def about_sums(known: Knowledge, statements: Sequence[Term]) -> Iterator[Theorem]:
    sums = [t for t in subterms(*statements) if t.op == "sum" and expand(t.args[1]) == 0]
    for term in subterms(*statements):
        base, k = term.args if term.op == "power" and term.sort == REAL else (term, number(0))
        if k.free and known.context.evident(base <= 1) and known.context.evident(k >= 0):
            for bound in applied(known, decay.power_at_most_one, {decay.lam: base}):
                yield from known.context.instances(rules.specialize(bound, k), [])
    for term in sums:
        index, body = term.args[0].args if term.args[0].op == "lambda" else (None, term)
        ratio = body.args[0] if body.op == "power" and body.args[1] is index else None
        if ratio is not None and index not in ratio.free and not is_matrix(ratio):
            yield from applied(known, lemma.geometric_sum, {lemma.c: ratio, lemma.k: term.args[2]})
    for newer, older in permutations(sums, 2):
        (f, _, stop), (g, _, count) = newer.args, older.args
        alike = newer.sort == older.sort and constant_gap(stop, count) in (0, 1)
        if alike and meaning(f) != meaning(g):
            yield from _factored(known, f, g, count)


def _factored(known: Knowledge, f: Term, g: Term, count: Term) -> Iterator[Theorem]:
    """Σ f = c Σ g, for a variable c that makes it so term by term."""
    claim = lemma.matrix_factor if is_matrix(f(0)) else lemma.scalar_factor
    names = {v.data[0]: v for v in claim.then.free}
    scalars = sorted((v for v in f.free if v.sort == REAL), key=lambda v: v.data[:2])
    for c in [*scalars, number(1)]:
        values = {names["f"]: f, names["g"]: g, lemma.c: c, lemma.k: count}
        theorem = logic.instance(as_implication(claim), values)
        try:
            for _ in claim.given:
                theorem = logic.follow(
                    theorem, solver.prove(known.context, theorem.statement.args[0])
                )
        except solver.NotShown:
            continue
        yield theorem
        return
