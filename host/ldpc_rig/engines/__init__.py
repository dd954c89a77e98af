"""The places where frames are decoded: the reference, the kernel, and RTL checked against them."""

from ldpc_rig.engines.engine import Engine, Measurement
from ldpc_rig.engines.placement import Placement

__all__ = ["Engine", "Measurement", "Placement"]
