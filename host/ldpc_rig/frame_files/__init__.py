"""Files of frames: bits or LLRs, as text, as NumPy arrays or as raw words."""

from ldpc_rig.frame_files.reading import read_bits, read_llrs, whole_frames
from ldpc_rig.frame_files.writing import write_bits

__all__ = ["read_bits", "read_llrs", "whole_frames", "write_bits"]
