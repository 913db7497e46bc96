"""The transition matrices of the parameter error, and their product."""

from collections.abc import Callable, Mapping

from rlsproof.derivations.excitation.samples import any_forgetting
from rlsproof.derivations.foundations import order
from rlsproof.derivations.foundations.sequences import K1
from rlsproof.derivations.foundations.setting import COVARIANCE, FORGETTING, P_UPDATE, P, S, eps
from rlsproof.derivations.foundations.setting import exciting, k, lam, n, phi
from rlsproof.derivations.least_squares.error_dynamics import transition, transition_matrix
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.derivations.stability import rates
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, definition, eq, forall, function, implies, inverse
from rlsproof.proof.notation import matrix, norm2, quad, reals, sequence, trace

mu, nu, a, b = reals("mu nu a b")
u, w = matrix("u", n, 1), matrix("w", n, 1)
H, G = matrix("H", n, n), matrix("G", n, n)
A = sequence("A", n, n)


@definition(
    "every eigenvalue of #0 lies in [0, 1]",
    r"\text{every eigenvalue of } #0 \text{ lies in } [0, 1]",
)
def spectrum_in_unit_interval(M: Term) -> Term:
    """The eigenvalue is μ + iν and its eigenvector is u + iw, so complex ones are covered."""
    eigenpair = eq(M @ u, mu * u - nu * w), eq(M @ w, nu * u + mu * w), norm2(u) + norm2(w) > 0
    return forall([u, w, mu, nu], *eigenpair, all_of(eq(nu, 0), mu >= 0, mu <= 1))


def offer_eigenpairs(instance: Instance, M: Callable[[Mapping[str, Value]], Value]) -> None:
    """A column of a matrix of rank one is an eigenvector, and its trace is the eigenvalue."""
    instance.ranges["u"] = lambda bound: [M(bound)[:, [0]]]
    instance.ranges["w"] = lambda bound: [0 * bound["u"], 2 * bound["u"]]
    instance.ranges["mu"] = lambda bound: [M(bound).trace()]
    instance.ranges["nu"] = lambda bound: [0, 1]


def rank_one_part(instance: Instance) -> None:
    column = instance.matrix(instance[n], 1)
    instance[G] = column @ column.T
    instance[H] = instance[G] + instance.definite(instance[n])
    offer_eigenpairs(instance, lambda bound: instance[inverse(H) @ G])


@claim(
    "ratio-spectrum",
    "A part divided by the whole has real eigenvalues between 0 and 1",
    given=[H > 0, G >= 0, H >= G],
    then=spectrum_in_unit_interval(inverse(H) @ G),
    sample=rank_one_part,
)
def ratio_spectrum(proof: Proof) -> None:
    """For an eigenvector x = u + iw, the eigenvalue is x* G x / x* H x. Both forms are real since
    the matrices are symmetric, and the first lies between 0 and the second."""
    real, imaginary, nonzero = proof.intro()
    part, whole = quad(u, G) + quad(w, G), quad(u, H) + quad(w, H)
    floor = proof.obtain(proof.use(order.between_multiples, {order.A: H}), a, b)[2]
    proof.have(whole > 0, floor, nonzero.times(a), why="H is definite and the vector is not 0")
    on_u = proof.have(
        eq(G @ u, H @ (mu * u - nu * w)), real.under(function(u, H @ u)), why="multiply by H"
    )
    on_w = proof.have(
        eq(G @ w, H @ (nu * u + mu * w)), imaginary.under(function(u, H @ u)), why="likewise"
    )
    crossed = proof.have(
        eq(nu * whole, 0),
        on_u.under(function(u, trace(w.T @ u))),
        on_w.under(function(w, trace(u.T @ w))),
        *(
            proof.have(eq(M.T, M), why="it is symmetric").under(function(M, trace(u.T @ M @ w)))
            for M in (G, H)
        ),
        why="the imaginary part of x* G x is 0",
    )
    ratio = proof.have(eq(mu * whole, part), on_u, on_w, why="the real part of x* G x")
    proof.have(eq(nu, 0), crossed.under(function(a, a / whole)), why="divide by x* H x")
    proof.have(mu * whole >= 0, ratio, G >= 0, why="G is semidefinite")
    proof.have(mu * whole <= whole, ratio, H >= G, why="G is at most H")
    proof.have(mu >= 0, proof[mu * whole >= 0].times(1 / whole), why="divide by x* H x")
    proof.have(mu <= 1, proof[mu * whole <= whole].times(1 / whole), why="likewise")


