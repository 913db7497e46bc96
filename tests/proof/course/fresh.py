"""A list that was written once the search was finished, and that it has not been tuned to."""
# ruff: noqa: F403, F405

from rlsproof import formulas as f
from rlsproof.proof.limits import bounded, vanishes
from rlsproof.proof.notation import (
    all_of,
    eq,
    forall,
    function,
    iff,
    implies,
    invertible,
    ne,
    no,
    norm2,
    quad,
    total,
    trace,
    zeros,
)
from rlsproof.proof.notation import inverse as inv
from tests.proof.course.symbols import *

DEFINITE = (P > 0, R > 0)
innovation = R + H @ P @ H.T
L = P @ H.T @ innovation**-1
filtered = (I - L @ H) @ P
row = trace(h @ P @ h.T)
g = P @ h.T / (lam + row)
haykin = (1 / lam) * P - (1 / lam) * g @ h @ P
ljung = P @ x / lam / (1 + trace(x.T @ P @ x) / lam)
ridge = inv(mu * I + H.T @ H)
wls = inv(H.T @ W @ H) @ H.T @ W
cao = S - (1 - lam) * S @ x @ x.T @ S / quad(x, S)
blend = mu * P1 + (1 - mu) * P2
GAINS = forall(k, eq(Ss(k + 1), Ss(k) + phis(k).T @ inv(R) @ phis(k)))
FORGETS = forall(k, eq(Ss(k + 1), f.information_update(Ss(k), phis(k), lam)))
RICCATI = forall(
    k, eq(Ps(k + 1), F @ (Ps(k) - Ps(k) @ H.T @ inv(H @ Ps(k) @ H.T + R) @ H @ Ps(k)) @ F.T + Q)
)

