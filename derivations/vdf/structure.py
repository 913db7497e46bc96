"""Which directions variable-direction forgetting forgets, and when that is well defined."""

from rlsproof import formulas
from rlsproof.derivations.foundations import eigenbasis as eigen
from rlsproof.derivations.foundations.eigenbasis import ORTHOGONAL, U, X, column, diagonal, leading
from rlsproof.derivations.foundations.eigenbasis import m, u
from rlsproof.derivations.foundations.setting import I, i, j, l, lam, n
from rlsproof.derivations.vdf import samples, update
from rlsproof.derivations.vdf.setting import EIGENBASIS, L2, ONE_STEP, OTHER_RULE, STEP_RULE
from rlsproof.derivations.vdf.setting import STEP_UPDATE, C, L, S_next, S_now, V, c, content, d, d2
from rlsproof.derivations.vdf.setting import sigma, sigma2
from rlsproof.derivations.vdf.update import EXCITED, KEPT, QUIET, share
from rlsproof.proof import Proof, claim
from rlsproof.proof.notation import all_of, eq, exists, forall, function, matrix, ne, norm2, trace
from rlsproof.proof.notation import unit

E, Sigma, psi = leading(n, m), diagonal(n, sigma), C @ U
RICH, ABSENT = forall(i, i < m, EXCITED), forall(i, i >= m, i < n, eq(C @ u, 0))
BLOCKS = eq(U.T @ S_next @ U, E @ (lam * Sigma + psi.T @ psi) @ E + (I - E) @ Sigma @ (I - E))
UNTOUCHED = forall(i, i >= m, i < n, eq(S_next @ u, sigma(i) * u))


@claim(
    "vdf-blocks",
    "Only the information-rich block is forgotten",
    where="Section on variable-direction forgetting",
    labels=["eq:psi_k_NP", "eq:Atheta_TF_SVD_Analysis"],
    in_words="Let 0 < λ ≤ 1, let S be positive definite, and let Λ be its forgetting matrix for "
    "the regressor φ. Write S = U Σ Uᵀ, and suppose that ψ = φ U is [ψ_1 0], where each of the m "
    "columns of ψ_1 has a norm above ε. Then in the basis U the next information is block "
    "diagonal, with the blocks\n"
    " λ Σ_1 + ψ_1ᵀ ψ_1 and Σ_2.\n"
    "So the last n − m eigenvectors of S and their eigenvalues do not change.",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, STEP_UPDATE, m >= 0, m <= n, RICH, ABSENT],
    then=all_of(BLOCKS, UNTOUCHED),
    sample=samples.block,
)
def blocks(proof: Proof) -> None:
    """In the basis U, forgetting scales the first m eigenvalues by λ, and the sample adds only to
    their block. In the formal statement E keeps the first m coordinates, so E X E is the upper left
    block of X. Compare the two sides on each unit vector."""
    each, acts = proof.use(update.directions), proof.use(eigen.leading_entries)[0]
    entries, e = proof.use(eigen.diagonal_entries, {eigen.a: sigma, m: n}), unit(n, i)
    proof.have(E >= 0, why="a sum of squares")
    with proof.show(forall(i, i < n, eq((psi - psi @ E) @ e, 0)), why="ψ has only a left block"):
        with proof.case(i < m, acts(i)):
            pass
        with proof.case(i >= m, acts(i), proof[ABSENT]):
            pass
    narrow = proof.use(eigen.zero_on_basis, {X: psi - psi @ E, U: I})
    gap = U.T @ KEPT @ U - lam * E @ Sigma @ E - (I - E) @ Sigma @ (I - E)
    with proof.show(forall(i, i >= m, i < n, eq(KEPT @ u, sigma(i) * u)), why="the rest") as spared:
        proof.have(QUIET, proof[ABSENT](i), why="there is no information along it")
        proof.have(proof.goal, each(i)[1], each(i)[8](), why="so it is not forgotten")
    with proof.show(forall(i, i < n, eq(gap @ e, 0)), why="what is kept, column by column"):
        known = entries(i)[0](), acts(i), ORTHOGONAL
        with proof.case(i < m, *known):
            proof.have(eq(KEPT @ u, lam * sigma(i) * u), each(i)[1], each(i)[7](), why="forgotten")
        with proof.case(i >= m, *known):
            proof.have(proof.goal, spared(i), *known, why="not forgotten")
    left = proof.use(eigen.zero_on_basis, {X: gap, U: I})
    proof.have(BLOCKS, left, narrow, STEP_UPDATE, why="add ψᵀψ")
    proof.have(UNTOUCHED, spared, ABSENT, STEP_UPDATE, why="the sample adds nothing there")


@claim(
    "vdf-equal-roots",
    "If every direction keeps the same share, so does S",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, forall(i, i < n, eq(share, c))],
    then=eq(KEPT, c * S_now),
    sample=samples.equal_roots,
)
def equal_roots(proof: Proof) -> None:
    """The two sides agree on every eigenvector."""
    each, same = proof.use(update.directions), proof[forall(i, i < n, eq(share, c))]
    with proof.show(forall(i, i < n, eq((KEPT - c * S_now) @ u, 0)), why="column by column"):
        of_S, of_kept, *_ = each(i)
        proof.have(proof.goal, of_S, of_kept, same(i), why="the eigenvalues agree")
    proof.use(eigen.zero_on_basis, {X: KEPT - c * S_now})


UNIFORM = eq(S_next, formulas.information_update(S_now, C, lam))


