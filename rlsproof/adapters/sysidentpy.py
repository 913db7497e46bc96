"""SysIdentPy's `RecursiveLeastSquares`."""

from rlsproof.adapters import adapter, need
from rlsproof.conformance.calling.ways import Layout

__all__ = ["rls"]

rls = adapter(
    need("sysidentpy.parameter_estimation").RecursiveLeastSquares,
    {"lam": "λ", "delta": "1/δ"},
    "optimize",
    {"psi": "φ", "y": "y"},
    theta="theta_evolution",
    layout=Layout(y="vector"),
    stepwise=False,
)
