"""Examples 10 and 11: the information content of each direction, without VDF and with it."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples import drawing, fifth_order
from rlsproof.paper.examples.drawing import BLACK, curves, horizontal_line, panel, split_curves
from rlsproof.paper.examples.fifth_order import (
    EPS,
    EXCITED,
    SETTING,
    SYSTEM_CHOICE,
    TIE_CHOICE,
    experiment,
)
from rlsproof.paper.examples.measures import SETTLED, late_exponent, near
from rlsproof.paper.examples.result import Observation, Result, format_small
from rlsproof.paper.examples.runs import Run, Solver, spaced

STEPS = 400  # at λ = 0.9, enough for the unexcited directions to sink below ε and stay there
LAMS = ("0.9", "0.8")

# Singular vectors are rounded to float64, so a content below this is not resolved.
_SMALLEST_CONTENT = 1e-12
_CLEAR_GAP = 1e3  # contents three orders of magnitude apart are two groups, not one spread


def _run(solver: Solver, lam: str, eps: str | None = None) -> Run:
    k = spaced(STEPS, 80)
    # Before step 10 some directions have seen no data at all.
    return solver.run(experiment(solver, lam, STEPS, eps), k[k >= 10])


def uniform(solver: Solver) -> Result:
    runs = {lam: _run(solver, lam) for lam in ("1", *LAMS)}
    return Result(
        number=10,
        title="The information-rich subspace",
        label="exam:Persistency_InformationContent",
        caption="A column for each λ. a)–c) The regressor's content along each singular vector of "
        "P: with forgetting, six directions keep theirs and four lose it. d)–f) The singular "
        "values of P⁻¹, with 1/κ(P) in black: with forgetting, four of them tend to zero.",
        settings=(SETTING, "P_0 = I."),
        choices=(SYSTEM_CHOICE, f"λ = 1, 0.9 and 0.8, to compare with Example 11; {STEPS} steps."),
        observations=(
            _six_without_forgetting(runs["1"]),
            *(_six_large(lam, runs[lam]) for lam in LAMS),
            *(_four_vanish(lam, runs[lam]) for lam in LAMS),
        ),
        figure=partial(_draw, "abc;def", runs),
    )


def directional(solver: Solver) -> Result:
    runs = {lam: _run(solver, lam, EPS) for lam in LAMS}
    return Result(
        number=11,
        title="Variable-direction forgetting keeps the information",
        label="exam:Persistency_InformationContent_with_TF",
        caption="Example 10 under variable-direction forgetting, at λ = 0.9 and 0.8. a), b) The "
        "content of four directions sinks below ε. c), d) From then on they are not forgotten, "
        "and their singular values of P⁻¹ stop falling; 1/κ(P) is in black.",
        settings=(SETTING, f"Variable-direction forgetting; P_0 = I, ε = {EPS}, λ = 0.9 and 0.8."),
        choices=(SYSTEM_CHOICE, TIE_CHOICE, f"{STEPS} steps."),
        observations=(
            *(_six_large(lam, run) for lam, run in runs.items()),
            *(_four_remain(lam, run) for lam, run in runs.items()),
            *(fifth_order.estimate_settles(lam, run) for lam, run in runs.items()),
        ),
        figure=partial(_draw, "ab;cd", runs, float(EPS)),
    )


def _late(run: Run) -> Array:
    """The steps after the first three quarters."""
    return run.k > 0.75 * STEPS


def _widest_gap(psi: Array) -> tuple[int, float]:
    """How many directions stand above the widest gap in typical content, and its ratio."""
    typical = np.sort(np.sqrt((psi.clip(_SMALLEST_CONTENT) ** 2).mean(axis=0)))[::-1]
    ratios = typical[:-1] / typical[1:]
    return int(ratios.argmax()) + 1, ratios.max()


def _six_large(lam: str, run: Run) -> Observation:
    count, ratio = _widest_gap(run.psi[_late(run)])
    return Observation(
        f"At λ = {lam}, six components of ψ stand out: the information-rich subspace has "
        "dimension six.",
        f"Over the last quarter, {count} are at least {ratio:.0e} times the others.",
        count == EXCITED and ratio > _CLEAR_GAP,
    )


def _six_without_forgetting(run: Run) -> Observation:
    early, early_ratio = _widest_gap(run.psi[_late(run)])
    step, _, psi = fifth_order.state_at_a_late_step()
    count, ratio = _widest_gap(psi)
    return Observation(
        "At λ = 1, the information-rich subspace has dimension six as well.",
        f"The periodic input lets us extend the run to step {step:.0e}, where {count} components "
        f"of ψ are at least {ratio:.0e} times the others.",
        count == EXCITED and ratio > _CLEAR_GAP,
        f"Panel a) is too short to show it: there the widest gap, a factor of {early_ratio:.0f}, "
        f"comes after {early} components. For every λ the other four are small but not zero, so "
        "the subspace has dimension six only in the limit.",
    )


def _four_vanish(lam: str, run: Run) -> Observation:
    exponents = late_exponent(run.k, run.information, float(lam))
    return Observation(
        f"At λ = {lam}, the singular values of P⁻¹ outside that subspace tend to zero.",
        f"{near(exponents, 1).sum()} fall as λ^k, to {run.information[-1, EXCITED]:.0e} or less; "
        f"{near(exponents, 0).sum()} stay level.",
        near(exponents[EXCITED:], 1).all() and near(exponents[:EXCITED], 0).all(),
    )


def _four_remain(lam: str, run: Run) -> Observation:
    late = run.information[_late(run), EXCITED:]
    moved = np.abs(late / late[0] - 1).max()
    return Observation(
        f"At λ = {lam}, the singular values of P⁻¹ outside that subspace do not tend to zero.",
        f"The four end between {late[-1, -1]:.1e} and {late[-1, 0]:.1e}, and over the last quarter "
        f"move by {format_small(moved, SETTLED)} of their size.",
        moved < SETTLED,
    )


def _draw(layout: str, runs: dict[str, Run], eps: float | None = None) -> Figure:
    figure, axes = drawing.new_figure(layout, 2.9)
    for (lam, run), top, bottom in zip(runs.items(), *layout.split(";"), strict=True):
        ax = panel(axes[top], f"Content, λ = {lam}", r"$|\psi_{k,i}|$")
        split_curves(ax, run.k, run.psi[:, ::-1].clip(_SMALLEST_CONTENT), EXCITED, linewidth=0.7)
        drawing.mark_floor(ax, _SMALLEST_CONTENT)
        if eps:
            horizontal_line(ax, eps, "ε")
        ax = panel(axes[bottom], f"Information, λ = {lam}", r"$\sigma_i(P_k^{-1})$")
        split_curves(ax, run.k, run.information, EXCITED)
        curves(ax, run.k, 1 / run.condition, BLACK, r"$1/\kappa(P_k)$")
    return drawing.finish_figure(figure)
