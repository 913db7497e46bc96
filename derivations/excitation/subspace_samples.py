"""Decompositions of the information matrix."""

import numpy as np

from rlsproof.derivations.excitation.samples import confined, starting_at, x
from rlsproof.derivations.foundations.setting import lam, n, p
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import dimensions, matrix, reals

n1, n2 = dimensions("n_1 n_2")
(sigma,) = reals("sigma")
C, U, Sigma = matrix("phi", p, n), matrix("U", n, n), matrix("Sigma", n, n)
U1, Sigma1 = matrix("U_1", n, n1), matrix("Sigma_1", n1, n1)
U2, Sigma2 = matrix("U_2", n, n2), matrix("Sigma_2", n2, n2)
V, D = matrix("V", n1, n1), matrix("D", n1, n1)


def rotated(instance: Instance) -> None:
    instance[U] = instance.orthogonal(instance[n])


def split(instance: Instance) -> None:
    """The regressor lies along the first n₁ columns of an orthogonal matrix."""
    rich = instance[n1]
    instance[n] = rich + instance[n2]
    basis = instance.orthogonal(instance[n])
    instance[U1], instance[U2] = basis[:, :rich], basis[:, rich:]
    content = instance.matrix(instance[p], rich)
    instance[C] = content @ instance[U1].T
    instance[V] = turn = instance.orthogonal(rich)
    instance[D] = turn.T @ (instance[lam * Sigma1] + content.T @ content) @ turn


def eigenvector(instance: Instance) -> None:
    """The vector that no regressor excites is an eigenvector of the first P."""
    confined(instance)
    along = instance[x] @ instance[x].T / instance[x.T @ x][0, 0]
    across = np.eye(instance[n], dtype=object) - along
    instance[sigma] = instance.random.randint(1, 3)
    first = along / instance[sigma] + across @ instance.definite(instance[n]) @ across
    starting_at(instance, first)
