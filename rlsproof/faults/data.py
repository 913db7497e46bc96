"""The faults that show only on complex data, with weights, or with a lam for each step.

On complex data `.T` of anything made from phi conjugates too, so a plain transpose is spelled out.
"""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.varying import roots
from rlsproof.faults.acting import Part
from rlsproof.faults.fault import Fault
from rlsproof.formulas import covariance_update, gain

inv = np.linalg.inv


def faults_for(problems: Sequence[Problem]) -> list[Fault]:
    """Those that some of these problems could show."""
    kinds = (
        (any(problem.is_complex for problem in problems), CONJUGATES),
        (any(problem.weights is not None for problem in problems), WEIGHTS),
        (any(problem.lams is not None for problem in problems), LAMS),
    )
    return [fault for applies, faults in kinds if applies for fault in faults]


def _column(s: SimpleNamespace) -> Array:
    """P phi' without the conjugate."""
    return s.P_bar @ s.phi.transpose()


def _denominator(spread: Part) -> Part:
    return lambda s: s.discount * s.Ip + spread(s)


def _bare_gain(s: SimpleNamespace) -> Array:
    return _column(s) @ inv(s.D)


def _subtracting(row: Part) -> Part:
    """The new P with this in place of phi P."""
    return lambda s: (s.P_bar - s.K @ row(s)) / s.discount


def _information(term: Part) -> Part:
    """The new P with this in place of phi' phi."""
    return lambda s: inv(s.discount * inv(s.P_bar) + term(s))


def _solved(term: Part, right_side: Part) -> dict[str, Any]:
    """The normal equations S theta = b, with these added to S and to b."""

    def theta(s: SimpleNamespace) -> Array:
        return s.P @ (s.discount * inv(s.P_bar) @ s.last_theta + right_side(s))

    return {"P": _information(term), "theta": theta}


def _conjugate(name: str) -> Part:
    return lambda s: getattr(s, name).conj()


def _weight(s: SimpleNamespace) -> Array:
    """W as it was given. The other cases of a check give weights of 1."""
    return s.Ip if s.problem.weights is None else s.problem.weights[s.k]


def _unweighted(s: SimpleNamespace) -> Array:
    return s.Ip


def _diagonal(s: SimpleNamespace) -> Array:
    return s.W * s.Ip


def _lam_at(index: Callable[[int], int], otherwise: float | None = None) -> Part:
    """The lam of another step. Beyond the run it is `otherwise`, or the nearest."""

    def part(s: SimpleNamespace) -> float:
        lams, k = s.problem.lams, index(s.k)
        if lams is None:
            return float(s.given)
        return otherwise if otherwise and k < 0 else float(lams[np.clip(k, 0, len(lams) - 1)])

    return part


_FIRST = _lam_at(lambda k: 0)
_PREVIOUS = _lam_at(lambda k: k - 1)

_STEP = "K = Pφᴴ(λ + φPφᴴ)⁻¹, θ ← θ + K(y − φθ), P ← (P − KφP)/λ."
_ADJOINT = f"Each transpose of real RLS also conjugates: {_STEP}"
_ERROR = "The error is y − φθ, with no conjugate. For y = wᴴx it is w ← w + K·conj(e)."
_WEIGHT = "The cost has eᵀWe, so P⁻¹ ← λP⁻¹ + φᵀWφ and θ ← θ + PφᵀWe, with the new P."
_VARIANCE = "A weight is the inverse of a noise variance. Code that takes R needs R = W⁻¹."
_EACH = "Sample k brings its own λ, which discounts all that came before it: P⁻¹ ← λₖP⁻¹ + φᵀφ."

