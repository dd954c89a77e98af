"""Compare the sorters of Harb's section 4.2 with one that compares all pairs. It needs the `fpga` extra."""

from ldpc_rig.fpga.synthesis import synthesise
from ldpc_rig.toolchain.design import Design, read_source
from ldpc_rig.toolchain.paths import rtl_root

# The job, its inputs and outputs, and the thesis's module with its parameter.
JOBS = (
    (8, 2, "nb_two_minimum_sorter", "Inputs=8"),
    (32, 2, "nb_two_minimum_sorter", "Inputs=32"),
    (8, 4, "nb_eight_to_four_sorter", "Half=4"),
)


def luts(top: str, *parameters: str) -> int:
    folder = rtl_root() / "decoders" / "nb_hybrid"
    files = {f"{name}.sv": read_source(folder / f"{name}.sv") for name in ("nb_sorter", top)}
    return synthesise(Design(top, files), "xc7", [f"-G {each}" for each in parameters], top).total.luts


if __name__ == "__main__":
    print("| 11-bit items | The thesis's sorter, LUT6 | All pairs, LUT6 |\n" + "|---" * 3 + "|")
    for inputs, outputs, top, parameter in JOBS:
        all_pairs = luts("nb_sorter", f"Inputs={inputs}", f"Outputs={outputs}")
        print(f"| {outputs} of {inputs} | {luts(top, parameter):,} | {all_pairs:,} |", flush=True)
