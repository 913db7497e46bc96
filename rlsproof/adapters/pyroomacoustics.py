"""pyroomacoustics' `adaptive.RLS`. It keeps its own delay line, so check it with --delay-line.

`rls` works in float32, its default, and `rls64` in float64.
"""

from functools import partial

import numpy as np

from rlsproof.adapters import adapter, need
from rlsproof.conformance.calling.ways import Layout

__all__ = ["rls", "rls64"]

rls, rls64 = (
    adapter(
        partial(need("pyroomacoustics.adaptive").RLS, dtype=dtype),
        {"length": "n", "lmbd": "λ", "delta": "1/δ"},
        "update",
        {"x_n": "φ", "d_n": "y"},
        theta="w",
        P="P",
        layout=Layout(phi="signal"),
    )
    for dtype in (np.float32, np.float64)
)
