"""RLS with a weight for each sample and a forgetting factor for each step."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import R, S, candidate, i, k, p, phi, theta, y
from rlsproof.derivations.variants.bowl import DEFINITE, is_bowl, minimised, show_minimised
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.notation import definition, eq, forall, inverse, quad, sequence, total

lam, W = sequence("lambda"), sequence("W", p, p)
product = sequence("pi")  # The kernel has no products, so a recursion defines this one.
PRODUCT = (eq(product(0), 1), forall(k, eq(product(k + 1), lam(k) * product(k))))

S_UPDATE = forall(
    k, eq(S(k + 1), formulas.weighted_information_update(S(k), phi(k), W(k), lam(k)))
)
THETA_UPDATE = forall(
    k,
    eq(
        theta(k + 1),
        formulas.weighted_estimate_update(theta(k), inverse(S(k + 1)), phi(k), y(k), W(k)),
    ),
)


@definition("J_{#0}(#1)", r"J_{#0}(#1)")
def cost(
    k: Term, x: Term, phi: Term, y: Term, W: Term, product: Term, theta0: Term, R: Term
) -> Term:
    misfit = total(quad(y(i) - phi(i) @ x, W(i)) / product(i + 1), i, 0, k + 1)
    return product(k + 1) * (misfit + quad(x - theta0, R))


def J(k: Term | int, x: Term) -> Term:
    return cost(k, x, phi, y, W, product, theta(0), R)


@claim(
    "weighted-minimises",
    "RLS with weights and a varying λ minimises its cost",
    in_words="Let every λ_k be positive and every weight W_k positive semidefinite. Start from a "
    "positive definite S_0 = R and any θ_0, and define\n"
    " S_{k+1} = λ_k S_k + φ_kᵀ W_k φ_k,\n"
    " θ_{k+1} = θ_k + S_{k+1}⁻¹ φ_kᵀ W_k (y_k − φ_k θ_k).\n"
    "Write π_k for the product of the first k forgetting factors. Then every S_k is positive "
    "definite, and θ_{k+1} is the unique minimiser of\n"
    " J_k(θ̂) = Σ_{i=0..k} (π_{k+1} / π_{i+1}) (y_i − φ_i θ̂)ᵀ W_i (y_i − φ_i θ̂) + π_{k+1} "
    "(θ̂ − θ_0)ᵀ R (θ̂ − θ_0).",
    given=[
        forall(k, lam(k) > 0), forall(k, W(k) >= 0), R > 0, eq(S(0), R), S_UPDATE, THETA_UPDATE,
        *PRODUCT,
    ],
    then=minimised(J),
)
def weighted_minimises(proof: Proof) -> None:
    """Step k multiplies the cost by λ_k and adds one weighted square. So the cost stays a bowl
    with curvature S, and the update of θ follows its centre."""
    with proof.induction(forall(k, product(k) > 0), PRODUCT[0], why="each factor is positive"):
        proof.have(lam(k) * product(k) > 0, why="one more factor")
        proof.have(proof.goal, lam(k) * product(k) > 0, PRODUCT[1], why="the definition of π")
    with proof.induction(DEFINITE, eq(S(0), R), R > 0):
        following = formulas.weighted_information_update(S(k), phi(k), W(k), lam(k))
        definite = proof.have(following > 0, why="a definite term plus a weighted square")
        proof.have(proof.goal, definite, S_UPDATE, why="that is the next S")

    def added(x: Term) -> Term:
        return quad(y(k) - phi(k) @ x, W(k))

    x = candidate
    grows = proof.have(
        forall([k, x], eq(J(k, x), lam(k) * J(k - 1, x) + added(x))),
        PRODUCT[1],
        why="split off the last term",
    )
    start = proof.have(is_bowl(J, 0), PRODUCT[0], eq(S(0), R), why="there is only the prior")
    show_minimised(
        proof, J, lam(k), added, start=start, grows=grows, updates=(S_UPDATE, THETA_UPDATE)
    )
