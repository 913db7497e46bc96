"""Running Python code, by the released conventions or in the way that its own signature asks."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.calling import conjugates, names
from rlsproof.conformance.calling.offer import refusal
from rlsproof.conformance.calling.readings import KINDS, Reading
from rlsproof.conformance.calling.search import Search
from rlsproof.conformance.calling.signatures import Signatures
from rlsproof.conformance.calling.trials import AGREES, Trial, probes_like, trials, widened
from rlsproof.conformance.calling.ways import Way, describe
from rlsproof.conformance.contract import Contract
from rlsproof.conformance.model import Calling, Line, NoOutput
from rlsproof.conformance.runners.hosts import Here, Worker
from rlsproof.core.directions import is_scalar
from rlsproof.core.errors import InputError
from rlsproof.core.precisions import complex_format
from rlsproof.core.problem import Output, Problem

_USUAL_LAM = 0.9921875  # 1 - 2^-7, for code that refuses a lam far from 1
_TELLING_N = 3  # theta, P and a number then all differ in shape
_USUAL_SIZES = (2, 4, 5, 6)  # for code that has n compiled in; at n = 1 any shapes would pass
_MAY_BE_OURS = ("raised", "crashed", "bad-output")  # what calling it wrongly may cause
_MOST_DEATHS = 3  # of the worker: each costs a new process
_SAME = 100 * AGREES  # a compiled-in value is known no better than this from the search


class _Stopped(Exception):
    """The code hung or kept crashing, so no more ways are tried."""


class PythonRunner:
    """Runs a problem. If `discover` was not called first, the first problem stands in for it."""

    def __init__(self, host: Here | Worker, contract: Contract, precision: str | None) -> None:
        self._host, self._contract = host, contract
        self._precision = precision or "float64"
        self._is_settled = False
        self._way: Way | None = None
        self._hang: NoOutput | None = None
        # What cannot be passed to the code, with the one value for which it can be judged.
        self._fixed: dict[str, Any] = {}

    def __call__(self, problem: Problem) -> Output | NoOutput:
        if not self._is_settled and (result := self._settle_on(problem)):
            return result
        if hang := self._hang:
            self._hang = None
            return hang
        for name, value in self._fixed.items():
            if not _has(problem, name, value):
                return NoOutput("skipped", f"it has no argument for {name}")
        return self._run(problem)

    def discover(self, probes: Sequence[Problem], returns_given: bool) -> Calling | None:
        """Find how the code is called. None means by a released convention."""
        if not (signatures := self._signatures(probes[0])):
            return None
        near_one = [replace(probe, lam=_USUAL_LAM) for probe in probes]
        other_sizes = (probes_like(probes[0], n) for n in _USUAL_SIZES)
        reading = self._choose(signatures, chain([probes, near_one], other_sizes), returns_given)
        if not self._hang:
            self._host.tell("watch_lines")
        if reading is None:
            return None
        way = reading.way
        takes = frozenset(way.arguments) & {"lam", "P0", "theta0"}
        dtype = complex_format(self._precision) if self._contract.is_complex else self._precision
        text = describe(way, signatures.name, self._contract.outputs, dtype)
        text = f"{text} {conjugates.WORDS.get(self._contract.conjugated, '')}".strip()
        idle = (s.name for s in signatures.slots if s.name in way.unused and not s.in_build)
        weight = next(filter(names.is_weight, idle), None)
        return Calling(text, takes, way.returns, reading.unproven, weight)

    @property
    def way(self) -> Way | None:
        return self._way

    def meanwhile(self, work: Callable[[], object]) -> None:
        """Do this during the next run, if that is in another process."""
        if isinstance(self._host, Worker):
            self._host.meanwhile = work

    def not_run(self) -> list[Line]:
        """The lines of the update that did not run since `discover`, if that could be watched."""
        lines = self._host.ask("not_run")
        return [] if isinstance(lines, NoOutput) else list(lines)

    def _run(self, problem: Problem, contract: Contract | None = None) -> Output | NoOutput:
        contract = contract or self._contract
        result: Output | NoOutput = self._host.ask("run", self._way, problem, contract)
        return result

    def _signatures(self, problem: Problem) -> Signatures | None:
        """None if it hangs on being imported."""
        self._is_settled = True
        own = list(self._contract.parameters(problem))
        found = self._host.ask("signatures", own, self._contract.varying)
        self._hang = found if isinstance(found, NoOutput) else None
        return None if self._hang else found

    def _settle_on(self, problem: Problem) -> Output | NoOutput | None:
        """Discover from one problem. If a released convention fits it, this is its result."""
        if not (signatures := self._signatures(problem)):
            return None
        if signatures.accepts and not signatures.contradicts:
            result = self._run(problem)
            if isinstance(result, Output) or result.kind not in _MAY_BE_OURS:
                return result
        rounds = (probes_like(problem, n) for n in dict.fromkeys((_TELLING_N, problem.n)))
        if not (reading := self._choose(signatures, rounds, self._contract.returns != "theta")):
            return None
        # Nobody will measure what is compiled in, so other values are declined.
        if reading.is_right:
            probe = reading.trials[0]
            own = {"lam": float(probe.problem.lam), "P0": float(probe.problem.P0[0, 0])}
            own |= dict(probe.compiled)
            self._fixed |= {x: value for x, value in own.items() if x not in reading.way.arguments}
        elif reading.unproven and self._is_right_or_skips(problem):
            # Wrong on the trials and right here: this value may switch something off.
            guessed = " and ".join(reading.unproven.values())
            return NoOutput("skipped", f"the meaning of {guessed} is in doubt; write an adapter")
        return None

    def _choose(
        self, signatures: Signatures, rounds: Iterable[Sequence[Problem]], returns_given: bool
    ) -> Reading | None:
        """None keeps the released convention. A later round is for code that refused the last."""
        kinds, obstacle = [self._contract.returns] if returns_given else KINDS, ""
        for probes in rounds:
            answered = signatures.accepts and self._answers_as_released(probes)
            if self._hang or (self._host.deaths and signatures.expects):
                return None
            is_meant = answered and (
                not signatures.contradicts or self._is_right_as_released(probes)
            )
            if is_meant and not self._refuses_matrix_weights(probes[0]):
                return None
            search = Search(self._survey, probes, self._contract, kinds)
            try:
                reading = next(filter(None, map(search.best, signatures.ways)), None)
            except _Stopped as stop:
                obstacle = str(stop)
                break
            if reading:
                return self._adopt(reading)
            obstacle = search.obstacle if search.has_run or not obstacle else obstacle
            if answered or search.has_run or signatures.expects:
                break
        if answered or signatures.expects:
            return None
        own = list(self._contract.parameters(probes[0]))
        if obstacle and self._contract.is_complex:
            obstacle += ". Its arrays were complex, as --precision asks"
        if obstacle and (varying := self._contract.varying):
            obstacle += (
                f". It was given the {' and '.join(varying)} of each step, as --varying asks"
            )
        raise InputError(refusal(signatures, own, self._contract.varying, obstacle))

    def _answers_as_released(self, probes: Sequence[Problem]) -> bool:
        for result in map(self._run, probes):
            if isinstance(result, NoOutput) and result.kind == "timeout":
                self._hang = result
            if isinstance(result, Output) or result.kind not in _MAY_BE_OURS:
                return True
        return False

    def _is_right_as_released(self, probes: Sequence[Problem]) -> bool:
        """Whatever its names say, and with a dense P0 too unless it declines that."""
        offered = trials(probes, self._contract, "P0", True, False)
        return all(self._is_right_or_skips(trial.problem) for trial in offered)

    def _refuses_matrix_weights(self, probe: Problem) -> bool:
        """Code for one weight a step may take a 1 by 1 matrix by chance, but not a larger I."""
        if "weights" not in self._contract.varying:
            return False
        if probe.p > 1:
            return not self._is_right_or_skips(probe)
        return self._is_right_or_skips(probe) and not self._is_right_or_skips(widened(probe))

    def _is_right_or_skips(self, problem: Problem) -> bool:
        result = self._run(problem)
        if isinstance(result, NoOutput):
            return result.kind == "skipped"
        rows = result.theta[-self._contract.rows(problem) :]
        return bool(Trial(problem, Contract()).errors(rows, result.returns).max() <= AGREES)

    def _adopt(self, reading: Reading) -> Reading:
        way = self._way = reading.way
        self._contract = replace(self._contract, returns=way.returns)
        if self._contract.is_complex:
            found = conjugates.conjugated(self._run, reading.trials[-1], self._contract)
            self._contract = replace(self._contract, conjugated=found)
        trial = reading.trials[0]
        values = trial.given.values | {"theta0": trial.problem.theta0}
        self._fixed = {name: x for name, x in values.items() if name not in way.arguments}
        return reading

    def _survey(self, way: Way, problem: Problem) -> Any:
        seen = self._host.ask("survey", way, problem, self._contract)
        is_dying = self._host.deaths >= _MOST_DEATHS
        if isinstance(seen, NoOutput) and (seen.kind == "timeout" or is_dying):
            raise _Stopped(f"when one was tried, {seen.message}")
        return seen


def _has(problem: Problem, name: str, value: Any) -> bool:
    match name:
        case "theta0":
            return bool((problem.theta0 == np.resize(value, problem.n)).all())
        case "lam":
            return math.isclose(problem.lam, value, rel_tol=AGREES)
        case "P0":
            return is_scalar(problem.P0) and math.isclose(
                abs(problem.P0[0, 0]), value, rel_tol=_SAME
            )
    return bool(algorithms.of(problem.method).values.get(name) == value)
