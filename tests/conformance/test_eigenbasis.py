"""Judging single cases: fair to every basis on any problem, and strict about each condition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Case
from rlsproof.conformance.runners import open_runner
from rlsproof.problem import Method
from tests.catalogue import directional as catalogue
from tests.catalogue.directional import RIGHT, theta_only
from tests.catalogue.problems import CAO, COST, KREISSELMEIER, VDF, from_zero, problems


def judged(function, case):
    with open_runner(function, precision=case.precision) as run:
        return judge(case, run)


@given(problems(VDF | VDF | COST | CAO | KREISSELMEIER), st.sampled_from(["float32", "float64"]))
def test_right_code_fails_no_problem(problem, precision):
    case = Case("any", "", "must-pass", problem, precision)
    for function in RIGHT[problem.method.algorithm].values():
        for giving in (function, theta_only(function)):
            assert judged(giving, case).status != "failed"


def forgetting(F):
    """Code whose one step takes (1 - lam) F from P0^-1 = I, or F P0^-1 F from another."""

    def run(phi, y, lam, theta0, P0, eps):
        root = np.sqrt(np.linalg.inv(P0))
        P = np.linalg.inv(root @ (np.eye(len(P0)) - (1 - lam) * F) @ root + phi[0].T @ phi[0])
        return (theta0 + P @ phi[0].T @ (y[0] - phi[0] @ theta0))[None], P[None]

    return run


def onto(*vector):
    return np.outer(vector, vector) / np.dot(vector, vector)


def tie_case(phi, variances):
    return Case(
        "tie", "", "must-pass", from_zero([phi], 0.25, np.diag(variances), Method("vdf", 0.5))
    )


@pytest.mark.parametrize("giving", [lambda function: function, theta_only], ids=["P", "theta"])
@pytest.mark.parametrize(
    ("size", "F", "objection"),
    [
        (1, onto(1, 0), None),
        (1, np.eye(2), None),  # the basis at 45 degrees has both contents at 0.71
        (1, onto(12, 5), None),
        (0.6, np.zeros((2, 2)), None),  # and here both at 0.42
        (1, np.zeros((2, 2)), "exceeds eps was not forgotten"),
        (1, onto(4, 3), "exceeds eps was not forgotten"),
        (0.6, onto(1, 1), "at most eps was forgotten"),
        (0.6, onto(3, 4), "at most eps was forgotten"),
        (1, 1.000001 * onto(12, 5), "factor other than lam"),
    ],
)
def test_a_step_at_a_tie_passes_exactly_if_some_basis_gives_it(size, F, objection, giving):
    outcome = judged(giving(forgetting(F)), tie_case([size, 0], [1, 1]))
    assert outcome.status == ("failed" if objection else "passed")
    if objection and outcome.output.P is not None:
        assert objection in outcome.message


def spoiled(change):
    return lambda *arguments: change(*catalogue.vdf(*arguments))


SKEW = 1e-6 * (np.eye(3, k=1) - np.eye(3, k=-1))


@pytest.mark.parametrize(
    ("function", "objection"),
    [
        (forgetting(onto(1, 0, 0.01)), "not eigenvectors of P"),
        (forgetting(np.diag([1, 1, 0])), "at most eps was forgotten"),
        (spoiled(lambda theta, P: (theta * 1.000001, P)), "does not follow from"),
        (spoiled(lambda theta, P: (theta, P + SKEW)), "not symmetric"),
        (spoiled(lambda theta, P: (theta, -P)), "not positive definite"),
        (spoiled(lambda theta, P: theta * np.nan), "not finite"),
    ],
)
def test_other_faults_at_a_tie(function, objection):
    outcome = judged(function, tie_case([0.6, 0, 0.25], [1, 1, 2]))
    assert outcome.status == "failed" and objection in outcome.message


def test_a_wide_tie_without_P_is_not_judged():
    outcome = judged(theta_only(catalogue.vdf), tie_case([1, 0, 0.25], [1, 1, 1]))
    assert outcome.status == "skipped" and "without P" in outcome.message
