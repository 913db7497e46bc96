"""The Courant–Fischer theorem, for a matrix whose eigenvectors are given.

A subspace is written as its orthogonal projector, whose trace is its dimension.
"""

from rlsproof.derivations.foundations import samples
from rlsproof.derivations.foundations import eigenbasis as eigen
from rlsproof.derivations.foundations.eigenbasis import DIAGONALISED, ORTHOGONAL, A, U, X, a, m, u
from rlsproof.derivations.foundations.samples import Pi, W, c, g
from rlsproof.derivations.foundations.setting import I, i, j, l, n
from rlsproof.proof import Concept, Proof, Term, claim
from rlsproof.proof.notation import all_of, definition, eq, exists, forall, function, iff, implies
from rlsproof.proof.notation import inverse, matrix, reals, size, trace

t, h, t1, h1 = reals("t h t_1 h_1")
W1, B = matrix("W_1", n, n), matrix("B", n, n)


@definition("#0 is an orthogonal projector", r"#0 \text{ is an orthogonal projector}")
def projector(Q: Term) -> Term:
    return all_of(eq(Q.T, Q), eq(Q @ Q, Q))


@definition(
    "#0 ≥ #2 on a subspace of codimension at most #1",
    r"#0 \ge #2 \text{ on a subspace of codimension at most } #1",
)
def at_least(A: Term, j: Term, c: Term) -> Term:
    rows = size(A)[0]
    Q = matrix("Pi", rows, rows)
    return exists(Q, projector(Q), trace(Q) >= rows - j, c * Q <= Q @ A @ Q)


subspace_bound = Concept(
    id="subspace-bound",
    title="A lower bound on a subspace",
    in_words="A matrix A is at least c on a subspace of codimension at most j if some orthogonal "
    "projector Π, of rank at least n − j, has Π A Π ≥ c Π.",
    then=at_least(A, j, c),
    idea="Another way to say that at most j eigenvalues of A are below c.",
)


def _selects(Q: Term, c: Term, a: Term = a) -> Term:
    return all_of(implies(a(i) >= c, eq(Q @ u, u)), implies(a(i) < c, eq(Q @ u, 0)))


def cuts(Q: Term, c: Term, a: Term = a) -> Term:
    """Q keeps the columns of U whose eigenvalue is at least c, and removes the others."""
    return forall(i, i < n, _selects(Q, c, a))


@claim(
    "spectral-projector",
    "Some projector keeps just the eigenvectors whose eigenvalue is at least c",
    given=[ORTHOGONAL],
    then=exists(W, cuts(W, c), projector(W)),
    sample=samples.spectrum,
)
def spectral_projector(proof: Proof) -> None:
    """Go through the columns u of U, and add u uᵀ for each that is to be kept."""

    def so_far(Q: Term, count: Term | int) -> tuple[Term, Term]:
        return forall(i, i < count, _selects(Q, c)), forall(i, i >= count, i < n, eq(Q @ u, 0))

    def built(count: Term | int) -> Term:
        return exists(W, eq(W.T, W), *so_far(W, count))

    with proof.show(built(0), why="start from 0"):
        proof.choose(0 * I)
        eigen.vacuously(proof, so_far(0 * I, 0)[0])
    with proof.induction(forall(l, l <= n, built(l))) as partial:
        proof.intro()
        symmetric, seen, unseen = proof.obtain(partial.assumed[0](), W1)
        new = eigen.column(U, l)
        for keep, Q in ((True, W1 + new @ new.T), (False, W1)):
            with proof.case(a(l) >= c if keep else a(l) < c, symmetric):
                proof.choose(Q)
                with proof.show(so_far(Q, l + 1)[0], why="the columns seen so far"):
                    with proof.case(i < l, seen, ORTHOGONAL, why="no change"):
                        pass
                    with proof.case(i >= l, why="the new column"):
                        here = proof.have(eq(i, l), why="it is the last")
                        proof.have(eq(a(i), a(l)), here, why="the same index")
                        eigen.vacuously(proof, proof.goal.args[keep])
                        proof.have(proof.goal, unseen(i), here, ORTHOGONAL, why="it was sent to 0")
                proof.have(so_far(Q, l + 1)[1], unseen, ORTHOGONAL, why="the rest are orthogonal")
    symmetric, cut, _ = proof.obtain(partial(n), W1)
    with proof.show(forall(i, i < n, eq((W1 @ W1 - W1) @ u, 0)), why="W² and W agree on U"):
        for condition in (a(i) >= c, a(i) < c):
            with proof.case(condition, cut(i), why="W keeps u, or removes it"):
                pass
    agree = proof.use(eigen.zero_on_basis, {X: W1 @ W1 - W1})
    proof.have(projector(W1), symmetric, agree, why="symmetric, and its own square")
    proof.choose(W1)


