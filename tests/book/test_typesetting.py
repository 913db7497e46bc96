"""What is printed says what the term says, as text, as LaTeX and as MathML."""

import re
from html import unescape

import pytest
from latex2mathml.converter import convert

from rlsproof.derivations import entry
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import (
    all_of,
    dimensions,
    eq,
    exists,
    eye,
    forall,
    function,
    iff,
    implies,
    integers,
    inverse,
    matrix,
    reals,
    sequence,
    trace,
    unit,
    zeros,
)
from rlsproof.proof.printing import exposition, markup
from rlsproof.proof.printing.terms import latex, text

n, p = dimensions("n p")
j, k = integers("j k")
a, b = reals("a b")
s, A, A_next = sequence("s"), matrix("A", n, n), matrix("A+", n, n)


def symbols(html):
    return "".join(unescape(re.sub(r"<[^>]*>", "", html)).split())


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        (s(k * k), "s_{k²}"),
        (s(k) ** 2, "s_k²"),
        (inverse(A_next), "(A⁺)⁻¹"),
        (eq(trace(eye(3)), trace(eye(2)) + 1), "tr(I_3) = tr(I_2) + 1"),
        (a * eye(n) <= A, "A ≥ a I"),
        (trace(eye(p)) * eye(n) <= A, "A ≥ tr(I_p) I"),
        (trace(trace(A) * eye(n)), "tr(tr(A) I_n)"),
        (eq(unit(n, k).T @ unit(n, k), eye(1)), "(e_k^{(n)})ᵀ e_k^{(n)} = I_1"),
        (trace(zeros(n, n) ** k), "tr(0_{n×n}^k)"),
        (bounded(s), "s_k is bounded"),
        (bounded(function(j, s(k))), "(j ↦ s_k) is bounded"),
        (bounded(function(j, s(j + k))), "(j ↦ s_{j+k}) is bounded"),
        (implies(a > 0, iff(b > 0, a * b > 0)), "a > 0 ⇒ (b > 0 ⇔ a b > 0)"),
        (all_of(a > 0, iff(b > 0, a * b > 0)), "a > 0 and (b > 0 ⇔ a b > 0)"),
        (forall([k, a], s(k) > a), "for all k ≥ 0, a ∈ ℝ: s_k > a"),
        (exists([a, b], a > b), "there are a ∈ ℝ, b ∈ ℝ with a > b"),
        (forall(a, exists(b, b > a)), "for all a ∈ ℝ: there is b ∈ ℝ with b > a"),
        (forall(s, s(0) > 0), "for all sequences s_k ∈ ℝ: s_0 > 0"),
    ],
)
def test_the_text_leaves_no_doubt(term, shown):
    assert text(term) == shown
    assert "\\" not in markup.mathml(latex(term))


@pytest.mark.parametrize("name", ["theorem-1", "proposition-2", "proposition-4", "vdf-blocks"])
def test_cutting_a_formula_into_parts_loses_no_symbol(name):
    claim = entry(name).entry
    for term in (*claim.given, claim.then):
        whole = symbols(convert(latex(term))).translate(str.maketrans("^~T", "ˆ˜𝖳"))
        assert symbols(markup.mathml(latex(term))) == whole


def test_a_long_formula_is_cut_at_its_loosest_joint_first():
    side = A @ (A + A_next).T @ A
    html = markup.mathml(latex(all_of(eq(side, side.T), side >= A + A_next)))
    depth, outer = 0, []
    for tag, words in re.findall(r"(</?span)[^>]*>(.*?)(?=</?span|$)", html):
        depth += 1 if tag == "<span" else -1
        outer += [""] if (tag, depth) == ("<span", 2) else []
        outer[-1:] = [piece + symbols(words) for piece in outer[-1:]]
    assert len(outer) == 2 and outer[1].startswith("and")


def test_words_get_their_scripts_and_stay_text():
    assert markup.words("λ^{k−i} P_k <b>") == "λ<sup>k−i</sup> P<sub>k</sub> &lt;b&gt;"
    assert "<b>" not in markup.mathml(latex(reals("<b>")[0] > 0))


def test_a_short_formula_is_not_split_across_lines_of_text():
    item = exposition.Item([exposition.formula(eq(s(i), 1)) for i in range(40)])
    lines = exposition.as_text("", [("", [item])], width=50).splitlines()[1:]
    assert len(lines) > 1 and all(line.endswith(" = 1") for line in lines)


@pytest.mark.xdist_group("proofs")
def test_a_claim_is_typeset_in_a_notebook_with_its_proof_and_errata():
    html = entry("lemma-1")._repr_html_()
    assert "<math>" in html and "\\" not in html
    assert all(word in html for word in ("Status: proved", "Proof", "Counterexample"))


@pytest.mark.parametrize(
    ("formula", "tex"),
    [
        (
            "θ̃_k = λ^{k−l} P_k P_l⁻¹ θ̃_l.",
            r"\tilde{\theta}_k=\lambda^{k-l}P_kP_l^{-1}\tilde{\theta}_l.",
        ),
        (
            "Σ_{i=0..k−1} φ_iᵀ ≥ ‖x_{k₀}‖²",
            r"\sum_{i=0}^{k-1}\phi_i^{\mathsfT}\ge\lVertx_{k_{0}}\rVert^{2}",
        ),
        ("P̄ < K* and P⁺ = exp(b)", r"\bar{P}<K^{*}\text{and}P^{+}=\exp(b)"),
    ],
)
def test_a_displayed_formula_in_words_is_typeset(formula, tex):
    (item,) = exposition.paragraphs(f" {formula}")
    assert item.parts[0].text == formula
    assert item.parts[0].latex.replace(r"\,", "").replace(" ", "") == tex
