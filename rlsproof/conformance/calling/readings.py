"""Which of the arrays that a run left is theta, a prediction, an error or P."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from rlsproof.conformance.calling import guesses, names
from rlsproof.conformance.calling.driving import Seen, shape_of
from rlsproof.conformance.calling.places import arranged
from rlsproof.conformance.calling.trials import AGREES, Trial
from rlsproof.conformance.calling.ways import Place, Way
from rlsproof.core.exact import Array

# What may be read, the most telling first.
KINDS = ("theta", "final", "error", "prediction")
# P must be about as near as theta is, or P / lam would pass for P at a lam near 1.
_P_SLACK, _ROUNDING = 100, 1e-12


@dataclass(frozen=True, eq=False)
class Reading:
    """A way with its place to read, and for each trial that ran, the rows there and all it left."""

    way: Way
    trials: Sequence[Trial]
    rows: Sequence[Array]
    seen: Sequence[Seen]

    @cached_property
    def errors(self) -> list[Array]:
        pairs = zip(self.trials, self.rows, strict=True)
        return [trial.errors(rows, self.way.returns) for trial, rows in pairs]

    @property
    def is_right(self) -> bool:
        return all(errors.max() < AGREES for errors in self.errors)

    @property
    def ends_right(self) -> bool:
        return all(errors[-1] < AGREES for errors in self.errors)

    @property
    def touches(self) -> bool:
        """Whether it or P is right at one end of each run, as in most faulty code."""
        starts_right = all(errors[0] < AGREES for errors in self.errors)
        return starts_right or self.ends_right or self.with_P().P is not None

    @property
    def unproven(self) -> dict[str, str]:
        """The name of the argument for each quantity that is a guess which the trials left open."""
        return {
            name: self.way.arguments[name].name
            for name in guesses.guessed(self.way, self.trials[0].problem)
            if not (self.ends_right and guesses.are_told(self.trials, name))
        }

    @property
    def distance(self) -> float:
        """On a log scale, so that a step which is right counts for much."""
        return float(np.mean([np.log(e.clip(AGREES, None)).mean() for e in self.errors]))

    @property
    def is_evident(self) -> bool:
        """Whether its author would agree that this is what the code gives, right or not."""
        place = self.way.shown
        assert place
        return place.source != "attribute" or names.is_theta(str(place.key))

    def with_P(self) -> Way:
        """The way, reading P too if some array starts as P does."""
        trial, seen = self.trials[-1], self.seen[-1]
        shape = (shape_of(self.way, trial.given)[0], trial.problem.n, trial.problem.n)
        allowed = min(AGREES, _P_SLACK * self.errors[-1].max() + _ROUNDING)
        for place, array in seen.items() if self.way.returns in KINDS[:2] else ():
            P = arranged(array, place, shape)
            if P is not None and place != self.way.shown and trial.errors(P, "P")[0] < allowed:
                return replace(self.way, P=place)
        return self.way


def readings(
    way: Way, trials: Sequence[Trial], seen: Sequence[Seen], kinds: Sequence[str]
) -> Iterator[Reading]:
    """One for each array whose shape suits one of the `kinds`. The evident ones come first."""
    carried = dict(way.carried).get(way.arguments["theta0"].name) if way.carried else None
    places = sorted(seen[0], key=lambda p: not names.is_theta(str(p.key)))
    flags = (False, True)
    for kind, place, transposed, has_prior in product(kinds, places, flags, flags):
        is_theta = kind in KINDS[:2]
        if (carried and place != carried) if is_theta else place.source != "result":
            continue
        if way.stepwise and (has_prior or (transposed and not trials[0].contract.outputs)):
            continue
        if (kind == "final" and way.stepwise and "theta" in kinds) or (
            has_prior and kind != "theta"
        ):
            continue
        how = Place(place.source, place.key, transposed, has_prior)
        read = replace(way, returns=kind, shown=how)
        pairs = zip(trials, seen, strict=True)
        found = [arranged(s.get(place), how, shape_of(read, trial.given)) for trial, s in pairs]
        rows = [x[-1:] if kind == "final" else x for x in found if x is not None]
        if len(rows) == len(trials):
            yield Reading(read, trials, rows, seen)
