"""Read the numbers that describe a run, from the command line, a file or Python alike."""

from ldpc_rig.counts.blocks import MAX_SHARD, SHARD_FRAMES
from ldpc_rig.files.values import duration, one_of, reader, real_number, whole_number
from ldpc_rig.frames import CODEWORD_MODES
from ldpc_rig.results import COUNT_MODES

MAX_WORKERS = 1024

frames = reader("frames", whole_number(1, SHARD_FRAMES))
errors = reader("errors", whole_number(1, SHARD_FRAMES))
time = reader("time", duration)
below = reader("below", real_number(1e-30, 1))
fer = reader("fer", real_number(1e-15, 0.5))
precision = reader("precision", real_number(1e-3, 1))
seed = reader("seed", whole_number(0, 2**64 - 1))
index = reader("index", whole_number(0, 2**64 - 1))
shard = reader("shard", whole_number(0, MAX_SHARD))
workers = reader("workers", whole_number(1, MAX_WORKERS))
lanes = reader("lanes", whole_number(1, 256))
generators = reader("generators", whole_number(1, 1024))
baud = reader("baud", whole_number(300, 10**8))
set_size = reader("size", whole_number(2, 32))
codeword = reader("codeword", one_of(*CODEWORD_MODES))
count = reader("count", one_of(*COUNT_MODES))
