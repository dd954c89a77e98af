"""What goes into a build: its id, its limits, its lint and its generated registers."""

import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import design as design_module
from ldpc_rig.rig import rig_design
from ldpc_rig.toolchain.design import read_source
from scripts.checks.lint_rtl import lint
from tests.doubles.faults import edited
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy
from tests.doubles.wire import Wire
from tests.rig.benches import SHAPES, toy_rig

CHECKOUT = Path(__file__).resolve().parents[3]
CODE = marked_code(101)


def build_id(decoder, **options):
    return re.search(r"BuildId = 64'h(\w+);", rig_design(decoder, **options).files["rig_build_pkg.sv"])[1]


def toy_with(**manifest_fields):
    class Changed(Toy):
        def manifest(self):
            return replace(super().manifest(), **manifest_fields)

    return Changed(CODE, {})


def test_the_rig_reports_its_build_id():
    rig = toy_rig("narrow", CODE)
    assert rig.build_id == build_id(rig.decoder, **SHAPES["narrow"][1])


def test_run_time_settings_and_loaded_codes_keep_the_build_id():
    assert build_id(Toy(marked_code(700), {"iterations": 3, "salt": 9})) == build_id(Toy(CODE, {}))
    tanner = load_code("tanner-155")
    tuned = make_decoder("pgdbf", tanner, {"iterations": 7, "p0": 0.5, "warmup": 0})
    assert build_id(tuned) == build_id(make_decoder("pgdbf", tanner))


def test_each_build_time_choice_changes_the_build_id():
    tanner = load_code("tanner-155")
    ids = [
        build_id(Toy(CODE, {})),
        build_id(Toy(CODE, {}), lanes=2),
        build_id(Toy(CODE, {}), stream_width=64),
        *(build_id(Toy(CODE, {name: 5})) for name in ("bits", "beat_values", "max_frame", "slots")),
        build_id(make_decoder("pgdbf", tanner)),
        build_id(make_decoder("pgdbf", tanner, {"rng": "ivrg"})),
        build_id(make_decoder("pgdbf", tanner, {"sequence_length": 31})),
        build_id(make_decoder("pgdbf", load_code("dv3-1296"))),
    ]
    assert len(set(ids)) == len(ids)


@pytest.mark.parametrize("changed", ["toy_decoder.sv", "fifo.sv", "scorer.sv", "rig_pkg.sv", "rig_regs.sv"])
def test_an_edit_to_the_rtl_changes_the_build_id(changed, monkeypatch):
    before = build_id(Toy(CODE, {}))
    monkeypatch.setattr(
        design_module, "read_source", lambda path: read_source(path) + "\n" * (path.name == changed)
    )
    assert build_id(Toy(CODE, {})) != before


@pytest.mark.parametrize(
    ("decoder", "options", "reason"),
    [
        (Toy(CODE, {}), {"lanes": 0}, "1 to 85 lanes, not 0"),
        (Toy(CODE, {}), {"lanes": 86}, "1 to 85 lanes, not 86"),
        (Toy(CODE, {}), {"stream_width": 40}, "multiple of 32 bits, and 40 is not"),
        (Toy(CODE, {}), {"stream_width": 0}, "multiple of 32 bits, and 0 is not"),
        (toy_with(beat_values=1, max_frame=2**20 + 1), {}, "frames of up to 1048576 bits"),
    ],
)
def test_an_impossible_rig_is_refused(decoder, options, reason):
    with pytest.raises(InputError, match=reason):
        rig_design(decoder, **options)


@pytest.mark.parametrize(("values_per_clock", "cores"), [(1, 1), (4, 1), (5, 2), (24, 6), (1000, 12)])
def test_the_soft_source_keeps_up_with_the_decoder_up_to_a_beat_a_clock(values_per_clock, cores):
    design = rig_design(toy_with(beat_values=48, values_per_clock=values_per_clock))
    assert f" Generators = {cores};" in design.files["rig_build_pkg.sv"]
    assert (design.build_id == build_id(toy_with(beat_values=48))) == (cores == 1)


def test_a_decoder_may_hold_a_frame_for_every_tag():
    assert "Tags = 256;" in rig_design(Toy(CODE, {"slots": 256})).files["rig_build_pkg.sv"]


@pytest.mark.parametrize("task", ["$error", "$fatal"])
def test_a_failed_parameter_check_stops_the_build(task):
    arguments = '1, "too wide"' if task == "$fatal" else '"too wide"'
    check = f"  if (BeatValues > 8) begin : g_bad\n    {task}({arguments});\n  end\nendmodule"
    with pytest.raises(ToolError, match="too wide"):
        build_simulation(edited(rig_design(Wire(CODE, {})), "wire_decoder.sv", "endmodule", check))


def test_a_decoder_cannot_replace_a_module_of_the_rig():
    design = rig_design(Wire(CODE, {}))
    clash = "endmodule\n" + design.files["common/fifo.sv"]
    with pytest.raises(ToolError, match=r"Duplicate declaration of module: 'fifo'"):
        build_simulation(edited(design, "wire_decoder.sv", "endmodule", clash))


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        *SHAPES.values(),
        ({"bits": 8, "beat_values": 1, "max_frame": 101, "slots": 1}, {"lanes": 2}),
        ({"bits": 2, "beat_values": 256, "max_frame": 512, "slots": 2}, {"lanes": 4, "stream_width": 128}),
        ({"bits": 1, "beat_values": 1000, "max_frame": 2500, "slots": 1}, {}),
    ],
)
def test_rigs_with_many_beats_and_bits_draw_no_warning(settings, options):
    design = rig_design(Toy(CODE, settings), **options)
    lint(design)
    with pytest.raises(ToolError, match="UNUSEDSIGNAL"):
        lint(edited(design, "scorer.sv", "endmodule", "logic spare;\nendmodule"))


def test_a_rig_without_the_optional_ports_draws_no_warning():
    lint(rig_design(Wire(CODE, {})))


def test_the_generated_registers_are_current(tmp_path):
    subprocess.run([sys.executable, CHECKOUT / "scripts" / "generate_registers.py", tmp_path], check=True)
    generated = [path.relative_to(tmp_path) for path in tmp_path.rglob("*") if path.is_file()]
    assert len(generated) == 4
    stale = [path for path in generated if (tmp_path / path).read_text() != (CHECKOUT / path).read_text()]
    assert stale == [], "run `make registers`"
