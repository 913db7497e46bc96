"""The other ways to write P, θ and the parameter error."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import COVARIANCE, ERROR, NO_NOISE, P_UPDATE
from rlsproof.derivations.foundations.setting import S_IS_INVERSE, S_UPDATE, THETA_UPDATE, I, P, S
from rlsproof.derivations.foundations.setting import error, i, k, lam, n, p, phi, theta, truth, y
from rlsproof.derivations.least_squares import cost
from rlsproof.derivations.least_squares.cost import GAIN_UPDATE
from rlsproof.derivations.least_squares.error_dynamics import ERROR_BETWEEN, ERROR_BY_RATIO
from rlsproof.derivations.least_squares.error_dynamics import ERROR_UPDATE, error_dynamics
from rlsproof.derivations.least_squares.error_dynamics import error_explicit
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, forall, function, implies, sequence, total

B, T = sequence("B", n, p), cost.T


@claim(
    "forgetting-recursion",
    "A recursion with forgetting is solved by a discounted sum",
    given=[forall(k, eq(B(k + 1), lam * B(k) + T(k)))],
    then=forall(k, eq(B(k + 1), cost.discounted(T, k) + lam ** (k + 1) * B(0))),
)
def forgetting_recursion(proof: Proof) -> None:
    """Both sides start alike and obey the same recursion."""
    step = proof[forall(k, eq(B(k + 1), lam * B(k) + T(k)))]
    summed = proof.use(cost.discounted_matrix_sum)
    with proof.induction(proof.goal, step(0)) as induction:
        proof.have(proof.goal, induction.assumed[0], step(k + 1), summed(k), why="one more term")


def information_vector(k: Term | int) -> Term:
    return S(k) @ theta(k)


VECTOR_UPDATE = forall(
    k,
    eq(
        information_vector(k + 1),
        formulas.information_vector_update(information_vector(k), phi(k), y(k), lam),
    ),
)


@claim(
    "information-vector",
    "The vector S θ follows the information update too",
    given=[*COVARIANCE, THETA_UPDATE],
    then=VECTOR_UPDATE,
)
def information_vector_form(proof: Proof) -> None:
    """Multiply the update of θ by the next S; the two terms in φᵀφθ cancel."""
    proof.use(covariance_definite)
    proof.intro()
    multiplied = proof.have(
        eq(information_vector(k + 1), S(k + 1) @ theta(k) + phi(k).T @ (y(k) - phi(k) @ theta(k))),
        THETA_UPDATE,
        proof[eq(S(k + 1) @ P(k + 1), I)],
        why="multiply the update of θ by S",
    )
    proof.have(proof.goal, multiplied, S_UPDATE, why="the information update")


gram_sum = total(lam ** (k - i) * phi(i).T @ phi(i), i, 0, k + 1)
data_sum = total(lam ** (k - i) * phi(i).T @ y(i), i, 0, k + 1)
S_AS_SUM = forall(k, eq(S(k + 1), gram_sum + lam ** (k + 1) * S(0)))
vector_sum = data_sum + lam ** (k + 1) * information_vector(0)


@claim(
    "batch-form",
    "S and S θ are discounted sums of the data",
    in_words="Let P_k and θ_k follow the RLS update with λ > 0 from a positive definite P_0, and "
    "let S_k = P_k⁻¹. Then for every k,\n"
    " S_{k+1} = Σ_{i=0..k} λ^{k−i} φ_iᵀ φ_i + λ^{k+1} S_0,\n"
    " S_{k+1} θ_{k+1} = Σ_{i=0..k} λ^{k−i} φ_iᵀ y_i + λ^{k+1} S_0 θ_0.",
    given=[*COVARIANCE, THETA_UPDATE],
    then=all_of(S_AS_SUM, forall(k, eq(information_vector(k + 1), vector_sum))),
)
def batch_form(proof: Proof) -> None:
    """Each follows a recursion with forgetting."""
    proof.use(covariance_definite)
    proof.use(forgetting_recursion, {B: S, T: function(i, phi(i).T @ phi(i))})
    proof.use(information_vector_form)
    vectors = {B: function(k, information_vector(k)), T: function(i, phi(i).T @ y(i))}
    proof.use(forgetting_recursion, vectors)


THETA_AS_SUM = forall(k, eq(theta(k + 1), P(k + 1) @ vector_sum))
ERROR_ROWS = all_of(ERROR_UPDATE, ERROR_BY_RATIO, ERROR_BETWEEN)


def mostly_noiseless(instance: Instance) -> None:
    if instance.random.randint(0, 3) < 3:
        instance[y] = instance[function(k, phi(k) @ truth)]
    instance[error] = instance[function(k, theta(k) - truth)]


@claim(
    "alternative-expressions",
    "The alternative expressions for P, θ and the error all agree",
    where="Table 3",
    labels=["tab:RLS_expressions"],
    in_words="Let P_k and θ_k follow the RLS update with λ > 0 from a positive definite P_0. Then "
    "P_{k+1}⁻¹ is also given by the information update, and by a discounted sum of the data. The "
    "estimate θ_{k+1} is also given by the update of Theorem 2, and by solving the normal "
    "equations. Without noise, the parameter error obeys\n"
    " θ̃_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) θ̃_k = λ P_{k+1} P_k⁻¹ θ̃_k,\n"
    " θ̃_k = λ^{k−l} P_k P_l⁻¹ θ̃_l for all k and l.",
    given=[*COVARIANCE, THETA_UPDATE],
    then=all_of(
        S_UPDATE, S_AS_SUM, GAIN_UPDATE, THETA_AS_SUM, implies(NO_NOISE, ERROR, ERROR_ROWS)
    ),
    sample=mostly_noiseless,
)
def alternative_expressions(proof: Proof) -> None:
    """The first row for each variable defines it, and the other rows follow. Only the rows for
    the error need measurements without noise."""
    proof.use(covariance_definite)
    vectors = proof.use(batch_form)[1]
    with proof.show(THETA_AS_SUM, why="θ from the sums"):
        proof.have(proof.goal, vectors(k), proof[S_IS_INVERSE](k + 1), why="multiply by P")
    gains = proof.have(
        forall(k, eq(P(k + 1) @ phi(k).T, formulas.gain(P(k), phi(k), lam))),
        P_UPDATE,
        why="multiply out",
    )
    proof.have(GAIN_UPDATE, THETA_UPDATE, gains, why="the gains are equal")
    with proof.show(implies(NO_NOISE, ERROR, ERROR_ROWS), why="the rows for the error"):
        proof.use(error_dynamics)
        proof.use(error_explicit)
