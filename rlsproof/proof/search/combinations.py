"""Writing a polynomial as a sum of products of quantities that are known not to be negative.

cones.py does this for a step whose facts were chosen by hand. Here there are hundreds of them, so
only products that share a monomial with the goal are formed.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from rlsproof.proof.search.normal_forms import NormalForms
from rlsproof.proof.search.polynomials import Monomial, Polynomial, Word, quotient, times
from rlsproof.proof.search.simplex import strict_weights

_MOST_COLUMNS = 4000  # of the linear program, which takes about a second at this size
_TERMS_PER_WORK = 4  # Multiplying or dividing monomials costs far less than rewriting one.
_PASSES = 2  # The products of one pass bring in monomials that those of the next can cancel.


class Quantity(NamedTuple):
    value: Polynomial
    strict: bool


class Product(NamedTuple):
    """A quantity times factors, each named by its position."""

    base: int
    factors: tuple[int, ...] = ()


def combination(
    forms: NormalForms,
    target: Quantity,
    bases: Sequence[Quantity],
    factors: Sequence[Quantity],
    depth: int,
) -> list[tuple[fmpq, Product]] | None:
    """Each product has any factors that are monomials, and at most `depth` that are sums."""
    monomials: dict[Word, int] = {}
    for i, (value, _) in sorted(enumerate(factors), key=lambda each: not each[1].strict):
        match list(value.items()):
            case [((scalars, _), c)] if c > 0 and scalars:
                monomials.setdefault(scalars, i)
    seeds = _seeds(forms, target.value, bases, factors, depth)
    columns, seen = dict(seeds), set()
    wanted: list[Monomial] = list(target.value)
    for _ in range(_PASSES):
        by_word: dict[Word, list[Word]] = {}
        for scalars, word in wanted:
            by_word.setdefault(word, []).append(scalars)
        seen.update(wanted)
        added = []
        for product, value in seeds.items():
            rests = [quotient(s, own) for own, word in value for s in by_word.get(word, ())]
            forms.rewriter.spend(len(rests) // _TERMS_PER_WORK)
            for rest in dict.fromkeys(rests):
                if rest and len(columns) < _MOST_COLUMNS and (used := _split(rest, monomials)):
                    longer = Product(product.base, (*product.factors, *used))
                    if longer not in columns:
                        columns[longer] = value
                        for i in used:
                            columns[longer] = times(factors[i].value, columns[longer])
                        added.append(columns[longer])
        wanted = list(dict.fromkeys(m for value in [*seeds.values(), *added] for m in value))
        wanted = [m for m in wanted if m not in seen]

    goal, *values = forms.of_all([target.value, *columns.values()])
    definite = [bases[i].strict and all(factors[j].strict for j in used) for i, used in columns]
    weights = strict_weights(
        values, goal, definite if target.strict else None, forms.rewriter.spend
    )
    products = list(columns)
    return None if weights is None else [(w, products[j]) for j, w in sorted(weights.items())]


def _seeds(
    forms: NormalForms,
    target: Polynomial,
    bases: Sequence[Quantity],
    factors: Sequence[Quantity],
    depth: int,
) -> dict[Product, Polynomial]:
    """The bases times the factors that are sums, up to the degree in traces that is at hand."""
    traces = forms.alphabet.traces

    def degree(value: Polynomial) -> int:
        return max((sum(x in traces for x in scalars) for scalars, _ in value), default=0)

    # A factor such as n − 1 is no use unless something else is tied to its letter.
    ties = [_letters(v) for v, _ in bases if len(_letters(v)) > 1 or any(word for _, word in v)]
    tied = _letters(target).union(*ties)
    sums = {i: degree(v) for i, (v, _) in enumerate(factors) if len(v) > 1 and _letters(v) & tied}
    highest = max([degree(target), *sums.values()])
    seeds = newest = {Product(i): base.value for i, base in enumerate(bases)}
    seen = set()
    for _ in range(depth):
        longer = {}
        for (base, used), value in list(newest.items())[: _MOST_COLUMNS // (1 + len(sums))]:
            room = highest - degree(value)
            for i in (i for i in sums if sums[i] <= room and i >= max(used, default=0)):
                product = times(factors[i].value, value)
                forms.rewriter.spend(len(product) // _TERMS_PER_WORK)
                if (key := frozenset(product.items())) not in seen:
                    seen.add(key)
                    longer[Product(base, (*used, i))] = product
        seeds, newest = seeds | longer, longer
    return seeds


def _letters(value: Polynomial) -> set[int]:
    return {letter for scalars, _ in value for letter in scalars}


def _split(scalars: Word, monomials: dict[Word, int]) -> tuple[int, ...] | None:
    """The factors whose product is these scalars, single letters first."""
    used = []
    for monomial in sorted((m for m in monomials if m[0] in scalars), key=len):
        while (rest := quotient(scalars, monomial)) is not None:
            scalars = rest
            used.append(monomials[monomial])
    return None if scalars else tuple(used)
