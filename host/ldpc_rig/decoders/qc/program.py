"""The configuration writes that load a code and its arithmetic into the RTL. They mirror `qc_pkg.sv`."""

import enum
from collections.abc import Iterable

from ldpc_rig.codes import Code
from ldpc_rig.decoders.qc.arithmetic import Arithmetic
from ldpc_rig.decoders.qc.hardware import Hardware
from ldpc_rig.decoders.qc.hazards import PIPELINE_CLOCKS, Slack, slacks, with_best_starts
from ldpc_rig.decoders.qc.passes import Step, passes_of

_STEP_WORDS, _STEP_STRIDE = 5, 8
_ROW, _LANE, _CHUNK, _SLACK = 20, 10, 16, 8


class Region(enum.IntEnum):
    REGISTERS = 0
    OUTPUT_TABLE = 1
    PHI_TABLE = 2
    PROGRAM = 3


def _writes(region: Region, words: Iterable[int], first: int = 0) -> list[tuple[int, int]]:
    return [(region << 22 | address, int(word)) for address, word in enumerate(words, first)]


class Program:
    def __init__(self, code: Code, hardware: Hardware) -> None:
        self._code, self._hardware = code, hardware
        self._lanes = hardware.parallelism
        self._chunks = -(-code.z // self._lanes)
        self._passes = with_best_starts(passes_of(code, layered=hardware.layered), code.z, self._lanes)
        self._steps = [
            self._encoded(step, slack, last=position == len(steps) - 1)
            for steps, row in zip(self._passes, slacks(self._passes, code.z, self._lanes), strict=True)
            for position, (step, slack) in enumerate(zip(steps, row, strict=True))
        ]

    @property
    def most_clocks(self) -> int:
        """The clocks of one run of the program, if every group had to wait for the whole pipeline."""
        return sum(self._chunks * (4 * len(steps) + 2 * PIPELINE_CLOCKS) for steps in self._passes)

    def config_writes(self, arithmetic: Arithmetic, limit: int) -> list[tuple[int, int]]:
        last_chunk_lanes = self._code.z - (self._chunks - 1) * self._lanes
        beats = -(-self._code.n // self._lanes)
        registers = (limit, arithmetic.early_stop, len(self._steps), self._chunks, last_chunk_lanes, beats)
        writes = _writes(Region.REGISTERS, registers) + _writes(Region.OUTPUT_TABLE, arithmetic.output_table)
        if arithmetic.sum_product:
            writes += _writes(Region.PHI_TABLE, arithmetic.phi_table)
        for number, step in enumerate(self._steps):
            words = (step >> 32 * word & 0xFFFFFFFF for word in range(_STEP_WORDS))
            writes += _writes(Region.PROGRAM, words, number * _STEP_STRIDE)
        return writes

    def _encoded(self, step: Step, slack: Slack, *, last: bool) -> int:
        z, lanes = self._code.z, self._lanes
        start = step.column * z + step.shift
        wrap_chunk, wrap_lane = divmod(z - step.shift, lanes) if step.shift else (self._chunks, 0)
        start_row, start_bank = divmod(start, lanes)
        after_row, after_bank = divmod(start - z, lanes)
        read_offset, write_offset = (
            (area or 0) * self._hardware.rows_of_a_circulant(z) - step.column * z // lanes
            for area in (step.read_area, step.write_area)
        )
        fields = (
            *((part, _SLACK) for part in slack),
            *((flag, 1) for flag in (last, step.write_area is not None, step.write_sum, step.check)),
            *((choice, 2) for choice in (step.term, step.base)),
            (wrap_chunk, _CHUNK),
            (wrap_lane, _LANE),
            (start_row, _ROW),
            (start_bank, _LANE),
            (after_row, _ROW),
            (after_bank, _LANE),
            (read_offset, _ROW),
            (write_offset, _ROW),
        )
        encoded = 0
        for value, width in fields:
            encoded = encoded << width | value % (1 << width)
        return encoded
