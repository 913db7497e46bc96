"""Regressors with and without persistent excitation."""

from fractions import Fraction

import numpy as np
from sympy.solvers.diophantine.diophantine import sum_of_four_squares

from rlsproof import formulas
from rlsproof.core import matrices
from rlsproof.core.exact import is_positive_definite
from rlsproof.derivations.foundations.setting import N, P, S, alpha, beta, lam, n, p, phi, window
from rlsproof.proof.instances import Instance, Sampler
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import matrix, reals, zeros

x, A = matrix("x", n, 1), matrix("A", n, n)
low, high, ratio = reals("a b c")

_BELOW_ONE = [Fraction(1, 2), Fraction(3, 4), Fraction(1, 4)]  # values of λ whose powers stay short


def persistent(instance: Instance) -> None:
    """A periodic regressor with its N, α and β. The information in one period is at least I."""
    size = instance[n]
    period = size + instance.random.randint(0, 1)
    samples = [instance.matrix(instance[p], size) for _ in range(period)]
    for sample, row in zip(samples, instance.definite(size), strict=False):
        sample[0] = row
    instance[phi] = samples
    instance.horizon = max(instance.horizon, period)

    length = instance.random.randint(1, 2)
    while True:
        windows = [instance[window(phi, first, first + length)] for first in range(period)]
        if all(map(is_positive_definite, windows)):
            break
        length += 1
    instance[N] = length
    instance[alpha] = min(1 / matrices.inverse(F).trace() for F in windows)
    instance[beta] = max(F.trace() for F in windows)
    instance.ranges["N"] = lambda bound: [instance[N]]
    instance.ranges["alpha"] = lambda bound: [instance[alpha]]
    instance.ranges["beta"] = lambda bound: [instance[beta]]


def forgetful(instance: Instance) -> None:
    persistent(instance)
    instance[lam] = instance.random.choice(_BELOW_ONE)


def any_forgetting(instance: Instance) -> None:
    persistent(instance)
    instance[lam] = instance.random.choice([*_BELOW_ONE, 1])


def gaining(instance: Instance) -> None:
    """S gains at each step what RLS gains, and perhaps more."""
    any_forgetting(instance)
    _gain_more(instance)


def gaining_and_forgetful(instance: Instance) -> None:
    forgetful(instance)
    _gain_more(instance)


def _gain_more(instance: Instance) -> None:
    extra = instance.random.randint(0, 1) * instance.semidefinite(instance[n])
    first = instance.definite(instance[n]) * Fraction(1, instance.random.choice([1, 64]))

    def information(k: int) -> Value:
        if k == 0:
            return first
        before, sample = instance[S](k - 1), instance[phi](k - 1)
        return formulas.information_update(before, sample, instance[lam]) + extra

    instance[S] = information


def offer_excitation_bounds(instance: Instance) -> None:
    """A few constants for "is persistently exciting" to fail on."""
    instance.ranges["N"] = lambda bound: [1, 3]
    instance.ranges["alpha"] = lambda bound: [Fraction(1, 4)]
    instance.ranges["beta"] = lambda bound: [64]


def confined(instance: Instance) -> None:
    """Regressors orthogonal to x, and not small unless they are 0."""
    size = instance[n]
    basis = instance.orthogonal(size)
    instance[x] = basis[:, :1] * instance.random.randint(1, 2)
    samples = [instance.matrix(instance[p], size) for _ in range(2)]
    for sample in samples:
        sample[0, -1] = 3
        sample[:, 0] = 0
    instance[phi] = [sample @ basis.T for sample in samples]
    instance[lam] = instance.random.choice([Fraction(1, 4), Fraction(1, 2), 1])
    offer_excitation_bounds(instance)
    instance.ranges["K"] = lambda bound: [0, 16]


def either_way(instance: Instance) -> None:
    """A bounded regressor that may or may not be persistently exciting."""
    if instance.random.randint(0, 1):
        confined(instance)
        if instance[lam] < 1:  # P must be seen to pass the bound that is tried
            instance.horizon = 16
            instance.ranges["M"] = lambda bound: [instance[phi](0).size * 16]
    else:
        any_forgetting(instance)
        instance.ranges["N"] = lambda bound: [instance[N], instance[N] + instance[n]]
        instance.ranges["beta"] = lambda bound: [instance[beta] * (instance[n] + 1)]


def with_or_without(instance: Instance) -> None:
    """No forgetting, and a regressor that may or may not be persistently exciting."""
    instance.random.choice([persistent, confined])(instance)
    instance[lam] = 1


def growing(instance: Instance) -> None:
    """φ_k is k + 1 times an orthogonal matrix."""
    instance[p] = instance[n]
    basis = instance.orthogonal(instance[n])
    instance[phi] = lambda k: (k + 1) * basis
    offer_excitation_bounds(instance)
    instance.horizon = 9
    instance.ranges["M"] = lambda bound: [64]


def zero_regressor(instance: Instance) -> None:
    instance[phi] = [instance[zeros(p, n)]]
    offer_excitation_bounds(instance)
    instance.ranges["K"] = lambda bound: [0, 16]


def idle(instance: Instance) -> None:
    zero_regressor(instance)
    instance[lam] = instance.random.choice([*_BELOW_ONE, 1])


def shrinking(instance: Instance) -> None:
    first = instance.definite(instance[n])
    instance[P] = lambda k: first * Fraction(1, 2**k)


def harmonic(instance: Instance) -> None:
    """φ_kᵀ φ_k = 1 / (k + 1). Four rows keep it rational, as k + 1 is a sum of four squares."""
    instance[n], instance[p] = 1, 4
    instance[phi] = lambda k: [Fraction(root, k + 1) for root in sum_of_four_squares(k + 1)]
    offer_excitation_bounds(instance)
    instance.ranges["j"] = lambda bound: [0, 1, 2, 16]


def starting_at(instance: Instance, first: Value) -> None:
    """P follows the covariance update from this value."""

    def covariance(k: int) -> Value:
        if k == 0:
            return first
        return formulas.covariance_update(instance[P](k - 1), instance[phi](k - 1), instance[lam])

    instance[P] = covariance


def capped(instance: Instance) -> None:
    forgetful(instance)
    instance[high] = instance[S(N)].trace()


def spectrum(instance: Instance) -> None:
    """A has its eigenvalues between a and c a."""
    values = [instance.random.randint(1, 4) for _ in range(instance[n])]
    basis = instance.orthogonal(instance[n])
    instance[A] = basis @ np.diag(values) @ basis.T
    instance[low], instance[ratio] = min(values), Fraction(max(values), min(values))
    instance.ranges["sigma"] = lambda bound: [min(values), 1 / Fraction(max(values))]


def within_bounds(instance: Instance) -> None:
    """A persistently exciting regressor, with bounds on the information that it gives."""
    forgetful(instance)
    instance.ranges["k"] = lambda bound: range(16)
    steps = [instance[S](k) for k in range(17)]
    instance[low] = min(1 / matrices.inverse(step).trace() for step in steps)
    instance[high] = max(step.trace() for step in steps)


def with_eigenvalues(sample: Sampler) -> Sampler:
    """Offer "the condition number of P_k is at most" a bound just below its least eigenvalue."""

    def sampler(instance: Instance) -> None:
        sample(instance)
        instance.ranges["sigma"] = lambda bound: just_below(instance[P](bound["k"]))

    return sampler


def just_below(A: Value) -> list[Fraction]:
    least = Fraction(np.linalg.eigvalsh(A.astype(float))[0])
    return [min(A.diagonal()), least * (1 - Fraction(1, 2**20))]
