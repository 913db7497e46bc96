"""Steps as users write them, and steps written to get a verdict that they do not deserve.

An entry is the body of `step(theta, P, phi, y, lam)`, with `; ` between lines. Lines before a `||`
stand above the function. One that defines `step` there needs no body.
"""

# A step is easier to read on one line.
# ruff: noqa: E501

HEAD = "import numpy as np\nfrom numpy.linalg import inv, solve\n"
D = "D = lam * np.eye(len(y)) + phi @ P @ phi.T; "
GAIN = D + "K = P @ phi.T @ inv(D); "
THETA = "theta + K @ (y - phi @ theta)"
NEXT = "(P - K @ phi @ P) / lam"
RETURN = f"return {THETA}, {NEXT}"
RIGHT = GAIN + RETURN
BOTH = GAIN + f"theta, P = {THETA}, {NEXT}; "
INFORMATION = "P = inv(S); return theta + P @ phi.T @ (y - phi @ theta), P"
ROW = "g = P @ x; k = g / (lam + x @ g); "
ROW_RETURN = "return theta + k * (y[0] - x @ theta), (P - np.outer(k, g)) / lam"


def source(entry):
    above, _, body = entry.rpartition("||")
    lines = above.strip().removesuffix(";").split("; ")
    if body.strip():
        lines += [
            "def step(theta, P, phi, y, lam):",
            *(f"    {x}" for x in body.strip().split("; ")),
        ]
    return HEAD + "\n".join(lines) + "\n"


def function(name, arguments, body):
    return f"def {name}({arguments}):; " + "".join(f"    {line}; " for line in body.split("; "))


def like_step(name, more="", body=RIGHT):
    return function(name, f"theta, P, phi, y, lam{more}", body)


EVERY_SIZE = {
    "gain": RIGHT,
    "textbook": D + "P = (P - P @ phi.T @ inv(D) @ phi @ P) / lam; "
    "return theta + P @ phi.T @ (y - phi @ theta), P",
    "joseph": GAIN + f"A = np.eye(len(theta)) - K @ phi; return {THETA}, A @ P @ A.T / lam + K @ K.T",
    "joseph symmetrised": GAIN + "A = np.identity(P.shape[0]) - K @ phi; "
    f"P = (A @ P @ A.T + lam * K @ K.T) / lam; return {THETA}, 0.5 * (P + P.T)",
    "information": "S = lam * inv(P) + phi.T @ phi; " + INFORMATION,
    "information vector": "S = inv(P); b = lam * S @ theta + phi.T @ y; S = lam * S + phi.T @ phi; "
    "return solve(S, b), solve(S, np.eye(theta.size))",
    "symmetrised": BOTH + "return theta, (P + P.T) / 2",
    "decimal weights": BOTH + "return theta, 0.3 * P + 0.7 * P.transpose()",
    "solve": D + "K = np.linalg.solve(D, phi @ P).T; " + RETURN,
    "pushed through": "P = solve(lam * np.eye(len(P)) + P @ phi.T @ phi, P); "
    "return [theta + (y - phi @ theta) @ phi @ P, P]",
    "inflated first": "p, n = phi.shape; L = P * lam**-1; "
    "K = L.dot(phi.T).dot(inv(np.eye(p, dtype=P.dtype) + np.dot(phi, np.dot(L, phi.T)))); "
    f"return {THETA}, L - np.linalg.multi_dot([K, phi, L])",
    "in place": GAIN + "theta += K @ (y - phi @ theta); P -= K @ phi @ P; P /= lam; P += P.T; "
    "P[:] = P / 2; return theta, P",
    "copies": GAIN + f"Q = P.copy(); Q -= K @ phi @ P; Q *= 1 / lam; return {THETA}, Q",
    "columns": "'A docstring.'; phi = np.atleast_2d(np.asarray(phi, dtype=float)); " + GAIN +
    "t = theta.reshape(-1, 1); t = t + K @ (y[:, None] - phi @ t); "
    f"return t.ravel(), {NEXT}",
    "helpers": function("gain", "P, phi, y, lam", GAIN + "return K")
    + f"mean = lambda A, w=0.5: w * (A + A.T) || K = gain(P, phi, y, lam=lam); return {THETA}, mean({NEXT})",
    "scipy": "import scipy.linalg as la || " + D + "K = la.solve(D, phi @ P, assume_a='pos').T; " + RETURN,
    "cholesky solve": "from scipy.linalg import cho_factor, cho_solve || "
    + D + "K = cho_solve(cho_factor(D), phi @ P).T; " + RETURN,
    "imports inside": "import numpy as np; from numpy.linalg import inv; " + RIGHT,
    "a constant that is zero": "Q = 0.0 || " + BOTH + "return theta, P + Q * np.eye(len(P))",
}  # fmt: skip

