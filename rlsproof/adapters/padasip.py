"""padasip's `FilterRLS`. Its `run` would give the weights from before each sample."""

from rlsproof.adapters import adapter, need

__all__ = ["rls"]

rls = adapter(
    need("padasip.filters").FilterRLS,
    {"n": "n", "mu": "λ", "eps": "1/δ", "w": "θ0"},
    "adapt",
    {"d": "y", "x": "φ"},
    theta="w",
    P="R",
)
