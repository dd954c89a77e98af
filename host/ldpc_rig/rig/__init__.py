"""The rig around a decoder: its design for a manifest, and the driver that runs it over any link."""

from ldpc_rig.rig.description import Description
from ldpc_rig.rig.design import rig_design
from ldpc_rig.rig.driver import Rig, RigRun

__all__ = ["Description", "Rig", "RigRun", "rig_design"]
