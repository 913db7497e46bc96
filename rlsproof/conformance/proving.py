"""Proving a user's step equal to an algorithm: for `prove --spec`, and beside a check.

Nothing here imports SymPy unless there is a step to prove.
"""

from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from rlsproof import algorithms
from rlsproof.conformance.calling.ways import Place, Way
from rlsproof.conformance.equivalence.decision import Decision
from rlsproof.conformance.equivalence.process import Deciding
from rlsproof.conformance.equivalence.question import SPEC_AXES, Question
from rlsproof.conformance.model import Outcome
from rlsproof.conformance.runners import DEFAULT_TIMEOUT, Target, checked_timeout
from rlsproof.conformance.runners.hosts import within
from rlsproof.conformance.settings import Settings

# The words of a `Way`, in those of a `Question`.
_QUANTITIES = {"θ0": "theta", "P0": "P", "φ": "phi", "y": "y", "λ": "lam"}
_LAYOUTS = {
    "theta": {"vector": "n", "column": "n1", "row": "1n"},
    "phi": {"vector": "n", "rows": "pn", "columns": "np"},
    "y": {"number": "", "vector": "p", "column": "p1"},
}


def prove_spec(
    spec: Target,
    algorithm: str = "rls",
    parameters: Mapping[str, float] | None = None,
    *,
    single_output: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
) -> Decision:
    """Does `step(theta, P, phi, y, lam)`, or the function of that name, equal the algorithm?"""
    values = dict(parameters or {})
    usual = {p.name: p.usual for p in algorithms.record(algorithm).parameters}
    algorithms.method(algorithm, **usual | values)  # validates the values
    question, timeout = Question(algorithm, values, single_output), checked_timeout(timeout)
    with closing(Proving()) as proving:
        proving.start(spec, question)
        return replace(proving.decision(timeout), target=getattr(spec, "__name__", str(spec)))


class Proving:
    """A proof beside a check. That of a named target runs while the cases do.

    A callable lives in this process, so its proof waits until the verdict calls for it.
    """

    def __init__(self) -> None:
        self._asked: tuple[Any, Question] | None = None
        self._process: Deciding | None = None

    def start(self, target: Target, question: Question) -> None:
        self._process = Deciding(target, question) if isinstance(target, str) else None
        self._asked = target, question

    def start_if_step(self, target: Target | None, way: Way | None, settings: Settings) -> None:
        """With a spec, the question is whether that is plain RLS."""
        with suppress(OSError):
            if spec := settings.method.spec:
                self.start(spec.name if spec.digest else spec.code, Question("rls", {}, False))
            elif target and way and (question := _question(way, settings)):
                self.start(target, question)

    def decision(self, timeout: float) -> Decision:
        assert self._asked
        if self._process:
            return self._process.result(timeout)
        from rlsproof.conformance.equivalence.deciding import decide

        step, question = self._asked
        found = within(timeout, lambda: decide(step, question))
        if isinstance(found, Decision):
            return found
        return Decision("unknown", question.subject, reason=found.message)

    def proved(self, outcomes: Sequence[Outcome], timeout: float) -> str | None:
        """The line for a report. Whatever goes wrong, the check only goes without it."""
        # The proof is about real numbers, and a spec that has a threshold is never proved.
        if self._asked and not any(o.case.problem.is_complex or o.case.threshold for o in outcomes):
            with suppress(Exception):
                return self.decision(checked_timeout(timeout)).proved
        return None

    def close(self) -> None:
        if self._process:
            self._process.close()


def _question(way: Way, settings: Settings) -> Question | None:
    """About the function as the check calls it, if it takes and returns theta and P."""
    algorithm = settings.algorithm
    if not (way.is_one_step and algorithm.provable) or settings.outputs:
        return None
    known = _QUANTITIES | {name: name for name in algorithm.values}
    meanings = {argument.meaning: argument.name for argument in way.call}
    axes = {name: layouts.get(getattr(way.layout, name)) for name, layouts in _LAYOUTS.items()}
    if not set(_QUANTITIES) <= set(meanings) <= set(known) or None in axes.values():
        return None
    theta, P = (dict(way.carried).get(meanings[state]) for state in ("θ0", "P0"))
    if not (theta and P and isinstance(theta.key, int) and isinstance(P.key, int)):
        return None
    if (theta, P) != (Place("result", theta.key), Place("result", P.key)) or way.shown != theta:
        return None
    return Question(
        algorithm.name,
        {
            name: None if settings.free_parameters and name in meanings else value
            for name, value in algorithm.values.items()
        },
        single=bool(way.single),
        is_spec=False,
        positional=tuple(known[a.meaning] for a in way.call if a.by_position),
        keywords={a.name: known[a.meaning] for a in way.call if not a.by_position},
        axes=SPEC_AXES | {name: letters or "" for name, letters in axes.items()},
        results=(theta.key, P.key),
    )
