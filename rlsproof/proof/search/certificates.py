"""From a goal and the statements of known facts to a certificate for the kernel."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.notation import eq, function, is_matrix, opened, trace, variable
from rlsproof.proof.search.completion import Exhausted, History, Rewriter, flatten
from rlsproof.proof.search.cones import Cone
from rlsproof.proof.search.polynomials import (
    ONE,
    Alphabet,
    Monomial,
    Polynomial,
    Word,
    accumulate,
    fraction,
    rotations,
    transposed,
)

Multiples = list[tuple[int, Term]]

# Each round is (completion steps, how far products of facts go); cheap rounds come first.
QUICK = ((0, 0),)
THOROUGH = ((0, 0), (25, 0), (0, 1), (100, 1), (0, 2), (500, 1))
_HEAD_START = 2  # rounds, for the order of the letters that settles nearly every step
_STEPS_TO_EXPLAIN = 25  # of completion: a remainder is only shown, so a cheap one will do
_MOST_TRACES = 300  # Rewriting inside a trace makes new traces, and need not end.
_INVERSE_WEIGHT = 4  # against 1 for other letters, so that short products replace an inverse
_DEEPEST_DEFINITION = 4  # Each pass over the definitions weighs one more level of their nesting.


class Certificate(NamedTuple):
    """Facts are named by their position. Lemma i is equation number len(equations) + i."""

    lemmas: dict[int, tuple[Term, Multiples]]
    congruences: list[tuple[Fraction, tuple[int, ...], int | None, Term | None]]
    multiples: Multiples


@cache
def find(
    goal: Term,
    equations: tuple[Term, ...],
    inequalities: tuple[Term, ...],
    rounds: tuple[tuple[int, int], ...] = THOROUGH,
) -> Certificate | None:
    # No one order of the letters suits every goal, so several searches advance in turn.
    styles = ("unfold", "short", "no inverses") if equations and rounds != QUICK else ("unfold",)
    searches: dict[str, Search] = {}
    spent: set[str] = set()
    turns = list(product(rounds, styles))
    turns.sort(key=lambda turn: rounds.index(turn[0]) + _HEAD_START * (turn[1] != "unfold"))
    for (steps, reach), style in turns:
        try:
            if style not in searches and style not in spent:
                searches[style] = Search(goal, equations, inequalities, style)
            if style not in spent and (found := searches[style].attempt(steps, reach)):
                return found
        except Exhausted:
            spent.add(style)
    return None


def remainder(goal: Term, equations: tuple[Term, ...]) -> Term:
    """What the equations leave of the goal's left side minus its right, to explain a failure."""
    try:
        search = Search(goal, equations, (), "unfold")
        search.rewriter.complete(_STEPS_TO_EXPLAIN)
        return search.alphabet.write(search.rewriter.reduce(search.target)[0], search.like)
    except Exhausted:
        return opened(goal).args[0] - opened(goal).args[1]


