"""The list that the search was built against."""
# ruff: noqa: F403, F405

from rlsproof import formulas as f
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import (
    all_of,
    any_of,
    eq,
    exists,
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
)
from rlsproof.proof.notation import inverse as inv
from tests.proof.course.symbols import *

RLS, KF = (P > 0, lam > 0), (P > 0, R > 0)
nxt, gain = f.covariance_update(P, phi, lam), f.gain(P, phi, lam)
M = H @ P @ H.T + R
Kk = P @ H.T @ inv(M)
post = P - Kk @ H @ P
joseph = (I - K @ H) @ P @ (I - K @ H).T + K @ R @ K.T
s = lam + quad(x, P)
one = (P - P @ x @ x.T @ P / s) / lam
sm = 1 + trace(v.T @ inv(A) @ u)
shrunk = u - mu * v @ v.T @ u / trace(v.T @ v)
ls = inv(H.T @ H) @ H.T
hat = H @ ls
err = (I - gain @ phi) @ u
P_STEP = forall(k, eq(Ps(k + 1), f.covariance_update(Ps(k), phis(k), lam)))
S_STEP = forall(k, eq(Ss(k + 1), lam * Ss(k) + phis(k).T @ phis(k)))


def riccati(P, R=R):
    return F @ P @ F.T + Q - F @ P @ H.T @ inv(R + H @ P @ H.T) @ H @ P @ F.T


def update(P, H, R):
    return P - P @ H.T @ inv(H @ P @ H.T + R) @ H @ P


def cost(t):
    return quad(y - H @ t, inv(R)) + quad(t - theta, inv(P))


