"""The runs that the theorems on the variants speak of are the runs that the reference computes."""

from random import Random

import numpy as np
import pytest

import rlsproof
from rlsproof.derivations import entry
from rlsproof.derivations.foundations.order import c
from rlsproof.derivations.foundations.setting import N, P, S, lam, n, phi, theta, y
from rlsproof.derivations.variants import ridge, weighted
from rlsproof.proof.instances import find_instance
from rlsproof.proof.notation import inverse

pytestmark = pytest.mark.xdist_group("proofs")

STEPS = 6  # more than any window that is drawn


def samples(instance, sequence):
    return np.array([instance[sequence(k)] for k in range(STEPS)])


# For each theorem, the keywords of `reference` on one of its instances.
CALLS = {
    "weighted-minimises": lambda at: {
        "lam": samples(at, weighted.lam),
        "weights": samples(at, weighted.W),
    },
    "window-minimises": lambda at: {"lam": at[lam], "algorithm": "window", "window": at[N]},
    "ridge-bound": lambda at: {"lam": at[lam], "algorithm": "ridge", "ridge": at[ridge.rho]},
    "trace-cap-bound": lambda at: {"lam": at[lam], "algorithm": "trace-cap", "cap": at[c]},
}


@pytest.mark.parametrize("id", CALLS)
def test_it_is_proved_and_cites_nothing(id):
    assert entry(id).status == "proved"


@pytest.mark.parametrize("id", CALLS)
@pytest.mark.parametrize("seed", range(3))
def test_the_reference_runs_what_the_hypotheses_describe(id, seed):
    claim, keywords = entry(id).entry, CALLS[id]

    def sample(instance):
        if id == "weighted-minimises":  # The theorem allows λ > 1, which the reference refuses.
            instance[weighted.lam] = ["1/2", "1", "3/4"]
        else:
            instance[lam] = "3/4"
            claim.sample(instance)

    at = find_instance(claim.given, sample, Random(seed), lambda instance: instance[n] > 1)
    covariance = P if P in claim.then.free else lambda k: inverse(S(k))
    run = rlsproof.reference(
        samples(at, phi),
        samples(at, y)[..., 0],
        theta0=at[theta(0)][:, 0],
        P0=at[covariance(0)],
        **keywords(at),
    )
    assert run.P[-1] == pytest.approx(at[covariance(STEPS)].astype(float))
    if theta in claim.then.free:
        assert run.theta[-1] == pytest.approx(at[theta(STEPS)][:, 0].astype(float))
