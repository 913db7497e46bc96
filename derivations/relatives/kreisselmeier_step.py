"""One step of Kreisselmeier's updates, which pull the information S towards α I.

Both have the form S⁺ = S − (1 − λ) Eᴺ S + φᵀφ with E = (S − αI)(S + βI)⁻¹, the first at β = 0.
Every matrix here but φᵀφ is a function of S, so they all commute. The odd N is written 2m + 1.
"""

from rlsproof import formulas
from rlsproof.derivations.foundations import matrix_powers as powers
from rlsproof.derivations.foundations import spectra
from rlsproof.derivations.foundations.matrix_powers import E, m
from rlsproof.derivations.foundations.setting import I, alpha, beta, lam, n, p
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, conjuncts, eq, implies, inverse, matrix, norm2, trace

S, S_next, phi = matrix("S", n, n), matrix("S+", n, n), matrix("phi", p, n)
W, G = matrix("W", n, n), matrix("G", n, n)
ORDER = 2 * m + 1
excess = S - alpha * I
BASE = eq(E, excess @ inverse(S + beta * I))


def product_of(proof: Proof, first: Term, second: Term, *hints: Fact | Term) -> Fact:
    """The product of two semidefinite functions of S is semidefinite."""
    for factor in (first, second):
        if proof.context.evident(factor >= 0) is None:
            proof.have(factor >= 0, *hints, why="the sign of a factor")
    proof.have(eq(first @ second, second @ first), *hints, why="functions of S commute")
    return proof.use(spectra.commuting_product, {spectra.A: first, spectra.B: second})


def small_order(instance: Instance) -> None:
    instance[m] = instance.random.randint(0, 2)
    instance[S] = instance[alpha * I] * instance.random.randint(0, 2) / 2 + instance.definite(
        instance[n]
    ) / instance.random.choice([8, 1])


@claim(
    "kreisselmeier-forms",
    "Kreisselmeier's updates, multiplied out",
    where="The updates of the matrix-forgetting sidebar",
    labels=["eq:Pk_Update_Kreiss", "eq:Kreiss_Stab1", "eq:Kreiss_Stab2"],
    in_words="Let S be positive definite, β ≥ 0 and N odd and positive, and let E = (S − α I) (S "
    "+ β I)⁻¹. Then Kreisselmeier's second update of the information is\n"
    " S⁺ = S − (1 − λ) E^N S + φᵀ φ,\n"
    "and the first is the same with β = 0. The sidebar's general form, (I + M S⁻¹) S + φᵀ φ, is "
    "uniform forgetting for M = (λ − 1) S.",
    given=[S > 0, beta >= 0, m >= 0, BASE],
    then=all_of(
        eq(
            formulas.kreisselmeier_second_update(S, phi, lam, alpha, beta, ORDER),
            S - (1 - lam) * E**ORDER @ S + phi.T @ phi,
        ),
        eq(
            formulas.kreisselmeier_first_update(S, phi, lam, alpha, ORDER),
            formulas.kreisselmeier_second_update(S, phi, lam, alpha, 0, ORDER),
        ),
        eq(
            (I + (lam - 1) * S @ inverse(S)) @ S + phi.T @ phi,
            formulas.information_update(S, phi, lam),
        ),
    ),
    sample=small_order,
)
def kreisselmeier_forms(proof: Proof) -> None:
    """The two factors of E commute, so a power of E splits into powers of them. The first update
    is the second at β = 0, and the choice M = (λ − 1) S gives uniform forgetting."""
    second, first, uniform = conjuncts(proof.goal)
    for shift, goal, hint in (
        (beta, second, BASE),
        (0, first, eq(I - alpha * inverse(S), excess @ inverse(S))),
    ):
        shifted = inverse(S + shift * I)
        proof.have(eq(shifted @ excess, excess @ shifted), why="functions of S commute")
        split = proof.use(powers.power_commutes, {powers.A: shifted, powers.B: excess})(ORDER)[1]
        proof.have(
            goal,
            split,
            proof.have(hint, why="this is the base of the power"),
            why="split the power",
        )
    proof.have(uniform, why="cancel S")


