"""The layered EMS decoder with the serial nodes of Harb's thesis (2018), chapter 3."""

from ldpc_rig.decoders.nb_serial.family import NbSerial

__all__ = ["NbSerial"]
