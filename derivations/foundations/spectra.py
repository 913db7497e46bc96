"""Two lemmas that are read off eigenvalues: a determinant, and the sign of a product."""

from rlsproof.derivations.foundations import eigenbasis
from rlsproof.derivations.foundations.eigenbasis import A, U, a, u
from rlsproof.derivations.foundations.setting import I, i, l, n
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import eq, forall, function, matrix, norm2, quad, reals
from rlsproof.proof.textbook import spectral

B, (c,) = matrix("B", n, n), reals("c")


def equal_eigenvalues(instance: Instance) -> None:
    spectral.offer_spectrum(instance, instance[I], [instance[c]] * instance[n])


@claim(
    "scaled-determinant",
    "The determinant of a multiple of the identity",
    then=spectral.has_determinant(c * I, c**n),
    sample=equal_eigenvalues,
)
def scaled_determinant(proof: Proof) -> None:
    """It is the product of the n eigenvalues, and each of them is c."""
    entries = function(i, c)
    scaled = eq(spectral.first_entries(n, entries, l), c * eigenbasis.leading(n, l))
    with proof.induction(forall(l, scaled)) as partial:
        proof.have(proof.goal, partial.assumed[0], why="one more entry")
    spanned = proof.law("unit vectors span", n=n)
    proof.have(spectral.diagonalised(c * I, I, entries), partial(n), spanned, why="take U = I")
    proof.choose(I, entries, function(i, c**i))


def shared_eigenvectors(instance: Instance) -> None:
    basis = instance.orthogonal(instance[n])
    for factor in (A, B):
        instance[factor] = basis * [instance.random.randint(0, 3) for _ in basis] @ basis.T


COMMUTE = eq(A @ B, B @ A)


@claim(
    "commuting-product",
    "Semidefinite matrices that commute have a semidefinite product",
    given=[A >= 0, B >= 0, COMMUTE],
    then=A @ B >= 0,
    sample=shared_eigenvectors,
)
def commuting_product(proof: Proof) -> None:
    """The product is symmetric. Let A B u = a u, and suppose that a < 0. The form of A at B u is
    a uᵀB u, so uᵀB u is 0. Then the form of B at u + A u is negative, which cannot be."""
    proof.have(eq((A @ B).T, A @ B), COMMUTE, why="both factors are symmetric")
    spectrum = proof.obtain(proof.use(spectral.spectral_theorem, {A: A @ B}), U, a)
    eigenvectors = proof.use(eigenbasis.eigenvectors, {A: A @ B})
    with proof.show(eigenbasis.stretches(A @ B), why="no eigenvalue is negative"):
        scales = eigenvectors(i)
        with proof.show(a(i) >= 0, why="the sign of one eigenvalue"):
            proof.suppose_not()
            negative = proof.have(a(i) < 0, why="the order is total")
            length = proof.have(eq(norm2(u), 1), spectrum[0], why="U is orthogonal")
            forms = []
            for one, other in ((A, B), (B, A)):
                moved = proof.have(
                    eq(u.T @ other @ one @ other @ u, a(i) * u.T @ other @ u),
                    scales,
                    COMMUTE,
                    why="u is an eigenvector of the product",
                )
                forms.append(
                    proof.have(
                        a(i) * quad(u, other) >= 0,
                        proof[one >= 0].between(u.T @ other),
                        moved,
                        why="a form of a semidefinite matrix",
                    )
                )
            flat = proof.have(quad(u, B) <= 0, forms[0].times(-1 / a(i)), why="divide by a")
            proof.have(
                proof.goal,
                proof[B >= 0].between(u.T @ (I + A)),
                negative.times(quad(u, A)),
                *(moved, scales, COMMUTE, length, flat, negative),
                why="the form of B at u + A u",
            )
        eigenbasis.by_eigenvalue(proof, a(i), scales)
    proof.use(eigenbasis.semidefinite_on_basis, {A: A @ B})
