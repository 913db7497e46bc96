"""The values of a record's first parameter that reproduce the probes, written as a person would."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import islice

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.conformance.measuring import short_forms
from rlsproof.conformance.variants.probes import WIDE, Model, Probe
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff

# Starts for a fit, as multiples of the size of P or its inverse.
_FACTORS = 10.0 ** np.array([0, -1, 1, -2, 2, -3, 3, -5, 5, -7, 7])
_PEAKS, _UNDER = 3, 0.99
_STARTS_REFINED = 2
_CLOSE, _HOPS = 0.1, (1.04, 0.96, 1.2, 0.8)  # a share of the departure, and factors on the value
# A threshold on the signals shows only by its side of each, so round ones are tried.
_THRESHOLDS = [float(f"{digit}e{power}") for power in range(1, -10, -1) for digit in (5, 2, 1)]
_GLANCE = 4  # steps on which most of those are ruled out
_MOST_ROUNDS = 15  # of one fit; a model that is right needs under ten
_STALLED = 0.01  # a fit ends once a round gains less than this share, since a right one ends at 0
_DIFFERENCE = 1e-3  # for slopes: a parameter may have so slight an effect that less would be lost
_WIDEST = 50  # powers of e by which a fit may move a number
_AS_GOOD = 4  # a shorter number is taken if its misfit is within this factor of the best
_NEAR = 0.01  # and it is tried only if it is within this share


def models(
    record: type[Algorithm], probes: Iterator[Probe], measured: Sequence[str], wholes: Iterable[int]
) -> Iterator[Model]:
    """Those that explain every probe. `probes` is lazy, and its copies start again.

    A "lam" or "p0" that was `measured` as if for RLS may be off, so it is fitted too. `wholes` are
    the values to try for a parameter that counts steps.
    """
    lead = next((probe for probe in copy(probes) if probe.departs), None)
    if lead is None:
        return
    problem, usual = lead.case.problem, {p.name: p.usual for p in record.parameters}
    own = {"lam": float(problem.lam), "p0": float(problem.P0.diagonal().real.astype(float).mean())}
    base = Model(algorithms.method(record.name, **usual))
    free, values = _search(record, lead, wholes)
    starts = [base._replace(value=value) for value in values]
    near = list(filter(lead.is_explained_by, _tried(starts, free, lead)))
    yield from _finished(near, free, probes)
    if measured:
        # Unless the first, ordinary probe departs, the measurement was off only slightly.
        starts, free = starts if lead is next(copy(probes)) else near, [*measured, *free]
        for held in _held({name: own[name] for name in measured}, lead):
            fits = _tried([start.changed(held) for start in starts], free, lead)
            yield from _finished(filter(lead.is_explained_by, fits), free, probes)


def _held(measured: dict[str, float], lead: Probe) -> Iterator[dict[str, float]]:
    """As measured, and then as RLS fits this probe. On a long run, process noise passes for
    forgetting, and from a lam that is too small every fit takes the noise away.
    """
    yield measured
    if "lam" in measured:
        plain = _refined(Model(algorithms.method()).changed(measured), list(measured), [lead])
        yield {name: getattr(plain, name) for name in measured}


def _finished(near: Iterable[Model], free: list[str], probes: Iterator[Probe]) -> Iterator[Model]:
    for model in near:
        model = _shortened(model, free, [probe for probe in copy(probes) if probe.departs])
        if all(probe.is_explained_by(model) for probe in copy(probes)):
            yield model


def _search(
    record: type[Algorithm], lead: Probe, wholes: Iterable[int]
) -> tuple[list[str], Iterable[float | None]]:
    """What can be fitted, and the values to start from or to choose among."""
    first = next(iter(record.parameters), None)
    if first is None or first.usual is None:
        return [], [None]
    if abs(first.power) == 2:
        # A cap acts at once, so it is just under one of the last peaks before any departure.
        peaks = np.unique(np.maximum.accumulate(lead.traces(lead.noise)))[-_PEAKS:]
        levels = _UNDER * np.r_[peaks, lead.traces(WIDE)[-1] * _FACTORS]
        return ["value"], (levels ** (-first.power / 2)).tolist()
    return [], _THRESHOLDS if first.power else wholes


def _tried(starts: list[Model], free: list[str], lead: Probe) -> Iterator[Model]:
    """The starts that fit the first steps or, if numbers are `free`, fits from the best starts."""
    if not free:
        return filter(lead.head(_GLANCE).is_explained_by, starts)
    # A start at which the parameter does nothing gives a fit no slope to follow.
    plain = np.abs(lead.misfit(Model(algorithms.method())))
    misfits = {start: np.abs(lead.misfit(start)) for start in starts}
    acting = [start for start in starts if np.abs(misfits[start] - plain).max() > lead.noise]
    acting.sort(key=lambda start: float(np.linalg.norm(misfits[start])))
    return (_fitted(start, free, lead) for start in islice(acting, _STARTS_REFINED))


def _fitted(start: Model, free: list[str], lead: Probe) -> Model:
    """A fit that comes close and stops may be at a kink, such as a cap makes. So hop over it."""
    model = _refined(start, free, [lead])
    is_close = np.abs(lead.misfit(model)).max() < _CLOSE * lead.departures.max()
    if "value" not in free or not is_close or lead.is_explained_by(model):
        return model
    hops = (model.changed({"value": hop * (model.value or 0)}) for hop in _HOPS)
    return next(filter(lead.is_explained_by, (_refined(x, free, [lead]) for x in hops)), model)


def _misfit(model: Model, probes: Sequence[Probe]) -> Array:
    return np.concatenate([probe.misfit(model).ravel() for probe in probes])


def _refined(model: Model, free: Sequence[str], probes: Sequence[Probe]) -> Model:
    from scipy.optimize import leastsq

    def moved(logs: Array) -> Model:
        # Counted from 1, since MINPACK's differences are shares of the unknowns.
        factors = zip(free, np.exp((logs - 1).clip(-_WIDEST, _WIDEST)).tolist(), strict=True)
        return model.changed({name: getattr(model, name) * by for name, by in factors})

    if not free:
        return model
    limits = {"ftol": _STALLED, "xtol": 1e-15, "maxfev": _MOST_ROUNDS * (len(free) + 1)}
    limits |= {"epsfcn": _DIFFERENCE**2, "factor": 2}
    start = np.ones(len(free))
    fit = leastsq(lambda x: _misfit(moved(x), probes), start, full_output=True, **limits)
    return moved(fit[0])


def _shortened(model: Model, free: Sequence[str], probes: Sequence[Probe]) -> Model:
    """Each number in turn is made short, and those after it are fitted again."""
    model = _refined(model, free, probes)
    if not all(probe.is_explained_by(model) for probe in probes):
        return model
    best = np.abs(_misfit(model, probes)).max() + _AS_GOOD * unit_roundoff(probes[0].case.precision)
    for index, name in enumerate(free):
        value = getattr(model, name)
        forms = short_forms(value, lambda x: 1 - x) if name == "lam" else short_forms(value)
        for short in dict.fromkeys(x for x in forms if abs(x / value - 1) < _NEAR):
            tried = _refined(model.changed({name: short}), free[index + 1 :], probes)
            if np.abs(_misfit(tried, probes)).max() <= _AS_GOOD * best:
                model = tried
                break
    return model
