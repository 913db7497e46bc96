"""No guess at an argument is taken on evidence that fits switching the argument off as well."""

import numpy as np
import pytest

import rlsproof
from rlsproof.conformance import checking, evidence
from rlsproof.conformance.runners.calls import Loaded
from rlsproof.testing import assert_matches
from tests.conformance.calling.styles import Nameless, Plain

pytestmark = pytest.mark.no_cover


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    """Only the verdict on the short runs is wanted."""
    whole = checking.whole_suite
    monkeypatch.setattr(
        checking, "whole_suite", lambda s: [c for c in whole(s) if c.problem.phi.size <= 48]
    )
    monkeypatch.setattr(checking, "find", lambda *_: [])
    monkeypatch.setattr(checking, "variant_of", lambda *_: None)
    monkeypatch.setattr(evidence, "_LEAST_STEPS", 1)
    monkeypatch.setattr(Loaded, "watch_lines", lambda self: None)


class Pulled(Plain):
    """After each step, theta is multiplied by `keep`, and `push` is added."""

    keep, push = 1, 0

    def update(self, x, d):
        super().update(x, d)
        self.w = self.keep * self.w + self.push


class Drains(Pulled):
    def __init__(self, n, delta, drain=0.02):
        super().__init__(n, 1, delta)
        self.keep = 1 - drain


class Retains(Pulled):
    def __init__(self, n, delta, retained=0.98):
        super().__init__(n, 1, delta)
        self.keep = retained


class DrainsAndForgets(Pulled):
    def __init__(self, n, lam, delta, drain=0.02):
        super().__init__(n, lam, delta)
        self.keep = 1 - drain


class Decays(Retains):
    def __init__(self, n, delta, decay=0.98):
        super().__init__(n, delta, decay)


class Biased(Pulled):
    def __init__(self, n, lam, delta, b=0.02):
        super().__init__(n, lam, delta)
        self.push = b


@pytest.mark.parametrize(
    ("code", "options", "name"),
    [
        (Drains, {"lam": 1}, "drain"),
        (Retains, {"lam": 1}, "retained"),
        (DrainsAndForgets, {"algorithm": "kalman", "q": 0}, "drain"),
    ],
)
def test_an_argument_that_a_fixed_value_would_switch_off_keeps_its_default(code, options, name):
    report = rlsproof.check(code, **options)
    assert report.verdict == "wrong" and f"Left at the default: {name}" in report.called_as


@pytest.mark.parametrize(
    ("code", "options", "words"),
    [(Decays, {"lam": 1}, "decay was taken for λ"), (Biased, {"theta0": 0}, "b was taken for θ0")],
)
def test_a_likely_name_that_is_right_at_one_value_gets_no_verdict(code, options, words):
    report = rlsproof.check(code, **options)
    assert report.verdict == "inconclusive" and words in report.notes[0]


def test_nor_does_it_pass_one_problem_of_the_users():
    problem = rlsproof.Problem([[1, 2], [3, 1], [1, 1]], [1, 2, 3], 1, [0, 0], np.eye(2))
    with pytest.raises(AssertionError, match="meaning of decay is in doubt"):
        assert_matches(Decays, problem)


class Bounded(Plain):
    def __init__(self, n, lam, delta, most=100.0):
        super().__init__(n, lam, delta)
        self.most = most

    def update(self, x, d):
        super().update(x, d)
        self.P = self.P * min(1, self.most / np.trace(self.P))


@pytest.mark.parametrize(
    ("code", "options", "words"),
    [
        (Nameless, {"lam": 1, "p0": 1}, "foo=1 − λ"),
        (Bounded, {"algorithm": "trace-cap", "cap": 100}, "most=cap"),
    ],
)
def test_a_true_guess_holds_when_its_value_is_fixed(code, options, words):
    report = rlsproof.check(code, **options)
    assert report.verdict == "correct" and words in report.called_as


class BoundedTwice(Bounded):
    def update(self, x, d):
        super().update(x, d)
        self.P = self.P / 2


class NamesItsBound(BoundedTwice):
    def __init__(self, n, lam, delta, max_trace=100.0):
        super().__init__(n, lam, delta, max_trace)


def test_faulty_code_is_judged_if_it_names_its_parameter_and_else_gets_an_adapter():
    assert rlsproof.check(NamesItsBound, algorithm="trace-cap").verdict == "wrong"
    with pytest.raises(rlsproof.InputError, match=r"(?s)If it is most.*Pass cap.*most=\.\.\."):
        rlsproof.check(BoundedTwice, algorithm="trace-cap")
