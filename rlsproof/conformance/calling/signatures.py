"""The ways to call a target that its signatures allow, before anything is run."""

import inspect
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from inspect import Parameter
from itertools import permutations
from typing import Any, NamedTuple

from rlsproof.conformance.calling import names
from rlsproof.conformance.calling.given import MATRICES, quantity
from rlsproof.conformance.calling.names import GUESS, LIKELY, SURE
from rlsproof.conformance.calling.ways import Argument, Way

_DATA = {"phi": "φ", "y": "y"}
_SETTINGS = {"lam": "λ", "theta0": "θ0", "P0": "P0"}
_VARYING = {"lam": "λ", "weights": "w"}
# To pass a quantity on a guess comes before not passing it at all.
_LEFT_OUT = GUESS + 1
_MOST_GUESSES = 150  # ways for one method, each of which is tried in every layout
_MOST_OPTIONAL_GUESSES = 2  # in one way, or a class with many options would have millions
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


class Slot(NamedTuple):
    """A parameter of the constructor or of the call, with the doubt of each meaning.

    `named` holds the meanings of which its name alone is sure.
    """

    name: str
    in_build: bool
    is_required: bool
    is_positional: bool
    meanings: dict[str, int]
    named: frozenset[str]


@dataclass(frozen=True)
class Signatures:
    """`ways` has a list for each method that may take the data, the likeliest first in both.

    `slots` are those of the first method. The target `accepts` the released arguments if their
    number is right, and it `expects` them if its names say so too. It `contradicts`
    them if a name surely means something else.
    """

    name: str
    method: str | None
    slots: tuple[Slot, ...]
    ways: tuple[tuple[Way, ...], ...]
    accepts: bool
    expects: bool
    contradicts: bool


def read(
    target: Callable[..., Any], own: Sequence[str], varying: Sequence[str], pass_dtype: bool
) -> Signatures:
    """`own` names the algorithm's parameters, and `varying` what else each step brings.

    `method` is None for a function.
    """
    is_class = inspect.isclass(target)
    released = (_SETTINGS if is_class else _DATA | _SETTINGS) | {name: name for name in own}
    data = _DATA | {name: _VARYING[name] for name in varying}
    released |= {} if is_class else data
    outer = _parameters(target, released)
    calls = {name: _method_parameters(target, name, data) for name in _methods(target)}
    slots_of = partial(_slots, own=own, varying=varying, pass_dtype=pass_dtype)
    slots = {name: slots_of(outer, call) for name, call in calls.items()}
    slots = slots if is_class else {"": slots_of([], outer)}
    ways = tuple(_ways(method, listed, own, data) for method, listed in slots.items())

    pairs = [*zip(outer, released.values(), strict=False)]
    pairs += zip(calls.get("update", ()), data.values(), strict=False)
    read_as = [(names.meanings(parameter, own), meaning) for parameter, meaning in pairs]
    is_other = [SURE in found.values() and found.get(m) != SURE for found, m in read_as]
    accepts = _binds(target, len(released)) and (not is_class or "update" in calls)
    return Signatures(
        getattr(target, "__name__", type(target).__name__),
        next(iter(calls), "") if is_class else None,
        next(iter(slots.values()), slots_of(outer, [])),
        ways,
        accepts,
        # No name says in what shape the code takes weights, or that its lam may be an array.
        expects=accepts
        and not varying
        and all(found.get(meaning) == SURE for found, meaning in read_as),
        contradicts=any(is_other),
    )