TRUE = {
    "transpose invertible": (implies(invertible(A), invertible(A.T)),),
    "zero is not invertible": (no(invertible(A - A)),),
    "inverse of a product": (eq(inv(A @ B), inv(B) @ inv(A)), invertible(A), invertible(B)),
    "inverse of the transpose": (eq(inv(A.T), inv(A).T), invertible(A)),
    "inverse of the inverse": (eq(inv(inv(A)), A), invertible(A)),
    "inverse of a multiple": (eq(inv(c * A), inv(A) / c), invertible(A), ne(c, 0)),
    "a factor of an invertible product": (invertible(A), invertible(A @ B)),
    "a null vector": (no(invertible(A)), eq(A @ x, 0), ne(x, 0)),
    "Sherman-Morrison": (
        eq(inv(A + u @ v.T), inv(A) - inv(A) @ u @ v.T @ inv(A) / sm),
        invertible(A),
        sm > 0,
    ),
    "Sherman-Morrison, nonzero": (
        eq(inv(A + u @ v.T) @ u, inv(A) @ u / sm),
        invertible(A),
        ne(sm, 0),
    ),
    "Woodbury": (
        eq(inv(A + U @ W @ H), inv(A) - inv(A) @ U @ inv(inv(W) + H @ inv(A) @ U) @ H @ inv(A)),
        invertible(A),
        invertible(W),
        invertible(inv(W) + H @ inv(A) @ U),
    ),
    "push-through": (eq(inv(I + U @ H) @ U, U @ inv(Ip + H @ U)), invertible(Ip + H @ U)),
    "ridge, primal and dual": (
        eq(inv(H.T @ H + mu * I) @ H.T, H.T @ inv(H @ H.T + mu * Ip)),
        mu > 0,
    ),
    "resolvent": (eq(inv(A) - inv(B), inv(A) @ (B - A) @ inv(B)), invertible(A), invertible(B)),
    "parallel sum": (eq(inv(inv(A) + inv(B)), A @ inv(A + B) @ B), A > 0, B > 0),
    "inversion lemma": (eq(inv(nxt), lam * inv(P) + phi.T @ phi), *RLS),
    "inversion lemma, swapped": (eq(nxt, inv(lam * inv(P) + phi.T @ phi)), *RLS),
    "downdate": (
        eq(inv(inv(P) - phi.T @ phi), P + P @ phi.T @ inv(Ip - phi @ P @ phi.T) @ phi @ P),
        P > 0,
        Ip > phi @ P @ phi.T,
    ),
    "rank-one downdate is definite": (S - x @ x.T > 0, S > 0, quad(x, inv(S)) < 1),
    "P stays positive": (nxt > 0, *RLS),
    "P stays positive, p = 1": (one > 0, *RLS),
    "P stays symmetric": (eq(nxt.T, nxt), *RLS),
    "P grows by at most 1/λ": (nxt <= P / lam, *RLS),
    "gain by the next P": (eq(gain, nxt @ phi.T), *RLS),
    "gain, p = 1": (eq(one @ x, P @ x / s), *RLS),
    "a row or a column": (eq(f.covariance_update(P, x.T, lam), one), *RLS),
    "transition matrix": (eq(I - gain @ phi, lam * nxt @ inv(P)), *RLS),
    "transition is invertible": (invertible(I - gain @ phi), *RLS),
    "product form": (eq(nxt, inv(lam * I + P @ phi.T @ phi) @ P), *RLS),
    "a posteriori error": (
        eq(y - phi @ theta_new, lam * inv(lam * Ip + phi @ P @ phi.T) @ (y - phi @ theta)),
        *RLS,
        eq(theta_new, theta + gain @ (y - phi @ theta)),
    ),
    "conversion factor": (eq(1 - quad(x, one), lam / s), *RLS),
    "conversion factor in (0, 1]": (all_of(lam / s > 0, lam / s <= 1), *RLS),
    "leverage below 1": (quad(x, inv(lam * S + x @ x.T)) < 1, S > 0, lam > 0),
    "leverage below I": (phi @ nxt @ phi.T < Ip, *RLS),
    "posterior error is smaller": (
        norm2(d - h @ f.estimate_update_by_gain(theta, P, h, d, lam)) <= norm2(d - h @ theta),
        *RLS,
    ),
    "Lyapunov": (quad(err, inv(nxt)) <= lam * quad(u, inv(P)), *RLS),
    "Lyapunov, named": (
        quad(v, inv(P_new)) <= quad(u, inv(P)),
        *RLS,
        lam <= 1,
        eq(inv(P_new), lam * inv(P) + phi.T @ phi),
        P_new > 0,
        eq(v, u - P_new @ phi.T @ phi @ u),
    ),
    "trace bound": (trace(nxt) <= trace(P) / lam, *RLS),
    "trace drop": (eq(trace(one), (trace(P) - norm2(P @ x) / s) / lam), *RLS),
    "unexcited direction": (eq(nxt @ inv(P) @ u, u / lam), *RLS, eq(phi @ u, 0)),
    "information floor": (lam * S + phi.T @ phi >= lam * c * I, c * I <= S, lam > 0),
    "bounded P": (
        inv(lam * S + phi.T @ phi) <= I / a,
        S >= 0,
        lam > 0,
        a > 0,
        phi.T @ phi >= a * I,
    ),
    "Joseph": (eq(joseph, post), *KF, eq(K, Kk)),
    "Joseph is positive": (joseph > 0, *KF),
    "the gain is optimal": (joseph >= post, *KF),
    "the gain is optimal in trace": (trace(joseph) >= trace(post), P >= 0, R > 0),
    "information filter": (eq(inv(post), inv(P) + H.T @ inv(R) @ H), *KF),
    "information vector": (
        eq(inv(post) @ (x + Kk @ (y - H @ x)), inv(P) @ x + H.T @ inv(R) @ y),
        *KF,
    ),
    "information gain": (eq(inv(inv(P) + H.T @ inv(R) @ H) @ H.T @ inv(R), Kk), *KF),
    "semidefinite prior": (post >= 0, P >= 0, R > 0),
    "prediction is positive": (F @ post @ F.T + Q > 0, *KF, Q >= 0, invertible(F)),
    "Riccati above Q": (riccati(P) >= Q, P >= 0, R > 0),
    "Riccati is monotone": (riccati(P1) >= riccati(P2), P1 >= P2, P2 >= 0, R > 0),
    "more noise is worse": (update(P, H, R2) >= post, *KF, R2 >= R),
    "residual covariance": (H @ post @ H.T <= R, *KF),
    "sequential updates": (
        eq(update(post, G, N), inv(inv(P) + H.T @ inv(R) @ H + G.T @ inv(N) @ G)),
        *KF,
        N > 0,
    ),
    "updates commute": (eq(update(post, G, N), update(update(P, G, N), H, R)), *KF, N > 0),
    "predict then update": (update(F @ P @ F.T + Q, H, R) > 0, P >= 0, Q > 0, R > 0),
    "information prediction": (
        eq(
            inv(F @ P @ F.T + Q),
            inv(Q) - inv(Q) @ F @ inv(inv(P) + F.T @ inv(Q) @ F) @ F.T @ inv(Q),
        ),
        P > 0,
        Q > 0,
    ),
    "smoother": (
        P + A @ (P2 - P1) @ A.T <= P,
        P > 0,
        Q > 0,
        eq(P1, F @ P @ F.T + Q),
        eq(A, P @ F.T @ inv(P1)),
        P2 <= P1,
    ),
    "smoother is semidefinite": (
        P + A @ (P2 - P1) @ A.T >= 0,
        P > 0,
        Q > 0,
        eq(P1, F @ P @ F.T + Q),
        eq(A, P @ F.T @ inv(P1)),
        P2 >= 0,
    ),
    "MAP": (cost(x) >= cost(theta + Kk @ (y - H @ theta)), *KF),
    "least cost": (eq(cost(theta + Kk @ (y - H @ theta)), quad(y - H @ theta, inv(M))), *KF),
    "fusion": (inv(inv(P1) + inv(P2)) < P1, P1 > 0, P2 > 0),
    "covariance intersection": (
        inv(mu * P1 + (1 - mu) * P2) <= mu * inv(P1) + (1 - mu) * inv(P2),
        P1 > 0,
        P2 > 0,
        mu > 0,
        mu < 1,
    ),
    "normal equations": (norm2(y - H @ x) >= norm2(y - H @ theta), eq(H.T @ H @ theta, H.T @ y)),
    "hat matrix": (all_of(eq(hat @ hat, hat), eq(hat.T, hat), hat <= Ip), invertible(H.T @ H)),
    "degrees of freedom": (eq(trace(Ip - hat), p - n), H.T @ H > 0),
    "Gauss-Markov": (
        inv(H.T @ inv(R) @ H) <= K @ R @ K.T,
        R > 0,
        eq(K @ H, I),
        H.T @ inv(R) @ H > 0,
    ),
    "inverse reverses order": (inv(A) <= inv(B), A >= B, B > 0),
    "strictly": (inv(A) < inv(B), A > B, B > 0),
    "order of inverses, back": (A >= B, inv(A) <= inv(B), A > 0, B > 0),
    "Schur complements": (iff(P - U @ inv(R) @ U.T > 0, R - U.T @ inv(P) @ U > 0), *KF),
    "matrix and inverse": (P + inv(P) >= 2 * I, P > 0),
    "below the trace": (trace(P) * I >= P, P > 0),
    "trace of a product": (trace(P @ A) <= trace(P @ B), P >= 0, A <= B),
    "trace and inverse": (trace(P) * trace(inv(P)) >= n * n, P > 0),
    "Cauchy-Schwarz": (trace(u.T @ v) ** 2 <= trace(u.T @ u) * trace(v.T @ v),),
    "weighted Cauchy-Schwarz": (trace(u.T @ v) ** 2 <= quad(u, P) * quad(v, inv(P)), P > 0),
    "Young": (2 * trace(u.T @ v) <= eps * norm2(u) + norm2(v) / eps, eps > 0),
    "matrix Young": ((1 + eps) * A @ A.T + (1 + 1 / eps) * B @ B.T >= (A + B) @ (A + B).T, eps > 0),
    "Rayleigh": (quad(x, P) <= c * norm2(x), c * I >= P),
    "definite on vectors": (quad(x, nxt) > 0, *RLS, ne(x, 0)),
    "NLMS": (trace(shrunk.T @ shrunk) <= trace(u.T @ u), mu > 0, mu < 2, trace(v.T @ v) > 0),
    "regularised NLMS": (norm2(u - x @ x.T @ u / (eps + norm2(x))) <= norm2(u), eps > 0),
    "LMS": (norm2(u - mu * x @ x.T @ u) <= norm2(u), mu > 0, mu * norm2(x) <= 2),
    "scalar update": (
        all_of(
            a * r / (a + r) < a, a * r / (a + r) < r, eq(a - a * a / (a + r), 1 / (1 / a + 1 / r))
        ),
        a > 0,
        r > 0,
    ),
    "scalar steady state": (eq(a * a, q * (a + r)), a > 0, r > 0, eq(a, a * r / (a + r) + q)),
    "scalar fixed point": (
        eq(a, (1 - lam) / c**2),
        a > 0,
        lam > 0,
        ne(c, 0),
        eq(a, a / (lam + c**2 * a)),
    ),
    "scalar fusion": (mu**2 * a + (1 - mu) ** 2 * b >= a * b / (a + b), a > 0, b > 0),
    "running mean": (eq((k * a + b) / (k + 1), a + (b - a) / (k + 1)), k >= 0),
    "P is always positive": (forall(k, Ps(k) > 0), Ps(0) > 0, lam > 0, P_STEP),
    "P is below its prior": (forall(k, Ps(k) <= Ps(0) / lam**k), Ps(0) > 0, lam > 0, P_STEP),
    "S follows the inverse": (
        forall(k, eq(Ss(k), inv(Ps(k)))),
        Ps(0) > 0,
        lam > 0,
        P_STEP,
        S_STEP,
        eq(Ss(0), inv(Ps(0))),
    ),
    "the prior fades": (forall(k, Ss(k) >= lam**k * Ss(0)), lam > 0, S_STEP),
    "batch form": (
        forall(
            k, eq(Ss(k), lam**k * Ss(0) + total(lam ** (k - 1 - i) * phis(i).T @ phis(i), i, 0, k))
        ),
        S_STEP,
    ),
    "batch form, λ = 1": (
        forall(k, eq(Ss(k), Ss(0) + total(phis(i).T @ phis(i), i, 0, k))),
        S_STEP,
        eq(lam, 1),
    ),
    "geometric sum": (forall(k, eq(total(lam**i, i, 0, k), (1 - lam**k) / (1 - lam))), lam < 1),
    "memory length": (forall(k, total(lam**i, i, 0, k) <= 1 / (1 - lam)), lam > 0, lam < 1),
    "variance falls as 1/k": (
        forall(k, eq(ss(k), ss(0) / (1 + k * ss(0)))),
        ss(0) > 0,
        forall(k, eq(ss(k + 1), ss(k) / (1 + ss(k)))),
    ),
    "information ceiling": (
        forall(k, Ss(k) <= b / (1 - lam) * I),
        lam > 0,
        lam < 1,
        S_STEP,
        Ss(0) <= b / (1 - lam) * I,
        forall(k, phis(k).T @ phis(k) <= b * I),
    ),
    "the weights vanish": (vanishes(function(k, lam**k)), lam > 0, lam < 1),
    "a geometric bound": (
        vanishes(thetas),
        c > 0,
        lam > 0,
        lam < 1,
        forall(k, norm2(thetas(k)) <= c * lam**k),
    ),
    "a contraction": (vanishes(ss), lam > 0, lam < 1, forall(k, eq(ss(k + 1), lam * ss(k)))),
    "unseen by the Gram matrix": (eq(H @ x, 0), eq(H.T @ H @ x, 0)),
    "named Kalman step": (
        eq(P_new @ H.T @ inv(R), K),
        *KF,
        eq(W, H @ P @ H.T + R),
        eq(K @ W, P @ H.T),
        eq(P_new, P - K @ W @ K.T),
    ),
    "square-root factor": (
        eq(A @ (I - mu * u @ u.T) @ (A @ (I - mu * u @ u.T)).T, P - P @ x @ x.T @ P / c),
        eq(P, A @ A.T),
        eq(u, A.T @ x),
        c > 0,
        eq(2 * mu - mu**2 * norm2(u), 1 / c),
    ),
    "two steps of RLS": (
        eq(inv(f.covariance_update(nxt, H, lam)), lam**2 * inv(P) + lam * phi.T @ phi + H.T @ H),
        *RLS,
    ),
    "two scalar steps commute": (
        eq(
            f.covariance_update(f.covariance_update(P, u.T, 1), v.T, 1),
            f.covariance_update(f.covariance_update(P, v.T, 1), u.T, 1),
        ),
        P > 0,
    ),
    "RLS is Kalman": (eq(nxt, update(P / lam, phi, Ip)), *RLS),
    "sliding window": (
        eq(inv(inv(P) + u @ u.T - v @ v.T), P1 + P1 @ v @ v.T @ P1 / (1 - quad(v, P1))),
        P > 0,
        eq(P1, P - P @ u @ u.T @ P / (1 + quad(u, P))),
        quad(v, P1) < 1,
    ),
    "change of coordinates": (
        eq(update(A @ P @ A.T, H @ inv(A), R), A @ post @ A.T),
        *KF,
        invertible(A),
    ),
    "whitening": (eq(update(P, inv(W) @ H, Ip), post), P > 0, invertible(W), eq(R, W @ W.T)),
    "the inverse is monotone in λ": (f.covariance_update(P, phi, mu) <= nxt, *RLS, mu >= lam),
    "the update is concave": (
        update((P1 + P2) / 2, H, R) >= (update(P1, H, R) + update(P2, H, R)) / 2,
        P1 > 0,
        P2 > 0,
        R > 0,
    ),
    "stable closed loop": (
        (F - F @ Kk @ H) @ P @ (F - F @ Kk @ H).T < P,
        *KF,
        Q > 0,
        eq(P, riccati(P)),
    ),
    "ridge shrinks": (norm2(inv(H.T @ H + mu * I) @ H.T @ y) <= norm2(ls @ y), mu > 0, H.T @ H > 0),
    "fitted values are shorter": (norm2(hat @ y) <= norm2(y), H.T @ H > 0),
    "weighted least squares": (
        quad(y - H @ x, W) >= quad(y - H @ theta, W),
        W > 0,
        H.T @ W @ H > 0,
        eq(theta, inv(H.T @ W @ H) @ H.T @ W @ y),
    ),
    "the gain is bounded": (norm2(P @ x / s) <= trace(P) / (4 * lam), *RLS),
    "excitation in a direction": (quad(x, one) <= quad(x, P) / lam, *RLS),
    "a projector is semidefinite": (all_of(A >= 0, A <= I), eq(A.T, A), eq(A @ A, A)),
    "a Gram matrix is definite": (H.T @ H > 0, eq(K @ H, I)),
    "an orthogonal inverse": (eq(inv(A), A.T), eq(A.T @ A, I)),
    "submultiplicative": (norm2(H @ x) <= norm2(H) * norm2(x),),
    "error from the Lyapunov function": (
        norm2(u) <= b / a * norm2(v),
        a > 0,
        a * I <= P1,
        b * I >= P2,
        quad(u, P1) <= quad(v, P2),
    ),
    "scalar Riccati is monotone": (
        a * r / (a + r) + q <= b * r / (b + r) + q,
        a >= 0,
        b >= a,
        r > 0,
    ),
    "the error's closed form": (
        forall(k, eq(Ss(k) @ thetas(k), lam**k * Ss(0) @ thetas(0))),
        lam > 0,
        Ss(0) > 0,
        S_STEP,
        forall(k, eq(thetas(k + 1), (I - inv(Ss(k + 1)) @ phis(k).T @ phis(k)) @ thetas(k))),
    ),
    "RLS solves the normal equations": (
        forall(k, eq(inv(Ps(k)) @ thetas(k), bs(k))),
        lam > 0,
        Ps(0) > 0,
        P_STEP,
        eq(bs(0), inv(Ps(0)) @ thetas(0)),
        forall(k, eq(bs(k + 1), lam * bs(k) + phis(k).T @ ys(k))),
        forall(k, eq(thetas(k + 1), f.estimate_update(thetas(k), Ps(k + 1), phis(k), ys(k)))),
    ),
    "P never rises without forgetting": (
        forall(k, Ps(k + 1) <= Ps(k)),
        Ps(0) > 0,
        eq(lam, 1),
        P_STEP,
    ),
    "the mean, recursively": (
        forall(k, eq(k * ss(k), total(ws(i), i, 0, k))),
        forall(k, eq(ss(k + 1), ss(k) + (ws(k) - ss(k)) / (k + 1))),
    ),
    "a Lyapunov recursion": (
        forall(k, eq(Ps(k), F**k @ Ps(0) @ (F**k).T)),
        forall(k, eq(Ps(k + 1), F @ Ps(k) @ F.T)),
    ),
    "a sum of squares": (total(phis(i).T @ phis(i), i, 0, k) + mu * I > 0, k >= 0, mu > 0),
    "a positive lower bound": (exists(c, c > 0, c * I <= P), P > 0),
    "zero or invertible": (any_of(eq(a, 0), invertible(a)),),
}

