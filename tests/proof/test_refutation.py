"""No true statement is refuted, however it is worded, and false ones are hard to hide."""

from fractions import Fraction
from random import Random

import pytest

from rlsproof.derivations.ledger import ledger
from rlsproof.proof import Claim, Term, attempt
from rlsproof.proof import notation as say
from rlsproof.proof.instances import evaluation
from rlsproof.proof.instances.recursions import recursions
from rlsproof.proof.kernel.terms import DIM, REAL, Arrow
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, any_of, eq, forall, implies, inverse, invertible, no
from rlsproof.proof.refutation import Refutation
from rlsproof.proof.tactics.inverses import needs
from tests.proof import mutants
from tests.proof.course import fresh, practice
from tests.proof.course.symbols import A, B, I, a, i, k, lam, n, ss, ws, x
from tests.support import LONG

pytestmark = [pytest.mark.xdist_group("proofs"), pytest.mark.no_cover]

CLAIMS = [record.entry for record in ledger().records.values() if isinstance(record.entry, Claim)]
TRUTHS = [(claim.given, claim.then) for claim in CLAIMS]
TRUTHS += [(given, then) for course in (practice, fresh) for then, *given in course.TRUE.values()]
SHARES = 8  # The truths are dealt into so many tests, and the quick profile runs one.
REWORDINGS_TRIED = 3 if LONG else 1  # of each truth, drawn at random


def turned_round(term):
    if term.op == "=":
        return Term("=", *reversed(term.args))
    if term.op in (">", ">="):
        return Term.relation(term.op, term.args[0] - term.args[1], 0)
    return None


def rewordings(given, then):
    """Hypotheses and a statement that are true if these are."""
    whole = implies(*given, then)
    yield given, then
    yield [], whole
    yield [], any_of(*map(no, given), then)
    yield [], no(all_of(no(then), *given))
    yield given, no(no(then))
    for left_out, hypothesis in enumerate(given):
        yield [*given[:left_out], *given[left_out + 1 :], no(then)], no(hypothesis)
    for changed in mutants.changed(then, turned_round):
        yield given, changed
    for need in needs(then):
        yield given, need
    for variable in sorted(whole.free, key=repr):
        if variable.sort != DIM and not isinstance(variable.sort, Arrow):
            yield [], forall(variable, whole)


@pytest.mark.sweep(SHARES)
@pytest.mark.parametrize("share", range(SHARES))
def test_no_rewording_of_a_truth_is_refuted(share):
    random = Random(share)
    for truth in TRUTHS[share::SHARES]:
        for given, then in random.sample(list(rewordings(*truth)), REWORDINGS_TRIED):
            assert Refutation(given, then, None).at_a_glance() is None, (given, then)


def test_that_test_would_catch_a_missing_inverse_taken_for_a_counterexample(monkeypatch):
    def refuted():
        reworded = rewordings([invertible(A)], eq(inverse(inverse(A)), A))
        return any(Refutation(given, then, None).at_a_glance() for given, then in reworded)

    assert not refuted()
    monkeypatch.setattr(evaluation, "_has_inverse", lambda value, term: True)
    monkeypatch.setattr(evaluation, "_inverse", lambda value, term: 0 * value)
    assert refuted()


f = say.variable("f", say.arrow(REAL, REAL))


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("statement", "given"),
    [
        (implies(invertible(A), invertible(A.T)), []),
        (no(invertible(A - A)), []),
        (any_of(eq(a * (1 / a), 1), eq(a, 0)), []),
        (no(invertible(A @ B)), [no(invertible(A))]),
        (eq(a / a, 1), [say.ne(a, 0)]),
        (say.implies(invertible(A), eq(inverse(A.T), inverse(A).T)), []),
        (invertible(inverse(A)), []),
        (eq(say.total(1, i, 2, k), k - 2), []),
        (eq(lam ** (k - 1) * lam, lam**k), []),
        (eq(f(1), f(a)), [eq(2 * a, 2)]),
        (eq(say.trace(I), say.trace(A)), [eq(n, say.trace(A))]),
        # Each of these hypotheses holds for the first steps, and on some instances for no more.
        (a <= 0, [forall(k, eq(ss(k + 1), ss(k) + a)), forall(k, ss(k) <= 1000)]),
        (a <= 0, [forall(k, k * a <= 1000)]),
        (
            eq(ss(0), 0),
            [
                forall(k, eq(ss(k + 1), 2 * ss(k))),
                forall(k, eq(ws(k), ss(k))),
                forall(k, ws(k) ** 2 <= 10**6),
            ],
        ),
        (say.ne(ss(0), 20), [forall(k, eq(ss(k + 1), ss(k) - 1)), forall(k, invertible(ss(k)))]),
    ],
    ids=repr,
)
def test_an_undefined_value_or_a_few_steps_are_no_counterexample(statement, given):
    refutation = Refutation(given, statement, None)
    assert (refutation.at_a_glance(), refutation.at_length()) == (None, None)


def test_a_recursion_that_doubles_its_digits_does_not_stall_the_search():
    given = [ss(0) > 0, ss(0) < 1, forall(k, eq(ss(k + 1), ss(k) ** 2))]
    assert Refutation(given, vanishes(ss), None).at_a_glance() is None


def test_a_sampler_s_floats_are_taken_exactly():
    def tenth(instance):
        instance[a] = 0.1

    assert Refutation([], eq((a + 3) - 3, a), tenth).at_a_glance() is None


@pytest.mark.parametrize(
    "each",
    [
        eq(ss(k), ss(k + 1) + 1),
        eq(ss(k + 1), ss(k + 1) * ss(k)),
        eq(ss(k + 1), ss(2 * k)),
        ws(k) >= k,
    ],
    ids=repr,
)
def test_a_hypothesis_that_is_no_recursion_is_not_taken_to_hold_for_ever(each):
    assert recursions([forall(k, each)]) is None


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        (invertible(A), []),
        (eq(inverse(A) @ A, I), []),
        (invertible(a - 2), []),
        (a <= 100, []),
        (all_of(a > 0, 1 / a > 0), [eq(a, 0)]),
        (a <= Fraction(999, 1000), [a < 1]),
        (n <= 4, []),
        (eq(A @ x, 0), [eq(x.T @ A, 0), say.norm2(x) > 0]),
        (forall(k, ss(k) <= 3), [eq(ss(0), 0), forall(k, eq(ss(k + 1), ss(k) + 1))]),
    ],
    ids=repr,
)
def test_a_counterexample_is_found_off_the_beaten_track(statement, given):
    assert attempt(statement, given).verdict == "refuted"
