"""The catalogue of faults that tests plant in a copy of the RTL."""

from dataclasses import replace

from ldpc_rig.toolchain.design import Design

# For each fault: the file, a text that stands once in it, and what takes its place.
FAULTS = {
    "the filter is blind to most of a beat": (
        "beat_filter.sv",
        "& counted) != '0;",
        "& counted >> 47) != '0;",
    ),
    "the decoder wears out": (
        "decoder_lanes.sv",
        "assign out_converged_o = converged[out_lane];",
        "logic [9:0] frames_q;\n  always_ff @(posedge clk_i) frames_q <= rst_i ? '0 : frames_q + "
        "10'(out_valid_o && out_ready_i);\n  assign out_converged_o = converged[out_lane] && frames_q < "
        "10'd900;",
    ),
    "a deserialiser moves while it waits": (
        "deserialiser.sv",
        "if (take) words_q",
        "if (in_valid_i) words_q",
    ),
    "every fourth error is dropped": (
        "error_placer.sv",
        "hits[i] = inside_q[i]",
        "hits[i] = i < 3 && inside_q[i]",
    ),
    "two columns change places": (
        "error_placer.sv",
        "<= positions_q[i][7:0];",
        "<= positions_q[i][7:0] ^ 8'(positions_q[i][10:1] == 1);",
    ),
    "a carried row is lost": ("error_placer.sv", "pattern = carried;", "pattern = '0;"),
    "the list's margin is too small": ("failure_list.sv", "OnTheirWay = 9", "OnTheirWay = 5"),
    "a fifo pops when it is empty": ("fifo.sv", "pop_i && level_o != '0", "pop_i"),
    "checks take OR for XOR": ("flip_checks.sv", "^=", "|="),
    "the decoder hangs": (
        "flip_decoder.sv",
        "!finished && !waiting",
        "!finished && !waiting && out_iterations_o != 16'd12",
    ),
    "the count carries over from a failed frame": (
        "flip_decoder.sv",
        "out_iterations_o <= '0;",
        "out_iterations_o <= 16'(busy_q && !out_converged_o);",
    ),
    "the decoder stops an iteration early": ("flip_decoder.sv", "== limit_q", "== limit_q - 1'b1"),
    "the LFSR draws from the wrong bits": ("flip_lfsr.sv", "state_d[13:6]", "state_d[12:5]"),
    "the maximum misses the top levels": ("flip_maximum.sv", "level <= MaxLevel", "level < MaxLevel - 1"),
    "the registers are those of synthesis": ("flip_register.sv", "`ifdef SYNTHESIS", "`ifndef SYNTHESIS"),
    "a gearbox keeps what it should flush": ("gearbox.sv", "bits_kept = flush_i ? '0 : ", "bits_kept = "),
    "crowded cells are not scanned": ("guided_search.sv", "&& cells_q[i].crowded;", "&& 1'b0;"),
    "failures are listed only when capturing": (
        "lane_group.sv",
        "score.bit_errors != '0;",
        "score.bit_errors != '0 && run_i.capture;",
    ),
    "the last group's filter is blind": (
        "lane_group.sv",
        ".wrong_i       (held_wrong)",
        ".wrong_i       (held_wrong && Group == 0)",
    ),
    "the pipeline runs an iteration too many": (
        "nb_control.sv",
        "iterations >= limit_i",
        "iterations > limit_i",
    ),
    "a bubble has the wrong owner": ("nb_decorrelation.sv", "3, 3, 4, 4", "3, 3, 3, 4"),
    "the merger breaks ties the other way": ("nb_merger.sv", "<= b_i[j]", "< b_i[j]"),
    "smoothing takes a vote too few": ("ngdbf_decoder.sv", "17'(Smoothing) >=", "17'(Smoothing) >"),
    "a threshold adapts late": ("ngdbf_fixed_node.sv", "state_of(Events[i] - 1,", "state_of(Events[i],"),
    "a bin gives its neighbour's value": (
        "noise_engine.sv",
        "'(LowestValue);",
        "'(LowestValue + int'(counts[i] == 2));",
    ),
    "the source's count of errors wraps": ("noise_engine.sv", "+ 9'(errors)", "+ 9'(errors[1:0])"),
    "sums saturate a step too low": ("qc_bit_back.sv", " && sum_t'(sum) != ~Largest;", ";"),
    "a link turns too soon": (
        "qc_ring_delay.sv",
        "for (int t = Phases - Turn; t < Phases;",
        "for (int t = Phases - Turn + 1; t < Phases;",
    ),
    "the LLRs stay in their units": ("qc_shift_column.sv", "rotated_llrs(llrs_q, Onward)", "llrs_q"),
    "the word is shifted back the wrong way": ("qc_shift_decoder.sv", "[column], 1)", "[column], Onward)"),
    "a layer's messages stay at their check": ("qc_shift_layered.sv", "[port], Onward)", "[port], 0)"),
    "an idle port keeps another layer's message": ("qc_shift_layered.sv", "{idle[port], ", "{1'b0, "),
    "a resizer never flushes": ("resizer.sv", ".flush_i(last_i)", ".flush_i(1'b0)"),
    "the decoder ignores ready": ("rig_decoder.sv", ".out_ready_i", ".out_ready_i(1'b1)"),
    "parity counts as information": ("scorer.sv", "(errors_q & info_q)", "(errors_q)"),
    "the scorer grows deeper than the queues allow": ("scorer.sv", ".Depth(4)", ".Depth(8)"),
    "the scorer hides failures": (
        "scorer.sv",
        "errors_q <= (bits_q ^ codeword) & counted;",
        "errors_q <= '0;",
    ),
    "the scorer wears out": (
        "scorer.sv",
        "errors_q <= (bits_q ^ codeword) & counted;",
        "errors_q <= age > 400_000 ? '0 : (bits_q ^ codeword) & counted;",
    ),
    "the scorer knows its age": (
        "scorer.sv",
        "  window_t errors_q,",
        "  int age = 0; always @(posedge clk_i) age <= age + 1;\n  window_t errors_q,",
    ),
    "a full buffer takes a word": ("stream_buffer.sv", "!= {1'b1, DepthBits'(0)}", "!= '1"),
    "a buffer repeats a word": ("stream_buffer.sv", "if (pop) head_q", "if (pop && !push) head_q"),
    "the stream's errors are counted at the wrong bits": ("stream_errors.sv", "& sent_q;", "& sent_q >> 1;"),
    "the last tag is taken twice": ("tag_table.sv", "(free & (free - 1'b1)) != '0", "free != '0"),
    "an index is stored without a frame": ("tag_table.sv", "if (take_i) indices", "indices"),
    "a retry is carried out again": (
        "uart_bridge.sv",
        "if (is_hello || is_next)",
        "if (is_hello || is_next || is_repeat)",
    ),
    "a write stays on the bus": (
        "uart_bridge.sv",
        "write || awvalid_o && !awready_i",
        "write || awvalid_o && !bvalid_i",
    ),
    "an elementary node breaks ties the other way": (
        "ems_elementary_node.sv",
        ".entry.cost < best",
        ".entry.cost <= best",
    ),
    "the sorter keeps a symbol twice": ("ems_sorter.sv", " && is_same == '0", ""),
    "the CRC is not checked": ("uart_deframer.sv", "crc_q == CrcResidue && ", ""),
    "a word is sent twice": (
        "uart_executor.sv",
        "push_o <= op_q == OpSend;",
        "push_o <= op_q == OpSend; word_address_o <= word_address_o;",
    ),
}


def plant(design: Design, fault: str) -> Design:
    return edited(design, *FAULTS[fault])


def edited(design: Design, file_suffix: str, old: str, new: str) -> Design:
    """Replace the one occurrence of `old` in the one file whose path ends so. The build id is kept."""
    names = [name for name in design.files if name.endswith(file_suffix)]
    assert len(names) == 1, f"{file_suffix} must name one file, and names {names}"
    text = design.files[names[0]]
    assert text.count(old) == 1, f"{names[0]} has {old!r} {text.count(old)} times, not once"
    assert new != old, "the edit changes nothing"
    return replace(design, files={**design.files, names[0]: text.replace(old, new)})
