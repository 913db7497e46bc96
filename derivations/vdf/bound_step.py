"""One step of variable-direction forgetting keeps a lower bound on each eigenvalue of S."""

from rlsproof.derivations.foundations import courant_fischer as minimax
from rlsproof.derivations.foundations import eigenbasis as eigen
from rlsproof.derivations.foundations.courant_fischer import at_least, projector
from rlsproof.derivations.foundations.eigenbasis import ORTHOGONAL, U, u
from rlsproof.derivations.foundations.samples import W
from rlsproof.derivations.foundations.setting import I, eps, i, j, lam, n
from rlsproof.derivations.vdf import samples, update
from rlsproof.derivations.vdf.setting import EIGENBASIS, ONE_STEP, STEP_UPDATE, C, M, S_next, S_now
from rlsproof.derivations.vdf.setting import a, b, c, content, sigma
from rlsproof.derivations.vdf.update import EXCITED, KEPT, QUIET, share
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.notation import eq, forall, trace

OF_S = {eigen.A: S_now, eigen.a: sigma}
SPARED = forall(i, i < n, EXCITED, lam * sigma(i) >= c)


def _large_eigenvectors(proof: Proof, count: Term, floor: Term) -> Fact:
    return proof.obtain(proof.use(minimax.eigenvalue_count, {**OF_S, j: count, c: floor}), W)


def _eigenvalues(proof: Proof, each: Fact) -> Fact:
    return proof.have(each(i).statement, each(i), why="the eigenvalues along this column")


@claim(
    "vdf-bound-spared",
    "A bound survives a step that forgets only large eigenvalues",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, STEP_UPDATE, at_least(S_now, j, c), SPARED],
    then=at_least(S_next, j, c),
    sample=samples.level_step,
)
def spared(proof: Proof) -> None:
    """Every eigenvalue that was at least c is still at least c after forgetting."""
    each = proof.use(update.directions)
    cut, is_projector, _ = _large_eigenvectors(proof, j, c)
    with proof.show(eigen.stretches(KEPT - c * W), why="Λ S Λ ≥ c W, column by column"):
        known = _eigenvalues(proof, each)
        with proof.case(sigma(i) >= c):
            with proof.show(share * sigma(i) - c >= 0, why="it stays above c"):
                with proof.case(EXCITED):
                    proof.have(proof.goal, known[7](), proof[SPARED](i), why="it had room to fall")
                with proof.case(QUIET):
                    proof.have(proof.goal, known[8](), why="it is not forgotten")
            eigen.by_eigenvalue(proof, share * sigma(i) - c, known[1], cut(i))
        with proof.case(sigma(i) < c):
            eigen.by_eigenvalue(proof, share * sigma(i), known[1], cut(i))
    floor = proof.use(eigen.semidefinite_on_basis, {eigen.A: KEPT - c * W})
    grown = proof.have(S_next >= c * W, floor, STEP_UPDATE, why="the sample adds a square")
    proof.have(W @ S_next @ W >= c * W, grown.between(W), is_projector, why="restrict to W")
    proof.choose(W)


def _direction(proof: Proof) -> tuple[Term, Fact]:
    """The projector E onto the excited column u, and E φᵀφ E ≥ ε² E."""
    E = u @ u.T
    size = proof.law("1 × 1 matrix", C=u.T @ C.T @ C @ u)
    excess = proof.square(u).times(content(C, U, i) - eps * eps)
    return E, proof.have(eps * eps * E <= E @ C.T @ C @ E, size, excess, why="‖φu‖ > ε")


MIXED = c * (a + eps * eps + M * M) <= a * eps * eps
BELOW_M = C.T @ C <= M * M * I


