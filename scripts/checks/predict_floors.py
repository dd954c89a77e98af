"""Hold `floor`'s predictions against plain counting with another seed, and carry them on to FER 1e-15."""

import json
import sys

from scripts.benchmarks.timing import LDPC_RIG, timed, timed_run

# The options, the points that are counted too, and the further ones.
CASES = (
    ("--code dv3-1296 --decoder pgdbf --bsc", "0.01,0.008", "0.001,0.0001"),
    # The plain format's own floor is high enough to be counted quickly.
    ("--code wimax-576-288 --decoder minsum --set bits=6 --ebn0", "4,4.5", "8,12,14.5"),
)


def main() -> bool:
    agreed = True
    for options, near, far in CASES:
        run = timed([*LDPC_RIG, "floor", *options.split(), f"{near},{far}", "--time", "4m", "--json"])
        counted = json.loads(timed_run(f"{options} {near} --seed 1 --errors 100").output)["points"]
        print(f"\n`{options}`: predicted in {run.wall_seconds:.0f} s, of which {run.cpu_seconds:.0f} CPU s\n")
        print("| Point | Predicted | 95% interval | Counted | 95% interval |\n" + "|---" * 5 + "|")
        predicted = json.loads(run.output)["points"]
        for point in predicted:
            both = [point, *(other for other in counted if other["value"] == point["value"])]
            cells = [
                f"{each['fer']:.2e} | {each['fer_low']:.1e} to {each['fer_high']:.1e}"
                if each["fer"]
                else "refused |"
                for each in both
            ]
            print(
                f"| {point['value']:g} | {' | '.join(cells)} |" + (" | |" if len(both) == 1 else ""),
                flush=True,
            )
            agreed &= all(0.5 <= (point["fer"] or 0) / other["fer"] <= 2 for other in both[1:])
        agreed &= 0 < (predicted[-1]["fer"] or 0) <= 1e-15
    return agreed


if __name__ == "__main__":
    sys.exit(not main())
