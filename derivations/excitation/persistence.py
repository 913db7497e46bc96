"""Persistent excitation, and what follows from its definition alone."""

from rlsproof.derivations.excitation.samples import either_way, growing, persistent
from rlsproof.derivations.foundations.setting import I, N, alpha, beta, exciting, exciting_with, j
from rlsproof.derivations.foundations.setting import k, n, p, phi
from rlsproof.derivations.foundations.windows import F, window_grows, window_splits
from rlsproof.proof import Proof, claim
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import all_of, exists, forall, iff, integers, no, norm2

q, L = integers("q L")

EXCITING = exciting_with(phi, N, alpha, beta)
LOWER = forall(j, alpha * I <= F(j, j + N))
UPPER = forall(j, beta * I >= F(j, j + N))

_SEVERAL = F(j, j + q * (N + 1) - 1)


@claim(
    "repeated-windows",
    "Windows laid end to end add their bounds",
    given=[EXCITING],
    then=forall([q, j], all_of(q * alpha * I <= _SEVERAL, q * beta * I >= _SEVERAL)),
    sample=persistent,
)
def repeated_windows(proof: Proof) -> None:
    """Each further window of N + 1 samples adds between α I and β I."""
    splits = proof.use(window_splits)
    with proof.induction(proof.goal) as shorter:
        proof.intro()
        end = j + q * (N + 1)
        proof.have(q * (N + 1) >= 0, why="a product of counts")
        parts = splits(j, end, end + N + 1)
        proof.have(
            proof.goal,
            parts,
            shorter.assumed[0](j),
            proof[LOWER](end),
            proof[UPPER](end),
            why="add the bounds on one more window",
        )


@claim(
    "regressor-below",
    "A bound on every window bounds every sample",
    given=[N >= 0, UPPER],
    then=forall(k, beta * I >= phi(k).T @ phi(k)),
    sample=persistent,
)
def regressor_below(proof: Proof) -> None:
    """Each sample starts a window."""
    proof.intro()
    first = proof.use(window_grows)(k, k + 1, k + N + 1)
    proof.have(proof.goal, first, proof[UPPER](k), why="the window that starts at k")


@claim(
    "bounded-regressors",
    "A persistently exciting regressor is bounded",
    given=[exciting(phi)],
    then=bounded(phi),
    sample=persistent,
)
def bounded_regressors(proof: Proof) -> None:
    """No sample holds more information than a window that contains it."""
    proof.obtain(exciting(phi), N, alpha, beta)
    below = proof.use(regressor_below)
    proof.have(n * beta > 0, why="both factors are positive")
    proof.have(forall(k, norm2(phi(k)) <= n * beta), below, why="take traces")
    proof.choose(n * beta)


@claim(
    "unbounded-regressor",
    "An unbounded regressor is not persistently exciting",
    in_words="If the regressors φ_k are not bounded, then they are not persistently exciting in "
    "the sense of Definition 1.",
    given=[no(bounded(phi))],
    then=no(exciting(phi)),
    sample=growing,
)
def unbounded_regressor(proof: Proof) -> None:
    """Persistent excitation would bound it. Almost every run of Gaussian noise is unbounded, a
    fact of probability that is not checked here."""
    proof.intro()
    proof.use(bounded_regressors)


@claim(
    "longer-windows",
    "Persistent excitation holds for every longer window too",
    where="After Definition 1",
    in_words="Let the regressor be persistently exciting with constants N, α and β. Then it is so "
    "with L, α and (L + 1) β for every L ≥ N, and also with 2N + 1, 2α and 2β.",
    given=[EXCITING],
    then=all_of(
        forall(L, L >= N, exciting_with(phi, L, alpha, (L + 1) * beta)),
        exciting_with(phi, 2 * N + 1, 2 * alpha, 2 * beta),
    ),
    sample=persistent,
)
def longer_windows(proof: Proof) -> None:
    """A longer window contains a short one, and fits into L + 1 of them. Two windows of N + 1
    samples make one of 2N + 2 samples, whose last index is 2N + 1 after its first."""
    longer, doubled = proof.goal.args
    several, grows = proof.use(repeated_windows), proof.use(window_grows)
    with proof.show(longer, why="any longer window"):
        proof.have((L + 1) * N >= 0, why="a product of counts")
        with proof.show(forall(j, alpha * I <= F(j, j + L)), why="the lower bound"):
            shorter = grows(j, j + N + 1, j + L + 1)
            proof.have(proof.goal, shorter, proof[LOWER](j), why="it contains a short window")
        with proof.show(forall(j, (L + 1) * beta * I >= F(j, j + L)), why="the upper bound"):
            cover = grows(j, j + L + 1, j + (L + 1) * (N + 1))
            proof.have(proof.goal, cover, several(L + 1, j)[1], why="L + 1 windows cover it")
    proof.have(doubled, several(2), why="two windows end to end")


@claim(
    "window-length",
    "Asking for N ≥ n/p, as the paper does, defines the same notion as N ≥ 1",
    then=iff(
        exciting(phi), exists([N, alpha, beta], N * p >= n, alpha > 0, beta > 0, LOWER, UPPER)
    ),
    sample=either_way,
)
def window_length(proof: Proof) -> None:
    """A window may be lengthened by n samples, and an integer N ≥ n/p is at least 1."""
    forward, backward = proof.goal.args
    with proof.show(forward, why="lengthen the window"):
        proof.obtain(exciting(phi), N, alpha, beta)
        longer = proof.use(longer_windows)[0](N + n)
        proof.have(longer.statement, longer, why="n more samples")
        proof.have(
            (N + n) * p >= n, proof.law("dimensions are positive", n=p).times(N + n), why="p ≥ 1"
        )
        proof.choose(N + n, alpha, (N + n + 1) * beta)
    with proof.show(backward, why="N is not 0") as block:
        proof.obtain(block.assumed[0], N, alpha, beta)
        proof.have(N > 0, N * p >= n, why="n and p are positive")
        proof.choose(N, alpha, beta)
