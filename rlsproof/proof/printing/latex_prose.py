"""Words and formulas, which are written with Unicode letters, as LaTeX that pdflatex accepts."""

import re
import unicodedata

_TABLE = r"""
    ≥\ge ≤\le ≠\ne →\to ∞\infty ×\times ·\cdot −- ‖\| ⇒\Rightarrow ⇔\Leftrightarrow ∈\in
    ≡\equiv ⊥\perp √\surd …\ldots ±\pm ≈\approx ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ↦\mapsto
    ′{}' ℝ\mathbb{R} << >> || ∑\sum ∫\int ⊂\subset ⊆\subseteq ½\frac12 ∘\circ ∗\ast
"""
_MATH = {pair[0]: pair[1:] for pair in _TABLE.split()}
_TEXT = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "–": "--",
}
_ACCENTS = {"\N{COMBINING TILDE}": "tilde", "\N{COMBINING CIRCUMFLEX ACCENT}": "hat"}
_ACCENTS |= {"\N{COMBINING MACRON}": "bar", "\N{COMBINING OVERLINE}": "bar"}

# From a formula as text to LaTeX, in this order. Single letters and signs are left to `_symbol`.
_FORMULA_RULES = (
    (r"Σ_\{(.*?)\.\.(.*?)\}", r"∑_{\1}^{\2}"),
    (r"‖(.*?)‖", r"\\lVert \1\\rVert "),
    (r"\(([^/]*) / \(([^/]*)\)\) I", r"\\dfrac{\1}{\2} I"),
    (r" for all ", r"\\text{ for all }"),
    (r" and ", r"\\text{ and }"),
    (r"lim sup ", r"\\limsup "),
    (r"exp|det", r"\\\g<0>"),
    (r"\*", r"^{*}"),
    ("ᵀ", r"^{\\mathsf T}"),
    ("…", r"\\cdots "),
)
_SCRIPTS = {"^": "⁺⁻¹²", "_": "₀₁₂"}
_BETWEEN_FACTORS = re.compile(r"(?<=[^-+−=<>≤≥/,]) (?=[^-+−=<>≤≥/])")


def formula_to_latex(formula: str) -> str:
    """A displayed formula of a statement in words, for mathematics mode."""
    formula = _BETWEEN_FACTORS.sub("\0", formula)
    for pattern, replacement in _FORMULA_RULES:
        formula = re.sub(pattern.replace(" ", "[ \0]"), replacement, formula)
    for mark, raised in _SCRIPTS.items():
        formula = re.sub(f"[{raised}]+", rf"{mark}{{\g<0>}}", formula)
    formula = unicodedata.normalize("NFKC", formula)  # which lowers the raised characters
    for accent, name in _ACCENTS.items():
        formula = re.sub(f"(.){accent}", rf"\\{name}{{\1}}", formula)
    signs = {"−": "-", "\0": r" \, "}
    return "".join(signs.get(c) or (c if c.isascii() else _symbol(c) or c) for c in formula)


def to_latex(words: str) -> str:
    pieces = re.findall(r"(?<=\S)[_^](?:\{[^{}]*\}|\w)|.[\u0300-\u036f]?", words, flags=re.DOTALL)
    return re.sub(r"(?<!\\)\$\$", " ", "".join(map(_piece, pieces)))


def _piece(piece: str) -> str:
    if len(piece) > 1 and piece[0] in "_^":
        inside = "".join(_symbol(c) or _escaped(c) for c in piece[1:].strip("{}"))
        return f"${{}}{piece[0]}{{{inside}}}$"
    if piece[1:] in _ACCENTS:
        return rf"$\{_ACCENTS[piece[1:]]}{{{_symbol(piece[0]) or piece[0]}}}$"
    symbol = _symbol(piece[0])
    return f"${symbol}$" if symbol else _escaped(piece)


def _escaped(character: str) -> str:
    return _TEXT.get(character, "\\" + character if character in "{}$&#%_" else character)


def _symbol(character: str) -> str | None:
    """The character in mathematics mode, or None for ordinary text."""
    if character in _MATH:
        return _MATH[character] + " "
    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind in ("<super>", "<sub>"):
        plain = chr(int(code, 16))
        return "{}" + ("^" if kind == "<super>" else "_") + f"{{{_symbol(plain) or plain}}}"
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek is None:
        return None
    name = greek[2].lower().replace("lamda", "lambda").replace("epsilon", "varepsilon")
    return "\\" + (name if greek[1] == "SMALL" else name.capitalize()) + " "
