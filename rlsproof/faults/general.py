"""The faults and conventions that any RLS can have, each as a change to the filter.

The first that reproduces an output is named, so the specific come before the general. A wrong
number in the right formula needs no entry here, unless it has a remedy of its own: see `step`.
"""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.faults.acting import Part, act_out, stale_P, step_from_new_P
from rlsproof.faults.fault import Fault
from rlsproof.faults.step import FORGETTING
from rlsproof.formulas import denominator, gain_from

inv = np.linalg.inv

_ROWS_MATCHED = 20  # enough to tell the parameters apart, and too few to have diverged


def _near(step: int, n: int) -> range:
    """A change to P may take a turn through the parameters to show in theta."""
    return range(step + 1, max(step - n - 4, 0), -1)


def _shifted(s: SimpleNamespace, by: int) -> tuple[Array, Array]:
    """The rows `by` steps later; the last row, or the prior, where there are none."""
    rows = np.clip(np.arange(len(s.all_theta)) + by + 1, 0, len(s.all_theta))
    return np.vstack([s.theta0, s.all_theta])[rows], np.vstack([s.P0[None], s.all_P])[rows]


def _start_behind_output(s: SimpleNamespace) -> Array:
    """The theta0 from which a right first step leads to the first row of the output."""
    phi, y, lam, theta = s.problem.phi[0], s.problem.y[0], s.problem.lam, s.got.theta[0]
    return theta - s.P0 @ phi.conj().T @ (y - phi @ theta) / lam


def _with_lasting_prior(s: SimpleNamespace) -> Array:
    return inv(inv(s.P) + (1 - s.lam) * inv(s.P0))


def _pulled_to_prior(s: SimpleNamespace) -> Array:
    return s.last_theta + s.P @ (
        s.phi.T @ s.e + (1 - s.lam) * inv(s.P0) @ (s.theta0 - s.last_theta)
    )


def _is_repeat(s: SimpleNamespace) -> bool:
    phi, y = s.problem.phi, s.problem.y
    return s.k > 0 and np.array_equal(s.phi, phi[s.k - 1]) and np.array_equal(s.y, y[s.k - 1])


def _subtracting(correction: Part) -> Part:
    """The new P with this in place of K phi P."""
    return lambda s: (s.P_bar - correction(s)) / s.discount


def _starting_afresh(s: SimpleNamespace) -> Array:
    return s.algorithm.inflate(s.P0, s.phi, s.lam) if s.algorithm.directional else s.P0


def _rearranged(s: SimpleNamespace) -> tuple[Array, Array]:
    """For each column of the output, the nearest right column of either sign."""
    rows, n = min(len(s.all_theta), _ROWS_MATCHED), len(s.I)
    signed = np.hstack([s.all_theta, -s.all_theta])
    nearest = [abs(signed[:rows].T - got).sum(axis=1).argmin() for got in s.got.theta[:rows].T]
    is_order = len({column % n for column in nearest}) == n
    return signed[:, nearest] if is_order else s.all_theta, s.all_P


def _overwritten(s: SimpleNamespace) -> Array:
    """The new P, with phi P formed anew for each row from the rows already stored."""
    P = s.P_bar.copy()
    for i in range(len(P)):
        P[i] = (P[i] - s.K[i] @ s.phi @ P) / s.discount
    return P


def _where_present(rest: Part) -> Part:
    """The new P between the parameters whose regressors are not 0, and `rest` elsewhere."""
    return lambda s: np.where(np.outer(*[s.phi.any(axis=0)] * 2), s.P, rest(s))


def _inverting(*inverses: Part) -> list[Part]:
    """The gain with each of these in place of the inverse of D."""

    def part(inverse: Part) -> Part:
        return lambda s: s.P_bar @ s.phi.T @ inverse(s)

    return list(map(part, inverses))


def _broadcast(s: SimpleNamespace) -> Array:
    """D with lam added to every entry."""
    return s.D + s.discount * (1 - s.Ip)


def _row_weights(s: SimpleNamespace) -> Any:
    return s.problem.lam ** (np.arange(len(s.Ip))[::-1] / 2)


_OUTER = "KφP is an n × n matrix: use the matrix (outer) product."
_SUM = "Look for = where += belongs in a product loop."
_INVERT = "With p rows, λI + φPφᵀ is a p × p matrix: invert it, or solve with it."
_ROWS = "Row k must be the estimate just after sample k."
REMOVE_SAFEGUARD = "Remove the safeguard, or switch it off for the check: with it this is not RLS."
NO_GUARD = "Divide by λ + φPφᵀ itself, which is at least λ and needs no guard."
_WARM_UP = "Start at sample 0. RLS needs no warm-up: P0 makes the first steps well posed."

