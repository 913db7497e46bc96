"""Search, kernel and evaluator together, on statements of a user's own."""

import sys
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlsproof import formulas
from rlsproof.derivations import entry
from rlsproof.proof import Erratum, ProofError, attempt, claim, lemmas, textbook
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.expansion import same
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import eq, eye, forall, inverse, matrix, trace
from tests.support import run

n, p = say.dimensions("n p")
X, Y, phi, x = matrix("X", n, n), matrix("Y", n, n), matrix("phi", p, n), matrix("x", n, 1)
(lam,), (k,) = say.reals("lambda"), say.integers("k")
SYMMETRIC = [eq(X.T, X), eq(Y.T, Y)]
update = formulas.covariance_update(X, phi, lam)


def symmetric_pair(instance):
    instance[X], instance[Y] = (instance.semidefinite(instance[n]) for _ in range(2))


@pytest.mark.parametrize(
    ("statement", "hypotheses"),
    [
        # The first five are accepted by SymPy 1.14's `ask`, `MatMul` or `is_positive_definite`.
        (-(Y @ X @ Y.T) > 0, [X > 0, say.invertible(Y)]),
        (x @ x.T > 0, []),
        (eq((X @ Y).T, X @ Y), SYMMETRIC),
        (eq(inverse(x @ x.T) @ (x @ x.T), eye(n)), []),
        (3 * eye(n) + X - X.T > 0, []),
        ((X + Y) @ (X + Y) >= Y @ Y, [X >= 0, Y >= 0]),
        (eq(lam * update, update), [lam > 0, X > 0]),
    ],
    ids=repr,
)
def test_false_statements_are_refuted(statement, hypotheses):
    sample = symmetric_pair if hypotheses is SYMMETRIC else None
    result = attempt(statement, hypotheses, sample=sample)
    assert result.verdict == "refuted"
    assert not result


def test_the_inversion_lemma_is_proved_for_symbolic_sizes():
    information = formulas.information_update(inverse(X), phi, lam)
    assert attempt(eq(information @ update, eye(n)), [lam > 0, X > 0]).verdict == "proved"


def test_the_scalar_rule_for_one_output_is_rls():
    row = matrix("r", 1, n)
    mine = (X - X @ row.T @ row @ X / (lam + trace(row @ X @ row.T))) / lam
    assert attempt(eq(mine, formulas.covariance_update(X, row, lam)), [X > 0, lam > 0])


def test_an_inverse_in_the_conclusion_must_be_shown_to_exist():
    same_rule = eq((eye(n) - formulas.gain(X, phi, lam) @ phi) @ X / lam, update)
    assert attempt(same_rule, [X > 0, lam > 0]).verdict == "proved"
    undefined = attempt(same_rule, [X > 0, lam >= 0])
    assert (undefined.verdict, "λ = 0" in undefined.detail) == ("refuted", True)
    assert attempt(eq(inverse(X), inverse(X))).verdict == "refuted"
    inner = say.invertible(inverse(X))
    assert attempt(say.implies(inner, inner)).verdict == "unknown"
    assert "not shown to be invertible: λ − 7" in attempt(inverse(lam - 7) ** 2 >= 0).detail


@pytest.mark.parametrize(
    ("statement", "hypotheses"),
    [
        (forall(k, lam ** (-k) > 0), [lam > 0]),
        (k * k >= k, [eq(k, n / 2)]),
        (p * p >= 4, [eq(n, p - 1)]),
    ],
    ids=repr,
)
def test_a_true_statement_is_not_refuted_by_a_meaningless_instance(statement, hypotheses):
    assert attempt(statement, hypotheses).verdict != "refuted"


def test_a_proof_stands_where_sampling_misses_the_witness():
    (c,) = say.reals("c")
    assert attempt(
        say.exists(c, eq(c * lam, 1)), lam > 0, script=lambda proof: proof.choose(1 / lam)
    )


def test_finitely_many_values_do_not_refute_an_erratum_s_existence_claim():
    printed = say.exists(lam, eq(lam, 7))
    erratum = Erratum(
        id="e", title="", kind="false", where="", repair=None, note="", printed=printed
    )
    with pytest.raises(ProofError, match="finitely many"):
        erratum.counterexample()


