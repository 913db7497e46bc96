"""The released vectors of the algorithms that are written only when they are named."""

import hashlib
import json

import pytest

from rlsproof.vectors import suite

PINNED = {
    "kalman": "c00b75dfe5322129",
    "ridge": "7f15ad600a5ef1ae",
    "trace-cap": "6760897b8744c9ce",
    "window": "34a2a610380674f3",
    "vdf-cost": "67398d4c9fd150c6",
}


def digest(algorithm):
    """Without the float32 tolerances, which are measured through LAPACK."""
    cases = [vector.to_dict() for vector in suite(algorithm=algorithm, precision="float64")]
    return hashlib.sha256(json.dumps(cases).encode()).hexdigest()[:16]


@pytest.mark.parametrize("algorithm", PINNED)
def test_they_keep_their_inputs_and_answers(algorithm):
    assert digest(algorithm) == PINNED[algorithm]
