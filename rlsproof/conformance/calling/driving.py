"""Running a target in one way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from rlsproof.conformance.calling.given import Given, quantity, signal, value
from rlsproof.conformance.calling.places import Left, arranged, as_array, stacked
from rlsproof.conformance.calling.ways import Argument, Place, Way
from rlsproof.core.exact import Array

Seen = dict[Place, Array]
Watch = Callable[[], AbstractContextManager[Any]]
FOR_COMPLEX = "; code for complex data is checked with --precision complex128"


class BadOutput(Exception):
    pass


def survey(target: Callable[..., Any], way: Way, given: Given) -> Seen:
    """Every array that the target gives or keeps. Those of single steps are stacked."""
    rows: list[dict[Place, Array | None]] = []
    for left in _calls(_built(target, way, given), way, given):
        rows.append({place: _glimpse(left, place) for place in left.places()})
    places = dict.fromkeys(place for row in rows for place in row)
    arrays = {place: stacked([row.get(place) for row in rows]) for place in places}
    return {place: array for place, array in arrays.items() if array is not None}


def drive(
    target: Callable[..., Any], way: Way, given: Given, watch: Watch = nullcontext
) -> tuple[Array, Array | None]:
    """What the way reads, a row for each step that it shows, and as many P if it reads them.

    `watch` is entered for the updates, and not for the constructor.
    """
    assert way.shown
    built, rows, Ps = _built(target, way, given), [], []
    with watch():
        for left in _calls(built, way, given):
            rows.append(as_array(left.at(way.shown), given.is_complex))
            Ps.append(way.P and _glimpse(left, way.P, given.is_complex))
    shape, array = shape_of(way, given), stacked(rows)
    if way.stepwise and all(row is None for row in rows) and left.at(way.shown) is None:
        array = np.full(shape, np.nan)  # it is still waiting for enough data
    if (shown := arranged(array, way.shown, shape)) is None:
        found = "no array of real numbers" if array is None else f"shape {array.squeeze().shape}"
        raise BadOutput(f"over the run, {way.shown} gave {found}; it must have shape {shape}")
    has_P = way.P and all(P is not None for P in Ps)
    P = arranged(stacked(Ps), way.P, (shape[0], given.n, given.n)) if way.P and has_P else None
    last = slice(-1 if way.returns == "final" else 0, None)
    return shown[last], None if P is None else P[last]


def shape_of(way: Way, given: Given) -> tuple[int, ...]:
    """That of all that the way reads from a run."""
    steps = 1 if way.returns == "final" and not way.stepwise else len(given.phi)
    return steps, *(given.theta0.shape if way.returns in ("theta", "final") else given.y.shape[1:])


def _glimpse(left: Left, place: Place, is_complex: bool = False) -> Array | None:
    """A property that fails is no fault of the update, since it was we who chose to read it."""
    try:
        return as_array(left.at(place), is_complex)
    except Exception:
        return None


def _built(target: Callable[..., Any], way: Way, given: Given) -> Any:
    if way.single and given.phi.shape[1] > 1:
        raise NotImplementedError(way.single)
    return _call(target, way.build, _values(way.build, way, given)) if way.method else target


def _calls(built: Any, way: Way, given: Given) -> Iterator[Left]:
    function, holder = (getattr(built, way.method), built) if way.method else (built, None)
    values, names = _values(way.call, way, given), {q: a.name for q, a in way.arguments.items()}
    if not way.stepwise:
        yield Left(_collected(_call(function, way.call, values)), holder, {})
        return
    # A one-step function may update its state in place, so that is a copy.
    state = [] if way.method else [names["theta0"], names["P0"]]
    values |= {name: values[name].copy() for name in state}
    changing = [names[each] for each in given.each_step]
    for sample in zip(*(values[name] for name in changing), strict=True):
        values.update(zip(changing, sample, strict=True))
        left = Left(_call(function, way.call, values), holder, {x: values[x] for x in state})
        yield left
        values |= {name: left.at(place) for name, place in way.carried}


def _call(function: Callable[..., Any], arguments: Iterable[Argument], values: Any) -> Any:
    by_name = {a.name: values[a.name] for a in arguments if not a.by_position}
    return function(*(values[a.name] for a in arguments if a.by_position), **by_name)


def _collected(result: Any) -> Any:
    """A generator as a list, and a list of tuples as a tuple of lists."""
    result = list(map(_copied, result)) if isinstance(result, Iterator) else result
    if isinstance(result, list) and result and all(isinstance(row, tuple) for row in result):
        is_ragged = as_array(result[0], is_complex=True) is None
        return tuple(zip(*result, strict=False)) if is_ragged else result
    return result


def _copied(row: Any) -> Any:
    return tuple(map(np.array, row)) if isinstance(row, tuple) else np.array(row)


def _values(arguments: Iterable[Argument], way: Way, given: Given) -> dict[str, Any]:
    forms = {"phi": _phi, "y": _y, "theta0": _theta}
    values = {}
    for argument in arguments:
        plain, form = value(argument.meaning, given), forms.get(quantity(argument.meaning))
        values[argument.name] = form(plain, way) if form else plain
    return values


def _phi(phi: Array, way: Way) -> Array:
    match way.layout.phi:
        case "vector":
            return phi[:, 0]
        case "columns":
            return phi.swapaxes(1, 2) if way.stepwise else phi[:, 0].T
        case "signal":
            return signal(phi)
    return phi


def _y(y: Array, way: Way) -> Array:
    return {"number": y[:, 0], "vector": y, "column": y[..., None]}[way.layout.y]


def _theta(theta: Array, way: Way) -> Array:
    column = theta.reshape(len(theta), -1)
    return {"vector": theta, "column": column, "row": column.T}[way.layout.theta]