PRODUCT = (eq(A(0), transition(0)), forall(k, eq(A(k + 1), transition(k + 1) @ A(k))))


@claim(
    "product-telescopes",
    "The product of the transition matrices is a ratio of covariances",
    where="Proof of Proposition 7",
    labels=["SAi"],
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0. Then for "
    "every k,\n"
    " (I − P_{k+1} φ_kᵀ φ_k) … (I − P_1 φ_0ᵀ φ_0) = λ^{k+1} P_{k+1} P_0⁻¹.",
    given=[*COVARIANCE, *PRODUCT],
    then=forall(k, eq(A(k), lam ** (k + 1) * P(k + 1) @ S(0))),
)
def product_telescopes(proof: Proof) -> None:
    """Each factor is λ P⁺ P⁻¹, and neighbours cancel."""
    definite, ratio = proof.use(covariance_definite)[0], proof.use(transition_matrix)
    with proof.induction(proof.goal, PRODUCT[0], ratio(0)[1]) as before:
        hints = proof[PRODUCT[1]](k), ratio(k + 1)[1], before.assumed[0], definite(k + 1)[2]
        proof.have(proof.goal, *hints, why="one more factor")


innovation = P(k + 1) @ phi(k).T @ phi(k)


def with_eigenpairs(instance: Instance) -> None:
    any_forgetting(instance)
    offer_eigenpairs(instance, lambda bound: instance[function(k, innovation)](bound["k"]))


@claim(
    "proposition-7",
    "Under persistent excitation the product of the transition matrices tends to 0",
    where="Proposition 7",
    labels=["prop:Ak_PE", "eq:SA_k"],
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0. Then "
    "every eigenvalue of P_{k+1} φ_kᵀ φ_k is real and lies in [0, 1]. If the regressor is "
    "persistently exciting, then the product\n"
    " (I − P_{k+1} φ_kᵀ φ_k) … (I − P_1 φ_0ᵀ φ_0)\n"
    "tends to 0.",
    given=[*FORGETTING, P(0) > 0, P_UPDATE, *PRODUCT],
    then=all_of(
        forall(k, spectrum_in_unit_interval(innovation)), implies(exciting(phi), vanishes(A))
    ),
    sample=with_eigenpairs,
)
def proposition_7(proof: Proof) -> None:
    """The sample's information φᵀφ is a part of the next P⁻¹, which places the eigenvalues. The
    product telescopes to λᵏ⁺¹ times the next P times a fixed matrix, and that tends to 0."""
    inverted = {S: function(k, inverse(P(k)))}
    updated = proof.use(covariance_definite, inverted)[1]
    gram, whole = phi(k).T @ phi(k), inverse(P(k + 1))
    with proof.show(proof.goal.args[0], why="the eigenvalues"):
        proof.have(whole >= gram, updated(k), why="the rest is λ P⁻¹")
        ratio = proof.use(ratio_spectrum, {H: whole, G: gram})
        same = proof.have(eq(inverse(whole), P(k + 1)), why="the inverse of the inverse")
        proof.have(proof.goal, ratio.rewritten(same)(u, w, mu, nu), why="for this eigenpair")
    telescoped = proof.use(product_telescopes, inverted)
    with proof.show(proof.goal.args[1], why="the product"):
        shifted = function(k, A(k - 1))
        first = inverse(P(0))
        with proof.show(
            forall(k, k >= 1, eq(inverse(P(k)) @ shifted(k), lam**k * first)), why="shift by one"
        ):
            proof.have(proof.goal, telescoped(k - 1), why="multiply by P⁻¹")
        values = {**inverted, rates.X: shifted, rates.B: first, rates.k0: 1}
        tail = proof.obtain(proof.use(rates.weighted_vanishes, values)(eps), K1)[1]
        proof.choose(K1)
        proof.intro()
        proof.have(proof.goal, tail(k + 1), why="shift back")
