"""What frame `i` of a run is. `docs/frames.md` is the definition; stored results depend on it for ever."""

from ldpc_rig.frames.awgn import Awgn
from ldpc_rig.frames.bsc import Bsc
from ldpc_rig.frames.channel import Channel
from ldpc_rig.frames.decisions import MAX_ITERATIONS, Decisions
from ldpc_rig.frames.source import CODEWORD_MODES, FRAME_VERSION, POOL_SIZE, Frames, FrameSource
from ldpc_rig.frames.values import ValueFormat, Values

__all__ = [
    "CODEWORD_MODES",
    "FRAME_VERSION",
    "MAX_ITERATIONS",
    "POOL_SIZE",
    "Awgn",
    "Bsc",
    "Channel",
    "Decisions",
    "FrameSource",
    "Frames",
    "ValueFormat",
    "Values",
]
