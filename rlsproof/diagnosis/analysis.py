"""The whole diagnosis, on arrays."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.progress import Progress, silent
from rlsproof.diagnosis.arguments import (
    as_floats,
    checked_estimates,
    checked_names,
    checked_resolutions,
    checked_times,
    checked_window,
)
from rlsproof.diagnosis.covariance import (
    DIVERGING,
    Behaviour,
    classify,
    closing,
    decades_per_step,
    final_rate,
    memory,
)
from rlsproof.diagnosis.detectors.combined import combined, standard_errors_hold
from rlsproof.diagnosis.detectors.estimate import examine
from rlsproof.diagnosis.detectors.rounding import lost_digits, own_estimates
from rlsproof.diagnosis.detectors.wind_up import column_notes, covariance_finding
from rlsproof.diagnosis.excitation import Excitation, windows
from rlsproof.diagnosis.finding import Finding, named_step
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import standard_errors
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.forms import Runs
from rlsproof.diagnosis.logged import Log
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.diagnosis.remedies.starvation import Starvation
from rlsproof.diagnosis.remedies.trials import Trials, prediction_errors
from rlsproof.diagnosis.result import Diagnosis
from rlsproof.diagnosis.sizes import exact_sizes
from rlsproof.tables.limits import require_problem_size

_ENGINES = ("flint", "mpmath")
# Growth of P in powers of ten. Past the first, float64 has long overflowed and the forms are not
# run further; past the second, the reference would need too many digits.
_PAST_FLOAT64 = 400
_MAX_GROWTH = 50_000
# P is measured at this many steps or more, which is enough to draw it and to see a rate. Steps that
# need thousands of digits are measured more sparingly.
_FEWEST_SAMPLES, _DEAR_SAMPLES = 200, 20
_SPACING = 50, 200  # the limits for a spacing of two memories, in which P grows at most 8-fold
_MEASURED_GAPS = 50  # the longest ones; P grows most in those


# Overflow and division by zero are among the things measured here.
@np.errstate(all="ignore")
def diagnose(
    phi: Any,
    y: Any,
    lam: Any,
    theta0: Any,
    P0: Any,
    *,
    names: Sequence[str] | None = None,
    estimates: Any = None,
    window: int | None = None,
    resolution: Any = None,
    engine: str = "flint",
    progress: Progress | None = None,
    times: Sequence[str] | None = None,
) -> Diagnosis:
    """Say whether the estimate of this filter can be trusted, why not, and what to change.

    The first five arguments are those of `rlsproof.reference`. `names` labels the n columns.
    `estimates`, (K, n), is a filter's own theta after each sample. `window` is the number of
    samples for alpha and beta. `resolution` is the step to which phi was rounded, one number or
    one for each column, with 0 for none; by default it is inferred from the values. `times`
    has a short label for each step, which the findings quote.
    """
    problem = Problem(phi, y, lam, theta0, P0)
    if problem.is_complex or problem.varying:
        raise InputError("diagnose takes only real data, with one lam for all steps")
    require_problem_size(problem.steps * problem.p, problem.n)
    if engine not in _ENGINES:
        raise InputError(f"engine is {engine!r}; use one of {', '.join(_ENGINES)}")
    labels = checked_names(names, problem.n)
    times = checked_times(times, problem.steps)
    logged = None if estimates is None else checked_estimates(estimates, problem)
    report = progress or silent
    floats, lam = as_floats(problem)

    report("Excitation", 0, 1)
    data = Excitation(floats, checked_resolutions(floats, resolution))
    length = checked_window(window, data, lam)
    gaps = data.gaps()
    compared = problem.head(_horizon(gaps, problem.steps, lam))
    runs = Runs.planned(problem, logged is not None, report)
    samples = np.union1d(_samples(problem, gaps, compared), runs.restarts).astype(int)
    sizes, thetas, states = exact_sizes(problem, samples, engine, report, runs.restarts)
    if sizes.norm.max() < np.log10(np.finfo(float).max):
        compared = problem  # the data's rounding stopped the growth that the gaps allow
    behaviours = classify(problem, data, gaps, sizes)
    rate = final_rate(behaviours[0], sizes, lam)

    runs = runs.head(compared)
    reference, parts = runs.exact(states, engine, report)
    forms = runs.accuracies(reference, parts, report)
    at, comparison = partial(named_step, times), None
    if logged is not None:
        report("Comparing", 0, 1)
        rows = min(len(logged), compared.steps)
        errors = [replace(form, errors=form.errors[:rows]) for form in forms]
        given = None if resolution is None else np.array([r.step for r in data.resolutions])
        log = Log(logged[:rows], compared.head(rows), reference[:rows], errors, given)
        comparison = log.compare()

    report("Examining the estimate", 0, 1)
    record, short = Record.of(compared, labels, at), behaviours[0].cause == "short"
    evidence, found = (Evidence(record), []) if short else examine(record, reference)
    troubles = [b for b in behaviours if b.cause != "healthy"]
    found += [covariance_finding(b, sizes, record) for b in troubles]
    found += list(lost_digits(forms, found, at))
    found += column_notes(evidence.record, sizes, rate, bool(troubles))
    if comparison:
        found += own_estimates(comparison, compared.steps, behaviours[0].cause in DIVERGING, at)
    findings, notes = combined(found)

    remedies = []
    if trouble := _needing_remedies(findings, troubles, compared.steps):
        index, behaviour = trouble
        starvation = Starvation.of(evidence, behaviour.lacking)
        trials = Trials(compared, behaviour, starvation, sizes, reference, engine, report)
        findings[index] = replace(findings[index], change=trials.advice(findings[index].change))
        remedies = [trials.unchanged, *trials.remedies]
    trusted = standard_errors_hold(findings + notes, record)
    return Diagnosis(
        Measurements(
            problem=problem,
            names=labels,
            times=times,
            at=at,
            findings=findings,
            notes=notes,
            resolutions=data.resolutions,
            windows=windows(data, length, gaps),
            gaps=gaps,
            behaviour=behaviours[0],
            rate=rate,
            sizes=sizes,
            thetas=thetas,
            errors=prediction_errors(compared, reference),
            standard_errors=standard_errors(record, lam, evidence.noise) if trusted else None,
            curve=None if short else evidence.curve,
            forms=forms,
            stretches=runs.stretches,
            comparison=comparison,
            remedies=remedies,
        )
    )


def _needing_remedies(
    findings: list[Finding], troubles: list[Behaviour], steps: int
) -> tuple[int, Behaviour] | None:
    """The worst finding that a change to the filter might cure, as far as the forms are run."""
    for index, finding in enumerate(findings):
        stretch = range(finding.step, min(finding.last + 1, steps)) or range(steps)
        if finding.kind in ("idle", "arithmetic"):
            return index, Behaviour(finding.kind, stretch, lacking=stretch)
        for behaviour in troubles:
            if behaviour.cause == finding.kind != "short":
                return index, replace(behaviour, lacking=stretch)
    return None


def _horizon(gaps: list[range], steps: int, lam: float) -> int:
    """How many steps are worth running in floating point."""
    rate = decades_per_step(lam)
    for gap in gaps:
        if len(gap) * rate > _MAX_GROWTH:
            raise InputError(
                f"excitation is lacking from step {gap.start:,} to {gap[-1]:,}, so P can grow by "
                f"a factor of 1e{len(gap) * rate:.0f}. The limit is "
                f"1e{_MAX_GROWTH}; give no more than the first "
                f"{gap.start + int(_MAX_GROWTH / rate):,} samples"
            )
    past = (
        gap.start + int(_PAST_FLOAT64 / rate) for gap in gaps if len(gap) * rate > _PAST_FLOAT64
    )
    return next(past, steps)


def _samples(problem: Problem, gaps: list[range], compared: Problem) -> Array:
    """The steps at which P is measured: an even spread, and the edges of the longest gaps."""
    spacing = int(np.clip(2 * memory(float(problem.lam), problem.steps), *_SPACING))
    spread = [
        np.linspace(0, p.steps - 1, max(_FEWEST_SAMPLES, p.steps // spacing))
        for p in (problem, compared)
    ]
    edges = [
        step
        for gap in sorted(gaps, key=len)[-_MEASURED_GAPS:] + gaps[-1:]
        for step in (
            gap.start,
            max(closing(gap, float(problem.lam)).start - 1, 0),
            gap[-1],
        )
    ]
    if compared.steps < problem.steps:  # these steps need thousands of digits
        spread[0] = np.linspace(0, problem.steps - 1, _DEAR_SAMPLES)
    return np.unique(np.concatenate([*spread, edges]).round().astype(int))
