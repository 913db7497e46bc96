"""Example 6: how lam and P_0 set the rate of convergence."""

from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from rlsproof.core.exact import Array, fractions
from rlsproof.paper.examples import drawing
from rlsproof.paper.examples.drawing import BLACK, BLUE, GREEN, RED, curves, panel
from rlsproof.paper.examples.measures import late_exponent, late_power, near, window_spectrum
from rlsproof.paper.examples.result import Observation, Result
from rlsproof.paper.examples.runs import Experiment, Run, Solver, log_spaced, spaced
from rlsproof.paper.examples.signals import delay_line

STEPS = 1000  # ten times the memory at λ = 0.99, so that the final rate shows
NOISE_STEPS = 30_000  # the search for weak windows needs a far longer record
_ARRIVED = 0.05  # an error that even λ = 1 reaches from every prior within the run
THETA = (Fraction(1), Fraction("0.8"), Fraction("0.5"))
# Two orders of magnitude of P_0, and memories from endless down to ten steps.
LAMS, PRIORS = ("1", "0.99", "0.9"), (0.1, 1, 10)
_STYLES = ((RED, "--"), (BLUE, "-"), (GREEN, "-."))

Runs = dict[str, list[Run]]  # for each lam, a run for each prior


def example(solver: Solver) -> Result:
    # RandomState, because NumPy promises never to change its stream.
    noise = delay_line(np.random.RandomState(0).standard_normal(NOISE_STEPS), (1, 2, 3))
    phi = noise[: STEPS + 1]
    y = fractions(phi) @ THETA
    k = np.union1d(log_spaced(STEPS, 25), spaced(STEPS, 80))
    runs = {lam: [solver.run(Experiment(phi, y, THETA, lam, p), k) for p in PRIORS] for lam in LAMS}
    return Result(
        number=6,
        title="The forgetting factor sets the rate of convergence",
        label="exam:ConvRate_lambda",
        caption="A column for each λ and a curve for each P_0. a)–c) With forgetting, the "
        "parameter error falls geometrically, as λ^k. d)–f) The same on logarithmic axes: without "
        "forgetting it falls as 1/k. g)–i) The smaller λ is, the worse P is conditioned.",
        settings=(
            "y_k = u_{k−1} + 0.8 u_{k−2} + 0.5 u_{k−3} and φ_k = [u_{k−1} u_{k−2} u_{k−3}], with "
            "standard Gaussian white noise as input; θ_0 = 0.",
        ),
        choices=(
            f"λ = 1, 0.99 and 0.9; P_0 = 0.1 I, I and 10 I; {STEPS:,} steps from rest, with the "
            "noise of NumPy's RandomState(0).",
        ),
        observations=(_persistency(noise), *_rates(k, runs), *_trade_off(k, runs)),
        figure=partial(_draw, k, runs),
    )


def _persistency(phi: Array) -> Observation:
    least = np.minimum.accumulate(window_spectrum(phi[3:], 3)[:, -1])
    alphas = least[[30, 1000, -1]]
    return Observation(
        "The regressor is persistently exciting.",
        f"With N = 3, the best α is {alphas[0]:.0e} over 30 windows, {alphas[1]:.0e} over 1,000 "
        f"and {alphas[2]:.0e} over {NOISE_STEPS:,}: it does not settle.",
        alphas[2] > alphas[1] / 2,
        "For any N, Gaussian noise almost surely has windows that are arbitrarily weak and "
        "arbitrarily strong, so it misses the paper's definition. It excites on average, and the "
        "rates below are as the paper says.",
    )


def _rates(k: Array, runs: Runs) -> list[Observation]:
    slopes = np.array([late_power(k, run.distance) for run in runs["1"]])
    observations = [
        Observation(
            "At λ = 1 the parameter error tends to zero as 1/k.",
            f"For the three priors it falls as {', '.join(f'k^{s:.2f}' for s in slopes)}.",
            near(slopes, -1).all(),
        )
    ]
    for lam in LAMS[1:]:
        exponents = np.array([late_exponent(k, run.distance, float(lam)) for run in runs[lam]])
        observations.append(
            Observation(
                f"At λ = {lam} it tends to zero geometrically, as λ^k.",
                f"It falls as {', '.join(f'λ^({m:.2f} k)' for m in exponents)}.",
                near(exponents, 1).all(),
            )
        )
    return observations


def _trade_off(k: Array, runs: Runs) -> list[Observation]:
    errors = [runs[lam][1].distance[-1] for lam in LAMS]
    kappas = [runs[lam][1].condition[k > STEPS // 2].mean() for lam in LAMS]
    arrivals = [[k[(run.distance < _ARRIVED).argmax()] for run in runs[lam]] for lam in LAMS]
    delays = [int(steps[0] - steps[-1]) for steps in arrivals]
    ratios = [runs[lam][0].distance[-1] / runs[lam][-1].distance[-1] for lam in LAMS]
    return [
        Observation(
            "A smaller λ converges faster.",
            f"From P_0 = I the final errors are {', '.join(f'{e:.0e}' for e in errors)} at "
            f"λ = {', '.join(LAMS)}.",
            all(a > b for a, b in pairwise(errors)),
        ),
        Observation(
            "A smaller λ worsens the condition number of P.",
            f"Over the second half κ(P) averages {', '.join(f'{x:.2f}' for x in kappas)}.",
            all(a < b for a, b in pairwise(kappas)),
        ),
        Observation(
            "A smaller λ lessens the effect of P_0.",
            f"To bring the error below {_ARRIVED}, P_0 = 0.1 I needs about "
            f"{', '.join(map(str, delays))} more steps than P_0 = 10 I.",
            all(a > b for a, b in pairwise(delays)),
            "That compares the delays. The ratio of the errors does not fade: at the end, these "
            f"two priors give errors that differ by factors of "
            f"{', '.join(f'{r:.0f}' for r in ratios)}.",
        ),
    ]


def _draw(k: Array, runs: Runs) -> Figure:
    figure, axes = drawing.new_figure("abc;def;ghi", 2.3)
    error = r"$\|\tilde\theta_k\|$"
    for lam, column in zip(LAMS, ("adg", "beh", "cfi"), strict=True):
        linear = panel(axes[column[0]], f"Error, λ = {lam}", error)
        logarithmic = panel(axes[column[1]], f"Error, λ = {lam}", error, log="xy")
        condition = panel(axes[column[2]], f"Condition, λ = {lam}", r"$\kappa(P_k)$", log="")
        for run, p0, (color, line) in zip(runs[lam], PRIORS, _STYLES, strict=True):
            label = "$P_0$ = I" if p0 == 1 else f"$P_0$ = {p0} I"
            curves(linear, k, run.distance, color, label, linestyle=line)
            curves(logarithmic, k, run.distance, color, linestyle=line)
            curves(condition, k, run.condition, color, linestyle=line)
        condition.set_ylim(0, 1.05 * max(run.condition[k > 10].max() for run in runs["0.9"]))
        late = k[k >= 30]
        ax, law = (logarithmic, 1 / late) if lam == "1" else (linear, float(lam) ** late)
        below = runs[lam][-1].distance[-1] / law[-1] / (1e4 if lam == "0.9" else 10)
        curves(
            ax, late, below * law, BLACK, r"slope of 1/k (d) or $\lambda^k$ (b, c)", linestyle=":"
        )
    return drawing.finish_figure(figure)
