"""Running a spec on scaled data, to see how its comparisons answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from rlsproof.conformance.cases.conforming import kept_to
from rlsproof.conformance.settings import MIN_LAM, Settings
from rlsproof.conformance.tolerances.perturbed import BITS
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem
from rlsproof.core.sources import Site
from rlsproof.oracle.tracing.running import Stopped, TracedRun
from rlsproof.oracle.tracing.tracer import Tracer

SCALINGS: dict[str, Callable[[Problem, float], Problem]] = {
    "y": lambda x, s: replace(x, y=x.y * s, theta0=x.theta0 * s),
    "phi": lambda x, s: replace(x, phi=x.phi * s, y=x.y * s, P0=x.P0 / s**2),
    "P0": lambda x, s: replace(x, P0=x.P0 * s),
    "lam": lambda x, s: replace(x, lam=max(1 / (1 + s), MIN_LAM)),
}


def scaled(problem: Problem, scaling: str, exponent: float, settings: Settings) -> Problem:
    """By this power of two, and within the user's options."""
    problem = kept_to(SCALINGS[scaling](problem, 2.0**exponent), settings)
    return replace(problem, lam=float(representable(float(problem.lam), settings.precision)))


class Answer(NamedTuple):
    site: Site
    step: int
    answers: bytes  # one for each entry that was compared
    margin: float | None  # None if nothing jumps here


class Prober:
    """It gives no more answers once it has done `work` operations on arrays."""

    def __init__(self, work: int) -> None:
        self._work = work
        self.seen: set[Site] = set()

    def answers(self, problem: Problem) -> list[Answer]:
        tracer, answers = Tracer(), list[Answer]()
        with suppress(Stopped):
            run = TracedRun(problem, tracer, BITS)
            for k in range(problem.steps):
                if tracer.work > self._work:
                    break
                run.advance()
                for site, outcomes, margins in tracer.decisions:
                    margin = min((x for x in margins.flat if x >= 0), default=None)
                    answers.append(Answer(site, k, outcomes.tobytes(), margin))
        self._work -= tracer.work
        self.seen |= {answer.site for answer in answers}
        return answers
