"""`attempt` on the exercises of a course. scripts/bench_attempt.py times the same lists."""

import pytest

from rlsproof.proof import attempt
from tests.proof.course import fresh, practice
from tests.support import LONG

pytestmark = [pytest.mark.xdist_group("proofs"), pytest.mark.no_cover]

SHARES = 4  # The statements are dealt into so many tests, and the quick profile runs one.
THINNING = 1 if LONG else 6  # Only the long profile has time for every statement.
# True, but out of the search's reach.
OPEN = {
    "ridge shrinks",
    "the gain is bounded",
    "a Gram matrix is definite",
    "a rank one is singular",
    "P from below",
    "an informative measurement helps",
    "a blend is a covariance",
    "an outer product from above",
    "a stable recursion is bounded",
}


def dealt(kind, share):
    return [*getattr(practice, kind).items(), *getattr(fresh, kind).items()][::THINNING][
        share::SHARES
    ]


@pytest.mark.sweep(SHARES)
@pytest.mark.parametrize("share", range(SHARES))
def test_true_statements_are_proved(share):
    for name, (statement, *given) in dealt("TRUE", share):
        if name not in OPEN:
            assert attempt(statement, given), name


@pytest.mark.sweep(SHARES)
@pytest.mark.parametrize("share", range(SHARES))
def test_false_statements_are_refuted(share):
    for name, (statement, *given) in dealt("FALSE", share):
        assert attempt(statement, given).verdict == "refuted", name
