"""Examples 2 and 3: bounds on the information P^-1, while excitation lasts and after it stops."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array
from rlsproof.paper.examples import drawing
from rlsproof.paper.examples.drawing import (
    GREEN,
    finish_figure,
    horizontal_line,
    new_figure,
    panel,
    split_curves,
)
from rlsproof.paper.examples.measures import ZERO_INFORMATION, late_exponent, near, window_spectrum
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Experiment, Run, Solver, spaced
from rlsproof.paper.examples.signals import HARMONICS, THREE_SINES, delay_line, sines


@dataclass(frozen=True, eq=False)
class _Bounds:
    """For one window length: the singular values of F, and the bounds on P^-1 that they give."""

    N: int
    sigma: Array
    lower: float
    upper: float


def persistent(solver: Solver) -> Result:
    steps, lam, period = 400, "0.99", math.lcm(*HARMONICS)
    # Window 0 holds the start from rest, and those after it repeat with the input.
    u = sines(HARMONICS, period + 11, solver.bits(lam, steps))
    phi = delay_line(u.astype(float), (0, 1))
    run = _covariance(solver, delay_line(u[: steps + 1], (0, 1)), lam, np.arange(1, steps + 1))
    bounds = short, long = [_bounds(phi, N, float(lam), run) for N in (2, 10)]
    alpha, beta = [b.sigma.min() for b in bounds], [b.sigma.max() for b in bounds]
    return Result(
        number=2,
        title="Persistent excitation bounds the information",
        label="exam:PE_Pk_bounds_1",
        caption="a), b) The singular values of the information in windows with N = 2 and N = 10 "
        "stay between α and β, which are taken over a whole period of the input. c) At λ = 0.99 "
        "the singular values of P⁻¹ stay within the bounds that either window gives.",
        settings=(f"φ_k = [u_k u_{{k−1}}] with {THREE_SINES}; N = 2 and 10; λ = {lam}.",),
        choices=(
            f"P_0 = I, u_{{−1}} = 0 and {steps} steps.",
            f"α and β are the extremes over the input's whole period of {period:,} steps.",
        ),
        observations=(
            Observation(
                "The input is periodic and every window lies between αI and βI, so the regressor "
                "is persistently exciting.",
                f"N = 2: α = {alpha[0]:.3g}, β = {beta[0]:.3g}. "
                f"N = 10: α = {alpha[1]:.3g}, β = {beta[1]:.3g}.",
                min(alpha) > ZERO_INFORMATION,
            ),
            Observation(
                "α and β are both larger for N = 10 than for N = 2.",
                f"The ratios are {alpha[1] / alpha[0]:.0f} and {beta[1] / beta[0]:.1f}.",
                alpha[1] > alpha[0] and beta[1] > beta[0],
            ),
            *(_bounds_hold(b, run) for b in bounds),
        ),
        figure=partial(_draw_persistent, short, long, run),
    )


def _bounds(phi: Array, N: int, lam: float, run: Run) -> _Bounds:
    sigma = window_spectrum(phi, N)
    lower = lam**N * (1 - lam) * sigma.min() / (1 - lam ** (N + 1))
    upper = sigma.max() / (1 - lam ** (N + 1)) + run.information[run.k == N].max()
    return _Bounds(N, sigma, lower, upper)


def _bounds_hold(bounds: _Bounds, run: Run) -> Observation:
    S = run.information[run.k > bounds.N]
    return Observation(
        f"For k > N = {bounds.N}, the singular values of P⁻¹ obey the bounds that α and β give.",
        f"They range from {S.min():.3g} to {S.max():.4g}; the bounds are {bounds.lower:.3g} and "
        f"{bounds.upper:.4g}.",
        bounds.lower <= S.min() and S.max() <= bounds.upper,
    )


def _draw_persistent(short: _Bounds, long: _Bounds, run: Run) -> Figure:
    figure, axes = new_figure("ab;cc")
    ax = panel(axes["c"], "Information and its bounds, λ = 0.99", r"$\sigma_i(P_k^{-1})$")
    split_curves(ax, run.k, run.information, 1)
    j = np.arange(200)
    for b, letter, style in ((short, "a", ("--", drawing.BLACK)), (long, "b", ("-.", GREEN))):
        drawing.window_panel(axes[letter], b.N, j, b.sigma[j], 1, f"N = {b.N}, with α and β")
        label = f"bounds for N = {b.N}"
        for window, information in ((b.sigma.min(), b.lower), (b.sigma.max(), b.upper)):
            horizontal_line(axes[letter], window, label, *style)
            horizontal_line(ax, information, label, *style)
    return finish_figure(figure)


def interrupted(solver: Solver) -> Result:
    steps, stop = 3500, 2500
    u = sines(HARMONICS, steps + 1, solver.bits())
    u[stop:] = 1
    phi = delay_line(u, (0, 1))
    F = window_spectrum(phi, 2)
    no_forgetting, forgetting = (
        _covariance(solver, phi, lam, spaced(steps, 350)) for lam in ("1", "0.9")
    )
    late = no_forgetting.k > stop
    gain = np.polyfit(no_forgetting.k[late], no_forgetting.information[late, 0], 1)[0]
    exponent = late_exponent(forgetting.k, forgetting.information, 0.9)
    # Along [1 −1] nothing arrives after the stop, which caps the smaller singular value.
    across = np.array([1, -1]) / math.sqrt(2)
    cap = 1 + ((phi.astype(float) @ across) ** 2).sum()
    return Result(
        number=3,
        title="The information after excitation stops",
        label="exam:PE_Pk_bounds_2",
        caption="a) Once the input turns constant at step 2,500, one singular value of the "
        "windowed information is zero. b) At λ = 1 one singular value of P⁻¹ keeps growing. "
        "c) At λ = 0.9 the other decays geometrically.",
        settings=(
            f"φ_k = [u_k u_{{k−1}}] with {THREE_SINES} for k < {stop:,} and u_k = 1 from then on; "
            "N = 2; λ = 1 and 0.9.",
        ),
        choices=(f"P_0 = I, u_{{−1}} = 0 and {steps:,} steps.",),
        observations=(
            Observation(
                "The smaller singular value of F_{j,j+2} drops to zero, so there is a β but no α.",
                f"It is at least {F[: stop - 2].min():.1e} before the change and at most "
                f"{F[stop + 1 :, 1].max():.0e} after it; β = {F.max():.3g}.",
                F[stop + 1 :, 1].max() < ZERO_INFORMATION < F[: stop - 2].min(),
            ),
            Observation(
                "At λ = 1, one singular value of P⁻¹ diverges.",
                f"After the change the larger gains {gain:.3f} a step. The smaller ends at "
                f"{no_forgetting.information[-1, 1]:.1f} and cannot pass {cap:.1f}.",
                near(gain, 2) and no_forgetting.information[-1, 1] <= cap,
            ),
            Observation(
                "At λ = 0.9, one singular value of P⁻¹ tends to zero.",
                f"The smaller falls as λ^({exponent[1]:.2f} k) to "
                f"{forgetting.information[-1, 1]:.1e}; the larger settles at "
                f"{forgetting.information[-1, 0]:.3g}.",
                near(exponent[1], 1) and near(exponent[0], 0),
            ),
        ),
        figure=partial(_draw_interrupted, F, no_forgetting, forgetting),
    )


def _draw_interrupted(F: Array, no_forgetting: Run, forgetting: Run) -> Figure:
    figure, axes = new_figure("aa;bc")
    drawing.window_panel(axes["a"], 2, np.arange(len(F)), F, 1)
    horizontal_line(axes["a"], F.max(), "β")
    for letter, lam, run, log in (("b", "1", no_forgetting, ""), ("c", "0.9", forgetting, "y")):
        ax = panel(axes[letter], f"Information, λ = {lam}", r"$\sigma_i(P_k^{-1})$", log=log)
        split_curves(ax, run.k, run.information, 1)
    return finish_figure(figure)


def _covariance(solver: Solver, phi: Array, lam: str, k: Array) -> Run:
    """P does not depend on the measurements, so they are left at zero."""
    return solver.run(Experiment(phi, np.zeros(len(phi)), [0, 0], lam), k)