@claim(
    "vdf-uniform",
    "With every direction excited, variable-direction forgetting is uniform forgetting",
    where="Remark before Proposition 9",
    in_words="Let 0 < λ ≤ 1, let S be positive definite, and let Λ be its forgetting matrix for "
    "the regressor φ. If the information content exceeds ε in every direction, then the "
    "variable-direction update is S⁺ = λ S + φᵀ φ, as in RLS.",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, STEP_UPDATE, forall(i, i < n, EXCITED)],
    then=UNIFORM,
    sample=samples.all_excited,
)
def uniform(proof: Proof) -> None:
    """Every eigenvalue is multiplied by λ."""
    each = proof.use(update.directions)
    with proof.show(forall(i, i < n, eq(share, lam)), why="every direction is forgotten"):
        proof.have(proof.goal, each(i)[7](), why="it is excited")
    proof.have(UNIFORM, proof.use(equal_roots, {c: lam}), STEP_UPDATE, why="Λ S Λ = λ S")


entry, vector = matrix("x", 1, 1), matrix("x", n, 1)
DISTINCT = forall([i, l], i < n, l < n, eq(sigma(i), sigma(l)), eq(i, l))


@claim(
    "vdf-unique",
    "With distinct eigenvalues, the forgetting matrix does not depend on the choice of U",
    in_words="Let 0 < λ ≤ 1, and let S be positive definite with distinct eigenvalues. Then for "
    "given φ and ε, every choice of orthonormal eigenvectors of S gives the same forgetting "
    "matrix.",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, OTHER_RULE, DISTINCT],
    then=eq(L, L2),
    sample=samples.two_choices,
)
def unique(proof: Proof) -> None:
    """An eigenvector v of the second choice is orthogonal to every u with another eigenvalue. So
    if it meets u at all it is ±u, has the same information content, and is forgotten alike."""
    v, other = column(V, j), column(U, l)
    overlap, choice = trace(v.T @ u), {U: V, L: L2, sigma: sigma2, d: d2}
    first, second = proof.use(update.directions), proof.use(update.directions, choice)
    proof.use(update.forgetting, choice)
    with proof.show(
        forall([j, i], j < n, i < n, ne(overlap, 0), eq(sigma(i), sigma2(j))),
        why="eigenvectors that are not orthogonal share their eigenvalue",
    ) as shared:
        mixed = proof.have(
            eq(sigma(i) * v.T @ u, sigma2(j) * v.T @ u), first(i)[0], second(j)[0], why="vᵀ S u"
        )
        divided = mixed.under(function(entry, trace(entry) / overlap))
        proof.have(proof.goal, divided, why="divide by vᵀu")
    with proof.show(
        forall([j, i], j < n, i < n, ne(overlap, 0), eq(d(i), d2(j))), why="and are forgotten alike"
    ) as alike:
        with proof.show(forall(l, l < n, eq((v - overlap * u).T @ other, 0)), why="v is along u"):
            across = trace(v.T @ other)
            as_matrix = proof.law("1 × 1 matrix", C=v.T @ other)
            for apart in (l < i, l > i):
                with proof.case(apart, why="another column"):
                    with proof.show(eq(across, 0), why="it has another eigenvalue") as zero:
                        proof.suppose_not()
                        proof.have(eq(sigma(i), sigma(l)), shared(j, i), shared(j, l), why="of v")
                        proof.have(eq(i, l), proof[DISTINCT](i, l), why="they are distinct")
                    proof.have(
                        proof.goal,
                        zero,
                        as_matrix,
                        ORTHOGONAL,
                        why="it is orthogonal to both u and v",
                    )
            with proof.case(all_of(l >= i, l <= i), as_matrix, ORTHOGONAL, why="u itself"):
                proof.have(eq(l, i), why="both bounds")
        along = proof.use(eigen.zero_on_basis, {X: (v - overlap * u).T})
        with proof.show(exists(c, eq(v, c * u)), along, why="name the factor") as named:
            proof.choose(overlap)
        along = proof.obtain(named, c)
        squares = function(vector, norm2(vector)), function(vector, norm2(C @ vector))
        length, size = (along.under(square) for square in squares)
        sign = proof.have(eq(c * c, 1), length, ORTHOGONAL, eq(V.T @ V, I), why="unit vectors")
        proof.have(eq(content(C, V, j), content(C, U, i)), size, sign, why="v = ±u")
        entries = proof[STEP_RULE][2](i), proof[OTHER_RULE][2](j)
        with proof.case(EXCITED, why="both are forgotten"):
            roots = [rule[0]() for rule in entries]
            product = proof.have(
                eq((d(i) - d2(j)) * (d(i) + d2(j)), 0), *roots, why="both squares are λ"
            )
            proof.have(d(i) + d2(j) > 0, *roots, why="both are positive")
            proof.have(proof.goal, product.under(function(lam, lam / (d(i) + d2(j)))), why="divide")
        with proof.case(QUIET, why="neither is"):
            proof.have(proof.goal, *(rule[1]() for rule in entries), why="both are 1")
    with proof.show(forall(j, j < n, eq((L - L2) @ v, 0)), why="compare on each v"):
        proof.use(update.forgetting)
        with proof.show(forall(i, i < n, eq(v.T @ (L - L2) @ u, 0)), why="and against each u"):
            known = first(i)[2], second(j)[2]
            with proof.case(eq(overlap, 0), *known, proof.law("1 × 1 matrix", C=v.T @ u)):
                pass
            with proof.case(ne(overlap, 0), *known):
                proof.have(eq(d(i), d2(j)), alike(j, i), why="they are forgotten alike")
        proof.use(eigen.zero_on_basis, {X: v.T @ (L - L2)})
    proof.use(eigen.zero_on_basis, {X: L - L2, U: V})
