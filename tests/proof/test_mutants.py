"""The kernel proves no mutant that an instance shows to be false.

A mutant may well be true, and a failed search says nothing either way, so only false ones count.
An honest search would never put a false step to the kernel. Here it bluffs whenever it is stuck.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest

from rlsproof.derivations.ledger import ledger
from rlsproof.proof import Claim, ProofError, Term
from rlsproof.proof.kernel import rules
from rlsproof.proof.search import certificates, completion
from rlsproof.proof.tactics import solver
from tests.proof import mutants
from tests.support import LONG

pytestmark = [pytest.mark.xdist_group("proofs"), pytest.mark.no_cover]

CLAIMS = [record.entry for record in ledger().records.values() if isinstance(record.entry, Claim)]
SHARES = 4  # The claims are dealt into so many tests, and the quick profile runs one of each kind.
MUTANTS_PER_CLAIM = 6 if LONG else 3  # of each kind
# Steps that a mutant shares with its claim are remembered. A search for a false step would use all
# the work that it is allowed, so that is cut.
SEARCH_WORK = 2_000 if LONG else 500
# Each kind, with the least number of false mutants that a test must find for each of its claims.
# That is about two thirds of the fewest that any share finds, so that new claims do not upset it.
FLOORS = {mutants.flipped_signs: 0.7, mutants.dropped_lambdas: 0.4, mutants.dropped_hypotheses: 0.5}


@pytest.fixture(scope="module", autouse=True)
def bluffing_search():
    assert all(claim.theorem for claim in CLAIMS)  # proved here and now, by the honest search
    honest = solver._prove

    def bluffing(context, goal, hints):
        try:
            return honest(context, goal, hints)
        except solver.NotShown:
            for bluff in BLUFFS:
                with suppress(ProofError):
                    if not (theorem := bluff(goal)).hypotheses:
                        return theorem
            raise

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "_prove", bluffing)
        patch.setattr(completion, "_MOST_WORK", SEARCH_WORK)
        yield
    certificates.find.cache_clear()  # It now remembers searches that were cut short.


BLUFFS = (
    lambda goal: rules.identity(goal),
    lambda goal: rules.inequality(goal, [rules.Congruence(Fraction(1))]),
    lambda goal: rules.restate(rules.law("0 is not positive"), goal),
    lambda goal: rules.assume(goal),
)


def false_mutants(kind, claims):
    tried = (mutant for claim in claims for mutant in islice(kind(claim), MUTANTS_PER_CLAIM))
    return list(filter(mutants.is_shown_false, tried))


def is_proved(mutant):
    try:
        _ = mutant.theorem
    except (ProofError, LookupError, ValueError):  # the last two: the script takes the goal apart
        return False
    return True


@pytest.mark.sweep(SHARES)
@pytest.mark.parametrize(("kind", "share"), [(k, share) for k in FLOORS for share in range(SHARES)])
def test_no_false_mutant_is_proved(kind, share):
    claims = CLAIMS[share::SHARES]
    false = false_mutants(kind, claims)
    assert [(m.id, m.given, m.then) for m in false if is_proved(m)] == []
    assert len(false) >= FLOORS[kind] * len(claims)


@pytest.mark.parametrize(
    "id", ["weighted-minimises", "window-minimises", "ridge-bound", "trace-cap-bound"]
)
@pytest.mark.parametrize("kind", [mutants.flipped_signs, mutants.dropped_hypotheses])
def test_each_variant_has_false_mutants_and_none_is_proved(kind, id):
    false = false_mutants(kind, [ledger().record(id).entry])
    assert false
    assert not any(map(is_proved, false))


UNSOUND = {
    "any certificate fits": ("expand", lambda term: 0),
    "any two statements are the same": ("same", lambda a, b: True),
    "an assumption is forgotten": ("assume", lambda statement: rules._make("assume", statement)),
}


@pytest.mark.parametrize("fault", UNSOUND)
@pytest.mark.parametrize("kind", FLOORS)
def test_an_unsound_kernel_would_be_caught(kind, fault, monkeypatch):
    false = false_mutants(kind, [ledger().record("inversion-lemma").entry])
    assert not any(map(is_proved, false))
    monkeypatch.setattr(rules, *UNSOUND[fault])
    assert any(map(is_proved, false))


def swap_sides(term):
    return Term("=", *reversed(term.args)) if term.op == "=" else None


@pytest.mark.sweep(SHARES)
@pytest.mark.parametrize("share", range(SHARES))
def test_a_true_restatement_does_not_count(share):
    restated = [
        replace(claim, then=then)
        for claim in CLAIMS[share::SHARES]
        for then in islice(mutants.changed(claim.then, swap_sides), 1)
    ]
    assert restated
    assert [claim.id for claim in restated if mutants.is_shown_false(claim)] == []
