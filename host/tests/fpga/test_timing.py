"""The slowest path through the logic of tiny designs."""

import pytest

from ldpc_rig.errors import InputError
from ldpc_rig.fpga import synthesis
from ldpc_rig.fpga.timing import suggested_mhz
from ldpc_rig.rig.design import common_files
from ldpc_rig.toolchain.design import Design

both_families = pytest.mark.parametrize("family", ["xc7", "ecp5"])

PORTS = "(input logic clk_i, write_i, input logic [31:0] a_i, b_i, output logic [31:0] y_o)"


def design(body, others=""):
    """Put `body` one level down, where names must be hierarchical."""
    text = f"{others}\nmodule part {PORTS};\n{body}\nendmodule\n"
    text += f"module top {PORTS};\npart u_part (.*);\nendmodule\n"
    return Design("top", {"dsp_adder.sv": common_files()["common/dsp_adder.sv"], "top.sv": text})


def synthesised(body, family):
    return synthesis.synthesise(design(body), family, [], "a test")


def ends(path):
    return path.start.partition("[")[0], path.end.partition("[")[0]


@both_families
def test_a_longer_chain_is_slower_and_its_ends_are_named(family):
    chain = """
      logic [{0}:0] from_q, to_q;
      always_ff @(posedge clk_i) begin
        from_q <= a_i;
        to_q <= from_q + 1'b1;
        y_o <= to_q ^ b_i;
      end"""
    short, long = (synthesised(chain.format(top_bit), family).slowest_path for top_bit in (11, 31))
    assert 0.5 < short.delay_ns < long.delay_ns < 4
    assert ends(long) == ("u_part.from_q", "u_part.to_q")


@pytest.mark.parametrize(("family", "clock_to_out_ns"), [("xc7", 2.454), ("ecp5", 5.83)])
def test_a_path_from_a_block_ram_is_seen(family, clock_to_out_ns):
    found = synthesised(
        """
        logic [31:0] words[512], read_q, sum_q;
        always_ff @(posedge clk_i) begin
          if (write_i) words[a_i[8:0]] <= b_i;
          else read_q <= words[a_i[17:9]];
          sum_q <= read_q + b_i;
        end
        assign y_o = ~sum_q;""",
        family,
    )
    assert found.total.block_rams == 1
    assert found.slowest_path.delay_ns > clock_to_out_ns + 0.5
    assert ends(found.slowest_path) == ("u_part.words", "u_part.sum_q")


@pytest.mark.parametrize(("family", "address_bits"), [("xc7", 5), ("xc7", 7), ("xc7", 8), ("ecp5", 4)])
@pytest.mark.regress
def test_a_path_through_a_lut_rams_address_is_seen(family, address_bits):
    found = synthesised(
        f"""
        logic [1:0] words[2**{address_bits}];
        logic [31:0] sum;
        assign sum = a_i + b_i;
        always_ff @(posedge clk_i) if (write_i) words[sum[31-:{address_bits}]] <= b_i[1:0];
        assign y_o = 32'(words[sum[31-:{address_bits}]]) + b_i;""",
        family,
    )
    assert found.total.registers == 0
    assert ends(found.slowest_path) in [("a_i", "y_o"), ("b_i", "y_o")]


@pytest.mark.parametrize(("family", "multiplier_ns"), [("xc7", 2.69), ("ecp5", 3.93)])
@pytest.mark.regress
def test_a_path_through_a_multiplier_is_seen(family, multiplier_ns):
    found = synthesised("assign y_o = a_i[15:0] * b_i[15:0];", family)
    assert found.total.multipliers == 1
    assert multiplier_ns <= found.slowest_path.delay_ns < multiplier_ns + 0.5
    assert ends(found.slowest_path) in [("a_i", "y_o"), ("b_i", "y_o")]


def test_a_dsp_adder_is_timed_by_its_own_parameters():
    path = synthesised(
        """
        logic [31:0] first;
        dsp_adder u_first (.enable_i(write_i), .sum_o(first), .*);
        dsp_adder u_second (.enable_i(write_i), .a_i(first), .sum_o(y_o), .*);""",
        "xc7",
    ).slowest_path
    # The P register's clock-to-out, and the set-up of A without the multiplier.
    assert path.delay_ns == pytest.approx(0.329 + 1.441)
    assert ends(path) == ("u_part.u_first.u_dsp", "u_part.u_second.u_dsp")


@pytest.mark.regress
def test_a_path_to_a_pin_without_a_set_up_time_ends_at_its_cell():
    path = synthesised("dsp_adder u_adder (.enable_i(a_i * b_i > 5), .sum_o(y_o), .*);", "xc7").slowest_path
    assert path.end == "u_part.u_adder.u_dsp"


@both_families
def test_paths_start_and_end_at_the_ports_of_the_decoder(family):
    around = design(
        """
        logic [31:0] given;
        rig_decoder u_decoder (.taken_i(given + 32'd12345), .given_o(given));
        assign y_o = ~given;""",
        "module rig_decoder (input logic [31:0] taken_i, output logic [31:0] given_o); endmodule",
    )
    path = synthesis.synthesise_around_decoder(around, family).slowest_path
    assert ends(path) == ("u_part.u_decoder.given_o", "u_part.u_decoder.taken_i")


@both_families
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("assign y_o = a_i ^ (b_i & {y_o[0], y_o[31:1]});", "loop"),
        ("always_latch if (write_i) y_o = a_i ^ b_i;", "latch"),
    ],
    ids=["loop", "latch"],
)
@pytest.mark.regress
def test_what_cannot_be_timed_still_has_an_area_and_warns_each_time(family, body, reason, caplog):
    for _ in range(2):
        caplog.clear()
        found = synthesised(body, family)
        assert found.total.luts > 0
        assert found.slowest_path is None
        assert "no logic delay for a test" in caplog.text
        assert reason in caplog.text


def test_the_suggested_clock_leaves_room_for_wires():
    assert suggested_mhz(5.8, "xc7") == 57
    assert suggested_mhz(7.24, "ecp5") == 32
    assert suggested_mhz(5000, "ecp5") == 1
    with pytest.raises(InputError, match="no family"):
        suggested_mhz(5.8, "ice40")
    with pytest.raises(InputError, match="above 0"):
        suggested_mhz(0, "xc7")