# fmt: off
FAULTS = (
    Fault("no-update", "never updates θ", "Keep the new θ, and return it.",
          theta=lambda s: s.last_theta),
    Fault("P0-inverse", "behaves as if P0 were its inverse",
          "P0 is the covariance. Code that takes a regularisation δ, or P0⁻¹, needs the inverse.",
          P0=lambda s: inv(s.P0)),
    Fault("theta0-ignored", "ignores θ0 and starts from 0",
          "Start from the θ0 given, or skip the cases in which it is not 0.",
          theta0=lambda s: 0 * s.theta0),
    Fault("P0-diagonal", "uses only the diagonal of P0",
          "Use all of P0, or skip the cases in which it is dense.",
          P0=lambda s: np.diag(s.P0.diagonal())),
    Fault("P0-first-entry", "uses only the first entry of P0",
          "Use all of P0, or skip the cases in which it is not δI.",
          P0=lambda s: s.P0[0, 0] * s.I),
    Fault("no-forgetting", "behaves as if λ were 1: it does not forget", FORGETTING,
          lam=lambda s: 1.0),
    Fault("lambda-squared", "behaves as if λ were {lam}, the square of the {given} given",
          "Its parameter scales amplitudes, not squares: pass it √λ.",
          lam=lambda s: s.lam**2),
    Fault("lambda-root", "behaves as if λ were {lam}, the square root of the {given} given",
          "It takes the root of its parameter once too often: pass it λ², or drop the root.",
          lam=lambda s: math.sqrt(s.lam)),
    Fault("lambda-complement", "behaves as if λ were {lam}, which is 1 − λ for the {given} given",
          "Its parameter is the rate of forgetting: pass it 1 − λ.",
          lam=lambda s: 1 - s.lam),
    Fault("lambda-single", "behaves as if λ were {lam}: {given} in single precision (float32)",
          "Hold λ in a double.", lam=lambda s: float(np.float32(s.lam))),
    Fault("weighted-data", "weights new data by 1 − λ, as a running average does",
          "Use P⁻¹ ← λP⁻¹ + φᵀφ. To keep the average, start it from (1 − λ)P0⁻¹.",
          phi=lambda s: s.phi * math.sqrt(1 - s.lam), y=lambda s: s.y * math.sqrt(1 - s.lam)),
    Fault("lasting-prior", "behaves as if the prior did not decay, as in ridge regression",
          "The prior is forgotten too: after k samples its weight is λᵏ.",
          P=_with_lasting_prior, theta=_pulled_to_prior),
    Fault("lasting-prior", "keeps P0⁻¹ in P⁻¹ for good, as a ridge that is tied to P0",
          "If that is meant, check it with --algorithm ridge --set ridge=R --compiled-in --p0 S, "
          "where R is 1/S. In RLS the prior is forgotten too.", when=lambda a: a.plain,
          P=_with_lasting_prior, step=step_from_new_P),
    Fault("forgets-after-update", "forgets after the update, so behaves as if P0 were λP0",
          "Divide P by λ before the update; the denominator is λ + φPφᵀ.",
          P0=lambda s: s.P0 * s.problem.lam),
    Fault("error-sign", "takes the error with the wrong sign", "The error is y − φθ.",
          e=lambda s: -s.e),
    Fault("y-sign", "behaves as if y had the opposite sign", "The model is y = φθ.",
          y=lambda s: -s.y),
    Fault("step-late", "reports each estimate one step late", _ROWS,
          output=lambda s: _shifted(s, -1)),
    Fault("step-early", "reports each estimate one step early", _ROWS,
          output=lambda s: _shifted(s, 1)),
    Fault("final-estimate", "reports the final estimate in every row",
          "The rows are probably views of one array that is updated in place: store copies.",
          output=lambda s: (0 * s.all_theta + act_out(s.problem, {}).theta[-1], s.all_P)),
    Fault("columns", "reports the parameters in another order, or with other signs",
          "Report θ in the order of the columns of φ, for the model y = φθ.", output=_rearranged),
    Fault("P-step-late", "reports P one step late", "Row k must hold P just after sample k.",
          output=lambda s: (s.all_theta, _shifted(s, -1)[1])),
    Fault("P-inflated", "reports P/λ, a Kalman filter's prediction, for P", "Report λ times it.",
          output=lambda s: (s.all_theta, s.all_P / s.lam)),
    Fault("P-inverse", "reports the inverse of P", "Report the covariance, or θ alone.",
          output=lambda s: (s.all_theta, inv(s.all_P))),
    Fault("samples-ignored", "ignores the first {x} samples", _WARM_UP,
          choices=lambda step, n: range(1, max(n + 3, 9)), counts_steps=True,
          skip=lambda s: s.k < s.x),
    Fault("n-samples-ignored", "ignores the first n samples", _WARM_UP,
          skip=lambda s: s.k < len(s.I)),
    Fault("delay-line-fills", "ignores the first n − 1 samples, until a delay line is full",
          "Start at sample 0, with zeros in the delay line.", skip=lambda s: s.k < len(s.I) - 1),
    Fault("inner-product", "uses an inner product where the outer product belongs", _OUTER,
          P=[_subtracting(lambda s: np.trace(s.phi @ s.K) * s.P_bar),
             _subtracting(lambda s: np.trace(s.phi @ s.P_bar @ s.K)),
             _subtracting(lambda s: s.P_bar @ s.P_bar * np.trace(s.phi.T @ inv(s.D) @ s.phi))]),
    Fault("elementwise-product",
          "updates only the diagonal of P, as an elementwise product for the matrix product does",
          _OUTER, P=_subtracting(lambda s: s.K @ s.phi * s.P_bar)),
    Fault("elementwise-product", "uses an elementwise product where the outer product belongs",
          _OUTER, P=_subtracting(lambda s: s.K[:, 0] * (s.P_bar @ s.phi[0]))),
    Fault("last-term-only", "keeps only the last term of the sums in Pφᵀ", _SUM,
          D=[lambda s: s.D, lambda s: s.discount * s.Ip + s.phi @ s.P_bar[:, -1:] @ s.phi.T[-1:]],
          K=lambda s: s.P_bar[:, -1:] @ s.phi.T[-1:] @ inv(s.D)),
    Fault("last-term-only", "keeps only the last term of the prediction φθ", _SUM,
          e=lambda s: s.y - s.phi[:, -1] * s.theta[-1]),
    Fault("last-term-only", "keeps only the last term of the sum φPφᵀ", _SUM,
          D=lambda s: s.discount * s.Ip + s.phi[:, -1:] @ s.P_bar[-1:] @ s.phi.T),
    Fault("last-term-only", "keeps only the last term of the sums in KφP", _SUM,
          P=_subtracting(lambda s: s.K @ s.phi[:, -1:] @ s.P_bar[-1:])),
    Fault("P-overwritten", "overwrites the rows of P while it still needs them for KφP",
          "Form φP once, before any entry of P is changed.", P=_overwritten),
    Fault("stale-P", "takes the gain from a stale P, which lacks the last update",
          "Store the new P before the next gain is computed.",
          D=lambda s: denominator(stale_P(s), s.phi, s.discount),
          K=lambda s: gain_from(stale_P(s), s.phi, s.D)),
    Fault("P-not-carried", "does not carry P to the next step: each starts from P0",
          "Store the updated P.", P_bar=_starting_afresh),
    Fault("P-not-carried", "does not carry P to the next step: it stays at P0",
          "Store the updated P.", P=lambda s: s.P0),
    Fault("forgets-each-row", "forgets once for each of the p rows", "Forget once a step.",
          lam=lambda s: s.lam ** len(s.Ip), phi=lambda s: s.phi * _row_weights(s)[:, None],
          y=lambda s: s.y * _row_weights(s)),
    Fault("first-row-only", "uses only the first of the p rows",
          "Use every row, or skip the cases with p > 1.",
          phi=lambda s: s.phi * s.Ip[:, :1], y=lambda s: s.y * s.Ip[0]),
    Fault("scalar-denominator", "divides by a scalar where the p × p inverse belongs", _INVERT,
          least_p=2,
          K=_inverting(lambda s: s.Ip / (np.trace(s.D) - (len(s.D) - 1) * s.discount),
                       lambda s: s.Ip / (s.D.sum() - (len(s.D) - 1) * s.discount),
                       lambda s: s.Ip / np.trace(s.D), lambda s: s.Ip / s.D[0, 0],
                       lambda s: s.Ip / np.linalg.det(s.D))),
    Fault("summed-reciprocals", "has a sum of reciprocals where the p × p inverse belongs", _INVERT,
          least_p=2,
          K=_inverting(lambda s: s.Ip * (1 / s.D.diagonal()).sum(),
                       lambda s: s.Ip * (1 / s.D).sum(),
                       lambda s: s.Ip * (1 / _broadcast(s)).sum())),
    Fault("entrywise-inverse", "inverts λI + φPφᵀ entry by entry, or only its diagonal", _INVERT,
          least_p=2,
          K=_inverting(lambda s: s.Ip / s.D.diagonal(), lambda s: 1 / s.D,
                       lambda s: 1 / _broadcast(s))),
    Fault("lambda-broadcast", "adds λ to every entry of φPφᵀ, not only to its diagonal",
          "Add λI, with the p × p identity.", least_p=2, D=_broadcast),
    Fault("present-features-only", "does not update the parameters whose regressor is 0",
          "P couples the parameters, so each sample moves all of θ and all of P.",
          theta=lambda s: np.where(s.phi.any(axis=0), s.theta, s.last_theta),
          P=[lambda s: s.P, _where_present(lambda s: s.last_P),
             _where_present(lambda s: s.P_bar / s.discount)]),
    Fault("zero-rows-skipped", "skips rows where φ = 0, and so does not forget there",
          "At φ = 0, θ stays and P becomes P/λ.", skip=lambda s: not s.phi.any()),
    Fault("zero-errors-skipped", "skips the update of P when the error is 0",
          "P does not depend on y: update it at every step.", skip=lambda s: not s.e.any()),
    Fault("repeats-dropped", "drops a sample that equals the one before", REMOVE_SAFEGUARD,
          skip=_is_repeat),
    Fault("silence-breaks-gain", "loses its gain for good at a row where φ = 0",
          "At φ = 0, θ stays and P becomes P/λ.", P=lambda s: s.P * s.phi.any()),
    Fault("theta0", "starts from a θ0 other than the one given, perhaps a random one",
          "Start from the θ0 given. Some libraries draw random weights unless told otherwise.",
          theta0=_start_behind_output),
    # At one λ this gives the same θ as a smaller P0, so only a small positive x is put down to it.
    Fault("guarded-division",
          "behaves as if {x} were added to the denominator, as in a guarded division", NO_GUARD,
          fit=(0,), D=lambda s: s.D + s.x * s.Ip * (-1e-15 < s.x < 0.01)),
)
# These are tried after the general step, which has the plainer account where both fit.
FURTHER = (
    Fault("lambda-floor", "holds λ at {x} or above", REMOVE_SAFEGUARD,
          fit=(0.95, 0.6), lam=lambda s: max(s.lam, s.x)),
    Fault("lambda-cap", "holds λ at {x} or below", REMOVE_SAFEGUARD,
          fit=(0.8,), lam=lambda s: min(s.lam, s.x)),
    Fault("y-scaled", "behaves as if y were {x} times the one given", "Check the units of y.",
          fit=(1,), y=lambda s: s.y * s.x),
    Fault("P-scaled", "reports {x} times P", "Report P with no noise variance folded in.",
          fit=(1,), output=lambda s: (s.all_theta, s.all_P * s.x)),
    Fault("leakage", "multiplies θ by {x} at each step (leakage)", REMOVE_SAFEGUARD,
          fit=(1,), theta=lambda s: s.theta * s.x),
    Fault("leakage", "multiplies the old θ by {x} at each step (leakage)", REMOVE_SAFEGUARD,
          fit=(1,), theta=lambda s: s.theta + (s.x - 1) * s.last_theta),
    Fault("jitter", "adds {x} I to P at each step (jitter or process noise)", REMOVE_SAFEGUARD,
          fit=(0,), P=lambda s: s.P + s.x * s.I),
    Fault("theta0", "starts from θ0 = ({x}), not the one given", "Start from the θ0 given.",
          fit=[lambda witness: witness.problem.theta0.real], theta0=lambda s: s.x + 0 * s.theta0),
    Fault("reset", "resets P to P0 after {x} samples", REMOVE_SAFEGUARD,
          choices=_near, counts_steps=True,
          P=lambda s: s.P0 if (s.k + 1) % s.x == 0 else s.P),
    Fault("forgetting-stops", "stops forgetting after {x} samples", REMOVE_SAFEGUARD,
          choices=_near, counts_steps=True,
          lam=lambda s: s.lam if s.k < s.x else 1.0),
    Fault("freezes", "stops updating after {x} samples", REMOVE_SAFEGUARD,
          choices=_near, counts_steps=True,
          skip=lambda s: s.k >= s.x),
)
# fmt: on
