"""Instances that meet hypotheses about every step, and not just about the first few.

A sequence that is computed by its recursion follows it for ever, and a condition on sequences that
repeat holds for ever if it holds for one period.
"""

from collections.abc import Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from rlsproof.proof.instances.evaluation import Value, evaluate, is_decided
from rlsproof.proof.instances.sampling import PERIOD, Instance, of_sort, plain_parts
from rlsproof.proof.kernel.terms import INT, Arrow, Term
from rlsproof.proof.search.matching import constant_gap, is_sequence, sequences


class Recursion(NamedTuple):
    """Element k + shift of a sequence is `body`."""

    shift: int
    k: Term
    body: Term


def recursions(given: Sequence[Term]) -> dict[Term, Recursion] | None:
    """By sequence. None unless every other hypothesis on all steps speaks only of the rest."""
    found: dict[Term, Recursion] = {}
    conditions: list[Term] = []
    for hypothesis in (h for h in plain_parts(tuple(given)) if not is_decided(h, True)):
        k, guarded = hypothesis.args[0].args if hypothesis.op == "forall" else (None, hypothesis)
        if k is None or k.sort != INT or guarded.op != "implies" or guarded.args[0] is not (k >= 0):
            return None
        each = guarded.args[1]
        if each.op not in ("=", ">=", ">") or (uses := _uses(each, k)) is None:
            return None
        if each.op == "=" and each.args[0].op == "apply" and uses[0][0] not in found:
            found[uses[0][0]] = Recursion(uses[0][1], k, each.args[1])
        else:
            conditions.append(each)
    if any(sequences(condition) & found.keys() for condition in conditions):
        return None
    # No element may depend on a later one, nor by way of other sequences on itself.
    same_step: dict[Term, set[Term]] = {}
    for X, (shift, k, body) in found.items():
        uses = [(Y, offset) for Y, offset in _uses(body, k) or [] if Y in found]
        if any(offset > shift for _, offset in uses):
            return None
        same_step[X] = {Y for Y, offset in uses if offset == shift}
    try:
        TopologicalSorter(same_step).prepare()
    except CycleError:
        return None
    return found


def _uses(term: Term, k: Term) -> list[tuple[Term, int]] | None:
    """Each sequence with its offset from k. None if k is used in any other way."""
    if term.op == "apply":
        X, index = term.args
        offset = constant_gap(index, k) if is_sequence(X) else None
        return None if offset is None or offset < 0 else [(X, offset)]
    if term is k or isinstance(term.sort, Arrow):
        return None
    found = []
    for part in term.args[:1] if term.op == "defined" else term.args:
        if (uses := _uses(part, k)) is None:
            return None
        found += uses
    return found


class Endless(Instance):
    """A copy of an instance whose sequences follow these recursions, or else repeat."""

    def __init__(self, drawn: Instance, following: dict[Term, Recursion]) -> None:
        super().__init__(drawn.given, drawn.random, drawn.largest)
        self.drawn, self.following = drawn, following

    def _defined(self, variable: Term) -> Value:
        first = self.drawn.value_of(variable)
        if not isinstance(variable.sort, Arrow) or variable.sort.source != INT:
            return first
        if variable not in self.following:
            return lambda index: first(index % PERIOD)
        (shift, k, body), sort = self.following[variable], variable.sort.target

        @cache
        def element(index: int) -> Value:
            if index < shift:
                return first(index)
            return of_sort(evaluate(body, self, {k: index - shift}), sort)

        return element
