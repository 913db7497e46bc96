"""Every observation of the paper, with its verdict and a figure from what was measured."""

import json
import re

import numpy as np
import pytest

from rlsproof.paper.examples import NUMBERS

# One worker computes the examples from the start, while the other checks the proofs.
pytestmark = [pytest.mark.xdist_group("figures"), pytest.mark.no_cover]

# Words of the claim, whether it holds, and words of the measurement.
EXPECTED = {
    1: [
        ("no α > 0", True, "at most 0.9998 of that bound"),
        ("over i = 0 … k", False, "1/P_1 = 2, where that sum gives 2.5"),
        ("tends to zero", True, "1.000 log k"),
    ],
    2: [
        ("persistently exciting", True, "α = 1.92e-05, β = 50.2. N = 10: α = 0.00935, β = 103"),
        ("larger for N = 10", True, "487 and 2.1"),
        ("N = 2,", True, "the bounds are 6.33e-06 and 1691"),
        ("N = 10,", True, "the bounds are 0.000808 and 1051"),
    ],
    3: [
        ("a β but no α", True, "at least 1.9e-05 before"),
        ("diverges", True, "gains 2.000 a step"),  # |[1 1]|^2
        ("tends to zero", True, "the larger settles at 20."),  # 2 / (1 - 0.9)
    ],
    4: [
        ("neither is persistently exciting", True, "From j = 100"),
        ("z_k tends to zero", True, "λ^(1.00 k) and λ^(1.00 k)"),
        ("θ_k converges", True, "4e-06"),
        ("limits differ", True, "[0.536 0.619] and [-0.099 0.515]"),
    ],
    5: [
        ("not persistently exciting", True, "six are at least 3e-08"),
        ("six singular values of P decrease", True, "six are below 5e-06 and four above 0.91"),
        ("P_0 bounds P_k", True, "never above 1.0000"),
        ("stay bounded", True, "4 grow as λ^−k, the largest to 1.2e+13"),  # 0.99^-3000
        ("ill-conditioned", True, "λ^(-1.00 k)"),
    ],
    6: [
        ("persistently exciting", False, "5e-05 over 30,000"),
        ("as 1/k", True, "k^-0.95"),
        ("λ = 0.99", True, "λ^(0.97 k)"),
        ("λ = 0.9 ", True, "λ^(1.00 k)"),
        ("converges faster", True, "1e-03, 7e-07, 7e-47"),
        ("condition number", True, "1.08, 1.18, 2.31"),
        ("effect of P_0", True, "258, 121, 28"),
    ],
    7: [
        ("α = φ² and β = 3φ²", True, "2φ²"),
        ("error stays at a nonzero value", True, "-0.2857 at λ = 1"),  # -1 / (1 + 10 / 4)
        ("diverges geometrically", True, "λ^(-1.00 k)"),
        ("both tend to zero", True, "k^-0.9"),
        ("(1 − λ)/φ²", True, "0.40001 against 0.40000"),
    ],
    8: [
        ("not persistently exciting", True, "singular values 1000 and"),
        ("Every estimate", True, "differ by at most"),
        ("falls to zero", True, "to 1.0e-03; the other ends at 1."),
        ("value is bounded", True, "[0.499 -0.501]"),
        ("the other diverges", True, "to 2.3e+04"),  # 0.99^-1000
        ("value is diverging", True, "[0.500 -0.500]"),  # the part of -θ across [1 1]
    ],
    9: [
        ("the parameter error does not", True, "‖θ̃‖ is 0.992"),
        ("six singular values", True, "4 grow as λ^−k, the largest to 4.4e+15"),  # 0.999^-36000
        ("θ_k diverges", True, "off by more than ‖θ‖ at step 3"),
    ],
    10: [
        ("At λ = 1,", True, "6 components"),
        ("At λ = 0.9, six", True, "6 are at least"),
        ("At λ = 0.8, six", True, "6 are at least"),
        ("At λ = 0.9, the singular values", True, "4 fall as λ^k, to 6e-19"),
        ("At λ = 0.8, the singular values", True, "4 fall as λ^k, to 2e-39"),
    ],
    11: [
        ("At λ = 0.9, six", True, "6 are at least"),
        ("At λ = 0.8, six", True, "6 are at least"),
        ("At λ = 0.9, the singular values", True, "between 5.2e-10 and 1.4e-08"),
        ("At λ = 0.8, the singular values", True, "between 3.4e-11 and 8.2e-10"),
        ("At λ = 0.9, z_k", True, "‖θ̃‖ is 1.012"),
        ("At λ = 0.8, z_k", True, "‖θ̃‖ is 1.040"),
    ],
    12: [
        ("the parameter error does not", True, "‖θ̃‖ is 0.992"),
        ("every singular value of P stays bounded", True, "The largest is 2.23e+06"),
        ("θ_k stays bounded", True, "at most 1.319"),  # the error at step 0
    ],
}

# The panels that the paper's captions letter. Examples 1 and 7 have no figure there.
PANELS = {1: 2, 2: 3, 3: 3, 4: 6, 5: 5, 6: 9, 7: 4, 8: 2, 9: 4, 10: 6, 11: 4, 12: 4}


@pytest.mark.parametrize("number", [*NUMBERS[:-1], pytest.param(12, marks=pytest.mark.long)])
def test_each_observation(example, number):
    result = example(number, whole=True)
    assert result.number == number
    for seen, (claim, holds, measured) in zip(result.observations, EXPECTED[number], strict=True):
        assert claim in seen.claim
        assert seen.holds is holds, seen
        assert measured in seen.measured
        assert seen.holds or seen.note, "a disagreement with the paper needs its explanation"


def test_float64_is_lost_near_step_35000(example):
    step = re.search(r"at step ([\d,]+),", example(9).observations[-1].measured)[1]
    assert 32_000 < int(step.replace(",", "")) < 36_000


def test_the_twelve_are_distinct(example):
    assert tuple(EXPECTED) == NUMBERS
    assert len({example(number).label for number in NUMBERS}) == 12


@pytest.mark.parametrize("number", NUMBERS)
def test_the_figure_has_its_panels_and_each_shows_data(example, number):
    result = example(number)
    figure = result.figure()
    letters = [ax.get_title("left")[:2] for ax in figure.axes]
    assert letters == [f"{letter})" for letter in "abcdefghi"[: PANELS[number]]]
    for ax in figure.axes:
        assert ax.get_xlabel() and ax.get_ylabel()
        low, high = ax.get_ylim()
        values = np.concatenate([line.get_ydata() for line in ax.lines])
        assert ((low <= values) & (values <= high)).mean() > 0.9
    assert result.png.startswith(b"\x89PNG")


@pytest.mark.parametrize("number", [9, 12])
def test_float64_is_drawn_over_high_precision(example, number):
    for ax in example(number).figure().axes:
        assert ax.get_legend_handles_labels()[1] == ["high precision", "float64"]


@pytest.mark.parametrize("number", NUMBERS)
def test_text_and_json_tell_the_same(example, number):
    result = example(number)
    text, record = " ".join(str(result).split()), json.loads(json.dumps(result.to_json()))
    for seen in record["observations"]:
        verdict = "Holds" if seen["holds"] else "Does not hold"
        assert f"{verdict} {seen['claim']} measured {seen['measured']}" in text
    assert all(line in text for line in record["settings"] + record["choices"])