@claim(
    "vdf-bound-refilled",
    "An excited direction adds one dimension to a subspace on which S is bounded below",
    given=[
        ORTHOGONAL, i >= 0, i < n, EXCITED, BELOW_M, M > 0, a > 0, c > 0, MIXED,
        projector(W), eq(W @ u, 0), trace(W) >= n - j - 1, S_next >= a * W + C.T @ C,
    ],
    then=at_least(S_next, j, c),
    sample=samples.refilled,
)  # fmt: skip
def refilled(proof: Proof) -> None:
    """Take x = t u + w, with w in the subspace. Then xᵀS⁺x ≥ a‖w‖² + ‖φx‖², and
    ε|t| ≤ ‖φx‖ + M‖w‖. By Cauchy–Schwarz, xᵀS⁺x bounds t² as well as ‖w‖², and so ‖x‖²."""
    E, seen = _direction(proof)
    Q, apart = W + E, (projector(W), eq(W @ u, 0), ORTHOGONAL)
    proof.have(projector(Q), *apart, why="u is orthogonal to the subspace")
    proof.have(trace(Q) >= n - j, ORTHOGONAL, trace(W) >= n - j - 1, why="one more dimension")
    gram, held = Q @ C.T @ C @ Q, Q @ S_next @ Q
    lower = proof.have(
        held >= a * W + gram, proof[S_next >= a * W + C.T @ C].between(Q), *apart, why="restrict"
    )
    leak = proof.have(
        W @ C.T @ C @ W <= M * M * W, proof[BELOW_M].between(W), projector(W), why="‖φw‖ ≤ M‖w‖"
    )
    along = proof.have(
        a * M * M * eps * eps * E <= (a + M * M) * M * M * held,
        seen.times(a * M * M),
        proof.square((M * M * C @ Q + a * C @ W).T),
        leak.times(a * (a + M * M)),
        lower.times((a + M * M) * M * M),
        why="Cauchy–Schwarz, as φE = φ(W + E) − φW",
    )
    across = proof.have(a * W <= held, lower, proof.square(Q @ C.T), why="drop the square")
    scale = a + eps * eps + M * M
    whole = proof.have(
        a * eps * eps * Q <= scale * held,
        along.times(1 / M * (1 / M)),
        across.times(eps * eps),
        why="add the two parts",
    )
    positive = proof.have(Q >= 0, proof.square(Q), *apart, why="a projector is a square")
    scaled = proof.have(
        scale * held >= scale * c * Q,
        whole,
        positive.times(a * eps * eps - c * scale),
        why="the choice of c",
    )
    proof.have(held >= c * Q, scaled.times(1 / scale), why="divide")
    proof.choose(Q)


def follows(c: Term, b: Term) -> Term:
    """c is at most a ε² / (a + ε² + M²), with a = λ b."""
    return c * (lam * b + eps * eps + M * M) <= lam * b * eps * eps


@claim(
    "vdf-bound-step",
    "A bound on one eigenvalue protects the eigenvalue below it",
    assumes=EIGENBASIS,
    given=[
        *ONE_STEP, STEP_UPDATE, BELOW_M, M > 0, b > 0, c > 0, follows(c, b),
        at_least(S_now, j + 1, b), at_least(S_now, j, c),
    ],
    then=at_least(S_next, j, c),
    sample=samples.level_step,
)  # fmt: skip
def step(proof: Proof) -> None:
    """If only large eigenvalues are forgotten, the bound survives. If a small one is, its
    direction is excited and lies outside the subspace where S ≥ b, so it extends that subspace."""
    each, floor = proof.use(update.directions), proof.use(update.forgetting)[1]
    cut, _, _ = _large_eigenvectors(proof, j + 1, b)
    with proof.show(eigen.stretches(S_now - b * W), why="S ≥ b W, column by column"):
        known = _eigenvalues(proof, each)
        for condition, value in ((sigma(i) >= b, sigma(i) - b), (sigma(i) < b, sigma(i))):
            with proof.case(condition):
                eigen.by_eigenvalue(proof, value, known[0], cut(i))
    above = proof.use(eigen.semidefinite_on_basis, {eigen.A: S_now - b * W})
    proof.have(
        S_next >= lam * b * W + C.T @ C, above.times(lam), floor, STEP_UPDATE, why="λ S is kept"
    )
    proof.have(c <= lam * b, follows(c, b), why="the choice of c")
    proof.suppose_not()
    with proof.show(SPARED, why="no small eigenvalue is forgotten"):
        proof.suppose_not()
        proof.have(sigma(i) < b, lam * sigma(i) < c, c <= lam * b, why="divide by λ")
        proof.have(eq(W @ u, 0), cut(i), why="so u is outside the subspace")
        proof.use(refilled, {a: lam * b})
    proof.use(spared)


@claim(
    "vdf-bound-top",
    "The largest eigenvalue does not fall below ε²",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, STEP_UPDATE, c <= eps * eps, at_least(S_now, n - 1, c)],
    then=at_least(S_next, n - 1, c),
    sample=samples.top_step,
)
def top(proof: Proof) -> None:
    """If anything is forgotten, the sample puts more than ε² along that direction."""
    floor = proof.use(update.forgetting)[1]
    sample = proof.have(S_next >= C.T @ C, floor, STEP_UPDATE, why="what is kept is semidefinite")
    proof.suppose_not()
    with proof.show(SPARED, why="nothing is forgotten"):
        proof.suppose_not()
        with proof.show(at_least(S_next, n - 1, c), why="along the excited column"):
            E, seen = _direction(proof)
            margin = proof.square(u).times(eps * eps - c)
            proof.have(E @ S_next @ E >= c * E, sample.between(E), seen, margin, why="c ≤ ε²")
            proof.choose(E)
            proof.have(proof.goal, ORTHOGONAL, why="u has length 1")
    proof.use(spared, {j: n - 1})
