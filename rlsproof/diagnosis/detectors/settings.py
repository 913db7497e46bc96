"""A P0 that holds theta back, and a theta that noise moves: in an idle stretch, or all the time."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import ndtri, stdtrit

from rlsproof.diagnosis.finding import (
    HARMFUL,
    HARMFUL_ON_THE_WAY,
    MUCH_OF_THE_RECORD,
    Finding,
    percent,
    severity,
)
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import Noise, standard_errors
from rlsproof.diagnosis.fitting.quiet import quiet_stretches
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.report.wording import counted, figure

_BRIEF = 50  # steps that any filter may take to start
_SETTLED = 5  # rows for each parameter, after which theta is worth keeping
_NOTHING = 1e-6  # of the former excitation
_LOOSE = 100  # times the information in one row: a P0 that the first few rows overrule
_WORTHWHILE = 0.8  # a higher lam is advised only if it leaves less than this of a standard error
_CONFIDENCE = 0.99  # the quantile at which a standard error from few rows is widened


def tight_prior(evidence: Evidence, earlier: list[Finding]) -> Iterator[Finding]:
    record = evidence.record
    free, held = record.fit(record.lam), record.fit(record.lam, prior=True)
    apart = np.where(free.determined, record.share(held.theta - free.theta, free.theta), 0)
    slow = np.flatnonzero(apart > HARMFUL_ON_THE_WAY)
    if apart[-1] > HARMFUL and apart[-1] > evidence.uncertainty(record.lam):
        last, rank = record.last, severity(apart[-1])
        harm = f"the final θ is {percent(apart[-1])} away from what the data alone give"
    elif len(slow) > max(MUCH_OF_THE_RECORD * record.rows, _BRIEF * record.p):
        last, rank = record.step(slow[-1]), severity(0, float(np.median(apart[slow])))
        harm = f"until {record.at(last)}, θ is over a quarter away from what the data alone give"
        if evidence.uncertainty(record.lam) > HARMFUL:
            return  # then the prior only stands in for data that are lacking
    else:
        return
    # The weakest direction sets how large P0 must be.
    information = np.linalg.svd(record.x[record.used], compute_uv=False)[-1] ** 2
    loose = _LOOSE * record.used.sum() / information / record.scale.min() ** 2
    change = (
        f"raise P0 to about {figure(10 ** np.round(np.log10(loose)))}, or start from a better θ0."
    )
    text = f"P0 is too small for these data, and holds θ back towards θ0: {harm}."
    yield Finding("tight-prior", 0, last, rank, text, change)


def idle_stretches(record: Record) -> Iterator[Finding]:
    """When an input rests, what is left in it is noise, and a filter that forgets fits that."""
    fit = record.fit(record.lam)
    found = []
    for stretch, share in quiet_stretches(record):
        inside = slice(stretch.start, stretch.stop)
        before = fit.theta[stretch.start - 1]
        moved = fit.determined[inside] * record.share(fit.theta[inside] - before, before)
        if stretch.stop < record.rows:  # a theta that stays where it went has followed a change
            after = record.fit(record.local_lam).theta[
                min(stretch.stop + 20 * record.n, record.rows - 1)
            ]
            moved = np.minimum(moved, record.share(fit.theta[inside] - after, after))
        final, most = moved[-1] * (stretch.stop == record.rows), float(np.nanmax(moved))
        settled = stretch.start > _SETTLED * record.n and fit.determined[stretch.start - 1]
        if settled and (final > HARMFUL or most > HARMFUL_ON_THE_WAY):
            found.append((severity(final, most), most, stretch, share))
    if not found:
        return
    rank, most, stretch, share = max(found, key=lambda entry: entry[:2])
    first, last = record.step(stretch.start), record.step(stretch[-1])
    until = "on" if last == record.last else f"to {record.at(last)}"
    left = f"{percent(share)} of its former size" if share > _NOTHING else "zero"
    text = (
        f"From {record.at(first)} {until} the input is idle: in some direction it falls to "
        f"{left}. Meanwhile θ follows the noise, and moves by {percent(most)}."
    )
    if len(found) > 1:
        text += f" That happens in {len(found)} stretches."
    yield Finding("idle", first, last, rank, text, "skip the update while the input is idle.")


def noisy_estimate(evidence: Evidence, earlier: list[Finding]) -> Iterator[Finding]:
    record, curve, lam = evidence.record, evidence.curve, evidence.record.lam
    explained = ("idle", "jump", "drift")  # their errors would count as noise here
    if any(f.kind in explained and f.severity and f.last == record.last for f in earlier):
        return
    noise = evidence.noise
    if any(f.kind in explained for f in earlier) and lam < evidence.steady_lam:
        noise = Noise.of(record, lam)  # the filter follows a change that a longer memory does not
    uncertainty = partial(evidence.uncertainty, noise=noise)
    spare = max(int(noise.known.sum()), 1)
    widening = stdtrit(spare, _CONFIDENCE) / ndtri(_CONFIDENCE)
    share = uncertainty(lam)
    if not widening * share > HARMFUL or not record.fit(lam).determined[-1]:
        return
    size = f"its standard error is {percent(share)} of its size"
    if share < HARMFUL:
        size += f" (and may be more, since the noise was measured on {counted(spare, 'row')})"
    longer = [other for other in curve.lams if other > lam and other >= curve.best()]
    drifting = any(f.kind == "drift" for f in earlier)  # then a longer memory only adds lag
    cures = (
        other for other in longer if not drifting and uncertainty(other) < min(HARMFUL, share / 2)
    )
    if (cure := next(cures, None)) is not None:
        text = (
            f"The memory of λ = {lam:.15g}, about {counted(round(1 / (1 - lam)), 'step')}, is too "
            f"short for the noise, so θ is unreliable: {size}."
        )
        change = (
            f"raise λ to {cure:.15g}. The standard error falls to {percent(uncertainty(cure))}, "
            f"and the rms prediction error goes from {curve.at(lam):.3g} to {curve.at(cure):.3g}."
        )
        enough = next(
            c for c in curve.lams if c == cure or (c > lam and uncertainty(c) < HARMFUL / 2)
        )
        if enough < cure:
            change += (
                f" If the filter must follow changes, use λ = {enough:.15g}, which leaves a "
                f"standard error of {percent(uncertainty(enough))}."
            )
        yield Finding("short-memory", 0, record.last, severity(widening * share), text, change)
        return
    worst = record.names[int(np.argmax(standard_errors(record, lam, noise)))]
    text = f"The data do not pin θ down: {size}. The largest error is in {worst}."
    change = "record more rows, use a larger or richer input, or fit fewer parameters."
    if drifting:
        change = (
            "use a larger or richer input, or fit fewer parameters. The parameters also drift, so "
            "neither more rows nor a higher λ is a cure."
        )
    elif (least := uncertainty(1.0)) < _WORTHWHILE * share:
        change = f"{change} A higher λ helps too, but even λ = 1 leaves {percent(least)}."
    yield Finding("noise", 0, record.last, severity(widening * share), text, change)
