"""Gradient-descent bit flipping, after Le's thesis (2017), sections 2.4.2 and 4.3."""

from ldpc_rig.decoders.flip.family import Gdbf, Pgdbf

__all__ = ["Gdbf", "Pgdbf"]
