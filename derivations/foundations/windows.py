"""The information in a window of samples, by which persistent excitation is defined."""

from rlsproof.derivations.foundations.setting import exciting, j, k, l, phi, window
from rlsproof.proof import Concept, Proof, Term, claim
from rlsproof.proof.notation import eq, forall, integers

(q,) = integers("q")


def F(first: Term | int, last: Term | int) -> Term:
    return window(phi, first, last)


information_window = Concept(
    id="information-window",
    title="The information in a window of samples",
    where="Before Definition 1",
    in_words="The information in the samples j to k, both included, is the n × n matrix\n"
    " F_{j,k} = Σ_{i=j..k} φ_iᵀ φ_i.",
    then=F(j, k),
    idea="It is singular exactly when some change of θ alters none of the window's predictions.",
)

persistent_excitation = Concept(
    id="persistent-excitation",
    title="Persistent excitation",
    where="Definition 1",
    labels=["def:persistent_Exc", "eq:persistent_def"],
    in_words="A sequence of regressors φ_k is persistently exciting if there are an integer N ≥ 1 "
    "and numbers α, β > 0 such that, for every j ≥ 0,\n"
    " α I ≤ Σ_{i=j..j+N} φ_iᵀ φ_i ≤ β I.",
    then=exciting(phi),
    idea="Every window of N + 1 samples holds some information in each direction, and not too "
    "much in any. The paper asks for N ≥ n/p in place of N ≥ 1; the claim window-length shows "
    "that this defines the same sequences.",
)


@claim(
    "window-splits",
    "A window is the sum of its two parts",
    then=forall([j, k, l], j <= k, k <= l, eq(F(j, l - 1), F(j, k - 1) + F(k, l - 1))),
)
def window_splits(proof: Proof) -> None:
    """Lengthen the second part one sample at a time."""
    proof.intro()
    with proof.induction(forall(q, eq(F(j, k + q - 1), F(j, k - 1) + F(k, k + q - 1)))) as parts:
        proof.have(proof.goal, parts.assumed[0], why="both sides gain the same sample")
    proof.have(proof.goal, parts(l - k), why="the second part has l − k samples")


@claim(
    "window-grows",
    "A longer window holds more information",
    then=forall([j, k, l], j <= k, k <= l, F(j, k - 1) <= F(j, l - 1)),
)
def window_grows(proof: Proof) -> None:
    """The added samples are a sum of squares."""
    proof.intro()
    proof.have(proof.goal, proof.use(window_splits)(j, k, l), why="the second part is semidefinite")
