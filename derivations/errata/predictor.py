"""Corrections to the sidebar on the one-step optimal predictor."""

from rlsproof.derivations.least_squares.kalman import MOMENTS, PREDICTOR, UNCORRELATED, A, B, C, K
from rlsproof.derivations.least_squares.kalman import P, Q, R, all_but_last_term, e, e_next
from rlsproof.derivations.least_squares.kalman import estimate, kalman_covariance, next_covariance
from rlsproof.derivations.least_squares.kalman import u, v, w
from rlsproof.proof import Erratum
from rlsproof.proof.notation import eq, matrix

A1, C1, P1, Q1, R1, K1 = (matrix(name, 1, 1) for name in "ACPQRK")

missing_gain = Erratum(
    id="predictor-missing-gain",
    title="The last term of the covariance lacks its gain",
    kind="misprint",
    where="Equation (S5), predictor sidebar",
    repair=kalman_covariance,
    says="The covariance of the next error ends with the terms − A_k P_k C_kᵀ K_kᵀ − C_k P_k A_kᵀ.",
    correction="The last term is − K_k C_k P_k A_kᵀ. The optimal gain that follows is right.",
    note="The last term is p × n, where the others are n × n. Even for p = n = 1 the sum can be "
    "negative.",
    given=[P1 > 0, Q1 >= 0, R1 > 0],
    printed=all_but_last_term(K1, A1, C1, P1, Q1, R1) - C1 @ P1 @ A1.T >= 0,
    values={A1: [1], C1: [1], P1: [1], R1: [1], Q1: [0], K1: ["1/4"]},
    ill_formed=lambda: all_but_last_term(K, A, C, P, Q, R) - C @ P @ A.T,
)

correlated_noise = Erratum(
    id="predictor-correlated-noise",
    title="The two noises are taken to be uncorrelated",
    kind="remark",
    where="Equation (S5), predictor sidebar",
    repair=kalman_covariance,
    severity="reading",
    says="The process noise and the sensor noise are white, with zero mean and variances Q_k and "
    "R_k.",
    correction="Our statement says that they are uncorrelated.",
    note="As is usual, the formula also takes them to be uncorrelated with each other and with "
    "the initial state. If they were equal they would cancel in the error for K_k = 1, while the "
    "formula adds their variances.",
    given=[*PREDICTOR, *MOMENTS, *UNCORRELATED[:2]],
    printed=eq(e_next @ e_next.T, next_covariance(K)),
    values={
        e: [[1, 0]],
        w: [[0, 1]],
        v: [[0, 1]],
        A: [1],
        C: [1],
        K: [1],
        B: [0],
        u: [[0, 0]],
        estimate: [[0, 0]],
    },
)
