"""Decode frames for `dpi_python.cpp`: `python -m ldpc_rig.exports.model_server DECODER.pickle`.

It reads a seed, a limit and the core's LLRs, and writes the iterations, the flag and the core's bits.
"""

import os
import pickle
import struct
import sys
from pathlib import Path

import numpy as np

from ldpc_rig.codes import Mark
from ldpc_rig.decoders import Decoder
from ldpc_rig.errors import RigError

_REQUEST = struct.Struct("=Qi")


def serve(decoder: Decoder) -> None:
    packing, code = decoder.packing(), decoder.code.binary
    values = np.where(code.marks == Mark.KNOWN, decoder.value_format.largest, 0).astype(np.int8)[None]
    size = _REQUEST.size + int(packing.taken.sum())
    with os.fdopen(os.dup(1), "wb") as answers:
        while len(request := sys.stdin.buffer.read(size)) == size:
            seed, limit = _REQUEST.unpack_from(request)
            values[:, packing.taken] = np.frombuffer(request, np.int8, offset=_REQUEST.size)
            # Turning the values into the core's is its own inverse.
            values[:, packing.taken] = packing.llrs(values)
            found = decoder.reference(values, np.array([seed], np.uint64), limit)
            answers.write(struct.pack("=ii", found.iterations[0], int(found.converged[0])))
            answers.write(found.bits[0, packing.given].tobytes())
            answers.flush()


if __name__ == "__main__":
    try:
        serve(pickle.loads(Path(sys.argv[1]).read_bytes()))
    except RigError as error:
        sys.exit(f"error: {error}")
