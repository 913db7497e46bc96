"""The one-step optimal predictor, and RLS as a case of it."""

from rlsproof import formulas
from rlsproof.derivations.foundations import order
from rlsproof.derivations.foundations.setting import I, i, j, n, p
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, forall, inverse, matrix, ne, norm2, total, trace

m, q = say.dimensions("m q")
A, B, C = matrix("A", n, n), matrix("B", n, q), matrix("C", p, n)
P, Q, R = matrix("P", n, n), matrix("Q", n, n), matrix("R", p, p)
K, best = matrix("K", n, p), matrix("K*", n, p)

# A random vector is a matrix with one column to an outcome, scaled by the root of that outcome's
# probability, so that E[a bᵀ] is a bᵀ. Any finite set of second moments arises in this way.
x, estimate, u = matrix("x", n, m), matrix("x^", n, m), matrix("u", q, m)
e, e_next, w, v = matrix("e", n, m), matrix("e+", n, m), matrix("w", n, m), matrix("v", p, m)

PREDICTOR = (
    eq(x, estimate + e),
    eq(e_next, A @ x + B @ u + w - (A @ estimate + B @ u + K @ (C @ x + v - C @ estimate))),
)
MOMENTS = (eq(P, e @ e.T), eq(Q, w @ w.T), eq(R, v @ v.T))
UNCORRELATED = (eq(e @ w.T, 0), eq(e @ v.T, 0), eq(w @ v.T, 0))


def all_but_last_term(K: Term, A: Term, C: Term, P: Term, Q: Term, R: Term) -> Term:
    return A @ P @ A.T + Q + K @ (R + C @ P @ C.T) @ K.T - A @ P @ C.T @ K.T


@say.definition("P⁺(#0)", "P^{+}(#0)")
def predicted(K: Term, A: Term, C: Term, P: Term, Q: Term, R: Term) -> Term:
    return all_but_last_term(K, A, C, P, Q, R) - K @ C @ P @ A.T


def next_covariance(gain: Term) -> Term:
    return predicted(gain, A, C, P, Q, R)


def optimal_gain(A: Term, C: Term, R: Term) -> Term:
    return A @ P @ C.T @ inverse(R + C @ P @ C.T)


def riccati(A: Term, C: Term, Q: Term, R: Term) -> Term:
    return A @ P @ A.T + Q - optimal_gain(A, C, R) @ C @ P @ A.T


def separate_outcomes(instance: Instance) -> None:
    instance[m] = 3
    for outcome, vector in enumerate((e, w, v)):
        instance[vector] = instance.draw(vector.sort) * [int(c == outcome) for c in range(3)]


@claim(
    "kalman-covariance",
    "The error of a linear predictor, and its covariance",
    where="Equation (S5), predictor sidebar",
    labels=["eq:P_kp1_1SP"],
    in_words="Let x⁺ = A x + B u + w and y = C x + v, and predict the state by x̂⁺ = A x̂ + B u + "
    "K (y − C x̂). Let the error e = x − x̂ and the noises w and v be uncorrelated, with second "
    "moments P, Q and R. Then the next error is (A − K C) e + w − K v, and its second moment is\n"
    " P⁺(K) = A P Aᵀ + Q + K (R + C P Cᵀ) Kᵀ − A P Cᵀ Kᵀ − K C P Aᵀ.",
    assumes="No probability is formalised. A random vector is a matrix with one column for each "
    "of finitely many outcomes, and any second moments can be written so.",
    given=[*PREDICTOR, *MOMENTS, *UNCORRELATED],
    then=all_of(eq(e_next, (A - K @ C) @ e + w - K @ v), eq(e_next @ e_next.T, next_covariance(K))),
    sample=separate_outcomes,
)
def kalman_covariance(proof: Proof) -> None:
    """Subtract the predictor from the system, and square the error; the cross terms vanish. In the
    formal statement each column of e, w and v is one outcome, scaled by the root of its
    probability, so that a product such as e wᵀ is an expectation."""
    error = proof.have(proof.goal.args[0], *PREDICTOR, why="subtract the predictor from the system")
    proof.have(proof.goal.args[1], error, *MOMENTS, *UNCORRELATED, why="the cross terms vanish")


X = matrix("X", n, p)


def often_zero(instance: Instance) -> None:
    instance[X] = instance.draw(X.sort) * instance.random.randint(0, 1)