PARAMETERS = (lam > 0, lam < 1, alpha > 0, beta >= 0, m >= 0)
PARTS = (eq(W, inverse(S + beta * I)), eq(E, I - (alpha + beta) * W), eq(G, E ** (2 * m)))
UPDATE = eq(S_next, formulas.kreisselmeier_second_update(S, phi, lam, alpha, beta, ORDER))
INVERTS = all_of(eq(W @ (S + beta * I), I), eq((S + beta * I) @ W, I))
COMMUTES = all_of(eq(G @ S, S @ G), eq(G @ W, W @ G))
ALGEBRA = (PARTS[1], INVERTS, COMMUTES)
PULL = eq(S_next, S - (1 - lam) * G @ E @ S + phi.T @ phi)


@claim(
    "kreisselmeier-parts",
    "The parts of Kreisselmeier's update commute, and have signs",
    given=[*PARAMETERS, S > 0, *PARTS, UPDATE],
    then=all_of(
        W > 0,
        eq(E.T, E),
        G >= 0,
        G @ E <= I,
        INVERTS,
        COMMUTES,
        PULL,
        implies(alpha * I / 2 <= S, all_of(G <= I, I - 2 * m * (I - E) <= G)),
    ),
    sample=small_order,
)
def kreisselmeier_parts(proof: Proof) -> None:
    """E is below I, so its odd powers are too. If S ≥ αI / 2 it is also above −I."""
    inverted, base, power = PARTS
    proof.have(W > 0, inverted, why="the inverse of a definite matrix")
    inverts = proof.have(INVERTS, inverted, why="the definition of W")
    proof.have(eq(E.T, E), base, why="W is symmetric")
    proof.have(E <= I, base, why="W is definite")
    proof.have(G >= 0, power, proof.use(powers.even_power)(m)[1], why="an even power")
    moved = []
    for other in (S, W, E):
        proof.have(eq(E @ other, other @ E), base, inverts, why="functions of S commute")
        moved.append(proof.use(powers.power_commutes, {powers.A: E, powers.B: other})(2 * m)[0])
    proof.have(COMMUTES, power, *moved[:2], why="G is a power of E")
    odd = proof.have(eq(E**ORDER, G @ E), power, moved[2], why="one more factor")
    proof.have(G @ E <= I, odd, proof.use(powers.odd_power)(m), why="an odd power")
    proof.have(BASE, base, inverted, why="the other way to write E")
    proof.have(PULL, UPDATE, proof.use(kreisselmeier_forms)[0], odd, why="the update")
    with proof.show(
        implies(alpha * I / 2 <= S, all_of(G <= I, I - 2 * m * (I - E) <= G)),
        why="E is a contraction",
    ) as half:
        room = product_of(proof, 2 * S - (alpha - beta) * I, W, half.assumed[0], inverts)
        proof.have(E >= -I, room, base, inverts, why="this is I + E")
        proof.have(
            proof.goal, proof.use(powers.power_of_contraction)(m), power, why="G is a power of E"
        )


