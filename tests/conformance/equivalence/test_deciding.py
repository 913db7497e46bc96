import runpy
from fractions import Fraction

import numpy as np
import pytest

from rlsproof import InputError, reference
from rlsproof.algorithms import REGISTRY
from rlsproof.conformance.equivalence import deciding, statement
from rlsproof.conformance.equivalence.arrays import Unread
from rlsproof.conformance.equivalence.question import Question
from rlsproof.conformance.proving import prove_spec
from rlsproof.core.exact import is_positive_definite
from tests.conformance.equivalence import steps
from tests.conformance.equivalence.steps import BOTH, INFORMATION, RIGHT, like_step

KALMAN = BOTH + "return theta, P + q * np.eye(len(P))"
RIDGE = "S = lam * inv(P) + phi.T @ phi + (1 - lam) * ridge * np.eye(len(P)); " + INFORMATION


@pytest.fixture
def load(tmp_path):
    def loaded(entry):
        path = tmp_path / f"mine{len(list(tmp_path.iterdir()))}.py"
        path.write_text(steps.source(entry), encoding="utf-8")
        return runpy.run_path(str(path))["step"]

    return loaded


def mostly_long(names, *quick):
    return [pytest.param(x, marks=[pytest.mark.long] * (x not in quick)) for x in names]


def exact(theta, P, phi, y, lam):
    run = reference(np.array([phi]), np.array([y]), lam, theta, P)
    return {"theta": run.theta[-1], "P": run.P[-1]}


@pytest.mark.parametrize(
    "name",
    mostly_long(
        steps.EVERY_SIZE, "joseph", "information", "solve", "in place", "columns", "helpers"
    ),
)
def test_a_right_form_is_proved_and_is_right_at_a_size_that_was_not_tried(name, load):
    step = load(steps.EVERY_SIZE[name])
    decision = prove_spec(step)
    assert (decision.verdict, decision.scope) == ("proved", "every size"), decision
    rng = np.random.default_rng(0)
    root = rng.integers(-2, 3, (9, 9))
    inputs = rng.normal(size=9), root @ root.T + np.eye(9), rng.normal(size=(7, 9))
    inputs += rng.normal(size=7), 0.9
    expected = exact(*inputs)
    for got, right in zip(step(*inputs), expected.values(), strict=True):
        np.testing.assert_allclose(got, right, atol=1e-9)


@pytest.mark.parametrize("name", steps.ONE_OUTPUT)
def test_single_output_code_is_proved_for_one_row_and_says_what_it_does_with_more(name, load):
    entry, words = steps.ONE_OUTPUT[name]
    decision = prove_spec(load(entry))
    assert (decision.verdict, decision.scope) == ("proved", "p = 1"), decision
    assert "only for p = 1" in decision.headline
    assert words in " ".join(decision.notes)


