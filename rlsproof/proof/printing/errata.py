"""An erratum written out: first in words, then the check that stands behind them."""

from rlsproof.proof.errata import KINDS, Erratum
from rlsproof.proof.instances.evaluation import is_decided
from rlsproof.proof.printing.exposition import Item, Page, concluded, formula, listing, paragraphs
from rlsproof.proof.printing.values import TermValue, comparison_values, variables_of


def erratum_page(erratum: Erratum) -> Page:
    title = f"{KINDS[erratum.kind]} ({erratum.where}): {erratum.title}"
    rank = f"Severity: {erratum.severity}."
    if erratum.repeats is not None:
        rank = f"This is counted once, as {erratum.repeats.id} ({erratum.repeats.where})."
    told = [(heading, paragraphs(prose)) for heading, prose in in_words(erratum)]
    repair = erratum.repair
    repaired = [Item([f"{repair.title} ({repair.id}), which concludes:"]), *concluded(repair)]
    return title, [
        (erratum.id, [Item([rank])]),
        *told,
        ("The case that we test, and what fails in it", tested(erratum)),
        ("Counterexample", [*counterexample(erratum), Item([evidence(erratum)])]),
        ("Repair", repaired),
    ]


def in_words(erratum: Erratum) -> list[tuple[str, str]]:
    headings = ("Note", "Upshot") if erratum.kind == "remark" else ("The problem", "Correction")
    prose = (erratum.says, erratum.note, erratum.correction)
    return list(zip(("As printed", *headings), prose, strict=True))


def tested(erratum: Erratum) -> list[Item]:
    """These are our formulas, which the paper need not print, so they do not read as its claim."""
    items = [Item([formula(hypothesis)], "case") for hypothesis in erratum.given]
    items.append(Item([formula(erratum.printed)], "fails"))
    if (misfit := erratum.shape_error()) is not None:
        items.append(Item([f"For general sizes, {misfit}."]))
    return items


def counterexample(erratum: Erratum) -> list[Item]:
    instance = erratum.counterexample()
    values = variables_of(instance, [erratum.printed, *erratum.given])
    results = [TermValue(t, instance[t]) for t in erratum.shown] or comparison_values(
        instance, erratum.printed, False
    )
    return [listing(rows, label) for label, rows in (("take", values), ("then", results)) if rows]


def evidence(erratum: Erratum) -> str:
    """How much of the counterexample the machine vouches for."""
    if erratum.closed_form is not None:
        found = (
            f"The kernel proves that it fails in the claim {erratum.closed_form.id}, whose "
            "hypotheses these values meet."
        )
    elif erratum.candidates_suffice:
        found = "That no other candidate would do than those tried is our judgement, not a check."
    else:
        found = "It fails on these values, in exact arithmetic."
    if all(is_decided(hypothesis, True) for hypothesis in erratum.given):
        return found
    return f"{found} A hypothesis about all steps or all vectors is tried on the first few."
