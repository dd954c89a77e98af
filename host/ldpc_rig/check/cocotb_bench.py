"""The port contract's driver, for a cocotb testbench."""

import os
import random
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.check.contract import breach_text, most_in_flight, patience_clocks
from ldpc_rig.codes.loading import CodeLike, load_code
from ldpc_rig.decoders import Decoder, DecoderLike, make_decoder
from ldpc_rig.engines.given_frames import given_frames
from ldpc_rig.engines.mismatch import decision_difference
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.frames.choice import choose_channels
from ldpc_rig.frames.points import PointsLike
from ldpc_rig.rig.design import bare_design
from ldpc_rig.rig.sizing import MAX_TAGS


class CocotbBench:
    """`dut` is any module with the contract's ports, whose clock the testbench runs.

    The handshakes are watched by the `rig_port_checker` in it, named `u_port_checker`, which `top` has.
    `gap` and `stall` are the chances, in each clock, that the input and the output pause.
    """

    top = "rig_decoder"

    def __init__(
        self,
        code: CodeLike,
        decoder: DecoderLike,
        settings: Mapping[str, object] | None = None,
        *,
        seed: int = 0,
    ) -> None:
        self._decoder = make_decoder(decoder, load_code(code), settings)
        self._seed, self._random, self._next_index = seed, random.Random(seed), 0

    def write_sources(self, folder: str | os.PathLike[str]) -> list[Path]:
        """The decoder under `top`, with its adapter and generated packages, in the order of compilation."""
        return [Path(folder, name).absolute() for name in bare_design(self._decoder).write(Path(folder))]

    async def reset(self, dut: Any) -> None:
        dut.rst_i.value, dut.in_valid_i.value, dut.out_ready_i.value = 1, 0, 0
        _set(dut, cfg_valid_i=0)
        await _clock(dut)
        await _clock(dut)
        dut.rst_i.value = 0

    async def decode(self, dut: Any, llrs: ArrayLike, *, gap: float = 0, stall: float = 0) -> Decisions:
        """As `ldpc_rig.decode`. Raises DecoderFault for a breach of the contract or a mismatch."""
        frames = np.atleast_2d(np.asarray(llrs, np.float64))
        return await self._exchange(dut, *given_frames(self._decoder, frames, self._seed), gap, stall)

    async def check(
        self,
        dut: Any,
        *,
        bsc: PointsLike | None = None,
        ebn0: PointsLike | None = None,
        frames: int = 100,
        gap: float = 0,
        stall: float = 0,
    ) -> int:
        """As `decode`, on the next frames of a run at each point. Returns the number of frame errors."""
        decoder, errors = self._decoder, 0
        span, self._next_index = range(self._next_index, self._next_index + frames), self._next_index + frames
        for channel in choose_channels(decoder.code, {"bsc": bsc, "ebn0": ebn0}):
            source = FrameSource.create(decoder.code, channel, decoder.value_format, self._seed)
            sent = source.frames(span)
            found = await self._exchange(dut, decoder.at(channel), sent.values, sent.seeds, gap, stall)
            errors += int(((found.bits != sent.words) & source.counted).any(axis=1).sum())
        return errors

    async def _exchange(
        self, dut: Any, decoder: Decoder, values: Values, seeds: NDArray[np.uint64], gap: float, stall: float
    ) -> Decisions:
        if not (0 <= gap < 1 and 0 <= stall < 1):
            raise InputError("gap and stall are chances from 0 to below 1")
        limit, width = decoder.iteration_limit, len(dut.out_bits_o)
        for address, word in decoder.config_writes(limit):
            _set(dut, cfg_valid_i=1, cfg_address_i=address, cfg_data_i=word)
            await _clock(dut)
        _set(dut, cfg_valid_i=0)

        beat_bits, beats = width * decoder.value_format.wire_bits, -(-values.shape[1] // width)
        wires = [_number(row) for row in decoder.value_format.to_wires(values)]
        most = most_in_flight(decoder)
        patience = patience_clocks(decoder, limit, beats, most)
        collector = _Collector(dut, Decisions.zeros(*values.shape), beats)
        sent, idle, tag, offering = 0, 0, 0, False
        while sent < len(wires) * beats or collector.in_flight:
            frame, beat = divmod(sent, beats)
            if not offering and frame < len(wires) and (beat or len(collector.in_flight) < most):
                offering = self._random.random() >= gap
                if offering and not beat:
                    tag = self._random.choice([t for t in range(MAX_TAGS) if t not in collector.in_flight])
                    collector.in_flight[tag] = frame
                payload = wires[frame] >> beat * beat_bits & (1 << beat_bits) - 1
                _set(
                    dut,
                    in_values_i=payload,
                    in_last_i=beat == beats - 1,
                    in_tag_i=tag,
                    in_seed_i=seeds[frame],
                )
            _set(dut, in_valid_i=offering, out_ready_i=self._random.random() >= stall)
            await _clock(dut)
            taken = offering and _get(dut, "in_ready_o")
            sent, offering = sent + taken, offering and not taken
            idle = 0 if collector.collect() or taken else idle + 1
            if idle > patience:
                raise DecoderFault(
                    f"frame {min(collector.in_flight.values(), default=frame)} did not come back"
                )
        _set(dut, in_valid_i=0)
        # What the checker made of the last edge shows only after it.
        await _clock(dut)
        collector.raise_breach()
        expected = decoder.reference(values, seeds, limit) if decoder.has_model else collector.decisions
        differing = collector.decisions.differing_frames(expected)
        if len(differing):
            row = differing[0]
            difference = decision_difference(collector.decisions, expected, row)
            raise DecoderFault(f"the RTL differs from the model at frame {row}: {difference}", int(row))
        return collector.decisions


class _Collector:
    def __init__(self, dut: Any, decisions: Decisions, beats: int) -> None:
        self.decisions, self._dut, self._beats = decisions, dut, beats
        self.in_flight: dict[int, int] = {}
        self._frame_of: dict[int, int] = {}
        """Also of tags that have come back, since the checker's word comes a clock late."""
        self._beat = self._tag = 0
        self._checker = getattr(dut, "u_port_checker", None)
        self._waiting: list[int] | None = None

    def raise_breach(self) -> None:
        if self._checker is not None and (breach := int(self._checker.breach.value)):
            frame = (self._frame_of | self.in_flight).get(int(self._checker.breach_tag.value))
            raise DecoderFault(breach_text(breach, "" if frame is None else f"frame {frame}"), frame)

    def _watch_without_checker(self) -> None:
        """Keep the three rules that the first release watched in any top, so that no testbench loses them."""
        dut, is_last, beat = self._dut, self._beat == self._beats - 1, None
        if _get(dut, "out_valid_o"):
            names = ("tag", "last", "bits", "iterations", "converged")[: 5 if is_last else 3]
            beat = [_get(dut, f"out_{name}_o") for name in names]
        if self._waiting not in (None, beat):
            raise DecoderFault("valid fell, or a beat changed, while it waited to be taken")
        self._waiting = None if _get(dut, "out_ready_i") else beat
        if beat is None or self._waiting:
            return
        if beat[0] not in self.in_flight or (self._beat and beat[0] != self._tag):
            raise DecoderFault(f"a beat came with the tag {beat[0]}, which is not that of its frame")
        if beat[1] != is_last:
            frame = self.in_flight[beat[0]]
            raise DecoderFault(f"frame {frame} came back with `last` on the wrong beat", frame)

    def collect(self) -> bool:
        """Whether a beat of a frame in flight left at this edge."""
        self.raise_breach()
        dut = self._dut
        if self._checker is None:
            self._watch_without_checker()
        if not (_get(dut, "out_valid_o") and _get(dut, "out_ready_i")):
            return False
        if (tag := _get(dut, "out_tag_o")) not in self.in_flight:
            return False
        frame, width, bits = self.in_flight[tag], len(dut.out_bits_o), _get(dut, "out_bits_o")
        part = self.decisions.bits[frame, self._beat * width :][:width]
        part[:] = [bits >> i & 1 for i in range(len(part))]
        self._beat, self._tag = (self._beat + 1) % self._beats, tag
        if not self._beat:
            self.decisions.iterations[frame] = _get(dut, "out_iterations_o")
            self.decisions.converged[frame] = _get(dut, "out_converged_o")
            self._frame_of[tag] = self.in_flight.pop(tag)
        return True


async def _clock(dut: Any) -> None:
    from cocotb.triggers import RisingEdge

    await RisingEdge(dut.clk_i)


def _set(dut: Any, **inputs: Any) -> None:
    """Drive those of the inputs that the decoder has, since optional ports may be missing."""
    for name, value in inputs.items():
        if hasattr(dut, name):
            getattr(dut, name).value = int(value)


def _get(dut: Any, name: str) -> int:
    return int(getattr(dut, name).value) if hasattr(dut, name) else 0


def _number(bits: NDArray[np.uint8]) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
