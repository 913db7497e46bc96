"""Runs of variable-direction forgetting whose eigenvectors are rational at every step."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from rlsproof import formulas
from rlsproof.derivations.foundations import setting as s
from rlsproof.derivations.foundations.eigenbasis import U, m
from rlsproof.derivations.foundations.samples import W, top_projectors
from rlsproof.derivations.vdf import setting as v
from rlsproof.proof.instances import Instance, Sampler
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import number

# Values of √λ, which the forgetting matrix holds, so that it stays rational.
_ROOTS = [Fraction(1, 2), Fraction(3, 4), Fraction(1)]
_SIZES = [Fraction(1), Fraction(2), Fraction(1, 2), Fraction(3)]  # short fractions
_COS, _SIN = Fraction(3, 5), Fraction(4, 5)  # the simplest rational rotation
_TURNS = 2  # a turn doubles the number of digits, so only the first steps turn


class Step(NamedTuple):
    U: Value
    sigma: Value
    psi: Value
    d: Value
    turn: Value  # the next U is U @ turn


# From k, U and the eigenvalues to ψ = φU and the turn that makes the next S diagonal.
Design = Callable[[int, Value, Value], tuple[Value, Value]]
Run = Callable[[int], Step]


def _roots(instance: Instance, psi: Value) -> Value:
    root = next(root for root in _ROOTS if root * root == instance[s.lam])
    excited = (psi * psi).sum(axis=0) > instance[s.eps] ** 2
    return np.array([root if above else Fraction(1) for above in excited])


def _parameters(instance: Instance, roots: list[Fraction] = _ROOTS) -> None:
    instance[s.lam] = instance.random.choice(roots) ** 2
    instance[s.eps] = instance.random.choice([Fraction(1, 2), Fraction(1), Fraction(3, 2)])


def _sizes(instance: Instance) -> Value:
    return np.array([instance.random.choice(_SIZES) for _ in range(instance[s.n])])


def _run(instance: Instance, design: Design, first: Value) -> Run:
    """Set S, Λ, U and their eigenvalues for every k, from the first eigenvalues."""
    start = instance.orthogonal(len(first))

    @cache
    def step(k: int) -> Step:
        basis, sigma = start, first
        if k:
            old = [step(earlier) for earlier in range(k)][-1]  # in order: no deep recursion
            moved = np.diag(old.d * old.sigma * old.d) + old.psi.T @ old.psi
            basis, sigma = old.U @ old.turn, (old.turn * (moved @ old.turn)).sum(axis=0)
        psi, turn = design(k, basis, sigma)
        return Step(basis, sigma, psi, _roots(instance, psi), turn)

    instance[v.bases] = lambda k: step(k).U
    instance[v.sigmas] = lambda k: list(step(k).sigma)
    instance[v.roots] = lambda k: list(step(k).d)
    instance[s.S] = lambda k: step(k).U * step(k).sigma @ step(k).U.T
    instance[s.P] = lambda k: step(k).U / step(k).sigma @ step(k).U.T
    instance[v.Lam] = lambda k: formulas.forgetting_matrix(step(k).U, np.diag(step(k).d))
    instance[s.phi] = lambda k: step(k).psi @ step(k).U.T
    return step


def _turning_row(instance: Instance, sigma: Value) -> Value | None:
    """A row ψ that turns the first two eigenvectors by the angle of a 3-4-5 triangle.

    In the turned basis, the product of its entries must cancel what the forgotten S has off the
    diagonal. What is forgotten depends on ψ in turn, so guess until the two agree.
    """
    guess, along = sigma, instance.random.choice(_SIZES)
    for _ in range(4):
        across = _COS * _SIN * (guess[0] - guess[1]) / along
        row = 0 * sigma
        row[:2] = _COS * along - _SIN * across, _SIN * along + _COS * across
        kept = _roots(instance, row[None]) ** 2 * sigma
        if (kept == guess).all():
            return row
        guess = kept
    return None


def _design(instance: Instance, sizes: Value) -> Design:
    """A few turns, and then regressors that go round the eigenvectors with these sizes."""
    n, p = instance[s.n], instance[s.p]

    def design(k: int, basis: Value, sigma: Value) -> tuple[Value, Value]:
        psi, turn = np.full((p, n), Fraction(0)), np.eye(n, dtype=object)
        row = _turning_row(instance, sigma) if k < _TURNS and n > 1 else None
        if row is None:
            for index in range(p):
                psi[index, (k + index) % n] = sizes[(k + index) % n]
        else:
            psi[0], turn[:2, :2] = row, [[_COS, -_SIN], [_SIN, _COS]]
        return psi, turn

    return design


def run(instance: Instance) -> Run:
    """Some directions may never be excited."""
    _parameters(instance)
    excited = [instance.random.choice((1, 1, 0)) for _ in range(instance[s.n])]
    return _run(instance, _design(instance, _sizes(instance) * excited), _sizes(instance))


def any_run(instance: Instance) -> None:
    run(instance)


def estimate_from(instance: Instance, first: Value) -> None:
    """θ follows the main text's update from this value."""

    def estimate(k: int) -> Value:
        if k == 0:
            return first
        data = (instance[term] for term in (s.theta(k - 1), s.P(k), s.phi(k - 1), s.y(k - 1)))
        return formulas.estimate_update(*data)

    instance[s.theta] = estimate


