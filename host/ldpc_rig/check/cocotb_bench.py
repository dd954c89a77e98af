"""The port contract's driver and checker, for a cocotb testbench."""

import os
import random
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpc_rig.campaign.plan import CodeLike, NamedCode
from ldpc_rig.decoders import Decoder, DecoderLike, make_decoder
from ldpc_rig.engines.given_frames import given_frames
from ldpc_rig.engines.mismatch import decision_difference
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.frames import Decisions, FrameSource, Values
from ldpc_rig.frames.choice import choose_channels
from ldpc_rig.frames.points import PointsLike
from ldpc_rig.rig.design import bare_design
from ldpc_rig.rig.sizing import MAX_TAGS

_PATIENCE, _SLACK_CLOCKS = 4, 2000


class CocotbBench:
    """`dut` is any module with the contract's ports, whose clock the testbench runs.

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
        self._decoder = make_decoder(decoder, NamedCode.load(code).code, settings)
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
        most = min(decoder.manifest().frames_in_flight + 1, MAX_TAGS)
        patience = _PATIENCE * most * (decoder.worst_clocks(limit) + 2 * beats) + _SLACK_CLOCKS
        checker = _Checker(Decisions.zeros(*values.shape), beats)
        sent, idle, tag, offering = 0, 0, 0, False
        while sent < len(wires) * beats or checker.in_flight:
            frame, beat = divmod(sent, beats)
            if not offering and frame < len(wires) and (beat or len(checker.in_flight) < most):
                offering = self._random.random() >= gap
                if offering and not beat:
                    tag = self._random.choice([t for t in range(MAX_TAGS) if t not in checker.in_flight])
                    checker.in_flight[tag] = frame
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
            idle = 0 if checker.watch(dut) or taken else idle + 1
            if idle > patience:
                raise DecoderFault(
                    f"frame {min(checker.in_flight.values(), default=frame)} did not come back"
                )
        _set(dut, in_valid_i=0)
        expected = decoder.reference(values, seeds, limit) if decoder.has_model else checker.decisions
        for row in checker.decisions.differing_frames(expected)[:1]:
            difference = decision_difference(checker.decisions, expected, row)
            raise DecoderFault(f"the RTL differs from the model at frame {row}: {difference}", int(row))
        return checker.decisions


class _Checker:
    def __init__(self, decisions: Decisions, beats: int) -> None:
        self.decisions, self._beats = decisions, beats
        self.in_flight: dict[int, int] = {}
        self._beat, self._tag = 0, 0
        self._held: list[int] | None = None

    def watch(self, dut: Any) -> bool:
        """Whether a beat left at this edge."""
        is_last, payload = self._beat == self._beats - 1, None
        if _get(dut, "out_valid_o"):
            names = ("tag", "last", "bits", *(("iterations", "converged") if is_last else ()))
            payload = [_get(dut, f"out_{name}_o") for name in names]
        if self._held not in (None, payload):
            raise DecoderFault("valid fell, or a beat changed, while it waited to be taken")
        self._held = None if _get(dut, "out_ready_i") else payload
        if payload is None or self._held:
            return False
        tag, last, bits, *ending = payload
        if tag not in self.in_flight or (self._beat and tag != self._tag):
            raise DecoderFault(f"a beat came with the tag {tag}, which is not that of its frame")
        frame, width = self.in_flight[tag], len(dut.out_bits_o)
        if last != is_last:
            raise DecoderFault(f"frame {frame} came back with `last` on the wrong beat", frame)
        part = self.decisions.bits[frame, self._beat * width :][:width]
        part[:] = [bits >> i & 1 for i in range(len(part))]
        self._beat, self._tag = (self._beat + 1) % self._beats, tag
        if last:
            self.decisions.iterations[frame], self.decisions.converged[frame] = ending
            del self.in_flight[tag]
        return True


async def _clock(dut: Any) -> None:
    from cocotb.triggers import RisingEdge

    await RisingEdge(dut.clk_i)


def _set(dut: Any, **inputs: Any) -> None:
    """Optional ports may be missing."""
    for name, value in inputs.items():
        if hasattr(dut, name):
            getattr(dut, name).value = int(value)


def _get(dut: Any, name: str) -> int:
    return int(getattr(dut, name).value) if hasattr(dut, name) else 0


def _number(bits: NDArray[np.uint8]) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