class Search:
    """The equations as rules for rewriting, under one order of the letters."""

    def __init__(
        self, goal: Term, equations: tuple[Term, ...], inequalities: tuple[Term, ...], style: str
    ) -> None:
        self.goal, self.like = opened(goal), opened(goal).args[0]
        self.alphabet = Alphabet()
        self.target = self.alphabet.gap(goal)
        self.equations = [opened(e) for e in equations]
        gaps = [self.alphabet.gap(e) for e in equations]
        self.cone = Cone(self.alphabet, self.goal, inequalities)
        self.rewriter = Rewriter(self._ranking(style))
        self.lemmas: dict[int, tuple[History, Term]] = {}
        self.traced: set[Any] = set()
        self.tried = -1
        for i, gap in enumerate(gaps):
            scalar = not is_matrix(self.equations[i].args[0])
            self.rewriter.add(gap, (i, False), scalar=scalar)
            if not scalar:
                self.rewriter.add(transposed(gap), (i, True), scalar=False)

    def attempt(self, steps: int, reach: int) -> Certificate | None:
        if self.goal.op == "=":
            reach = 0
        grown = self.rewriter.complete(steps)
        if self._reduce_traces():
            grown = True
            self.rewriter.complete(steps)
        if not grown and reach <= self.tried:
            return None
        self.tried = reach
        chosen = [] if self.goal.op == "=" else self.cone.solve(self.target, self.rewriter, reach)
        if chosen is None:
            return None
        rest = dict(self.target)
        for weight, term in chosen:
            accumulate(rest, ((m, -weight * c) for m, c in self.cone.value(term).items()))
        congruences = [(fraction(weight), *self.cone.written(term)) for weight, term in chosen]
        found = self.vanishes(rest, self.like)
        return found and found._replace(congruences=congruences)

    def vanishes(self, polynomial: Polynomial, like: Term) -> Certificate | None:
        """Why a polynomial with the shape of this term is 0, if the present rules show it."""
        left_over, history = self.rewriter.reduce(polynomial)
        if left_over:
            return None
        lemmas: dict[int, tuple[Term, Multiples]] = {}
        return Certificate(lemmas, [], self._multiples(history, like, lemmas))

    def _reduce_traces(self) -> bool:
        """Carry matrix equations inside each trace, as new scalar equations."""
        if not self.rewriter.rewrites_words():
            return False
        before, done = len(self.equations), 0
        while done < min(len(self.alphabet.traces), _MOST_TRACES):
            word = list(self.alphabet.traces.values())[done]
            done += 1
            for turn in self.turns(word):
                reduced, history = self.rewriter.reduce({((), turn): ONE})
                if history and (turn, *reduced) not in self.traced:
                    self.traced.add((turn, *reduced))
                    inside = self.alphabet.product(turn)
                    lemma = eq(trace(inside), trace(self.alphabet.write(reduced, inside)))
                    index = len(self.equations)
                    self.equations.append(lemma)
                    self.lemmas[index] = history, inside
                    self.rewriter.add(self.alphabet.gap(lemma), (index, False), scalar=True)
        return len(self.equations) > before

    def _multiples(
        self, history: History, like: Term, lemmas: dict[int, tuple[Term, Multiples]]
    ) -> Multiples:
        """One function z -> sum of c L z R for each equation that is used."""
        holes: dict[int, Term] = {}
        parts: dict[int, list[Term]] = {}
        for ((i, flipped), scalars, left, right), c in flatten(history).items():
            side = self.equations[i].args[0]
            z = holes.setdefault(i, variable("□", side.sort if is_matrix(side) else REAL))
            if is_matrix(side):
                part = z.T if flipped else z
                part = self.alphabet.product(left) @ part if left else part
                part = part @ self.alphabet.product(right) if right else part
            else:
                part = z * self.alphabet.write({((), left + right): ONE}, like)
            parts.setdefault(i, []).append(self.alphabet.coefficient(c, scalars) * part)
        for i in parts:
            if i in self.lemmas and i not in lemmas:
                inner = self._multiples(*self.lemmas[i], lemmas)
                traced = [(j, function(f.args[0], trace(f.args[1]))) for j, f in inner]
                lemmas[i] = self.equations[i], traced
        return [(i, function(holes[i], Term("add", *terms))) for i, terms in parts.items()]

    def _ranking(self, style: str) -> Callable[[Monomial], Any]:
        """Heavy monomials are rewritten into light ones."""
        weights: dict[int, int] = {}
        if style == "no inverses":
            inverses = (x for x, term in self.alphabet.terms.items() if term.op == "inverse")
            weights = dict.fromkeys(inverses, _INVERSE_WEIGHT)

        def weight(letters: tuple[int, ...]) -> int:
            return sum(weights.get(x & ~1) or self._weight(x) for x in letters)

        if style == "unfold":
            definitions = list(self._definitions())
            for letter, body in definitions * min(len(definitions), _DEEPEST_DEFINITION):
                heaviest = max((weight(w or s) for s, w in body), default=0)
                weights[letter] = max(weights.get(letter, 1), heaviest + 1)

        @cache
        def rank(monomial: Monomial) -> Any:
            scalars, word = monomial
            return weight(word), word, weight(scalars), scalars[::-1]

        return rank

    def turns(self, word: Word) -> list[Word]:
        """The rotations of a trace's word that are rewritten."""
        return rotations(word)

    def _weight(self, letter: int) -> int:
        return 1

    def _definitions(self) -> Iterator[tuple[int, Polynomial]]:
        """The equations that have one letter on the left and do not have it on the right."""
        for equation in self.equations:
            left, right = map(self.alphabet.read, equation.args)
            letters = [x for scalars, word in left for x in scalars + word]
            used = {x & ~1 for scalars, word in right for x in scalars + word}
            if len(left) == len(letters) == 1 and letters[0] & ~1 not in used:
                yield letters[0] & ~1, right