def _binds(function: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(function, follow_wrapped=False).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        pass
    return True


def _declared(function: Any) -> list[Parameter]:
    """Its parameters, or those of what it decorates if it has only *args and **kwargs."""
    for follow in (False, True):
        try:
            found = list(inspect.signature(function, follow_wrapped=follow).parameters.values())
        except (TypeError, ValueError):
            return [Parameter("args", Parameter.VAR_POSITIONAL)]
        if any(p.kind not in _VARIADIC and p.name != "self" for p in found):
            break
    return found


def _parameters(function: Any, usual: Collection[str], skip: int = 0) -> list[Parameter]:
    """The named ones. A bare *args stands for the `usual`, and **kwargs for a base class's."""
    declared = _declared(function)
    named = [p for p in declared if p.kind not in _VARIADIC][skip:]
    for base in function.__mro__[1:-1] if inspect.isclass(function) else ():
        if not any(p.kind is Parameter.VAR_KEYWORD for p in declared):
            break
        declared, known = _declared(base), [p.name for p in named]
        more = [p for p in declared if p.kind not in _VARIADIC and p.name not in known]
        optional = [p for p in more if p.default is not p.empty]
        named += [p.replace(kind=p.KEYWORD_ONLY) for p in optional] if named else more
    if not named and any(p.kind is Parameter.VAR_POSITIONAL for p in declared):
        return [Parameter(name, Parameter.POSITIONAL_ONLY) for name in usual]
    return named


def _method_parameters(cls: Any, name: str, usual: Collection[str] = _DATA) -> list[Parameter]:
    is_bound = isinstance(inspect.getattr_static(cls, name, None), staticmethod | classmethod)
    return _parameters(getattr(cls, name), usual, skip=0 if is_bound else 1)


def _methods(target: Any) -> list[str]:
    """Those with a usual name, and then any whose first two arguments are surely the data."""
    if not inspect.isclass(target):
        return []
    present = [name for name in dir(target) if callable(getattr(target, name, None))]
    usual = [name for name in (*names.STEP_METHODS, *names.BATCH_METHODS) if name in present]

    def takes_data(name: str) -> bool:
        found = [names.meanings(p, ()) for p in _method_parameters(target, name)[:2]]
        return all(any(each.get(meaning) == SURE for each in found) for meaning in _DATA.values())

    others = [name for name in present if not name.startswith("_") and takes_data(name)]
    return list(dict.fromkeys(usual + others))


def _slots(
    build: Sequence[Parameter],
    call: Sequence[Parameter],
    own: Sequence[str],
    varying: Sequence[str],
    pass_dtype: bool,
) -> tuple[Slot, ...]:
    parameters = [(p, True) for p in build] + [(p, False) for p in call]
    found = [names.meanings(p, own) for p, _ in parameters]
    required = [found[len(build) + i] for i, p in enumerate(call) if p.default is p.empty]
    for one, other in permutations(required) if len(required) == len(_DATA) else ():
        # If the name of one of two arguments says which of the data it is, the other needs none.
        for said, rest in permutations(_DATA.values()):
            other |= {rest: SURE} if one.get(said) == SURE else {}
    has_lam = any(each.get("λ") == SURE for each in found)
    has_P0 = any(each.get("P0") == SURE and "n" not in each for each in found)
    slots = []
    for (p, in_build), meanings in zip(parameters, found, strict=True):
        is_required = p.default is p.empty
        named = frozenset(m for m, doubt in meanings.items() if doubt == SURE)
        if meanings.get("λ") == LIKELY and names.has_default_of_lam(p) and not has_lam:
            meanings = {"λ": SURE}
        barred = set[str]() if pass_dtype else {"dtype"}
        barred |= {"phi", "y", "steps"} if in_build else {"theta0", "P0"} if build else set()
        barred |= set() if is_required or isinstance(p.default, bool) else {"intercept"}
        # A short name with a whole number for its default is a size.
        barred |= {"P0", "lam", "y"} if "n" in meanings and type(p.default) is int else set()
        # Beside P0, an optional delta is only a shorthand.
        barred |= {"P0"} if has_P0 and not is_required and meanings.get("P0") != SURE else set()
        barred |= {"weights"} if in_build or "weights" not in varying else set()
        if is_required and SURE not in meanings.values():
            meanings = meanings | {"w": GUESS}
        if in_build and "lam" in varying:
            barred |= {"lam"}
            meanings = meanings | ({"the first λ": meanings["λ"]} if "λ" in meanings else {})
        meanings = {m: doubt for m, doubt in meanings.items() if quantity(m) not in barred}
        is_positional = p.kind is not p.KEYWORD_ONLY
        slots.append(Slot(p.name, in_build, is_required, is_positional, meanings, named))
    return tuple(slots)


def _ways(
    method: str, slots: Sequence[Slot], own: Sequence[str], data: Collection[str]
) -> tuple[Way, ...]:
    wanted = {"n", "outputs", "dtype", *_SETTINGS, *own}

    def cost(way: Way) -> int:
        passed = way.arguments
        return sum(a.doubt for a in passed.values()) + _LEFT_OUT * len(wanted - passed.keys())

    chosen = (
        meanings for meanings in _assignments(slots, set()) if _is_whole(slots, meanings, data)
    )
    ways = sorted((way for each in chosen for way in _kinds(method, slots, each)), key=cost)
    return tuple(way for i, way in enumerate(ways) if i < _MOST_GUESSES or way.doubt < GUESS)


def _assignments(
    slots: Sequence[Slot], taken: set[str], guesses: int = 0
) -> Iterator[tuple[str, ...]]:
    """A meaning for each slot, or "" for its default, with no quantity passed twice."""
    if not slots:
        yield ()
        return
    for meaning in (*slots[0].meanings, *([] if slots[0].is_required else [""])):
        count = guesses + (not slots[0].is_required and slots[0].meanings.get(meaning) == GUESS)
        if quantity(meaning) not in taken and count <= _MOST_OPTIONAL_GUESSES:
            more = {quantity(meaning)} if meaning else set()
            yield from ((meaning, *rest) for rest in _assignments(slots[1:], taken | more, count))


def _is_whole(slots: Sequence[Slot], meanings: Sequence[str], data: Collection[str]) -> bool:
    """It must pass the data, and it may not hide a fault behind an argument's default."""
    passed = set(map(quantity, meanings))
    for slot, chosen in zip(slots, meanings, strict=True):
        offered = {
            quantity(meaning)
            for meaning, doubt in slot.meanings.items()
            if doubt <= (LIKELY if meaning == "λ" else SURE)
        }
        if not chosen and offered - {"n", "outputs", "steps", "y"} and not offered & passed:
            return False
    return passed.issuperset(data)


def _kinds(method: str, slots: Sequence[Slot], meanings: Sequence[str]) -> Iterator[Way]:
    """These arguments, for one sample at a time and for a whole run."""

    def arguments(in_build: bool, is_state: bool = False) -> tuple[Argument, ...]:
        found, in_order = [], True
        for slot, meaning in zip(slots, meanings, strict=True):
            if slot.in_build == in_build:
                in_order = in_order and slot.is_positional and bool(meaning)
                least = LIKELY if is_state and names.is_initial(slot.name) else SURE
                doubt = max(slot.meanings.get(meaning, SURE), least)
                argument = Argument(slot.name, meaning, in_order, doubt, meaning in slot.named)
                found += [argument] if meaning else []
        return tuple(found)

    unused = tuple(slot.name for slot, meaning in zip(slots, meanings, strict=True) if not meaning)
    has_state = "θ0" in meanings and any(meaning in MATRICES for meaning in meanings)
    is_step, is_batch = method in names.STEP_METHODS, method in names.BATCH_METHODS
    if (is_step or not is_batch) and (method or has_state) and "steps" not in meanings:
        yield Way(arguments(False, not method), True, method, arguments(True), unused)
    if is_batch or not is_step:
        yield Way(arguments(False), False, method, arguments(True), unused)
