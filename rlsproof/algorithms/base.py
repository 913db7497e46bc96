"""What a record of an algorithm says.

Every step has the same three stages, and a record changes those that make it differ from RLS:

    S_bar  = forget(S)                                   S = P^-1, and RLS takes lam S
    P_next = (S_bar + phi' phi)^-1,  theta <- theta + P_next phi' (y - phi theta)
    P     <- adjust(P_next)                              RLS leaves it as it is

The stages take arrays of any numbers: the reference runs them at high precision, and the checker's
models in float64. A record that does not fit them has a whole step of its own, in plain NumPy.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

from rlsproof import formulas
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, Number, exact_number
from rlsproof.core.matrices import inverse, symmetric

# Takes (phi, y), and returns theta with P or None.
Update = Callable[[Array, Array], tuple[Array, Array | None]]


@dataclass(frozen=True)
class Parameter:
    """A number that an algorithm takes beside lam.

    power: signals g times as strong give the same theta if it is multiplied by g^power.
    usual: a required parameter's value in a check, if the user gives none. Optional ones have none.
    at_unit_size: its value in a case whose signals are of size 1, where cases may choose it.
    absent: what code is given for an optional parameter that is left out.
    neutral: the value, if there is one, at which the algorithm is plain RLS.
    is_sum: it is set against a sum over the n parameters, such as a trace.
    """

    name: str
    meaning: str
    power: int = 0
    usual: float | None = None
    at_unit_size: float = 1
    absent: float | None = None
    neutral: float | None = None
    may_be_zero: bool = False
    whole: bool = False
    odd_integer: bool = False
    is_sum: bool = False

    @property
    def is_integer(self) -> bool:
        return self.whole or self.odd_integer

    def checked(self, given: Any, algorithm: str) -> Number | None:
        if self.odd_integer:
            given = self.absent if given is None else given
            if not isinstance(given, Integral) or int(given) < 1 or given % 2 == 0:
                raise InputError(f"{self.name} is {given!r}; it must be an odd positive integer")
            return int(given)
        if given is None:
            if self.usual is not None:
                raise InputError(f"{self.name} is missing; {algorithm} needs it as {self.meaning}")
            return None
        value = exact_number(self.name, given)
        if self.whole:
            if value < 1 or value != int(value):
                raise InputError(f"{self.name} is {given}; it must be a positive whole number")
            return int(value)
        if value < 0 or (value == 0 and not self.may_be_zero):
            bound = "zero or positive" if self.may_be_zero else "positive"
            raise InputError(f"{self.name} is {given}; it must be {bound}")
        return value


class Step(NamedTuple):
    """One step under way. P is from before it, P_bar from after forgetting."""

    theta: Array
    P: Array
    P_bar: Array
    P_next: Array
    phi: Array
    y: Array


class Algorithm:
    """The class is the record, and an instance holds the `values` of its parameters."""

    name: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]] = ()

    # It is RLS itself, for which the reference is certified and the tolerances are derived.
    plain: ClassVar[bool] = False
    # It has a `forget` of its own, so how much it forgets depends on the direction.
    directional: ClassVar[bool] = False
    # It forgets along eigenvectors of P, so at a repeated eigenvalue any basis is right.
    eigenbasis: ClassVar[bool] = False
    # The step of theta has the further term `formulas.prior_pull`.
    anchored: ClassVar[bool] = False
    # Its stages are pure algebra on theta and P, so a user's step can be proved equal to it.
    provable: ClassVar[bool] = False
    # It is defined only for p = 1.
    single_output = False
    # As published it multiplies P by its inverse, so right code may lose cond(P) more.
    squares_condition: ClassVar[bool] = False
    # It has `start` in place of the stages. `code` is the user's, if that calls any.
    has_own_step: ClassVar[bool] = False
    code: Any = None
    # With its parameters scaled by their powers, stronger signals give the same theta.
    scales: ClassVar[bool] = True
    # On periodic data, a state that repeats once repeats for good.
    settles = True
    # Its stages hold as they stand for complex data, weights and a lam for each step.
    takes_any_data: ClassVar[bool] = False

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = {p.name: values.get(p.name, p.absent) for p in self.parameters}

    @property
    def memory(self) -> int:
        """The steps that pass before it differs from RLS, whatever the data."""
        return 0

    def suited_to(self, n: int, memory: int | None) -> dict[str, Any]:
        """Values for a case of this n and perhaps this memory, if the user fixed none."""
        return {}

    def start(self, lam: Any, theta0: Array, P0: Array) -> Update:
        raise NotImplementedError

    def forgets(self, phi: Array) -> bool:
        """Whether this sample forgets at all. The reference decides it on exact numbers."""
        return True

    def forget(self, S: Array, phi: Array, lam: Any) -> Array:
        return formulas.information_update(S, 0 * phi, lam)

    def adjust(self, P: Array) -> Array:
        return P

    def inflate(self, P: Array, phi: Array, lam: Any) -> Array:
        """What forgetting makes of P."""
        if not self.forgets(phi):
            return P
        return (
            inverse(symmetric(self.forget(inverse(P), phi, lam))) if self.directional else P / lam
        )

    def begin(self, theta: Array, P: Array, phi: Array, y: Array, lam: Any) -> Step:
        P_bar = self.inflate(P, phi, lam)
        return Step(theta, P, P_bar, absorb(P_bar, phi), phi, y)

    def estimate(self, step: Step, theta0: Array) -> Array:
        theta = formulas.estimate_update(step.theta, step.P_next, step.phi, step.y)
        return theta + pull(step, theta0) if self.anchored else theta


def absorb(P_bar: Array, phi: Array) -> Array:
    """P with the sample's information added."""
    return symmetric(formulas.covariance_update(P_bar, phi, 1))


def pull(step: Step, theta0: Array) -> Array:
    change = inverse(step.P_bar) - inverse(step.P)
    return formulas.prior_pull(step.theta, step.P_next, theta0, change)
