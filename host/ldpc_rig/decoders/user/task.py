"""What a reference is told."""

from dataclasses import dataclass

from ldpc_rig.codes import Code
from ldpc_rig.decoders.settings import Settings


@dataclass(frozen=True)
class Task:
    """All that stays the same from frame to frame."""

    code: Code
    settings: Settings
    inputs: int
    outputs: int