FALSE = {
    "squaring keeps order": (A @ A >= B @ B, A >= B, B > 0),
    "P never grows": (nxt <= P, *RLS, lam <= 1),
    "every matrix is invertible": (invertible(A),),
    "a sum is invertible": (invertible(A + B), invertible(A), invertible(B)),
    "inverses in order": (eq(inv(A @ B), inv(A) @ inv(B)), invertible(A), invertible(B)),
    "P strictly falls": (post < P, *KF),
    "short form with any gain": (eq(joseph, (I - K @ H) @ P), *KF),
    "the error's length falls": (norm2(err) <= norm2(u), *RLS, lam <= 1),
    "NLMS with a long step": (norm2(shrunk) <= norm2(u), mu > 0, 100 * mu < 201, norm2(v) > 0),
    "symmetric matrices commute": (eq(A @ B, B @ A), eq(A.T, A), eq(B.T, B)),
    "orthogonal is symmetric": (eq(A.T, A), eq(A.T @ A, I)),
    "a left inverse is a right inverse": (eq(H @ K, Ip), eq(K @ H, I)),
    "a blind regressor": (eq(nxt @ u, P @ u / lam), *RLS, eq(phi @ u, 0)),
    "P is at most 1000": (nxt <= 1000 * I, *RLS, P <= I),
    "traces are small": (trace(P) <= 3, P <= I),
    "an implication": (implies(A >= B, B >= F, F > 0, A @ A >= F @ F),),
    "P never grows, at any step": (
        forall(k, Ps(k + 1) <= Ps(k)),
        Ps(0) > 0,
        lam > 0,
        lam <= 1,
        P_STEP,
    ),
    "the prior stays": (forall(k, Ss(k) >= Ss(0)), Ss(0) > 0, lam > 0, lam <= 1, S_STEP),
}