@claim(
    "projector-dimension",
    "A subspace that sees all of another has at least its dimension",
    given=[projector(Pi), projector(W), g * Pi @ W @ Pi >= Pi],
    then=trace(W) >= trace(Pi),
    sample=samples.overlapping,
)
def projector_dimension(proof: Proof) -> None:
    """B = g Π W Π + I − Π is definite. So Y = g W Π B⁻¹ Π W exists: it projects onto the image
    under W of the range of Π, and has the trace of Π. What is left of W is a projector too."""
    widened = g * Pi @ W @ Pi + I - Pi
    proof.have(widened > 0, g * Pi @ W @ Pi >= Pi, why="it is at least I")
    scales = proof.have(eq(widened @ Pi, g * Pi @ W @ Pi), projector(Pi), why="Π² = Π")
    with proof.show(
        exists(B, B > 0, eq(B @ Pi, g * Pi @ W @ Pi)), scales, why="call it B"
    ) as named:
        proof.choose(widened)
    scales = proof.obtain(named, B)[1]
    Y = g * W @ Pi @ inverse(B) @ Pi @ W
    undone = proof.have(eq(g * inverse(B) @ Pi @ W @ Pi, Pi), scales, why="multiply by B⁻¹")
    known = undone, projector(Pi), projector(W)
    rest = proof.have(eq((W - Y) @ (W - Y).T, W - Y), *known, why="multiply out")
    proof.have(W >= Y, proof.square(W - Y).rewritten(rest), why="W − Y is a square")
    turned = proof.have(eq(g * inverse(B) @ Pi @ W @ W @ Pi, Pi), *known, why="W² = W")
    same = proof.have(
        eq(trace(Y), trace(Pi)), turned.under(function(A, trace(A))), why="rotate the product"
    )
    proof.have(proof.goal, W >= Y, same, why="take traces")


def _margins(t: Term, h: Term, count: Term | int) -> Term:
    return forall(i, i < count, all_of(implies(a(i) < c, t * (c - a(i)) >= 1), a(i) - c <= h))


@claim(
    "finite-margins",
    "Of finitely many numbers, those below c are below it by a margin, and all have a bound",
    then=forall(l, exists([t, h], t > 0, h > 0, _margins(t, h, l))),
    sample=samples.spectrum,
)
def finite_margins(proof: Proof) -> None:
    """Take the numbers in turn. The margin is 1 / t, so both t and h need only grow."""
    with proof.show(exists([t, h], t > 0, h > 0, _margins(t, h, 0)), why="no numbers"):
        proof.choose(1, 1)
        eigen.vacuously(proof, proof.goal)
    with proof.induction(proof.goal) as induction:
        old = proof.obtain(induction.assumed[0], t1, h1)[2]
        for condition, more_t, more_h in (
            (a(l) < c, 1 / (c - a(l)), 0),
            (a(l) >= c, 0, a(l) - c),
        ):
            with proof.case(condition):
                proof.have(t1 + more_t >= t1, why="t does not fall")
                proof.choose(t1 + more_t, h1 + more_h)
                proof.intro()
                with proof.case(i < l, why="an earlier number"):
                    proof.have(proof.goal, old(i), t1 + more_t >= t1, why="t and h have grown")
                with proof.case(i >= l, why="the new number"):
                    here = proof.have(eq(i, l), why="it is the last")
                    same = proof.have(eq(a(i), a(l)), here, why="the same index")
                    proof.have(proof.goal, same, why="by the choice of t and h")


@claim(
    "eigenvalue-count",
    "A bound on a subspace holds for as many eigenvalues as the subspace has dimensions",
    given=[DIAGONALISED, at_least(A, j, c)],
    then=exists(W, cuts(W, c), projector(W), trace(W) >= n - j),
    sample=samples.spectrum,
)
def eigenvalue_count(proof: Proof) -> None:
    """Let W keep the eigenvectors whose eigenvalue is at least c. Outside its range A is below c
    by a margin, so each vector of a subspace where A ≥ c has a share in that range."""
    eigenvector = proof.use(eigen.eigenvectors)
    cut, _ = proof.obtain(proof.use(spectral_projector), W1)
    is_projector, large, bound = proof.obtain(at_least(A, j, c), Pi)
    margins = proof.obtain(proof.use(finite_margins)(n), t1, h1)[2]
    gap = (1 + t1 * h1) * W1 - I - t1 * (A - c * I)
    with proof.show(eigen.stretches(gap), why="compare the eigenvalues"):
        below, above = margins(i)
        with proof.case(a(i) >= c):
            proof.have(t1 * (h1 + c - a(i)) >= 0, above.times(t1), why="h is a bound")
            eigen.by_eigenvalue(proof, t1 * (h1 + c - a(i)), eigenvector(i), cut(i))
        with proof.case(a(i) < c):
            proof.have(t1 * (c - a(i)) - 1 >= 0, below(), why="the margin")
            eigen.by_eigenvalue(proof, t1 * (c - a(i)) - 1, eigenvector(i), cut(i))
    proof.have(
        (1 + t1 * h1) * Pi @ W1 @ Pi >= Pi,
        proof.use(eigen.semidefinite_on_basis, {A: gap}).between(Pi),
        bound.times(t1),
        is_projector,
        why="restrict to the subspace",
    )
    dimension = proof.use(projector_dimension, {W: W1, g: 1 + t1 * h1})
    proof.have(trace(W1) >= n - j, dimension, large, why="the dimension of the subspace")
    proof.choose(W1)


