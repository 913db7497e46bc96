"""Every entry of the ledger: its proof, its instances and its errata."""

import json
import re
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rlsproof.derivations.foundations.setting import lam
from rlsproof.derivations.ledger import Ledger, ledger
from rlsproof.derivations.vdf.setting import forgets
from rlsproof.proof import Claim, Concept, textbook
from rlsproof.proof.instances import find_instance
from rlsproof.proof.kernel.laws import LAWS
from rlsproof.proof.printing.outline import definitions_in
from tests.support import LONG

pytestmark = pytest.mark.xdist_group("proofs")

RECORDS = ledger().records
STATEMENTS = [r.entry for r in RECORDS.values() if not isinstance(r.entry, Concept)]
CLAIMS = [entry for entry in STATEMENTS if isinstance(entry, Claim)]
EXPLAINED_SHARES = 6  # the quick profile writes out one entry in so many

# What the paper prints under each label, and the least that its right form must earn.
EXPECTED = {
    "theorem_RLS": ("true", "proved"),
    "theorem_RLS_reverse": ("true", "proved"),
    "theorem_RLS_VDF": ("true", "proved"),
    "prop:Pk_MIL": ("true", "proved"),
    "prop:Pk_MIL_VDF": ("misprint", "proved"),
    "tab:RLS_expressions": ("true", "proved"),
    "eq:theta_error1": ("true", "proved"),
    "eq:theta_error_explicit": ("true", "proved"),
    "eq:deltaV_le_zero": ("true", "proved"),
    "eq:OSP_Kk": ("true", "proved"),
    "eq:1SP_P_RLS": ("true", "proved"),
    "eq:P_kp1_1SP": ("misprint", "proved"),
    "eq:Pk_Update_Kreiss": ("true", "proved"),
    "eq:Pk_update_Cao": ("true", "proved"),
    "eq:J_MLE": ("misprint", "cited"),
    "eq:Atheta_TF_SVD_Analysis": ("true", "cited"),
    "prop:theta_in_RangePHI": ("true", "proved"),
    "prop:Pkinv_bounds_wo_forgetting": ("true", "cited"),
    "prop:Pkinv_bounds": ("true", "cited"),
    "prop:Pkinv_boundsconv": ("true", "cited"),
    "prop:Pkinv_bounds_VDF": ("true", "cited"),
    "prop:z_converges": ("false", "cited"),
    "prop:z_converges_VDF": ("false", "cited"),
    "prop:RLS_stability_LP": ("true", "cited"),
    "prop:AS_GS": ("true", "cited"),
    "prop:Ak_PE": ("true", "cited"),
    "prop:Kreiss_paper": ("false", "cited"),
    "prop:IminusAlambda": ("true", "cited"),
    "lemma:y_in_X": ("true", "cited"),
    "Lem:Lemma_A_identity": ("true", "cited"),
    "lem:Pk_F0k": ("false", "cited"),
    "theo:LS1": ("true", "cited"),
    "theo:ULS1": ("true", "cited"),
    "theo:GUGS1": ("true", "cited"),
    "tab:P_k_behavior": ("false", "cited"),
    "tab:RLS_PE_lambda": ("true", "cited"),
    "def:persistent_Exc": ("true", "definition"),
    "def:LS1": ("true", "definition"),
    "def:ULS1": ("true", "definition"),
    "def:GAS1": ("true", "definition"),
    "def:GUGS1": ("misprint", "definition"),
}


@pytest.mark.no_cover
def test_prove_checks_everything_and_covers_the_paper(cli):
    status, out, _ = cli("prove", "--json")
    claims = json.loads(out)["claims"]
    assert [c["failure"] for c in claims if c["failure"]] == []
    assert status == 0
    assert {c["status"] for c in claims} == {"proved", "cited", "definition"}
    assert all(bool(c["cites"]) == (c["status"] == "cited") for c in claims)
    labels = [label for c in claims for label in c["labels"]]
    assert len(labels) == len(set(labels))
    found = {label: (c["printed"], c["status"]) for c in claims for label in c["labels"]}
    for label, (printed, least) in EXPECTED.items():
        assert found[label] in ((printed, least), (printed, "proved")), label


def test_every_textbook_fact_is_used_and_is_not_about_rls():
    used = {fact for claim in CLAIMS for fact in textbook.cited_by(claim.theorem)}
    assert used == set(textbook.facts())
    assert not [f.id for f in used if "RLS" in f.title + f.idea or lam in f.then.free]


def test_only_the_real_numbers_the_spectral_theorem_and_the_gaussian_are_cited():
    analysis, gaussian = (
        {"archimedes", "monotone-convergence"},
        {"exponential", "gaussian-integral"},
    )
    assert {fact.id for fact in textbook.facts()} == {*analysis, "spectral-theorem", *gaussian}


def test_every_result_of_the_paper_and_every_definition_opens_in_words():
    entries = [record.entry for record in RECORDS.values()]
    told = [entry for entry in entries if entry.where or not isinstance(entry, Claim)]
    assert [entry.id for entry in told if not (entry.in_words and entry.idea)] == []
    assert [e.id for e in entries if re.search("⇒|⇔|for all k ≥ 0:", e.in_words)] == []


