"""The Joseph, square-root and UD updates, and taking rows one at a time, all equal Theorem 1."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import I, i, j, lam, n, p
from rlsproof.derivations.least_squares import inversion
from rlsproof.derivations.least_squares.inversion import ONE_STEP, information, inversion_lemma
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, eye, forall, inverse, matrix, sequence, total, trace

P, P_next, phi = inversion.A, inversion.A_next, inversion.C
theta, y = matrix("theta", n, 1), matrix("y", p, 1)
theta_next = formulas.estimate_update(theta, P_next, phi, y)


@claim(
    "joseph-form",
    "The Joseph update is the update of Theorem 1",
    in_words="Let λ > 0, let P be positive definite, and let P⁺ be its RLS update for the "
    "regressor φ. With the gain K = P φᵀ (λ I + φ P φᵀ)⁻¹,\n"
    " P⁺ = (I − K φ) P (I − K φ)ᵀ / λ + K Kᵀ.",
    given=[lam > 0, P > 0, ONE_STEP],
    then=eq(formulas.joseph_update(P, phi, lam), P_next),
)
def joseph_form(proof: Proof) -> None:
    """Multiply out. The terms that are quadratic in the gain K add up to K (λI + φPφᵀ) Kᵀ / λ,
    which cancels one of the two terms that are linear in it."""
    proof.have(proof.goal, ONE_STEP, why="multiply out")


(r,) = say.reals("r")
R, R_next, d = matrix("R", n, n), matrix("R+", n, n), matrix("d", n, 1)
Q11, Q12 = matrix("Q_11", n, n), matrix("Q_12", n, p)
Q21, Q22 = matrix("Q_21", p, n), matrix("Q_22", p, p)
ROOTS = (eq(r * r, lam), eq(R.T @ R, inverse(P)))
ORTHOGONAL = all_of(
    eq(Q11.T @ Q11 + Q21.T @ Q21, I),
    eq(Q11.T @ Q12 + Q21.T @ Q22, 0),
    eq(Q12.T @ Q12 + Q22.T @ Q22, eye(p)),
)
ROTATED = (
    eq(R_next, r * Q11 @ R + Q12 @ phi),
    eq(r * Q21 @ R + Q22 @ phi, 0),
    eq(d, Q12 @ (y - phi @ theta)),
)


def rotated_array(instance: Instance) -> None:
    """Work back from the rotation and its result, so that everything is rational."""
    rows = instance[n]
    Q = instance.orthogonal(rows + instance[p])
    instance[Q11], instance[Q12] = Q[:rows, :rows], Q[:rows, rows:]
    instance[Q21], instance[Q22] = Q[rows:, :rows], Q[rows:, rows:]
    instance[R_next] = instance.definite(rows)
    instance[r] = instance.random.choice(["1/2", "1", "2/3"])
    instance[lam] = instance[r * r]
    instance[R], instance[phi] = instance[Q11.T @ R_next / r], instance[Q12.T @ R_next]
    instance[P] = instance[inverse(R.T @ R)]


@claim(
    "square-root-form",
    "The square-root (QR) update is the update of Theorem 1",
    in_words="Let λ > 0, let P be positive definite, and let P⁺ be its RLS update for the "
    "regressor φ. Let Rᵀ R = P⁻¹ and r² = λ, and let an orthogonal matrix take the block array [r "
    "R, 0; φ, y − φ θ] to [R⁺, d; 0, ∗]. Then R⁺ is invertible, (R⁺)ᵀ R⁺ is the inverse of P⁺, "
    "and θ + (R⁺)⁻¹ d is the next RLS estimate.",
    assumes="The factor R, the root r and the orthogonal matrix are hypotheses. We do not prove "
    "that a QR factorisation exists.",
    given=[lam > 0, P > 0, ONE_STEP, *ROOTS, ORTHOGONAL, *ROTATED],
    then=all_of(
        eq(R_next.T @ R_next, inverse(P_next)),
        say.invertible(R_next),
        eq(theta + inverse(R_next) @ d, theta_next),
    ),
    sample=rotated_array,
)
def square_root_form(proof: Proof) -> None:
    """An orthogonal Q, here in four blocks, takes the array [r R, 0; φ, y − φθ] to [R⁺, d; 0, ∗].
    It keeps the inner products of the array's columns, and those are the information update and
    the update of θ."""
    lemma = proof.use(inversion_lemma)
    top = proof.have(eq(Q11.T @ R_next, r * R), ORTHOGONAL, *ROTATED[:2], why="rotate back")
    bottom = proof.have(eq(Q12.T @ R_next, phi), ORTHOGONAL, *ROTATED[:2], why="rotate back")
    gram = proof.have(
        eq(R_next.T @ R_next, information),
        top,
        bottom,
        ROTATED[0],
        *ROOTS,
        why="Q keeps inner products",
    )
    root = proof.have(
        eq(R_next.T @ R_next, inverse(P_next)), gram, lemma[1], why="this is the next information"
    )
    proof.have(eq(P_next @ R_next.T @ R_next, I), root, why="multiply by P⁺")
    undone = proof.law("one-sided inverse", A=P_next @ R_next.T, B=R_next)[1]
    proof.have(eq(R_next @ P_next @ R_next.T, I), undone, why="a left inverse is a right inverse")
    inverted = proof.have(
        eq(inverse(R_next), P_next @ R_next.T),
        proof.law("one-sided inverse", A=R_next, B=P_next @ R_next.T)[0],
        why="a one-sided inverse is the inverse",
    )
    proof.have(say.invertible(R_next), inverted, undone, why="so R⁺ has an inverse")
    proof.have(
        eq(theta + inverse(R_next) @ d, theta_next),
        inverted,
        bottom,
        ROTATED[2],
        why="R⁺ᵀ d is φᵀ (y − φθ)",
    )


Q, t = sequence("Q", n, n), sequence("t", n, 1)
row, output = say.unit(p, j).T @ phi, say.unit(p, j).T @ y
ROW_START = (eq(Q(0), P / lam), eq(t(0), theta))
ROW_P = forall(j, j < p, eq(Q(j + 1), formulas.covariance_update(Q(j), row, 1)))
ROW_THETA = forall(j, j < p, eq(t(j + 1), formulas.estimate_update(t(j), Q(j + 1), row, output)))


@claim(
    "row-by-row",
    "Forgetting once and then taking the rows one at a time is the update of Theorem 1",
    given=[lam > 0, P > 0, ONE_STEP, *ROW_START, ROW_P, ROW_THETA],
    then=all_of(eq(Q(p), P_next), eq(t(p), theta_next)),
)
def row_by_row(proof: Proof) -> None:
    """Information adds up. After j rows the inverse of Q is λP⁻¹ plus those rows' part of φᵀφ,
    and the estimate has moved by Q times their part of φᵀ (y − φθ)."""
    taken = phi.T @ total(say.unit(p, i) @ say.unit(p, i).T, i, 0, j)
    so_far = all_of(
        Q(j) > 0,
        eq(inverse(Q(j)), lam * inverse(P) + taken @ phi),
        eq(inverse(Q(j)) @ (t(j) - theta), taken @ (y - phi @ theta)),
    )
    proof.have(Q(0) > 0, ROW_START[0], why="P is definite")
    with proof.induction(forall(j, j <= p, so_far), *ROW_START) as rows:
        proof.intro()
        _, gathered, moved = rows.assumed[0]()
        proof.have(Q(j) > 0, rows.assumed[0], why="so far")
        added = proof.use(inversion_lemma, {P: Q(j), P_next: Q(j + 1), phi: row, lam: 1})[1]
        step = proof.have(
            eq(inverse(Q(j + 1)) @ (t(j + 1) - t(j)), row.T @ (output - row @ t(j))),
            proof[ROW_THETA](j),
            why="multiply by the information",
        )
        proof.have(proof.goal, gathered, moved, added, step, why="add this row's part")
    definite, gathered, moved = rows(p)
    proof.have(definite.statement, definite, why="after the last row")
    span, lemma = proof.law("unit vectors span", n=p), proof.use(inversion_lemma)
    alike = proof.have(
        eq(inverse(Q(p)), inverse(P_next)),
        gathered,
        span,
        lemma[1],
        why="the rows' parts add up to φᵀφ",
    )
    covariance = proof.have(eq(Q(p), P_next), alike, why="invert both sides")
    proof.have(eq(t(p), theta_next), moved, span, covariance, why="multiply by P⁺")


h, y_1 = matrix("phi", 1, n), matrix("y", 1, 1)
u, u_next, b = sequence("u", n, 1), sequence("u+", n, 1), sequence("b", n, 1)
w, w_next, f, a = sequence("d"), sequence("d+"), sequence("f"), sequence("alpha")
BIERMAN = (
    forall(j, eq(f(j), trace(h @ u(j)))),
    all_of(eq(a(0), 1), eq(b(0), 0)),
    forall(j, eq(a(j + 1), a(j) + w(j) * f(j) ** 2 / lam)),
    forall(j, eq(b(j + 1), b(j) + w(j) * f(j) * u(j) / lam)),
    forall(j, eq(w_next(j), w(j) * a(j) / lam / a(j + 1))),
    forall(j, eq(u_next(j), u(j) - f(j) * b(j) / a(j))),
)


def factored(weights: Term, columns: Term, count: Term) -> Term:
    """U D Uᵀ, from the first columns of U."""
    return total(weights(i) * columns(i) @ columns(i).T, i, 0, count)


ONE_ROW = eq(P_next, formulas.covariance_update(P, h, lam))


@claim(
    "ud-form",
    "Bierman's UD update is the update of Theorem 1",
    in_words="Let λ > 0, let the measurement be a scalar, and let P = U D Uᵀ with D diagonal and "
    "positive. Run Bierman's recursion over the columns u_j of U, from α_0 = 1 and b_0 = 0, with "
    "f_j = φ u_j:\n"
    " α_{j+1} = α_j + d_j f_j² / λ,\n"
    " b_{j+1} = b_j + d_j f_j u_j / λ,\n"
    " d⁺_j = d_j α_j / (λ α_{j+1}),\n"
    " u⁺_j = u_j − f_j b_j / α_j.\n"
    "Then D⁺ is positive, U⁺ D⁺ (U⁺)ᵀ is the RLS update of P, and θ + b_n (y − φ θ) / α_n is the "
    "next RLS estimate.",
    given=[lam > 0, forall(j, w(j) > 0), eq(P, factored(w, u, n)), *BIERMAN, ONE_ROW],
    then=all_of(
        forall(j, w_next(j) > 0),
        eq(factored(w_next, u_next, n), P_next),
        eq(
            theta + b(n) @ (y_1 - h @ theta) / a(n), formulas.estimate_update(theta, P_next, h, y_1)
        ),
    ),
)
def ud_form(proof: Proof) -> None:
    """The vectors u are the columns of U. After j of them, the new factors are the update of the
    part of P that those columns carry: b is that part times φᵀ / λ, and α is 1 + φ b."""
    projection, start, a_step, b_step, w_step, u_step = (proof[rule] for rule in BIERMAN)
    with proof.induction(forall(j, a(j) > 0), start):
        proof.have(w(j) * f(j) ** 2 / lam >= 0, why="a positive multiple of a square")
        proof.have(proof.goal, a_step(j), proof[w(j) * f(j) ** 2 / lam >= 0], why="α only grows")
    proof.have(forall(j, w_next(j) > 0), w_step, why="a product of positive numbers")
    part = factored(w, u, j)
    with proof.induction(
        forall(j, all_of(eq(b(j), part @ h.T / lam), eq(a(j) * eye(1), eye(1) + h @ b(j)))), start
    ) as sums:
        entry = proof.have(
            eq(h @ u(j), f(j) * eye(1)),
            proof.law("1 × 1 matrix", C=h @ u(j)),
            projection(j),
            why="f is this entry",
        )
        proof.have(proof.goal, sums.assumed[0], entry, a_step(j), b_step(j), why="add one column")
    with proof.induction(
        forall(j, eq(factored(w_next, u_next, j), part / lam - b(j) @ b(j).T / a(j))), start
    ) as columns:
        one = proof.have(
            eq(
                w_next(j) * u_next(j) @ u_next(j).T,
                w(j) * u(j) @ u(j).T / lam
                + b(j) @ b(j).T / a(j)
                - b(j + 1) @ b(j + 1).T / a(j + 1),
            ),
            a_step(j),
            b_step(j),
            w_step(j),
            u_step(j),
            why="multiply out",
        )
        proof.have(proof.goal, columns.assumed[0], one, why="the terms in b telescope")
    whole = proof[eq(P, factored(w, u, n))]
    proof.have(P >= 0, whole, why="a sum of squares")
    pushed = proof.have(eq(P @ h.T, lam * b(n)), sums(n)[0], whole, why="take all the columns")
    spread = lam * eye(1) + h @ P @ h.T
    scalar = proof.have(
        eq(spread, lam * a(n) * eye(1)), pushed, sums(n)[1], why="the definition of α"
    )
    gain = proof.have(eq(formulas.gain(P, h, lam), b(n) / a(n)), pushed, scalar, why="divide")
    proof.have(
        eq(factored(w_next, u_next, n), P_next),
        columns(n),
        whole,
        gain,
        pushed,
        ONE_ROW,
        why="this is the update of P",
    )
    same = proof.have(
        eq(P_next @ h.T, formulas.gain(P, h, lam)), ONE_ROW, why="the two gains are equal"
    )
    proof.have(proof.goal, same, gain, why="and so is the update of θ")
