"""Where the paper is wrong about the condition number and the information subspace."""

from fractions import Fraction

import numpy as np

from rlsproof.core.exact import fractions
from rlsproof.derivations.excitation import samples
from rlsproof.derivations.excitation.condition_number import WELL_CONDITIONED, bounded_condition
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
    note="The bounds of Proposition 3 include the prior, and round k / (N + 1) in opposite "
    "directions, so their ratio only tends to β/α. For φ ≡ I, N = 1 and R = diag(1, 2), β/α is 1 "
    "and the condition number at step 2 is 4/3. The bound holds for the upper limit.",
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
    title="With forgetting, the bound on the condition number needs k ≥ N + 1",
    kind="false",
    where="Section on the condition number, λ < 1",
    repair=condition_with_forgetting,
    note="The bound is printed with no range for k, but rests on Proposition 4, which starts at "
    "N + 1. Before that the prior can be as ill-conditioned as one likes: for φ ≡ I, N = 1, "
    "λ = 1/2 and P₀ = diag(1, 100) the bound is 25/4.",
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
    note="For φ ≡ 0 and P₀ = I, P stays a multiple of I, so its condition number is 1 while it "
    "blows up. Only the other half of the remark holds: a diverging condition number shows that "
    "excitation is not persistent.",
    given=[*COVARIANCE, WELL_CONDITIONED],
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
    note="The information-rich subspace is spanned by eigenvectors of S, and these need not lie "
    "in the regressors' subspace or at right angles to it. For S₀ = diag(1, 2) and φ ≡ [1 1], "
    "both directions have content 1 at the first step. What holds is that S fades like λᵏ along "
    "every vector that is orthogonal to all the regressors.",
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
