"""What is known at one place in a proof, and what follows from it at a glance."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cache

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import expand, meaning, unfold
from rlsproof.proof.kernel.rules import Congruence, Theorem
from rlsproof.proof.kernel.terms import DIM, INT, Term, fits
from rlsproof.proof.notation import FALSE, is_matrix, no, opened
from rlsproof.proof.search.certificates import QUICK, Certificate, find
from rlsproof.proof.search.matching import conclusions, likely_values, sequences
from rlsproof.proof.tactics import logic

RELATIONS = ("=", ">=", ">")


class Context:
    def __init__(self, lemmas: Mapping[str, Theorem]) -> None:
        self.lemmas = lemmas
        self.assumptions: list[Term] = []
        self.scalars: list[Theorem] = []
        self.negations: list[Theorem] = []
        self._general: list[Theorem] = []
        self._known: dict[Hashable, Theorem] = {}
        self._unknown: set[Hashable] = set()

    def child(self) -> "Context":
        """A copy for an inner block, whose facts must not leak out."""
        inner = copy(self)
        vars(inner).update({name: copy(value) for name, value in vars(self).items()})
        return inner

    def assume(self, statement: Term) -> Theorem:
        self.assumptions.append(statement)
        return self.add(rules.assume(statement))

    def add(self, theorem: Theorem) -> Theorem:
        self._unknown.clear()
        self._known[meaning(theorem.statement)] = theorem
        for part in consequences(theorem):
            statement = opened(part.statement)
            self._known.setdefault(meaning(statement), part)
            if is_scalar_relation(statement):
                self.scalars.append(part)
            elif is_negation(statement):
                self.negations.append(part)
            elif statement.op in ("forall", "implies", "or"):
                self._general.append(part)
        return theorem

    def stated(self, goal: Term) -> Theorem | None:
        """The goal, if it has been assumed or shown in so many words."""
        return self._known.get(meaning(goal))

    def evident(self, goal: Term) -> Theorem | None:
        """The goal, if it is stated, an instance of what is, or linear in the scalar facts."""
        key = meaning(goal)
        if key not in self._known and key not in self._unknown:
            self._unknown.add(key)  # also stops a search that needs its own goal
            if (found := self._instance(goal) or self._linear(goal)) is not None:
                self._known[key] = found
        return self._known.get(key)

    def instances(self, theorem: Theorem, wanted: Sequence[Term]) -> Iterator[Theorem]:
        """The plain statements that a fact yields about the wanted terms."""
        for part in consequences(theorem):
            statement = opened(part.statement)
            if statement.op == "forall":
                for value in likely_values(statement, wanted):
                    yield from self.instances(rules.specialize(part, value), wanted)
            elif statement.op in ("implies", "or") and not is_negation(statement):
                if (premise := self.evident(unfold(statement).args[0])) is not None:
                    yield from self.instances(rules.modus_ponens(part, premise), wanted)
            else:
                yield part

    def related(self, statements: Iterable[Term]) -> list[Theorem]:
        """The scalar facts that a chain of shared symbols links to these statements."""
        symbols = set().union(*map(letters, statements))
        linked: list[Theorem] = []
        while more := [
            t for t in self.scalars if t not in linked and symbols & letters(t.statement)
        ]:
            linked += more
            symbols.update(*(letters(t.statement) for t in more))
        return linked

    def _instance(self, goal: Term) -> Theorem | None:
        target = opened(goal)
        if target.op == ">=" and (strict := self.stated(Term(">", *target.args))):
            return _weakened(strict, goal)
        ops = (">=", ">") if target.op == ">=" else (target.op,)
        for fact in self._general:
            ends = conclusions(fact.statement)
            if any(end.op in ops and sequences(end) == sequences(target) for end in ends):
                for found in self.instances(fact, [goal]):
                    if meaning(found.statement) == meaning(goal):
                        return found
                    if target.op == ">=" and meaning(found.statement) == meaning(
                        Term(">", *target.args)
                    ):
                        return _weakened(found, goal)
        return None

    def _linear(self, goal: Term) -> Theorem | None:
        target = opened(goal)
        if target.op == "and":
            a, b = map(self.evident, target.args)
            return a and b and logic.both(a, b)
        if not is_scalar_relation(target):
            return None
        facts = self.related([goal])
        return certify(
            goal, facts + sizes_are_positive([goal, *(f.statement for f in facts)]), QUICK
        )


def certify(
    goal: Term, facts: Sequence[Theorem], rounds: tuple[tuple[int, int], ...]
) -> Theorem | None:
    """Search for a certificate, and have the kernel check it."""
    facts = list({meaning(fact.statement): fact for fact in facts}.values())
    equations = [f for f in facts if opened(f.statement).op == "="]
    bounds = [f for f in facts if opened(f.statement).op != "=" and opened(goal).op != "="]
    found = find(
        goal, *(tuple(f.statement for f in group) for group in (equations, bounds)), rounds
    )
    return found and checked(goal, found, dict(enumerate(equations)), bounds)


def checked(
    goal: Term, found: Certificate, numbered: dict[int, Theorem], bounds: Sequence[Theorem] = ()
) -> Theorem:
    """The kernel's theorem for a certificate. Its lemmas are added to the numbered equations."""
    for i, (lemma, parts) in found.lemmas.items():
        numbered[i] = rules.identity(lemma, [(numbered[j], f) for j, f in parts])
    multiples = [(numbered[i], f) for i, f in found.multiples]
    if opened(goal).op == "=":
        return rules.identity(goal, multiples)
    congruences = [
        Congruence(weight, tuple(bounds[i] for i in signs), None if j is None else bounds[j], outer)
        for weight, signs, j, outer in found.congruences
    ]
    return rules.inequality(goal, congruences, multiples)


def consequences(theorem: Theorem) -> Iterator[Theorem]:
    """The parts of a fact, with "not a ≥ b" turned into b > a, and i > j into i ≥ j + 1."""
    statement = opened(theorem.statement)
    denied = opened(statement.args[0]) if is_negation(statement) else FALSE
    if statement.op == "and":
        for part in logic.conjuncts(theorem):
            yield from consequences(part)
    elif is_negation(denied):
        yield from consequences(logic.drop_double_negation(theorem))
    elif is_scalar_relation(denied) and denied.op != "=":
        yield from consequences(logic.reversed_order(theorem))
    else:
        yield theorem
        if statement.op == ">" and all(fits(side.sort, INT) for side in statement.args):
            i, j = statement.args
            yield logic.follow(logic.law("integers are discrete", i=i, j=j), theorem)


def sizes_are_positive(statements: Iterable[Term]) -> list[Theorem]:
    sizes = {v for statement in statements for v in statement.free if v.sort == DIM}
    return [
        logic.law("dimensions are positive", n=n) for n in sorted(sizes, key=lambda v: v.data[:2])
    ]


@cache
def letters(relation: Term) -> frozenset:
    return frozenset().union(*(expand(side).free_symbols for side in opened(relation).args))


def is_negation(statement: Term) -> bool:
    return statement.op == "implies" and statement is no(statement.args[0])


def is_scalar_relation(statement: Term) -> bool:
    return statement.op in RELATIONS and not is_matrix(statement.args[0])


def _weakened(strict: Theorem, goal: Term) -> Theorem:
    return rules.inequality(goal, [Congruence(Fraction(1), (), strict)])
