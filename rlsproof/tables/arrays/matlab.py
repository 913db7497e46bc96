"""MATLAB's .mat files."""

import io
import math

import numpy as np

from rlsproof.tables.arrays.table import Variables
from rlsproof.tables.limits import require_size

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def load_mat(source: str, data: bytes) -> Variables:
    from scipy.io import loadmat, whosmat

    listing = whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listing if kind.startswith(_MATLAB_NUMBERS)}
    require_size(source, size=8 * sum(math.prod(shape) for shape in shapes.values()))
    loaded = loadmat(io.BytesIO(data), variable_names=list(shapes)) if shapes else {}
    arrays = {name: value for name, value in loaded.items() if isinstance(value, np.ndarray)}
    return {name: arrays.get(name) for name, _, _ in listing}
