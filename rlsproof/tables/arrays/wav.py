"""WAV files: the channels are the columns ch1, ch2 and so on."""

from functools import partial
from io import BytesIO

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import printable
from rlsproof.tables.arrays.table import Variable, Variables


def load_wav(source: str, data: bytes) -> Variables:
    from scipy.io import wavfile

    try:
        _, samples = wavfile.read(BytesIO(data))
    except ValueError as error:
        raise InputError(
            f"{source} is not a whole WAV file of PCM or floating-point samples: "
            f"{printable(str(error))}"
        ) from None
    channels = np.atleast_2d(samples.T)
    return {f"ch{i}": Variable(c.shape, partial(_scaled, c)) for i, c in enumerate(channels, 1)}


def _scaled(channel: Array) -> Array:
    """Full scale is 1, whatever the number of bits. Unsigned samples are centred on half of it."""
    if channel.dtype.kind == "f":
        return channel
    return channel / 2.0 ** (8 * channel.itemsize - 1) - (channel.dtype.kind == "u")
