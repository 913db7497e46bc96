"""Exercises in which the student finds a Lyapunov function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from rlsproof import formulas
from rlsproof.exercises.base import Exercise, Feedback, judged
from rlsproof.exercises.symbols import S, S_next, a, b, lam, n, p, phi, x
from rlsproof.proof import Fact, Proof, attempt
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined, evaluate
from rlsproof.proof.kernel.terms import REAL, Term, substitute
from rlsproof.proof.notation import (
    arrow,
    eq,
    eye,
    function,
    implies,
    inverse,
    is_matrix,
    matrix,
    ne,
    norm2,
    number,
    quad,
    size,
    variable,
    zeros,
)
from rlsproof.proof.printing.exposition import Item, Section, formula


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lyapunov(Exercise):
    """V must be 0 at the origin, so that a constant fails, and meet the `conditions`.

    `step` gives each state's next value. `conditions` takes V before and after the step.
    `facts` proves what the kernel is likely to need for the goal that is in hand.
    """

    kind = "Lyapunov function"

    step: Mapping[Term, Term]
    origin: Sequence[Term]
    conditions: Callable[[Term, Term], Sequence[Term]]
    facts: Callable[[Proof], Sequence[Fact]]

    def check(self, answer: Any) -> Feedback:
        V = self._term(answer, number(0))
        if (refusal := self._foreign(V)) is not None:
            return refusal
        goals = self._goals(V)
        return judged(attempt(g, self.given, script=self._prove, sample=self.sample) for g in goals)

    def sections(self) -> list[Section]:
        V = variable("V", arrow(*(state.sort for state in self.step), REAL))(*self.step)
        moves = [Item([formula(old), "becomes", formula(new)]) for old, new in self.step.items()]
        goals = [Item([formula(goal)]) for goal in self._goals(V)]
        return [*self._setting(), ("Each step", moves), ("Find V", goals)]

    def _goals(self, V: Term) -> list[Term]:
        zero = {v: zeros(*size(v)) if is_matrix(v) else number(0) for v in self.origin}
        return [eq(substitute(V, zero), 0), *self.conditions(V, substitute(V, self.step))]

    def _prove(self, proof: Proof) -> None:
        proof.intro()
        proof.have(proof.goal, *self.facts(proof))


def _completed_square(proof: Proof) -> list[Fact]:
    """If the goal compares two quadratic forms in a and b, these squares add up to their gap."""
    left, right = proof.goal.args

    def gap(first: int, second: int) -> Fraction:
        return Fraction(evaluate(left - right, Instance([], Random(0)), {a: first, b: second}))

    try:
        cross = (gap(1, 1) - gap(1, 0) - gap(0, 1)) / 2
        return [proof.square(root) for root in (a, b, gap(1, 0) * a + cross * b)]
    except Undefined:
        return []


def _positive_forms(proof: Proof, weight: Term) -> list[Fact]:
    """Away from the origin, the forms of I, of the weight, and of its inverse and square."""
    facts = [proof.law("definite on vectors", A=A, x=x) for A in (eye(n), weight, weight**-1)]
    with proof.show(ne(weight @ x, 0)):
        proof.have(eq(x, 0), proof[eq(weight @ x, 0)].under(function(x, inverse(weight) @ x)))
    return [*facts, proof.law("definite on vectors", A=eye(n), x=weight @ x)]


_INFORMATION = formulas.information_update(S, phi, lam)
_RLS_ERROR = x - inverse(S_next) @ phi.T @ phi @ x
_G = matrix("G", n, n)
_FROZEN_ERROR = x - _G @ phi.T @ phi @ x


def _rls_facts(proof: Proof) -> list[Fact]:
    if proof.goal.op == ">":
        return _positive_forms(proof, S)
    if proof.goal.op == "=":
        return []
    update = eq(S_next, _INFORMATION)
    proof.have(S_next > 0, update)
    moved = inverse(S_next) @ phi.T @ phi @ x
    drop = lam * quad(moved, S) + norm2(phi @ _RLS_ERROR)
    balance = proof.have(eq(quad(_RLS_ERROR, S_next), lam * quad(x, S) - drop), update)
    squared = proof.have(eq(norm2(S_next @ _RLS_ERROR), lam**2 * norm2(S @ x)), update)
    return [
        proof.have(quad(_RLS_ERROR, S_next) <= lam * quad(x, S), balance),
        proof.have(norm2(S_next @ _RLS_ERROR) <= lam * norm2(S @ x), squared),
    ]


def _frozen_facts(proof: Proof) -> list[Fact]:
    if proof.goal.op == ">":
        return _positive_forms(proof, _G)
    return [proof[_SMALL_GAIN].between((phi @ x).T)] if proof.goal.op == ">=" else []


def _uneven_gain(instance: Instance) -> None:
    """Often a gain that is small along the regressor and large across it."""
    if instance.largest > 1 and instance.random.random() < 0.5:
        g = instance.random.choice((1, 2, 3))
        instance[_G], instance[phi] = [[1, g], [g, g * g + 1]], [[1, 0]]


_SMALL_GAIN = phi @ _G @ phi.T <= 2 * eye(p)

TASKS = (
    Lyapunov(
        id="shear",
        title="A stable system whose state first grows",
        question="Both eigenvalues of this system are 1/2, yet a step can more than double the "
        "length of its state. Find a function that shows the stability all the same.",
        given=[],
        step={a: a / 2 + 2 * b, b: b / 2},
        origin=[a, b],
        conditions=lambda V, after: [a**2 + b**2 <= V, after <= V],
        facts=_completed_square,
        named={"a": a, "b": b},
        hint="b feeds a, and nothing feeds b. Give b a larger weight than a.",
        solution=a**2 + 8 * b**2,
    ),
    Lyapunov(
        id="rls-energy",
        title="A Lyapunov function for RLS",
        question="Here x is the parameter error of RLS without noise, and S is the information. "
        "Find a function of x and S that each step multiplies by λ or less.",
        given=[lam > 0, lam <= 1, S > 0, eq(S_next, _INFORMATION)],
        step={x: _RLS_ERROR, S: S_next},
        origin=[x],
        conditions=lambda V, after: [implies(ne(x, 0), V > 0), after <= lam * V],
        facts=_rls_facts,
        named={"x": x, "S": S},
        hint="Try ‖x‖² first, and look at the numbers for which it fails. "
        "An error should count for more in a direction in which more is known.",
        solution=quad(x, S),
    ),
    Lyapunov(
        id="frozen-gain",
        title="An estimator whose P is frozen",
        question="The bluntest cure for wind-up is to hold P at a constant G. Show that the "
        "parameter error x stays stable, provided that the gain is not too high.",
        given=[_G > 0, _SMALL_GAIN],
        step={x: _FROZEN_ERROR},
        origin=[x],
        conditions=lambda V, after: [implies(ne(x, 0), V > 0), after <= V],
        facts=_frozen_facts,
        sample=_uneven_gain,
        named={"x": x, "G": _G},
        hint="G stands where P stood. Which function of x and P served for RLS?",
        solution=quad(x, inverse(_G)),
    ),
)
