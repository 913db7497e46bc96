"""The Lyapunov function θ̃ᵀ P⁻¹ θ̃ never rises, and so the predicted error tends to 0."""

from rlsproof.derivations.excitation.covariance_bounds import information_gains, prior_remains
from rlsproof.derivations.foundations import order, sequences, three_lemmas
from rlsproof.derivations.foundations.setting import COVARIANCE, FORGETTING, NO_NOISE, P_UPDATE
from rlsproof.derivations.foundations.setting import S_IS_INVERSE, THETA_UPDATE, I, P, S, error, k
from rlsproof.derivations.foundations.setting import lam, n, p, phi, theta, truth, y
from rlsproof.derivations.least_squares.error_dynamics import NOISELESS_RLS, error_dynamics
from rlsproof.derivations.least_squares.error_dynamics import residual, transition
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.derivations.stability.samples import close_start
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.limits import M, bounded, vanishes
from rlsproof.proof.notation import all_of, eq, exists, eye, forall, function, inverse, matrix
from rlsproof.proof.notation import norm2, quad, reals, sequence

v, z = matrix("v", n, 1), sequence("z", p, 1)
a, b, c = reals("a b c")

spread = phi(k) @ P(k) @ phi(k).T
weight = inverse(lam * eye(p) + spread)
left_over = eye(p) - phi(k) @ P(k + 1) @ phi(k).T
after = quad(transition(k) @ v, S(k + 1))


@claim(
    "left-over",
    "The matrix I − φ P⁺ φᵀ is positive definite",
    where="Proof of Theorem 6",
    labels=["eq:Ip-phi_Pkp1_phi"],
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0. Then at "
    "every step\n"
    " I − φ_k P_{k+1} φ_kᵀ = λ (λ I + φ_k P_k φ_kᵀ)⁻¹,\n"
    "which is positive definite.",
    given=[lam > 0, P(0) > 0, P_UPDATE],
    then=forall(
        k,
        all_of(
            eq(left_over, eye(p) - (spread - spread @ weight @ spread) / lam),
            eq(left_over, lam * weight),
            left_over > 0,
        ),
    ),
)
def left_over_definite(proof: Proof) -> None:
    """Put in the covariance update. What comes out is the matrix of Lemma S4, at A = φ P φᵀ."""
    proof.use(information_gains, {S: function(k, inverse(P(k)))})
    proof.intro()
    expanded = proof.have(proof.goal.args[0], P_UPDATE, why="the covariance update")
    proof.have(eq(left_over, lam * weight), expanded, why="multiply out")
    lemma = proof.use(three_lemmas.shifted_complement, {three_lemmas.A: spread})
    proof.have(left_over > 0, expanded, lemma, why="this is the lemma's matrix")


@claim(
    "lyapunov-step",
    "A step multiplies the Lyapunov function by λ and takes away a square",
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0, and let "
    "V_k(v) = vᵀ P_k⁻¹ v. For any vector v, let v⁺ = (I − P_{k+1} φ_kᵀ φ_k) v. Then\n"
    " V_{k+1}(v⁺) = λ V_k(v) − (φ_k v)ᵀ (I − φ_k P_{k+1} φ_kᵀ) (φ_k v),\n"
    "which is at most λ V_k(v).",
    given=COVARIANCE,
    then=forall(
        [k, v],
        all_of(
            eq(after, lam * quad(v, S(k)) - quad(phi(k) @ v, left_over)),
            after <= lam * quad(v, S(k)),
        ),
    ),
)
def lyapunov_step(proof: Proof) -> None:
    """Write S for P⁻¹. Multiply out, with the next S the inverse of the next P and equal to λS +
    φᵀφ."""
    definite, updated = proof.use(covariance_definite)
    positive = proof.use(left_over_definite)
    proof.intro()
    congruent = proof.have(
        eq(transition(k).T @ S(k + 1) @ transition(k), lam * S(k) - phi(k).T @ left_over @ phi(k)),
        definite(k + 1)[2],
        updated(k),
        why="multiply out",
    )
    on_v = congruent.under(function(order.A, quad(v, order.A)))
    exact = proof.have(proof.goal.args[0], on_v, why="apply both sides to v")
    taken = proof.have(quad(phi(k) @ v, left_over) >= 0, positive(k)[2], why="a definite form")
    proof.have(proof.goal.args[1], exact, taken, why="what is taken away is not negative")


