"""What the book holds. These share the ledger's proofs with tests/proof."""

import re
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from html import unescape

import pytest

from rlsproof.derivations.ledger import Ledger, ledger
from rlsproof.exercises import EXERCISES
from rlsproof.paper import book as builder
from rlsproof.paper.book import dependencies, figures, numbering
from rlsproof.paper.book.contents import CHAPTERS
from rlsproof.paper.book.pages import Site
from rlsproof.paper.examples import NUMBERS
from rlsproof.proof import Claim, Concept, ProofError, claim
from rlsproof.proof.notation import eq, reals
from rlsproof.proof.printing.worked import worked_instance

pytestmark = pytest.mark.xdist_group("proofs")
(a,) = reals("a")


@claim("stray", "<script>alert(1)</script> & so on", then=a * a >= 0)
def stray(proof):
    """A square is <b>never</b> negative."""
    proof.have(a * a >= 0, why="<img src=x>")


@pytest.fixture(scope="module")
def pages(book):
    return {page.name: page.read_text(encoding="utf-8") for page in book.glob("*.html")}


@pytest.fixture(scope="module")
def articles(pages):
    pattern = r'<article class="[^"]*" id="([^"]+)">(.*?)</article>'
    return [found for page in pages.values() for found in re.findall(pattern, page, re.DOTALL)]


def with_entry(entry):
    return Ledger([*(r.entry for r in ledger().records.values()), entry])


def test_every_entry_and_erratum_is_there_exactly_once(articles):
    assert Counter(id for id, _ in articles) == Counter([*ledger().records, *ledger().errata])


def test_every_figure_and_exercise_is_there_exactly_once(pages):
    placed = re.findall(
        r'<(?:figure|section class="exercise") id="([^"]+)"', "".join(pages.values())
    )
    wanted = [*(f"example-{n}" for n in NUMBERS), *(f"exercise-{id}" for id in EXERCISES)]
    assert Counter(placed) == Counter(wanted)


def test_a_figure_stands_after_the_claim_that_it_illustrates(pages):
    for name, page in pages.items():
        for figure in re.finditer(r'Illustrates: <a href="([^"#]+)#([^"]+)"', page):
            before = re.findall(r'<article [^>]*id="([^"]+)"', page[: figure.start()])
            assert figure.groups() == (name, before[-1])


def test_a_chapter_opens_with_its_question_and_has_an_exercise(pages):
    for chapter in CHAPTERS:
        page = unescape(pages[chapter.page])
        assert f'</h1>\n<p class="question">{chapter.question}</p>' in page
        assert 'class="exercise"' in page


def test_a_claim_shows_all_its_parts(articles):
    shown = dict(articles)
    for id, record in ledger().records.items():
        assert f">{record.status}</a>" in shown[id]
        assert ("Worked instance" in shown[id]) != isinstance(record.entry, Concept)
        assert all(f'errata.html#{erratum.id}"' in shown[id] for erratum in record.errata)
        if isinstance(record.entry, Claim):
            assert "<b>Idea.</b>" in shown[id] and "Checked proof" in shown[id]
        for used in record.rests_on:
            assert f'#{used.entry.id}"' in shown[id].partition("<dt>Rests on</dt>")[2]
            assert f'#{id}"' in shown[used.entry.id].partition("<dt>Used by</dt>")[2]
    assert '<details class="certificate">' in shown["inversion-lemma"]


def test_a_chapters_result_opens_in_words_and_folds_its_logic_away(articles):
    shown = dict(articles)
    for ids in Site(ledger()).contents.leading.values():
        for id in ids:
            opening, fold, _ = shown[id].partition('<details class="formal">')
            assert fold and 'class="in-words"' in opening and 'class="idea"' in opening, id
            assert 'class="statement"' not in opening
    assert '<details class="formal" open>' in shown["below-trace"]


