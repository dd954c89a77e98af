"""A decoder on a board: the whole design, and the record that will lie beside its bitstream."""

import logging
from dataclasses import asdict, dataclass, replace
from fractions import Fraction

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.setup import Setup
from ldpc_rig.errors import InputError
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.board import Board
from ldpc_rig.fpga.clocks import ROUNDING, Clock, choose_clock
from ldpc_rig.fpga.rig_area import placed
from ldpc_rig.fpga.synthesis import DMA_STREAM_WIDTH
from ldpc_rig.links.bitstream import DMA_LENGTH_BITS, BitstreamRecord
from ldpc_rig.links.uart import DEFAULT_BAUD
from ldpc_rig.rig.design import RigDesign, rig_design
from ldpc_rig.rig.sizing import Sizing, sized_for_board
from ldpc_rig.rig.uart_design import uart_rig_design
from ldpc_rig.toolchain.design import read_source
from ldpc_rig.toolchain.paths import shipped_folder

_FEWEST_CLOCKS_A_BIT = 8
_BAUD_TOLERANCE = 0.02

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Target:
    board: Board
    decoder: Decoder
    clock: Clock
    baud: int | None
    rig: RigDesign
    """With its bridge if it has one, and with nothing that belongs to the board."""

    @classmethod
    def of(
        cls,
        board: Board,
        decoder: Decoder,
        *,
        sizing: Sizing | None = None,
        clock_mhz: Fraction | int | None = None,
        baud: int | None = None,
    ) -> "Target":
        """Put a rig on a board, or refuse what the board cannot do. It needs no tool.

        The rig may take all the board's DSP blocks and block RAM, since what the decoder needs is not known.
        """
        wanted = Fraction(clock_mhz or board.clock_mhz)
        clock = choose_clock(board, wanted)
        if clock.mhz * ROUNDING < wanted:
            log.warning(f"{board.name} cannot make {float(wanted):g} MHz; using {float(clock.mhz):g} MHz")
        sizing = sizing or sized_for_board(decoder, lane_beat=board.lane_beat)
        sizing = placed(decoder, sizing, board.counted_as, board.capacity)
        if board.link == "pynq":
            if baud:
                raise InputError(f"{board.name} is reached by DMA, and has no baud rate; leave --baud out")
            return cls(board, decoder, clock, None, _rig(board, decoder, sizing))
        baud = baud or DEFAULT_BAUD
        if baud > (most := min(board.max_baud, clock.mhz * 10**6 // _FEWEST_CLOCKS_A_BIT)):
            raise InputError(
                f"at {float(clock.mhz):g} MHz {board.name} takes up to {most} baud, not {baud}; lower --baud"
            )
        _check_adapter(board, baud)
        return cls(board, decoder, clock, baud, _rig(board, decoder, sizing))

    def with_rig(self, decoder: Decoder, sizing: Sizing, lane_area: Area) -> "Target":
        """The rig gets the DSP blocks and block RAM that its decoders leave over."""
        sizing = placed(
            decoder, sizing, self.board.counted_as, self.board.capacity - lane_area * sizing.lanes
        )
        return replace(self, decoder=decoder, rig=_rig(self.board, decoder, sizing))

    @property
    def lanes(self) -> int:
        return self.rig.sizing.lanes

    @property
    def mhz(self) -> float:
        return round(float(self.clock.mhz), 6)

    @property
    def dma_length_bits(self) -> int | None:
        return DMA_LENGTH_BITS[-1] if self.board.link == "pynq" else None

    @property
    def design(self) -> RigDesign:
        """A source in the board's folder takes the place of a common one of that name."""
        if self.board.link == "pynq":
            top, sources = "rig_wrapper", _common("pynq")
        else:
            clock = _common("direct" if self.clock.is_direct else self.board.family)
            top, sources = "board_top", {"board_pkg.sv": self._package(), **clock, **_common("uart")}
        own = {name: text for name, text in self.board.files.items() if name.endswith((".sv", ".v"))}
        ordered = sorted((sources | own).items(), key=lambda source: not source[0].endswith("_pkg.sv"))
        files = {f"board/{name}": text for name, text in ordered}
        return replace(self.rig, top=top, files={**self.rig.files, **files})

    def record(self) -> BitstreamRecord:
        return BitstreamRecord(
            board=self.board.name,
            link=self.board.link,
            build_id=self.rig.build_id,
            description=asdict(self.rig.description),
            clock_mhz=self.mhz,
            baud=self.baud,
            dma_length_bits=self.dma_length_bits,
            arguments=(*Setup.of(self.decoder).arguments(), "--lanes", str(self.lanes)),
        )

    def _package(self) -> str:
        clock = self.clock
        constants = {"ClockHz": round(clock.mhz * 10**6), "Baud": self.baud}
        if not clock.is_direct:
            constants |= {
                "SourceHz": round(clock.source_mhz * 10**6),
                "InputDivide": clock.input_divide,
                "Multiply": clock.multiply,
                "OutputDivide": clock.output_divide,
            }
        lines = "".join(f"  localparam int {name} = {value};\n" for name, value in constants.items())
        return f"// Generated from the board's description.\npackage board_pkg;\n{lines}endpackage\n"


def _check_adapter(board: Board, baud: int) -> None:
    """An FTDI chip divides its top rate by 1, 1.5, or 2 and up in eighths, and Linux rounds to that."""
    wanted = board.max_baud / baud
    divisor = min((1, 1.5, max(round(8 * wanted) / 8, 2)), key=lambda divisor: abs(wanted / divisor - 1))
    if abs(wanted / divisor - 1) > _BAUD_TOLERANCE:
        nearest = round(board.max_baud / divisor)
        log.warning(f"an FTDI adapter comes no closer than {nearest} baud to {baud}; give that as --baud")


def _rig(board: Board, decoder: Decoder, sizing: Sizing) -> RigDesign:
    if board.link == "pynq":
        return rig_design(decoder, stream_width=DMA_STREAM_WIDTH, sizing=sizing)
    return uart_rig_design(decoder, sizing)


def _common(folder: str) -> dict[str, str]:
    paths = sorted((shipped_folder("boards") / "common" / folder).iterdir())
    return {path.name: read_source(path) for path in paths if path.suffix in (".sv", ".v")}
