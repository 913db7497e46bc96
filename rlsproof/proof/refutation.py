"""Looking for an exact instance that meets the hypotheses and makes a statement false.

A plain equation or inequality claims that its inverses exist, so an instance that lacks one refutes
it. Any other instance on which the statement has no value is no counterexample. Nor is one whose
verdict rests on a few values of a quantifier.
"""

from collections.abc import Sequence
from functools import cache
from random import Random

from rlsproof.proof.automatic.statements import Prover
from rlsproof.proof.instances import PERIOD, Instance, Sampler, find_instance
from rlsproof.proof.instances.evaluation import Singular, TooLong, Undefined, is_decided
from rlsproof.proof.instances.recursions import Endless, recursions
from rlsproof.proof.instances.varied import Varied
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import FALSE, all_of, fresh, opened
from rlsproof.proof.printing.values import comparison_values, variables_of
from rlsproof.proof.script import Proof
from rlsproof.proof.search.matching import said_invertible
from rlsproof.proof.tactics.inverses import needs

# Each is (largest size, draws). Small sizes come first, since those are easy to check by hand.
_GLANCE = ((1, 10), (2, 10))
_PLAIN = ((1, 40), (2, 40), (3, 40))
_VARIED = ((1, 100), (2, 200), (3, 100), (5, 30))
_WORK_PER_DRAW = 200  # operations, on average. A long statement gets fewer draws.
_NO_VALUE = "it has no value here, so a hypothesis may be missing:"
_SEEMS_FALSE = "it seems to fail here, but only finitely many values were tried:"


class Refutation:
    """Each search returns the counterexample in words, or None."""

    def __init__(self, given: Sequence[Term], statement: Term, sample: Sampler | None) -> None:
        self.claim, self.sample = (tuple(given), statement), sample
        self._doubts: dict[str, str] = {}

    def at_a_glance(self) -> str | None:
        return self._search(*self.claim, _GLANCE, Instance) or self._search(
            *_unwrapped(*self.claim), _GLANCE, Varied
        )

    def at_length(self) -> str | None:
        return self._search(*self.claim, _PLAIN, Instance) or self._search(
            *_unwrapped(*self.claim), _VARIED, Varied
        )

    def doubts(self) -> list[str]:
        """The instances that were met which speak against the statement without refuting it."""
        return [f"{doubt}\n{where}" for doubt, where in self._doubts.items()]

    def _search(
        self,
        given: tuple[Term, ...],
        statement: Term,
        rounds: Sequence[tuple[int, int]],
        kind: type[Instance],
    ) -> str | None:
        def fails(instance: Instance) -> bool:
            try:
                return not instance[statement]
            except TooLong:
                return False
            except Undefined as error:
                if isinstance(error, Singular) and _is_comparison(self.claim[1]):
                    return True
                if _NO_VALUE not in self._doubts:
                    self._doubts[_NO_VALUE] = "\n".join([*_where(instance, statement), str(error)])
                return False

        for largest, draws in rounds:
            limits = {"largest": largest, "attempts": draws, "work": draws * _WORK_PER_DRAW}
            instance = find_instance(given, self.sample, Random(0), fails, kind=kind, **limits)
            if instance is None:
                continue
            if is_decided(statement, False):
                if all(is_decided(hypothesis, True) for hypothesis in given):
                    return _described(instance, statement)
                if (endless := _endless(instance, given)) is not None and fails(endless):
                    return _described(endless, statement)
            self._doubts.setdefault(_SEEMS_FALSE, _described(instance, statement))
            break
        return None


def _is_comparison(statement: Term) -> bool:
    """Whether it is a plain equation or inequality. `invertible` is an equation only inside."""
    whole = opened(statement)
    return whole.op in (">=", ">") or (whole.op == "=" and said_invertible(whole) is None)


def _endless(instance: Instance, given: tuple[Term, ...]) -> Endless | None:
    """The instance carried on for ever, if that is sure to meet the hypotheses at every step."""
    if (following := recursions(given)) is None:
        return None
    endless = Endless(instance, following)
    return endless if endless.meets_hypotheses() and _always_defined(given) else None


@cache
def _always_defined(given: tuple[Term, ...]) -> bool:
    """Do the hypotheses imply that each inverse in them exists, at every step?"""
    wanted = [need for h in given if not is_decided(h, True) for need in needs(h)]
    if not wanted:
        return True
    prover = Prover(Proof(given, FALSE).context, all_of(*wanted))
    prover.learn_invariants()
    return all(map(prover.show, wanted))


def _described(instance: Instance, statement: Term) -> str:
    try:
        sides = comparison_values(instance, statement, holds=False)
    except Undefined:  # in a part that the verdict does not depend on
        sides = []
    lines = [*_where(instance, statement), *(row.text() for row in sides)]
    try:
        instance[statement]
    except Singular as error:
        lines.append(str(error))
    return "\n".join(lines) or "it is false as it stands"


def _where(instance: Instance, statement: Term) -> list[str]:
    terms = [statement, *instance.given]
    try:
        if not isinstance(instance, Endless):
            rows = variables_of(instance, terms)
            return ["at " + ", ".join(row.text() for row in rows)] if rows else []
        computed = {X(k) for X, r in instance.following.items() for k in range(r.shift, PERIOD)}
        rows = [row for row in variables_of(instance, terms, PERIOD) if row.term not in computed]
    except Undefined:
        return []
    return [
        "at " + ", ".join(row.text() for row in rows),
        "the sequences then repeat, or follow their recursions",
    ]


def _unwrapped(given: tuple[Term, ...], statement: Term) -> tuple[tuple[Term, ...], Term]:
    """The same claim with its conditions as hypotheses, which an instance is drawn to meet."""
    whole = opened(statement)
    if whole.op == "implies" and whole.args[1] is not FALSE:
        return _unwrapped((*given, whole.args[0]), whole.args[1])
    if whole.op == "forall":
        return _unwrapped(given, whole.args[0](fresh(whole.args[0].args[0], whole, *given)))
    return given, statement