@claim(
    "kreisselmeier-step",
    "Bounds on one step of Kreisselmeier's update",
    given=[*PARAMETERS, S > 0, *PARTS, UPDATE],
    then=all_of(
        S_next > 0,
        implies(alpha * I <= S, S_next - alpha * I >= lam * excess + phi.T @ phi),
        implies(
            alpha * I <= S, S_next <= lam * S + (1 - lam) * ORDER * (alpha + beta) * I + phi.T @ phi
        ),
        implies(alpha * I / 2 <= S, S_next >= alpha * I / 2),
    ),
    sample=small_order,
)
def kreisselmeier_step(proof: Proof) -> None:
    """The step takes away (1 − λ) G E S. That is at most (1 − λ) S; above αI it is at most
    (1 − λ)(S − αI), and by Bernoulli's inequality it is not much less."""
    *_, pull, contraction = proof.use(kreisselmeier_parts)
    definite, floor, ceiling, half = conjuncts(proof.goal)
    at_most_all = product_of(proof, I - G @ E, S, G @ E <= I, *ALGEBRA)
    proof.have(definite, pull, at_most_all.times(1 - lam), why="at least λ S is left")
    with proof.show(
        implies(alpha * I <= S, all_of(floor.args[1], ceiling.args[1])), why="above α I"
    ) as above:
        proof.have(alpha * I / 2 <= S, above.assumed[0], why="α is positive")
        below_one, bernoulli = contraction()
        ratio = product_of(proof, excess, W, above.assumed[0], *ALGEBRA)
        proof.have(
            E @ S >= 0, product_of(proof, excess @ W, S, *ALGEBRA), *ALGEBRA, why="E is (S − αI) W"
        )
        kept = product_of(proof, I - G, E @ S, below_one, *ALGEBRA)
        proof.have(
            floor.args[1],
            pull,
            kept.times(1 - lam),
            ratio.times((1 - lam) * beta),
            *ALGEBRA,
            why="G E S ≤ E S ≤ S − αI",
        )
        lost = product_of(proof, G - I + 2 * m * (I - E), E @ S, bernoulli, *ALGEBRA)
        near = proof.have(
            (alpha + beta) * I >= (I - E) @ S,
            proof[W > 0].times(beta * (alpha + beta)),
            *ALGEBRA,
            why="W S ≤ I",
        )
        square = proof[S > 0].between(I - E)
        proof.have(
            S - ORDER * (alpha + beta) * I <= G @ E @ S,
            lost,
            near.times(ORDER),
            square.times(m),
            *ALGEBRA,
            why="Bernoulli's inequality",
        )
        proof.have(
            ceiling.args[1],
            pull,
            proof[S - ORDER * (alpha + beta) * I <= G @ E @ S].times(1 - lam),
            why="so this much is taken",
        )
    with proof.show(half, why="above α I / 2") as half_way:
        below_one, _ = contraction()
        share = product_of(proof, G, product_of(proof, S, W, *ALGEBRA).statement.args[0], *ALGEBRA)
        rest = proof.have(
            G @ S @ W <= I,
            product_of(proof, G, W, *ALGEBRA).times(beta),
            below_one,
            *ALGEBRA,
            why="G and S W are below I",
        )
        kept = product_of(
            proof, I - G @ S @ W, S - alpha * I / 2, rest, half_way.assumed[0], *ALGEBRA
        )
        proof.have(
            proof.goal,
            pull,
            kept.times(1 - lam),
            half_way.assumed[0].times(lam),
            share.times((1 - lam) * alpha),
            *ALGEBRA,
            why="a blend of S and α I",
        )
    proof.have(proof.goal, above, why="together")


def silent(instance: Instance) -> None:
    small_order(instance)
    instance[phi] = instance[phi] * 0


@claim(
    "kreisselmeier-descent",
    "Without data, each of Kreisselmeier's steps moves S towards α I",
    given=[*PARAMETERS, alpha * I / 2 <= S, eq(phi, 0), *PARTS, UPDATE],
    then=norm2(S_next - alpha * I) <= norm2(excess) - (1 - lam) * alpha**2 * trace(E @ G @ E) / 4,
    sample=silent,
)
def kreisselmeier_descent(proof: Proof) -> None:
    """The step multiplies D = S − αI by I − (1 − λ) Q, where Q = G S W lies between 0 and I.
    So ‖D‖² falls by at least (1 − λ) tr(D Q D), and D Q D is E G E times S (S + βI)."""
    proof.have(S > 0, alpha * I / 2 <= S, why="α is positive")
    *_, pull, contraction = proof.use(kreisselmeier_parts)
    Q = G @ S @ W
    product_of(proof, G, product_of(proof, S, W, *ALGEBRA).statement.args[0], *ALGEBRA)
    rest = proof.have(
        Q <= I,
        product_of(proof, G, W, *ALGEBRA).times(beta),
        contraction()[0],
        *ALGEBRA,
        why="G and S W are below I",
    )
    proof.have(I - (1 - lam) * Q >= 0, rest.times(1 - lam), why="and so is (1 − λ) Q")
    spare = product_of(proof, Q, I - (1 - lam) * Q, *ALGEBRA).between(excess).times(1 - lam)
    moved = proof.have(
        eq(S_next - alpha * I, excess - (1 - lam) * Q @ excess),
        pull,
        eq(phi, 0),
        *ALGEBRA,
        why="the step",
    )
    large = proof.have(
        S @ (S + beta * I) >= alpha**2 * I / 4,
        proof.square(S - alpha * I / 2),
        proof[alpha * I / 2 <= S].times(alpha),
        proof[S > 0].times(beta),
        why="S is at least αI / 2",
    )
    weight = (
        product_of(proof, G, S @ (S + beta * I) - alpha**2 * I / 4, large, *ALGEBRA)
        .between(E)
        .times(1 - lam)
    )
    after = (S_next - alpha * I).T @ (S_next - alpha * I)
    fall = proof.have(
        after <= excess.T @ excess - (1 - lam) * alpha**2 * E @ G @ E / 4,
        moved,
        spare,
        weight,
        *ALGEBRA,
        why="square the step",
    )
    proof.have(proof.goal, fall, why="take traces")
