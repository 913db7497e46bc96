"""RLS as the most probable parameter under Gaussian noise and a Gaussian prior."""

import math

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import P_UPDATE, THETA_UPDATE, P, R, S, candidate, i
from rlsproof.derivations.foundations.setting import j, k, lam, n, p, phi, theta, y
from rlsproof.derivations.least_squares.cost import PRIOR, J, completed_square, theorem_1
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Erratum, Proof, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import INT, REAL
from rlsproof.proof.notation import all_of, eq, exists, forall, function, inverse, ne, norm2, quad
from rlsproof.proof.notation import total
from rlsproof.proof.textbook import gaussian
from rlsproof.proof.textbook.gaussian import det, exp, integral, pi

x, v = candidate, say.matrix("v", p, 1)
noise_bell = function(v, exp(-(lam ** (k - i)) * norm2(v) / 2))
prior_bell = function(x, exp(-(lam ** (k + 1)) * quad(x - theta(0), R) / 2))
AGES = (lam > 0, i >= 0, k >= i)


def small_sizes(instance: Instance) -> None:
    instance.largest, instance.horizon = min(instance.largest, 2), 2
    instance[k] = instance.random.randint(0, 2)
    instance[i] = instance.random.randint(0, instance[k])
    gaussian.interpret(instance, n, p)


@claim(
    "normalising-constants",
    "The constants that normalise the prior and the noise",
    where="The densities of the likelihood sidebar",
    labels=["eq:theta_pdf", "eq:nu_i_pdf", "eq:process_ML"],
    given=[*AGES, R > 0],
    then=all_of(
        eq(integral(prior_bell) ** 2 * det(lam ** (k + 1) * R), (2 * pi) ** n),
        eq(integral(noise_bell) ** 2 * (lam ** (k - i)) ** p, (2 * pi) ** p),
    ),
    sample=small_sizes,
)
def normalising_constants(proof: Proof) -> None:
    """Both are Gaussian integrals. The noise has p independent components, and each of them
    contributes one factor λ^{k−i} to the determinant."""
    g, weight = gaussian, lam ** (k - i)
    proof.use(
        g.gaussian_integral, {g.f: prior_bell, g.W: lam ** (k + 1) * R, g.mean: theta(0), g.c: 1}
    )
    noise = proof.use(
        g.gaussian_integral,
        {g.f: noise_bell, g.W: weight * say.eye(p), g.mean: say.zeros(p, 1), g.c: 1},
    )
    diagonal = proof.use(g.scaled_determinant, {g.c: weight, n: p})
    proof.have(proof.goal, noise[1], diagonal, why="put in the determinant")


# L_j is the prior density times the likelihoods of the first j samples. Which positive constants
# normalise them makes no difference, so the claim holds for any.
L, Z = say.variable("L", say.arrow(INT, x.sort, REAL)), say.sequence("Z")
c, c1 = say.reals("c c_1")
JOINT = (
    forall(x, eq(L(0, x), Z(0) * prior_bell(x))),
    forall([i, x], i <= k, eq(L(i + 1, x), L(i, x) * Z(i + 1) * noise_bell(y(i) - phi(i) @ x))),
)
evidence = integral(function(x, L(k + 1, x)))


def joint_density(instance: Instance) -> None:
    small_sizes(instance)
    instance[lam] = instance.random.choice(["1/2", "1", "3/4"])
    instance.ranges["c"] = lambda bound: [math.prod(map(instance[Z], range(instance[k] + 2)))]
    prior = instance[function(x, Z(0) * prior_bell(x))]
    factor = instance[function([i, x], Z(i + 1) * noise_bell(y(i) - phi(i) @ x))]
    instance[L] = lambda taken: (
        lambda at: math.prod((factor(s)(at) for s in range(taken)), start=prior(at))
    )


