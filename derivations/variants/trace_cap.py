"""A cap on the trace: after the RLS step, P is scaled down if its trace exceeds the cap."""

from functools import cache

from rlsproof import formulas
from rlsproof.derivations.foundations.order import A, below_trace, c
from rlsproof.derivations.foundations.setting import I, P, k, lam, n, phi
from rlsproof.derivations.least_squares import inversion
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import all_of, eq, forall, function, sequence, trace

Q = sequence("Q", n, n)  # P after the RLS step, before the cap
RLS_STEP = forall(k, eq(Q(k), formulas.covariance_update(P(k), phi(k), lam)))
scaled = formulas.scaled_to_cap(Q(k), trace(Q(k)), c)
KEPT = forall(k, trace(Q(k)) <= c, eq(P(k + 1), Q(k)))
SCALED = forall(k, trace(Q(k)) > c, eq(P(k + 1), scaled))
TRACE = function(A, trace(A))


def capped_run(instance: Instance) -> None:
    """An instance follows only one recursion by itself, and here the trace chooses between two."""
    first = instance.definite(instance[n])

    @cache
    def covariance(step: int) -> Value:
        if step == 0:
            return first
        free = instance[Q(step - 1)]
        over = free.trace() > instance[c]
        return formulas.scaled_to_cap(free, free.trace(), instance[c]) if over else free

    instance[P] = covariance


@claim(
    "trace-cap-bound",
    "A cap on the trace bounds P without excitation",
    in_words="Let λ > 0, let the cap c be positive, and let P_0 be positive definite. At each "
    "step take the RLS update\n"
    " Q_k = (P_k − P_k φ_kᵀ (λ I + φ_k P_k φ_kᵀ)⁻¹ φ_k P_k) / λ,\n"
    "and let P_{k+1} be Q_k if its trace is at most c, and Q_k scaled to the trace c otherwise. "
    "Then whatever the regressors are, every P_{k+1} is positive definite, its trace is at most c, "
    "and\n"
    " P_{k+1} ≤ c I.",
    given=[lam > 0, c > 0, P(0) > 0, RLS_STEP, KEPT, SCALED],
    then=forall(k, all_of(P(k + 1) > 0, trace(P(k + 1)) <= c, P(k + 1) <= c * I)),
    sample=capped_run,
)
def trace_cap_bound(proof: Proof) -> None:
    """The RLS step keeps P definite, and so does a positive factor. That is what makes the trace
    a bound: no eigenvalue of a definite matrix exceeds it."""
    capped = all_of(P(k + 1) > 0, trace(P(k + 1)) <= c)
    with proof.show(forall(k, P(k) > 0, capped), why="one step") as step:
        values = {inversion.A: P(k), inversion.A_next: Q(k), inversion.C: phi(k)}
        definite, _ = proof.use(inversion.inversion_lemma, values)
        with proof.case(trace(Q(k)) <= c, why="below the cap"):
            same = proof[KEPT](k)
            proof.have(capped, same, same.under(TRACE), definite, why="P is Q")
        with proof.case(trace(Q(k)) > c, why="above the cap"):
            positive = proof.have(scaled > 0, why="a positive multiple of Q")
            same = proof[SCALED](k)
            proof.have(capped, same, same.under(TRACE), positive, why="the trace becomes c")
    with proof.induction(forall(k, P(k) > 0)):
        proof.have(proof.goal, step(k), why="one step")
    proof.intro()
    bounded = proof.have(capped, step(k), why="one step")
    below = proof.use(below_trace, {A: P(k + 1)})
    proof.have(proof.goal, bounded, below, why="P is at most its trace")
