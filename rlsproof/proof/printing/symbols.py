"""How operations and names are printed: "theta~_0" is θ̃ with the subscript 0."""

import re
import unicodedata

# Each form as plain text and as LaTeX.
FORMS = {
    "bracket": ("({0})", "({0})"),
    "tall bracket": ("({0})", r"\left({0}\right)"),
    "product": ("{0} {1}", r"{0} \, {1}"),
    "dotted": ("{0} · {1}", r"{0} \cdot {1}"),
    "minus": ("−", "-"),
    "fraction": ("{0}/{1}", r"\frac{{{0}}}{{{1}}}"),
    "transpose": ("{0}ᵀ", r"{0}^{{\mathsf T}}"),
    "inverse": ("{0}⁻¹", "{0}^{{-1}}"),
    "trace": ("tr({0})", r"\operatorname{{tr}}({0})"),
    "sum": ("Σ_{{{0}={1}..{2}}} {3}", r"\sum_{{{0}={1}}}^{{{2}}} {3}"),
    "lambda": ("{0} ↦ {1}", r"{0} \mapsto {1}"),
    "=": ("{0} = {1}", "{0} = {1}"),
    "!=": ("{0} ≠ {1}", r"{0} \ne {1}"),
    ">=": ("{0} ≥ {1}", r"{0} \ge {1}"),
    ">": ("{0} > {1}", "{0} > {1}"),
    "<=": ("{0} ≤ {1}", r"{0} \le {1}"),
    "<": ("{0} < {1}", "{0} < {1}"),
    "false": ("a contradiction", r"\text{{a contradiction}}"),
    "not": ("not ({0})", r"\text{{not }} ({0})"),
    "and": ("{0} and {1}", r"{0} \ \text{{ and }} \ {1}"),
    "or": ("{0} or {1}", r"{0} \ \text{{ or }} \ {1}"),
    "iff": ("{0} ⇔ {1}", r"{0} \ \Leftrightarrow \ {1}"),
    "implies": ("{0} ⇒ {1}", r"{0} \ \Rightarrow \ {1}"),
    "forall": ("for all {0}: {1}", r"\text{{for all }} {0} : \ {1}"),
    "exists": ("there is {0} with {1}", r"\text{{there is }} {0} \text{{ with }} {1}"),
    "several": ("there are {0} with {1}", r"\text{{there are }} {0} \text{{ with }} {1}"),
    "sequences": ("sequences {0}", r"\text{{sequences }} {0}"),
    "functions": ("functions {0}", r"\text{{functions }} {0}"),
    "a sequence": ("a sequence {0}", r"\text{{a sequence }} {0}"),
    "a function": ("a function {0}", r"\text{{a function }} {0}"),
    "size": ("{0}×{1}", r"{0} \times {1}"),
    "list": ("{0}, {1}", r"{0}, \ {1}"),
    "member": ("{0} ∈ {1}", r"{0} \in {1}"),
    "space": ("ℝ^{{{0}×{1}}}", r"\mathbb{{R}}^{{{0} \times {1}}}"),
    "reals": ("ℝ", r"\mathbb{{R}}"),
    "integers": ("ℤ", r"\mathbb{{Z}}"),
    "sizes": ("{{1, 2, …}}", r"\{{1, 2, \ldots\}}"),
}

_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "pi",
    "rho",
    "sigma",
    "tau",
    "phi",
    "chi",
    "psi",
    "omega",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Phi",
    "Psi",
    "Omega",
]
_MARKS = {
    "": ("{}", "{}"),
    "~": ("{}\N{COMBINING TILDE}", r"\tilde{{{}}}"),
    "^": ("{}\N{COMBINING CIRCUMFLEX ACCENT}", r"\hat{{{}}}"),
    "-": ("{}\N{COMBINING MACRON}", r"\bar{{{}}}"),
    "+": ("{}⁺", "{{{}^{{+}}}}"),
    "*": ("{}*", r"{{{}^{{\ast}}}}"),
}


def name_parts(name: str, primes: int, *, tex: bool) -> tuple[str, list[str]]:
    """The printed base, and a list with the subscript if there is one."""
    parts = re.fullmatch(r"([A-Za-z]+)([~^+*-]?)(?:_([A-Za-z0-9,]+))?", name)
    if parts is None:
        plain = re.sub(r"[\\{}$&#%^_~]", " ", name)
        return (rf"\text{{{plain}}}" if tex else name) + "′" * primes, []
    base = _MARKS[parts[2]][tex].format(_word(parts[1], tex))
    if primes:
        base = "{" + base + "'" * primes + "}" if tex else base + "′" * primes
    return base, [_word(parts[3], tex)] if parts[3] else []


def _word(word: str, tex: bool) -> str:
    if word not in _GREEK:
        return rf"\mathrm{{{word}}}" if tex and len(word) > 1 and word.isalpha() else word
    if tex:
        return r"\varepsilon" if word == "epsilon" else f"\\{word}"
    case = "CAPITAL" if word[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")
