"""Where the code goes wrong, and where it does not.

A condition is named only if every failure meets it. It must also be confirmed on fresh data, or
else leave few passes on the side of the failures. The sentence always gives the counts.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.causes.conditions import SIZES, TRAITS, Facts, Size, Trait
from rlsproof.conformance.causes.fresh import Fresh, last_step
from rlsproof.conformance.model import Outcome
from rlsproof.report.wording import counted, figure

_LATE = 12  # an earlier first bad step is only the time that any fault may take to show
_STEPS = 12  # of a fresh case
_USUAL_LAM = 0.5  # a fresh case forgets no faster than this
_CROWDED = 4  # passes to each failure, beyond which a condition says too little on its own
_FEWEST_PARTED = 3  # passes that a size must set apart; some size sets any one or two apart


@dataclass(frozen=True)
class Boundary:
    """Every failure meets all the `conditions`. With `confirmed`, fresh data bore each one out."""

    conditions: tuple[str, ...]
    confirmed: bool
    text: str

    def to_dict(self) -> dict[str, object]:
        return {"only": list(self.conditions), "confirmed": self.confirmed, "text": self.text}


class _Condition(NamedTuple):
    """`words` follow "only". `experiment` is True if it confirms them, and False if it refutes."""

    words: str
    holds: Callable[[Facts], bool]
    experiment: Callable[[], bool | None] = lambda: None
    remark: str = ""


def boundary(group: Sequence[Outcome], outcomes: Sequence[Outcome], fresh: Fresh) -> Boundary:
    """For a group of cases that failed in one way."""
    stop = group[0].stop
    clear = (o for o in outcomes if o.status == "passed" or (stop and o.mismatch and not o.stop))
    failed, passed = [Facts(o) for o in group], [Facts(o) for o in clear]
    chosen: list[tuple[_Condition, bool]] = []
    inside = passed

    def within(condition: _Condition) -> list[Facts]:
        return list(filter(condition.holds, inside))

    def is_tight(condition: _Condition) -> bool:
        return len(within(condition)) <= min(len(failed), len(inside) / 2)

    for condition in sorted(
        _Experiments(failed, fresh).conditions(passed), key=lambda c: len(within(c))
    ):
        if len(within(condition)) < len(inside) or not (passed or chosen):
            answer = condition.experiment()
            if answer or (answer is None and inside and is_tight(condition)):
                chosen.append((condition, bool(answer)))
                inside = within(condition)
    if len(inside) >= _FEWEST_PARTED:
        sizes = (_threshold(size, side, failed, inside) for size in SIZES for side in size.sides)
        best = min(filter(None, sizes), key=lambda c: len(within(c)), default=None)
        # Beside a confirmed condition, a size that sets the last few passes apart may be chance.
        is_wanted = len(inside) > _CROWDED * len(failed) or not any(yes for _, yes in chosen)
        if best and is_wanted and is_tight(best):
            chosen.append((best, False))
            inside = within(best)
    return _worded(
        chosen, len(failed), len(inside), len(passed), "ran normally" if stop else "passed"
    )


def _worded(
    chosen: Sequence[tuple[_Condition, bool]], failed: int, inside: int, passed: int, verb: str
) -> Boundary:
    if not chosen:
        counts = f"{counted(failed, 'case')} failed, and {passed or 'none'} {verb}"
        finding = (
            "in cases that no simple condition fits" if passed else "in every case that was judged"
        )
        return Boundary((), False, f"{finding}: {counts}")
    conditions = tuple(condition.words for condition, _ in chosen)
    confirmed = [condition.words for condition, answer in chosen if answer]
    counts = f"{failed} of {counted(failed + inside, 'such case')} failed"
    counts += f", and none of {counted(passed - inside, 'other')}" * (passed > inside)
    sentences = [f"only {_joined(conditions)}: {counts}."]
    sentences += [condition.remark for condition, _ in chosen if condition.remark]
    is_whole = len(confirmed) == len(chosen)
    what = "it" if is_whole else f"that it is only {_joined(confirmed)}"
    sentences += [
        f"Fresh data confirm {what}." if confirmed else "Fresh data have not confirmed it."
    ]
    return Boundary(conditions, is_whole, " ".join(sentences))


def _joined(conditions: Sequence[str]) -> str:
    """As in "when p > 1 and λ < 1, after step 99"."""
    whens = [words.removeprefix("when ") for words in conditions if words.startswith("when ")]
    others = [words for words in conditions if not words.startswith("when ")]
    return ", ".join([f"when {' and '.join(whens)}"] * bool(whens) + others)


class _Experiments:
    """Fresh cases with all that the failures have in common, and then with one thing changed."""

    def __init__(self, failed: Sequence[Facts], fresh: Fresh) -> None:
        self._failed, self._fresh = failed, fresh
        self._shared = [trait for trait in TRAITS if all(map(trait.has, failed))]
        first = failed[0]
        # The code is known to take this n and this lam.
        n = first.n if first.n > 2 else min((f.n for f in failed if f.n > 2), default=first.n)
        lam = min((f.lam for f in failed if f.lam >= _USUAL_LAM), default=first.lam)
        self._recipe = Recipe("boundary", "", n, _STEPS, lam, halvings=8)
        for trait in reversed(self._shared):  # the narrowest has the last word
            self._recipe = replace(self._recipe, **trait.on)

    def conditions(self, passed: Sequence[Facts]) -> Iterator[_Condition]:
        yield from map(self._having, self._shared)
        earliest = min(self._failed, key=lambda facts: facts.steps)
        if earliest.steps > _LATE and earliest.outcome.mismatch:
            yield self._lasting(earliest)
        least = min(facts.n for facts in self._failed)
        below = max((facts.n for facts in passed if facts.n < least), default=0)
        if below > 1 and (n := self._largest_n(below, least)):
            yield _Condition(f"when n > {n}", lambda facts: facts.n > n, lambda: True)

    def _largest_n(self, good: int, bad: int) -> int | None:
        """The n just below the least that fails, if fresh data show one between these two."""

        def fails(n: int) -> bool | None:
            return self._fails(self._fresh.outcome(replace(self._recipe, n=n, steps=n + _STEPS)))

        if fails(good) is not False or not fails(bad):
            return None
        while bad - good > 1:
            middle = (good + bad) // 2
            if (answer := fails(middle)) is None:
                return None
            good, bad = (good, middle) if answer else (middle, bad)
        return good

    def _having(self, trait: Trait) -> _Condition:
        def experiment() -> bool | None:
            recipe = replace(self._recipe, **trait.on)
            with_it = self._fresh.outcome(recipe)
            without = self._fresh.outcome(replace(recipe, **trait.off))
            # The user's options may not let a recipe have its way.
            if (fails := self._fails(without)) is None or trait.has(Facts(without)):
                return None
            return False if fails else (self._fails(with_it) and trait.has(Facts(with_it))) or None

        return _Condition(f"when {trait.words}", lambda f: bool(trait.has(f)), experiment)

    def _lasting(self, earliest: Facts) -> _Condition:
        first = earliest.steps - 1
        control = self._fresh.control(earliest.outcome, first)
        answer = self._fails(control)
        # A change to P may take a turn through the parameters to show in theta.
        if answer := answer and abs(last_step(control) - first) <= earliest.n + 1:
            first = min(first, last_step(control))
        return _Condition(f"after step {first - 1:,}", lambda f: f.steps > first, lambda: answer)

    def _fails(self, outcome: Outcome) -> bool | None:
        """Whether it failed as the failures did; None if it says nothing of that."""
        if outcome.status == "failed" and _kind(outcome) == _kind(self._failed[0].outcome):
            return True
        is_clear = outcome.status == "passed" or (outcome.status == "failed" and not outcome.stop)
        return False if is_clear else None


def _kind(outcome: Outcome) -> str:
    return outcome.stop.kind if outcome.stop else "mismatch"


def _threshold(
    size: Size, side: int, failed: Sequence[Facts], passed: Sequence[Facts]
) -> _Condition | None:
    """The code's threshold may lie anywhere short of the failures, so the words keep to them."""
    bad = min(size.reach(facts, side) for facts in failed)
    reaches = {facts: size.reach(facts, side) for facts in passed}
    good = max((x for x in reaches.values() if -math.inf < x < bad), default=None)
    if good is None:
        return None
    edge, nearest = figure(side * bad), figure(side * good)
    if edge == nearest or size.is_exact:
        edge, nearest = f"{side * bad:.7g}", f"{side * good:.7g}"
    about, further = "" if size.is_exact else "about ", "more" if side > 0 else "less"
    words = f"in cases where {size.words} was {about}{edge} or {further}"
    remark = f"The closest of the others reached {nearest}."
    return _Condition(words, lambda facts: reaches[facts] >= bad, remark=remark)
