"""Corrections on the condition number and the information subspace."""

from fractions import Fraction

import numpy as np

from rlsproof.core.exact import fractions
from rlsproof.derivations.excitation import samples
from rlsproof.derivations.excitation.condition_number import bounded_condition
from rlsproof.derivations.excitation.condition_number import condition_limit
from rlsproof.derivations.excitation.condition_number import condition_with_forgetting, conditioned
from rlsproof.derivations.excitation.condition_number import forgetting_bound
from rlsproof.derivations.excitation.information_subspace import NEVER_EXCITED, content
from rlsproof.derivations.excitation.information_subspace import unexcited_subspace
from rlsproof.derivations.excitation.no_forgetting import NO_FORGETTING
from rlsproof.derivations.excitation.persistence import EXCITING
from rlsproof.derivations.excitation.samples import high, x
from rlsproof.derivations.excitation.subspace_samples import U
from rlsproof.derivations.excitation.unexcited import idle_regressor
from rlsproof.derivations.foundations.setting import COVARIANCE, I, N, P, S, alpha, beta, exciting
from rlsproof.derivations.foundations.setting import i, j, k, lam, n, p, phi
from rlsproof.proof import Erratum
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import eq, exists, forall, ne, unit


def _diagonal_start(instance: Instance, second: Fraction | int, forgetting: Fraction | int) -> None:
    instance[n], instance[lam] = 2, forgetting
    samples.starting_at(instance, fractions(np.diag([1, second])))


def _identity_regressor(instance: Instance) -> None:
    """P stays diagonal, so its least entry is the σ that decides its condition number."""
    instance[phi] = [instance[I]]
    instance[p], instance[N], instance[alpha], instance[beta] = 2, 1, 2, 2
    instance.ranges["sigma"] = lambda bound: [min(instance[P](bound["k"]).diagonal())]


def _uneven_prior(instance: Instance) -> None:
    _diagonal_start(instance, Fraction(1, 2), 1)
    _identity_regressor(instance)


condition_without_forgetting = Erratum(
    id="condition-without-forgetting",
    title="Without forgetting, the condition number of P can exceed β/α",
    kind="false",
    where="Section on the condition number, λ = 1",
    repair=condition_limit,
    severity="result",
    says="If λ = 1 and the regressor is persistently exciting with constants α and β, then κ(P_k) "
    "≤ β/α.",
    correction="The bound holds in the limit: lim sup κ(P_k) ≤ β/α.",
    note="Take φ_k = I and N = 1, so that α = β = 2, and P_0⁻¹ = diag(1, 2). Then P_k⁻¹ = diag(k "
    "+ 1, k + 2), and κ(P_k) = (k + 2)/(k + 1) exceeds β/α = 1 at every step. The bounds of "
    "Proposition 3 include P_0⁻¹ and round k/(N + 1) in opposite directions, so their ratio only "
    "tends to β/α.",
    given=[*NO_FORGETTING, EXCITING],
    printed=forall(k, k >= N + 1, conditioned(P(k), beta / alpha)),
    values=_uneven_prior,
    candidates_suffice=True,
    shown=[P(2), beta / alpha],
)


def _vague_prior(instance: Instance) -> None:
    _diagonal_start(instance, 100, Fraction(1, 2))
    _identity_regressor(instance)
    instance[high] = Fraction(3, 2)


condition_first_window = Erratum(
    id="condition-first-window",
    title="With forgetting, the bound on the condition number starts at step N + 1",
    kind="remark",
    where="Section on the condition number, λ < 1",
    repair=condition_with_forgetting,
    severity="reading",
    says="For λ < 1, κ(P_k) is at most (β + (1 − λ^{N+1}) ‖P_N⁻¹‖) / (λ^N (1 − λ) α), by "
    "Proposition 4.",
    correction="Our statement says k ≥ N + 1.",
    note="No range of k is given, so it is that of Proposition 4. Earlier steps can exceed the "
    "bound: for φ_k = I, N = 1, λ = 1/2 and P_0 = diag(1, 100) it is 25/4.",
    given=[*COVARIANCE, lam < 1, EXCITING, S(N) <= high * I],
    printed=forall(k, conditioned(P(k), forgetting_bound(high))),
    values=_vague_prior,
    candidates_suffice=True,
    shown=[P(0), S(N), forgetting_bound(high)],
)


def _idle(instance: Instance) -> None:
    instance[p] = 1
    _diagonal_start(instance, 1, Fraction(1, 2))
    samples.with_eigenvalues(samples.zero_regressor)(instance)


condition_as_test = Erratum(
    id="condition-as-test",
    title="A bounded condition number does not show persistent excitation",
    kind="false",
    where="Section on the condition number, last remark",
    repair=bounded_condition,
    severity="result",
    says="If the condition number of P_k is bounded, then the regressor is persistently exciting; "
    "if it diverges, then the regressor is not.",
    correction="The second half holds: persistent excitation keeps the condition number bounded. "
    "For λ < 1, Proposition 5 gives a test that works, which is that P_k itself is bounded from "
    "both sides.",
    note="Take φ_k = 0, P_0 = I and λ = 1/2. Then P_k = 2^k I, whose condition number is 1 at "
    "every step. With one parameter the condition number is always 1, also in the paper's Example "
    "1, which is not persistently exciting.",
    given=[*COVARIANCE, forall(k, conditioned(P(k), 1))],
    printed=exciting(phi),
    values=_idle,
    shown=[P(1), P(10)],
    closed_form=idle_regressor,
)


def _oblique(instance: Instance) -> None:
    _diagonal_start(instance, Fraction(1, 2), Fraction(1, 2))
    instance[p], instance[phi], instance[x], instance[U] = 1, [[[1, 1]]], [1, -1], instance[I]


rich_subspace = Erratum(
    id="rich-subspace",
    title="Regressors in a proper subspace can be rich in every information direction",
    kind="false",
    where="Before Example 10",
    repair=unexcited_subspace,
    says="If all the regressors lie in one proper subspace, then the information-rich subspace is "
    "proper at every step.",
    correction="For any P_0, P_k⁻¹ x = λ^k P_0⁻¹ x for each x that is orthogonal to all the "
    "regressors. So P_k diverges if λ < 1, as the paper concludes.",
    note="The eigenvectors of P_k need not lie in that subspace or at right angles to it. For "
    "P_0⁻¹ = diag(1, 2) and φ_k = [1 1], both have information content 1 at the first step. "
    "Example 10 starts from P_0 = I, for which the eigenvectors can be chosen so that the claim "
    "holds.",
    given=[
        *COVARIANCE,
        ne(x, 0),
        NEVER_EXCITED,
        eq(U.T @ U, I),
        forall([j, i], j < n, i < j, eq(unit(n, i).T @ U.T @ S(0) @ U @ unit(n, j), 0)),
    ],
    printed=exists(i, i < n, eq(content(phi(0), U, i), 0)),
    values=_oblique,
    candidates_suffice=True,
    shown=[S(0), phi(0) @ U],
)
