"""Facts about the exponential and the Gaussian integral."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from rlsproof.proof import notation as say
from rlsproof.proof.claims import TextbookFact
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Undefined, Value
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.notation import all_of, eq, forall, implies, quad
from rlsproof.proof.textbook.spectral import has_determinant, offer_spectrum

(n,) = say.dimensions("n")
a, b, c, d = say.reals("a b c d")
W, x, mean = say.matrix("W", n, n), say.matrix("x", n, 1), say.matrix("mu", n, 1)
f = say.variable("f", say.arrow(x.sort, REAL))
exp, pi = say.constant("exp", say.arrow(REAL, REAL)), say.constant("pi", REAL)


@say.definition("∫ %0 d@0", r"\int %0 \, \mathrm{d}@0")
def integral(integrand: Term) -> Term:
    """Over the whole space."""
    return say.constant("integral", say.arrow(integrand.sort, REAL))(integrand)


def interpret(instance: Instance, *sizes: Term) -> None:
    """Give the constants their meanings, in SymPy's exact numbers, for vectors of these sizes."""
    instance[exp], instance[pi] = sympy.exp, sympy.pi
    for size in sizes:
        space = say.arrow(say.shape(size, 1), REAL)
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
    in_words="For all real a and b, exp(a + b) = exp(a) exp(b) and exp(a) > 0. If a > b, then "
    "exp(a) > exp(b).",
    then=all_of(
        forall([a, b], eq(exp(a + b), exp(a) * exp(b))),
        forall(a, exp(a) > 0),
        forall([a, b], implies(a > b, exp(a) > exp(b))),
    ),
    idea="These properties are all that the likelihood needs of it.",
    sample=interpret,
)

BELL = forall(x, eq(f(x), c * exp(-quad(x - mean, W) / 2)))


def known_determinant(instance: Instance) -> Value:
    """A definite matrix with rational eigenvectors. Its determinant becomes the value of d."""
    basis = instance.orthogonal(instance[n])
    eigenvalues = [instance.random.randint(1, 3) for _ in basis]
    instance[d] = math.prod(eigenvalues)
    return offer_spectrum(instance, basis, eigenvalues)


def bell(instance: Instance) -> None:
    interpret(instance, n)
    instance[W] = known_determinant(instance)
    instance[f] = instance[say.function(x, c * exp(-quad(x - mean, W) / 2))]


gaussian_integral = TextbookFact(
    id="gaussian-integral",
    title="The Gaussian integral",
    in_words="Let W be a positive definite n × n matrix, and let c > 0. Then for every μ,\n"
    " ∫ c exp(− (x − μ)ᵀ W (x − μ) / 2) dx = c ((2π)^n / det W)^{1/2},\n"
    "where the determinant is the product of the eigenvalues.",
    given=[W > 0, c > 0, BELL],
    then=all_of(
        integral(f) > 0,
        implies(has_determinant(W, d), eq(integral(f) ** 2 * d, c**2 * (2 * pi) ** n)),
    ),
    idea="This is the constant that normalises a normal density with covariance W⁻¹.",
    sample=bell,
)