@claim(
    "most-probable",
    "The posterior density is proportional to exp(−J / 2), so RLS is its maximiser",
    where="The likelihood sidebar",
    labels=["eq:Yi_given_theta_pdf", "eq:theta_given_y_seq_pdf", "eq:J_MLE", "eq:theta_MLK"],
    given=[lam > 0, k >= 0, *PRIOR, P_UPDATE, THETA_UPDATE, forall(j, Z(j) > 0), *JOINT],
    then=all_of(
        exists(c, c > 0, forall(x, eq(L(k + 1, x), c * exp(-J(k, x) / 2)))),
        evidence > 0,
        forall(x, ne(x, theta(k + 1)), L(k + 1, x) / evidence < L(k + 1, theta(k + 1)) / evidence),
    ),
    sample=joint_density,
)
def most_probable(proof: Proof) -> None:
    """L_j is the prior times the likelihoods of the first j samples, and Bayes' rule divides the
    last of them by its integral. Multiplying densities adds their exponents, and the sum is −J / 2.
    The exponential is increasing, so the least cost is the greatest density."""
    adds, positive, increasing = proof.use(gaussian.exponential)
    misfit = lam ** (k - i) * norm2(y(i) - phi(i) @ x)
    so_far = total(misfit, i, 0, j) + lam ** (k + 1) * quad(x - theta(0), R)
    scaled = exists(c, c > 0, forall(x, eq(L(j, x), c * exp(-so_far / 2))))
    with proof.show(say.at(scaled, j, 0), why="the prior alone"):
        proof.choose(Z(0))
        proof.have(proof.goal, JOINT[0], why="the sum is empty")
    with proof.induction(forall(j, j <= k + 1, scaled)) as product:
        proof.intro()
        before = proof.obtain(product.assumed[0](), c1)[1]
        proof.have(c1 * Z(j + 1) > 0, why="both are positive")
        proof.choose(c1 * Z(j + 1))
        proof.intro()
        newest = say.at(misfit, i, j)
        proof.have(
            proof.goal,
            before(x),
            proof[JOINT[1]](j, x),
            adds(-so_far / 2, -newest / 2),
            why="exponents add",
        )
    whole = proof.have(proof.goal.args[0], product(k + 1), why="take all the samples")
    joint = proof.obtain(whole, c1)[1]

    inverted = {S: function(k, inverse(P(k)))}
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    proof.use(covariance_definite, inverted)
    bowl, best, W = proof.use(completed_square, inverted), theta(k + 1), inverse(P(k + 1))
    least, height = -J(k, best) / 2, c1 * exp(-J(k, best) / 2)
    proof.have(height > 0, positive(least), why="the exponential is positive")
    with proof.show(
        forall(x, eq(L(k + 1, x), height * exp(-quad(x - best, W) / 2))),
        why="the posterior is Gaussian",
    ):
        proof.have(
            proof.goal,
            joint(x).rewritten(bowl(k, x)),
            adds(least, -quad(x - best, W) / 2),
            why="the cost is a bowl",
        )
    g = gaussian
    proof.use(
        g.gaussian_integral, {g.f: function(x, L(k + 1, x)), g.W: W, g.mean: best, g.c: height}
    )
    minimiser = proof.use(theorem_1)
    with proof.show(proof.goal.args[1].args[1], why="the maximiser"):
        proof.have(least > -J(k, x) / 2, minimiser(k, x), why="any other point costs more")
        higher = increasing(least, -J(k, x) / 2).times(c1 / evidence)
        proof.have(proof.goal, higher, joint(x), joint(best), why="the exponential is increasing")


def two_outputs(instance: Instance) -> None:
    instance[p], instance[k], instance[i], instance[lam] = 2, 1, 0, "1/2"
    gaussian.interpret(instance, p)


noise_normaliser = Erratum(
    id="likelihood-normaliser",
    title="The normalising constant of the noise lacks a power p",
    kind="misprint",
    where="The densities of the likelihood sidebar",
    repair=normalising_constants,
    note="The covariance λ^{i−k} I has p rows, so its determinant is λ^{p(i−k)}. The printed "
    "density integrates to 1 only for p = 1 or λ = 1. The estimate is not affected.",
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
    note="Each sample needs its own regressor φ_i. With φ_k in every term the exponent is not the "
    "cost.",
    printed=eq(
        total(lam ** (k - i) * norm2(y(i) - phi(k) @ x), i, 0, k + 1)
        + lam ** (k + 1) * quad(x - theta(0), R),
        J(k, x),
    ),
    values={phi: [[1], [2]], y: [[0]], theta: [[0]], R: [1], x: [1], lam: 1, k: 1},
)

not_maximum_likelihood = Erratum(
    id="likelihood-is-posterior",
    title="The estimate maximises the posterior, not the likelihood",
    kind="misprint",
    where="The likelihood sidebar",
    repair=most_probable,
    note="The density that is maximised includes the prior, so the usual name is maximum a "
    "posteriori. The likelihood alone is greatest where the misfit is least, and that is "
    "another point. The outputs are also independent only once the parameter is given, which "
    "is all that the derivation needs.",
    given=[
        *PRIOR,
        eq(P(1), formulas.covariance_update(P(0), phi(0), 1)),
        eq(theta(1), formulas.estimate_update(theta(0), P(1), phi(0), y(0))),
    ],
    printed=norm2(y(0) - phi(0) @ theta(1)) <= norm2(y(0) - phi(0) @ x),
    values={phi: [[1]], y: [[1]], theta: [[0], ["1/2"]], R: [1], x: [1]},
)
