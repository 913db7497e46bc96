"""The symbols and hypotheses of variable-direction forgetting (VDF).

The eigenvectors U_k are variables, so each claim holds for every way of choosing and ordering them.
"""

from rlsproof import formulas
from rlsproof.derivations.foundations.eigenbasis import U, column, diagonal, diagonalised
from rlsproof.derivations.foundations.setting import FORGETTING, P, S, eps, i, k, lam, n, p, phi
from rlsproof.derivations.foundations.setting import theta, y
from rlsproof.proof import Concept, Term
from rlsproof.proof.kernel.terms import INT, REAL
from rlsproof.proof.notation import all_of, arrow, definition, eq, forall, implies, inverse, matrix
from rlsproof.proof.notation import norm2, reals, sequence, size, variable

# One step: the information before and after, the regressor, and the forgetting matrix.
S_now, S_next = matrix("S", n, n), matrix("S+", n, n)
C, L = matrix("phi", p, n), matrix("Lambda", n, n)
sigma, d = sequence("sigma"), sequence("d")

# Every step. A table has a row for each k.
Lam, bases, z = sequence("Lambda", n, n), sequence("U", n, n), sequence("z", p, 1)
sigmas, roots = (variable(name, arrow(INT, INT, REAL)) for name in ("sigma", "d"))
square_phi, square_y = sequence("phi", n, n), sequence("y", n, 1)  # for the examples with p = n

# For the bounds: M² bounds φᵀφ, and V and s are eigenvectors and eigenvalues in ascending order.
a, b, c, M = reals("a b c M")
floors = sequence("c")
sorted_bases, sorted_values = sequence("V", n, n), variable("s", arrow(INT, INT, REAL))

# For the costs: the prior's weight R_k, which starts at k = −1.
priors = sequence("R", n, n)

# A second choice of eigenvectors for the same step.
V, L2, sigma2, d2 = matrix("V", n, n), matrix("Gamma", n, n), sequence("s"), sequence("g")


def content(phi: Term, U: Term, index: Term) -> Term:
    """The square of the information content along one column of U."""
    return norm2(phi @ column(U, index))


def root_rule(excitation: Term, root: Term, lam: Term, eps: Term) -> Term:
    """The eigenvalue of Λ is √λ along a direction that is excited, and 1 along any other."""
    return all_of(
        implies(excitation > eps * eps, all_of(root > 0, eq(root * root, lam))),
        implies(excitation <= eps * eps, eq(root, 1)),
    )


@definition(
    "#0 is the forgetting matrix of #1 and #2, with eigenvectors #3",
    r"#0 \text{ is the forgetting matrix of } #1 \text{ and } #2 \text{, with eigenvectors } #3",
)
def forgets(
    Lam: Term, S: Term, phi: Term, U: Term, sigma: Term, d: Term, lam: Term, eps: Term
) -> Term:
    rows = size(S)[0]
    return all_of(
        diagonalised(S, U, sigma),
        forall(i, i < rows, root_rule(content(phi, U, i), d(i), lam, eps)),
        eq(Lam, formulas.forgetting_matrix(U, diagonal(rows, d))),
    )


STEP_RULE = forgets(L, S_now, C, U, sigma, d, lam, eps)
STEP_UPDATE = eq(S_next, formulas.vdf_information_update(S_now, C, L))
OTHER_RULE = forgets(L2, S_now, C, V, sigma2, d2, lam, eps)
ONE_STEP = (*FORGETTING, S_now > 0, STEP_RULE)

# What every claim that takes the forgetting matrix as given says of it.
EIGENBASIS = (
    "An orthonormal basis of eigenvectors of S is a hypothesis, and the result holds for every "
    "choice of it. That there is one rests on the spectral theorem; see forgetting-matrix-exists."
)

forgetting_matrix = Concept(
    id="forgetting-matrix",
    title="The forgetting matrix of variable-direction forgetting",
    where="Section on variable-direction forgetting",
    labels=["eq:Atheta_TF", "eq:LambdaBar_def", "eq:Lambda_k_def"],
    in_words="Let the columns u_i of U be orthonormal eigenvectors of the information S = P⁻¹, "
    "and fix a threshold ε > 0. The forgetting matrix for a regressor φ is Λ = U diag(d) Uᵀ, "
    "where d_i = √λ if ‖φ u_i‖ > ε, and d_i = 1 otherwise. The variable-direction update is\n"
    " S⁺ = Λ S Λ + φᵀ φ.",
    then=STEP_RULE,
    idea="Only what the new sample excites is forgotten: Λ S Λ multiplies those eigenvalues of S "
    "by λ, and keeps the others.",
)


def rule(phi: Term = phi, lam: Term = lam, eps: Term = eps) -> Term:
    return forall(k, forgets(Lam(k), S(k), phi(k), bases(k), sigmas(k), roots(k), lam, eps))


def update(phi: Term = phi) -> Term:
    return forall(k, eq(S(k + 1), formulas.vdf_information_update(S(k), phi(k), Lam(k))))


RULE, UPDATE = rule(), update()
VDF = (*FORGETTING, S(0) > 0, RULE, UPDATE)
P_IS_INVERSE = forall(k, eq(P(k), inverse(S(k))))
PREDICTED_ERROR = forall(k, eq(z(k), phi(k) @ theta(k) - y(k)))


def cost_update(phi: Term = phi, y: Term = y) -> Term:
    """The update of θ in the sidebar on the cost function."""
    moved = formulas.vdf_cost_estimate_update(
        theta(k), P(k + 1), phi(k), y(k), theta(0), S(k), Lam(k)
    )
    return forall(k, eq(theta(k + 1), moved))


def kept(k: Term) -> Term:
    """The information that is left after forgetting."""
    return Lam(k) @ S(k) @ Lam(k)


def change(k: Term) -> Term:
    """What forgetting adds to S. It is never positive."""
    return kept(k) - S(k)


def at_step(k: Term, phi: Term = phi) -> dict[Term, Term]:
    """The values that apply a claim about one step to step k."""
    state = {S_now: S(k), S_next: S(k + 1), C: phi(k), L: Lam(k)}
    return {**state, U: bases(k), sigma: sigmas(k), d: roots(k)}
