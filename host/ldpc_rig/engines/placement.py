"""Where a decoder runs: what `--on`, `--source`, `--lanes` and `--baud` choose."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.engine import Engine
from ldpc_rig.engines.software import ReferenceEngine, open_model
from ldpc_rig.errors import InputError, known_names
from ldpc_rig.frames import Channel
from ldpc_rig.toolchain.compiler import find_compiler
from ldpc_rig.toolchain.verilator import find_verilator

# What only RTL needs is imported where it is used, so that a run on the model starts sooner.
if TYPE_CHECKING:
    from ldpc_rig.links import Link
    from ldpc_rig.rig import Rig
    from ldpc_rig.rig.design import RigDesign

ENGINES = ("model", "reference", "verilator")
BOARD_LINKS = {"uart": "PORT_OR_URL", "pynq": "BITSTREAM"}
SOURCES = ("host", "chip")
BOARD_STALL_S = 120.0

log = logging.getLogger(__name__)


def link_kind(on: str) -> str | None:
    """Return the kind of link, or None unless `on` names a board."""
    kind = on.partition(":")[0]
    return kind if kind in BOARD_LINKS else None


@dataclass(frozen=True)
class Placement:
    on: str = "model"
    source: str | None = None
    lanes: int = 1
    """A board has as many as it was built with, whatever this says."""
    baud: int | None = None
    more_boards: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        names = (self.on, *self.more_boards)
        for name in names:
            _check_name(name)
        kinds = [link_kind(name) for name in names]
        if self.more_boards and None in kinds:
            raise InputError(f"--on names {' and '.join(names)}; choose one engine, or several boards")
        if kinds.count("pynq") > 1:
            raise InputError(
                "a PYNQ board holds one bitstream at a time; run `ldpc-rig serve` on each of the others, "
                "and add them as uart:socket://HOST:PORT"
            )
        if self.source not in (None, *SOURCES):
            raise InputError(f"there is no source {self.source!r}; {known_names(str(self.source), SOURCES)}")
        if not self.is_rtl and (self.source or self.lanes != 1):
            raise InputError(f"a source and lanes belong to RTL, and {self.on} has none; run on verilator")
        if self.baud and "uart" not in kinds:
            raise InputError(f"a baud rate belongs to a UART, and {self.on} has none; leave it out")

    @property
    def is_board(self) -> bool:
        return link_kind(self.on) is not None

    @property
    def is_rtl(self) -> bool:
        return self.on == "verilator" or self.is_board

    @property
    def from_chip(self) -> bool:
        return self.source == "chip" or (self.is_board and self.source is None)

    @property
    def boards(self) -> list["Placement"]:
        """A placement for each board on its own."""
        return [
            replace(self, on=name, baud=self.baud if link_kind(name) == "uart" else None, more_boards=())
            for name in (self.on, *self.more_boards)
            if self.is_board
        ]

    def suited_to(self, decoder: Decoder) -> "Placement":
        """Where there is no model, the simulated RTL stands in for it."""
        if self.on == "reference" and not decoder.has_model:
            raise InputError(f"{decoder.name} has no [reference] in its manifest; use --on verilator")
        return replace(self, on="verilator") if self.on == "model" and not decoder.has_model else self

    def suited_to_channel(self, channel: Channel) -> "Placement":
        """Take the host source where the chip's cannot make the noise."""
        if not self.from_chip or channel.is_one_table:
            return self
        log.info(
            "the chip draws each bit alone, so symbols and repetitions come from the host, which is far "
            "slower"
        )
        return replace(self, source="host")

    def build_id(self, decoder: Decoder) -> str:
        """Return the simulation's build id, and refuse settings that have no RTL.

        It builds nothing. It is empty in software, and for a board, which says itself what it holds.
        """
        return self._design(decoder).build_id if self.on == "verilator" else ""

    def _design(self, decoder: Decoder) -> "RigDesign":
        from ldpc_rig.rig import rig_design

        return rig_design(decoder, lanes=self.lanes)

    def _simulation(self, decoder: Decoder, *, waves: bool = False) -> Path:
        from ldpc_rig.links.verilator_build import build_simulation

        return build_simulation(self._design(decoder), waves=waves)

    def tool_versions(self) -> dict[str, str]:
        versions = {"compiler": find_compiler().version} if self.on != "reference" else {}
        return versions | ({"verilator": find_verilator().version} if self.on == "verilator" else {})

    def build(self, decoder: Decoder) -> None:
        """Make whatever the cache lacks. It does not touch a board."""
        if self.on != "reference" and (recipe := decoder.kernel()):
            recipe.build()
        if self.on == "verilator":
            self._simulation(decoder)

    def open(self, decoder: Decoder, on_poll: Callable[[], None] = lambda: None) -> Engine:
        """Open an engine, and build whatever the cache lacks.

        A rig calls `on_poll` as it runs, which may raise to end that.
        """
        if decoder.has_model and self.on == "reference":
            return ReferenceEngine(decoder)
        if decoder.has_model and self.on == "model":
            return open_model(decoder)
        return self._open_rtl(decoder, on_poll)

    def _open_rtl(self, decoder: Decoder, on_poll: Callable[[], None]) -> Engine:
        from ldpc_rig.engines.board import BoardEngine, check_share
        from ldpc_rig.engines.rtl import RtlEngine
        from ldpc_rig.engines.unchecked import UncheckedEngine

        if not decoder.has_model:
            return UncheckedEngine(
                self.suited_to(decoder).open_rig(decoder, on_poll=on_poll), from_chip=self.from_chip
            )
        model, share = open_model(decoder, signed=True), check_share() if self.is_board else 0
        rig = self.open_rig(decoder, on_poll=on_poll)
        if self.is_board:
            return BoardEngine(rig, model, from_chip=self.from_chip, share=share)
        return RtlEngine(rig, model, from_chip=self.from_chip)

    def open_rig(
        self, decoder: Decoder, waveform: Path | None = None, on_poll: Callable[[], None] = lambda: None
    ) -> "Rig":
        from ldpc_rig.links.verilator import VerilatorLink
        from ldpc_rig.rig import Rig

        if not self.is_board:
            library = self._simulation(decoder, waves=waveform is not None)
            return Rig(VerilatorLink(library, waveform=waveform), decoder, on_poll=on_poll)
        link = self.open_link()
        try:
            return Rig(link, decoder, stall_timeout_s=BOARD_STALL_S, on_poll=on_poll)
        except BaseException:
            link.close()
            raise

    @property
    def bitstream(self) -> Path | None:
        kind, _, place = self.on.partition(":")
        # No shell expands a ~ that follows the colon. Unlike pathlib's, this leaves an unknown ~user alone.
        return Path(os.path.expanduser(place)) if kind == "pynq" else None  # noqa: PTH111

    def open_link(self) -> "Link":
        """Connect to the board."""
        if self.more_boards:
            raise InputError("only `run` shares its work among boards; give one --on")
        if self.bitstream:
            from ldpc_rig.links.pynq import PynqLink

            return PynqLink(self.bitstream)
        from ldpc_rig.links.uart import DEFAULT_BAUD, UartLink

        return UartLink(self.on.partition(":")[2], self.baud or DEFAULT_BAUD)


def _check_name(name: str) -> None:
    if kind := link_kind(name):
        if not name.partition(":")[2].strip():
            raise InputError(f"{name!r} does not say which board; write {kind}:{BOARD_LINKS[kind]}")
    elif name not in ENGINES:
        known = (*ENGINES, *(f"{kind}:{place}" for kind, place in BOARD_LINKS.items()))
        raise InputError(f"there is no engine {name!r} to run on; {known_names(name, known)}")
