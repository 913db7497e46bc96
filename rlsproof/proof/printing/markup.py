"""Formulas and words as HTML, with the mathematics in MathML.

Browsers do not break a line inside MathML. So a long formula is cut into nested parts, loosest
joint first, and the style sheet makes each part an inline block: a line then breaks at "and"
before it breaks at "=", and there before it breaks inside a sum or a product.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from markupsafe import Markup, escape

# Widths in symbols: a part that is never cut, and about a line on a phone and on a desktop.
_SHORT, _NARROW_LINE, _WIDE_LINE = 16, 28, 64
# The kinds of place at which a line may break, the most welcome first.
_CLAUSE, _CONNECTIVE, _PHRASE, _LIST, _RELATION, _SUM, _PRODUCT = range(7)
_JOINTS = {
    **dict.fromkeys((r"\Rightarrow", r"\Leftrightarrow"), _CLAUSE),
    **dict.fromkeys((r"\text{ and }", r"\text{ or }"), _CONNECTIVE),
    **dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\ne", r"\in", r"\mapsto"), _RELATION),
    **dict.fromkeys(("+ ", "- "), _SUM),  # A sign has no space after it.
    **dict.fromkeys((r"\,", r"\cdot"), _PRODUCT),
}
_JOINTS_AFTER = {r"\text{: }": _CLAUSE, r"\text{ with }": _CLAUSE, ",": _LIST}
_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\[A-Za-z]+|\\.|(?<= )[+-] |.", re.DOTALL)

# Browsers implement MathML Core, which has no `mathvariant` and pads every operator.
_CORE = {
    ' xmlns="http://www.w3.org/1998/Math/MathML" display="inline"': "",
    '<mi mathvariant="sans-serif">T': "<mi>\N{MATHEMATICAL SANS-SERIF CAPITAL T}",
    "<mover>": '<mover accent="true">',
    '<mo stretchy="false">&#x0007E;': '<mo stretchy="false">&#x002DC;',
    '<mo stretchy="true">&#x000AF;': '<mo stretchy="false">&#x000AF;',
    "<mo>&#x0005E;": '<mo stretchy="false">&#x002C6;',
    "<mo>&#x02016;": '<mo stretchy="false" lspace="0" rspace="0">&#x02016;',
    "<mi>&#x02032;": '<mi class="prime">&#x02032;',
}
_NOTEBOOK_STYLE = (
    ".rlsproof .part{display:inline-block;baseline-source:first}"
    ".rlsproof .word{white-space:pre-wrap}"
    ".rlsproof .row{display:grid;grid-template-columns:3em 1fr;align-items:baseline;margin:.3em 0}"
    ".rlsproof mover>mo{position:relative;top:-.12em}"
    ".rlsproof math{font-size:1.15em}"
)


class _Token(NamedTuple):
    tex: str
    joint: tuple[int, int] | None  # for a break before it: the depth in brackets, then the kind
    is_word: bool


@cache
def mathml(tex: str) -> Markup:
    """A formula in LaTeX, as MathML that can break across lines."""
    tex = re.sub(r"\\left(?=\()|\\right(?=\))", "", tex).replace(r" : \ ", r"\text{: }")
    return Markup(_part(list(_tokens(tex))))


def words(prose: str) -> Markup:
    """Plain words, in which x_1 and λ^{k−i} get their subscript and superscript."""

    def script(found: re.Match[str]) -> str:
        tag = "sub" if found[1] == "_" else "sup"
        return f"<{tag}>{found[2] or found[3] or found[4]}</{tag}>"

    pattern = r"(?<=\S)([_^])(?:\{([^{}]+)\}|\(((?:[^()]|\([^()]*\))+)\)|(\w))"
    return Markup(re.sub(pattern, script, str(escape(prose))))


def in_notebook(body: Markup) -> str:
    return f'<div class="rlsproof"><style>{_NOTEBOOK_STYLE}</style>{body}</div>'


def _tokens(tex: str) -> Iterator[_Token]:
    groups = brackets = 0  # Nothing is cut inside a group.
    pending: int | None = None
    for token in _TOKEN.findall(tex):
        if token == " " or (token == r"\ " and not groups):
            continue
        kind = _JOINTS.get(token) if pending is None else pending
        is_word = token.startswith(r"\text{") and not groups
        yield _Token(token, None if groups or kind is None else (brackets, kind), is_word)
        is_phrase = (
            is_word
            and token not in _JOINTS
            and _inside(token).startswith((" ", ","))
            and token[-2] == " "
        )
        pending = _JOINTS_AFTER.get(token, _PHRASE if is_phrase else None)
        # \begin and \end each come with a name in braces, so a matrix is one group too.
        groups += (token in ("{", r"\begin")) - (token in ("}", r"\end"))
        brackets += (token in ("(", r"\lVert", r"\{")) - (token in (")", r"\rVert", r"\}"))


def _part(tokens: Sequence[_Token], in_algebra: bool = False) -> str:
    width = _width(tokens)
    joints = [token.joint for token in tokens[1:] if token.joint]
    if not joints or width <= _SHORT:
        inside = "".join(
            _run(tuple(token.tex for token in run), is_word)
            for is_word, run in groupby(tokens, lambda token: token.is_word)
        )
    else:
        loosest = min(joints)
        cuts = [i for i, token in enumerate(tokens) if i == 0 or token.joint == loosest]
        algebra = loosest[1] >= _RELATION
        inside = "".join(_part(tokens[a:b], algebra) for a, b in pairwise([*cuts, len(tokens)]))
    # Algebra that cannot fit on a line of its own had better start on the line before.
    if in_algebra and width > _WIDE_LINE:
        return inside
    return f'<span class="part{" long" * (in_algebra and width > _NARROW_LINE)}">{inside}</span>'


def _inside(word: str) -> str:
    return word.removeprefix(r"\text{").removesuffix("}")


def _width(tokens: Sequence[_Token]) -> int:
    silent = ("{", "}", "_", "^", r"\,", r"\mathsf")
    return sum(len(_inside(t.tex)) if t.is_word else t.tex not in silent for t in tokens)


@cache
def _run(tokens: tuple[str, ...], is_word: bool) -> str:
    if is_word:
        return f'<span class="word">{escape("".join(map(_inside, tokens)))}</span>'
    from latex2mathml.converter import convert  # It takes a while to load its table of symbols.

    tex = tokens[0]
    for before, token in pairwise(tokens):
        is_sign = token == "-" and before in ("(", *_JOINTS)  # to be set close to its operand
        tex += r"\text{−}" if is_sign else " " * (before[1:].isalpha() and token.isalpha()) + token
    # An operator at either end keeps its spacing if it has an empty operand there.
    ends = (*_JOINTS, ",")
    converted = convert("{}" * (tokens[0] in ends) + tex + "{}" * (tokens[-1] in ends))
    for written, core in _CORE.items():
        converted = converted.replace(written, core)
    return re.sub(r"<mo>([A-Za-z]{2,})</mo>", r"<mi>\1</mi>", converted)