change = after - quad(v, S(k))


@claim(
    "lyapunov-difference",
    "The Lyapunov function never rises along the error dynamics",
    where="Proof of Theorem 6",
    labels=["eq:deltaV_le_zero"],
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, and let "
    "V_k(v) = vᵀ P_k⁻¹ v. For any vector v, let v⁺ = (I − P_{k+1} φ_kᵀ φ_k) v. Then V_{k+1}(v⁺) − "
    "V_k(v) equals\n"
    " vᵀ ((λ − 1) P_k⁻¹ − φ_kᵀ (I − φ_k P_{k+1} φ_kᵀ) φ_k) v,\n"
    "which is never positive.",
    given=[*COVARIANCE, lam <= 1],
    then=forall(
        [k, v],
        all_of(eq(change, quad(v, (lam - 1) * S(k) - phi(k).T @ left_over @ phi(k))), change <= 0),
    ),
)
def lyapunov_difference(proof: Proof) -> None:
    """Forgetting takes away the fraction 1 − λ, and the sample takes away a square."""
    proof.use(information_gains)
    step = proof.use(lyapunov_step)
    proof.intro()
    exact, shrinks = step(k, v)
    proof.have(proof.goal.args[0], exact, why="subtract the present value")
    proof.have(change <= 0, shrinks, proof[lam <= 1].times(quad(v, S(k))), why="λ is at most 1")


PREDICTED = forall(k, eq(z(k), phi(k) @ theta(k) - y(k)))


def V(k: Term | int) -> Term:
    return quad(error(k), S(k))


@claim(
    "lyapunov-by-prediction",
    "The square that a step takes away is that of the predicted error",
    given=[*NOISELESS_RLS, PREDICTED],
    then=forall(k, eq(V(k + 1), lam * V(k) - lam * quad(z(k), weight))),
)
def lyapunov_by_prediction(proof: Proof) -> None:
    """Without noise the predicted error is φ θ̃."""
    proof.use(information_gains)
    step, left = proof.use(lyapunov_step), proof.use(left_over_definite)
    moves, residuals = proof.use(error_dynamics)[0], proof.use(residual)
    proof.intro()
    seen = proof.have(eq(z(k), phi(k) @ error(k)), PREDICTED, residuals(k, k), why="no noise")
    along = proof.have(
        eq(V(k + 1), lam * V(k) - quad(phi(k) @ error(k), left_over)),
        moves(k).under(function(v, quad(v, S(k + 1)))),
        step(k, error(k))[0],
        why="one step of the error",
    )
    proof.have(proof.goal, along, seen, left(k)[1], why="put in z")


drop = (1 - lam) * V(k) + quad(z(k), eye(p) - spread @ weight)


@claim(
    "lyapunov-drop",
    "The drop of the Lyapunov function, in terms of the predicted error",
    where="Proof of Proposition 6",
    in_words="Let P_k and θ_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, "
    "and let y_k = φ_k θ* without noise. Then V_k = θ̃_kᵀ P_k⁻¹ θ̃_k never rises. With the "
    "predicted error z_k = φ_k θ_k − y_k and A = φ_k P_k φ_kᵀ,\n"
    " V_k − V_{k+1} = (1 − λ) V_k + z_kᵀ (I − A (λ I + A)⁻¹) z_k.",
    given=[*NOISELESS_RLS, lam <= 1, PREDICTED],
    then=forall(k, all_of(eq(V(k + 1) - V(k), -drop), V(k + 1) <= V(k))),
)
def lyapunov_drop(proof: Proof) -> None:
    """The weight on the predicted error is the matrix of Lemma S3, which is definite."""
    proof.use(information_gains)
    step = proof.use(lyapunov_by_prediction)
    proof.intro()
    same = proof.have(eq(eye(p) - spread @ weight, lam * weight), why="multiply out")
    exact = proof.have(proof.goal.args[0], step(k), same, why="subtract the present value")
    lemma = proof.use(three_lemmas.shifted_ratio, {three_lemmas.A: spread})
    forgotten = proof[lam <= 1].times(V(k))
    proof.have(V(k + 1) <= V(k), exact, lemma, forgotten, why="neither term is negative")


