"""Choosing a way by experiment.

A way that gives the right numbers is taken, whatever the names. Faulty code gives them in no way,
so it gets the nearest of those that its names vouch for. A name that is sure is never read against
its sense, and any other must hold at two values (see `guesses`), so no guess can excuse a fault.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.calling import guesses, names
from rlsproof.conformance.calling.driving import Seen
from rlsproof.conformance.calling.readings import KINDS, Reading, readings
from rlsproof.conformance.calling.trials import AGREES, Trial, fitted, trials, weighted, widened
from rlsproof.conformance.calling.ways import Layout, Place, Way, shapes
from rlsproof.conformance.contract import Contract
from rlsproof.conformance.model import NoOutput
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

Survey = Callable[[Way, Problem], Seen | NoOutput]

_PHI = ("vector", "rows", "columns", "signal")
_Y = ("number", "vector", "column")
_THETA = ("vector", "column", "row")
_IN_TURN = "it takes only p = 1: with more rows, its result depends on their order"


class Search:
    """`kinds` are what the code may return. `obstacle` is the best reason so far for a failure."""

    def __init__(
        self, survey: Survey, probes: Sequence[Problem], contract: Contract, kinds: Sequence[str]
    ) -> None:
        self._survey, self._probes, self._contract, self._kinds = survey, probes, contract, kinds
        self._trials: dict[object, list[Trial]] = {}
        self._fits: dict[object, list[Trial]] = {}
        self._errors: list[str] = []
        self._obstacle = ""

    @property
    def has_run(self) -> bool:
        """Whether a failure came after some way ran, so that other probes would not help."""
        return bool(self._obstacle)

    @property
    def obstacle(self) -> str:
        return self._obstacle or next(iter(self._errors), "")

    def best(self, ways: Sequence[Way]) -> Reading | None:
        """Among the ways for one method, which are in order of doubt."""
        tried = list[Reading]()
        for way in ways:
            for laid_out in self._layouts(way):
                tried += (found := self._readings(laid_out))
                if whole := [r for r in found if self._is_whole(r)]:
                    return self._unless_ambiguous(whole[0], tried)
            # No later way can show more, unless it is this one called on the whole run.
            if not way.stepwise and any(r.is_right and self._ran_all(r) for r in tried):
                break
        order = {tuple(way.arguments): index for index, way in reversed(list(enumerate(ways)))}

        def rank(reading: Reading) -> tuple[object, ...]:
            way = reading.way
            # A right final theta does not make up for a history that goes wrong on the way to it.
            is_sound = reading.is_right or (way.returns == "theta" and reading.ends_right)
            fewer = -len(reading.trials), order[tuple(way.arguments)]
            return not is_sound, KINDS.index(way.returns), *fewer, reading.distance

        chosen = next(filter(self._is_credible, sorted(tried, key=rank)), None)
        if tried and not chosen and not self._obstacle:
            self._obstacle = "it ran, but nothing that it gave is the right θ, prediction or error"
        return chosen and self._unless_ambiguous(chosen, tried)

    def _unless_ambiguous(self, reading: Reading, tried: Sequence[Reading]) -> Reading | None:
        """A shape must not hide a fault that a plainer one shows, as with np.dot on 1-D arrays."""
        way = reading.way
        alike = [r for r in tried if replace(r.way, layout=way.layout) == way and self._ran_all(r)]
        right = {r.way.layout for r in alike if r.is_right}
        plainer = alike[0].way if alike else way
        if (
            reading.is_right
            and plainer.layout not in right | {way.layout}
            and way.layout.phi != "signal"
        ):
            wrong, works = (shapes(w, self._contract.outputs) for w in (plainer, way))
            # A function that holds no state is the same code, whichever shape its author meant.
            if not (way.is_one_step and way.layout.theta != plainer.layout.theta):
                self._obstacle = (
                    f"it is right where {works}, but where {wrong} it runs too, and gives wrong "
                    "numbers. If you call it the second way, it has a bug"
                )
                return None
            warning = f"Where {wrong} it runs too, but gives wrong numbers."
            finished = self._finished(reading)
            return replace(finished, way=replace(finished.way, warning=warning))
        return self._finished(reading)

    def _ran_all(self, reading: Reading) -> bool:
        return len(reading.trials) == len(self._probes)

    def _is_whole(self, reading: Reading) -> bool:
        shows_most = reading.way.returns == self._kinds[0]
        return shows_most and reading.is_right and self._ran_all(reading)

    def _layouts(self, way: Way) -> Iterator[Way]:
        thetas = _THETA if "theta0" in way.arguments else _THETA[:1]
        ys = _Y[:2] if self._contract.outputs else _Y
        # With one row the forms of the weights differ only in shape, and a number is the plainest.
        weighings = way.weighings()[:: -1 if self._probes[0].p == 1 else 1]
        for each, theta, phi, y in product(weighings, thetas, _PHI, ys):
            is_wide = y != "number" and (phi == "rows" or (phi == "columns" and way.stepwise))
            if self._probes[0].p == 1 or is_wide:
                single = way.single if self._probes[0].p == 1 else ""
                yield replace(each, layout=Layout(phi, y, theta), single=single)

    def _trials_for(self, way: Way) -> list[Trial]:
        prior = way.arguments.get("P0")
        key = (
            prior.meaning if prior else "",
            "theta0" in way.arguments,
            way.layout.phi == "signal",
            _weights(way),
        )
        guessed = guesses.guessed(way, self._probes[0])
        if (key, ()) not in self._trials:
            self._trials[key, ()] = list(trials(self._probes, self._contract, *key))
        if (key, guessed) not in self._trials:
            self._trials[key, guessed] = guesses.spread(self._trials[key, ()], guessed)
        return self._trials[key, guessed]

    def _run(self, way: Way, problem: Problem) -> Seen | None:
        seen = self._survey(way, problem)
        if isinstance(seen, NoOutput):
            self._errors.append(seen.message)
            return None
        return seen

    def _readings(self, way: Way) -> list[Reading]:
        found, offered = list[Reading](), self._trials_for(way)
        for each in self._with_state(way, offered[0]) if way.is_one_step else [way]:
            runs = [(trial, self._run(each, trial.problem)) for trial in offered]
            if ran := [(trial, seen) for trial, seen in runs if seen is not None]:
                found += readings(each, [t for t, _ in ran], [s for _, s in ran], self._kinds)
                if not found:
                    self._obstacle = "it ran, but gave and kept no array with the shape of θ"
        free = [name for name in ("lam", "P0") if name not in way.arguments]
        if not free or any(reading.is_right for reading in found):
            return found
        # A fit is dear, so only the likeliest array of each kind gets one.
        found.sort(key=lambda reading: (not reading.is_evident, reading.distance))
        likeliest = {reading.way.returns: reading for reading in reversed(found)}
        return [self._fitted(reading, free) for reading in likeliest.values()] + found

    def _with_state(self, way: Way, trial: Trial) -> Iterator[Way]:
        """A one-step function with each place from which its next theta and P may come."""
        seen, options = self._run(way, trial.problem.head(1)) or {}, []
        for name, start in (("theta0", trial.given.theta0), ("P0", trial.given.P0)):
            argument = way.arguments[name].name
            sized = [place for place, array in seen.items() if array.size == start.size]
            places = [place for place in sized if place.source == "result"]
            own = Place("argument", argument)
            if own in sized and not (places and np.allclose(seen[own].ravel(), start.ravel())):
                places.append(own)
            options.append([(argument, place) for place in places])
        yield from (replace(way, carried=carried) for carried in product(*options))

    @np.errstate(all="ignore")
    def _fitted(self, reading: Reading, free: Sequence[str]) -> Reading:
        """Beside the right run at the lam or P0 that the code has compiled in."""
        rounded = tuple(representable(rows, "float32").tobytes() for rows in reading.rows)
        key = (reading.way.returns, *reading.trials, rounded)
        if key not in self._fits:
            runs = list(zip(reading.trials, reading.rows, strict=True))
            self._fits[key] = fitted(runs, reading.way.returns, free)
        return replace(reading, trials=self._fits[key])

    def _is_credible(self, reading: Reading) -> bool:
        """Whether wrong numbers, if it has them, are the code's doing and not ours."""
        way, trial = reading.way, reading.trials[0]
        if reading.is_right:
            return True
        if way.doubt > (names.LIKELY if reading.touches else names.SURE):
            return False
        kept = [str(place.key) for place, array in reading.seen[0].items() if array.any()]
        if any(map(names.is_intercept, kept)):
            self._obstacle = "it seems to fit an intercept too, and no argument turns that off"
            return False
        if way.returns not in KINDS[:2]:
            has_theta = any(names.is_theta(str(place.key)) for place in reading.seen[0])
            return len(self._kinds) == 1 or (reading.touches and not has_theta)
        if not (reading.is_evident or reading.touches):
            return False
        algorithm = algorithms.of(trial.problem.method)
        for parameter in () if self._contract.compiled_in else algorithm.parameters:
            is_ours = algorithm.values[parameter.name] == parameter.usual != None  # noqa: E711
            if parameter.name not in way.arguments and is_ours:
                self._obstacle = _not_passed(parameter.name, way.unused)
                return False
        return "theta0" in way.arguments or self._stays_put(reading)

    def _stays_put(self, reading: Reading) -> bool:
        """With no error to correct, theta stays where we take it to start. A gain would not."""
        problem = reading.trials[0].problem
        quiet = Trial(replace(problem, y=problem.phi @ problem.theta0), self._contract)
        again = self._again(reading.way, quiet)
        start = quiet.given.theta0
        if again and (np.abs(again.rows[0] - start) > AGREES * (1 + np.abs(start).max())).any():
            self._obstacle = (
                f"{reading.way.shown} does not start from θ0 = {problem.theta0.tolist()}, and no "
                "argument seems to set it; if the start is compiled in, give it with --theta0"
            )
            return False
        return True

    def _again(self, way: Way, trial: Trial) -> Reading | None:
        """The way's own reading, on another trial."""
        seen = self._run(way, trial.problem)
        found = readings(way, [trial], [seen], [way.returns]) if seen else ()
        return next((reading for reading in found if reading.way == way), None)

    def _finished(self, reading: Reading) -> Reading:
        way = reading.way
        if way.single and not algorithms.of(reading.trials[0].problem.method).single_output:
            way = self._widest(reading)
        return replace(reading, way=replace(way, P=reading.with_P().P))

    def _widest(self, reading: Reading) -> Way:
        """The way in a layout for p > 1, if the code is meant for that.

        Code for one row may run on several by accident. Code that is meant for several, even if
        it is wrong, gives the same whatever their order.
        """
        way, narrow = reading.way, reading.trials[0]
        meant = []
        for each, phi, y in product(way.weighings(), _PHI[1 : 2 + way.stepwise], _Y[1:]):
            wide = replace(narrow, problem=weighted(widened(narrow.problem), _weights(each)))
            turned = replace(wide, problem=_rows_reversed(wide.problem))
            other = replace(each, layout=way.layout._replace(phi=phi, y=y), single="")
            same = self._again(other, narrow)
            if not (same and _alike(same.rows[0], reading.rows[0])):
                continue
            if (first := self._again(other, wide)) and (second := self._again(other, turned)):
                back = second.rows[0] if way.returns in KINDS[:2] else second.rows[0][:, ::-1]
                if first.is_right or _alike(first.rows[0], back) or _has_axis_for_p(way):
                    meant.append((first.distance, other))
                else:
                    way = replace(way, single=_IN_TURN)
        return min(meant, key=lambda pair: pair[0])[1] if meant else way


