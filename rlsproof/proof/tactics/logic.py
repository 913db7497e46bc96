"""The usual rules for "and", "or" and "exists", derived from the kernel's."""

from collections.abc import Mapping
from functools import cache, reduce

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import unfold
from rlsproof.proof.kernel.rules import Theorem, assume, by_contradiction, discharge, restate
from rlsproof.proof.kernel.terms import Arrow, Shape, Sort, Term
from rlsproof.proof.notation import all_of, no, opened


def follow(implication: Theorem, *premises: Theorem) -> Theorem:
    return reduce(rules.modus_ponens, premises, implication)


def both(a: Theorem, b: Theorem) -> Theorem:
    goal = all_of(a.statement, b.statement)
    denial = unfold(goal).args[0]
    return restate(discharge(denial, follow(assume(denial), a, b)), goal)


def conjuncts(theorem: Theorem, *, through_definitions: bool = True) -> list[Theorem]:
    """The parts of "a and b and ...". Any other statement is its own only part."""
    statement = opened(theorem.statement) if through_definitions else theorem.statement
    if statement.op != "and":
        return [theorem]
    halves = (rules.modus_ponens(taking, theorem) for taking in _projections(statement))
    return [part for half in halves for part in conjuncts(half, through_definitions=False)]


@cache
def _projections(whole: Term) -> list[Theorem]:
    """That "a and b" implies a, and that it implies b."""
    a, b = whole.args
    found = []
    for part in (a, b):
        denial = discharge(a, discharge(b, follow(assume(no(part)), assume(part))))
        found.append(discharge(whole, by_contradiction(part, follow(assume(whole), denial))))
    return found


def witness(goal: Term, value: Term, theorem: Theorem) -> Theorem:
    """From claim(value), the goal "exists x: claim(x)"."""
    never = unfold(goal).args[0]
    return restate(discharge(never, follow(rules.specialize(assume(never), value), theorem)), goal)


def forget_witness(existence: Theorem, variable: Term, theorem: Theorem) -> Theorem:
    """Remove the hypothesis claim(variable) from a theorem that does not mention the variable."""
    claim = opened(existence.statement).args[0](variable)
    absurd = follow(assume(no(theorem.statement)), theorem)
    never = rules.generalize(variable, discharge(claim, absurd))
    return by_contradiction(theorem.statement, follow(existence, never))


def contrapositive(implication: Theorem, denial: Theorem) -> Theorem:
    """From "a implies b" and "not b", "not a"."""
    condition = unfold(implication.statement).args[0]
    return discharge(condition, follow(denial, follow(implication, assume(condition))))


def instance(theorem: Theorem, values: Mapping[Term, Term]) -> Theorem:
    # Putting n for n would rebuild nearly every term, to no effect.
    changed = {old: new for old, new in with_dimensions(values).items() if old is not new}
    return rules.instantiate(theorem, changed)


def with_dimensions(values: Mapping[Term, Term]) -> dict[Term, Term]:
    """Add the changes of dimension that these values imply."""
    complete = dict(values)

    def match(pattern: Sort, sort: Sort) -> None:
        if isinstance(pattern, Arrow) and isinstance(sort, Arrow):
            match(pattern.source, sort.source)
            match(pattern.target, sort.target)
        elif isinstance(pattern, Shape) and isinstance(sort, Shape):
            for old, new in ((pattern.rows, sort.rows), (pattern.cols, sort.cols)):
                if old.op == "variable":
                    complete.setdefault(old, new)

    for variable, value in values.items():
        match(variable.sort, value.sort)
    return complete


def named(theorem: Theorem, **values: Term) -> Theorem:
    """An instance, with the variables picked by name."""
    variables = {v.data[0]: v for v in theorem.statement.free}
    return instance(theorem, {variables[name]: value for name, value in values.items()})


@cache
def law(name: str, /, **values: Term) -> Theorem:
    return named(rules.law(name), **values)


def drop_double_negation(theorem: Theorem) -> Theorem:
    """From "not not a", a."""
    statement = opened(opened(theorem.statement).args[0]).args[0]
    return by_contradiction(statement, follow(theorem, assume(no(statement))))


def reversed_order(theorem: Theorem) -> Theorem:
    """For scalars: from "not a ≥ b", b > a, and from "not a > b", b ≥ a."""
    denied = opened(opened(theorem.statement).args[0])
    a, b = denied.args
    if denied.op == ">=":
        return follow(law("total order", a=a, b=b), theorem)
    greater = follow(law("total order", a=b, b=a), assume(no(b >= a)))
    return by_contradiction(b >= a, follow(theorem, greater))