@claim(
    "only-zero-has-no-size",
    "Only the zero matrix has norm 0",
    given=[norm2(X) <= 0],
    then=eq(X, 0),
    sample=often_zero,
)
def only_zero_has_no_size(proof: Proof) -> None:
    """The Gram matrix has trace 0, so it is 0, and so is each column of X."""
    proof.have(eq(trace(X.T @ X), 0), why="a sum of squares is not negative")
    gram = proof.law("zero trace", A=X.T @ X)
    taken = total(say.unit(p, i) @ say.unit(p, i).T, i, 0, j)
    with proof.induction(forall(j, eq(X @ taken, 0))) as columns:
        column = X @ say.unit(p, j)
        with proof.show(eq(column, 0), why="one more column"):
            proof.suppose_not()
            proof.have(
                say.FALSE,
                proof.law("definite on vectors", A=I, x=column),
                gram,
                why="its length is 0",
            )
        proof.have(proof.goal, columns.assumed[0], eq(column, 0), why="add it")
    proof.have(
        proof.goal, columns(p), proof.law("unit vectors span", n=p), why="take all the columns"
    )


OPTIMAL = eq(best, optimal_gain(A, C, R))
spread = R + C @ P @ C.T


@claim(
    "kalman-gain",
    "The Kalman gain, and no other, minimises the trace of the next covariance",
    where="Proposition S1, predictor sidebar",
    labels=["eq:OSP_Kk", "eq:1SP_Pk_update"],
    in_words="Let P and R be positive semidefinite, with W = R + C P Cᵀ invertible, and let P⁺(K) "
    "be the covariance of the predictor's next error under the gain K. Then K* = A P Cᵀ W⁻¹ is "
    "the unique minimiser of the trace of P⁺(K). Indeed P⁺(K) ≥ P⁺(K*) for every K, and\n"
    " P⁺(K*) = A P Aᵀ + Q − A P Cᵀ W⁻¹ C P Aᵀ.",
    assumes="The paper inverts W without comment, so we state that it is invertible. That is so "
    "whenever R is positive definite. P⁺(K) is Equation (S5) with its misprint corrected.",
    given=[P >= 0, R >= 0, say.invertible(spread), OPTIMAL],
    then=all_of(
        eq(next_covariance(best), riccati(A, C, Q, R)),
        forall(K, next_covariance(K) >= next_covariance(best)),
        forall(K, ne(K, best), trace(next_covariance(K)) > trace(next_covariance(best))),
    ),
)
def kalman_gain(proof: Proof) -> None:
    """Complete the square in K. Any other gain adds (K − K*) W (K − K*)ᵀ, where W = R + C P Cᵀ is
    the covariance of the innovation, so K* is best in every direction at once."""
    proof.have(spread >= 0, why="a sum of covariances")
    definite = proof.law("invertible semidefinite", A=spread, B=inverse(spread))
    proof.have(spread > 0, definite, why="it is semidefinite and invertible")
    minimum, ordered, unique = say.conjuncts(proof.goal)
    proof.have(minimum, OPTIMAL, why="put in the gain")
    off = K - best
    balance = proof.have(eq(best @ spread, A @ P @ C.T), OPTIMAL, why="multiply the gain by W")
    square = proof.have(
        forall(K, eq(next_covariance(K), next_covariance(best) + off @ spread @ off.T)),
        balance,
        why="complete the square",
    )
    proof.have(ordered, square, why="a congruence of W is semidefinite")
    low, high = say.reals("a b")
    floor = proof.obtain(proof.use(order.between_multiples, {order.A: spread}), low, high)
    with proof.show(unique, why="the minimiser is unique"):
        proof.suppose_not()
        small = proof.have(
            low * norm2(off) <= 0,
            square(K),
            floor[2].between(off),
            proof[say.no(unique.args[0].args[1].args[1])],
            why="W is at least a I",
        )
        proof.have(norm2(off) <= 0, small, why="divide by a")
        proof.have(
            eq(K, best), proof.use(only_zero_has_no_size, {X: off}), why="so the gains are equal"
        )


phi, theta, y = matrix("phi", p, n), matrix("x^", n, 1), matrix("y", p, 1)


@claim(
    "kalman-is-rls",
    "RLS without forgetting is the predictor of a constant state",
    where="End of the predictor sidebar",
    labels=["eq:1SP_x_RLS", "eq:1SP_P_RLS"],
    in_words="Let P be positive definite. For A = I, B = 0, C = φ, Q = 0 and R = I, the optimal "
    "one-step predictor updates its estimate and its covariance exactly as RLS does with λ = 1.",
    given=[P > 0],
    then=all_of(
        say.eye(p) + phi @ P @ phi.T > 0,
        eq(
            theta + optimal_gain(I, phi, say.eye(p)) @ (y - phi @ theta),
            formulas.estimate_update_by_gain(theta, P, phi, y, 1),
        ),
        eq(riccati(I, phi, say.zeros(n, n), say.eye(p)), formulas.covariance_update(P, phi, 1)),
    ),
)
def kalman_is_rls(proof: Proof) -> None:
    """With A = I, C = φ, Q = 0 and R = I, the two pairs of formulas agree term by term."""
    proof.have(proof.goal, why="compare the terms")
