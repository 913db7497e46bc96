"""FFmpeg's audio filter `arls`, in the build that the package imageio-ffmpeg ships.

It gives only its errors, so check it with --delay-line --returns error.
"""

import subprocess

import numpy as np

from rlsproof.adapters import need, require_zero_start
from rlsproof.conformance.calling.given import Given, signal, value
from rlsproof.core.exact import Array

__all__ = ["rls"]

_PROGRAM = need("imageio_ffmpeg").get_ffmpeg_exe()
_LARGEST_DELTA = 32767  # the range of its option


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> Array:
    """In float32, which is all that its options hold of lam and delta."""
    require_zero_start(theta0)
    delta = value("δ", Given(phi, y, lam, theta0, P0, {}))
    if delta > _LARGEST_DELTA:
        raise NotImplementedError(f"it takes δ only up to {_LARGEST_DELTA}")
    # The two channels are the input and the desired signal. Mode "o" gives d less the prediction.
    options = f"order={len(theta0)}:lambda={lam!r}:delta={delta!r}:out_mode=o:precision=float"
    graph = f"asplit[a][b];[a]pan=mono|c0=c0[x];[b]pan=mono|c0=c1[d];[x][d]arls={options}"
    reading = ["-f", "f32le", "-ch_layout", "stereo", "-i", "pipe:"]
    done = subprocess.run(
        [_PROGRAM, "-v", "error", *reading, "-filter_complex", graph, "-f", "f32le", "pipe:"],
        input=np.column_stack([signal(phi), y[:, 0]]).astype("<f4").tobytes(),
        capture_output=True,
    )
    if done.returncode:
        raise RuntimeError(f"ffmpeg failed: {done.stderr.decode(errors='replace')}")
    return np.frombuffer(done.stdout, "<f4")
