"""The hypotheses as they bear on one goal, with the names that they define written out."""

from collections.abc import Sequence

from rlsproof.proof.automatic.knowledge import Rewriting, flipped
from rlsproof.proof.kernel.expansion import meaning
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.notation import is_matrix, opened, subterms
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.context import RELATIONS, Context
from rlsproof.proof.tactics.signs import Signs, inverse_relations

_UNROLLINGS = 4  # One recursion's step mentions another's: θ needs K, which needs P.


def instances(context: Context, hypotheses: Sequence[Theorem], goal: Term) -> list[Theorem]:
    """The equations and inequalities that the hypotheses give about the terms of the goal."""
    facts: dict[object, Theorem] = {}
    for _ in range(_UNROLLINGS):
        wanted = [goal, *(fact.statement for fact in facts.values())]
        for hypothesis in hypotheses:
            for fact in context.instances(hypothesis, wanted):
                if opened(fact.statement).op in RELATIONS:
                    facts.setdefault(meaning(fact.statement), fact)
    return list(facts.values())


def substituted(context: Context, facts: Sequence[Theorem]) -> tuple[list[Theorem], list[Theorem]]:
    """The facts that are left once each definition is put into the rest, and the definitions."""
    rest, definitions = [_solved(context, fact) for fact in facts], []
    while (found := _definition(rest)) is not None:
        used, definition = found
        definitions.append(definition)
        rest = [Rewriting(f.statement, [definition]).forward(f) for f in rest if f is not used]
    return rest, definitions


def _definition(facts: Sequence[Theorem]) -> tuple[Theorem, Theorem] | None:
    """An equation that has a name for one side, and the same with the name on the left."""
    for side in (0, 1):
        for fact in facts:
            relation = opened(fact.statement)
            if relation.op == "=" and _names(relation.args[side], relation.args[1 - side]):
                return fact, flipped(fact) if side else fact
    return None


def _names(name: Term, value: Term) -> bool:
    if name.op not in ("variable", "apply") or not (is_matrix(name) or name.sort == REAL):
        return False
    return not any(t.op == name.op and meaning(t) == meaning(name) for t in subterms(value))


def _solved(context: Context, fact: Theorem) -> Theorem:
    """X = E⁻¹ in place of X⁻¹ = E, so that it defines X."""
    relation = opened(fact.statement)
    left, E = relation.args
    if relation.op != "=" or left.op != "inverse" or not is_matrix(left):
        return fact
    X = left.args[0]
    if not _names(X, E) or (exists := Signs(context).invertibility(X)) is None:
        return fact
    one = inverse_relations(X, exists)[1]
    one = Rewriting(one.statement, [fact]).forward(one)
    return logic.conjuncts(logic.follow(logic.law("one-sided inverse", A=E, B=X), one))[0]