@pytest.mark.parametrize("id", ["proposition-4", "theorem-6", "geometrically-stable"])
def test_explain_gives_the_words_and_the_idea_before_any_logic(id):
    entry, shown = RECORDS[id].entry, " ".join(RECORDS[id].explain().split())
    parts = " ".join(entry.in_words.split()), entry.idea, "Status:", "⇒"
    places = [shown.index(part) for part in parts]
    assert places == sorted(places)


def test_a_claim_that_takes_an_eigenbasis_as_given_says_so():
    taking = [c for c in CLAIMS if forgets in [use.data for use in definitions_in(*c.given)]]
    assert len(taking) > 15
    assert [claim.id for claim in taking if "spectral theorem" not in claim.assumes] == []
    assert "spectral theorem" in " ".join(RECORDS["vdf-bounded"].explain().split())
    assert RECORDS["forgetting-matrix-exists"].to_json()["cites"] == ["spectral-theorem"]


def test_no_statement_uses_one_name_for_two_variables():
    for entry in STATEMENTS:
        variables = {v for term in (entry.then, *entry.given) for v in term.free}
        assert len({(v.data[:2], type(v.sort).__name__ == "Arrow") for v in variables}) == len(
            variables
        ), entry.id


@pytest.mark.no_cover
@pytest.mark.parametrize("entry", STATEMENTS, ids=lambda entry: entry.id)
@settings(max_examples=40 if LONG else 1)
@given(random=st.randoms(use_true_random=True))
def test_statement_holds_on_an_exact_instance_of_its_hypotheses(entry, random):
    instance = find_instance(entry.given, entry.sample, random)
    assert instance is not None, "the hypotheses were never met"
    assert instance[entry.then]


@pytest.mark.parametrize("name", LAWS)
@settings(max_examples=100 if LONG else 3)
@given(random=st.randoms(use_true_random=True))
def test_law_holds_on_an_exact_instance_of_its_conditions(name, random):
    conditions, law = [], LAWS[name]
    while law.op == "implies" and law.args[1].op != "false":
        conditions.append(law.args[0])
        law = law.args[1]

    def sample(instance):
        named = {v.data[0]: v for v in LAWS[name].free}
        if "A" in named:
            n = instance[named["n"]]
            makers = [instance.definite, instance.semidefinite, lambda n: instance.matrix(n, n)]
            instance[named["A"]] = random.choice(makers)(n) * random.choice([1, 1, 0])
        if "B" in named:
            instance[named["B"]] = instance[named["A"] ** -1]
        if name == "semidefinite by vectors":  # its condition needs more than a few vectors
            instance.ranges["x"] = lambda bound: (instance.matrix(n, 1) for _ in range(200))

    instance = find_instance(conditions, sample, random, attempts=1000)
    assert instance is not None
    assert instance[law]


def test_a_broken_proof_makes_prove_and_explain_exit_1(cli, monkeypatch):
    lemma = RECORDS["inversion-lemma"].entry
    broken = Ledger([replace(lemma, given=lemma.given[1:])])
    monkeypatch.setattr("rlsproof.derivations.ledger.ledger", lambda: broken)
    status, out, _ = cli("prove")
    assert (status, "inversion-lemma failed" in out) == (1, True)
    assert cli("explain", "inversion-lemma")[0] == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only a fork sees the broken ledger")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_failure_that_the_second_process_finds_is_reported(cli, monkeypatch):
    lemma = RECORDS["inversion-lemma"].entry
    broken = Ledger([lemma, replace(lemma, id="broken", given=lemma.given[1:])])
    monkeypatch.setattr("rlsproof.derivations.ledger.ledger", lambda: broken)
    monkeypatch.setattr("rlsproof.derivations.ledger._FEWEST_TO_SHARE", 2)
    monkeypatch.setattr("rlsproof.core.sharing._may_fork", lambda: True)
    status, out, _ = cli("prove", "--json")
    assert (status, [c["status"] for c in json.loads(out)["claims"]]) == (1, ["proved", "failed"])


def test_an_unknown_id_gets_a_suggestion(cli):
    status, _, err = cli("prove", "theorem1")
    assert (status, "did you mean theorem-1" in err) == (2, True)


def test_a_label_names_its_claim(cli):
    status, out, _ = cli("prove", "theorem_RLS", "--json")
    assert (status, [c["id"] for c in json.loads(out)["claims"]]) == (0, ["theorem-1"])


@pytest.mark.no_cover
@pytest.mark.sweep(EXPLAINED_SHARES)
@pytest.mark.parametrize("share", range(EXPLAINED_SHARES))
def test_entries_are_explained_in_text_and_in_plain_ascii_latex(share):
    for record in list(RECORDS.values())[share::EXPLAINED_SHARES]:
        assert record.entry.title in record.explain()
        assert [c for c in record.explain(latex=True) if not c.isascii()] == [], record.entry.id
