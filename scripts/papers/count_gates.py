"""Print the bit-flipping decoders' areas in gates beside those of Le's thesis (2017, chapters 4 and 5).

It needs the `fpga` extra. The status is 1 unless PGDBF costs at most 10% more than GDBF, and VNSA-IM less.
"""

import argparse
import sys
from typing import NamedTuple

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import Decoder, make_decoder
from ldpc_rig.engines.software import open_model
from ldpc_rig.fpga.gates import count_gates, count_reordering
from ldpc_rig.frames import FrameSource
from ldpc_rig.frames.choice import one_channel

CODE = "dv3-1296"
CROSSOVER = "0.01"
FRAMES = 20_000
MOST_FOR_PGDBF = 1.10


class Row(NamedTuple):
    decoder: str
    settings: dict[str, object]
    published_um2: int
    """In 65 nm, at a clock of 8 ns."""


ROWS = {
    "GDBF": Row("gdbf", {}, 53_692),
    "PGDBF, LFSR": Row("pgdbf", {"rng": "lfsr", "sequence_length": 216}, 57_342),
    "PGDBF, IVRG": Row("pgdbf", {"rng": "ivrg", "sequence_length": 216}, 57_295),
    "VNSA": Row("pgdbf", {"rng": "vnsa"}, 51_091),
    "VNSA-IM": Row("pgdbf", {"rng": "vnsa-im"}, 45_487),
}


def mean_clocks(decoder: Decoder) -> tuple[float, float]:
    """Return the clocks that a frame takes to decode, and to shift back, by the model's iterations."""
    code = decoder.code
    source = FrameSource.create(code, one_channel(code, {"bsc": CROSSOVER}), decoder.value_format)
    frames = source.frames(range(FRAMES))
    iterations = open_model(decoder).decode(frames.values, frames.seeds, decoder.iteration_limit).iterations
    return 1 + float(iterations.mean()), float((iterations % code.z).mean())


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    code = load_code(CODE)
    decoders = {name: make_decoder(row.decoder, code, row.settings) for name, row in ROWS.items()}
    gates = {name: count_gates(decoder).total.equivalents for name, decoder in decoders.items()}
    shares = {name: count / gates["GDBF"] for name, count in gates.items()}

    print_row("Decoder", "Gate equivalents", "Against GDBF", "Thesis, µm²", "Against GDBF")
    print("|---" * 5 + "|")
    for name, row in ROWS.items():
        published = f"{row.published_um2:,}", f"{row.published_um2 / ROWS['GDBF'].published_um2 - 1:+.1%}"
        print_row(name, f"{gates[name]:,.0f}", f"{shares[name] - 1:+.1%}", *published)

    print()
    print_row(
        "Decoder", "Gates to reorder", "The rest, against GDBF", "Clocks to decode", "Clocks to reorder"
    )
    print("|---" * 5 + "|")
    for name, decoder in decoders.items():
        if spent := count_reordering(decoder):
            rest = (gates[name] - spent.equivalents) / gates["GDBF"] - 1
            decoding, shifting = mean_clocks(decoder)
            clocks = f"{decoding:.2f}", f"{shifting:.2f}, and at most {spent.most_clocks}"
            print_row(name, f"{spent.equivalents:,.0f}", f"{rest:+.1%}", *clocks)

    dearest = max(shares["PGDBF, LFSR"], shares["PGDBF, IVRG"])
    claims = {
        f"PGDBF with S = 216 costs at most {MOST_FOR_PGDBF - 1:.0%} more than GDBF": dearest
        <= MOST_FOR_PGDBF,
        "VNSA-IM costs less than GDBF": shares["VNSA-IM"] < 1,
    }
    print(f"\nThe clocks are means over {FRAMES:,} frames at crossover {CROSSOVER}.")
    for claim, holds in claims.items():
        print(f"{claim}: {'yes' if holds else 'NO'}")
    return 0 if all(claims.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
