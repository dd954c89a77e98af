"""Draw error rate, clocks a frame and LUTs for the decoders of examples/comparison.toml, in one picture.

It needs the `fpga` extra. Clocks are simulated, and LUTs are Yosys's count for the 7 series.
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

import ldpc_rig
from ldpc_rig.decoders import make_decoder
from ldpc_rig.fpga.synthesis import synthesise_decoder
from ldpc_rig.results import Series

EXPERIMENT = Path(__file__).parents[2] / "examples" / "comparison.toml"
WORKING_FER = 1e-3
COLOURS = ("#000000", "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#CC79A7", "#D55E00", "#777777")


def costs(series: Series) -> tuple[float, int]:
    """Clocks a frame at its first point below `WORKING_FER`, with the host source, and LUTs."""
    point = next(point for point in series.points if point.fer.estimate < WORKING_FER)
    curve = point.curve
    (rtl,) = ldpc_rig.run(
        curve.code, curve.decoder, curve.settings, ebn0=point.value, frames=500, on="verilator", workers=1
    ).points
    area = synthesise_decoder(
        make_decoder(curve.decoder, ldpc_rig.load_code(curve.code), curve.settings), "xc7"
    ).total
    clocks = (rtl.cycles or 0) / rtl.rtl_frames
    speed = f"{point.value} | {point.fer.estimate:.1e} | {clocks:.1f}"
    print(
        f"| {series.label} | {speed} | {area.luts:,} | {area.registers:,} | {area.block_rams} |", flush=True
    )
    return clocks, area.luts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", default="comparison.db")
    parser.add_argument("--out", default="comparison.png")
    args = parser.parse_args()
    series = ldpc_rig.run_experiment(EXPERIMENT, store=args.store).series
    print("| Decoder | Eb/N0 | FER | Clocks a frame | LUT6 | Registers | Block RAMs |\n" + "|---" * 7 + "|")
    clocks, luts = zip(*map(costs, series), strict=True)

    figure = Figure(figsize=(11, 3.6), dpi=110, constrained_layout=True)
    rates, *bars = figure.subplots(1, 3, gridspec_kw={"width_ratios": (2, 1, 1)})
    for each, colour in zip(series, COLOURS, strict=True):
        seen = [point for point in each.points if point.errors]
        rates.semilogy(
            [float(p.value) for p in seen], [p.fer.estimate for p in seen], "o-", ms=3, color=colour
        )
    rates.set(xlabel="Eb/N0 (dB)", ylabel="Frame error rate")
    rates.grid(alpha=0.3)
    titles = (f"Clocks a frame, below FER {WORKING_FER:g}", "LUT6 (Yosys)")
    for ax, values, title in zip(bars, (clocks, luts), titles, strict=True):
        drawn = ax.barh([each.label for each in series], values, color=COLOURS)
        ax.bar_label(drawn, [f"{value:,.0f}" for value in values], padding=2, fontsize=8)
        limits = (min(values) / 2, 4 * max(values))
        ax.set(xlabel=title, xscale="log", xlim=limits, ylim=(len(series) - 0.5, -0.5))
    bars[1].set_yticks([])
    figure.savefig(args.out)


if __name__ == "__main__":
    main()
