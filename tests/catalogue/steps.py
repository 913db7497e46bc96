"""Random faults: wrong numbers in the RLS step, and changes that no choice of numbers gives."""

import numpy as np

from tests.catalogue.faulty import variant
from tests.catalogue.public import gain

RIGHT_POWER = {"P0": 0, "size": 0, "d_theta": 1, "d_P": 1, "first": -1, "correction": -1}


def general_step(timing="old", **terms):
    """Each term is (factor, power of lam). The gain of theta is made from the old or the new P."""

    def number(s, name):
        factor, power = terms.get(name, (1, RIGHT_POWER[name]))
        return factor * s.lam**power

    def P(s):
        correction = gain(s.old_P, s.f, number(s, "d_P")) @ s.f @ s.old_P
        return number(s, "first") * s.old_P - number(s, "correction") * correction

    def theta(s):
        K = gain(s.P if timing == "new" else s.old_P, s.f, number(s, "d_theta"))
        return s.old_theta + number(s, "size") * K @ s.e

    return variant(P0=lambda s: terms.get("P0", (1, 0))[0] * s.P0, P=P, theta=theta)


def random_terms(seed, count):
    """So many wrong numbers: each another power of lam, or the right one times a short factor."""
    rng, terms = np.random.default_rng([seed, count]), {}
    for name in rng.choice(list(RIGHT_POWER), count, replace=False).tolist():
        right = RIGHT_POWER[name]
        if name == "P0":
            terms[name] = float(rng.choice([0.01, 0.5, 3, 100])), 0
        elif rng.random() < 0.5:
            terms[name] = 1, int(rng.choice([k for k in (-1, 0, 1, 2) if k != right]))
        else:
            # A first term smaller than the correction would make P negative at once.
            factors = {"first": [1.05, 1.2], "correction": [0.5, 0.9]}.get(name, [0.25, 0.7, 1.5])
            terms[name] = float(rng.choice(factors)), right
    return terms


def outside_the_family(seed):
    """One quantity bent by a smooth function of the data or of time, which no known fault has."""
    rng = np.random.default_rng(seed)
    name = ["e", "K", "d", "P", "theta", "y"][seed % 6]
    size, rate = 10 ** rng.uniform(-5, -0.5), rng.uniform(0.5, 2)
    bend = [
        lambda s: np.sin(rate * (s.k + 1)),
        lambda s: np.tanh(rate * s.f.sum()),
        lambda s: 1 / (rate + s.k),
        lambda s: np.cos(rate * s.theta.sum()),
    ][rng.integers(4)]
    return variant(**{name: lambda s: getattr(s, name) * (1 + size * bend(s))})
