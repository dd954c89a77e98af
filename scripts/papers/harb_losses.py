"""Measure the losses in dB that Harb's thesis gives in 3.1.5, 3.1.6 and 5.1.3, on `nb-144-gf64`."""

import argparse
import functools
import math

import ldpc_rig

CODE, RANGE = "nb-144-gf64", "3:6"
FORWARD_BACKWARD, EMS, LAYERED = "nb-serial cn=forward-backward", "nb-ems", "nb-ems iterations=8"
# The section, the rate, a decoder, what it is held against, and the thesis's loss.
ROWS = (
    ("3.1.5", 1e-4, "nb-serial split=6,4,2", FORWARD_BACKWARD, "none"),
    ("3.1.5", 1e-3, "nb-serial split=6,4,2", FORWARD_BACKWARD, "none"),
    ("3.1.5", 1e-3, "nb-serial split=6,5,1", FORWARD_BACKWARD, "under 0.05"),
    ("3.1.5", 1e-3, "nb-serial split=6,6,0", FORWARD_BACKWARD, "0.2"),
    ("3.1.3", 1e-3, "nb-serial cn=presorted", FORWARD_BACKWARD, "negligible"),
    ("3.1.6", 1e-3, "nb-ems skip=-1", EMS, "0.2"),
    ("3.1.6", 1e-3, "nb-ems skip=9", EMS, "0.06"),
    ("5.1.3", 1e-3, "nb-hybrid iterations=30", LAYERED, "0.08"),
    ("5.1.3", 1e-3, "nb-hybrid iterations=15", LAYERED, "0.2"),
    ("5.1.3", 1e-3, "nb-hybrid iterations=8", LAYERED, "0.4"),
    ("5.1.3", 1e-3, "minsum offset=0.5 scale=1", "nb-hybrid iterations=30", "over 0.4"),
)
SAVINGS = {-1: "5% to 50%", 9: "1% to 7%"}
SAVING_FRAMES = 5000


@functools.cache
def crossing(description: str, fer: float, workers: int | None) -> tuple[float, float]:
    """Return the Eb/N0, and half its interval. The binary code is WiMAX's of the same size."""
    decoder, *settings = description.split()
    code = "wimax-864-720" if decoder == "minsum" else CODE
    chosen = dict(setting.split("=") for setting in settings)
    found = ldpc_rig.threshold(code, decoder, chosen, ebn0=RANGE, fer=fer, workers=workers)
    if found.value is None or found.high is None:
        return math.nan, math.nan
    return found.value, found.high - found.value


def checks_run(skip: int | str, ebn0: float, workers: int | None) -> float:
    """The check-node updates of a frame, in iterations. Equation 3.5 compares these."""
    (point,) = ldpc_rig.run(
        CODE, "nb-ems", {"skip": skip}, ebn0=ebn0, frames=SAVING_FRAMES, workers=workers
    ).points
    summary = point.summary()
    return float(summary["mean_iterations"] * (1 - (summary["skipped"] or 0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--only", nargs="*", metavar="SECTION", help="by default all")
    args = parser.parse_args()
    workers = args.workers
    print("| Section | FER | Decoder | Eb/N0 | Against | Loss in dB | Thesis |\n" + "|---" * 7 + "|")
    for section, fer, decoder, baseline, published in (
        row for row in ROWS if not args.only or row[0] in args.only
    ):
        (own, own_spread), (other, other_spread) = (
            crossing(each, fer, workers) for each in (decoder, baseline)
        )
        loss = (
            f"{own - other:.3f} ± {math.hypot(own_spread, other_spread):.3f}"
            if own > 0
            else "never gets there"
        )
        print(
            f"| {section} | {fer:.0e} | {decoder} | {own:.2f} | {baseline} | {loss} | {published} |",
            flush=True,
        )
    print("\n| skip | Saved at 3 dB, net of extra iterations | At 4.5 dB | Thesis |\n" + "|---" * 4 + "|")
    plain = {ebn0: checks_run("off", ebn0, workers) for ebn0 in (3, 4.5)}
    for skip, published in SAVINGS.items():
        saved = " | ".join(
            f"{1 - checks_run(skip, ebn0, workers) / runs:.1%}" for ebn0, runs in plain.items()
        )
        print(f"| {skip} | {saved} | {published} |", flush=True)


if __name__ == "__main__":
    main()
