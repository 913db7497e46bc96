"""General lemmas on reading a matrix from what it does to an orthonormal basis."""

from rlsproof.derivations.foundations.setting import I, i, j, l, n, p
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, definition, eq, forall, function, implies, integers
from rlsproof.proof.notation import matrix, sequence, size, total, trace, unit, zeros
from rlsproof.proof.script import Hint
from rlsproof.proof.textbook.spectral import diagonal, diagonalised, first_entries

A, U, X = matrix("A", n, n), matrix("U", n, n), matrix("X", p, n)
a = sequence("a")
(m,) = integers("m")


@definition("E_{#1}", "E_{#1}")
def leading(n: Term, count: Term) -> Term:
    """The diagonal matrix that begins with this many ones, and goes on with zeros."""
    return total(unit(n, i) @ unit(n, i).T, i, 0, count)


@definition("col_{#1}(#0)", r"\operatorname{col}_{#1}(#0)")
def column(U: Term, index: Term) -> Term:
    return U @ unit(size(U)[1], index)


ORTHOGONAL, DIAGONALISED = eq(U.T @ U, I), diagonalised(A, U, a)
u = column(U, i)


def basis(instance: Instance) -> None:
    instance[U] = instance.orthogonal(instance[n])


def some_entries(instance: Instance) -> None:
    instance[m] = instance.random.randint(0, instance[n])


def _acts(D: Term, entry: Term | int, count: Term) -> Term:
    e = unit(n, j)
    return all_of(implies(j < count, eq(D @ e, entry * e)), implies(j >= count, eq(D @ e, 0)))


@claim(
    "diagonal-entries",
    "A diagonal matrix scales each unit vector by its entry",
    given=[m >= 0, m <= n],
    then=forall(j, j < n, _acts(first_entries(n, a, m), a(j), m)),
    sample=some_entries,
)
def diagonal_entries(proof: Proof) -> None:
    """Add one entry at a time. Only the entry of index j acts on the unit vector of index j."""
    proof.intro()
    e = unit(n, j)
    with proof.induction(forall(l, l <= j, eq(first_entries(n, a, l) @ e, 0))) as before:
        proof.intro()
        proof.have(proof.goal, before.assumed[0](), why="an earlier entry does nothing")
    reached = eq(first_entries(n, a, j + 1 + l) @ e, a(j) * e)
    with proof.induction(forall(l, j + 1 + l <= n, reached), before(j)) as after:
        proof.intro()
        proof.have(proof.goal, after.assumed[0](), why="nor does a later one")
    proof.have(proof.goal, after.at(m - j - 1), before.at(m), why="take m entries")


@claim(
    "leading-entries",
    "E keeps the first m unit vectors and removes the rest",
    given=[m >= 0, m <= n],
    then=all_of(forall(j, j < n, _acts(leading(n, m), 1, m)), eq(trace(leading(n, m)), m)),
    sample=some_entries,
)
def leading_entries(proof: Proof) -> None:
    """It is the diagonal matrix whose first m entries are 1."""
    proof.use(diagonal_entries, {a: function(i, 1)})
    with proof.induction(forall(l, l <= n, eq(trace(leading(n, l)), l))) as counted:
        proof.intro()
        proof.have(proof.goal, counted.assumed[0](), why="each term has trace 1")
    proof.have(eq(trace(leading(n, m)), m), counted(m), why="take m terms")


@claim(
    "eigenvectors",
    "The columns of U are eigenvectors of U diag(a) Uᵀ",
    given=[DIAGONALISED],
    then=forall(i, i < n, eq(A @ u, a(i) * u)),
    sample=basis,
)
def eigenvectors(proof: Proof) -> None:
    """Uᵀ takes the column to a unit vector, which the diagonal matrix scales."""
    entries = proof.use(diagonal_entries, {m: n})
    proof.intro()
    proof.have(proof.goal, entries(i)[0](), DIAGONALISED, why="UᵀU = I")


def _sum_over_basis(proof: Proof, Y: Term, relation: str, each: Term) -> None:
    partial_sum = Y @ U @ leading(n, l) @ U.T
    holds = eq(partial_sum, 0) if relation == "=" else partial_sum >= 0
    with proof.induction(forall(l, l <= n, holds)) as partial:
        proof.intro()
        proof.have(proof.goal, partial.assumed[0](), proof[each](l), why="add one column")
    proof.have(
        proof.goal,
        partial(n),
        proof.law("unit vectors span", n=n),
        proof.law("one-sided inverse", A=U.T, B=U)[1],
        why="the terms u uᵀ add up to U Uᵀ = I",
    )


ANNULS = forall(i, i < n, eq(X @ u, 0))


def annulling(instance: Instance) -> None:
    basis(instance)
    instance[X] = instance[zeros(p, n)]


@claim(
    "zero-on-basis",
    "A matrix that sends a basis to 0 is 0",
    given=[ORTHOGONAL, ANNULS],
    then=eq(X, 0),
    sample=annulling,
)
def zero_on_basis(proof: Proof) -> None:
    """X is the sum of X u uᵀ over the columns u of U."""
    _sum_over_basis(proof, X, "=", ANNULS)


STRETCHES = forall(i, i < n, A @ u @ u.T >= 0)


def stretching(instance: Instance) -> None:
    basis(instance)
    instance[A] = instance[U @ diagonal(n, function(i, a(i) * a(i))) @ U.T]


@claim(
    "semidefinite-on-basis",
    "A matrix with orthonormal eigenvectors and no negative eigenvalue is semidefinite",
    given=[ORTHOGONAL, STRETCHES],
    then=A >= 0,
    sample=stretching,
)
def semidefinite_on_basis(proof: Proof) -> None:
    """A is the sum of A u uᵀ over the columns u of U, and each term is an eigenvalue times u uᵀ."""
    _sum_over_basis(proof, A, ">=", STRETCHES)


def stretches(Y: Term) -> Term:
    """What `semidefinite_on_basis` needs of Y."""
    return forall(i, i < n, Y @ u @ u.T >= 0)


def by_eigenvalue(proof: Proof, value: Term | int, *hints: Hint) -> Fact:
    """Show the goal Y u uᵀ ≥ 0, where the hints give Y u = value u."""
    scaled = proof.square(u).times(value)
    return proof.have(proof.goal, scaled, *hints, why=f"the eigenvalue here is {value}")


def vacuously(proof: Proof, statement: Term) -> None:
    """Show a statement whose conditions contradict what is known."""
    with proof.show(statement, why="this never applies"):
        proof.suppose_not()
