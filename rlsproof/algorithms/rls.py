"""RLS with uniform forgetting: S <- lam S + phi' phi."""

from rlsproof.algorithms.base import Algorithm


class RLS(Algorithm):
    name = "rls"
    plain = True
    provable = True
    takes_any_data = True
