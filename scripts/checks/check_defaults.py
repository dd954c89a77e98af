"""Try the decoders' defaults far from their waterfalls, and min-sum's format beside the plain one.

The plain format is `bits=6`: no clip, and `llr_scale=3`. A row fails if FER rises with Eb/N0, or if the
default needs over 0.05 dB more than the plain format in the waterfall.
"""

import argparse
import math
import sys
from collections.abc import Mapping
from contextlib import closing
from decimal import Decimal

from ldpc_rig.codes import Code, load_code
from ldpc_rig.counts import Counts
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model
from ldpc_rig.frames import Awgn, FrameSource

HIGHEST_DB = 12
WATERFALL_FER = 0.03
"""On the information bits, and above the plain format's floors."""
ALLOWED_LOSS_DB = 0.05
BITS_A_POINT = 150_000_000
ERRORS = 400

WIFI = [f"wifi-{n}-{n * k // 12}" for n in (648, 1944) for k in (6, 8, 9, 10)]
WIMAX = [
    f"wimax-{n}-{n * k // 12}{variant}"
    for n in (576, 2304)
    for k, variant in ((6, ""), (8, "a"), (8, "b"), (9, "a"), (9, "b"), (10, ""))
]
# Graph 2 and then graph 1, each from its lowest rate to a high one.
FIVE_G = ["5g-3000-600", "5g-1024-512", "5g-320-256", "5g-25344-8448", "5g-10000-4500", "5g-9504-8448"]
BINARY = [*WIFI, *WIMAX, "ccsds-128-64", "ccsds-512-256", *FIVE_G]
Row = tuple[str, str, Mapping[str, object]]
OTHERS: tuple[Row, ...] = (
    *((name, code, {}) for name in ("gdbf", "pgdbf", "ngdbf") for code in ("dv3-1296", "wimax-576-288")),
    *(("ngdbf", code, {"bits": 4}) for code in ("dv3-1296", "wimax-576-288")),
    *(
        (name, "nb-144-gf64", {})
        for name in ("nb-hybrid", "nb-serial", "nb-ems", "nb-minsum", "nb-sumproduct")
    ),
)


def count(name: str, code: Code, settings: Mapping[str, object], ebn0: float, bits: int) -> Counts:
    """Count until there are enough errors, or this many bits have been sent."""
    channel = Awgn(Decimal(f"{ebn0:.2f}"), code.rate)
    decoder = make_decoder(name, code, settings).at(channel)
    source = FrameSource.create(code, channel, decoder.value_format)
    counts = Counts()
    with closing(open_model(decoder)) as kernel:
        while counts.info_frame_errors < ERRORS and counts.frames * code.binary.n < bits:
            frames = max(counts.frames // 2, 128)
            counts += kernel.count(source, range(counts.frames, counts.frames + frames)).counts
    return counts


def waterfall_db(name: str, code: Code, settings: Mapping[str, object], start_db: float) -> float:
    """Step up to the first point below WATERFALL_FER, and interpolate from the one before."""

    def fer(ebn0: float) -> float:
        counts = count(name, code, settings, ebn0, int(ERRORS / WATERFALL_FER) * code.n)
        return max(counts.info_frame_errors, 1) / counts.frames

    step = 0.2 if code.n < 4000 else 0.05
    ebn0, before = start_db, fer(start_db)
    if before < WATERFALL_FER:
        return waterfall_db(name, code, settings, start_db - 2 * step)
    while (after := fer(ebn0 + step)) >= WATERFALL_FER:
        ebn0, before = ebn0 + step, after
    return ebn0 + step * math.log(before / WATERFALL_FER) / math.log(before / after)


def sweep(
    name: str, code: Code, settings: Mapping[str, object], first_db: int, bits: int
) -> tuple[str, bool]:
    """Return the FER over the codeword at each whole dB, and whether it rises by more than chance allows."""
    found = {db: count(name, code, settings, db, bits) for db in range(first_db, HIGHEST_DB + 1)}
    rises = False
    for db, counts in found.items():
        for cleaner in (later for later_db, later in found.items() if later_db > db):
            expected = (counts.frame_errors + 1) * cleaner.frames / counts.frames
            rises |= cleaner.frame_errors > expected + 4 * math.sqrt(2 * expected)
    failing = [f"{db}: {c.frame_errors / c.frames:.0e}" for db, c in found.items() if c.frame_errors]
    return ", ".join(failing) or "none", rises


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "words", nargs="*", help="run only the rows that hold one of these, such as 'minsum 5g'"
    )
    words = parser.parse_args().words
    rows: list[Row] = [(name, code, {}) for name in ("minsum", "sumproduct") for code in BINARY]
    print("| Decoder | Code | Waterfall, dB | Loss, dB | FER above it, by dB | Passes |\n" + "|---" * 6 + "|")
    passed = True
    for name, code_name, settings in (*rows, *OTHERS):
        if words and not any(f" {word}" in f" {name} {code_name}" for word in words):
            continue
        code = load_code(code_name)
        if (name, code_name, settings) in rows:
            plain = waterfall_db(name, code, {"bits": 6}, round(5 * float(code.rate) - 1, 1))
            ebn0 = waterfall_db(name, code, {}, round(plain - 0.05, 2))
            rates, rises = sweep(name, code, {}, math.ceil(ebn0), BITS_A_POINT)
            waterfall, passes = f"{ebn0:.2f} | {ebn0 - plain:.3f}", ebn0 - plain <= ALLOWED_LOSS_DB
        else:
            rates, rises = sweep(name, code, settings, 4, BITS_A_POINT // 4)
            waterfall, passes = " | ", True
        passed &= passes and not rises
        label = " ".join([name, *(f"{key}={value}" for key, value in settings.items())])
        print(
            f"| {label} | {code_name} | {waterfall} | {rates} | {'yes' if passes and not rises else 'NO'} |"
        )
        sys.stdout.flush()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