# fmt: off
CONJUGATES = (
    Fault("conjugate-convention", "holds the conjugate of θ, as code for y = wᴴx does",
          "Check code for y = wᴴx with --conjugate, and code for y = φθ without it. The convention "
          "itself is no fault, but it can hide one.",
          theta0=_conjugate("theta0"), P0=[_conjugate("P0"), lambda s: s.P0],
          output=[lambda s: (s.all_theta.conj(), s.all_P.conj()),
                  lambda s: (s.all_theta.conj(), s.all_P)]),
    Fault("conjugate-convention", "starts from the conjugate of θ0, as code for y = wᴴx does",
          "If it follows that convention, check it with --conjugate.",
          theta0=_conjugate("theta0"), P0=[_conjugate("P0"), lambda s: s.P0]),
    Fault("P-conjugate", "takes or reports the conjugate of P, which is its transpose",
          "P is the inverse of Σφᴴφ. If the code keeps the inverse of Σxxᴴ, or stores P by "
          "columns, transpose P0 on the way in and P on the way out.",
          P0=[_conjugate("P0"), lambda s: s.P0],
          output=[lambda s: (s.all_theta, s.all_P.conj()), lambda s: (s.all_theta, s.all_P)]),
    Fault("phi-conjugate", "fits y = conj(φ)θ, as code for y = xᴴθ does",
          "The model is y = φθ. If the code means y = xᴴθ, pass it x = conj(φ).",
          phi=_conjugate("phi")),
    Fault("y-conjugate", "fits the conjugate of y", _ERROR, y=_conjugate("y")),
    Fault("conjugate-missing", "never conjugates: it has φᵀ wherever φᴴ belongs", _ADJOINT,
          essential=True, D=_denominator(lambda s: s.phi @ _column(s)), K=_bare_gain,
          step=lambda s: s.step),
    Fault("conjugate-in-gain", "lacks the conjugate in the gain, which has Pφᵀ for Pφᴴ", _ADJOINT,
          K=_bare_gain),
    Fault("conjugate-in-gain", "lacks the conjugate in the product Pφᴴ, which it uses throughout",
          _ADJOINT,
          D=[_denominator(lambda s: s.phi.conj() @ _column(s)),
             _denominator(lambda s: s.phi @ _column(s)),
             _denominator(lambda s: (s.phi @ _column(s)).real)],
          K=_bare_gain,
          P=[_subtracting(lambda s: _column(s).T), _subtracting(lambda s: s.phi.conj() @ s.P_bar),
             lambda s: s.P]),
    Fault("conjugate-in-step", "lacks the conjugate in the step of θ, which has Pφᵀe for Pφᴴe",
          _ADJOINT,
          step=[lambda s: s.P @ s.phi.transpose() @ s.e, lambda s: _bare_gain(s) @ s.e]),
    Fault("conjugate-in-step", "moves θ by the conjugate of the gain", _ADJOINT,
          step=[lambda s: s.K.conj() @ s.e, lambda s: s.step.conj()]),
    Fault("conjugate-in-denominator", "lacks or misplaces the conjugate in λ + φPφᴴ", _ADJOINT,
          D=[_denominator(lambda s: s.phi @ _column(s)),
             _denominator(lambda s: (s.phi @ _column(s)).real),
             _denominator(lambda s: s.phi.conj() @ _column(s)),
             _denominator(lambda s: s.phi.conj() @ s.P_bar @ s.phi.T),
             _denominator(lambda s: (s.phi.conj() @ s.P_bar @ s.phi.T).real)]),
    Fault("conjugate-in-P", "lacks or misplaces the conjugate in the correction KφP",
          f"φP is the conjugate transpose of Pφᴴ, and np.outer does not conjugate. {_STEP}",
          P=[_subtracting(lambda s: (s.P_bar @ s.phi.T).transpose()),
             _subtracting(lambda s: s.phi.conj() @ s.P_bar),
             _subtracting(lambda s: s.phi @ s.P_bar.transpose()),
             lambda s: (s.P_bar - (s.K @ s.phi @ s.P_bar).conj()) / s.discount]),
    Fault("conjugate-in-P", "lacks or misplaces the conjugate in P⁻¹ ← λP⁻¹ + φᴴφ", _ADJOINT,
          P=[_information(lambda s: s.phi.transpose() @ s.phi),
             _information(lambda s: s.phi.transpose() @ s.phi.conj())]),
    *(Fault("conjugate-in-P", "lacks or misplaces the conjugate in the sum of φᴴφ", _ADJOINT,
            **_solved(term, lambda s: s.phi.T @ s.y))
      for term in (lambda s: s.phi.transpose() @ s.phi, lambda s: (s.phi.T @ s.phi).conj())),
    Fault("conjugate-in-step", "lacks the conjugate in the sum of φᴴy", _ADJOINT,
          **_solved(lambda s: s.phi.T @ s.phi, lambda s: s.phi.transpose() @ s.y)),
    Fault("conjugate-in-error", "has a conjugate too many or too few on the error", _ERROR,
          e=_conjugate("e")),
    Fault("conjugate-in-prediction", "has a conjugate too many or too few in the prediction",
          "The prediction is φθ, or wᴴx. np.vdot conjugates its first argument; np.dot does not.",
          e=[lambda s: s.y - s.phi.conj() @ s.theta, lambda s: s.y - s.phi @ s.theta.conj(),
             lambda s: s.y - (s.phi @ s.theta).conj()]),
    Fault("P-made-real", "drops the imaginary part of P, as (P + Pᵀ)/2 does",
          "P is Hermitian, not symmetric: hold it in a complex type, and average it with Pᴴ.",
          P=[lambda s: s.P.real, lambda s: (s.P + s.P.transpose()) / 2]),
    Fault("P0-made-real", "drops the imaginary part of P0",
          "Use all of P0, or skip the cases in which it is dense.", P0=lambda s: s.P0.real),
    Fault("imaginary-dropped", "drops the imaginary parts of its inputs",
          "Look for a cast to a real type. Code for real data is checked without this precision.",
          phi=[lambda s: s.phi.real, lambda s: s.phi], y=[lambda s: s.y.real, lambda s: s.y],
          theta0=lambda s: s.theta0.real, P0=lambda s: s.P0.real),
    Fault("imaginary-dropped", "drops the imaginary part of θ",
          "Store θ and its history in complex arrays.",
          theta=[lambda s: s.theta, lambda s: s.theta.real],
          output=[lambda s: (s.all_theta.real + 0j, s.all_P),
                  lambda s: (s.all_theta.real + 0j, s.all_P.real + 0j)]),
)
WEIGHTS = (
    Fault("weights-ignored", "ignores the weights", _WEIGHT, essential=True, W=_unweighted),
    Fault("weights-squared", "behaves as if each weight were squared",
          f"To scale φ and y, use the square root of the weight. {_WEIGHT}",
          W=[lambda s: s.W @ s.W, lambda s: s.W * s.W]),
    Fault("weights-root", "behaves as if each weight were its square root",
          f"The root belongs on both φ and y, or the weight itself once. {_WEIGHT}",
          W=lambda s: roots(s.W)),
    Fault("weights-inverse", "behaves as if each weight were its inverse", _VARIANCE,
          W=[lambda s: inv(s.W), lambda s: np.linalg.pinv(s.W)]),
    Fault("weights-inverse", "takes each weight for a noise variance, its inverse", _VARIANCE,
          W=_unweighted, D=lambda s: s.D + s.discount * (_weight(s) - s.Ip)),
    Fault("weights-diagonal", "ignores the weights off the diagonal",
          "Use all of W, or skip the cases in which it is dense.", W=_diagonal),
    Fault("weights-first-entry", "gives every row the first entry of W",
          "Use all of W, or skip the cases in which it is not a multiple of I.",
          W=lambda s: s.W[0, 0] * s.Ip),
    Fault("weights-transposed", "has the Cholesky factor of W, or W itself, transposed",
          "With W = LLᵀ, the rows that have weight 1 are Lᵀφ and Lᵀy.",
          W=[lambda s: (L := np.linalg.cholesky(s.W)).conj().T @ L if s.W.all() else s.W,
             lambda s: s.W.T]),
    Fault("weights-late", "uses the weight of the sample before", _WEIGHT,
          W=[lambda s: s.problem.weights[max(s.k - 1, 0)],
             lambda s: s.problem.weights[s.k - 1] if s.k else s.Ip]),
    Fault("weights-first-kept", "keeps the first weight for every sample", _WEIGHT,
          W=lambda s: s.problem.weights[0]),
    Fault("zero-weights-skipped", "skips a sample whose weight is 0, and so does not forget there",
          "At a weight of 0, θ stays and P becomes P/λ.", skip=lambda s: not _weight(s).any()),
    Fault("zero-weights-as-one", "takes a weight of 0 for 1",
          "At a weight of 0, θ stays and P becomes P/λ. `weight or 1` replaces 0 too.",
          W=lambda s: s.W if s.W.any() else s.Ip),
    Fault("weights-not-in-P", "weights the error, but not the update of P", _WEIGHT,
          W=_unweighted, e=lambda s: _weight(s) @ s.e),
    Fault("weights-not-in-P", "weights the gain for θ, but not the update of P", _WEIGHT,
          P=lambda s: covariance_update(s.P_bar, s.rows, s.discount)),
    Fault("weights-not-in-step", "weights the update of P, but not the step of θ", _WEIGHT,
          step=[lambda s: s.P @ s.rows.T @ (s.outputs - s.rows @ s.theta),
                lambda s: gain(s.P_bar, s.rows, s.discount) @ (s.outputs - s.rows @ s.theta)]),
    Fault("weights-not-in-denominator", "weights the gain, but not the φPφᵀ below it", _WEIGHT,
          W=_unweighted, K=[lambda s: s.K @ _weight(s),
                            lambda s: s.P_bar @ s.phi.T @ _weight(s) @ inv(s.D)]),
    Fault("weights-only-in-denominator", "weights the φPφᵀ below the gain, but not the gain",
          _WEIGHT, W=_unweighted, D=_denominator(lambda s: _weight(s) @ s.phi @ s.P_bar @ s.phi.T)),
    Fault("weights-not-on-y", "scales φ by the root of the weight, but not y",
          f"Scale both. {_WEIGHT}", y=lambda s: s.outputs),
)
LAMS = (
    Fault("lambda-first-kept", "keeps the first λ for every step", _EACH, essential=True,
          lam=_FIRST),
    Fault("lambda-late", "uses the λ of the step before", _EACH,
          lam=[_PREVIOUS, _lam_at(lambda k: k - 1, 1.0)]),
    Fault("lambda-early", "uses the λ of the next step", _EACH, lam=_lam_at(lambda k: k + 1)),
    Fault("lambda-last-kept", "uses the last λ for every step", _EACH,
          lam=lambda s: s.lam if s.problem.lams is None else float(s.problem.lams[-1])),
    Fault("lambda-stale-in-P", "divides P by the λ of an earlier step",
          f"Renew any stored 1/λ. {_EACH}",
          P=[lambda s: s.P * s.lam / _FIRST(s), lambda s: s.P * s.lam / _PREVIOUS(s)]),
    Fault("lambda-stale-in-gain", "has the λ of an earlier step in λ + φPφᵀ", _EACH,
          D=[lambda s: s.D + (_FIRST(s) - s.lam) * s.Ip,
             lambda s: s.D + (_PREVIOUS(s) - s.lam) * s.Ip]),
)
# fmt: on
