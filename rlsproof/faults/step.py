"""The RLS step with each of its numbers left open, and the words for one that is not right.

    P = c P0,  then  theta <- theta + mu P phi' (d + phi P phi')^-1 e
                         P <- a P - b P phi' (d' + phi P phi')^-1 phi P

RLS has c = mu = 1, d = d' = lam and a = b = 1 / lam. A *dial* sets one of these or several at once,
and a *timing* says from which P and which error the move of theta is made.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.faults.acting import Part, Parts, stale_P, step_from_new_P
from rlsproof.faults.fault import Cause, Fault, Formula, lam_figures
from rlsproof.formulas import gain

FORGETTING = "The weight of a sample falls by λ at each step: P ← (P − KφP)/λ, K = Pφᵀ(λ + φPφᵀ)⁻¹."
GAIN = "The gain is Pφᵀ with the new P, or Pφᵀ(λ + φPφᵀ)⁻¹ with the old one."
_PRIOR = "Start from the P0 given. It is a covariance: large means uncertain."
_NO_SIZE = "RLS has no step size: θ ← θ + K(y − φθ), K = Pφᵀ(λ + φPφᵀ)⁻¹."
_COMPILED_IN = "Use the λ given. If it is compiled in, check with --lam."
_USUAL_LAM = 0.95  # a start for a lam that may be any
SCALES = 10.0 ** np.arange(-12, 13, 2)  # starts for a factor that may be of any size

# The functions of lam that a number may be a multiple of.
FORMS: dict[str, Callable[[float], float]] = {
    "": lambda lam: 1.0,
    "λ": lambda lam: lam,
    "/λ": lambda lam: 1 / lam,
    "λ²": lambda lam: lam**2,
    "/λ²": lambda lam: lam**-2,
    "√λ": lambda lam: lam**0.5,
    "/√λ": lambda lam: lam**-0.5,
    "(1 − λ)": lambda lam: 1 - lam,
}
# What the first P may be a multiple of, and the words for it.
PRIORS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "P0": (lambda P0: P0, "times the one given"),
    "P0⁻¹": (np.linalg.inv, "times its inverse"),
    "I": (lambda P0: np.eye(len(P0)), "I whatever is given"),
}


class Term(NamedTuple):
    """A number times one of FORMS. For the first P, `of` is one of PRIORS."""

    factor: float
    form: str = ""
    of: str = "P0"

    def at(self, lam: float) -> float:
        return self.factor * FORMS[self.form](lam)

    def __str__(self) -> str:
        size = (
            "" if abs(self.factor) == 1 and self.form[:1] not in "/" else f"{abs(self.factor):.15g}"
        )
        return f"{'−' * (self.factor < 0)}{size}{self.form}"

    def times(self, text: str) -> str:
        if self.factor == 1 and self.form[:1] in "/":
            return text + self.form
        return f"{self}·{text}"


class Dial(NamedTuple):
    """`right` is its form in RLS. In `words`, {x} is its term and {right} the right one."""

    right: str
    id: str
    words: str
    remedy: str = FORGETTING


class Timing(NamedTuple):
    """`move` takes the state and d. One that is `like_P` has no d, and is proportional to P."""

    move: Callable[[SimpleNamespace, float], Array]
    formula: str
    id: str = ""
    words: str = ""
    remedy: str = GAIN
    like_P: bool = False


def _after_update(s: SimpleNamespace, d: float) -> Array:
    K = gain(s.P_bar, s.phi, d)
    return K @ (s.e - s.phi @ K @ s.e)


# fmt: off
DIALS = {
    "lam": Dial("λ", "lambda-scaled",
                "behaves as if λ were {lam}, which is {x} for the {given} given"),
    "P0": Dial("", "P0-scaled", "behaves as if P0 were {x} {of}", _PRIOR),
    "denominators": Dial("λ", "one-in-denominator", "divides by {x} + φPφᵀ, not {right} + φPφᵀ"),
    "gain": Dial("", "gain-scaled",
                 "behaves as if its gain were {x} times the right one", _NO_SIZE),
    "step": Dial("", "step-scaled", "moves θ by {x} times the right step", _NO_SIZE),
    "P": Dial("/λ", "P-grows", "multiplies P by {x}, where it should divide by λ"),
    "d for theta": Dial("λ", "theta-denominator",
                        "has {x} where {right} belongs in the gain for θ"),
    "d for P": Dial("λ", "P-denominator", "has {x} where {right} belongs in the gain for P"),
    "first term": Dial("/λ", "P-first-term",
                       "multiplies the first term of the new P by {x}, not {right}"),
    "correction": Dial("/λ", "P-correction", "multiplies the correction KφP by {x}, not {right}"),
}
# The id and the words for a dial at this factor and form. None stands for any factor, and "right"
# for the dial's right form.
_SPECIAL: dict[tuple[str, float | None, str], tuple[str, str]] = {
    ("lam", None, ""): ("lambda-fixed", "behaves as if λ were {x}"),
    ("lam", None, "right"): ("lambda-scaled", "behaves as if λ were {lam}, not the {given} given"),
    ("lam", 1, "λ²"): ("lambda-squared",
                       "behaves as if λ were {lam}, the square of the {given} given"),
    ("lam", 1, "/λ"): ("lambda-inverse", DIALS["lam"].words),
    ("step", -1, "right"): ("error-sign", "takes the error with the wrong sign"),
    ("P", None, "right"): ("P-grows", "multiplies P by a further {factor} at each step"),
    ("P", 1, ""): ("P-not-divided", "does not divide P by λ"),
    ("first term", 1, ""): ("P-first-term", "divides only the correction KφP by λ, and not P"),
    ("correction", 1, ""): ("P-correction", "divides only the first term of the new P by λ"),
    ("correction", -1, "right"): ("P-sign", "adds KφP to P instead of subtracting it"),
}
BY_GAIN = Timing(lambda s, d: gain(s.P_bar, s.phi, d) @ s.e, "Pφᵀ({d} + φPφᵀ)⁻¹e")
BY_NEW_P = Timing(lambda s, d: step_from_new_P(s), "P⁺φᵀe", like_P=True)
TIMINGS = (
    BY_GAIN, BY_NEW_P,  # both are right
    Timing(_after_update, "K(e − φKe), where K = Pφᵀ({d} + φPφᵀ)⁻¹",
           "error-after-update", "takes the error after the update",
           "Compute y − φθ with the θ from before this sample."),
    Timing(lambda s, d: s.last_P @ s.phi.T @ s.e, "Pφᵀe",
           "gain-from-old-P", "uses Pφᵀ with the old P as the gain", like_P=True),
    Timing(lambda s, d: gain(s.P, s.phi, d) @ s.e, "P⁺φᵀ({d} + φP⁺φᵀ)⁻¹e",
           "gain-from-new-P", "computes the gain for θ from the new P"),
    Timing(lambda s, d: gain(stale_P(s), s.phi, d) @ s.e,
           "P⁻φᵀ({d} + φP⁻φᵀ)⁻¹e, where P⁻ is the P of the step before",
           "stale-P", "takes the gain for θ from a stale P, which lacks the last update"),
)
# fmt: on
TERMS_OF_P = ("first term", "correction")
_IN_P = ("denominators", "gain", "P", "d for P", *TERMS_OF_P)


class Step(Fault):
    """The step with these dials at these terms, and every other as in RLS.

    A directional algorithm has forgotten before this step, so there only "lam" holds a lam.
    """

    def __init__(
        self,
        terms: Mapping[str, Term],
        timing: Timing = BY_GAIN,
        directional: bool = False,
        fit: Any = (),
    ) -> None:
        super().__init__("step", "", "", fit=fit)
        self.terms, self.timing, self.directional = terms, timing, directional

    @property
    def is_fitted(self) -> bool:
        return bool(self.terms)

    @property
    def changes(self) -> int:
        return len(self.terms) + bool(self.timing.id)

    def right(self, dial: str) -> Term:
        return Term(1, "" if self.directional and dial != "lam" else DIALS[dial].right)

    def with_terms(self, terms: Mapping[str, Term], fit: Any = ()) -> "Step":
        return Step(terms, self.timing, self.directional, fit)

    def ways(self) -> Iterator[Parts]:
        terms, move = self.terms, self.timing.move

        def number(s: SimpleNamespace, usual: float, *dials: str) -> float:
            return next((terms[dial].at(s.given) for dial in dials if dial in terms), usual)

        def P(s: SimpleNamespace) -> Array:
            a, b = (number(s, 1 / s.discount, dial, "P") for dial in TERMS_OF_P)
            return a * s.P_bar - b * (s.K @ (s.phi @ s.P_bar))

        def step(s: SimpleNamespace) -> Array:
            is_made = self.timing is BY_GAIN and not terms.keys() & {"d for theta", "d for P"}
            d = number(s, s.discount, "d for theta", "denominators")
            return number(s, 1, "step") * (s.step if is_made else move(s, d))

        every: list[tuple[str, Part, Any]] = [
            ("lam", lambda s: np.float64(number(s, s.lam, "lam")), ["lam"]),
            ("P0", lambda s: number(s, 1, "P0") * PRIORS[terms["P0"].of][0](s.P0), ["P0"]),
            (
                "D",
                lambda s: s.D + (number(s, 0, "d for P", "denominators") - s.discount) * s.Ip,
                ["d for P", "denominators"],
            ),
            ("K", lambda s: number(s, 1, "gain") * s.K, ["gain"]),
            ("P", P, ["P", "first term", "correction"]),
            ("step", step, ["step", "d for theta", "d for P"]),
        ]
        parts = {name: part for name, part, dials in every if terms.keys() & dials}
        yield parts if self.timing is BY_GAIN else parts | {"step": step}

    def cause(self, parts: Parts, x: Any, given: float) -> Cause:
        said = [self._said(dial, given) for dial in DIALS if dial in self.terms]
        if self.timing.id:
            said.append((self.timing.id, self.timing.words, self.timing.remedy))
        ids, phrases, remedies = zip(*said, strict=True)
        text = "; and it ".join(phrases) + " whatever is given" * (ids == ("lambda-fixed",))
        joint = ", and P0" if ", " in phrases[0] else " and P0"
        text = text.replace("; and it behaves as if P0", joint)  # which can only follow lam
        ids = ("lambda-and-P0",) if ids == ("lambda-fixed", "P0-scaled") else ids
        formula = None if self.directional else self._formula()
        return Cause(ids[0], f"it {text}", " ".join(dict.fromkeys(remedies)), ids[1:], formula)

    def _said(self, dial: str, given: float) -> tuple[str, str, str]:
        """The id, the words and the remedy for one dial."""
        term, right = self.terms[dial], self.right(dial)
        _, id, words, remedy = DIALS[dial]
        form = "right" if term.form == right.form else term.form
        special = _SPECIAL.get((dial, term.factor, form)) or _SPECIAL.get((dial, None, form))
        # The special words for one term of P take the other to be right.
        if special and not (dial in TERMS_OF_P and self.terms.keys() >= {*TERMS_OF_P}):
            id, words = special
        if self.directional and dial == "P":
            id = "P-not-divided" if term == Term(1, "λ") else id
            words = "multiplies P by a further {x} at each step"
        id = {"I": "P0-fixed", "P0⁻¹": "P0-inverse"}.get(term.of, id)
        shown = {"x": term, "right": right, "factor": Term(term.factor), "of": PRIORS[term.of][1]}
        words = words.format(**shown, **lam_figures(given, term.at(given)))
        remedy = _COMPILED_IN if id == "lambda-fixed" else remedy
        return id, words.replace(" 1 times its", " its"), remedy

    def _formula(self) -> Formula:
        follows = [*self._lines()]
        right = [*Step({}, BY_NEW_P if self.timing is BY_NEW_P else BY_GAIN)._lines()]
        if start := self.terms.get("P0"):
            follows.insert(0, f"P = {start.times(start.of)} at the start")
            right.insert(0, "P = P0 at the start")
        if lam := self.terms.get("lam"):
            follows.insert(0, f"λ′ = {lam}")
        return Formula(tuple(follows), tuple(right))

    def _lines(self) -> tuple[str, str]:
        lam = "λ′" if "lam" in self.terms else "λ"

        def term(*dials: str) -> Term:
            usual = Term(1, DIALS[dials[0]].right.replace("λ", lam))
            return next((self.terms[dial] for dial in dials if dial in self.terms), usual)

        move = self.timing.formula.format(d=term("d for theta", "denominators"))
        move = term("step").times(move if self.timing.like_P else term("gain").times(move))
        correction = term("gain").times(f"Pφᵀ({term('d for P', 'denominators')} + φPφᵀ)⁻¹φP")
        a, b = term("first term", "P"), term("correction", "P")
        P = a.times(f"(P − {correction})") if a == b else f"{a.times('P')} − {b.times(correction)}"
        lines = f"θ⁺ = θ + {move}", f"P⁺ = {P}"
        return lines[0].replace("+ −", "− "), lines[1].replace("− −", "+ ")


def single_changes(directional: bool) -> Iterator[Step]:
    """Each wrong timing, and each dial with the starts from which to fit it."""
    right = Step({}, directional=directional).right
    yield from (Step({}, timing, directional) for timing in TIMINGS if timing.id)
    # A directional step costs three times as much to act out, and these hold no lam there.
    for dial in (d for d in DIALS if not (directional and d.startswith(("d for", "first")))):
        starts = {"P0": SCALES, "lam": (1, 0.3), "correction": (1, -1)}.get(dial, (1,))
        for timing in (BY_GAIN, BY_NEW_P) if dial in _IN_P else (BY_GAIN,):
            yield Step({dial: right(dial)}, timing, directional, starts)
        if dial == "P0":
            yield Step({dial: Term(1, of="I")}, BY_GAIN, directional, starts)
    # Both at once are common in logs, whose settings the user has to recall.
    both = {"lam": Term(_USUAL_LAM), "P0": Term(1)}
    yield Step(both, BY_GAIN, directional, product([1], SCALES))