@definition("#1 ascends with @1", r"#1 \text{ ascends with } @1")
def _ascending(n: Term, a: Term) -> Term:
    return forall([l, i], l < n, i <= l, a(i) <= a(l))


def ascending(n: Term, a: Term) -> Term:
    return _ascending(n, function(i, a(i)))  # so that it prints with the index i


@claim(
    "courant-fischer",
    "The Courant–Fischer theorem",
    given=[DIAGONALISED, ascending(n, a), j >= 0, j < n],
    then=iff(a(j) >= c, at_least(A, j, c)),
    sample=samples.spectrum,
)
def courant_fischer(proof: Proof) -> None:
    """Let W keep the eigenvectors whose eigenvalue is at least c. If the eigenvalue of index j is
    among those, W keeps at least the last n − j, and A ≥ c on its range. If not, W keeps fewer
    than n − j, which no subspace of that dimension allows."""
    forward, backward = proof.goal.args
    order, eigenvector = proof[ascending(n, a)], proof.use(eigen.eigenvectors)

    def later(count: Term) -> Term:
        return I - U @ eigen.leading(n, count) @ U.T

    with proof.show(forward, why="from the eigenvalue to a subspace"):
        cut, _ = proof.obtain(proof.use(spectral_projector), W1)
        acts, counted = proof.use(eigen.leading_entries, {m: j})
        with proof.show(eigen.stretches(W1 - later(j)), why="W keeps the columns from j on"):
            with proof.case(i >= j):
                proof.have(a(i) >= c, order(i, j), why="the eigenvalues ascend")
                eigen.by_eigenvalue(proof, 0, acts(i), cut(i), ORTHOGONAL)
            with proof.case(i < j):
                for condition, value in ((a(i) >= c, 1), (a(i) < c, 0)):
                    with proof.case(condition):
                        eigen.by_eigenvalue(proof, value, acts(i), cut(i), ORTHOGONAL)
        keeps = proof.use(eigen.semidefinite_on_basis, {A: W1 - later(j)})
        proof.have(trace(W1) >= n - j, keeps, counted, ORTHOGONAL, why="take traces")
        with proof.show(eigen.stretches(W1 @ A @ W1 - c * W1), why="A ≥ c on the range of W"):
            for condition, excess in ((a(i) >= c, a(i) - c), (a(i) < c, 0)):
                with proof.case(condition):
                    eigen.by_eigenvalue(proof, excess, eigenvector(i), cut(i))
        proof.use(eigen.semidefinite_on_basis, {A: W1 @ A @ W1 - c * W1})
        proof.choose(W1)
    with proof.show(backward, why="from a subspace to the eigenvalue"):
        proof.suppose_not()
        cut, _, large = proof.obtain(proof.use(eigenvalue_count), W1)
        acts, counted = proof.use(eigen.leading_entries, {m: j + 1})
        with proof.show(eigen.stretches(later(j + 1) - W1), why="W removes the columns up to j"):
            with proof.case(i <= j):
                proof.have(a(i) < c, order(j, i), why="the eigenvalues ascend")
                eigen.by_eigenvalue(proof, 0, acts(i), cut(i), ORTHOGONAL)
            with proof.case(i > j):
                for condition, value in ((a(i) >= c, 0), (a(i) < c, 1)):
                    with proof.case(condition):
                        eigen.by_eigenvalue(proof, value, acts(i), cut(i), ORTHOGONAL)
        removes = proof.use(eigen.semidefinite_on_basis, {A: later(j + 1) - W1})
        small = proof.have(trace(W1) <= n - j - 1, removes, counted, ORTHOGONAL, why="take traces")
        proof.have(proof.goal, small, large, why="the two counts disagree")
