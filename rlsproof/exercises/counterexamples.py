"""Exercises in which the student refutes a plausible statement with numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from rlsproof import formulas
from rlsproof.core.errors import InputError
from rlsproof.core.exact import exact_array, fractions
from rlsproof.exercises.base import Exercise, Feedback
from rlsproof.exercises.symbols import P, P_next, S, S_next, lam, n, phi, x, x_next
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import (
    eq,
    eye,
    inverse,
    is_matrix,
    matrix,
    norm2,
    number,
    reals,
    size,
    trace,
)
from rlsproof.proof.printing.exposition import Item, Section, formula, listing
from rlsproof.proof.printing.values import comparison_values, variables_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Counterexample(Exercise):
    """No statement here has a quantifier, so exact arithmetic decides every answer."""

    kind = "counterexample"

    claimed: Term

    def check(self, answer: Any) -> Feedback:
        instance = self._instance(answer)

        def shown(verdict: str, words: str, statement: Term) -> Feedback:
            values = variables_of(instance, [statement, *self.symbols])
            sides = [
                row
                for row in comparison_values(instance, statement, instance[statement])
                if row.term.args
            ]
            found = [listing(rows, word) for word, rows in (("at", values), ("so", sides)) if rows]
            return Feedback(verdict, [Item([words, formula(statement)]), *found])

        for hypothesis in self.given:
            if not instance[hypothesis]:
                return shown("wrong", "These values do not meet the hypothesis", hypothesis)
        if instance[self.claimed]:
            return shown(
                "wrong", "These values are no counterexample, since they satisfy", self.claimed
            )
        return shown("accepted", "These values meet the hypotheses and refute", self.claimed)

    def sections(self) -> list[Section]:
        return [*self._setting(self.claimed), ("Refute", [Item([formula(self.claimed)])])]

    def usage(self, method: str = "check") -> str:
        return f"task.{method}(dict({', '.join(f'{name}=...' for name in self.named)}))"

    def _instance(self, answer: Any) -> Instance:
        if not isinstance(answer, Mapping) or set(answer) != set(self.named):
            raise InputError(f"give exactly these values: {self.usage()}")
        instance = Instance(self.given, Random(0))
        for name, symbol in self.named.items():
            value = fractions(exact_array(name, answer[name]))
            if not value.size or value.ndim > (2 if is_matrix(symbol) else 0):
                raise InputError(f"{name} has shape {value.shape}; it must be {_wanted(symbol)}")
            if not is_matrix(symbol):
                instance[symbol] = value.item()
                continue
            is_column = size(symbol)[1] is number(1)
            rows = value if value.ndim == 2 else value.reshape((-1, 1) if is_column else (1, -1))
            try:
                instance[symbol] = rows
            except Undefined as error:
                raise InputError(f"the size of {name} does not fit the rest: {error}") from None
        return instance


def _wanted(symbol: Term) -> str:
    return f"a matrix of size {symbol.sort}" if is_matrix(symbol) else "one number"


_square, _Lam = matrix("phi", n, n), matrix("Lambda", n, n)
_first, _second = matrix("phi_0", 1, 2), matrix("phi_1", 1, 2)
_variance, _gain, _rounded = reals("P K K^")
_GAIN_ERROR = Fraction(1, 1000)  # the "part in a thousand" of the question

TASKS = (
    Counterexample(
        id="swapped-transposes",
        title="A misprint that the shapes do not catch",
        question="This inversion lemma has φ and φᵀ in each other's places. For a square regressor "
        "the shapes still fit, and for one parameter it is even true. Show that it is false.",
        given=[P > 0],
        claimed=eq(
            inverse(formulas.information_update(inverse(P), _square, 1)),
            formulas.covariance_update(P, _square.T, 1),
        ),
        named={"P": P, "phi": _square},
        hint="Take P = I, and a φ for which φᵀφ and φφᵀ differ.",
        solution={"P": [[1, 0], [0, 1]], "phi": [[0, 1], [0, 0]]},
    ),
    Counterexample(
        id="busy-is-not-exciting",
        title="A busy regressor need not be exciting",
        question="There are two parameters, and two regressors that are large and far apart. "
        "Show that together they need not give information in every direction.",
        given=[norm2(_first) >= 1, norm2(_second) >= 1, norm2(_first - _second) >= 1],
        claimed=_first.T @ _first + _second.T @ _second > 0,
        named={"phi_0": _first, "phi_1": _second},
        hint="Excitation is about directions, not about sizes.",
        solution={"phi_0": [1, 1], "phi_1": [2, 2]},
    ),
    Counterexample(
        id="error-can-grow",
        title="A right sample can make the estimate worse",
        question="There is no noise and no forgetting, and x is the parameter error. "
        "It is tempting to think that a sample never increases it. Show that one can.",
        given=[
            S > 0,
            eq(S_next, formulas.information_update(S, phi, 1)),
            eq(x_next, x - inverse(S_next) @ phi.T @ phi @ x),
        ],
        claimed=norm2(x_next) <= norm2(x),
        named={"S": S, "phi": phi, "x": x},
        hint="Let RLS be sure of the parameter that is wrong, and unsure of the one that is right. "
        "Then let it see a sum in which the wrong one has the larger weight.",
        solution={"S": [[9, 0], [0, "1/9"]], "phi": [2, 1], "x": [1, 0]},
    ),
    Counterexample(
        id="loud-wind-up",
        title="Wind-up under a loud signal",
        question="The regressor is large, and P is large enough to notice it. "
        "Show that the trace of P can grow all the same.",
        given=[
            lam > 0,
            lam <= 1,
            eye(n) <= P,
            norm2(phi) >= 100,
            eq(P_next, formulas.covariance_update(P, phi, lam)),
        ],
        claimed=trace(P_next) <= trace(P),
        named={"P": P, "phi": phi, "lam": lam},
        hint="A regressor of one row shrinks P in only one direction. What happens in the others?",
        solution={"P": [[1, 0], [0, 2]], "phi": [10, 0], "lam": "1/2"},
    ),
    Counterexample(
        id="negative-variance",
        title="Three right digits, and a negative variance",
        question="With one parameter and φ = λ = 1, the update takes P to (1 − K) P, where K is "
        "the gain. Rounding leaves K right to a part in a thousand. Show that the new P can still "
        "be negative.",
        given=[
            _variance > 0,
            eq(_gain, _variance / (1 + _variance)),
            _rounded >= (1 - _GAIN_ERROR) * _gain,
            _rounded <= (1 + _GAIN_ERROR) * _gain,
        ],
        claimed=(1 - _rounded) * _variance >= 0,
        named={"P": _variance, "K_hat": _rounded},
        hint="After wind-up P is huge. How close to 1 is the gain then?",
        solution={"P": 9999, "K_hat": "1.0005"},
    ),
    Counterexample(
        id="any-forgetting-matrix",
        title="Why Λ must share the eigenvectors of S",
        question="A matrix between 0 and I shrinks every vector. "
        "Show that forgetting with such a matrix Λ can still add information.",
        given=[S > 0, _Lam > 0, _Lam <= eye(n)],
        claimed=_Lam @ S @ _Lam <= S,
        named={"S": S, "Lam": _Lam},
        hint="Λ also turns a vector, perhaps towards a direction in which S is large.",
        solution={"S": [[5, 4], [4, 5]], "Lam": [[1, 0], [0, "1/2"]]},
    ),
)
