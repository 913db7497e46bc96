"""From a function to a verdict. Only the kernel proves, and only the real function refutes."""

import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from rlsproof import algorithms
from rlsproof.conformance.equivalence.arrays import NeedsOneEntry, Unread
from rlsproof.conformance.equivalence.decision import EVERY_SIZE, ONE_OUTPUT, Decision
from rlsproof.conformance.equivalence.question import SPEC, Question
from rlsproof.conformance.equivalence.statement import Statement
from rlsproof.conformance.equivalence.trials import UNEQUAL, Trial, distances, is_same, run, trials
from rlsproof.core.errors import InputError

Step = Callable[..., Any]

# On the mild inputs, right forms are off by about 1e-14, and a detour through float32 by 1e-7.
_AGREES = 1e-9
# A difference that a reader sees at once, and that no rounding makes on a mild input.
_PLAIN = 1e-2
# The real function confirms a difference if it is so many times nearer to its own exact result.
_NEARER = 100


def decide(step: Step, question: Question) -> Decision:
    """Raises InputError if a spec cannot be called as one."""
    if inspect.isclass(step):
        reason = f"it is a class, and only a function {SPEC} can be proved"
        return Decision("unknown", question.subject, reason=reason)
    question = question.for_spec(step) if question.is_spec else question
    if not algorithms.record(question.algorithm).provable:
        names = ", ".join(name for name, x in algorithms.REGISTRY.items() if x.provable)
        reason = f"a step can be proved equal only to these algorithms: {names}"
        return Decision("unknown", question.subject, reason=reason)
    found, vectors = trials(step, question), question.with_vectors()
    # At n = 1 any shapes fit.
    if question.is_spec and not any(t.got and t.sizes[0] > 1 and t.sizes[1] == 1 for t in found):
        others = trials(step, vectors)
        if any(trial.got and trial.sizes[0] > 1 for trial in others):
            decision = _decided(step, vectors, others)
            note = (
                "it was called with φ of shape (n,) and a number y, as it fails on (1, n) and (1,)"
            )
            return replace(decision, notes=(*decision.notes, note))
    if not any(trial.got for trial in found):
        raise InputError(
            f"the step failed on every input. At n = 1 and p = 1, {found[0].error}. It is called "
            f"as {SPEC} with shapes (n,), (n, n), (p, n) and (p,), and must return (theta, P)"
        )
    return _decided(step, question, found)


def _decided(step: Step, question: Question, found: list[Trial]) -> Decision:
    def for_one_output() -> Decision:
        single = [trial for trial in found if trial.sizes[1] == 1]
        return _settled(step, question, _read(step, question, True), single)

    if question.single:
        return for_one_output()
    statement = _read(step, question, False)
    if isinstance(statement, Unread) and (note := _one_output(step, question, statement, found)):
        decision = for_one_output()
        return replace(decision, notes=(note, *decision.notes))
    decision = _settled(step, question, statement, found)
    if decision.verdict != "proved" and for_one_output().verdict == "proved":
        note = "for p = 1 it is proved equal; --p 1 asks only that"
        return replace(decision, scope=ONE_OUTPUT, notes=(*decision.notes, note))
    return decision


def _read(step: Step, question: Question, single: bool) -> Statement | Unread:
    try:
        return Statement(step, question, single)
    except Unread as obstacle:
        return obstacle
    except RecursionError:
        return Unread("its formulas are nested too deeply")


def _one_output(step: Step, question: Question, obstacle: Unread, found: list[Trial]) -> str | None:
    """What a step for one output does with more rows. None if the step tries to use them."""

    def ignores_rows(trial: Trial) -> bool:
        first = {name: x[:1] if name in ("phi", "y") else x for name, x in trial.inputs.items()}
        return is_same(trial.got, run(step, question, first)[0])

    several = [trial for trial in found if trial.sizes[1] > 1 and trial.mild]
    answered = [trial for trial in several if trial.got]
    if not answered:
        return f"it takes one row of φ a step; given two, {several[0].error}"
    if not (mixed := [trial.sizes for trial in answered if not ignores_rows(trial)]):
        return (
            "given more than one row of φ, it uses only the first and raises no error, so its "
            "result is then not that of the algorithm; `(x,) = phi` would make it stop"
        )
    picks_a_row = isinstance(getattr(obstacle, "cause", None), NeedsOneEntry)
    if picks_a_row and UNEQUAL not in mixed:
        return (
            "it takes one row of φ a step, but given more it does not always stop: at n = {} and "
            "p = {} the shapes happen to fit, and it returns numbers".format(*mixed[0])
        )
    return None


def _settled(
    step: Step, question: Question, statement: Statement | Unread, found: list[Trial]
) -> Decision:
    unknown = Decision("unknown", question.subject)
    differences = list(_differences(statement, found))
    if confirmed := [(gap, trial, i) for gap, trial, i, is_seen in differences if is_seen]:
        if not all(is_same(t.got, run(step, question, t.inputs)[0]) for t in found):
            return replace(unknown, reason="it gives different results for the same input")
        # The first that is plain to see, or else the largest.
        _, trial, index = max(confirmed, key=lambda x: min(x[0], _PLAIN))
        return replace(unknown, verdict="refuted", counterexample=trial.counterexample(index))
    if isinstance(statement, Unread):
        worst = max(max(trial.off()) for trial in found if trial.mild)
        agrees = "it agreed on the small inputs that were tried; `rlsproof check` tries many more"
        return replace(unknown, reason=str(statement), notes=(agrees,) * (worst <= _AGREES))
    if differences:
        reason = "it differs in exact arithmetic, but running it in float64 does not confirm that"
        return replace(unknown, reason=reason)
    if obstacle := statement.obstacle():
        return replace(unknown, reason=obstacle)
    for trial in found:
        if trial.mild and (off := max(trial.off())) > _AGREES:
            reason = "its formulas are right in exact arithmetic, but at n = {} and p = {} "
            seen = trial.error or f"the real function is off by {off:.2g} of the result"
            return replace(unknown, reason=reason.format(*trial.sizes) + seen)
    constants = ", ".join(f"{name} = {x}" for name, x in statement.constants.items())
    notes = (f"the proof takes {constants}, as it was when the step was read",) * bool(constants)
    scope = ONE_OUTPUT if statement.single else EVERY_SIZE
    return Decision("proved", question.subject, scope, notes=notes)


def _differences(
    statement: Statement | Unread, found: list[Trial]
) -> Iterator[tuple[float, Trial, int, bool]]:
    """Each gap in theta (0) or P (1), and whether the real function shows it beyond rounding."""
    for trial in found:
        if isinstance(statement, Unread):
            # Its exact result is not known. To stop is no wrong answer: it may be declining.
            if trial.mild and trial.got:
                gaps = enumerate(trial.off())
                yield from ((gap, trial, i, True) for i, gap in gaps if gap > _PLAIN)
            continue
        own = statement.exactly(trial.inputs)
        gaps, off = enumerate(distances(own, trial.expected, trial.expected)), trial.off()
        rounding = distances(trial.got, own, trial.expected)
        for i, gap in gaps:
            if own is None:
                yield gap, trial, i, math.isinf(off[i])
            elif (own[i] != trial.expected[i]).any():
                yield gap, trial, i, rounding[i] * _NEARER < gap
