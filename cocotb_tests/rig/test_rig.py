"""The whole rig, `rig_core` included, under the real driver and independent models of the AXI buses."""

import cocotb
import pytest
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles

from cocotb_tests.rig.axi_link import AxiLink
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import current_case, in_regression, rtl_test, simulate
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.rig.streams import StreamFormat
from ldpc_rig.rig.tables import TableId, table_writes
from tests.doubles.toy import Toy, misbehaving
from tests.rig.benches import LinkWrapper, assert_decisions_are_the_references, checked_counts, point

SPAN = range(2**32 - 8, 2**32 + 16)


@rtl_test
@cocotb.parametrize((("gap", "stall"), [(0.0, 0.0), (0.4, 0.6)]))
async def both_sources_equal_the_reference_and_tlast_ends_a_run(dut, gap, stall):
    decoder, crossover = current_case()
    source = point(decoder, crossover)
    link = await AxiLink.start(dut, gap=gap, stall=stall)

    def drive():
        rig = Rig(link, decoder)
        run_bytes = len(SPAN) * StreamFormat(rig.description, decoder.code.n).out_frame_bytes
        counts = checked_counts(rig, "host", source, SPAN)
        assert 0 < counts.frame_errors < counts.frames
        assert link.transfers == [run_bytes]
        checked_counts(rig, "chip", source, SPAN)
        assert link.transfers == []
        captured = rig.run_on_chip(source, SPAN, capture=True)
        assert_decisions_are_the_references(decoder, source.frames(SPAN), captured.decisions)
        assert link.transfers == [run_bytes]

    await bridge(drive)()
    await link.assert_quiet()


@rtl_test
async def a_reset_in_mid_frame_is_noticed_and_leaves_nothing_behind(dut):
    decoder, crossover = current_case()
    source = point(decoder, crossover)
    link = await AxiLink.start(dut, gap=0.3, stall=0.3)

    class ResetOnce(LinkWrapper):
        done = False

        @resume
        async def wait(self):
            await ClockCycles(dut.clk_i, 100)
            if not self.done:
                assert not dut.attention_o.value
                self.done = True
                await link.reset()

    def drive():
        rig = Rig(ResetOnce(link), decoder)
        with pytest.raises(ToolError, match="was reset"):
            rig.run_from_host(source, source.frames(SPAN))
        checked_counts(rig, "host", source, SPAN)

    await bridge(drive)()
    await link.assert_quiet()
    assert dut.attention_o.value


@rtl_test
async def a_table_address_straight_after_a_table_word_is_kept(dut):
    link = await AxiLink.start(dut)
    accesses = [*table_writes(TableId.POOL, [(0, 0), (1, 0)]), *regs.TABLE_ADDRESS.write(9)]
    assert await bridge(link.access)(accesses + regs.TABLE_ADDRESS.read()) == [9]


@rtl_test
async def tables_cannot_be_written_during_a_run(dut):
    decoder, crossover = current_case()
    link = await AxiLink.start(dut)

    class Meddling(LinkWrapper):
        def begin_streams(self, send, receive_bytes):
            self.access(table_writes(TableId.DECODER, [(0, 0)]) + table_writes(TableId.COUNTED, [(0, 0)]))
            self.inner.begin_streams(send, receive_bytes)

    await bridge(
        lambda: checked_counts(Rig(Meddling(link), decoder), "host", point(decoder, crossover), SPAN)
    )()


@rtl_test
async def short_runs_and_runs_that_fill_the_list_of_failures_are_counted(dut):
    decoder, _ = current_case()
    source = point(decoder, "0.2")
    link = await AxiLink.start(dut)

    def drive():
        rig = Rig(link, decoder)
        for frames in (1, 3):
            checked_counts(rig, "chip", source, range(5, 5 + frames))
        assert checked_counts(rig, "chip", source, range(101)).frame_errors > 90

    await bridge(drive)()


@rtl_test
async def a_breach_by_the_last_frame_of_a_run_is_reported(dut):
    decoder, crossover = current_case()
    if not isinstance(decoder, Toy):
        pytest.skip("Only the toy can misbehave.")
    source = point(decoder, crossover)
    link = await AxiLink.start(dut)
    faulty = type(decoder)(decoder.code, {**decoder.settings, **misbehaving("early-last", source, 77)})
    with pytest.raises(DecoderFault, match="frame 77"):
        await bridge(lambda: Rig(link, faulty).run_on_chip(source, range(77, 78)))()


# Its tags are so many that naming a faulty frame takes longer than counting a frame.
TWO_GROUPS = Shape(
    n=61, punctured=1, beat_values=24, max_frame=100, slots=30, lanes=4, groups=2, generators=2
)
BORROWING = Shape(n=150, punctured=1, beat_values=70, max_frame=210, window_values=32, side_cores=0, lanes=2)


@pytest.mark.parametrize("shape", [TWO_GROUPS, in_regression(BORROWING)])
def test_rig_with_the_toy(shape):
    simulate(__name__, "rig", design=shape.design(), case=(shape.decoder, "0.005"), keeps_contract=False)


@pytest.mark.regress
def test_rig_with_pgdbf_as_on_a_board():
    pgdbf = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 20})
    design = rig_design(pgdbf, stream_width=64, sizing=sized_for_board(pgdbf, only="bsc"))
    simulate(__name__, "rig", design=design, case=(pgdbf, "0.05"))