def noiseless(instance: Instance) -> None:
    run(instance)
    # A small first error lets z be seen to fall within a few steps.
    estimate_from(instance, instance[s.truth] + instance.matrix(instance[s.n], 1) / 16)


def persistent(instance: Instance) -> None:
    _parameters(instance, _ROOTS[:-1])
    sizes = _sizes(instance)
    step = _run(instance, _design(instance, sizes), _sizes(instance))
    instance[s.N] = length = instance[s.n] - 1 + _TURNS
    instance[s.alpha] = min(sizes) ** 2
    instance[s.beta] = (length + 1) * _largest_square(instance, step)


def _largest_square(instance: Instance, step: Run) -> Fraction:
    return max(Fraction(1), *((step(k).psi ** 2).sum() for k in range(_TURNS + instance[s.n])))


def _take_step(instance: Instance, step: Run, k: int) -> None:
    for single, value in v.at_step(number(k)).items():
        known = instance[value]
        instance[single] = [known(i) for i in range(instance[s.n])] if callable(known) else known
    instance.ranges["Pi"] = lambda bound: [
        projector for index in (k, k + 1) for projector in top_projectors(*step(index)[:2])
    ]


def one_step(instance: Instance) -> None:
    _take_step(instance, run(instance), instance.random.randint(0, 2))


def _step_with(instance: Instance, psi: Value, sigma: Value) -> None:
    """The first step of a run. Its successor need not have rational eigenvectors."""
    basis = instance.orthogonal(len(sigma))
    instance[U], instance[v.sigma], instance[v.d] = basis, list(sigma), list(_roots(instance, psi))
    instance[v.C] = psi @ basis.T


def block(instance: Instance, rich: int | None = None) -> None:
    """The first columns of ψ exceed ε, and the others are 0."""
    _parameters(instance)
    instance[m] = rich = instance.random.randint(0, instance[s.n]) if rich is None else rich
    psi = instance.matrix(instance[s.p], instance[s.n])
    psi[0], psi[:, rich:] = 2 * instance[s.eps], 0
    _step_with(instance, psi, _sizes(instance))


def all_excited(instance: Instance) -> None:
    block(instance, instance[s.n])


def equal_roots(instance: Instance) -> None:
    all_excited(instance)
    instance[v.c] = instance[s.lam]


def _floor(instance: Instance, above: Fraction) -> Fraction:
    a, threshold = instance[s.lam] * above, instance[s.eps] ** 2
    return a * threshold / (a + threshold + instance[v.M] ** 2)


def _bounded_run(instance: Instance) -> Run:
    """A run with M, its eigenvalues in ascending order, and the constants of the bound."""
    step = run(instance)
    instance[v.M] = ceil(sqrt(_largest_square(instance, step)))
    instance[v.sorted_bases] = lambda k: step(k).U[:, np.argsort(step(k).sigma)]
    instance[v.sorted_values] = lambda k: sorted(step(k).sigma)
    floors: list[Fraction] = []
    for first in sorted(step(0).sigma, reverse=True):
        limit = _floor(instance, floors[0]) if floors else instance[s.eps] ** 2
        floors.insert(0, min(first, limit))
    instance[v.floors] = floors
    instance.ranges["Pi"] = lambda bound: top_projectors(*step(bound.get("k", 0))[:2])
    return step


