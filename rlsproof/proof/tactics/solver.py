"""Proving one step from a few named facts."""

from collections.abc import Sequence

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import same, unfold
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import FALSE, fresh, is_matrix, no, number, opened, subterms
from rlsproof.proof.search.certificates import QUICK, THOROUGH, remainder
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.background import background
from rlsproof.proof.tactics.context import RELATIONS, Context, certify, consequences, is_negation
from rlsproof.proof.tactics.signs import Signs, is_strict, weak

_ABSURD = number(0) > 0  # a contradiction in a form that can have a certificate


class NotShown(ProofError):
    """No certificate was found. That alone does not make the goal false."""


def prove(context: Context, goal: Term, hints: Sequence[Theorem] = ()) -> Theorem:
    """Take the goal's logic apart, and find a certificate for each equation or inequality."""
    found = next((h for h in hints if same(h.statement, goal)), None) or context.stated(goal)
    found = found or _prove(context, goal, list(hints))
    return found if found.statement is goal else rules.restate(found, goal)


def _prove(context: Context, goal: Term, hints: list[Theorem]) -> Theorem:
    statement = opened(goal)
    match statement.op, statement.args:
        case "and", [a, b]:
            return logic.both(prove(context, a, hints), prove(context, b, hints))
        case (("implies" | "or"), _):
            if (evident := context.evident(goal)) is not None:
                return evident
            condition, then = unfold(statement).args
            inner = context.child()
            return rules.discharge(condition, prove(inner, then, [*hints, inner.assume(condition)]))
        case "forall", [body]:
            bound = fresh(body.args[0], goal, *context.assumptions)
            return rules.generalize(bound, prove(context, body(bound), hints))

    facts = _instances(context, goal, hints)
    found = next((f for f in facts if same(f.statement, goal)), None) or context.evident(goal)
    relations = [f for f in facts if opened(f.statement).op in RELATIONS]
    if found is None and statement.op in RELATIONS:
        found = _relation(context, goal, relations)
    if found is None and statement is FALSE:
        denials = [f for f in facts if is_negation(opened(f.statement))]
        found = _contradiction(context, relations, denials)
    if found is None:
        raise NotShown(_explanation(context, goal, hints, relations))
    return found


def _instances(context: Context, goal: Term, hints: list[Theorem]) -> list[Theorem]:
    plain = [h.statement for h in hints if opened(h.statement).op in RELATIONS]
    return [fact for hint in hints for fact in context.instances(hint, [goal, *plain])]


def _relation(context: Context, goal: Term, hints: list[Theorem]) -> Theorem | None:
    relation = opened(goal)
    left, right = relation.args
    if relation.op != "=" and right.op in ("zero", "number") and not right.data:
        sign = Signs(context).of(left)
        if sign is not None and (relation.op == ">=" or is_strict(sign)):
            return sign if relation.op == ">" else weak(sign)
    facts = background(context, goal, hints)
    if is_matrix(left):
        return certify(goal, facts, THOROUGH)
    if relation.op == "=":
        found = certify(goal, facts, THOROUGH)
        above = None if found else _relation(context, left >= right, hints)
        below = above and _relation(context, right >= left, hints)
        if above and below:
            return logic.follow(logic.law("antisymmetry", a=left, b=right), above, below)
        return found
    if (found := certify(goal, facts, QUICK)) is not None:
        return found
    # Refuting the opposite also allows dividing by a positive factor.
    absurd = certify(_ABSURD, [*facts, *consequences(rules.assume(no(goal)))], THOROUGH)
    return absurd and rules.by_contradiction(
        goal, logic.follow(logic.law("0 is not positive"), absurd)
    )


def _contradiction(
    context: Context, hints: list[Theorem], denials: list[Theorem]
) -> Theorem | None:
    for denial in [*denials, *context.negations]:
        if (shown := context.evident(opened(denial.statement).args[0])) is not None:
            return logic.follow(denial, shown)
    related = context.related(hint.statement for hint in hints)
    absurd = certify(_ABSURD, [*hints, *related], QUICK) or _relation(context, _ABSURD, hints)
    if absurd is not None:
        return logic.follow(logic.law("0 is not positive"), absurd)
    for denial in denials:
        try:
            return logic.follow(denial, prove(context, opened(denial.statement).args[0], hints))
        except NotShown:
            continue
    return None


def _explanation(
    context: Context, goal: Term, hints: list[Theorem], relations: list[Theorem]
) -> str:
    lines = [f"no certificate was found for: {goal}"]
    if opened(goal).op == "exists":
        lines.append("say which value does it, with choose()")
    if opened(goal).op in RELATIONS:
        facts = background(context, goal, relations)
        equations = tuple(f.statement for f in facts if opened(f.statement).op == "=")
        lines.append(f"left minus right reduces to: {remainder(goal, equations)}")
        for term in subterms(goal, *(fact.statement for fact in relations)):
            if term.op == "inverse" and Signs(context).invertibility(term.args[0]) is None:
                lines.append(f"not known to be invertible: {term.args[0]}")
    lines += [f"used: {fact.statement}" for fact in relations]
    wanted = [goal, *(fact.statement for fact in relations)]
    for hint in (h for h in hints if not any(context.instances(h, wanted))):
        lines.append(f"no instance, or a condition not shown: {hint.statement}")
    return "\n  ".join(lines)
