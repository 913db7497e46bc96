import pytest
from flint import arb, arb_mat, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from rlsproof.oracle.eigenbasis import polished, secular

# As (mantissa, addend's exponent, exponent): repeats, clusters, and sizes far beyond float64.
NUMBERS = st.tuples(
    st.integers(0, 3),
    st.none() | st.integers(-140, -1),
    st.just(0) | st.integers(-100, 100) | st.integers(-2000, 2000),
)


def number(mantissa, addend, exponent):
    return ((mantissa + (0 if addend is None else arb(2) ** addend)) * arb(2) ** exponent).mid()


def diagonal(values):
    return arb_mat([[v * (i == j) for j in range(len(values))] for i, v in enumerate(values)])


def largest(A):
    return max(abs(x.mid()) for x in A.entries())


@pytest.mark.parametrize("quick", [True, False], ids=["polished", "bracketed alone"])
@settings(max_examples=4 * settings().max_examples)
@given(columns=st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=6))
def test_eigenpairs_are_orthonormal_and_give_back_the_matrix(quick, columns):
    with ctx.workprec(128), pytest.MonkeyPatch.context() as patch:
        if not quick:
            patch.setattr(polished, "eigenpairs", lambda *_: None)
        d = [number(*column[0]) for column in columns]
        rows = arb_mat(
            [[(-1) ** (i * j) * number(*c[j]) for i, c in enumerate(columns)] for j in (1, 2)]
        )
        values, Q = secular.add_rows(d, rows)
        A, allowed = diagonal(d) + rows.transpose() * rows, arb(2) ** -118
        assert values == sorted(values, reverse=True)
        assert largest(Q * Q.transpose() - diagonal([1] * len(d))) < allowed
        assert largest(Q * diagonal(values) * Q.transpose() - A) <= allowed * largest(A)
