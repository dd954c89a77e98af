"""The whole rig, `rig_core` included, under the real driver and independent models of the AXI buses."""

import cocotb
import pytest
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles

from cocotb_tests.rig.axi_link import AxiLink
from cocotb_tests.runner import current_case, rtl_test, simulate
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import ToolError
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.streams import StreamFormat
from ldpc_rig.rig.tables import Target, table_writes
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy
from tests.rig.benches import LinkWrapper, assert_decisions_are_the_references, checked_counts, point

SPAN = range(2**32 - 8, 2**32 + 16)


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5], stall=[0.0, 0.5])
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
    accesses = [*table_writes(Target.POOL, [(0, 0), (1, 0)]), *regs.TABLE_ADDRESS.write(9)]
    assert await bridge(link.access)(accesses + regs.TABLE_ADDRESS.read()) == [9]


@rtl_test
async def tables_cannot_be_written_during_a_run(dut):
    decoder, crossover = current_case()
    link = await AxiLink.start(dut)

    class Meddling(LinkWrapper):
        def begin_streams(self, send, receive_bytes):
            self.access(table_writes(Target.DECODER, [(0, 0)]) + table_writes(Target.COUNTED, [(0, 0)]))
            self.inner.begin_streams(send, receive_bytes)

    await bridge(
        lambda: checked_counts(Rig(Meddling(link), decoder), "host", point(decoder, crossover), SPAN)
    )()


def test_rig_with_the_toy():
    toy = Toy(marked_code(61), {"iterations": 20, "beat_values": 24, "max_frame": 100, "slots": 2})
    simulate(__name__, "rig", design=rig_design(toy, lanes=2, stream_width=32), case=(toy, "0.005"))


def test_rig_with_pgdbf():
    pgdbf = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 20})
    simulate(__name__, "rig", design=rig_design(pgdbf, stream_width=64), case=(pgdbf, "0.05"))
