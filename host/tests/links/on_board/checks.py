"""Run by test_pynq.py, in the Python of a board's image."""

import json
import os
import shutil
from contextlib import closing, contextmanager
from pathlib import Path

import pynq
import pytest
from pynq.pl_server.embedded_device import parse_bit_header

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError, RigError, RigWarning, ToolError
from ldpc_rig.links import pynq_dma
from ldpc_rig.links.bitstream import BitstreamRecord
from ldpc_rig.links.pynq import PynqLink
from ldpc_rig.links.uart_operations import MAX_TRANSFER_BYTES
from ldpc_rig.rig import Rig
from tests.doubles.pynq_board.overlay_files import write_overlay
from tests.rig.benches import SOURCES, checked_counts, point, run

BITSTREAM = Path(os.environ["BITSTREAM"])
LIBRARY = json.loads(parse_bit_header(BITSTREAM.read_bytes())["data"])["library"]
RECORD = BitstreamRecord.beside(BITSTREAM)
BUILD_ID = RECORD.build_id
OTHER_BOARD = "kv260" if RECORD.board == "pynq-z2" else "pynq-z2"
DECODER = make_decoder("pgdbf", load_code("tanner-155"))
SOURCE = point(DECODER, "0.06")
SPAN = range(2**32 - 100, 2**32 + 100)
board = pynq.Device.active_device


@pytest.fixture(autouse=True)
def quick_time_outs(monkeypatch):
    monkeypatch.setattr(pynq_dma, "SETTLE_TIMEOUT_S", 0.2)


@contextmanager
def loaded(*faults, bitstream=BITSTREAM, **power):
    board.power_on(faults, **power)
    with closing(PynqLink(bitstream, stall_timeout_s=0.2)) as link:
        yield Rig(link, DECODER)


def overlay(folder, build_id=BUILD_ID, **options):
    return write_overlay(folder / "rig.bit", LIBRARY, build_id, **{"board": RECORD.board, **options})


def test_this_is_the_pynq_that_was_asked_for():
    assert pynq.__version__.startswith(os.environ["PYNQ"])


def test_runs_that_grow_need_no_new_buffer():
    """From 3.1 on, a buffer that is freed is unmapped once more later, over the one that took its place."""
    with loaded() as rig:
        for frames in (3000, 4000, 5000, 3):
            checked_counts(rig, "host", SOURCE, range(frames))
    assert board.memory.allocations == 3


def test_a_served_host_may_ask_for_more_than_the_usual_buffer(monkeypatch):
    monkeypatch.setattr(pynq_dma, "RECEIVE_BUFFER_BYTES", 8192)
    with loaded() as rig:
        rig.link.receive_limit = MAX_TRANSFER_BYTES
        for frames in (1000, 3, 2000):
            checked_counts(rig, "host", SOURCE, range(frames))
        assert max(length for _, length in board.dma.received) > 50_000
    assert (board.memory.allocations, board.memory.regions) == (4, [])


def test_memory_that_the_dma_cannot_reach_is_refused():
    with pytest.raises(ToolError, match="beyond its 32 address bits"), loaded("memory above 4 GB"):
        pass
    assert board.dma.sent == board.dma.received == []


def test_two_buffers_take_turns_and_are_given_back(monkeypatch):
    monkeypatch.setattr(pynq_dma, "SEND_BUFFER_BYTES", 1024)
    with loaded() as rig:
        assert checked_counts(rig, "host", SOURCE, SPAN).frame_errors
    addresses = [address for address, _ in board.dma.sent]
    assert len(addresses) > 4
    assert len(set(addresses[::2])) == len(set(addresses[1::2])) == len(set(addresses)) - 1
    assert board.memory.regions == []


def test_transfers_are_split_to_the_length_register(tmp_path):
    with loaded(bitstream=overlay(tmp_path, length_bits=10)) as rig:
        checked_counts(rig, "host", SOURCE, SPAN)
    assert len(board.dma.received) >= 8
    assert max(length for _, length in board.dma.sent + board.dma.received) < 1024


