"""RLS as the most probable parameter under Gaussian noise and a Gaussian prior."""

import math

from rlsproof.derivations.foundations import spectra
from rlsproof.derivations.foundations.setting import P_UPDATE, THETA_UPDATE, P, R, S, candidate, i
from rlsproof.derivations.foundations.setting import j, k, lam, n, p, phi, theta, y
from rlsproof.derivations.least_squares.cost import PRIOR, J, completed_square, theorem_1
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Proof, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import INT, REAL
from rlsproof.proof.notation import all_of, eq, exists, forall, function, inverse, ne, norm2, quad
from rlsproof.proof.notation import total
from rlsproof.proof.textbook import gaussian
from rlsproof.proof.textbook.gaussian import d, exp, integral, pi
from rlsproof.proof.textbook.spectral import has_determinant

x, v = candidate, say.matrix("v", p, 1)
noise_bell = function(v, exp(-(lam ** (k - i)) * norm2(v) / 2))
prior_bell = function(x, exp(-(lam ** (k + 1)) * quad(x - theta(0), R) / 2))
AGES = (lam > 0, i >= 0, k >= i)


def small_sizes(instance: Instance) -> None:
    instance.largest, instance.horizon = min(instance.largest, 2), 2
    instance[k] = instance.random.randint(0, 2)
    instance[i] = instance.random.randint(0, instance[k])
    gaussian.interpret(instance, n, p)


def known_prior(instance: Instance) -> None:
    small_sizes(instance)
    instance[R] = gaussian.known_determinant(instance) / instance[lam ** (k + 1)]


@claim(
    "normalising-constants",
    "The constants that normalise the prior and the noise",
    where="The densities of the likelihood sidebar",
    labels=["eq:theta_pdf", "eq:nu_i_pdf", "eq:process_ML"],
    in_words="Let λ > 0 and 0 ≤ i ≤ k, and let R be positive definite, with d = det(λ^{k+1} R). "
    "Then, over all θ̂ in ℝ^n and all v in ℝ^p,\n"
    " (∫ exp(− λ^{k+1} (θ̂ − θ_0)ᵀ R (θ̂ − θ_0) / 2) dθ̂)² = (2π)^n / d,\n"
    " (∫ exp(− λ^{k−i} ‖v‖² / 2) dv)² = (2π)^p λ^{p(i−k)}.",
    given=[*AGES, R > 0, has_determinant(lam ** (k + 1) * R, d)],
    then=all_of(
        eq(integral(prior_bell) ** 2 * d, (2 * pi) ** n),
        eq(integral(noise_bell) ** 2 * (lam ** (k - i)) ** p, (2 * pi) ** p),
    ),
    sample=known_prior,
)
def normalising_constants(proof: Proof) -> None:
    """Both are Gaussian integrals. The noise has p independent components, and each of them
    contributes one factor λ^{k−i} to the determinant."""
    g, weight = gaussian, lam ** (k - i)
    prior = proof.use(
        g.gaussian_integral, {g.f: prior_bell, g.W: lam ** (k + 1) * R, g.mean: theta(0), g.c: 1}
    )
    proof.use(spectra.scaled_determinant, {spectra.c: weight, n: p})
    noise = proof.use(
        g.gaussian_integral,
        {g.f: noise_bell, g.W: weight * say.eye(p), g.mean: say.zeros(p, 1), g.c: 1, d: weight**p},
    )
    proof.have(proof.goal, prior[1](), noise[1](), why="put in the determinants")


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
    in_words="Fix a step k, and let λ, R and the estimate be as in Theorem 1. Give the parameter "
    "a normal prior with mean θ_0 and covariance (λ^{k+1} R)⁻¹, and give each sample i ≤ k "
    "independent normal noise with mean 0 and covariance λ^{i−k} I. Then the posterior density is "
    "proportional to exp(−J_k / 2), and its unique maximiser is the RLS estimate θ_{k+1}.",
    assumes="No probability is formalised. We start from the product of the densities, each with "
    "any positive constant, and take Bayes' rule as the definition of the posterior.",
    given=[lam > 0, k >= 0, *PRIOR, P_UPDATE, THETA_UPDATE, forall(j, Z(j) > 0), *JOINT],
    then=all_of(
        exists(c, c > 0, forall(x, eq(L(k + 1, x), c * exp(-J(k, x) / 2)))),
        evidence > 0,
        forall(x, ne(x, theta(k + 1)), L(k + 1, x) / evidence < L(k + 1, theta(k + 1)) / evidence),
    ),
    sample=joint_density,
)
def most_probable(proof: Proof) -> None:
    """Multiplying densities adds their exponents, and the sum is −J / 2. The exponential is
    increasing, so the least cost is the greatest density. In the formal statement, L_j is the prior
    times the likelihoods of the first j samples, and Bayes' rule divides the last by its
    integral."""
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