@pytest.mark.parametrize(
    "script",
    [
        lambda proof: proof.have(X == X),
        lambda proof: proof.have(proof.goal, [lam > 0]),
        lambda proof: proof.have(X @ phi >= 0),
        lambda proof: proof.induction(proof.goal).__enter__(),
    ],
)
def test_a_slip_in_a_script_raises_a_proof_error(script):
    with pytest.raises(ProofError):
        attempt(lam >= 0, lam > 0, script=script)


def test_a_statement_that_holds_up_to_k_equal_20_is_not_proved():
    assert attempt(forall(k, k <= 20)).verdict == "unknown"


def test_a_true_statement_beyond_the_search_is_unknown_and_says_what_is_left():
    result = attempt(X >= Y, [X @ X >= Y @ Y, X >= 0, Y >= 0])
    assert result.verdict == "unknown"
    assert "reduces to" in result.detail


def test_contradictory_hypotheses_are_pointed_out():
    assert "no instance of the hypotheses" in attempt(eq(lam, 7), [lam > 0, lam < 0]).detail


def test_a_step_in_prose_makes_a_claim_checked():
    result = attempt(
        trace(X) * eye(n) >= X, [X >= 0], script=lambda proof: proof.prose(proof.goal, "clear")
    )
    assert (result.verdict, bool(result)) == ("checked", False)


def test_borrowing_a_textbook_fact_s_name_does_not_make_a_claim_cited():
    sly = claim("sly", "", then=lam > 0)(lambda proof: proof.prose(lam > 0, "archimedes"))
    assert textbook.status(sly.theorem) == "checked"


def test_a_proof_that_the_search_rests_on_a_textbook_fact_says_so():
    result = attempt(vanishes(say.function(k, lam**k)), [lam > 0, lam < 1])
    assert (result.verdict, result.detail) == ("cited", "cites: The Archimedean property")


def test_a_script_can_use_an_entry_of_the_ledger():
    def use(name):
        return lambda proof: proof.use(entry(name))

    for name, verdict in (("inversion-lemma", "proved"), ("harmonic-diverges", "cited")):
        stated = entry(name).entry
        assert attempt(stated.then, stated.given, script=use(name)).verdict == verdict
    with pytest.raises(ProofError, match="'cost' is not a claim"):
        attempt(lam >= 0, lam > 0, script=use("cost"))


@pytest.mark.long
def test_the_ledger_lists_the_lemmas_and_a_first_attempt_does_not_load_it():
    assert all(entry(lemma.id).entry is lemma for lemma in lemmas.CLAIMS)
    code = (
        "import sys; from rlsproof.proof import attempt; from rlsproof.proof.lemmas.order import *;"
        "print(attempt(A <= trace(A) * I, A > 0).verdict, 'rlsproof.derivations' in sys.modules)"
    )
    assert run(sys.executable, "-c", code).split() == ["proved", "False"]


def test_a_fact_cannot_leave_the_block_that_assumes_it():
    @claim("leak", "", then=lam > 0)
    def leak(proof):
        with proof.show(say.implies(lam > 1, lam > 0)) as block:
            pass
        proof.have(lam > 0, block.assumed[0])

    with pytest.raises(ProofError, match="not stated"):
        _ = leak.theorem


def test_python_s_equality_is_explained():
    with pytest.raises(ProofError, match=r"eq\(a, b\)"):
        attempt(X == Y)


terms = st.recursive(
    st.sampled_from([X, Y, eye(n), x @ x.T]),
    lambda inner: st.one_of(
        st.builds(lambda a, b: a @ b, inner, inner),
        st.builds(lambda a, b: a - b, inner, inner),
        st.builds(lambda a, b: trace(a) * b, inner, inner),
        st.builds(lambda a: a.T, inner),
        st.builds(lambda a: a**2, inner),
    ),
    max_leaves=4,
)


@given(st.lists(terms, min_size=2, max_size=6))
def test_expansion_agrees_with_arithmetic(drawn):
    """Terms that expand alike agree on generic 3 × 3 matrices."""
    instance, random = Instance([], Random(0)), Random(1)
    for variable, columns in ((X, 3), (Y, 3), (x, 1)):
        instance[variable] = [[random.randrange(10**6) for _ in range(columns)] for _ in range(3)]
    for a in drawn:
        for b in [*drawn, a.T]:
            if same(eq(a, b), eq(a, a)):
                assert instance[eq(a, b)]
        assert same(eq(trace(a @ Y), 0), eq(trace(a.T @ Y.T), 0))
        assert not same(eq(a + X, 0), eq(a, 0))