@claim(
    "prediction-weight",
    "With a bounded regressor, the weight on the predicted error shrinks no faster than λᵏ",
    given=[*COVARIANCE, lam <= 1, bounded(phi)],
    then=exists(c, c > 0, forall(k, weight >= c * lam**k * eye(p))),
)
def prediction_weight(proof: Proof) -> None:
    """At least λᵏ of the prior information remains, so P grows no faster than λ⁻ᵏ."""
    proof.use(information_gains)
    prior, small = proof.use(prior_remains), proof.use(sequences.power_at_most_one)
    start = proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), a, b)[2]
    proof.obtain(bounded(phi), M)
    proof.have(a / (a + M) > 0, why="a and M are positive")
    proof.choose(a / (a + M))
    proof.intro()
    floor = a * lam**k
    hints = prior(k), start.times(lam**k), proof[S_IS_INVERSE](k)
    proof.have(inverse(P(k)) >= floor * I, *hints, why="some of the prior remains")
    flipped = proof.use(order.inverse_of_lower_bound, {order.A: inverse(P(k)), c: floor})
    grown = proof.have(P(k) <= I / floor, flipped[1], why="the inverse of the inverse is P")
    gram = proof.use(order.norm_bounds_gram, {order.X: phi(k), c: M})[1]
    wide = proof.have(
        spread <= M / floor * eye(p),
        grown.between(phi(k)),
        gram.times(1 / floor),
        why="φ is bounded",
    )
    large = proof.have(lam <= a / floor, small(k)[0].times(a / floor), why="λ is at most 1")
    ceiling = (a + M) / floor
    proof.have(lam * eye(p) + spread <= ceiling * eye(p), wide, large, why="add the two")
    inverted = proof.use(order.inverse_of_upper_bound, {order.A: lam * eye(p) + spread, c: ceiling})
    same = proof.have(eq(1 / ceiling, a / (a + M) * lam**k), why="turn the fraction over")
    proof.have(proof.goal, inverted[1], same, why="put this in")


@claim(
    "proposition-6",
    "Without noise, the predicted error tends to 0 for any bounded regressor",
    where="Proposition 6",
    labels=["prop:z_converges", "eq:z_lim"],
    in_words="Let P_k and θ_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, "
    "and let y_k = φ_k θ* without noise. If the regressor is bounded, then the predicted error "
    "z_k = φ_k θ_k − y_k tends to 0, with or without persistent excitation.",
    assumes="The bound on the regressor is not in the paper, and cannot be dropped.",
    given=[*FORGETTING, P(0) > 0, P_UPDATE, THETA_UPDATE, NO_NOISE, bounded(phi), PREDICTED],
    then=vanishes(z),
    sample=close_start,
)
def proposition_6(proof: Proof) -> None:
    """Without excitation P may grow like λ⁻ᵏ, and the weight on z in the drop of V = θ̃ᵀ P⁻¹ θ̃
    may shrink like λᵏ. So follow V / λᵏ instead. It too never rises, and each of its drops is at
    least a fixed multiple of ‖z‖²."""
    inverted = {S: function(k, inverse(P(k)))}
    proof.use(information_gains, inverted)
    step = proof.use(lyapunov_by_prediction, {**inverted, error: function(k, theta(k) - truth)})
    floor = proof.obtain(proof.use(prediction_weight, inverted), c)[1]
    scaled = function(k, quad(theta(k) - truth, inverse(P(k))) / lam**k)
    proof.have(forall(k, scaled(k) >= 0), why="P is definite")
    with proof.show(forall(k, scaled(k + 1) <= scaled(k) - c * norm2(z(k))), why="each drop"):
        exact = proof.have(
            eq(scaled(k + 1), scaled(k) - quad(z(k), weight) / lam**k),
            step(k).under(function(a, a / lam ** (k + 1))),
            proof.have(eq(lam / lam ** (k + 1), 1 / lam**k), why="cancel one λ"),
            why="divide the step by λᵏ⁺¹",
        )
        paid = proof.have(quad(z(k), weight) >= c * lam**k * norm2(z(k)), floor(k), why="on z")
        proof.have(proof.goal, exact, paid.times(1 / lam**k), why="the powers of λ cancel")
    proof.use(sequences.descent, {sequences.a: scaled, sequences.X: z})