TRUE = {
    "inverse of three factors": (
        eq(inv(A @ B @ F), F**-1 @ B**-1 @ A**-1),
        all_of(invertible(A), invertible(B), invertible(F)),
    ),
    "inverse of a congruence": (
        implies(invertible(A), P > 0, eq(inv(A.T @ P @ A), inv(A) @ inv(P) @ inv(A.T))),
    ),
    "a symmetric inverse": (eq(inv(S).T, inv(S)), eq(S, S.T), invertible(S)),
    "identity less a rank one": (
        eq(inv(I - u @ v.T), I + u @ v.T / (1 - trace(v.T @ u))),
        ne(trace(v.T @ u), 1),
    ),
    "inverse of I + A": (eq(inv(I + A), I - A @ inv(I + A)), invertible(I + A)),
    "Searle's identity": (eq(A - A @ inv(A + B) @ A, B - B @ inv(A + B) @ B), invertible(A + B)),
    "inversion lemma with a minus": (
        eq(inv(A - U @ inv(W) @ H), inv(A) + inv(A) @ U @ inv(W - H @ inv(A) @ U) @ H @ inv(A)),
        invertible(A),
        invertible(W),
        invertible(W - H @ inv(A) @ U),
    ),
    "a rank one is singular": (no(invertible(I - x @ x.T / norm2(x))), ne(x, 0)),
    "Householder": (implies(eq(norm2(u), 1), eq((I - 2 * u @ u.T) @ (I - 2 * u @ u.T).T, I)),),
    "Haykin's gain": (eq(haykin @ h.T, g), P > 0, lam > 0),
    "Haykin's P inverts": (eq((lam * inv(P) + h.T @ h) @ haykin, I), P > 0, lam > 0),
    "two ways to write the gain": (eq(ljung, inv(lam * inv(P) + x @ x.T) @ x), P > 0, lam > 0),
    "the gain's share": (all_of(trace(h @ g) >= 0, trace(h @ g) < 1), P > 0, lam > 0),
    "the two errors have one sign": (
        trace(d - h @ theta) * trace(d - h @ theta_new) >= 0,
        P > 0,
        lam > 0,
        eq(theta_new, theta + g @ (d - h @ theta)),
    ),
    "the least cost grows by their product": (
        eq(
            lam * quad(theta_new - theta, inv(P)) + norm2(d - h @ theta_new),
            trace(d - h @ theta) * trace(d - h @ theta_new),
        ),
        P > 0,
        lam > 0,
        eq(theta_new, theta + g @ (d - h @ theta)),
    ),
    "weighted RLS": (
        eq(inv(lam * inv(P) + c * x @ x.T), (P - P @ x @ x.T @ P / (lam / c + quad(x, P))) / lam),
        P > 0,
        lam > 0,
        c > 0,
    ),
    "no data, no change": (eq(f.covariance_update(P, zeros(p, n), lam), P / lam), lam > 0),
    "an exact estimate stays": (
        implies(eq(y, phi @ theta), eq(f.estimate_update_by_gain(theta, P, phi, y, lam), theta)),
        P > 0,
        lam > 0,
    ),
    "scaling the data": (
        eq(f.gain(P / c**2, c * phi, lam), f.gain(P, phi, lam) / c),
        P > 0,
        lam > 0,
        c > 0,
    ),
    "a smaller prior stays smaller": (
        f.covariance_update(P1, phi, lam) <= f.covariance_update(P2, phi, lam),
        P1 > 0,
        P1 <= P2,
        lam > 0,
    ),
    "P from below": (
        f.covariance_update(P, phi, lam) >= I / (lam * a + b),
        P > 0,
        inv(P) <= a * I,
        phi.T @ phi <= b * I,
        lam > 0,
        a > 0,
        b > 0,
    ),
    "the Joseph form of RLS is positive": (f.joseph_update(P, phi, lam) > 0, P > 0, lam > 0),
    "directional forgetting stays definite": (
        cao + x @ x.T > 0,
        S > 0,
        ne(x, 0),
        lam > 0,
        lam <= 1,
    ),
    "directional forgetting spares the rest": (
        eq(cao @ u, S @ u),
        S > 0,
        ne(x, 0),
        eq(x.T @ S @ u, 0),
    ),
    "stabilised forgetting": (
        inv(lam * S + (1 - lam) * mu * I + phi.T @ phi) <= I / mu,
        mu * I <= S,
        mu > 0,
        lam > 0,
        lam < 1,
    ),
    "constant trace": (eq(trace(c * haykin / trace(haykin)), c), P > 0, lam > 0),
    "leave one out": (
        eq(inv(S - x @ x.T) @ x, inv(S) @ x / (1 - quad(x, inv(S)))),
        S > 0,
        S - x @ x.T > 0,
    ),
    "the short form is symmetric": (eq(filtered.T, filtered), *DEFINITE),
    "the measurement never hurts": (quad(u, filtered) <= quad(u, P), P >= 0, R > 0),
    "an informative measurement helps": (trace(filtered) < trace(P), *DEFINITE, H.T @ H > 0),
    "the gain solves its equation": (iff(eq(K @ innovation, P @ H.T), eq(K, L)), *DEFINITE),
    "orthogonality": (eq((I - L @ H) @ P @ H.T - L @ R, 0), *DEFINITE),
    "the residual after the update": (eq(Ip - H @ L, R @ inv(innovation)), *DEFINITE),
    "the inverse innovation": (
        eq(inv(innovation), inv(R) - inv(R) @ H @ filtered @ H.T @ inv(R)),
        *DEFINITE,
    ),
    "the cost of a wrong gain": (
        eq(
            (I - K @ H) @ P @ (I - K @ H).T + K @ R @ K.T - filtered,
            (K - L) @ innovation @ (K - L).T,
        ),
        *DEFINITE,
    ),
    "scaling both covariances": (
        eq(c * P @ H.T @ inv(c * R + H @ (c * P) @ H.T), L),
        *DEFINITE,
        c > 0,
    ),
    "a perfect measurement": (eq(H @ (P - P @ H.T @ inv(H @ P @ H.T) @ H @ P), 0), H @ P @ H.T > 0),
    "two equal sensors": (
        eq(inv(inv(filtered) + H.T @ inv(R) @ H), P - P @ H.T @ inv(R / 2 + H @ P @ H.T) @ H @ P),
        *DEFINITE,
    ),
    "the Riccati map, symplectic form": (
        eq(F @ filtered @ F.T, F @ P @ inv(I + H.T @ inv(R) @ H @ P) @ F.T),
        *DEFINITE,
    ),
    "the predictor's closed loop": (
        eq(F @ filtered @ F.T + Q, (F - K @ H) @ P @ (F - K @ H).T + K @ R @ K.T + Q),
        *DEFINITE,
        eq(K, F @ L),
    ),
    "the filter beats the data alone": (
        filtered <= inv(H.T @ inv(R) @ H),
        *DEFINITE,
        H.T @ inv(R) @ H > 0,
    ),
    "the normalised innovation": (quad(y, inv(innovation)) <= quad(y, inv(R)), P >= 0, R > 0),
    "process noise loses information": (
        inv(F @ P @ F.T + Q) <= inv(F).T @ inv(P) @ inv(F),
        P > 0,
        Q >= 0,
        invertible(F),
    ),
    "fusing two estimates": (
        eq(inv(inv(P1) + inv(P2)) @ (inv(P1) @ u + inv(P2) @ v), u + P1 @ inv(P1 + P2) @ (v - u)),
        P1 > 0,
        P2 > 0,
    ),
    "a blend is a covariance": (blend > 0, P1 > 0, P2 > 0, mu >= 0, mu <= 1),
    "the smoother's two forms": (
        eq(P - P @ F.T @ inv(F @ P @ F.T + Q) @ F @ P, inv(inv(P) + F.T @ inv(Q) @ F)),
        P > 0,
        Q > 0,
    ),
    "the scalar gain lies in (0, 1)": (
        all_of((a + q) / (a + q + r) > 0, (a + q) / (a + q + r) < 1),
        a >= 0,
        q > 0,
        r > 0,
    ),
    "the scalar map contracts": (
        (a * r / (a + r) - b * r / (b + r)) ** 2 <= (a - b) ** 2,
        a > 0,
        b > 0,
        r > 0,
    ),
    "weighted least squares is unbiased": (
        eq(wls @ (H @ theta + y) - theta, wls @ y),
        invertible(H.T @ W @ H),
    ),
    "Aitken": (
        wls @ R @ wls.T >= inv(H.T @ inv(R) @ H),
        R > 0,
        H.T @ W @ H > 0,
        W > 0,
        H.T @ inv(R) @ H > 0,
    ),
    "Pythagoras": (
        eq(norm2(y), norm2(H @ theta) + norm2(y - H @ theta)),
        eq(H.T @ (y - H @ theta), 0),
    ),
    "the bias of ridge": (eq(ridge @ H.T @ H @ theta - theta, -mu * ridge @ theta), mu > 0),
    "ridge minimises its cost": (
        forall(
            x,
            norm2(y - H @ x) + mu * norm2(x)
            >= norm2(y - H @ ridge @ H.T @ y) + mu * norm2(ridge @ H.T @ y),
        ),
        mu > 0,
    ),
    "ridge has fewer degrees of freedom": (trace(H @ ridge @ H.T) < n, mu > 0),
    "the least norm solution": (
        norm2(H.T @ inv(H @ H.T) @ y) <= norm2(x),
        eq(H @ x, y),
        H @ H.T > 0,
    ),
    "Kaczmarz fits the sample": (
        eq(trace(x.T @ (theta + x * (c - trace(x.T @ theta)) / norm2(x))), c),
        ne(x, 0),
    ),
    "twice the squares": (norm2(u + v) <= 2 * norm2(u) + 2 * norm2(v),),
    "an outer product from above": (x @ x.T <= quad(x, inv(P)) * P, P > 0),
    "information accumulates": (
        forall(k, eq(Ss(k) - Ss(0), total(phis(i).T @ inv(R) @ phis(i), i, 0, k))),
        GAINS,
        R > 0,
    ),
    "information grows linearly": (
        forall(k, Ss(k) >= k * a * I),
        Ss(0) >= 0,
        GAINS,
        R > 0,
        forall(k, phis(k).T @ inv(R) @ phis(k) >= a * I),
    ),
    "information stays invertible": (forall(k, invertible(Ss(k))), Ss(0) > 0, lam > 0, FORGETS),
    "wind-up": (
        forall(k, eq(Ss(k) @ u, lam**k * Ss(0) @ u)),
        FORGETS,
        forall(k, eq(phis(k) @ u, 0)),
    ),
    "the Riccati recursion stays above Q": (
        forall(k, Ps(k + 1) >= Q),
        Ps(0) >= 0,
        Q >= 0,
        R > 0,
        RICCATI,
    ),
    "the effective window": (
        forall(k, eq((1 - lam) * ss(k), 1 - lam**k)),
        eq(ss(0), 0),
        forall(k, eq(ss(k + 1), lam * ss(k) + 1)),
    ),
    "a Lyapunov function decays": (
        forall(k, ss(k) <= lam**k * ss(0)),
        lam >= 0,
        forall(k, ss(k + 1) <= lam * ss(k)),
    ),
    "the variance of a constant tends to 0": (vanishes(function(k, 1 / (k + 1 / a))), a > 0),
    "a stable recursion is bounded": (
        bounded(ss),
        lam > 0,
        lam < 1,
        eq(ss(0), 0),
        forall(k, eq(ss(k + 1), lam * ss(k) + 1)),
    ),
}