def with_constants(instance: Instance) -> None:
    _bounded_run(instance)


def from_smallest(instance: Instance) -> None:
    instance[v.c] = min(_bounded_run(instance)(0).sigma)


def level_step(instance: Instance) -> None:
    """One step, with b and c as large as the hypotheses allow for the eigenvalues j + 1 and j."""
    step, k = _bounded_run(instance), instance.random.randint(0, 2)
    values = [*sorted(step(k).sigma), Fraction(8)]
    instance[s.j] = j = instance.random.randrange(instance[s.n])
    instance[v.b] = values[j + 1]
    instance[v.c] = min(values[j], _floor(instance, values[j + 1]))
    _take_step(instance, step, k)


def top_step(instance: Instance) -> None:
    one_step(instance)
    instance[v.c] = min(instance[s.eps] ** 2, max(map(instance[v.sigma], range(instance[s.n]))))


def _square_run(instance: Instance, design: Design, first: Value) -> None:
    instance[s.p] = instance[s.n]
    _run(instance, design, first)
    instance[v.square_phi] = instance[s.phi]


def identity_regressor(lam: Fraction, eps: Fraction, first: Fraction) -> Sampler:
    """φ ≡ I, from S₀ = first · I."""

    def sample(instance: Instance) -> None:
        instance[s.lam], instance[s.eps] = lam, eps
        I = np.eye(instance[s.n], dtype=object)
        _square_run(instance, lambda k, basis, sigma: (basis, I), first * I.diagonal())

    return sample


def zero_regressor(instance: Instance) -> None:
    _parameters(instance)
    I = np.eye(instance[s.n], dtype=object)
    _square_run(instance, lambda k, basis, sigma: (0 * basis, I), _sizes(instance))


def runaway(instance: Instance) -> None:
    """φ_k = S_k without forgetting. It squares at each step, so only a few can be looked at."""
    instance[s.lam], instance[s.eps] = 1, 1
    I = np.eye(instance[s.n], dtype=object)
    _square_run(instance, lambda k, basis, sigma: (basis * sigma, I), Fraction(1) * I.diagonal())
    instance[s.y] = lambda k: instance[s.phi(k) @ s.truth]
    estimate_from(instance, instance[s.truth] + 1)
    instance.ranges["K"] = lambda bound: [0, 2]


def refilled(instance: Instance) -> None:
    """The first column is excited, and W keeps the columns after the one of index j."""
    all_excited(instance)
    instance[s.i], instance[s.j] = 0, instance.random.randrange(instance[s.n])
    first, later = instance[U][:, :1], instance[U][:, instance[s.j] + 1 :]
    instance[W], instance[v.a] = later @ later.T, instance[s.lam]
    instance[v.M] = ceil(sqrt((instance[v.C] ** 2).sum()))
    instance[v.c] = _floor(instance, Fraction(1))
    instance[v.S_next] = instance[v.a * W + v.C.T @ v.C]
    instance.ranges["Pi"] = lambda bound: [instance[W] + first @ first.T]


def with_prior(instance: Instance) -> None:
    run(instance)
    set_priors(instance)


def set_priors(instance: Instance) -> None:
    # The changes telescope: R_k is S_{k+1} less the samples' information.
    instance[v.priors] = lambda k: instance[s.S(k + 1) - s.window(s.phi, 0, k)]


def two_choices(instance: Instance) -> None:
    """Distinct eigenvalues, whose eigenvectors can only be reordered and reversed."""
    _parameters(instance)
    size = instance[s.n]
    _step_with(instance, instance.matrix(instance[s.p], size), np.cumsum(_sizes(instance)))
    order = instance.random.sample(range(size), size)
    instance[v.V] = instance[U][:, order] * [instance.random.choice((1, -1)) for _ in order]
    instance[v.sigma2] = [instance[v.sigma(i)] for i in order]
    instance[v.d2] = [instance[v.d(i)] for i in order]
