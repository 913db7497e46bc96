"""The forgetting matrix exists, so the claims that take it as given are not empty."""

from rlsproof.derivations.foundations.eigenbasis import U
from rlsproof.derivations.foundations.setting import eps, i, l, lam, n
from rlsproof.derivations.vdf.setting import STEP_RULE, C, L, S_now, content, d, root_rule, sigma
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import at, eq, exists, forall, function, matrix, reals, sequence, trace
from rlsproof.proof.notation import unit
from rlsproof.proof.textbook import spectral

r, x, x1 = reals("r x x_1")
V, s, g = matrix("V", n, n), sequence("s"), sequence("g")


def rational_root(instance: Instance) -> None:
    instance[r] = instance.random.choice(["1/2", "3/4", "1"])
    basis = instance.orthogonal(instance[n])
    values = [instance.random.randint(1, 3) for _ in basis]
    excited = [(seen @ seen) > instance[eps * eps] for seen in (instance[C] @ basis).T]
    roots = [instance[r] if each else 1 for each in excited]
    instance[S_now] = spectral.offer_spectrum(instance, basis, values)
    instance.ranges["sigma"] = instance.ranges["a"]
    instance.ranges["d"] = lambda bound: [roots.__getitem__]
    instance.ranges["Lambda"] = lambda bound: [basis * roots @ basis.T]


@claim(
    "forgetting-matrix-exists",
    "The forgetting matrix exists",
    in_words="Let S be positive definite, and let λ = r² for some r > 0. Then for every φ and ε, S "
    "has an orthonormal basis of eigenvectors, and a forgetting matrix Λ that goes with it.",
    given=[S_now > 0, r > 0, eq(lam, r * r)],
    then=exists([U, sigma, d, L], STEP_RULE),
    sample=rational_root,
)
def forgetting_matrix_exists(proof: Proof) -> None:
    """The spectral theorem gives the eigenvectors. Then go through them, and give each the factor
    r or 1, as its information content decides."""
    proof.obtain(proof.use(spectral.spectral_theorem, {spectral.A: S_now}), V, s)

    def obeys(index: Term, root: Term) -> Term:
        return root_rule(content(C, V, index), root, lam, eps)

    with proof.show(forall(l, exists(x, obeys(l, x))), why="one direction") as each:
        seen = content(C, V, l)
        for condition, root in ((seen > eps * eps, r), (seen <= eps * eps, 1)):
            with proof.case(condition, eq(lam, r * r)):
                proof.choose(root)
    reached = exists(d, forall(i, i < l, obeys(i, d(i))))
    with proof.show(at(reached, l, 0), why="no direction yet"):
        proof.choose(s)
        proof.intro()
    with proof.induction(forall(l, l <= n, reached)) as filled:
        proof.intro()
        earlier, newest = proof.obtain(filled.assumed[0](), g), proof.obtain(each(l), x1)
        changed = g(i) + (x1 - g(l)) * trace(unit(n, i).T @ unit(n, l))
        proof.choose(function(i, changed))
        with proof.show(proof.goal, why="only entry l has changed"):
            with proof.case(i < l):
                kept = proof.have(eq(g(i), changed), why="distinct unit vectors are orthogonal")
                proof.have(proof.goal, earlier(i).rewritten(kept), why="as before")
            with proof.case(i >= l):
                same = proof.have(eq(l, i), why="i is below l + 1")
                put = proof.have(eq(x1, at(changed, i, l)), why="a unit vector has length 1")
                moved = same.under(function(i, changed))
                put = proof.have(eq(x1, changed), put, moved, why="this is the new entry")
                proof.have(proof.goal, newest.rewritten(same).rewritten(put), why="as chosen")
    proof.obtain(filled(n), g)
    proof.choose(V, s, g, V @ spectral.diagonal(n, g) @ V.T)