FALSE = {
    "the inverse of a sum": (eq(inv(A + B), inv(A) + inv(B)), A > 0, B > 0),
    "Sherman-Morrison with a wrong sign": (
        eq(inv(P + x @ x.T), inv(P) + inv(P) @ x @ x.T @ inv(P) / (1 + quad(x, inv(P)))),
        P > 0,
    ),
    "a lost transpose": (eq(inv(A.T @ P @ A), inv(A.T) @ inv(P) @ inv(A)), invertible(A), P > 0),
    "a downdate is always definite": (S - x @ x.T > 0, S > 0),
    "a Gram matrix is invertible": (implies(ne(H, 0), invertible(H.T @ H)),),
    "a definite product": (P1 @ P2 + P2 @ P1 >= 0, P1 > 0, P2 > 0),
    "the order is total": (implies(no(P1 >= P2), P2 >= P1), P1 > 0, P2 > 0),
    "traces decide the order": (P1 <= P2, P1 > 0, P2 > 0, trace(P1) <= trace(P2)),
    "the gain without λ": (eq(haykin @ h.T, P @ h.T / (1 + row)), P > 0, lam > 0, lam <= 1),
    "forgetting lowers the trace": (trace(haykin) <= trace(P), P > 0, 100 * lam > 99, lam < 1),
    "prediction adds uncertainty": (F @ P @ F.T + Q >= P, P > 0, Q > 0),
    "K H is symmetric": (eq(L @ H, (L @ H).T), *DEFINITE),
    "the update shortens the error": (norm2((I - L @ H) @ u) <= norm2(u), *DEFINITE),
    "a larger P gives a larger gain": (
        norm2(P1 @ x / (1 + quad(x, P1))) <= norm2(P2 @ x / (1 + quad(x, P2))),
        P1 > 0,
        P1 <= P2,
    ),
    "any weight is best": (eq(wls @ R @ wls.T, inv(H.T @ inv(R) @ H)), R > 0, W > 0, H.T @ H > 0),
    "a projector is symmetric": (eq(A, A.T), eq(A @ A, A)),
    "a blend of inverses": (
        inv(blend) >= mu * inv(P1) + (1 - mu) * inv(P2),
        P1 > 0,
        P2 > 0,
        mu > 0,
        mu < 1,
    ),
    "information never falls": (
        forall(k, Ss(k + 1) >= Ss(k)),
        Ss(0) > 0,
        lam > 0,
        lam < 1,
        FORGETS,
    ),
    "the Riccati recursion falls": (
        forall(k, Ps(k + 1) <= Ps(k)),
        Ps(0) > 0,
        Q > 0,
        R > 0,
        RICCATI,
    ),
    "the window is at most 5": (forall(k, total(lam**i, i, 0, k) <= 5), lam > 0, lam < 1),
}
