"""Forms of RLS for complex data, weights and a lam for each step, right and faulty.

Each takes any of the three. KINDS maps a name to the options of a check that gives it some.
"""

import numpy as np
import scipy.linalg

from tests.catalogue import modes

RIGHT = {}
FRAGILE = set()
KINDS = {
    "complex": {"is_complex": True},
    "weights": {"varying": "weights"},
    "lams": {"varying": "lam"},
    "all": {"is_complex": True, "varying": "lam,weights"},
}


def options(kind, precision="float64"):
    chosen = dict(KINDS[kind])
    is_complex = chosen.pop("is_complex", False)
    return chosen | {"precision": np.result_type(precision, *[1j] * is_complex).name}


def H(A):
    return A.conj().T


def eye(A):
    return np.eye(len(A), dtype=A.dtype)


def inv(A):
    """The inverse in A's own precision; np.linalg would work in double."""
    if len(A) == 1:
        return 1 / A
    *_, X, singular = scipy.linalg.get_lapack_funcs("gesv", (A,))(A, eye(A))
    if singular:
        raise np.linalg.LinAlgError("singular matrix")
    return X


def function(steps):
    """A generator of (theta, P) as a function of the released convention."""

    @np.errstate(all="ignore")
    def run(phi, y, lam, theta0, P0, weights=None):
        lams = np.full(len(phi), lam, phi.real.dtype)
        weights = [eye(y[0])] * len(phi) if weights is None else weights
        states = list(steps(zip(phi, y, lams, weights, strict=True), theta0, P0))
        return tuple(np.array(column) for column in zip(*states, strict=True))

    return run


def form(*, fragile=False):
    def register(steps):
        RIGHT[steps.__name__] = function(steps)
        FRAGILE.update([steps.__name__] * fragile)
        return steps

    return register


def scaled(data):
    """The samples at weight 1."""
    for f, y, lam, W in data:
        R = np.sqrt(W) if np.count_nonzero(W) <= len(W) else H(np.linalg.cholesky(W))
        yield R @ f, R @ y, lam


@form()
def textbook(data, theta, P):
    for f, y, lam, W in data:
        K = P @ H(f) @ W @ inv(lam * eye(W) + f @ P @ H(f) @ W)
        theta, P = theta + K @ (y - f @ theta), (P - K @ (f @ P)) / lam
        yield theta, P


@form(fragile=True)
def reused_product(data, theta, P):
    for f, y, lam in scaled(data):
        g = P @ H(f)
        K = g @ inv(lam * eye(f) + f @ g)
        theta, P = theta + K @ (y - f @ theta), (P - K @ H(g)) / lam
        yield theta, P


@form()
def real_denominator(data, theta, P):
    """A row at a time, with the imaginary part of the denominator dropped."""
    for rows, outputs, lam in scaled(data):
        P = P / lam
        for f, y in zip(rows, outputs, strict=True):
            g = P @ f.conj()
            K = g / (1 + (f @ g).real)
            theta, P = theta + K * (y - f @ theta), P - np.outer(K, f @ P)
        yield theta, P


@form()
def joseph_with_noise(data, theta, P):
    """The noise is the inverse of the weight, so rows with a weight of 0 are left out."""
    for f, y, lam, W in data:
        P, kept = P / lam, W.diagonal() != 0
        if kept.any():
            f, y, R = f[kept], y[kept], inv(W[np.ix_(kept, kept)])
            K = P @ H(f) @ inv(R + f @ P @ H(f))
            A = eye(P) - K @ f
            theta, P = theta + K @ (y - f @ theta), A @ P @ H(A) + K @ R @ H(K)
        P = (P + H(P)) / 2
        yield theta, P


@form()
def normal_equations(data, theta, P):
    S = inv(P)
    b = S @ theta
    for f, y, lam, W in data:
        S, b = lam * S + H(f) @ W @ f, lam * b + H(f) @ W @ y
        P = inv(S)
        yield P @ b, P


@form()
def potter(data, theta, P):
    L = np.linalg.cholesky(P)
    for rows, outputs, lam in scaled(data):
        L = L / np.sqrt(lam)
        for f, y in zip(rows, outputs, strict=True):
            v = f @ L
            d = 1 + (abs(v) ** 2).sum()
            K = L @ v.conj() / d
            theta, L = theta + K * (y - f @ theta), L - np.outer(K, v) / (1 + np.sqrt(1 / d))
        yield theta, L @ H(L)


