"""Finding a fault's numbers from one output, and the plainest ways to write them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np

from rlsproof.core.directions import is_scalar
from rlsproof.core.exact import Array
from rlsproof.faults.fault import Match
from rlsproof.faults.step import (
    BY_GAIN,
    DIALS,
    FORMS,
    PRIORS,
    SCALES,
    TERMS_OF_P,
    Step,
    Term,
    Timing,
)
from rlsproof.faults.witness import Witness

_STARTS_REFINED = 2  # the best of a fault's starts from which it is fitted
_MOST_ROUNDS = 20  # of one fit; a fault that is there is found in a dozen
_STALLED = 0.01  # a fit ends once a round gains less than this share, since the right one ends at 0
_OPENING = 5  # steps from the first bad one, on which a fit begins
_LONGEST = 12  # those on which the whole step is fitted; its readings are fitted on all
_MOST_READINGS = 6  # of one fitted step, the fewest changes first
# Two fitted numbers may be one if they differ by this share, which depends on the precision.
_SAME = (3e-3, 1e-4, 1e-7, 0)
# The share by which a number may be rounded, and the digits that it may keep. An exact short number
# comes before a shorter one that is only near.
_ROUNDINGS = ((1e-9, 4), *((10.0**-k, 17) for k in (2, 3, 4, 5, 6, 8, 10, 12, 15)))
_MOST_SPELLINGS = 8  # at each of those
_MOST_KEPT = 20  # ways to write a fault that all reproduce the lead
_FORM_COST = 0.75  # in digits, of a form that is neither the right one nor a constant

Make = Callable[[Array], Match]


def fitted(match: Match, lead: Witness) -> Iterator[Match]:
    """The fault with numbers that reproduce the lead, written ever more exactly; or nothing."""
    make = _maker(match)
    starts = [np.array(x(lead) if callable(x) else x, float, ndmin=1) for x in match.fault.fit]
    opening = (lead.first_bad or 0) + _OPENING + len(starts[0]) - 1
    for start in _best(starts, make, lead):
        # The first steps are cheap, rule most faults out, and come before a faulty run turns wild.
        x = _solve(lambda x: lead.residual(make(x), opening), start)
        if min(opening, lead.steps) - 2 <= lead.follows(make(x)) < lead.steps:
            x = _solve(lambda x: lead.residual(make(x)), x)
        if lead.agrees(best := make(x)) is not False:
            spelled = _spellings(best, lead) if isinstance(best.fault, Step) else _roundings(best)
            plausible = (m for m in spelled if lead.agrees(m) is not False)
            # A lead that cannot judge the fit would let every spelling through.
            yield from islice(plausible, _MOST_KEPT if lead.agrees(best) else 1)
            return


def whole_step(timing: Timing, beside: Match | None, lead: Witness) -> Iterator[Match]:
    """Fit every number of the step at once. These are its readings, each to be `fitted` again."""
    shows_P, right = lead.got.P is not None, Step({}, timing).right
    match = Match(Step({}, timing), {}, beside=beside)

    def make(x: Array) -> Match:
        # With each quotient as 1 / (u + v phi P phi'), the unknowns are far less entangled.
        c, a, u, v, u_theta, v_theta = x
        factors = {"P0": c, "first term": a, "correction": 1 / v, "d for P": u / v}
        factors |= {"step": 1 / v_theta} | (
            {} if timing.like_P else {"d for theta": u_theta / v_theta}
        )
        return _with(
            match, {dial: Term(float(by), right(dial).form) for dial, by in factors.items()}
        )

    # A faulty filter may run away, so the first steps must count for as much as the later ones.
    errors = np.maximum.accumulate(lead.errors)
    weights = (
        1 / np.maximum(errors, errors[(lead.first_bad or 0) + 1 :][:1].max(initial=1))[:, None]
    )
    steps = (lead.first_bad or 0) + _LONGEST
    # Unless P is shown, its scale is free, and P0 stays where it starts.
    free = np.flatnonzero([shows_P, True, True, True, not timing.like_P, True])

    def residual(start: Array, x: Array) -> Array:
        start[free] = x
        return np.arcsinh(lead.residual(make(start), steps) * weights[:steps])

    starts = [np.ones(6)]
    if timing is BY_GAIN:
        scaled = _best([np.r_[scale, np.ones(5)] for scale in SCALES], make, lead)
        starts += [start for start in scaled if start[0] != 1]
    for start in starts:
        start[free] = _solve(partial(residual, start.copy()), start[free])
        best = make(start)
        if lead.follows(best) >= min(steps, lead.steps):
            assert isinstance(best.fault, Step)
            readings = _readings(best.fault, lead)
            yield from (Match(reading, {}, beside=beside) for reading in readings)
            return


def _maker(match: Match) -> Make:
    """For a Step, the unknowns multiply its terms."""
    fault = match.fault
    if not isinstance(fault, Step):
        return lambda x: replace(match, x=np.squeeze(x)[()])

    def make(x: Array) -> Match:
        pairs = zip(fault.terms.items(), x.tolist(), strict=True)
        return _with(match, {dial: Term(t.factor * by, t.form, t.of) for (dial, t), by in pairs})

    return make


def _with(match: Match, terms: dict[str, Term]) -> Match:
    assert isinstance(match.fault, Step)
    step = match.fault.with_terms(terms)
    return Match(step, next(step.ways()), beside=match.beside)


def _best(starts: list[Array], make: Make, lead: Witness) -> list[Array]:
    if len(starts) > _STARTS_REFINED:
        steps = (lead.first_bad or 0) + _OPENING
        starts.sort(key=lambda x: float(np.linalg.norm(lead.residual(make(x), steps))))
    return starts[:_STARTS_REFINED]


def _solve(residual: Callable[[Array], Array], start: Array) -> Array:
    from scipy.optimize import leastsq

    def padded(x: Array) -> Array:
        return np.append(residual(x), 0 * start)  # MINPACK wants no fewer rows than unknowns

    runs = _MOST_ROUNDS * (len(start) + 1)
    with np.errstate(all="ignore"):
        return leastsq(padded, start, ftol=_STALLED, xtol=1e-15, maxfev=runs, full_output=True)[0]


def _readings(step: Step, lead: Witness) -> list[Step]:
    """The ways to set dials that give this step, with the fewest dials first.

    Another lam sets four numbers at once. Where P is not shown, multiplying P0 and both
    denominators by one scale changes nothing, so that scale is chosen too.
    """
    lam, shows_P = float(lead.problem.lam), lead.got.P is not None
    found = {dial: term.at(lam) or np.finfo(float).tiny for dial, term in step.terms.items()}
    powers = {"P0": 1, "d for theta": 1, "d for P": 1, "step": -step.timing.like_P}
    pairs = {"denominators": ("d for theta", "d for P"), "P": TERMS_OF_P}
    readings: dict[tuple[str, ...], dict[str, float]] = {}
    for same, own in product(_SAME, (lam, *(1 / found[dial] for dial in pairs["P"]))):
        right = {dial: FORMS[DIALS[dial].right](own) for dial in found}
        scales = [(right[d] / found[d]) ** powers[d] for d in found if powers.get(d)]
        for scale in [1] if shows_P else scales:
            values = {dial: x * scale ** powers.get(dial, 0) for dial, x in found.items()}
            values = {d: x for d, x in values.items() if abs(x / right[d] - 1) > same + 1e-15}
            for both, (one, other) in pairs.items():
                if {one, other} <= values.keys() and abs(values[one] / values[other] - 1) <= same:
                    values[both] = (values.pop(one) + values.pop(other)) / 2
            if step.timing.like_P and "d for P" in values:
                values["denominators"] = values.pop("d for P")  # it has only the one
            values |= {"lam": own} if own != lam else {}
            readings.setdefault(tuple(sorted(values)), values)
    steps = [
        step.with_terms(
            {d: Term(x / step.right(d).at(lam), DIALS[d].right) for d, x in values.items()},
            fit=[np.ones(len(values))],
        )
        for values in filter(None, readings.values())
    ]

    def length(step: Step) -> tuple[int, float]:
        """Between equally many dials, the reading with the shortest numbers."""
        costs = (min(_terms(step, d, lead, _SAME[1], 17), default=(0,))[0] for d in step.terms)
        return len(step.terms), sum(costs) + len(step.terms.keys() - {"P0", "lam"}) / 100

    return sorted(steps, key=length)[:_MOST_READINGS]


def _spellings(match: Match, lead: Witness) -> Iterator[Match]:
    """The step with each number as a short expression in lam. Other outputs choose among them."""
    step, tried = match.fault, set()
    assert isinstance(step, Step)
    for share, digits in _ROUNDINGS:
        options = (_terms(step, dial, lead, share, digits) for dial in step.terms)
        for terms in _cheapest(options):
            if terms not in tried:
                tried.add(terms)
                yield _with(match, dict(zip(step.terms, terms, strict=True)))


def _terms(
    step: Step, dial: str, lead: Witness, share: float, most_digits: int
) -> Iterator[tuple[float, Term]]:
    """The terms that are this near the dial's on the lead, each with its length in digits."""
    term, lam, P0 = step.terms[dial], float(lead.problem.lam), lead.problem.arguments()[-1].real
    priors = PRIORS if dial == "P0" and term.of == "P0" and is_scalar(P0) else [term.of]
    for (form, at), of in product(FORMS.items(), priors):
        if not at(lam):
            continue
        factor = term.at(lam) / at(lam)
        factor *= PRIORS[term.of][0](P0)[0, 0] / PRIORS[of][0](P0)[0, 0] if of != term.of else 1
        short = enumerate(_shortened(factor, most_digits), 1)
        digits, factor = next(
            ((k, x) for k, x in short if abs(x - factor) <= share * abs(factor)), (0, 0)
        )
        if digits and Term(factor, form, of) != step.right(dial):
            cost = 0.1 if not form else 0.2 if form == step.right(dial).form else _FORM_COST
            yield digits * (abs(factor) != 1) + cost + (of != "P0") / 2, Term(factor, form, of)
    if dial != "P0" and abs(term.at(lam)) < share:
        yield 0, Term(0)


def _cheapest(options: Iterable[Iterable[tuple[float, Term]]]) -> list[tuple[Term, ...]]:
    best: list[tuple[float, tuple[Term, ...]]] = [(0, ())]
    for terms in options:
        longer = ((cost + more, (*some, t)) for (cost, some), (more, t) in product(best, terms))
        best = sorted(longer)[:_MOST_SPELLINGS]
    return [terms for _, terms in best]


def _shortened(number: float, most_digits: int = 17) -> Iterator[float]:
    return (float(f"{number:.{digits}g}") for digits in range(1, most_digits + 1))


def _roundings(match: Match) -> Iterator[Match]:
    """The same with ever more digits of x."""
    shorts: Iterable[Sequence[float]] = zip(*map(_shortened, np.ravel(match.x)), strict=True)
    for short in dict.fromkeys(shorts):
        yield replace(match, x=np.reshape(short, np.shape(match.x))[()])
