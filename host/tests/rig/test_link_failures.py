"""A rig, link or simulation that fails is reported with its cause, and leaves no count behind."""

import numpy as np
import pytest

from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.rig import Rig, rig_design
from tests.doubles.faults import edited
from tests.doubles.marked_codes import marked_code
from tests.doubles.wire import Wire
from tests.rig.benches import SOURCES, LinkWrapper, checked_counts, open_link, point, run, toy_rig

CODE = marked_code(619)


class _Wrapper(LinkWrapper):
    """Fails only in the first run."""

    failing = True


class _HalfSent(_Wrapper):
    def begin_streams(self, send, receive_bytes):
        # Whole stream words, ending in mid-frame.
        self.inner.begin_streams(send[: send.size // 8 * 4 + 40] if self.failing else send, receive_bytes)


class _NothingReceived(_Wrapper):
    def begin_streams(self, send, receive_bytes):
        self.inner.begin_streams(send, 0 if self.failing else receive_bytes)


class _LastWordLeft(_Wrapper):
    def begin_streams(self, send, receive_bytes):
        self.inner.begin_streams(send, receive_bytes - 4 * self.failing)


class _Interrupted(_Wrapper):
    def wait(self):
        self.inner.access([(0, None)] * 500)
        if self.failing:
            raise KeyboardInterrupt


class _PowerCut(_Wrapper):
    def wait(self):
        if self.failing:
            self.inner, self.failing = toy_rig("narrow", CODE).link, False
        self.inner.wait()


class _FrameRepeated(_Wrapper):
    def end_streams(self):
        frames = self.inner.end_streams().reshape(40, -1)
        frames[7] = frames[6]
        return frames.ravel()


def wrapped_rig(wrapper, **options):
    rig = toy_rig("narrow", CODE)
    return Rig(wrapper(rig.link), rig.decoder, **options), point(rig.decoder, "0.001")


@pytest.mark.parametrize("wrapper", [_HalfSent, _NothingReceived, _LastWordLeft])
def test_a_stalled_stream_times_out_without_blaming_the_decoder(wrapper):
    rig, source = wrapped_rig(wrapper, stall_timeout_s=0.3)
    with pytest.raises(ToolError, match=r"has finished no frame for 0\.3 s"):
        run(rig, "host", source, range(40))
    rig.link.failing = False
    checked_counts(rig, "host", source, range(40))


@pytest.mark.parametrize("origin", SOURCES)
def test_an_interrupted_run_does_not_spoil_the_next(origin):
    rig, source = wrapped_rig(_Interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(rig, origin, source, range(500))
    rig.link.failing = False
    checked_counts(rig, origin, source, range(3, 40))


@pytest.mark.parametrize("origin", SOURCES)
def test_a_reset_in_mid_run_is_noticed_and_the_tables_are_loaded_again(origin):
    rig, source = wrapped_rig(_PowerCut)
    with pytest.raises(ToolError, match="was reset"):
        run(rig, origin, source, range(40))
    checked_counts(rig, origin, source, range(40))


def test_a_reset_between_runs_is_noticed():
    rig, source = wrapped_rig(LinkWrapper)
    checked_counts(rig, "chip", source, range(40))
    rig.link.inner = toy_rig("narrow", CODE).link
    with pytest.raises(ToolError, match="was reset"):
        run(rig, "chip", source, range(40))


def test_a_frame_that_comes_back_twice_is_noticed():
    rig, source = wrapped_rig(_FrameRepeated)
    with pytest.raises(DecoderFault, match="did not each come back once"):
        run(rig, "host", source, range(40))


def test_a_closed_simulation_is_not_touched():
    rig = toy_rig("narrow", CODE)
    rig.link.close()
    rig.link.close()
    with pytest.raises(ToolError, match="has been closed"):
        run(rig, "chip", point(rig.decoder, "0.001"), range(40))


@pytest.mark.parametrize("statement", ["assert (0)", "$finish"])
def test_rtl_that_stops_the_simulation_does_not_end_the_process(statement, capfd):
    decoder = Wire(marked_code(100), {})
    check = f"always_ff @(posedge clk_i) if (in_valid_i && &in_values_i[99:0]) {statement};\nendmodule"
    rig = Rig(open_link(edited(rig_design(decoder), "wire_decoder.sv", "endmodule", check)), decoder)
    checked_counts(rig, "chip", point(decoder, "0.01"), range(40))
    with pytest.raises(DecoderFault, match="stopped the simulation"):
        rig.decode(np.full((3, 100), -1, np.int8), np.zeros(3, np.uint64), 0)
    printed = capfd.readouterr()
    assert "wire_decoder.sv" in printed.err
    assert printed.out == ""


def test_assertions_do_not_see_the_state_before_reset():
    decoder = Wire(marked_code(100), {})
    check = """logic [31:0] zero_q;
  always_ff @(posedge clk_i) begin
    assert (zero_q == '0);
    if (rst_i) zero_q <= '0;
  end
endmodule"""
    rig = Rig(open_link(edited(rig_design(decoder), "wire_decoder.sv", "endmodule", check)), decoder)
    checked_counts(rig, "chip", point(decoder, "0.01"), range(40))
