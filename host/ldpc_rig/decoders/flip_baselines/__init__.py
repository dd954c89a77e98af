"""The older decoders that the papers on bit flipping compare with. They have no RTL."""

from ldpc_rig.decoders.flip_baselines.family import BitFlipping, GallagerB, WeightedBitFlipping

__all__ = ["BitFlipping", "GallagerB", "WeightedBitFlipping"]

__all__ = ["DECODERS"]
