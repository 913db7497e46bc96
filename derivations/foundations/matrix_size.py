"""For a semidefinite matrix, a bound in the order and a bound on the entries say the same."""

from rlsproof.derivations.foundations import order
from rlsproof.derivations.foundations.order import A, c
from rlsproof.derivations.foundations.setting import I, n
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import norm2


def below_its_trace(instance: Instance) -> None:
    instance[A] = instance.semidefinite(instance[n])
    instance[c] = max(1, instance[A].trace())


@claim(
    "norm-from-order",
    "A semidefinite matrix below c I has small entries",
    given=[c > 0, A >= 0, c * I >= A],
    then=norm2(A) <= n * c * c,
    sample=below_its_trace,
)
def norm_from_order(proof: Proof) -> None:
    """Its square is below c² I, and the trace of its square is the sum of its squared entries."""
    squared = proof.use(order.square_below)
    proof.have(proof.goal, squared[1], why="take traces")


@claim(
    "order-from-norm",
    "A semidefinite matrix with small entries is below c I",
    given=[c > 0, A >= 0, norm2(A) <= c * c],
    then=c * I >= A,
    sample=below_its_trace,
)
def order_from_norm(proof: Proof) -> None:
    """Its square is below c² I, and 2 c A is at most A² + c² I."""
    squared = proof.use(order.norm_bounds_gram, {order.X: A, c: c * c})
    scaled = proof.have(
        2 * c * c * I >= 2 * c * A, squared[0], proof.square(A - c * I), why="add (A − c I)² ≥ 0"
    )
    proof.have(proof.goal, scaled.times(1 / c), why="divide by 2 c")
