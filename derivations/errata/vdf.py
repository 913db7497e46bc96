"""Corrections on the variable-direction update of P."""

from fractions import Fraction

from rlsproof.derivations.foundations.eigenbasis import U, m
from rlsproof.derivations.foundations.setting import eps, i, lam, n
from rlsproof.derivations.vdf import convergence, structure
from rlsproof.derivations.vdf import update
from rlsproof.derivations.vdf.setting import L2, ONE_STEP, OTHER_RULE
from rlsproof.derivations.vdf.setting import STEP_UPDATE, C, L, S_next, S_now, V, content, d
from rlsproof.derivations.vdf.setting import d2, sigma, sigma2
from rlsproof.proof import Erratum, Term
from rlsproof.proof.notation import eq, eye, forall, inverse, matrix, quad, size

I2, HALF, QUARTER = [[1, 0], [0, 1]], Fraction(1, 2), Fraction(1, 4)
square, x, x_next = matrix("phi", n, n), convergence.x, convergence.x_next
P_bar = matrix("P-", n, n)


def _printed_weight(phi: Term) -> Term:
    return inverse(eye(size(phi)[0]) + phi.T @ P_bar @ phi)


def _printed_update(phi: Term) -> Term:
    return P_bar - P_bar @ phi @ _printed_weight(phi) @ phi.T @ P_bar


# One step with p = n, where the printed formulas have a meaning. At λ = 1 every Λ is I.
SQUARE_STEP = (
    S_now > 0,
    eq(L, eye(n)),
    eq(P_bar, inverse(L) @ inverse(S_now) @ inverse(L)),
    eq(S_next, L @ S_now @ L + square.T @ square),
)
SHIFT = {S_now: I2, square: [[0, 1], [0, 0]]}

transposes = Erratum(
    id="vdf-transposes",
    title="The covariance form of variable-direction forgetting swaps φ and φᵀ",
    kind="misprint",
    where="Proposition 8",
    repair=update.proposition_8,
    severity="result",
    says="The variable-direction update of P_k⁻¹ is equivalent to P_{k+1} = P̄_k − P̄_k φ_k (I + "
    "φ_kᵀ P̄_k φ_k)⁻¹ φ_kᵀ P̄_k.",
    correction="Exchange φ_k and φ_kᵀ: P_{k+1} = P̄_k − P̄_k φ_kᵀ (I + φ_k P̄_k φ_kᵀ)⁻¹ φ_k P̄_k.",
    note="The regressor is p × n, so the product P̄_k φ_k exists only if p = n. Even then the "
    "formula differs: for P̄_k = I and φ_k = [0 1; 0 0] it gives diag(1/2, 1), where the update "
    "gives diag(1, 1/2). The proof has the transposes right until its last line.",
    given=SQUARE_STEP,
    printed=eq(inverse(S_next), _printed_update(square)),
    values=SHIFT,
    shown=[inverse(S_next), _printed_update(square)],
    ill_formed=lambda: _printed_update(C),
)

DIFFERENCE = quad(x_next, S_next) - quad(x, S_now)
PRINTED_DIFFERENCE = -quad(x, S_now - update.KEPT) - quad(square @ x, _printed_weight(square))

lyapunov_transposes = Erratum(
    id="vdf-lyapunov-transposes",
    title="The Lyapunov difference swaps φ and φᵀ",
    kind="misprint",
    where="Proof of Proposition 9",
    repair=convergence.lyapunov,
    repeats=transposes,
    says="In the fall of V_k, the predicted error has the weight (I + φ_kᵀ P̄_k φ_k)⁻¹.",
    correction="The term is z_kᵀ (I + φ_k P̄_k φ_kᵀ)⁻¹ z_k. The sign of the fall is not affected.",
    note="The proof takes the transposes over from Proposition 8, and omits the one on the first "
    "z_k.",
    given=[*SQUARE_STEP, eq(x_next, inverse(S_next) @ update.KEPT @ x)],
    printed=eq(DIFFERENCE, PRINTED_DIFFERENCE),
    values={**SHIFT, x: [0, 1]},
    shown=[DIFFERENCE, PRINTED_DIFFERENCE],
    ill_formed=lambda: _printed_weight(C),
)

AT_THRESHOLD = {lam: QUARTER, eps: 1, U: I2, sigma: [2, 1], d: [1, 1], S_now: [[2, 0], [0, 1]]}

blocks = Erratum(
    id="vdf-blocks-threshold",
    title="In the block form, information means information above ε",
    kind="remark",
    where="Section on variable-direction forgetting",
    repair=structure.blocks,
    severity="reading",
    says="If only the first n₁ columns of ψ_k carry information, then their block of P_k⁻¹ is "
    "multiplied by λ, and the rest is kept.",
    correction="Our statement says that each of the first n₁ columns has a norm above ε.",
    note="To carry information here means to have a norm above ε, as in the rule for Λ_k just "
    "before. A column that is not 0 but is shorter is not forgotten.",
    given=[*ONE_STEP, STEP_UPDATE, eps > 0, m >= 1, m <= n, structure.ABSENT],
    printed=structure.BLOCKS,
    values={**AT_THRESHOLD, C: [[1, 0]], m: 1},
    shown=structure.BLOCKS.args,
)

uniform = Erratum(
    id="vdf-uniform-threshold",
    title="The forgetting is uniform when every direction has information above ε",
    kind="remark",
    where="Remark before Proposition 9",
    repair=structure.uniform,
    repeats=blocks,
    says="If every direction has new information, then variable-direction forgetting is uniform "
    "forgetting.",
    correction="Our statement says that every column of ψ_k has a norm above ε.",
    note="Here too the information must exceed ε. If it is present in every direction and exceeds "
    "ε in none, nothing is forgotten.",
    given=[*ONE_STEP, STEP_UPDATE, eps > 0, forall(i, i < n, content(C, U, i) > 0)],
    printed=structure.UNIFORM,
    values={**AT_THRESHOLD, C: [[1, 1]]},
    shown=structure.UNIFORM.args,
)

not_unique = Erratum(
    id="vdf-not-unique",
    title="The forgetting matrix depends on the choice of singular vectors",
    kind="remark",
    where="Definition of the forgetting matrix",
    repair=structure.unique,
    severity="reading",
    says="Λ_k is built from an orthonormal matrix U_k of singular vectors of P_k. The paper does "
    "not say which, nor that the choice makes no difference.",
    correction="Our statements hold for every choice. With distinct singular values, Λ_k is "
    "unique.",
    note="Where P_k has a repeated singular value the vectors can be rotated, and that changes "
    "which of them exceed ε. Examples 11 and 12 start there, at P_0 = I, so two correct programs "
    "can give different numbers.",
    given=[*ONE_STEP, OTHER_RULE, eps > 0],
    printed=eq(L, L2),
    values={
        lam: QUARTER,
        eps: HALF,
        C: [[1, 0]],
        S_now: I2,
        U: I2,
        sigma: [1],
        d: [HALF, 1],
        V: [["3/5", "-4/5"], ["4/5", "3/5"]],
        sigma2: [1],
        d2: [HALF],
    },
    shown=[each @ S_now @ each + C.T @ C for each in (L, L2)],
)
