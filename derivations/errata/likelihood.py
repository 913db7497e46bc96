"""Corrections to the sidebar on maximum likelihood."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import P, R, i, k, lam, p, phi, theta, y
from rlsproof.derivations.least_squares.cost import PRIOR, J
from rlsproof.derivations.least_squares.likelihood import AGES, most_probable, noise_bell
from rlsproof.derivations.least_squares.likelihood import normalising_constants, x
from rlsproof.proof import Erratum
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import at, eq, exists, norm2, quad, total
from rlsproof.proof.textbook import gaussian
from rlsproof.proof.textbook.gaussian import integral, pi


def two_outputs(instance: Instance) -> None:
    instance[p], instance[k], instance[i], instance[lam] = 2, 1, 0, "1/2"
    gaussian.interpret(instance, p)


noise_normaliser = Erratum(
    id="likelihood-normaliser",
    title="The normalising constant of the noise lacks a power p",
    kind="misprint",
    where="The densities of the likelihood sidebar",
    repair=normalising_constants,
    says="The density of the noise, whose covariance is λ^{i−k} I, has the constant 1 / √((2π)^p "
    "λ^{i−k}).",
    correction="The constant is 1 / √((2π)^p λ^{p(i−k)}). The estimate is not affected.",
    note="The determinant of that p × p covariance is λ^{p(i−k)}.",
    given=AGES,
    printed=eq(integral(noise_bell) ** 2 * lam ** (k - i), (2 * pi) ** p),
    values=two_outputs,
)

wrong_regressor = Erratum(
    id="likelihood-regressor",
    title="The likelihood of sample i uses the regressor of sample k",
    kind="misprint",
    where="The likelihood sidebar",
    repair=most_probable,
    says="The likelihood of sample i, and its term in the posterior, have the residual y_i − φ_k "
    "θ.",
    correction="The residual is y_i − φ_i θ.",
    note="With φ_k in every term, the exponent is not the cost J_k.",
    printed=eq(
        total(lam ** (k - i) * norm2(y(i) - phi(k) @ x), i, 0, k + 1)
        + lam ** (k + 1) * quad(x - theta(0), R),
        J(k, x),
    ),
    values={phi: [[1], [2]], y: [[0]], theta: [[0]], R: [1], x: [1], lam: 1, k: 1},
)


def two_samples(instance: Instance) -> None:
    instance[p], instance[k], instance[lam] = 1, 1, "1/2"
    gaussian.interpret(instance, p)


both_integrals = integral(at(noise_bell, i, 0)) * integral(at(noise_bell, i, 1))

free_index = Erratum(
    id="likelihood-free-index",
    title="The constant β lacks a product over i",
    kind="misprint",
    where="The likelihood sidebar, definition of β",
    repair=most_probable,
    says="The constant β of the posterior density has one factor 1 / √((2π)^p λ^{i−k}), where the "
    "index i is not bound by any sum or product.",
    note="Each of the k + 1 samples brings such a factor. With two samples, no one value of i "
    "gives the product of both.",
    correction="Take the product over i = 0, …, k. The estimate does not depend on β.",
    given=[lam > 0, eq(k, 1), eq(p, 1)],
    printed=exists(i, i <= k, eq(both_integrals**2 * lam ** (k - i), (2 * pi) ** p)),
    values=two_samples,
    candidates_suffice=True,
    shown=[both_integrals**2],
)

not_maximum_likelihood = Erratum(
    id="likelihood-is-posterior",
    title="The sidebar's estimate is usually called maximum a posteriori",
    kind="remark",
    where="The likelihood sidebar",
    repair=most_probable,
    severity="reading",
    says="The maximiser of the posterior density is called the maximum likelihood estimate.",
    correction="Only the name differs: RLS does maximise the density that the sidebar defines.",
    note="That density includes the prior, so the more common name is maximum a posteriori. The "
    "likelihood alone is greatest at another point. Likewise, the measurements are independent "
    "once θ is given, which is all that the derivation needs.",
    given=[
        *PRIOR,
        eq(P(1), formulas.covariance_update(P(0), phi(0), 1)),
        eq(theta(1), formulas.estimate_update(theta(0), P(1), phi(0), y(0))),
    ],
    printed=norm2(y(0) - phi(0) @ theta(1)) <= norm2(y(0) - phi(0) @ x),
    values={phi: [[1]], y: [[1]], theta: [[0], ["1/2"]], R: [1], x: [1]},
)
