"""Example 4 compares two inputs, and prints the same one twice."""

from fractions import Fraction

from rlsproof.derivations.foundations.setting import P_UPDATE, THETA_UPDATE, I, P, k, lam, n, p, phi
from rlsproof.derivations.foundations.setting import theta, y
from rlsproof.proof import Erratum, Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import at, eq, forall, no, sequence

second = sequence("eta", n, 1)
TWO_RUNS = (THETA_UPDATE, at(THETA_UPDATE, theta, second), eq(second(0), theta(0)))
AGREE = forall(k, eq(second(k), theta(k)))


@claim(
    "same-data",
    "Two runs on the same data give the same estimates",
    in_words="Let θ_k and η_k both follow the RLS update of the estimate, with the same P_k, φ_k "
    "and y_k. If η_0 = θ_0, then η_k = θ_k for all k.",
    given=TWO_RUNS,
    then=AGREE,
)
def same_data(proof: Proof) -> None:
    """Each estimate is a function of the one before and of the data."""
    with proof.induction(AGREE, TWO_RUNS[2]) as so_far:
        proof.have(proof.goal, so_far.assumed[0], *TWO_RUNS[:2], why="the same update")


def constant_input(instance: Instance) -> None:
    """The example's system y⁺ = 0.4 y + 0.8 u, from y = 0 with u = 1."""

    def output(step: int) -> Fraction:
        return Fraction(4, 3) * (1 - Fraction(2, 5) ** step)

    instance[n], instance[p], instance[lam] = 2, 1, "999/1000"
    instance[phi] = lambda step: [[output(step), 1]]
    instance[y] = lambda step: [output(step + 1)]


repeated_input = Erratum(
    id="example-4-input",
    title="Example 4 gives the same input for both of its cases",
    kind="misprint",
    where="Example 4",
    repair=same_data,
    says="The input is u_k = 1 in the first case and u_k = 1 in the second, and the estimate has a "
    "different limit in each.",
    note="From the same start, the same input gives the same estimates.",
    correction="One of the two cases must have another input. With u_k = (−1)^k as the second, "
    "the example's observations hold.",
    given=[*TWO_RUNS, P_UPDATE, eq(P(0), I), eq(theta(0), 0)],
    printed=no(AGREE),
    values=constant_input,
    shown=[theta(1), second(1)],
    closed_form=same_data,
)