def test_an_erratum_shows_three_columns_of_formulas(articles):
    shown = dict(articles)
    for id in ledger().errata:
        columns = re.findall(r'<section class="(\w+)">(.*?)</section>', shown[id], re.DOTALL)
        assert [name for name, _ in columns] == ["printed", "counterexample", "repair"]
        assert all("<math>" in column for _, column in columns), id


def test_the_index_follows_the_papers_numbering():
    index = numbering.by_numbering(ledger().records.values())
    places = [r.entry.where for r in index["Propositions"]]
    numbered = [place for place in places if re.fullmatch(r"Proposition \d+", place)]
    assert numbered == [f"Proposition {n}" for n in range(1, 11)]
    listed = {record for records in index.values() for record in records}
    assert listed == {record for record in ledger().records.values() if record.entry.where}


def test_the_map_sees_through_lemmas_and_keeps_its_lines_apart():
    ids = ["inversion-lemma", "theorem-3", "theorem-1", "theorem-2"]
    lines = dependencies.lines_between([ledger().records[id] for id in ids])
    assert [line.users for line in lines] == [[2, 3], [], [3], []]
    cells = [(line.lane, row) for line in lines for row in range(line.first, line.last + 1)]
    assert len(cells) == len(set(cells))


def test_a_worked_instance_has_two_parameters_and_shows_both_sides():
    worked = worked_instance(ledger().records["theorem-1"].entry)
    values = {str(row.term): row.value for row in worked.values}
    assert values["n"] == 2 and values["λ"] != 1 and values["φ_0"].any()
    (comparison,) = worked.comparisons
    elsewhere, least = (side.value for side in comparison.sides)
    assert elsewhere > least > 0


def test_a_worked_instance_is_really_evaluated():
    with pytest.raises(ProofError, match="fails on an instance"):
        worked_instance(replace(stray, then=a * a < 0))
    with pytest.raises(ProofError, match="no instance"):
        worked_instance(replace(stray, given=[a * a < 0]))


def test_an_entry_of_a_new_module_goes_to_the_toolbox_and_its_words_stay_text():
    book = with_entry(stray)
    site = Site(book)
    assert site.contents.url("stray") == "toolbox.html#stray"
    card = site.typeset(book.records["stray"])
    assert "&lt;script&gt;" in card
    assert not re.search(r"<script|<img|<b>never", card)


def test_a_failed_proof_stops_the_book(cli, tmp_path, monkeypatch):
    broken = with_entry(replace(stray, then=eq(a * a, a)))
    monkeypatch.setattr(builder, "ledger", lambda: broken)
    monkeypatch.setattr(figures, "being_drawn", lambda numbers: nullcontext(iter(())))
    status, _, error = cli("book", "--out", tmp_path / "book")
    assert status == 1 and "stray failed" in error
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["index.html", "vdf-lemmas.html", "book.css", "example-12.png"])
def test_it_refuses_to_overwrite_before_any_long_work(cli, tmp_path, monkeypatch, name):
    monkeypatch.setattr(figures, "being_drawn", lambda numbers: pytest.fail("work has started"))
    (tmp_path / name).write_text("mine")
    status, _, error = cli("book", "--out", tmp_path)
    assert status == 2 and name in error and "--force" in error
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [(name, "mine")]


def test_force_replaces_the_books_files_and_no_others(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "being_drawn", lambda numbers: nullcontext(iter(())))
    monkeypatch.setattr(Site, "typeset", lambda site, record: "")
    monkeypatch.setattr(Site, "pages", lambda site, cards, examples: {"index.html": "new"})
    for name in ("index.html", "notes.txt"):
        (tmp_path / name).write_text("old")
    status, printed, _ = cli("book", "--out", tmp_path, "--force")
    assert status == 0 and (tmp_path / "index.html").as_uri() in printed
    assert [(tmp_path / name).read_text() for name in ("index.html", "notes.txt")] == ["new", "old"]
