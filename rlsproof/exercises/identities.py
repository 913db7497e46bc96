"""Exercises in which the student completes an equation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from rlsproof import formulas
from rlsproof.exercises.base import Exercise, Feedback, disallowed, judged
from rlsproof.exercises.symbols import (
    P,
    P_next,
    S,
    S_next,
    c,
    lam,
    n,
    p,
    phi,
    sigma,
    theta,
    theta_next,
    x,
    x_next,
    y,
)
from rlsproof.proof import Proof, attempt
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, eye, inverse, is_matrix, matrix, quad, reals, size
from rlsproof.proof.printing.exposition import Formula, Item, Section
from rlsproof.proof.printing.terms import latex, text


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Identity(Exercise):
    """`left` cannot be restated: it has symbols, or inverses, that an answer may not have."""

    kind = "identity"

    left: Term
    invertible_size: Term | None = None  # of the matrices that an answer may invert
    lemmas: Callable[[Proof], object] = lambda proof: None

    def check(self, answer: Any) -> Feedback:
        term = self._term(answer, self.left)
        if (refusal := self._foreign(term)) is not None:
            return refusal
        for inverted in _inverted_matrices(term):
            if size(inverted)[0] is not self.invertible_size:
                return disallowed(f"Your answer inverts {inverted}. {self._rule()}")

        def script(proof: Proof) -> None:
            self.lemmas(proof)
            known = proof.have(eq(self.left, self.solution), *self.given)
            alike = proof.have(eq(self.solution, term), *self.given)
            proof.have(proof.goal, known, alike)

        return judged([attempt(eq(self.left, term), self.given, script=script, sample=self.sample)])

    def sections(self) -> list[Section]:
        gap = Formula(f"{text(self.left)} = ?", rf"{latex(self.left)} = \text{{?}}")
        return [*self._setting(self.left), ("Find", [Item([gap]), Item([self._rule()])])]

    def _rule(self) -> str:
        allowed = f"Use only {', '.join(map(text, self.symbols))}"
        if (side := self.invertible_size) is not None:
            return f"{allowed}, and invert only {side} × {side} matrices."
        return allowed + (", and invert no matrix." if any(map(is_matrix, self.symbols)) else ".")


def _inverted_matrices(term: Term) -> Iterator[Term]:
    if term.op == "inverse" and is_matrix(term):
        yield term.args[0]
    for part in term.args:
        yield from _inverted_matrices(part)


def _unexcited(instance: Instance) -> None:
    """A regressor that is blind to x, which a random one almost never is."""
    instance[n] = 2
    instance[x] = [[instance.random.choice((1, 2, -1))], [instance.random.choice((0, 1))]]
    (first,), (second,) = instance[x]
    instance[phi] = instance.matrix(instance[p], 1) @ [[-second, first]]


def _unexcited_twice(instance: Instance) -> None:
    _unexcited(instance)
    instance[_psi] = 2 * instance[phi]


def _unexcited_eigenvector(instance: Instance) -> None:
    _unexcited(instance)
    across = instance[x][::-1] * [[-1], [1]]
    instance[P] = instance[sigma] * instance[eye(n)] + across @ across.T


_INFORMATION = formulas.information_update(S, phi, lam)
_INNOVATION_COVARIANCE = lam * eye(p) + phi @ P @ phi.T
_s, _s_next, _rho = reals("s s+ rho")
_K, _E, _S_bar, _psi = (
    matrix("K", n, p),
    matrix("E", n, p),
    matrix("S-", n, n),
    matrix("psi", p, n),
)
_ERROR_TRANSITION = eye(n) - _K @ phi

TASKS = (
    Identity(
        id="correction",
        title="From the normal equations to a recursion",
        question="The new estimate θ⁺ solves the normal equations below, in which S is the old "
        "information. Write its change as a correction that needs neither S nor λ.",
        given=[
            lam > 0,
            S > 0,
            eq(P_next, inverse(_INFORMATION)),
            eq(theta_next, P_next @ (lam * S @ theta + phi.T @ y)),
        ],
        left=theta_next - theta,
        named={"P_next": P_next, "phi": phi, "y": y, "theta": theta},
        hint="Add and subtract φᵀφθ, so that the inverse of P⁺ appears in front of θ.",
        solution=P_next @ phi.T @ (y - phi @ theta),
    ),
    Identity(
        id="gain",
        title="The gain without the large inverse",
        question="The paper's Theorem 1 writes the gain with the next covariance P⁺, and its "
        "Theorem 2 with the present P. Find the identity that turns one into the other.",
        given=[lam > 0, P > 0, eq(P_next, inverse(formulas.information_update(P**-1, phi, lam)))],
        left=P_next @ phi.T,
        named={"P": P, "phi": phi, "lam": lam},
        invertible_size=p,
        hint="Multiply out (λP⁻¹ + φᵀφ) P φᵀ, and take φᵀ out on the left.",
        solution=formulas.gain(P, phi, lam),
    ),
    Identity(
        id="every-other-step",
        title="Excitation at every other step",
        question="A scalar regressor takes the values c, 0, c, 0, and so on. The information "
        "settles into a cycle between s⁺, just after c, and s, just before. How large does P get?",
        given=[
            lam > 0,
            lam < 1,
            c > 0,
            _s > 0,
            eq(_s_next, lam * _s + c**2),
            eq(_s, lam * _s_next),
        ],
        left=1 / _s,
        named={"lam": lam, "c": c},
        hint="Eliminate s⁺. You should find that P grows without bound as λ or c falls to 0.",
        solution=(1 - lam**2) / (lam * c**2),
        sample=lambda instance: instance.follow(eq(_s, lam * c**2 / (1 - lam**2))),
    ),
    Identity(
        id="weighted-error",
        title="What a step does to the weighted error",
        question="Without noise, the parameter error x follows the recursion below. "
        "Multiplied by the information S, it follows a much simpler one. Find it.",
        given=[
            lam > 0,
            S > 0,
            eq(S_next, _INFORMATION),
            eq(x_next, x - inverse(S_next) @ phi.T @ phi @ x),
        ],
        left=S_next @ x_next,
        named={"S": S, "x": x, "lam": lam},
        hint="Multiply out, and the sample cancels.",
        solution=lam * S @ x,
        lemmas=lambda proof: proof.have(S_next > 0, eq(S_next, _INFORMATION)),
    ),
    Identity(
        id="wind-up-rate",
        title="The rate of wind-up",
        question="Let x be an eigenvector of P that is orthogonal to the regressor. "
        "What does the next covariance P⁺ do to it?",
        given=[
            lam > 0,
            P > 0,
            eq(P @ x, sigma * x),
            eq(phi @ x, 0),
            eq(P_next, formulas.covariance_update(P, phi, lam)),
        ],
        left=P_next @ x,
        named={"x": x, "sigma": sigma, "lam": lam},
        hint="In P⁺ x, the term that is subtracted ends in φ P x.",
        solution=sigma * x / lam,
        sample=_unexcited_eigenvector,
    ),
    Identity(
        id="joseph-error",
        title="Why the Joseph form forgives a wrong gain",
        question="Rounding has added an error E to the gain. By how much does the Joseph update "
        "with that gain exceed the exact P⁺? Note the order in E, and the sign.",
        given=[
            lam > 0,
            P > 0,
            eq(P_next, formulas.covariance_update(P, phi, lam)),
            eq(_K, formulas.gain(P, phi, lam) + _E),
        ],
        left=_ERROR_TRANSITION @ P @ _ERROR_TRANSITION.T / lam + _K @ _K.T - P_next,
        named={"E": _E, "P": P, "phi": phi, "lam": lam},
        hint="The update is a quadratic in K that is least at the exact gain. Complete the square.",
        solution=_E @ _INNOVATION_COVARIANCE @ _E.T / lam,
    ),
    Identity(
        id="fading-information",
        title="Information in a direction that nothing excites",
        question="Two samples in a row, φ and then ψ, are both orthogonal to x. "
        "How much of the information S along x is left after them?",
        given=[
            eq(phi @ x, 0),
            eq(_psi @ x, 0),
            S > 0,
            lam > 0,
            lam <= 1,
            eq(S_next, formulas.information_update(_INFORMATION, _psi, lam)),
        ],
        left=quad(x, S_next),
        named={"S": S, "x": x, "lam": lam},
        hint="x need not be an eigenvector. Multiply out, and each sample gives a square.",
        solution=lam**2 * quad(x, S),
        sample=_unexcited_twice,
    ),
    Identity(
        id="cao-forgetting",
        title="What Cao's scheme forgets",
        question="Before it adds a sample, Cao's scheme replaces the information S by S̄. "
        "What does that do to the information along the regressor?",
        given=[
            S > 0,
            phi @ S @ phi.T > 0,
            eq(_S_bar, formulas.cao_forgetting(S, phi, lam)),
        ],
        left=_S_bar @ phi.T,
        named={"S": S, "phi": phi, "lam": lam},
        hint="Multiply out, and the inverse cancels against φ S φᵀ.",
        solution=lam * S @ phi.T,
    ),
    Identity(
        id="ridge-at-rest",
        title="What a ridge does without data",
        question="Let S follow the update with the ridge ρ, and let x be a direction that the "
        "regressor does not see. How far is the next S from ρ I along x?",
        given=[eq(phi @ x, 0), eq(S_next, formulas.ridge_information_update(S, phi, lam, _rho))],
        left=S_next @ x - _rho * x,
        named={"S": S, "x": x, "rho": _rho, "lam": lam},
        hint="The sample adds nothing along x. Compare what is left with S x − ρ x.",
        solution=lam * (S @ x - _rho * x),
        sample=_unexcited,
    ),
)
