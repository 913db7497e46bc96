"""Choosing among the records, and confirming the one that is named."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, islice, tee
from typing import Any

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.conformance import evidence
from rlsproof.conformance.cases import suite
from rlsproof.conformance.cases.conforming import kept_to
from rlsproof.conformance.judging import judge
from rlsproof.conformance.limits import excused
from rlsproof.conformance.model import Case, NoOutput, Outcome, Run
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.variants.fitting import models
from rlsproof.conformance.variants.probes import Model, Probe, probes
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Output, Problem
from rlsproof.faults.fault import Cause

_MOST_CONFIRMED = 2  # models of one record, since each costs a check
_REJUDGED = 6  # failures, which the record has to account for
_BEYOND = 12  # steps past the first bad one
_MEASURING_STEPS = 12  # a window shorter than this has misled the measurement of lam and P0


@dataclass(frozen=True)
class Variant:
    """The code is correct as this algorithm. `refitted` holds lam and p0 if they were measured."""

    algorithm: str
    parameters: dict[str, float]
    refitted: dict[str, Any]
    command: str = ""

    @property
    def options(self) -> dict[str, Any]:
        """Those of the check that passes, besides the user's own and the parameters."""
        return {"algorithm": self.algorithm, "compiled_in": True, **self.refitted}

    @property
    def description(self) -> str:
        values = [f"{name} = {x:.15g}" for name, x in self.parameters.items()]
        return self.algorithm + "".join(f" with {value}" for value in values)

    def cause(self, known: Cause | None) -> Cause:
        """A fault that was named keeps its id, since those are part of the interface."""
        remedy = (
            f"If it is meant to be {self.algorithm}, use the command under 'check with'. For "
            "plain RLS, take out what makes it differ."
        )
        words = f"it is the algorithm {self.description}"
        if known is None:
            return Cause("variant", words, remedy)
        return replace(known, remedy=remedy, unexplained=())

    def to_dict(self) -> dict[str, Any]:
        return {"algorithm": self.algorithm, "parameters": self.parameters, "command": self.command}


def variant_of(
    outcomes: Sequence[Outcome], run: Run, settings: Settings, measured: Sequence[str]
) -> Variant | None:
    """`measured` names those of "lam" and "p0" in the settings that were found as if for RLS."""
    failures = [o for o in outcomes if o.status == "failed" and o.mismatch]
    if not (failures and settings.algorithm.plain):
        return None
    fresh = tee(probes(run, settings, float(failures[0].case.problem.lam)), 1)[0]
    # Where one record holds another, as Kreisselmeier's scheme holds the ridge, name the smaller.
    for record in sorted(algorithms.REGISTRY.values(), key=lambda r: len(r.parameters)):
        with suppress(InputError):  # the record does not go with the user's options
            for model in islice(_models(record, fresh, failures, run, measured), _MOST_CONFIRMED):
                variant = _as_variant(record, model, settings, measured)
                if _holds(variant, failures, run, settings):
                    return variant
    return None


def _models(
    record: type[Algorithm],
    fresh: Iterator[Probe],
    failures: Sequence[Outcome],
    run: Run,
    measured: Sequence[str],
) -> Iterator[Model]:
    if record.plain:
        return iter(())
    if not record.parameters or record.parameters[0].power:
        return models(record, fresh, measured, ())
    # A count of steps is the first bad step, or one less where only predictions are seen. It may
    # be beyond the end of the probes.
    earliest = min(failures, key=_first_bad)
    step, seen = _first_bad(earliest), Probe.of(_until_bad(earliest), run)
    counts = dict.fromkeys([step, step - 1, *range(_MEASURING_STEPS if measured else 0)])
    more = tee(chain(copy(fresh), filter(None, [seen])), 1)[0]
    return models(record, more, measured, [count for count in counts if count > 0])


def _first_bad(failure: Outcome) -> int:
    return failure.mismatch.step if failure.mismatch else 0


def _until_bad(failure: Outcome) -> Case:
    case = failure.case
    return replace(case, problem=case.problem.head(_first_bad(failure) + _BEYOND), period=None)


def _as_variant(
    record: type[Algorithm], model: Model, settings: Settings, measured: Sequence[str]
) -> Variant:
    fitted = {"lam": model.lam and min(model.lam, 1.0), "p0": model.p0 and (model.p0,)}
    refitted = {name: fitted[name] or getattr(settings, name) for name in measured}
    parameters = {} if model.value is None else {record.parameters[0].name: model.value}
    return Variant(record.name, parameters, refitted)


def _holds(variant: Variant, failures: Sequence[Outcome], run: Run, plain: Settings) -> bool:
    """Whether it accounts for the failures, and the check that is offered would say "correct"."""
    method = algorithms.method(variant.algorithm, **variant.parameters)
    settings = replace(plain, method=method, compiled_in=True, **variant.refitted)

    def as_before(problem: Problem) -> Output | NoOutput:
        return run(replace(problem, method=plain.method))

    several_rows = not settings.algorithm.single_output
    taken = (o for o in failures if not o.case.probe and (several_rows or o.case.problem.p == 1))
    for case in map(_until_bad, islice(taken, _REJUDGED)):
        problem = replace(case.problem, method=method, lam=settings.lam or case.problem.lam)
        if judge(replace(case, problem=kept_to(problem, settings)), as_before).status == "failed":
            return False
    outcomes = []
    for outcome in (judge(case, as_before) for case in suite(settings)):
        if outcome.status == "failed" and outcome.mismatch and not outcome.case.probe:
            return False
        outcomes.append(outcome)
    outcomes = excused(outcomes, as_before, settings)
    return evidence.weigh(outcomes, settings, partial=False)[0] == "correct"
