"""The exercises' notebook, run in a real kernel."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from rlsproof.derivations.ledger import ledger
from rlsproof.exercises import EXERCISES, exercise
from rlsproof.paper.book import notebook
from rlsproof.paper.book.pages import Site

# Typed as a student would, to show that the cells name their symbols. The rest use task.solution.
TYPED = {
    "gain": "P @ phi.T @ inverse(lam * eye(p) + phi @ P @ phi.T)",
    "correction": "P_next @ phi.T @ (y - phi @ theta)",
    "rls-energy": "quad(x, S)",
}


@pytest.fixture
def shipped():
    return nbformat.reads(notebook.notebook(Site(ledger()).contents.exercises), as_version=4)


@pytest.fixture
def verdicts(tmp_path, monkeypatch):
    """Run all cells, and give the headline that each exercise's cell shows."""
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):  # not the user's own
        monkeypatch.setenv(name, str(tmp_path))

    def run(document):
        NotebookClient(document, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
        found = {}
        for id, cell in answer_cells(document).items():
            (output,) = cell.outputs
            found[id] = re.search("<h4>(.*?)</h4>", output.data["text/html"])[1]
        return found

    return run


def answer_cells(document):
    cells = {cell.id: cell for cell in document.cells}
    return {id: cells[f"answer-{id}"] for id in EXERCISES}


def fill(cell, answer):
    """Put a formula in the cell's one blank, or each value of a dict in the blank of its name."""
    if isinstance(answer, dict):
        cell.source = re.sub(r"(\w+)=\.\.\.", lambda m: f"{m[1]}={answer[m[1]]!r}", cell.source)
    else:
        cell.source = cell.source.replace("...", answer)


def test_it_is_a_valid_notebook_that_states_each_task_before_its_cell(shipped):
    nbformat.validate(shipped)
    for id, cell in answer_cells(shipped).items():
        task, statement = exercise(id), shipped.cells[shipped.cells.index(cell) - 1].source
        assert all(words in statement for words in (task.title, task.question, task.hint))
        formulas = re.findall(r"\$(.*?)\$", statement)
        assert len(formulas) > len(task.given) and all(f == f.strip() for f in formulas)


@pytest.mark.long
def test_as_shipped_it_runs_to_the_end_and_accepts_nothing(shipped, verdicts):
    assert verdicts(shipped) == dict.fromkeys(EXERCISES, "Not answered yet")


@pytest.mark.long
def test_with_the_solutions_filled_in_every_answer_is_accepted(shipped, verdicts):
    for id, cell in answer_cells(shipped).items():
        solution = exercise(id).solution
        fill(cell, solution if isinstance(solution, dict) else TYPED.get(id, "task.solution"))
    assert verdicts(shipped) == dict.fromkeys(EXERCISES, "Accepted")


@pytest.mark.long
def test_a_mistake_gets_feedback_and_does_not_stop_the_rest(shipped, verdicts):
    cells = answer_cells(shipped)
    fill(cells["gain"], "P")
    fill(cells["weighted-error"], "S @ x")
    fill(cells["negative-variance"], {"P": 1, "K_hat": 2})
    assert verdicts(shipped) == dict.fromkeys(EXERCISES, "Not answered yet") | {
        "gain": "Not in the form asked for",
        "weighted-error": "Wrong",
        "negative-variance": "Wrong",
    }
    assert "must be a matrix of size n × p" in cells["gain"].outputs[0].data["text/plain"]


@pytest.mark.xdist_group("proofs")
def test_the_book_has_it_and_links_to_it(book, shipped):
    assert nbformat.read(book / notebook.FILE_NAME, as_version=4) == shipped
    assert f'href="{notebook.FILE_NAME}"' in (book / "exercises.html").read_text("utf-8")
