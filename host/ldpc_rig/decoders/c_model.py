"""A user's reference in C, as another program would compile it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ldpc_rig.decoders.settings import Settings

HEADER = Path(__file__).with_name("user") / "ldpc_rig.h"


@dataclass(frozen=True)
class CModel:
    compiled: Sequence[Path]
    files: Sequence[Path]
    """Those, and what they include."""
    settings: Settings
    has_set_up: bool
