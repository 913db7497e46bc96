"""A step and an algorithm as kernel terms, and whether the kernel finds them equal."""

from collections.abc import Callable, Mapping
from functools import cache
from math import prod
from random import Random
from typing import Any

from rlsproof import algorithms, formulas
from rlsproof.conformance.equivalence import arrays
from rlsproof.conformance.equivalence.arrays import ONE, Symbolic, Unread, as_written
from rlsproof.conformance.equivalence.question import Question
from rlsproof.conformance.equivalence.reading import Reader
from rlsproof.core.exact import Array
from rlsproof.core.matrices import inverse
from rlsproof.proof import Term, attempt
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined
from rlsproof.proof.notation import all_of, dimensions, eq, matrix, number, reals, subterms

_MOST_PRODUCTS = 20_000  # in an expansion, which takes seconds; Joseph's form has a few dozen


def algorithm_step(name: str, given: Mapping[str, Any]) -> tuple[Any, Any]:
    """The next theta and P, from the stages of the record, on terms or on exact numbers."""
    algorithm = algorithms.record(name)(given)
    theta, P, phi, y, lam = (given[x] for x in ("theta", "P", "phi", "y", "lam"))
    if algorithm.directional:
        forgotten = algorithm.forget(inverse(P), phi, lam)
        P_next = inverse(formulas.information_update(forgotten, phi, 1))
    else:
        P_next = formulas.covariance_update(P, phi, lam)
    return formulas.estimate_update(theta, P_next, phi, y), algorithm.adjust(P_next)


class Statement:
    """That the step equals the algorithm, for every n, and for every p unless it is `single`.

    Making one raises `Unread` if the step cannot be put as terms.
    """

    def __init__(self, step: Callable[..., Any], question: Question, single: bool) -> None:
        n, p = dimensions("n p")
        self._sizes = {"n": n, "p": ONE if single else p, "1": ONE}
        self._question, self.single = question, single
        p = self._sizes["p"]
        self._symbols = {
            "theta": matrix("theta", n, 1),
            "P": matrix("P", n, n),
            "phi": matrix("phi", p, n),
            "y": matrix("y", p, 1),
            "lam": reals("lambda")[0],
        }
        for name, value in question.values.items():
            self._symbols[name] = reals(name)[0] if value is None else number(as_written(value))
        given = {name: self._argument(name) for name in self._symbols}
        reader = Reader(held=[given["phi"], given["y"]])
        result = reader.call(step, *question.arguments(given))
        if not isinstance(result, tuple | list) or len(result) <= max(question.results):
            raise Unread("it does not return θ and P")
        self._results = []
        for name, place in zip(("theta", "P"), question.results, strict=True):
            if (found := arrays.array(result[place])).axes != given[name].axes:
                raise Unread(f"it returns {name} with shape {found} in place of {given[name]}")
            self._results.append(arrays.reshaped(found, self._axes(name)).term)
        self._needs, self.constants = list(dict.fromkeys(reader.divisions.needs)), reader.constants
        if max(map(_products, subterms(*self._needs, *self._results))) > _MOST_PRODUCTS:
            raise Unread("its formulas are too long to multiply out")

    def obstacle(self) -> str | None:
        """None if the kernel proves it, and otherwise what was not shown."""
        symbols, name = self._symbols, self._question.algorithm
        given = [symbols["P"] > 0, symbols["lam"] > 0, symbols["lam"] <= 1]
        for parameter in algorithms.record(name).parameters:
            if (x := symbols[parameter.name]).free:
                given.append(x >= 0 if parameter.may_be_zero else x > 0)
        equal = map(eq, self._results, algorithm_step(name, symbols))
        if attempt(all_of(*self._needs, *equal), given).verdict == "proved":
            return None
        for need in self._needs:
            if attempt(need, given).verdict != "proved":
                return f"the step needs that {need}, which was not shown for every input"
        return "no proof was found that its formulas equal those of the algorithm"

    def exactly(self, inputs: Mapping[str, Array]) -> tuple[Array, Array] | None:
        """What the step gives in exact arithmetic, or None if it divides by zero."""
        instance = Instance((), Random(0))
        p, n = inputs["phi"].shape
        values = {self._sizes["n"]: n, self._sizes["p"]: p}
        for name, x in inputs.items():
            values[self._symbols[name]] = x.reshape(len(x), -1) if x.ndim else x.item()
        instance.values |= values
        try:
            if not all(instance[need] for need in self._needs):
                return None
            theta, P = (instance[result] for result in self._results)
        except Undefined:
            return None
        return theta.ravel(), P

    def _axes(self, name: str) -> arrays.Axes:
        sort: Any = self._symbols[name].sort
        return (sort.rows, sort.cols)

    def _argument(self, name: str) -> Symbolic:
        term = self._symbols[name]
        if name in ("lam", *self._question.values):
            return arrays.computed(term)
        whole, letters = Symbolic(term, self._axes(name)), self._question.axes[name]
        if name == "phi" and letters == "np":
            return arrays.transposed(whole)
        shaped = arrays.reshaped(whole, tuple(self._sizes[letter] for letter in letters))
        return arrays.computed(shaped.term, shaped.axes)


@cache
def _products(term: Term) -> int:
    """At most how many products the term expands to. An inverse counts as one letter."""
    counts = map(_products, term.args)
    if term.op in ("add", "transpose", "trace"):
        return sum(counts)
    return prod(counts) if term.op == "mul" else 1
