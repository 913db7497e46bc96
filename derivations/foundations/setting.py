"""The paper's symbols, and the hypotheses that many claims share.

Indices follow the paper: sample k takes the state from k to k + 1.
"""

from rlsproof import formulas
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import all_of, definition, dimensions, eq, exists, eye, forall
from rlsproof.proof.notation import integers, inverse, matrix, reals, sequence, size, total

n, p = dimensions("n p")
i, j, k, l, N = integers("i j k l N")
lam, alpha, beta, eps = reals("lambda alpha beta epsilon")
I = eye(n)

phi, y = sequence("phi", p, n), sequence("y", p, 1)
P, S = sequence("P", n, n), sequence("S", n, n)
theta, error = sequence("theta", n, 1), sequence("theta~", n, 1)
R = matrix("R", n, n)
truth, candidate = matrix("theta*", n, 1), matrix("theta^", n, 1)

FORGETTING = (lam > 0, lam <= 1)
P_UPDATE = forall(k, eq(P(k + 1), formulas.covariance_update(P(k), phi(k), lam)))
THETA_UPDATE = forall(
    k, eq(theta(k + 1), formulas.estimate_update(theta(k), P(k + 1), phi(k), y(k)))
)
S_IS_INVERSE = forall(k, eq(S(k), inverse(P(k))))
S_UPDATE = forall(k, eq(S(k + 1), formulas.information_update(S(k), phi(k), lam)))
NO_NOISE = forall(k, eq(y(k), phi(k) @ truth))
ERROR = forall(k, eq(error(k), theta(k) - truth))

# P follows Theorem 1 from a definite start, and S names its inverse.
COVARIANCE = (lam > 0, P(0) > 0, P_UPDATE, S_IS_INVERSE)


@definition("F_{#1,#2}", "F_{#1,#2}")
def window(phi: Term, first: Term, last: Term) -> Term:
    """The information in the samples from first to last, both included."""
    return total(phi(i).T @ phi(i), i, first, last + 1)


@definition(
    "#0 is persistently exciting with (#1, #2, #3)",
    r"#0 \text{ is persistently exciting with } (#1, #2, #3)",
)
def exciting_with(phi: Term, N: Term, alpha: Term, beta: Term) -> Term:
    F, identity = window(phi, j, j + N), eye(size(phi(0))[1])
    bounds = forall(j, alpha * identity <= F), forall(j, beta * identity >= F)
    return all_of(N >= 1, alpha > 0, beta > 0, *bounds)


@definition("#0 is persistently exciting", r"#0 \text{ is persistently exciting}")
def exciting(phi: Term) -> Term:
    return exists([N, alpha, beta], exciting_with(phi, N, alpha, beta))
