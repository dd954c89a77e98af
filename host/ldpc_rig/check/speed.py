"""How many clocks the bare decoder takes."""

from dataclasses import dataclass

from ldpc_rig.check.cases import Case
from ldpc_rig.check.port_bench import PortBench
from ldpc_rig.decoders import Decoder


@dataclass(frozen=True)
class Speed:
    point: str
    least_clocks: int
    mean_clocks: float
    most_clocks: int
    """From a frame's first beat in to its last beat out, with no other frame in the decoder."""
    bits_per_clock: float
    info_bits_per_clock: float
    """With frames back to back."""

    @classmethod
    def measure(cls, decoder: Decoder, bench: PortBench, case: Case) -> "Speed":
        entered, left = bench.run(case, alone=True).moments.T
        clocks = left - entered + 1
        moments, code = bench.run(case).moments, decoder.code.binary
        frames_per_clock = len(moments) / int(moments.max() - moments.min() + 1)
        return cls(
            point=str(case.channel(decoder)),
            least_clocks=int(clocks.min()),
            mean_clocks=round(float(clocks.mean()), 2),
            most_clocks=int(clocks.max()),
            bits_per_clock=float(f"{code.n * frames_per_clock:.4g}"),
            info_bits_per_clock=float(f"{code.k * frames_per_clock:.4g}"),
        )

    def __str__(self) -> str:
        return (
            f"at {self.point}, a frame takes {self.least_clocks} clocks at least, {self.mean_clocks:.1f} on "
            "average and "
            f"{self.most_clocks} at most; {self.bits_per_clock:.3g} bits a clock, or "
            f"{self.info_bits_per_clock:.3g} of information"
        )
