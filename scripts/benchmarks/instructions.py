"""How many instructions a kernel runs for a frame, and how many the processor could run in a second.

Valgrind counts them, as a virtual machine seldom has the processor's own counters. Run as a program, this
is what Valgrind watches: it runs the kernel of each case whose number is given.
"""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.choice import one_channel
from scripts.benchmarks.kernel_cases import CASES, Case
from scripts.benchmarks.timing import timed

_ADDITIONS = 2**32
# Each addition waits for the one before, and so takes one clock. The sum is added to itself, since the
# compiler would fold a counter into an address calculation, which takes two clocks on some cores.
_CHAIN = f"""
int main() {{
  unsigned long sum = 1;
#pragma GCC unroll 16
  for (long i = 0; i < {_ADDITIONS}; i++) {{
    sum += sum;
    asm volatile("" : "+r"(sum));
  }}
}}
"""


def clocks_a_second(folder: Path) -> float:
    (folder / "chain.cpp").write_text(_CHAIN, encoding="ascii")
    timed(["c++", "-O2", folder / "chain.cpp", "-o", folder / "chain"])
    return _ADDITIONS / timed([folder / "chain"]).cpu_seconds


def _counted_frames(case: Case) -> int:
    """Enough that the lanes which idle at the end hardly count, in whole vectors."""
    return 64 * max(case.frames // 1000, 1)


def instructions_a_frame(cases: Sequence[Case], folder: Path) -> dict[Case, float]:
    counting = ["--tool=callgrind", "--dump-before=getppid"]
    watched = [sys.executable, "-m", __name__, *(str(CASES.index(case)) for case in cases)]
    timed(["valgrind", *counting, f"--callgrind-out-file={folder}/calls", *watched])
    if len(list(folder.glob("calls.*"))) != 2 * len(cases):
        sys.exit("Valgrind did not write two counts for each case")
    found = {}
    for number, case in enumerate(cases, 1):
        (total,) = re.findall(
            r"^totals: (\d+)", (folder / f"calls.{2 * number}").read_text("utf-8"), re.MULTILINE
        )
        found[case] = int(total) / _counted_frames(case)
    return found


def main() -> None:
    for case in (CASES[int(number)] for number in sys.argv[1:]):
        code = load_code(case.code)
        decoder = make_decoder(case.decoder, code, dict(each.split("=") for each in case.settings.split()))
        channel = one_channel(code, {case.channel: case.point})
        source = FrameSource.create(code, channel, decoder.value_format)
        model = open_model(decoder.at(channel))
        model.count(source, range(1))  # The first call also makes the channel's tables.
        # Nothing else calls getppid, so it can tell Valgrind where a count starts and ends.
        os.getppid()
        model.count(source, range(_counted_frames(case)))
        os.getppid()


if __name__ == "__main__":
    main()
