"""Facts about the exponential and the Gaussian integral."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from rlsproof.proof import notation as say
from rlsproof.proof.claims import TextbookFact
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.notation import all_of, eq, forall, implies, quad

(n,) = say.dimensions("n")
a, b, c = say.reals("a b c")
W, x, mean = say.matrix("W", n, n), say.matrix("x", n, 1), say.matrix("mu", n, 1)
f = say.variable("f", say.arrow(x.sort, REAL))
exp, pi = say.constant("exp", say.arrow(REAL, REAL)), say.constant("pi", REAL)


def det(A: Term) -> Term:
    return say.constant("det", say.arrow(A.sort, REAL))(A)


@say.definition("∫ %0 d@0", r"\int %0 \, \mathrm{d}@0")
def integral(integrand: Term) -> Term:
    """Over the whole space."""
    return say.constant("integral", say.arrow(integrand.sort, REAL))(integrand)


def interpret(instance: Instance, *sizes: Term) -> None:
    """Give the constants their meanings, in SymPy's exact numbers, for vectors of these sizes."""
    instance[exp], instance[pi] = sympy.exp, sympy.pi
    for size in sizes:
        space = say.arrow(say.shape(size, 1), REAL)
        instance[det(say.eye(size)).args[0]] = lambda A: sympy.Matrix(A).det()
        instance[integral(say.variable("f", space)).args[0].args[0]] = _integrator(instance[size])


def _integrator(size: int) -> Callable[[Any], Any]:
    """Integrates a Gaussian one variable at a time, which needs only the formula for n = 1."""

    def integrate(integrand: Any) -> Any:
        variables = sympy.symbols(f"x:{size}")
        factors = sympy.Mul.make_args(integrand(np.array([variables], dtype=object).T))
        varying = [factor.as_base_exp() for factor in factors if factor.free_symbols]
        value = sympy.Mul(*(factor for factor in factors if not factor.free_symbols))
        exponent = sum(sympy.log(base) * power for base, power in varying)
        for v in variables:
            coefficients = sympy.Poly(exponent, v).all_coeffs()
            if len(coefficients) != 3 or coefficients[0] >= 0:
                raise Undefined("the integrand is not a Gaussian")
            second, first, rest = coefficients
            value *= sympy.sqrt(sympy.pi / -second)
            exponent = sympy.expand(rest - first**2 / (4 * second))
        return value * sympy.exp(exponent)

    return integrate


exponential = TextbookFact(
    id="exponential",
    title="The exponential function",
    then=all_of(
        forall([a, b], eq(exp(a + b), exp(a) * exp(b))),
        forall(a, exp(a) > 0),
        forall([a, b], implies(a > b, exp(a) > exp(b))),
    ),
    idea="It turns sums into products, and it is positive and increasing.",
    sample=interpret,
)

BELL = forall(x, eq(f(x), c * exp(-quad(x - mean, W) / 2)))


def bell(instance: Instance) -> None:
    interpret(instance, n)
    instance[f] = instance[say.function(x, c * exp(-quad(x - mean, W) / 2))]


gaussian_integral = TextbookFact(
    id="gaussian-integral",
    title="The Gaussian integral",
    given=[W > 0, c > 0, BELL],
    then=all_of(integral(f) > 0, eq(integral(f) ** 2 * det(W), c**2 * (2 * pi) ** n)),
    idea="This is the constant that normalises a normal density with covariance W⁻¹.",
    sample=bell,
)

scaled_determinant = TextbookFact(
    id="scaled-determinant",
    title="The determinant of a multiple of the identity",
    then=eq(det(c * say.eye(n)), c**n),
    idea="It is the product of the diagonal entries.",
    sample=lambda instance: interpret(instance, n),
)
