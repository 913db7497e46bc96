"""Logs of many shapes whose true parameters are known, with or without a fault."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from rlsproof.core.exact import Array

SHAPES = (
    *("white", "coloured inputs", "coloured noise", "heavy tails", "uneven noise", "scaled"),
    *("intercept", "steps", "FIR", "ARX", "closed loop", "quantised", "noise-free", "two outputs"),
)
# Each fault, with the kinds of finding that name it rightly.
FAULTS = {
    "outlier in y": ("outlier",),
    "outlier in a regressor": ("outlier",),
    "placeholders": ("outlier",),
    "stuck sensor": ("stuck",),
    "saturated sensor": ("saturated",),
    "jump": ("jump", "drift"),
    "drift": ("drift", "jump"),
    "much noise": ("short-memory", "noise"),
    "tight P0": ("tight-prior",),
    "idle": ("idle", "weak", "fading"),
    "offset": ("offset",),
    "noise on the output of an ARX model": ("correlated-errors",),
    "moving offset": ("moving-offset", "offset"),
    "saturation, then noise": ("nonlinear",),
    "soft saturation": ("nonlinear",),
    "lag in the sensor of y": ("lag", "correlated-errors"),
}
_DYNAMIC = ("ARX", "closed loop")


@dataclass
class Log:
    """`theta` is the truth at each step, and `onset` the step at which the fault starts."""

    phi: Array
    y: Array
    lam: float
    P0: Array
    theta: Array
    onset: int

    def arguments(self) -> tuple[Array, Array, float, Array, Array]:
        return self.phi, self.y, self.lam, np.zeros(len(self.P0)), self.P0


def seeded_log(seed: int, shape: str, fault: str = "") -> Log:
    rng = np.random.default_rng([seed, SHAPES.index(shape), ["", *FAULTS].index(fault)])
    if fault.startswith("noise on") and shape not in _DYNAMIC:
        shape = str(rng.choice(_DYNAMIC))
    if fault.endswith("offset") and shape == "intercept":
        shape = "white"
    steps, n = int(rng.choice([100, 300, 1000, 3000])), int(rng.choice([1, 2, 3, 5, 8]))
    lam = float(rng.choice([0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 1]))
    onset = int(steps * rng.uniform(0.3, 0.98))
    level = 10 ** (rng.uniform(-0.5, 0.5) if fault == "much noise" else rng.uniform(-3, -0.7))
    level *= shape != "noise-free" or fault == "much noise"
    k = np.arange(steps)
    moved = {"jump": k >= onset, "drift": np.maximum(k - onset / 2, 0) / (steps - onset / 2)}
    path = moved.get(fault, 0 * k)[:, None] * rng.uniform(0.3, 2)
    loud = ((k < onset) | (fault != "idle")).astype(float)
    build = _dynamic if shape in _DYNAMIC else _static
    signals, theta = build(rng, shape, n, path, loud, level)
    if fault == "moving offset" and shape not in (*_DYNAMIC, "FIR"):
        signals += np.r_[np.ones(n), theta[0].sum()]  # an offset biases theta if phi has a mean
    onset = _spoil(rng, fault, signals, onset, shape)
    if shape == "quantised":
        grid = 2.0 ** np.round(np.log2(signals[: steps // 4].std(axis=0)) - rng.integers(4, 9))
        signals = np.round(signals / grid) * grid
    if shape in _DYNAMIC:
        phi = np.hstack([_lags(signal, theta.shape[1] // 2 + 1)[:, 1:] for signal in signals.T])
    else:
        phi = _lags(signals[:, 0], n) if shape == "FIR" else signals[:, :-1]
    y = signals[:, -1]
    if shape == "two outputs":
        phi, y, theta, onset = phi.reshape(-1, 2, n), y.reshape(-1, 2), theta[1::2], onset // 2
    units = 10 ** rng.uniform(-4, 4, phi.shape[-1] + 1) if shape == "scaled" else np.ones(n + 9)
    units, y_unit = units[: phi.shape[-1]], units[-1]
    p0 = 10 ** (rng.uniform(-7, -2) if fault == "tight P0" else rng.uniform(1, 4))
    P0 = np.diag(p0 / units**2)
    return Log(phi * units, y * y_unit, lam, P0, theta * y_unit / units, onset)


def _lags(signal: Array, count: int) -> Array:
    return np.column_stack([np.r_[np.zeros(lag), signal][: len(signal)] for lag in range(count)])


def _coloured(rng: np.random.Generator, white: Array) -> Array:
    pole = rng.uniform(0.5, 0.97)
    return lfilter([np.sqrt(1 - pole**2)], [1, -pole], white, axis=0)


def _static(
    rng: np.random.Generator, shape: str, n: int, path: Array, loud: Array, level: float
) -> tuple[Array, Array]:
    """The inputs and then y as columns, and the true theta."""
    steps = len(path)
    x, noise = rng.normal(size=(steps, n)), rng.normal(size=steps)
    if shape in ("coloured inputs", "coloured noise", "FIR"):
        x = _coloured(rng, x @ (np.eye(n) + 0.2 * rng.normal(size=(n, n))))
    if shape == "coloured noise":
        noise = _coloured(rng, noise)
    if shape == "heavy tails":
        noise = rng.standard_t(rng.choice([2.5, 3, 5]), steps)
        x = rng.standard_t(rng.choice([3, 30]), (steps, n))
    if shape == "uneven noise":
        noise *= abs(x[:, 0]) if rng.random() < 0.5 else np.exp(np.sin(np.arange(steps) / 70))
    if shape == "steps":
        x = np.column_stack([np.repeat(c, rng.integers(2, 12))[:steps] for c in x.T])
    x = x * loud[:, None]
    if shape == "intercept":
        x = np.column_stack([np.ones(steps), x[:, 1:] + rng.normal(size=n - 1)])
    theta = rng.choice([-1, 1], n) * rng.uniform(0.3, 2, n) + path * rng.normal(size=n)
    phi = _lags(x[:, 0], n) if shape == "FIR" else x
    y = np.sum(phi * theta, axis=1) + level * np.linalg.norm(theta[0]) * noise
    if not loud.all():  # at rest, the sensors of the inputs still give noise
        x[:, int(shape == "intercept") :] += (
            10 ** rng.uniform(-3, -1) * rng.normal(size=(steps, n))[:, int(shape == "intercept") :]
        )
    return np.column_stack([x[:, :1] if shape == "FIR" else x, y]), theta


def _dynamic(
    rng: np.random.Generator, shape: str, n: int, path: Array, loud: Array, level: float
) -> tuple[Array, Array]:
    """u and y of a stable plant of order 1 or 2 as columns, and theta in the order of --arx."""
    steps, order = len(path), 1 + n % 2
    pole = rng.uniform(0.5, 0.95) * np.exp(1j * rng.uniform(0.2, 1.5) * (order - 1))
    a = -np.poly([pole, pole.conjugate()][:order]).real[1:]
    b = rng.uniform(0.5, 1.5, order)
    theta = np.r_[b, a] - path * np.r_[b / 2, 0 * a]
    feedback = 0.3 * (1 - abs(pole)) / b.sum() * (shape == "closed loop")
    drive = loud * (rng.normal(size=steps) if rng.random() < 0.5 else rng.choice([-1, 1], steps))
    u, y = np.zeros((2, steps + order))
    for k in range(steps):
        phi = np.r_[u[k : k + order][::-1], y[k : k + order][::-1]]
        y[k + order] = phi @ theta[k] + level * rng.normal()
        u[k + order] = drive[k] - feedback * y[k + order]
    u += (not loud.all()) * 10 ** rng.uniform(-3, -1) * rng.normal(size=len(u))
    return np.column_stack([u, y])[order:], theta


def _spoil(rng: np.random.Generator, fault: str, signals: Array, onset: int, shape: str) -> int:
    """Put a fault of measurement into the signals, and return the step at which it starts."""
    steps, y = len(signals), signals[:, -1]
    regressor = signals[:, -2]
    either = regressor if rng.random() < 0.4 and shape != "intercept" else y
    match fault:
        case "outlier in y" | "outlier in a regressor":
            signal = y if fault == "outlier in y" else regressor
            signal[onset] += rng.choice([-1, 1]) * (signal.std() or 1) * 10 ** rng.uniform(0.7, 4)
        case "placeholders":
            lost = (rng.random(steps) < rng.choice([0.003, 0.02, 0.1])) & (np.arange(steps) > onset)
            lost[onset] = True
            either[lost] = rng.choice([-9999, 0, 999, 9.9e37])
        case "stuck sensor":
            either[onset:] = either[onset]
        case "saturated sensor" | "saturation, then noise":
            low, high = np.quantile(
                either, np.array([0, 1]) + rng.uniform(0.05, 0.3) * np.array([1, -1])
            )
            onset = int(np.argmax((either < low) | (either > high)))
            either[:] = either.clip(low, high)
            if fault != "saturated sensor":
                either += 0.01 * either.std() * rng.normal(size=steps)
                return 0
        case "soft saturation":
            centre, limit = either.mean(), (either.std() or 1) * rng.uniform(0.5, 1.5)
            either[:] = centre + limit * np.tanh((either - centre) / limit)
            return 0
        case "lag in the sensor of y":
            pole = rng.uniform(0.3, 0.95)
            outputs = y.reshape(-1, 2 if shape == "two outputs" else 1)
            y[:] = lfilter([1 - pole], [1, -pole], outputs, axis=0).ravel()
            return 0
        case "moving offset":
            k = np.arange(steps)
            ramp = rng.random() < 0.5
            y += (y.std() or 1) * rng.uniform(0.5, 5) * (k / steps if ramp else k >= onset)
            return 0 if ramp else onset
        case "offset":
            signals[:, :-1] += rng.uniform(0, 2)
            y += (y.std() or 1) * rng.uniform(0.5, 5)
            return 0
        case "noise on the output of an ARX model":
            y += y.std() * rng.uniform(0.2, 1) * rng.normal(size=steps)
            return 0
        case "much noise" | "tight P0":
            return 0
        case "drift":
            return onset // 2
    return onset