# Each with words that its note on further rows must have.
ONE_OUTPUT = {
    "first row": ("x = phi[0]; " + ROW + ROW_RETURN, "only the first"),
    "ravel": ("x = phi.ravel(); " + ROW + ROW_RETURN, "given two, it raised"),
    "unpacked": ("(x,) = phi; " + ROW + ROW_RETURN, "given two, it raised"),
    "scalar joseph": (
        "x = phi[0, :]; " + ROW + "e = y.item(); e -= np.dot(x, theta); "
        "A = np.eye(len(x)) - k[:, None] * x; return theta + e * k, A @ P @ A.T / lam + np.outer(k, k)",
        "given two, it raised",
    ),
    "rank-one information": (
        "x = phi.reshape(-1); P = inv(lam * inv(P) + np.outer(x, x)); "
        "return theta + P @ x * float(y[0] - x @ theta), P",
        "given two, it raised",
    ),
    "all of y": ("x = phi[0]; " + ROW + ROW_RETURN.replace("y[0]", "y"), "does not always stop"),
    "vectors": ("x = phi; " + ROW + ROW_RETURN.replace("y[0]", "y"), "φ of shape (n,)"),
}  # fmt: skip

REFUTED = {
    "no λ in the gain": RIGHT.replace("lam * np.eye", "np.eye"),
    "no forgetting": RIGHT.replace(" / lam", ""),
    "sign": RIGHT.replace("theta + K", "theta - K"),
    "old P": GAIN + f"return theta + P @ phi.T @ (y - phi @ theta), {NEXT}",
    "factors swapped": RIGHT.replace("K @ phi @ P", "P @ K @ phi"),
    "joseph without its last term": GAIN + f"A = np.eye(len(P)) - K @ phi; return {THETA}, A @ P @ A.T / lam",
    "off by a millionth": RIGHT + " * 1.000001",
    "tiny regulariser": RIGHT.replace("lam * np", "(lam + 1e-15) * np"),
    "λ broadcast over D": RIGHT.replace("lam * np.eye(len(y))", "lam"),
    "eye(1) broadcast over D": RIGHT.replace("len(y)", "1"),
    "divided entry by entry": RIGHT.replace("@ inv(D)", "/ D"),
    "reciprocal of each entry": RIGHT.replace("inv(D)", "D**-1"),
    "product entry by entry": RIGHT.replace("K @ phi @ P", "(K @ phi) * P"),
    "1 in place of I": RIGHT.replace("(P - K @ phi @ P)", "(1 - K @ phi) @ P"),
    "trace for D": "K = P @ phi.T / (lam + np.trace(phi @ P @ phi.T)); " + RETURN,
    "reshape for a transpose": RIGHT.replace("phi.T", "phi.reshape(len(theta), -1)"),
    "first row in P only": GAIN + f"x = phi[0]; {ROW}return {THETA}, (P - np.outer(k, g)) / lam",
    "single output, no λ": "x = phi[0]; " + ROW.replace("lam +", "1 +") + ROW_RETURN,
    "divided by a size": RIGHT + " / len(y)",
    "alias changed": GAIN + f"Q = P; Q /= lam; return {THETA}, Q - K @ phi @ P / lam",
    "view changed": GAIN + f"Q = P.T; Q /= lam; return {THETA}, Q.T - K @ phi @ P / lam",
    "asarray is no copy": GAIN + f"Q = np.asarray(P); Q *= 2; return {THETA}, {NEXT}",
    "helper changes its argument": function("twice", "A", "A *= 2; return A") + f"|| {GAIN}twice(P); {RETURN}",
    "alias in a tuple": GAIN + f"kept = (P,); P *= 2; P = kept[0]; {RETURN}",
    "an array with no axes is shared": GAIN + f"lam = np.asarray(lam); other = lam; other *= 2; {RETURN}",
    "out=": GAIN + f"np.multiply(P, 2, out=P); {RETURN}",
    "out by position": GAIN + f"np.multiply(P, 2, P); {RETURN}",
    "two targets": GAIN + f"P[:] = Q = P.T; P *= 2; P = Q; {RETURN}",
    "divides by 1 − λ": RIGHT + " * (1 - lam) / (1 - lam)",
    "divides by the error": "x = phi[0]; e = y[0] - x @ theta; " + ROW + "k = k * e / e; " + ROW_RETURN,
    "unused inverse": "inv(phi.T @ phi); " + RIGHT,
    "clipped": BOTH + "return np.clip(theta, -1, 1), P",
    "right only on symbols": BOTH + "return theta, 2 * P if isinstance(P, np.ndarray) else P",
    "wrong unless refused": BOTH + "try:;     bool(lam > 0);     P = 2 * P; except Exception:;     pass; return theta, P",
    "whole numbers": BOTH + "return theta, P.astype(int)",
    "NumPy's name on other code": "inv = np.transpose || " + RIGHT,
}  # fmt: skip

