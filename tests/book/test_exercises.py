import re
from fractions import Fraction
from html import unescape

import pytest

from rlsproof import InputError
from rlsproof.exercises import EXERCISES, exercise, eye, inverse, n, norm2, p, quad, trace
from rlsproof.exercises.symbols import P, P_next, S, S_next, a, b, c, lam, phi, sigma, theta, x, y
from rlsproof.proof.notation import integers, matrix, total

E, G = matrix("E", n, p), matrix("G", n, n)
(i,) = integers("i")
I2 = [[1, 0], [0, 1]]
INFORMATION = lam * inverse(P) + phi.T @ phi


def slow(*values):
    """A wrong answer with inverses keeps the search busy for seconds."""
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.parametrize("name", EXERCISES)
def test_the_solution_is_accepted(name):
    task = exercise(name)
    feedback = task.check(task.solution)
    assert feedback and feedback.verdict == "accepted"
    assert task.title in repr(task) and "<math>" in task._repr_html_()
    assert "Accepted" in repr(feedback) and "<math>" in feedback._repr_html_()


def test_there_are_ten_or_more_of_three_kinds():
    assert len(EXERCISES) >= 10
    assert len({exercise(name).kind for name in EXERCISES}) == 3


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("correction", P_next @ phi.T @ y - P_next @ (phi.T @ phi).T @ theta),
        ("gain", P @ phi.T @ inverse(eye(p) + phi @ P @ phi.T / lam) / lam),
        ("gain", (inverse(lam * eye(p) + phi @ P @ phi.T) @ phi @ P).T),
        ("every-other-step", (1 / lam - lam) / c / c),
        ("weighted-error", (x.T @ S * lam).T),
        ("joseph-error", E @ E.T + (E @ phi) @ P @ (E @ phi).T / lam),
        ("fading-information", (lam * x).T @ S @ (lam * x)),
        ("shear", 2 * a * a + a * b + 30 * b * b),
        ("rls-energy", 3 * x.T @ S @ x),
        ("rls-energy", norm2(S @ x) + quad(x, S)),
        ("frozen-gain", trace(inverse(2 * G) @ x @ x.T)),
        ("loud-wind-up", {"P": I2, "phi": [[0, 10.0]], "lam": 0.25}),
    ],
)
def test_another_right_answer_is_accepted(name, answer):
    assert exercise(name).check(answer).verdict == "accepted"


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("correction", 0),
        slow("correction", P_next @ phi.T @ y),
        slow("gain", P @ phi.T @ inverse(eye(p) + phi @ P @ phi.T)),
        slow("every-other-step", (1 - lam) / c**2),
        ("weighted-error", S @ x),
        ("wind-up-rate", sigma * x),
        slow("joseph-error", E @ E.T),
        ("fading-information", lam * quad(x, S)),
        ("cao-forgetting", S @ phi.T),
        ("ridge-at-rest", lam * S @ x),
        ("shear", a * a + 7 * b * b),
        slow("rls-energy", norm2(x)),
        ("rls-energy", -quad(x, S)),
        ("frozen-gain", norm2(x)),
        ("swapped-transposes", {"P": I2, "phi": I2}),
        ("swapped-transposes", {"P": [[0, 0], [0, 0]], "phi": [[0, 1], [0, 0]]}),
        ("busy-is-not-exciting", {"phi_0": [0, 0], "phi_1": [0, 0]}),
        ("error-can-grow", {"S": I2, "phi": [2, 1], "x": [1, 0]}),
        ("loud-wind-up", {"P": I2, "phi": [10, 0], "lam": 0}),
        ("negative-variance", {"P": 1, "K_hat": 2}),
        ("any-forgetting-matrix", {"S": I2, "Lam": [[2, 0], [0, 2]]}),
    ],
)
@pytest.mark.sweep(2)
def test_a_wrong_answer_is_shown_where_it_fails(name, answer):
    feedback = exercise(name).check(answer)
    assert not feedback and feedback.verdict == "wrong"
    assert re.search(r"\bat +\S+ = ", repr(feedback))


@pytest.mark.parametrize("name", ["shear", "rls-energy", "frozen-gain"])
def test_a_constant_is_no_lyapunov_function(name):
    task = exercise(name)
    assert {task.check(V).verdict for V in (0, 1, task.solution + 1)} == {"wrong"}


def test_the_instance_in_the_feedback_is_a_real_one():
    shown = repr(exercise("shear").check(a * a + b * b))
    u, v = map(Fraction, re.search(r"a = (\S+), b = (\S+)", shown.replace("−", "-")).groups())
    assert (u / 2 + 2 * v) ** 2 + (v / 2) ** 2 > u * u + v * v


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        *((name, exercise(name).left) for name in EXERCISES if exercise(name).kind == "identity"),
        ("gain", inverse(INFORMATION) @ phi.T),
        ("gain", total(inverse(INFORMATION), i, 0, 1) @ phi.T),
        ("weighted-error", lam * S @ inverse(S) @ S @ x),
        ("rls-energy", quad(x, S_next)),
    ],
)
def test_restating_the_question_is_not_accepted(name, answer):
    assert exercise(name).check(answer).verdict == "disallowed"


def test_an_answer_that_may_divide_by_zero_is_not_accepted():
    assert not exercise("wind-up-rate").check(sigma * x / lam + 0 * x / (lam - lam))


def test_what_cannot_be_decided_is_called_unknown():
    # It fails only at λ = 7, which is not among the values that are tried.
    feedback = exercise("weighted-error").check(lam * S @ x * (lam - 7) / (lam - 7))
    assert not feedback and feedback.verdict == "unknown" and "may be right" in repr(feedback)


@pytest.mark.parametrize(
    ("name", "answer", "message"),
    [
        ("gain", "P @ phi.T", "task.symbols"),
        ("gain", ..., "task.symbols"),
        ("gain", P, "size n × p, not a matrix of size n × n"),
        ("gain", P > 0, "not a statement"),
        ("shear", 0.5, "exact number"),
        ("shear", None, "not a term"),
        ("loud-wind-up", {"P": I2}, "give exactly these values"),
        ("loud-wind-up", P, "give exactly these values"),
        ("loud-wind-up", {"P": I2, "phi": [1, 2, 3], "lam": 1}, "size of phi"),
        ("loud-wind-up", {"P": I2, "phi": [], "lam": 1}, "phi has shape"),
        ("loud-wind-up", {"P": I2, "phi": [1, 2], "lam": [1]}, "one number"),
        ("loud-wind-up", {"P": [[1, 0], [1]], "phi": [1, 2], "lam": 1}, "P"),
        ("loud-wind-up", {"P": I2, "phi": [1, 2], "lam": "1 + 1"}, "lam"),
        ("loud-wind-up", {"P": I2, "phi": [1, 2], "lam": float("nan")}, "lam"),
        ("gian", 0, "did you mean 'gain'"),
    ],
)
def test_bad_input_gets_a_message(name, answer, message):
    with pytest.raises(InputError, match=message):
        exercise(name).check(answer)


@pytest.mark.xdist_group("proofs")
def test_the_code_that_the_book_shows_runs(book):
    text = "".join(page.read_text(encoding="utf-8") for page in sorted(book.glob("*.html")))
    snippets = [unescape(code) for code in re.findall(r"<pre><code>(.*?)</code>", text, re.DOTALL)]
    assert len(snippets) > len(EXERCISES)
    for code in snippets:
        blanks_filled = re.sub(r"check\(.*\.\.\..*", "check(task.solution)", code)
        exec(blanks_filled, {"exercise": exercise})
