import subprocess

import numpy as np
import pytest

import ldpc_rig as api
from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.c_model import HEADER
from ldpc_rig.errors import DecoderFault, InputError
from tests.support.commands import counted, document, ldpc_rig
from tests.support.own_decoders import KINDS, edit, foreign

pytestmark = pytest.mark.filterwarnings("ignore::ldpc_rig.RigWarning")


def run_port_steps(folder, code):
    steps = [
        step
        for name, step in Regression(make_decoder(folder, load_code(code))).steps(0)
        if "source" not in name
    ]
    return [step() for step in steps]


@pytest.mark.parametrize("kind", KINDS)
def test_behind_its_adapter_a_foreign_core_keeps_the_contract_and_equals_its_reference(tmp_path, kind):
    assert len(run_port_steps(foreign(tmp_path, kind), KINDS[kind][1])) == 9


@pytest.mark.parametrize(
    ("old", "new", "seen"),
    [
        (
            "assign m_axis_tlast = place + OUT_BITS >=",
            "assign m_axis_tlast = place + 2 * OUT_BITS >=",
            "the core sent 38 transfers where 39 were expected",
        ),
        ("m_axis_tvalid && m_axis_tready", "m_axis_tvalid", "did not come back|a failed assertion"),
    ],
)
def test_the_adapter_does_not_hide_a_cores_faults(tmp_path, old, new, seen):
    edit(foreign(tmp_path) / "rtl" / "core.v", old, new)
    with pytest.raises(DecoderFault, match=seen):
        run_port_steps(tmp_path, "tanner-155")


def test_a_core_that_gives_only_information_bits_is_counted_on_those(tmp_path):
    """This one returns its input's signs."""
    run = [
        "run --code ccsds-128-64 --bsc 0.01 --frames 3000 --json --decoder",
        foreign(tmp_path, "never waits"),
    ]
    found = [
        document(ldpc_rig(*run, on, cwd="/")) for on in ("", "--on verilator", "--on verilator --source chip")
    ]
    assert counted(found[0]) == counted(found[1]) == counted(found[2])
    (point,) = found[2]["points"]
    assert (point["count"], point["bit_errors"]) == ("info", point["info_bit_errors"])
    assert point["ber"] == pytest.approx(0.01, rel=0.1)
    assert point["fer"] == pytest.approx(1 - 0.99**64, rel=0.1)


def test_a_reference_in_c_or_as_a_library_equals_the_one_in_python_though_it_has_globals(tmp_path):
    python, c = (
        foreign(tmp_path / "p"),
        foreign(tmp_path / "c", reference={"python": None, "c": "reference.c"}),
    )
    built = foreign(tmp_path / "b", reference={"python": None, "library": "ref.so"})
    subprocess.run(
        ["cc", "-shared", "-fPIC", f"-I{HEADER.parent}", "reference.c", "-o", "ref.so"], cwd=built, check=True
    )
    for code, spoil in (("tanner-155", 1), ("ccsds-128-64", 1), ("ccsds-128-64", 0), ("tanner-155", 1)):
        llrs = np.random.default_rng(spoil).normal(2, 3, (20, load_code(code).n))
        expected, *others = (
            api.decode(code, folder, {"spoil": spoil}, llrs=llrs) for folder in (python, c, built)
        )
        assert [expected.differing_frames(other).tolist() for other in others] == [[], []]
    with pytest.raises(InputError, match="refuses dv4-1296"):
        api.decode("dv4-1296", c, llrs=np.ones(1296))
    assert document(ldpc_rig("run --code tanner-155 --ebn0 3 --frames 500 --json --decoder", c))["points"]


def test_a_vivado_project_takes_its_memory_file_along(tmp_path):
    build = "build --board arty-a7 --code tanner-155 --project-only --out"
    assert ldpc_rig(build, tmp_path / "p", "--decoder", foreign(tmp_path / "d")).returncode == 0
    (data,) = (tmp_path / "p").glob("*.mem")
    assert data.name in (tmp_path / "p" / "settings.tcl").read_text()
    assert f'$readmemh("{data.name}"' in (tmp_path / "p/src/decoder/rig_user_core.sv").read_text()


@pytest.mark.regress
def test_it_synthesises(tmp_path):
    core = foreign(tmp_path, "5g") / "rtl" / "core.v"
    # The core's 48 dividers would take Yosys longer than the time-out.
    core.write_text(core.read_text().replace("%INPUTS", "").replace("%4", "&3"))
    area = document(ldpc_rig("synth --fpga ecp5 --code 5g-150-44 --json --decoder", tmp_path))
    assert {"core", "axis_packer"} <= {module["name"] for module in area["modules"] if module["luts"]}