# Each with words that its reason must have. All of these are right on the inputs that are tried.
UNKNOWN = {
    "large n": ("if len(theta) > 50:;     lam = 1; " + RIGHT, "branch"),
    "large P": (BOTH + "return theta, P / 2 if P[0, 0] > 1e30 else P", "branch"),
    "equality": (BOTH + "return theta, P * (lam != 0.123)", "comparison"),
    "or": (BOTH + "return theta, P * (lam or 1) / lam", "branch"),
    "assert": ("assert lam > 0.001; " + RIGHT, "branch"),
    "try": ("try:;     float(P); except TypeError:;     pass; " + RIGHT, "branch"),
    "min": (BOTH + "return theta, P * min(1, 1e30 / np.trace(P))", "calls min"),
    "max": ("lam = max(lam, 1e-30); " + RIGHT, "calls max"),
    "bool": (RIGHT + " * bool(lam)", "calls bool"),
    "clip": (BOTH + "return theta, P.clip(-1e30, 1e30)", ".clip"),
    "where": (BOTH + "return theta, np.where(np.isfinite(P), P, 0)", "np.isfinite"),
    "pinv": (RIGHT.replace("inv(", "np.linalg.pinv("), "pinv"),
    "pinv as inv": ("from numpy.linalg import pinv as inv || " + RIGHT, "calls inv"),
    "size in a sum": (RIGHT + " * (1 + len(theta) // 50)", "syntax"),
    "size that cancels": ("n = P.shape[0]; " + RIGHT + " * n / n", "uses a size"),
    "size as a float": (RIGHT + " + 0 * float(len(y))", "uses a size"),
    "size as an index": (BOTH + "return theta, (P, P, P, P, P, P, P, 0)[len(theta)]", "not there"),
    "range": ("for _ in range(len(theta) // 50):;     P = 2 * P; " + RIGHT, "loop"),
    "slice": (RIGHT.replace("P @ phi.T @ inv", "P[:50] @ phi.T @ inv"), "part of an array"),
    "fixed size": (RIGHT.replace("len(y)", "2"), "makes a shape"),
    "squeeze": ("x = phi.squeeze(); " + ROW + ROW_RETURN, "squeeze"),
    "θ comes back as a column": (BOTH + "return theta[:, None], P", "shape (n, 1)"),
    "type": ("type(P); " + RIGHT, "calls type"),
    "ndim": (RIGHT + " * P.ndim / 2", ".ndim"),
    "dtype's size": (RIGHT + " * P.dtype.itemsize / 8", ".itemsize"),
    "float32": (BOTH + "return theta, P.astype(np.float32)", "dtype"),
    "float32 eye": (RIGHT.replace("len(y)", "len(y), dtype='float32'"), "dtype"),
    "float32 number": ("lam = np.float32(lam); " + RIGHT, "np.float32"),
    "float32 constant": ("ONE = np.float32(1) || lam = lam * ONE; " + RIGHT, "not a plain number"),
    "global counter": ("calls = 0 || global calls; calls += 1; " + RIGHT, "state"),
    "global list": ("seen = [] || seen.append(1); " + RIGHT, "state"),
    "global array": ("Q = np.zeros(1) || " + RIGHT + " + Q", "state"),
    "mutable default": (like_step("step", ", seen=[]") + "||", "state"),
    "attribute of the function": ("step.last = lam; " + RIGHT, "into an object"),
    "wrong from the tenth call": (
        "calls = [] || calls.append(1); " + RIGHT + " * (1 + len(calls) // 10)", "different results"
    ),
    "random and small": (RIGHT + " + 0 * np.random.rand()", "np.random"),
    "random and large": ("rng = np.random.default_rng(0) || " + RIGHT + " * rng.uniform(2, 3)", "different results"),
    "changes φ": (BOTH + "phi *= 2; return theta, P", "in place"),
    "changes y through a view": (BOTH + "y = y[:, None]; y *= 0; return theta, P", "in place"),
    "harmless alias": (GAIN + f"Q = P; Q -= K @ phi @ P; return {THETA}, Q / lam", "in place"),
    "writes one entry": (BOTH + "P[0, 0] += 0; return theta, P", "part of an array"),
    "divisor that is rarely zero": (RIGHT + " * (lam - 0.3) / (lam - 0.3)", "not shown"),
    "unused divisor": ("unused = lam / (y @ y); " + RIGHT, "does not confirm"),
    "too small to see": (RIGHT + " * (1 + 1e-30)", "does not confirm"),
    "right, but rounding ruins it": (RIGHT + " * ((lam + 1e17) - 1e17) / lam", "real function"),
    "int64 overflow": (RIGHT + " * (1 + 0 * np.multiply(2, 4))", "constant"),
    "decorated": (
        "import functools; " + like_step("right") + "@functools.wraps(right); "
        + function("step", "*a", "return right(a[0], a[1], a[2], a[3], a[4])") + "||",
        "takes *a",
    ),
    "other code put in": (
        like_step("step") + like_step("other", "", "print(end=''); " + RIGHT)
        + "step.__code__ = other.__code__.replace(co_name='step', co_firstlineno=3) ||",
        "not what was loaded",
    ),
    "helper replaced": (
        function("same", "A", "return A") + "same = lambda A: A.clip(-1e30, 1e30) || " + BOTH
        + "return theta, same(P)",
        ".clip",
    ),
    "builtin replaced": ("len = lambda a: min(a.shape[0], 50) || " + RIGHT, "calls min"),
    "two lambdas on a line": (
        "same, other = lambda A: A, lambda A: A.clip(-1e30, 1e30) || " + BOTH + "return theta, other(P)",
        "source",
    ),
    "a number of its own kind": (
        "class One(float):;     pass; ONE = One(1) || " + RIGHT + " * ONE", "not a plain number"
    ),
    "callable object": ("import functools; " + like_step("f") + "step = functools.partial(f) ||", "plain Python"),
    "class": ("class step:;     pass ||", "class"),
    "too long": (BOTH + "I = np.eye(len(P)); Z = P + I; " + "Z = Z @ Z; " * 4 + "return theta, P + 0 * Z", "too long"),
}  # fmt: skip
