"""The real driver against the RTL bridge, through its pins."""

from contextlib import closing

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import RigError, ToolError
from ldpc_rig.links.uart import PortLink, UartLink
from ldpc_rig.links.uart_frames import Frame, Kind
from ldpc_rig.links.uart_operations import Op, Operation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.uart_design import uart_rig_design
from tests.doubles.faults import plant
from tests.doubles.lines import MISHAPS, Line, noisy, on_socket, on_terminal
from tests.doubles.uart_pins import BAUD, PinPort, quick
from tests.rig.benches import SOURCES, assert_decisions_are_the_references, checked_counts, point, run

DECODER = make_decoder("gdbf", load_code("tanner-155"), {})
SOURCE = point(DECODER, "0.06")
SPAN = range(2**32 - 100, 2**32 + 200)
"""Its input and output each fill the bridge's buffers several times, and its failures the rig's list."""


@pytest.fixture
def pins():
    return PinPort(quick(uart_rig_design(DECODER)))


def both_sources_equal_the_reference(link, span=SPAN):
    rig = Rig(link, DECODER)
    return [checked_counts(rig, origin, SOURCE, span) for origin in SOURCES][-1]


@pytest.mark.parametrize("reach", [on_terminal, on_socket])
def test_pyserial_gives_the_models_counts_with_one_byte_in_1000_spoilt(pins, reach):
    line = noisy(pins, 0.001)
    with reach(line) as address, closing(UartLink(address, timeout_s=120)) as link:
        counts = both_sources_equal_the_reference(link)
    assert 64 < counts.frame_errors < counts.frames
    for noise in (line.outward, line.inward):
        assert all(noise.mishaps[mishap] >= 2 for mishap in MISHAPS)


@pytest.mark.regress
@pytest.mark.parametrize(
    ("code", "decoder", "settings", "crossover", "rate"),
    [
        ("tanner-155", "gdbf", {}, "0.06", 0.003),
        ("dv3-1296", "pgdbf", {}, "0.035", 0.001),
        ("ccsds-128-64", "minsum", {}, "0.06", 0.001),
    ],
)
def test_long_runs_and_other_decoders_on_a_noisy_line(code, decoder, settings, crossover, rate):
    decoder = make_decoder(decoder, load_code(code), settings)
    link = PortLink(noisy(PinPort(quick(uart_rig_design(decoder))), rate))
    rig = Rig(link, decoder)
    for origin in SOURCES:
        assert checked_counts(
            rig, origin, point(decoder, crossover), range(200_000 // decoder.code.n)
        ).failures.size
    assert link.retries > 50


def test_a_clean_line_needs_no_retry_and_a_range_few_turns(pins):
    link = PortLink(pins)
    rig = Rig(link, DECODER)
    assert rig.build_id == rig_design(DECODER, stream_width=32).build_id
    captured = rig.run_on_chip(SOURCE, SPAN, capture=True)
    assert_decisions_are_the_references(DECODER, SOURCE.frames(SPAN), captured.decisions)
    quiet = point(DECODER, "0.02")
    rig.load(quiet)
    turns, octets = link.turns, link.bytes_sent + link.bytes_received
    checked_counts(rig, "chip", quiet, range(5000))
    assert link.turns - turns <= 8
    assert link.bytes_sent + link.bytes_received - octets < 1000
    assert link.retries == 0


@pytest.mark.parametrize("error", [-0.03, 0.03])
def test_the_rates_may_differ_by_3_percent(pins, error):
    pins.set_baud(BAUD * (1 + error))
    link = PortLink(pins)
    both_sources_equal_the_reference(link, range(20))
    assert link.retries == 0


@pytest.mark.parametrize("baud", [9600, 57600, 230400])
def test_a_wrong_baud_rate_is_named_and_does_the_board_no_harm(pins, baud):
    pins.set_baud(baud)
    with pytest.raises(ToolError, match=f"at {baud} baud; .* --baud is the rate it was built for"):
        PortLink(pins, timeout_s=0.1)
    pins.set_baud(BAUD)
    both_sources_equal_the_reference(PortLink(pins), range(10))


def _at_request(number, action):
    """For `Line.outward`."""
    requests = []

    def outward(data):
        requests.append(data)
        return action(data) if len(requests) == number else data

    return outward


@pytest.mark.parametrize("origin", SOURCES)
@pytest.mark.parametrize("request_number", [1, 2, 3, 5])
def test_a_reset_of_the_board_is_noticed_and_gives_no_count(pins, origin, request_number):
    line = Line(pins)
    rig = Rig(PortLink(line), DECODER)
    rig.load(SOURCE)
    line.outward = _at_request(request_number, lambda data: pins.reset() or data)
    for _ in range(2):
        with pytest.raises(ToolError, match="was reset"):
            run(rig, origin, SOURCE, range(40))
    checked_counts(Rig(PortLink(pins), DECODER), origin, SOURCE, range(10))


@pytest.mark.parametrize("share_sent", [0.5, 1])
def test_a_host_that_died_in_mid_transfer_leaves_nothing_for_the_next(pins, share_sent):
    """It leaves half a request, or else a reply on its way, and words in both buffers."""

    def die(data):
        pins.write(data[: int(len(data) * share_sent)])
        raise KeyboardInterrupt

    line = Line(pins)
    rig = Rig(PortLink(line), DECODER)
    rig.load(SOURCE)
    line.outward = _at_request(4, die)
    with pytest.raises(KeyboardInterrupt):
        run(rig, "host", SOURCE, SPAN)
    both_sources_equal_the_reference(PortLink(pins), range(7, 30))


def test_a_run_after_ctrl_c_on_the_same_link_is_right(pins):
    def interrupt(_):
        raise KeyboardInterrupt

    line = Line(pins)
    rig = Rig(PortLink(line), DECODER)
    rig.load(SOURCE)
    line.outward = _at_request(4, interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(rig, "host", SOURCE, SPAN)
    checked_counts(rig, "host", SOURCE, range(7, 30))


def test_a_stale_reply_in_the_terminal_is_not_taken_for_ours(pins):
    pins.write(Frame(Kind.HELLO, 1).encode())
    assert pins.read(0.1)
    pins.write(Frame(Kind.REQUEST, 2, Operation(Op.READ, 200).encode()).encode())
    with on_terminal(pins) as path, closing(UartLink(path, timeout_s=120)) as link:
        both_sources_equal_the_reference(link, range(10))


def test_a_second_host_on_the_line_ends_the_first_ones_session(pins):
    first = Rig(PortLink(pins), DECODER)
    PortLink(pins)
    with pytest.raises(ToolError, match="another host took it over"):
        run(first, "chip", SOURCE, range(10))


@pytest.mark.regress
@pytest.mark.parametrize(
    "fault",
    [
        "a retry is carried out again",
        "the CRC is not checked",
    ],
)
def test_a_bridge_that_mishandles_noise_does_not_pass(fault):
    pins = PinPort(plant(quick(uart_rig_design(DECODER)), fault))
    both_sources_equal_the_reference(PortLink(pins), range(40))
    with pytest.raises((AssertionError, RigError)):
        rig = Rig(PortLink(noisy(pins, 0.001)), DECODER, stall_timeout_s=5)
        for origin in SOURCES * 3:
            checked_counts(rig, origin, SOURCE, SPAN)