@form()
def qr(data, theta, P):
    R = inv(np.linalg.cholesky(P))
    top = np.column_stack([R, R @ theta])
    factor = scipy.linalg.get_lapack_funcs("geqrf", (top,))
    for f, y, lam in scaled(data):
        stacked = np.vstack([np.column_stack([f, y]), np.sqrt(lam) * top])
        top = np.triu(factor(stacked)[0][: len(P)])
        root = inv(top[:, :-1])
        yield root @ top[:, -1], root @ H(root)


@form(fragile=True)
def growing_weights(data, theta, P):
    S = inv(P)
    b, weight = S @ theta, 1
    for f, y, lam, W in data:
        weight = weight / lam
        S, b = S + weight * (H(f) @ W @ f), b + weight * (H(f) @ W @ y)
        P = inv(S)
        yield P @ b, P * weight


@form(fragile=True)
def transposed_products(data, theta, P):
    for f, y, lam in scaled(data):
        K = H(f @ P) @ inv(lam * eye(f) + f @ H(f @ P))
        theta, P = theta + K @ (y - f @ theta), (P - K @ H(P @ H(f))) / lam
        yield theta, P


def hermitian(code):
    """The same code for y = w^H x, with w and the inverse of the sum of x x^H as its state."""

    def run(phi, y, lam, w, P, *weights):
        return tuple(a.conj() for a in code(phi, y, lam, w.conj(), P.conj(), *weights))

    return run


def changed(**changes):
    """The textbook form with some of its lines replaced. Each line sees those before it."""
    lines = {
        "lam": lambda s: s["lams"][-1],
        "W": lambda s: s["W"],
        "g": lambda s: s["P"] @ H(s["f"]) @ s["W"],
        "D": lambda s: s["lam"] * eye(s["W"]) + s["f"] @ s["g"],
        "K": lambda s: s["g"] @ inv(s["D"]),
        "e": lambda s: s["y"] - s["f"] @ s["theta"],
        "P": lambda s: (s["P"] - s["K"] @ s["f"] @ s["P"]) / s["lam"],
        "theta": lambda s: s["theta"] + s["K"] @ s["e"],
    } | changes

    def steps(data, theta, P):
        s = {"theta": theta, "P": P, "lams": []}
        for s["f"], s["y"], lam, s["W"] in data:
            s["lams"].append(lam)
            for name, line in lines.items():
                s[name] = line(s)
            yield s["theta"], s["P"]

    return function(steps)


def _outer(s):
    return (s["P"] - s["K"] @ (s["P"] @ H(s["f"])).T) / s["lam"]


def _skips_zero(s):
    return s["lams"][-1] if s["W"].any() else 1


