"""Read the numbers that describe a run, from the command line, a file or Python alike."""

import re
from collections.abc import Callable
from typing import TypeVar

from ldpc_rig.counts.blocks import MAX_SHARD, SHARD_FRAMES
from ldpc_rig.decoders.settings import one_of, real_number, whole_number
from ldpc_rig.errors import InputError
from ldpc_rig.frames import CODEWORD_MODES
from ldpc_rig.results import COUNT_MODES

T = TypeVar("T")

MAX_WORKERS = 1024
_SECONDS_IN = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


def _duration(text: str) -> float:
    match = re.fullmatch(r"((?:\d{1,9}\.?\d*|\.\d+)(?:e[-+]?0?\d)?) ?([smhd]?)", text.lower())
    if not match or not float(match[1]):
        raise ValueError("a duration above 0, such as 90, 90s, 15m, 2h or 7d")
    return float(match[1]) * _SECONDS_IN[match[2]]


def _reader(name: str, parse: Callable[[str], T]) -> Callable[[object], T]:
    def read(value: object) -> T:
        try:
            return parse(str(value).strip())
        except ValueError as expected:
            raise InputError(f"{name} must be {expected}, not {value}") from None

    return read


frames = _reader("frames", whole_number(1, SHARD_FRAMES))
errors = _reader("errors", whole_number(1, SHARD_FRAMES))
time = _reader("time", _duration)
below = _reader("below", real_number(1e-30, 1))
seed = _reader("seed", whole_number(0, 2**64 - 1))
index = _reader("index", whole_number(0, 2**64 - 1))
shard = _reader("shard", whole_number(0, MAX_SHARD))
workers = _reader("workers", whole_number(1, MAX_WORKERS))
lanes = _reader("lanes", whole_number(1, 256))
generators = _reader("generators", whole_number(1, 1024))
baud = _reader("baud", whole_number(300, 10**8))
set_size = _reader("size", whole_number(2, 32))
codeword = _reader("codeword", one_of(*CODEWORD_MODES))
count = _reader("count", one_of(*COUNT_MODES))
