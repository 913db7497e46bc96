"""Which rows each floating-point form is run on, and the digits that it keeps there.

The textbook form runs on every row, in both precisions, since the verdict rests on it. On a long
log that may show that rounding is harmless. The other twelve runs, and the exact theta at every
step, are then confined to where errors are largest and where they matter: the start, the end, and
the worst place of the textbook form. Forgetting clears rounding errors as it clears data, so a run
that starts from the exact state several memories earlier errs there as a run from step 0 does.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rlsproof import estimators, oracle
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State
from rlsproof.core.progress import Progress
from rlsproof.diagnosis.arithmetic import FORMS, PRECISIONS, Accuracy, relative, run
from rlsproof.diagnosis.covariance import SETTLING, memory

_LONG = 10_000  # steps; a shorter log takes a second or two in full
_SHORTEST_STRETCH = 300
_HARMLESS = 1e-3  # if float32 errs less than this, float64 keeps over 10 digits
_WORTH_COMPILING = 400_000  # steps of all runs together, which take several seconds in plain NumPy
_REPORT_EVERY = 500


@dataclass(frozen=True)
class Runs:
    """The textbook form's theta in each precision, and the stretches in which all the forms run."""

    problem: Problem
    textbook: dict[str, Array]
    stretches: list[range]

    @classmethod
    def planned(cls, problem: Problem, in_full: bool, progress: Progress) -> "Runs":
        textbook = {
            precision: run(
                estimators.Textbook,
                problem,
                precision,
                progress=partial(progress, f"Textbook form, {precision}"),
                compiled=len(PRECISIONS) * problem.steps >= _WORTH_COMPILING,
            )[0]
            for precision in PRECISIONS
        }
        stretches = [] if in_full else _telling_stretches(problem, *textbook.values())
        return cls(problem, textbook, stretches or [range(problem.steps)])

    @property
    def steps_run(self) -> int:
        return sum(map(len, self.stretches))

    @property
    def restarts(self) -> list[int]:
        """The steps after which a stretch starts."""
        return [stretch.start - 1 for stretch in self.stretches[1:]]

    def head(self, problem: Problem) -> "Runs":
        """The same for the first steps of the log, once the textbook form has broken down."""
        if problem.steps == self.problem.steps:
            return self
        textbook = {name: thetas[: problem.steps] for name, thetas in self.textbook.items()}
        return Runs(problem, textbook, [range(problem.steps)])

    def exact(
        self, states: dict[int, State], engine: str, progress: Progress
    ) -> tuple[Array, list[Problem]]:
        """theta after each step, and each stretch as a problem that starts from one of `states`.

        Between the stretches theta is the textbook form's, which keeps over 10 digits there.
        """
        problem, thetas, parts = self.problem, self.textbook["float64"].copy(), []
        for stretch in self.stretches:
            rows = slice(stretch.start, stretch.stop)
            part = replace(problem, phi=problem.phi[rows], y=problem.y[rows])
            if start := states.get(stretch.start - 1):
                part = replace(part, theta0=start.theta, P0=start.P)
            for state in oracle.stream(part, engine=engine, covariance=False):
                thetas[stretch[state.step]] = state.theta
                if state.step % _REPORT_EVERY == 0:
                    progress("Exact estimates", stretch[state.step], problem.steps)
            parts.append(part)
        return thetas, parts

    def accuracies(
        self, reference: Array, parts: list[Problem], progress: Progress
    ) -> list[Accuracy]:
        runs = [(name, precision) for precision in PRECISIONS for name in FORMS]
        compiled = len(runs) * self.steps_run >= _WORTH_COMPILING
        found = []
        for index, (name, precision) in enumerate(runs):
            progress("Floating-point forms", index, len(runs))
            if name == "textbook":
                errors = relative(self.textbook[precision] - reference, reference)
                found.append(Accuracy(name, precision, errors, self.problem.steps))
                continue
            errors = np.zeros(self.problem.steps)
            for s, part in zip(self.stretches, parts, strict=True):
                thetas, _ = run(FORMS[name], part, precision, compiled=compiled)
                exact = reference[s.start : s.stop]
                errors[s.start : s.stop] = relative(thetas - exact, exact)
            found.append(Accuracy(name, precision, errors, self.steps_run))
        return found


def _telling_stretches(problem: Problem, double: Array, single: Array) -> list[range]:
    """The start, the worst place and the end; or none, if they would not stand for the rest."""
    steps = problem.steps
    if steps < _LONG:
        return []
    length = max(SETTLING * memory(float(problem.lam), steps), _SHORTEST_STRETCH)
    errors = relative(single - double, double)
    harmed = np.flatnonzero(~(errors < _HARMLESS))  # as the first steps may be, by a large P0
    opening = length + (int(harmed[-1]) if len(harmed) else 0)
    if opening + 2 * length > steps / 2:
        return []
    worst = opening + int(errors[opening:].argmax())
    run_here = np.zeros(steps + 2, bool)
    for start, stop in ((0, opening), (worst + 1 - length, worst + 1), (steps - length, steps)):
        run_here[1 + max(start, 0) : 1 + stop] = True
    edges = np.flatnonzero(np.diff(run_here)).tolist()
    return list(map(range, edges[::2], edges[1::2]))