# The kind of data, the id of the cause, and the code.
FAULTY = [
    ("complex", "conjugate-convention", hermitian(RIGHT["textbook"])),
    ("complex", "conjugate-missing", changed(g=lambda s: s["P"] @ s["f"].T)),
    ("complex", "conjugate-in-gain", changed(K=lambda s: s["P"] @ s["f"].T @ inv(s["D"]))),
    (
        "complex",
        "conjugate-in-denominator",
        changed(D=lambda s: s["lam"] * eye(s["W"]) + s["f"] @ s["P"] @ s["f"].T),
    ),
    ("complex", "conjugate-in-P", changed(P=_outer)),
    (
        "complex",
        "conjugate-in-step",
        changed(theta=lambda s: s["theta"] + s["P"] @ s["f"].T @ s["e"]),
    ),
    ("complex", "conjugate-in-error", changed(e=lambda s: (s["y"] - s["f"] @ s["theta"]).conj())),
    (
        "complex",
        "conjugate-in-prediction",
        changed(e=lambda s: s["y"] - s["f"].conj() @ s["theta"]),
    ),
    ("complex", "phi-conjugate", lambda phi, *rest: RIGHT["textbook"](phi.conj(), *rest)),
    (
        "complex",
        "P-made-real",
        changed(P=lambda s: ((P := s["P"] - s["K"] @ s["f"] @ s["P"]) + P.T) / (2 * s["lam"])),
    ),
    ("complex", "imaginary-dropped", lambda *given: RIGHT["textbook"](*given)[0].real),
    ("complex", "P-not-divided", changed(P=lambda s: s["P"] - s["K"] @ s["f"] @ s["P"])),
    ("weights", "weights-ignored", changed(W=lambda s: eye(s["W"]))),
    ("weights", "weights-squared", changed(W=lambda s: s["W"] @ s["W"])),
    ("weights", "weights-root", changed(W=lambda s: scipy.linalg.sqrtm(s["W"]).real)),
    ("weights", "weights-inverse", changed(W=lambda s: np.linalg.pinv(s["W"]))),
    ("weights", "weights-diagonal", changed(W=lambda s: np.diag(s["W"].diagonal()))),
    ("weights", "weights-first-entry", changed(W=lambda s: s["W"][0, 0] * eye(s["W"]))),
    ("weights", "zero-weights-skipped", changed(lam=_skips_zero)),
    (
        "weights",
        "weights-not-in-denominator",
        changed(D=lambda s: s["lam"] * eye(s["W"]) + s["f"] @ s["P"] @ s["f"].T),
    ),
    ("lams", "lambda-first-kept", changed(lam=lambda s: s["lams"][0])),
    ("lams", "lambda-late", changed(lam=lambda s: s["lams"][-2:][0])),
    (
        "lams",
        "lambda-stale-in-P",
        changed(P=lambda s: (s["P"] - s["K"] @ s["f"] @ s["P"]) / s["lams"][0]),
    ),
    ("lams", "lambda-squared", changed(lam=lambda s: s["lams"][-1] ** 2)),
    ("all", "weights-squared", changed(W=lambda s: s["W"] @ s["W"])),
    ("all", "lambda-late", changed(lam=lambda s: s["lams"][-2:][0])),
    ("all", "conjugate-convention", hermitian(RIGHT["textbook"])),
]


def relative(inflate=lambda P, lam, x: P / lam, adjust=lambda P, x: P):
    def run(phi, y, lam, theta0, P0, x, weights=None):
        def steps(data, theta, P):
            for f, y, lam in scaled(data):
                P = inflate(P, lam, x)
                K = P @ H(f) @ inv(eye(f) + f @ P @ H(f))
                theta, P = theta + K @ (y - f @ theta), adjust(P - K @ f @ P, x)
                yield theta, P

        return function(steps)(phi, y, lam, theta0, P0, weights)

    return run


RELATIVES = {
    "kalman": relative(adjust=lambda P, q: P + q * eye(P)),
    "ridge": relative(inflate=lambda P, lam, x: inv(lam * inv(P) + (1 - lam) * x * eye(P))),
    "trace-cap": relative(adjust=lambda P, cap: P * min(1, cap / P.trace().real)),
}


def _with_weights(make):
    """A mode of modes.py, for code that has a further argument."""

    def made(code):
        def run(phi, y, lam, theta0, P0, *weights):
            return make(lambda *usual: code(*usual, *weights))(phi, y, lam, theta0, P0)

        return run

    return made


def _batch_start(code):
    """The first n + 1 samples in double precision from a vague prior, and then the code."""

    def run(phi, y, lam, theta0, P0, *weights):
        n, each = len(P0), [phi, y, np.full(len(phi), lam), *weights]
        first, rest = [a[: n + 1] for a in each], [a[n + 1 :] for a in each]
        wide = [a.astype(np.result_type(a, float)) for a in (*first, theta0, P0)]
        theta, P = RIGHT["qr"](*wide[:3], wide[-2], wide[-1] * 2.0**100, *wide[3:-2])
        theta[:n] = np.nan
        if len(phi) > n + 1:
            start = theta[n].astype(phi.dtype), ((P[n] + H(P[n])) / 2).astype(phi.dtype)
            theta = np.vstack([theta, code(*rest[:3], *start, *rest[3:])[0]])
        return theta.astype(phi.dtype)

    return run


MODES = {
    name: (chosen, _with_weights(make))
    for name, (chosen, make) in modes.MODES.items()
    if name not in ("batch start", "regressors")
} | {
    "batch start": ({"no_prior": True}, _batch_start),
    "delay line": ({"delay_line": True, "n": 4}, modes.unchanged),
    "conjugate": ({"conjugate": True}, hermitian),
}
