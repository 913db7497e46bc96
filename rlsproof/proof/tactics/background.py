"""The facts that go without saying in a step: signs, symmetry, inverses, one step of a sum."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import expand, meaning
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import INT, SCALARS, Term, fits
from rlsproof.proof.notation import eq, is_matrix, norm2, opened, quad, size, subterms, trace
from rlsproof.proof.search.matching import around, constant_gap
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.context import Context, letters, sizes_are_positive
from rlsproof.proof.tactics.signs import Signs, between, inverse_relations, is_strict, weak

WHOLE = ("variable", "apply", "inverse", "power", "sum", "unit")  # what expansion leaves whole
_MOST_STEPS = 3  # of a sum or a power that are unrolled unasked; each adds an equation to search


def background(context: Context, goal: Term, hints: Sequence[Theorem]) -> list[Theorem]:
    """The hints, and what is evident about the terms that they and the goal mention."""
    signs = Signs(context)
    statements = [goal, *(hint.statement for hint in hints)]
    facts, terms = list(hints), _values(statements)
    for _ in range(2):  # the term that one step of a sum brings out may hold a power or a sum
        facts += _recursions(context, terms)
        terms = _values([goal, *(fact.statement for fact in facts)])
    whole = [term for term in terms if term.op in WHOLE and not expand(term).is_Rational]
    for term in whole:
        if is_matrix(term) and (symmetric := signs.symmetry(term)):
            facts.append(symmetric)
        if term.op == "inverse" and (right := signs.invertibility(term.args[0])):
            facts += inverse_relations(term.args[0], right)
    facts += _unit_vectors(context, [term for term in whole if term.op == "unit"])

    scalar_goal = not is_matrix(opened(goal).args[0])
    if opened(goal).op != "=":
        if scalar_goal:
            facts += _traced(context, hints, terms)
        # Signs of sums follow from those of their parts, and would only widen the search.
        shaped = [
            t for t in terms if t.op not in ("add", "number") and _worth_a_sign(t, scalar_goal)
        ]
        facts += filter(None, map(signs.of, shaped))

    symbols = set().union(*(expand(term).free_symbols for term in terms))
    counted = any(fits(side.sort, INT) and side.free for s in statements for side in opened(s).args)
    linked = context.related(statements) if counted else []
    facts += [f for f in context.scalars if f in linked or letters(f.statement) <= symbols]
    facts += [f for f in sizes_are_positive(statements) if letters(f.statement) <= symbols]
    return facts + list(_equal_parts(facts, whole))


def congruent(equation: Theorem, f: Term) -> Theorem:
    """From a = b, f(a) = f(b)."""
    a, b = opened(equation.statement).args
    return rules.identity(eq(f(a), f(b)), [(equation, f)])


def _values(statements: Sequence[Term]) -> list[Term]:
    return [t for t in subterms(*statements) if is_matrix(t) or t.sort in SCALARS]


def _worth_a_sign(term: Term, scalar_goal: bool) -> bool:
    if is_matrix(term):
        return not scalar_goal and (term.op != "mul" or is_matrix(term.args[0]))
    return term.op != "mul" or expand(term.args[0]) == expand(term.args[1])


def _recursions(context: Context, terms: Sequence[Term]) -> Iterator[Theorem]:
    """Empty sums, short sums, and the link between sums or powers that are a few steps apart."""
    for term in (t for t in terms if t.op in ("sum", "power")):
        kind = "matrix" if is_matrix(term) else "scalar"
        *fixed, top = term.args
        lower = [t.args[-1] for t in terms if t.op == term.op and _alike(t.args[:-1], fixed)]
        if term.op == "sum":
            name = "F" if is_matrix(term) else "f"
            lower.append(fixed[1])
            if constant_gap(top, fixed[1]) in range(_MOST_STEPS + 1):
                yield logic.law(f"empty {kind} sum", i=fixed[1], **{name: fixed[0]})
        elif expand(top).is_Integer:
            continue
        gaps = [g for other in lower if (g := constant_gap(top, other)) and 0 < g <= _MOST_STEPS]
        for back in range(1, max(gaps, default=0) + 1):
            if term.op == "sum":
                law = logic.law(f"{kind} sum", i=fixed[1], j=top - back, **{name: fixed[0]})
            else:
                law = logic.law(f"{kind} power", i=top - back, **{"aA"[is_matrix(term)]: fixed[0]})
            yield from context.instances(law, [])


def _alike(these: Sequence[Term], those: Sequence[Term]) -> bool:
    return list(map(meaning, these)) == list(map(meaning, those))


def _unit_vectors(context: Context, units: Sequence[Term]) -> Iterator[Theorem]:
    for n, i in (unit.args for unit in units):
        yield from context.instances(logic.law("unit vector", n=n, i=i), [])
    for (n, i), (other, j) in permutations((unit.args for unit in units), 2):
        if n is other:
            yield from context.instances(logic.law("orthogonal unit vectors", n=n, i=i, j=j), [])


def _traced(context: Context, hints: Sequence[Theorem], terms: Sequence[Term]) -> Iterator[Theorem]:
    """Scalar consequences of matrix inequalities: their traces, and their values on vectors."""
    vectors = dict.fromkeys(
        t.args[1] for t in terms if t.op == "defined" and t.data in (quad, norm2)
    )
    for hint in hints:
        relation = opened(hint.statement)
        if relation.op == "=" or not is_matrix(relation.args[0]):
            continue
        rows = size(relation.args[0])[0]
        for fact in [
            hint,
            *(between(hint, x.T) for x in vectors if is_matrix(x) and size(x)[0] is rows),
        ]:
            a, b = opened(fact.statement).args
            if is_strict(fact) and "definite trace" in context.lemmas:
                shown = logic.follow(logic.named(context.lemmas["definite trace"], A=a - b), fact)
            else:
                shown = logic.follow(logic.law("trace of semidefinite", A=a - b), weak(fact))
            yield rules.restate(shown, Term(opened(shown.statement).op, trace(a), trace(b)))


def _equal_parts(facts: Sequence[Theorem], whole: Sequence[Term]) -> Iterator[Theorem]:
    """From a = b, f(a) = f(b) where both of those are mentioned."""
    mentioned = {meaning(term) for term in whole}
    compound = [term for term in whole if term.args]
    for fact in (f for f in facts if opened(f.statement).op == "="):
        a, b = opened(fact.statement).args
        for term in (t for t in compound if a.free and a.free <= t.free and t is not a):
            f = around(term, a)
            hole, body = f.args
            inside = hole in body.free and hole is not body and fits(b.sort, hole.sort)
            if inside and meaning(f(b)) in mentioned - {meaning(term)}:
                yield congruent(fact, f)