@pytest.mark.parametrize("fault", ["flush does nothing", "invalidate does nothing"])
def test_the_counts_depend_on_the_cache_being_kept_right(fault):
    with loaded(fault) as rig, pytest.raises((AssertionError, RigError)):
        checked_counts(rig, "host", SOURCE, SPAN)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("mm2s stalls", "has completed no transfer"),
        ("s2mm stalls", "has completed no transfer"),
        ("no tlast", "TLAST reaches the DMA"),
        ("no tlast, flagged", "saw no TLAST"),
        ("early tlast", "saw TLAST after"),
        ("memory not mapped", "cannot reach its buffer"),
        ("reset never ends", "did not reset and start"),
        ("never starts", "did not reset and start"),
    ],
)
def test_a_dma_that_fails_is_named(fault, cause):
    with pytest.raises(ToolError, match=cause), loaded(fault) as rig:
        run(rig, "host", SOURCE, SPAN)


def test_a_run_after_a_stall_is_right():
    with loaded("s2mm stalls") as rig:
        with pytest.raises(ToolError):
            run(rig, "host", SOURCE, SPAN)
        board.faults.clear()
        checked_counts(rig, "host", SOURCE, SPAN)


@pytest.mark.parametrize("origin", SOURCES)
def test_a_reset_in_mid_run_gives_no_count(origin):
    with loaded() as rig:
        rig.on_poll = lambda: board.configure(board.design)
        with pytest.raises(ToolError, match="was reset"):
            run(rig, origin, SOURCE, SPAN)


def test_files_of_another_bitstream_are_noticed(tmp_path):
    other = overlay(tmp_path, "0123456789abcdef")
    with pytest.raises(InputError, match=f"holds build {BUILD_ID}"), loaded(bitstream=other):
        pass


def test_a_boot_image_with_a_faster_pll_does_not_overclock_the_rig():
    with loaded(pll_mhz=1500):
        assert board.clocks_at_download == [pytest.approx(100, abs=0.01)]


def test_a_clock_that_the_pll_cannot_make_is_rounded_down(tmp_path):
    """The nearest to 125 MHz is 1,400 / 11, which pynq 4.0 would choose, and which is too fast."""
    with (
        pytest.warns(RigWarning, match="timed for 125 MHz, but .* 116.66"),
        loaded(bitstream=overlay(tmp_path, clock_mhz=125), pll_mhz=1400),
    ):
        assert board.clocks_at_download == [pytest.approx(1400 / 12, abs=0.01)]


def test_a_clock_that_is_raised_is_refused_before_any_frame():
    with loaded() as rig:
        pynq.Clocks.fclk0_mhz = 125
        with pytest.raises(ToolError, match=r"set to 12[45].* MHz, but rig\.bit was timed for 100"):
            run(rig, "host", SOURCE, SPAN)
    assert board.dma.sent == []


def test_it_loads_after_the_last_bitstream_was_deleted(tmp_path):
    with loaded(bitstream=overlay(tmp_path)):
        (tmp_path / "rig.bit").unlink()
    with closing(PynqLink(BITSTREAM)) as link:
        checked_counts(Rig(link, DECODER), "chip", SOURCE, SPAN)


def test_one_run_at_a_time_has_the_fpga():
    with loaded(), pytest.raises(ToolError, match="another ldpc-rig is using"):
        PynqLink(BITSTREAM)


def test_memory_that_has_run_out_is_named():
    board.power_on()
    board.memory.capacity = 600_000
    with pytest.raises(ToolError, match="contiguous memory"):
        PynqLink(BITSTREAM)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"board": OTHER_BOARD}, ToolError, f"built for {OTHER_BOARD}"),
        ({"rig_cell": "other"}, InputError, "no cell rig_0"),
    ],
)
def test_an_overlay_for_something_else(tmp_path, options, error, cause):
    with pytest.raises(error, match=cause):
        PynqLink(overlay(tmp_path, **options))


@pytest.mark.parametrize("suffix", [".hwh", ".json"])
def test_a_file_that_was_not_copied(tmp_path, suffix):
    folder = shutil.copytree(BITSTREAM.parent, tmp_path / "copy")
    (folder / BITSTREAM.name).with_suffix(suffix).unlink()
    with pytest.raises(InputError, match=f"rig{suffix} is missing"):
        PynqLink(folder / BITSTREAM.name)