def _not_passed(name: str, unused: Sequence[str]) -> str:
    """Faulty code looks the same as code that lacks the parameter."""
    tried = (
        f", and no other gave the right numbers in its place. If it is {' or '.join(unused)}, the "
        "code may have a fault, which the adapter below will show"
    )
    return (
        f"no argument is named {name}{tried if unused else ''}. If {name} is compiled in, give its "
        f"value with --set {name}=VALUE"
    )


def _weights(way: Way) -> str:
    return way.arguments["weights"].meaning if "weights" in way.arguments else ""


def _rows_reversed(problem: Problem) -> Problem:
    weights = None if problem.weights is None else problem.weights[:, ::-1, ::-1]
    return replace(problem, phi=problem.phi[:, ::-1], y=problem.y[:, ::-1], weights=weights)


def _has_axis_for_p(way: Way) -> bool:
    """The rows of an X, as scikit-learn has it, are samples in turn and not outputs."""
    has_rows = way.layout.phi == "rows" and way.layout.y != "number"
    are_samples = way.stepwise and ("fit" in way.method or way.arguments["phi"].name == "X")
    return "outputs" in way.arguments or (has_rows and not are_samples)


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    size = np.abs(one[np.isfinite(one)]).max(initial=0)
    return np.allclose(one, other, rtol=0, atol=AGREES * size, equal_nan=True)
