"""Each proof holds for the RTL as it is, and fails at the right assertion for a copy with a fault."""

import pytest

from cocotb_tests.rig.shapes import Shape
from formal.prover import INDUCTION, SEARCH, refuted, with_harness
from ldpc_rig.errors import ToolError
from ldpc_rig.toolchain.design import Design, read_source
from ldpc_rig.toolchain.paths import rtl_root
from tests.doubles.faults import plant

pytestmark = [pytest.mark.regress, pytest.mark.timeout(1800)]

STREAMS = {
    "fifo": ("fifo", 2, 2),
    "buffer": ("stream_buffer", 2, 2),
    "deserialiser": ("deserialiser", 2, 5),
    "widening": ("gearbox", 3, 5),
    "narrowing": ("gearbox", 5, 3),
    "in pairs": ("gearbox", 4, 6),
    "whole words": ("resizer", 2, 4),
    "split words": ("resizer", 3, 2),
}
ANY_DATA = (
    "u_bridge.u_deframer.crc_q",
    "u_bridge.u_deframer.word_o",
    "u_bridge.u_framer.octet_q",
    "u_bridge.u_streams.u_output.out_data_o",
)
# The streams' proofs have this one, which would bring every bit of a buffer into the others.
NO_DATA = {"proved_apart": ["a_word_waits"]}


def stream(name):
    parameters = dict(zip(("Kind", "InWidth", "OutWidth"), STREAMS[name], strict=True))
    return with_harness(Shape().design(), "stream_proof"), parameters


def failure_list(groups):
    shape = Shape(lanes=groups, groups=groups, generators=groups, window_values=8)
    return with_harness(shape.design(), "failure_list_proof"), {"method": INDUCTION, **NO_DATA}


def tag_table(slots):
    return with_harness(Shape(slots=slots).design(), "tag_table_proof"), {}


def uart(_):
    links = {path.name: read_source(path) for path in (rtl_root() / "links").glob("*.sv")}
    design = Design("", {**Shape().design().files, **links})
    return with_harness(design, "uart_bridge_proof"), {"free": ANY_DATA, **NO_DATA}


@pytest.mark.parametrize(
    ("proof", "case"),
    [
        *((stream, name) for name in STREAMS),
        *((failure_list, groups) for groups in (1, 2)),
        # The table then has 7 and 8 tags.
        *((tag_table, slots) for slots in (1, 2)),
        (uart, None),
    ],
)
def test_it_is_proved(proof, case, tmp_path):
    design, options = proof(case)
    assert refuted(design, tmp_path, **options) is None


LOSES = "a_nothing_stays_behind a_the_oldest_comes_first a_nothing_is_made_up a_it_takes_what_it_needs"
# For each fault: the proof, its case, and the assertions of which one must fail.
REFUTED = {
    "a fifo pops when it is empty": (stream, "fifo", LOSES),
    "a full buffer takes a word": (stream, "buffer", f"{LOSES} a_no_read_of_a_word_being_written"),
    "a buffer repeats a word": (stream, "buffer", LOSES),
    "a deserialiser moves while it waits": (stream, "deserialiser", f"{LOSES} a_word_waits"),
    "a gearbox keeps what it should flush": (stream, "widening", "a_the_oldest_comes_first"),
    "a resizer never flushes": (stream, "split words", LOSES),
    "the list's margin is too small": (failure_list, 1, "a_no_failure_is_dropped"),
    "the scorer grows deeper than the queues allow": (failure_list, 2, "a_no_push_when_full"),
    "the last tag is taken twice": (tag_table, 1, "a_free_means_that_a_tag_is_free a_no_tag_is_out_twice"),
    "an index is stored without a frame": (tag_table, 1, "a_its_index_is_kept"),
    "a retry is carried out again": (uart, None, "a_a_request_starts_once"),
    "a write stays on the bus": (uart, None, "a_an_access_crosses_once"),
    "a word is sent twice": (uart, None, "a_an_operand_is_used_once"),
}


@pytest.mark.parametrize("fault", REFUTED)
def test_a_fault_refutes_it(fault, tmp_path):
    proof, case, assertions = REFUTED[fault]
    design, options = proof(case)
    options |= {"method": SEARCH}
    assert refuted(plant(design, fault), tmp_path, **options) in assertions.split()


def test_induction_does_not_prove_a_list_that_can_overflow(tmp_path):
    """The failure lies too far from reset for it to find, so it must end without a verdict."""
    design, options = failure_list(1)
    with pytest.raises(ToolError, match="UNKNOWN"):
        refuted(plant(design, "the list's margin is too small"), tmp_path, **options)
