"""On a long log most forms run on a part of the rows. Their digits must hold for the whole."""

import numpy as np
import pytest

from rlsproof.diagnosis import forms
from tests.diagnosis.data import diagnosed, normal

STEPS = 2400


@pytest.fixture
def shortened(monkeypatch):
    monkeypatch.setattr(forms, "_LONG", STEPS)
    monkeypatch.setattr(forms, "_SHORTEST_STRETCH", 100)


def with_a_weak_spell(size):
    phi = normal(STEPS, 2)
    phi[1000:1200, 1] = phi[1000:1200, 0] + size * phi[1000:1200, 1]
    return phi


def test_digits_from_a_part_of_the_rows_are_those_of_all_rows(request):
    phi = with_a_weak_spell(0.03)
    whole = diagnosed(phi, 0.9).to_dict()
    request.getfixturevalue("shortened")
    result = diagnosed(phi, 0.9)
    found = result.to_dict()
    assert (found["cause"], found["theta"]) == (whole["cause"], whole["theta"])
    assert "forms ran only on steps 0 to" in " ".join(str(result).split())
    for part, full in zip(found["forms"], whole["forms"], strict=True):
        assert full["steps_run"] == STEPS
        assert (part["steps_run"] == STEPS) == (part["form"] == "textbook")
        assert part["lost_at"] is full["lost_at"] is None
        assert part["fewest_digits"] == pytest.approx(full["fewest_digits"], abs=1)
        assert part["final_digits"] == pytest.approx(full["final_digits"], abs=1.5)


@pytest.mark.usefixtures("shortened", "two_forms")
@pytest.mark.parametrize(("size", "lam"), [(1e-5, 0.9), (1, 1)])
def test_all_rows_are_run_if_rounding_does_harm_or_is_never_forgotten(size, lam):
    found = diagnosed(with_a_weak_spell(size), lam).to_dict()
    assert np.all([form["steps_run"] == STEPS for form in found["forms"]])
