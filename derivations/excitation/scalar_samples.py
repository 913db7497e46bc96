"""The symbols of the scalar example, and its two regressors."""

from fractions import Fraction

from rlsproof.derivations.excitation.samples import offer_excitation_bounds
from rlsproof.derivations.foundations.setting import lam
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import integers, reals, sequence

P, phi, theta, error = map(sequence, ["P", "phi", "theta", "theta~"])
truth, c = reals("theta* c")
(start,) = integers("k_0")


def _forgetting(instance: Instance) -> None:
    instance[lam] = instance.random.choice([Fraction(1, 2), Fraction(3, 4), 1])


def stopping(instance: Instance) -> None:
    _forgetting(instance)
    samples = [instance.random.randint(-2, 2) for _ in range(instance[start])]
    instance[phi] = lambda k: samples[k] if k < len(samples) else 0
    offer_excitation_bounds(instance)


def constant(instance: Instance) -> None:
    _forgetting(instance)
    instance[c] = instance.random.choice([1, -2, 3])
    instance[phi] = [instance[c]]


def either_regressor(instance: Instance) -> None:
    instance.random.choice([stopping, constant])(instance)
