"""Terms as plain text and as LaTeX. What is printed is always the term that was checked."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from rlsproof.proof.kernel.expansion import meaning
from rlsproof.proof.kernel.terms import DIM, INT, Arrow, Shape, Sort, Term
from rlsproof.proof.notation import FALSE, Definition, function, is_matrix
from rlsproof.proof.printing.layout import (
    at_variables,
    collected,
    evident_sizes,
    gathered,
    is_equivalence,
    is_unclear,
    is_usual_bound,
    prominence,
    split_product,
    summands,
)
from rlsproof.proof.printing.symbols import FORMS, name_parts

# How tightly each form binds: a part that binds less than its place needs is put in brackets.
_QUANTIFIED, _CONNECTED, _RELATION, _SUM, _PRODUCT, _RAISED, _ATOM = range(7)


@cache
def text(term: Term) -> str:
    return _Printer(tex=False).show(term)


@cache
def latex(term: Term) -> str:
    return _Printer(tex=True).show(term)


def declarations(*terms: Term, tex: bool = False) -> list[str]:
    """Where each free variable lives, such as "P_k, S_k ∈ ℝ^{n×n}"."""
    printer = _Printer(tex)
    groups: dict[str, list[str]] = {}
    for v in sorted(
        {v for term in terms for v in term.free}, key=lambda v: (v.sort != DIM, text(v))
    ):
        element = at_variables(v)[1]
        groups.setdefault(printer.space(element.sort), []).append(printer.show(element))
    return [printer.form("member", ", ".join(names), space) for space, names in groups.items()]


@dataclass
class _Printer:
    """`fixed` holds the sizes that the matrices nearby reveal. I and e_i show any other size."""

    tex: bool
    fixed: frozenset[Term] | None = None

    def form(self, name: str, *parts: str) -> str:
        return FORMS[name][self.tex].format(*parts)

    def show(self, term: Term, needed: int = _QUANTIFIED) -> str:
        shown, binding = self._term(term)
        # Only plain brackets let TeX break a long line inside them.
        bracket = "tall bracket" if r"\sum" in shown and binding >= _SUM else "bracket"
        return shown if binding >= needed else self.form(bracket, shown)

    def space(self, sort: Sort) -> str:
        if isinstance(sort, Shape):
            return self.form("space", self.show(sort.rows), self.show(sort.cols))
        return self.form("sizes" if sort == DIM else "integers" if sort == INT else "reals")

    def _term(self, term: Term) -> tuple[str, int]:
        if is_matrix(term):
            return self._operation(term)
        operands = term.args[1:] if term.op == "defined" else term.args
        return _Printer(self.tex, frozenset().union(*map(evident_sizes, operands)))._operation(term)

    def _operation(self, term: Term) -> tuple[str, int]:
        match term.op, term.args:
            case "variable", _ if term.data[0].endswith("+"):
                return self._application(term), _RAISED
            case (("variable" | "constant" | "apply"), _):
                return self._application(term), _ATOM
            case (("add" | "mul" | "number"), _):
                return self._arithmetic(term)
            case "zero", _:
                return "0", _ATOM
            case "identity", [n]:
                return self._script("I", "_", self.show(n)) if self._hides(n) else "I", _ATOM
            case "unit", [n, index]:
                name = self._script("e", "_", self._index(index))
                if self._hides(n):
                    return self._script(name, "^", f"({self.show(n)})"), _RAISED
                return name, _ATOM
            case "power", [a, exponent] if a.op == "zero":  # To the power 0 it is I, of some size.
                base = self._script("0", "_", self.form("size", *map(self.show, a.args)))
                return self._script(base, "^", self._index(exponent)), _RAISED
            case (("transpose" | "inverse"), [a]):
                return self.form(term.op, self.show(a, _ATOM)), _RAISED
            case "power", [a, exponent]:
                return self._script(self.show(a, _ATOM), "^", self._index(exponent)), _RAISED
            case "trace", [a]:
                return self.form("trace", self.show(a)), _ATOM
            case "sum", [summand, start, stop]:
                (index,), body = at_variables(summand)
                limits = self.show(index), self._index(start), self._index(stop - 1)
                return self.form("sum", *limits, self.show(body, _PRODUCT)), _SUM
            case "lambda", [bound, body]:
                return self.form("lambda", self.show(bound), self.show(body)), _QUANTIFIED
            case "defined", [_, *arguments]:
                return self._defined(term, arguments)
        return self._statement(term)

    def _hides(self, size: Term) -> bool:
        return self.fixed is not None and size not in self.fixed

    def _statement(self, term: Term) -> tuple[str, int]:
        match term.op, term.args:
            case "implies", [a, b] if b is FALSE:
                if a.op == "=":
                    return self.form("!=", *map(self.show, a.args)), _RELATION
                return self.form("not", self.show(a)), _RELATION
            case "implies", [a, b]:
                conditions = [a]
                while b.op == "implies" and b.args[1] is not FALSE:
                    conditions.append(b.args[0])
                    b = b.args[1]
                then = self.show(b, _CONNECTED if is_equivalence(b) else _QUANTIFIED)
                return self.form("implies", self._joined("and", conditions), then), _QUANTIFIED
            case "and", [a, _] if is_equivalence(term):
                return self._joined("iff", list(a.args)), _QUANTIFIED
            case (("and" | "or"), parts):
                return self._joined(term.op, list(parts)), _CONNECTED
            case (("forall" | "exists"), _):
                return self._quantified(term), _QUANTIFIED
            case ((">=" | ">"), [a, b]) if prominence(b) > prominence(a):
                return self.form(term.op.replace(">", "<"), self.show(b), self.show(a)), _RELATION
        return self.form(term.op, *map(self.show, term.args)), _RELATION

    def _quantified(self, term: Term) -> str:
        """A run of like quantifiers is worded once."""
        op, link = term.op, "implies" if term.op == "forall" else "and"
        domains = []
        while term.op == op:
            bound, term = term.args[0].args
            element = at_variables(bound)[1]
            domain = self.form("member", self.show(element), self.space(element.sort))
            if isinstance(bound.sort, Arrow):
                noun = "sequence" if bound.sort.source == INT else "function"
                domain = self.form(f"{noun}s" if op == "forall" else f"a {noun}", domain)
            if (
                term.op == link
                and term.args[1] is not FALSE
                and is_usual_bound(term.args[0], bound)
            ):
                domain, term = self.form(term.args[0].op, self.show(bound), "0"), term.args[1]
            domains.append(domain)
        wording = "several" if op == "exists" and len(domains) > 1 else op
        return self.form(wording, self.form("list", "", "").join(domains), self.show(term))

    def _joined(self, op: str, parts: list[Term]) -> str:
        shown = [
            self._joined(op, list(p.args))
            if p.op == op and not is_equivalence(p)
            else self.show(p, _RELATION)
            for p in parts
        ]
        return self.form(op, "", "").join(shown)

    def _arithmetic(self, term: Term) -> tuple[str, int]:
        signed = [split_product(part) for part in summands(term)]
        if term.sort == INT:
            signed = collected(signed)
        shown, binding = "", _ATOM
        for c, factors in signed:
            product, binding = self._product(abs(c), factors)
            sign = self.form("minus") if c < 0 else "+"
            shown += f" {sign} {product}" if shown else sign * (c < 0) + product
        alone = len(signed) == 1 and signed[0][0] >= 0
        return (shown, binding if alone else _SUM) if signed else ("0", _ATOM)

    def _product(self, c: Fraction, factors: list[Term]) -> tuple[str, int]:
        if c == 1 and len(factors) == 1:
            shown, binding = self._term(factors[0])
            return (
                (self.form("bracket", shown), _ATOM) if factors[0].op == "add" else (shown, binding)
            )
        size = (
            str(c) if c.denominator == 1 else self.form("fraction", *map(str, c.as_integer_ratio()))
        )
        if not factors:
            return size, _ATOM if c.denominator == 1 else _PRODUCT
        shown = "" if c == 1 else size if c.denominator == 1 or self.tex else f"({size})"
        for factor in gathered(sorted(factors, key=is_matrix)):
            part = self.show(factor, _RAISED)
            joint = "dotted" if part.lstrip("{")[0].isdigit() else "product"
            shown = self.form(joint, shown, part) if shown else part
        return shown, _PRODUCT

    def _application(self, term: Term) -> str:
        arguments: list[Term] = []
        while term.op == "apply":
            term, argument = term.args
            arguments.insert(0, argument)
        if term.op not in ("variable", "constant"):
            return self.show(term, _ATOM) + self.form(
                "bracket", ", ".join(map(self.show, arguments))
            )
        base, subscripts = name_parts(term.data[0], term.data[1], tex=self.tex)
        sort = term.sort
        while arguments and isinstance(sort, Arrow) and sort.source == INT:
            subscripts.append(self._index(arguments.pop(0)))
            sort = sort.target
        shown = self._script(base, "_", ",".join(subscripts)) if subscripts else base
        return (
            shown + self.form("bracket", ", ".join(map(self.show, arguments)))
            if arguments
            else shown
        )

    def _defined(self, term: Term, arguments: list[Term]) -> tuple[str, int]:
        definition = term.data
        if not isinstance(definition, Definition) or meaning(definition(*arguments)) != meaning(
            term
        ):
            return self._term(term.args[0])  # a name that does not fit is never shown

        def fill(place: re.Match[str]) -> str:
            argument = arguments[int(place[2])]
            variables, body = at_variables(argument)
            before, after = place.string[: place.start()], place.string[place.end() :]
            if place[1] == "@":
                return ", ".join(map(self.show, variables))
            if variables and f"@{place[2]}" not in place.string and is_unclear(argument):
                enclosed = before.endswith("(") and after.startswith(")")
                return self.show(function(variables, body), _QUANTIFIED if enclosed else _ATOM)
            if place[1] == "#":
                return self._index(body) if re.search(r"_\{[^}]*$", before) else self.show(body)
            raised = re.match(r"}?\^|[ᵀ²⁻]", after)
            return self.show(body, _ATOM if raised else _RAISED)

        # No line can break inside braces, and the base of a power is an atom that needs none.
        template = re.sub(r"\{(%\d)\}\^", r"\1^", definition.latex) if self.tex else definition.text
        compound = " " in definition.text or definition.text.startswith("Σ")
        binding = _RELATION if term.sort == FALSE.sort else _PRODUCT if compound else _RAISED
        shown = re.sub(r"([#%@])(\d)", fill, template)
        return shown if self.tex else re.sub(r"_\{(\w)\}", r"_\1", shown), binding

    def _index(self, term: Term) -> str:
        shown = self.show(term)
        return shown if self.tex else shown.replace(" + ", "+").replace(" − ", "−")

    def _script(self, base: str, mark: str, script: str) -> str:
        if self.tex:
            return f"{base}{mark}{{{script}}}"
        if (mark, script) == ("^", "2"):
            return f"{base}²"
        plain = script.isalnum() and "²" not in script
        return f"{base}{mark}{script}" if plain else f"{base}{mark}{{{script}}}"
