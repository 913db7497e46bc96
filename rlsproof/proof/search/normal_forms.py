"""Normal forms of terms in which numbers, traces and 1 × 1 matrices mix, as they do when p = 1."""

from collections.abc import Iterable, Iterator, Sequence

from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, eye, is_matrix, number, size, trace
from rlsproof.proof.search.certificates import Search
from rlsproof.proof.search.polynomials import (
    ONE,
    Monomial,
    Polynomial,
    Word,
    accumulate,
    rotations,
    times,
)

_STEPS = 40  # of completion, each time that rules are added
_ROUNDS = 5  # Rewriting inside a trace brings out new traces, which are rewritten in the next.
_ONE = number(1)


class NormalForms(Search):
    """A search that also takes each 1 × 1 part of a product out of it, as a number.

    `entries` has the number of each equation C = tr(C) I that this added, with its C.
    """

    def __init__(self, equations: tuple[Term, ...], style: str) -> None:
        super().__init__(eq(0, 0), equations, (), style)
        self.entries: dict[int, Term] = {}
        self._linked: set[Word] = set()
        self._rotations: dict[Word, list[Word]] = {}
        self._traces_seen = 0
        self._state = 0, 0
        self._given = equations

    def settle(self, steps: int = _STEPS) -> None:
        """Draw consequences from the equations, for so many steps of completion."""
        self.rewriter.complete(steps)
        self.of_all(self.alphabet.gap(e) for e in self._given)

    def of(self, polynomial: Polynomial) -> Polynomial:
        return self.of_all([polynomial])[0]

    def of_all(self, polynomials: Iterable[Polynomial]) -> list[Polynomial]:
        """Taken together, since the rules that one calls for may change the others."""
        given = list(polynomials)
        forms: dict[Monomial, Polynomial] = {m: {m: ONE} for each in given for m in each}
        for _ in range(_ROUNDS):
            forms = {m: self.rewriter.reduce(form)[0] for m, form in forms.items()}
            linked = self._link([word for form in forms.values() for _, word in form])
            if not (self._reduce_new_traces() or linked):
                break
            self.rewriter.complete(_STEPS)
        self.rewriter.spend(sum(map(len, given)))
        results: list[Polynomial] = [{} for _ in given]
        for result, each in zip(results, given, strict=True):
            for monomial, c in each.items():
                accumulate(result, ((m, c * d) for m, d in forms[monomial].items()))
        return results

    def read(self, term: Term) -> Polynomial:
        """The term's polynomial, rewritten inside its traces. This leaves no certificate, and is
        much quicker than making a rule for each trace."""
        match term.op, term.args:
            case "trace", [inside]:
                return self.alphabet.trace(self.rewritten(inside), size(inside)[0])
            case "mul", [a, b] if not is_matrix(term):
                return times(self.read(a), self.read(b))
            case "add", parts if not is_matrix(term):
                total: Polynomial = {}
                for part in parts:
                    accumulate(total, self.read(part).items())
                return total
            case "defined", [meaning, *_]:
                return self.read(meaning)
        return self.alphabet.read(term)

    def rewritten(self, matrix: Term) -> Polynomial:
        """Its polynomial by the rules so far."""
        return self.rewriter.reduce(self.alphabet.read(matrix))[0]

    def shape(self, letter: int) -> tuple[Term, Term]:
        rows, cols = size(self.alphabet.terms[letter & ~1])
        return (cols, rows) if letter & 1 else (rows, cols)

    def _reduce_new_traces(self) -> bool:
        """Going through all the traces again is slow, and no use if nothing has changed."""
        state = len(self.alphabet.traces), self.rewriter.made
        grown = state != self._state and self._reduce_traces()
        self._state = state
        return grown

    def _link(self, words: Sequence[Word]) -> bool:
        traces = list(self.alphabet.traces.values())
        inside = [turn for word in traces[self._traces_seen :] for turn in self.turns(word)]
        self._traces_seen = len(traces)
        parts = [part for word in dict.fromkeys(words) for part in self._numbers(word)]
        parts += [part for word in inside for part in self._numbers(word) if part != word]
        new = [part for part in dict.fromkeys(parts) if part not in self._linked]
        for part in new:
            self._linked.add(part)
            index, C = len(self.equations), self.alphabet.product(part)
            self.entries[index] = C
            self.equations.append(eq(C, trace(C) * eye(1)))
            self.rewriter.add(self.alphabet.gap(self.equations[-1]), (index, False), scalar=False)
        return bool(new)

    def turns(self, word: Word) -> list[Word]:
        """The rotations of a trace's word; only those that are 1 × 1, if there are any."""
        if word not in self._rotations:
            turns = list(dict.fromkeys(rotations(word)))
            rows = [turn for turn in turns if self.shape(turn[0])[0] is _ONE]
            self._rotations[word] = rows or turns
        return self._rotations[word]

    def _numbers(self, word: Word) -> Iterator[Word]:
        """The shortest parts of the word that are 1 × 1."""
        start = None
        for at, letter in enumerate(word):
            rows, cols = self.shape(letter)
            start = at if rows is _ONE else start
            if start is not None and cols is _ONE:
                yield word[start : at + 1]

    def _weight(self, letter: int) -> int:
        # More than in proportion to its length, so that a trace is rewritten into its factors.
        return 1 + len(self.alphabet.traces.get(letter, ())) ** 2
