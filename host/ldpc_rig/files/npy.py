"""NumPy's .npy format. Nothing is ever unpickled."""

import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.errors import InputError

SIGNATURE = b"\x93NUMPY"


def npy_array(source: str, data: bytes, kinds: str = "buif") -> NDArray[Any]:
    """Return a view of the data, so that no size that a header claims is ever allocated.

    `kinds` are NumPy's letters for the types that are taken.
    """
    stream = io.BytesIO(data)
    npy: Any = np.lib.format
    try:
        major, _ = npy.read_magic(stream)
        read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, fortran, dtype = read_header(stream)
    except Exception:  # NumPy lets the errors of Python's own parser through.
        raise InputError(f"{source} is a .npy file with a damaged header. Save it again.") from None
    if dtype.kind not in kinds:
        raise InputError(f"{source} holds values of type {dtype}, which are never loaded. Save real numbers.")
    count = math.prod(shape)
    if min(shape, default=0) < 0 or count * dtype.itemsize != len(data) - stream.tell():
        raise InputError(
            f"{source} is damaged or cut short, or has more after its array of shape {shape}. Save one array."
        )
    if not count:
        return np.empty([min(size, 1) for size in shape], dtype)
    return np.frombuffer(data, dtype, count, stream.tell()).reshape(shape, order="F" if fortran else "C")