@pytest.mark.parametrize("name", steps.REFUTED)
def test_a_wrong_step_is_refuted_by_an_input_that_can_be_run_again(name, load):
    step = load(steps.REFUTED[name])
    decision = prove_spec(step)
    assert decision.verdict == "refuted", decision
    found = decision.to_dict()["counterexample"]
    inputs = [*(np.array(found[x]) for x in ("theta", "P", "phi", "y")), found["lam"]]
    assert found["n"] <= 3 and found["p"] <= 2
    assert is_positive_definite(inputs[1]) and 0 < found["lam"] <= 1
    right = exact(*inputs)[found["quantity"]]
    stated = np.vectorize(lambda text: float(Fraction(text)))(found["expected"])
    np.testing.assert_allclose(stated, right, rtol=1e-15, atol=1e-30)
    if found["error"]:
        with pytest.raises(np.linalg.LinAlgError):
            step(*inputs)
        return
    with np.errstate(all="ignore"):
        got = step(*inputs[:4], np.float64(inputs[4]))[found["quantity"] == "P"]
    assert not np.allclose(got, right, rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", steps.UNKNOWN)
def test_what_cannot_be_decided_is_unknown_with_its_reason(name, load):
    entry, words = steps.UNKNOWN[name]
    decision = prove_spec(load(entry))
    assert (decision.verdict, decision.scope) == ("unknown", None), decision
    assert words in decision.reason


@pytest.mark.parametrize("name", mostly_long(steps.REFUTED, "sign"))
def test_a_wrong_step_is_not_proved_even_if_no_trial_shows_it(name, load):
    """The trials are only a second line of defence."""
    try:
        read = statement.Statement(load(steps.REFUTED[name]), Question(), single=False)
    except Unread as obstacle:
        assert str(obstacle)
    else:
        assert read.obstacle()


def test_a_proof_counts_only_if_the_real_function_agrees(load, monkeypatch):
    right, wrong = load(RIGHT), load(steps.REFUTED["off by a millionth"])
    monkeypatch.setattr(deciding, "Statement", lambda _, *x: statement.Statement(right, *x))
    decision = prove_spec(wrong)
    assert decision.verdict == "unknown" and "real function is off" in decision.reason


def test_a_file_that_was_edited_after_loading_is_not_believed(load, tmp_path):
    step = load(steps.UNKNOWN["max"][0])
    (tmp_path / "mine0.py").write_text(steps.source(RIGHT))
    assert "not what was loaded" in prove_spec(step).reason


def test_code_that_is_right_only_for_one_row_can_be_asked_only_that(load):
    step = load(steps.REFUTED["divided entry by entry"])
    assert "--p 1" in prove_spec(step).notes[0]
    assert prove_spec(step, single_output=True).verdict == "proved"


def test_a_constant_from_outside_is_named(load):
    assert "Q = 0.0" in prove_spec(load(steps.EVERY_SIZE["a constant that is zero"])).notes[0]


@pytest.mark.parametrize(
    ("entry", "algorithm", "values", "verdict"),
    [
        ("q = 0.1; " + KALMAN, "kalman", {"q": 0.1}, "proved"),
        ("q = 0.1; " + KALMAN, "kalman", {"q": 0.1000001}, "refuted"),
        ("q = 0.1; " + KALMAN, "rls", {}, "refuted"),
        (like_step("step", ", q", KALMAN) + "||", "kalman", {}, "proved"),
        (like_step("step", ", q", "q = 0.25; " + KALMAN) + "||", "kalman", {}, "refuted"),
        (like_step("step", ", ridge=3", RIDGE) + "||", "ridge", {}, "proved"),
        ("ridge = 2; " + RIDGE, "ridge", {"ridge": 2.0}, "proved"),
        (RIGHT, "ridge", {"ridge": 2.0}, "refuted"),
        (RIGHT, "kalman", {"q": 0.0}, "proved"),
    ],
)
def test_other_algorithms(entry, algorithm, values, verdict, load):
    assert prove_spec(load(entry), algorithm, values).verdict == verdict


@pytest.mark.parametrize("name", [name for name, x in REGISTRY.items() if not x.provable])
def test_an_algorithm_that_is_more_than_algebra_is_never_taken_for_rls(name, load):
    decision = prove_spec(load(RIGHT), name)
    assert decision.verdict == "unknown" and "kalman" in decision.reason


@pytest.mark.parametrize(
    ("entry", "options", "words"),
    [
        ("def step(theta, P):;     pass ||", {}, "cannot be called as"),
        ("return theta", {}, "did not return"),
        ("return missing", {}, "NameError.*line 5"),
        (RIGHT, {"algorithm": "kalman"}, "--set q="),
        (RIGHT, {"algorithm": "kalman", "parameters": {"q": -1}}, "zero or positive"),
        (RIGHT, {"timeout": 0}, "timeout"),
    ],
)
def test_bad_input(entry, options, words, load):
    with pytest.raises(InputError, match=words):
        prove_spec(load(entry), **options)
