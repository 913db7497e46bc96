"""The errata: how they are ranked and counted, and what checks them."""

import json
import re
from dataclasses import replace

import pytest

from rlsproof.derivations.foundations.setting import P
from rlsproof.derivations.ledger import Ledger, ledger
from rlsproof.proof import ProofError
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import no
from scripts.errata_page import page
from tests.support import ROOT

pytestmark = pytest.mark.xdist_group("proofs")

ERRATA = ledger().errata
RESULTS = [erratum for erratum in ledger().ranked_errata() if erratum.severity == "result"]
RELEASED = """
    cost-cross-term subspace-drops-prior gaussian-noise doubled-window lemma-1-index
    proposition-3-cover proposition-5-factor proposition-5-window example-1-index
    table-4-no-forgetting table-4-forgetting condition-without-forgetting condition-first-window
    condition-as-test lyapunov-identity predicted-error-unbounded predicted-error-noise
    geometric-definition lyapunov-domain uniform-lyapunov-domain geometric-theorem
    geometric-clause-lyapunov lyapunov-rate lyapunov-early-steps geometric-clause-direct
    geometric-constant rich-subspace vdf-transposes vdf-blocks-threshold vdf-uniform-threshold
    vdf-not-unique vdf-lyapunov-transposes vdf-predicted-error-unbounded vdf-predicted-error-noise
    vdf-other-estimator vdf-cost-factor predictor-missing-gain predictor-correlated-noise
    likelihood-normaliser likelihood-regressor likelihood-is-posterior kreisselmeier-singular
    kreisselmeier-equilibrium cao-transposes cao-unbounded
""".split()  # noqa: SIM905


def test_every_released_id_leads_to_its_erratum():
    for id in RELEASED:
        assert ERRATA[id] in ledger().record(id).errata


def test_json_ranks_each_slip_once_and_every_claim_refers_to_that_list(cli):
    report = json.loads(cli("prove", "--json")[1])
    severities = [erratum["severity"] for erratum in report["errata"]]
    assert severities == sorted(severities, key=["result", "minor", "reading"].index)
    listed = [id for erratum in report["errata"] for id in (erratum["id"], *erratum["repeats"])]
    assert sorted(listed) == sorted(ERRATA)
    referred = {id for claim in report["claims"] for id in claim["errata"]}
    assert referred == {erratum["id"] for erratum in report["errata"]}


def test_the_misprint_in_definition_5_is_one_erratum_and_leaves_the_theorems_true(cli):
    report = json.loads(cli("prove", "theorem-5", "theorem-6", "theorem-7", "--json")[1])
    assert [claim["printed"] for claim in report["claims"]] == ["true"] * 3
    results = [erratum["id"] for erratum in report["errata"] if erratum["severity"] == "result"]
    assert results == ["geometric-definition"]


def test_a_reading_is_a_remark_and_never_marks_the_paper_wrong():
    readings = [erratum for erratum in ERRATA.values() if erratum.severity == "reading"]
    assert {erratum.kind for erratum in readings} == {"remark"}
    for erratum in readings:
        assert Ledger([erratum.repair, erratum]).record(erratum.id).printed in ("true", None)


def test_every_erratum_is_told_in_words_and_as_printed_holds_no_formula_of_ours():
    assert [e.id for e in ERRATA.values() if not (e.says and e.note and e.correction)] == []
    shown = ledger().record("gaussian-noise").explain()
    as_printed = re.search(r"\nAs printed\n(.*?)\n\n", shown, re.DOTALL)[1]
    assert as_printed.split() == ERRATA["gaussian-noise"].says.split()


def test_an_unknown_severity_is_refused():
    with pytest.raises(ProofError, match="severity 'grave'"):
        replace(RESULTS[0], severity="grave")


def test_an_erratum_whose_counterexample_does_not_refute_fails_its_claim():
    erratum = ERRATA["kreisselmeier-equilibrium"]
    harmless = replace(erratum, printed=erratum.given[0])
    record = Ledger([erratum.repair, harmless]).record(erratum.id)
    assert record.status == "failed"
    assert "holds on its counterexample" in record.failure


def test_a_closed_form_must_deny_the_very_statement():
    erratum = ERRATA["table-4-forgetting"]
    true_but_unrelated = ledger().record("covariance-definite").entry
    for change in ({"closed_form": true_but_unrelated}, {"printed": no(bounded(P))}):
        with pytest.raises(ProofError, match="does not deny"):
            replace(erratum, **change).counterexample()


def test_a_closed_form_must_be_about_the_counterexample():
    other_regressor = ledger().record("growing-regressor").entry  # It denies the same statement.
    with pytest.raises(ProofError, match="does not meet"):
        replace(ERRATA["condition-as-test"], closed_form=other_regressor).counterexample()


def test_the_page_is_the_one_that_the_ledger_generates_and_opens_with_what_matters():
    assert (ROOT / "docs" / "errata.md").read_text(encoding="utf-8") == page()
    opening = page().partition("\n## ")[0]
    assert re.findall(r"^\| \[.*\]\(#(.*)\)", opening, re.MULTILINE) == [e.id for e in RESULTS]
    assert [id for id in ERRATA if page().count(f"`{id}`") != 1] == []


def test_the_readme_counts_only_the_errata_that_matter():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"(\d+) errata", readme) == [str(len(RESULTS))]
