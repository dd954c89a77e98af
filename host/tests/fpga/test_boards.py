"""Boards' folders, their clocks, and what `build` refuses before any long step."""

import json
import re
import shutil
from decimal import Decimal
from fractions import Fraction

import pytest

from ldpc_rig.cli import main
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError
from ldpc_rig.fpga.area import Area, area_of_cells
from ldpc_rig.fpga.board import board_names, load_board, megahertz
from ldpc_rig.fpga.clocks import choose_clock, clock_at_most
from ldpc_rig.fpga.speed import estimate_speed, speed_point
from ldpc_rig.fpga.target import Target
from ldpc_rig.frames import Awgn, Bsc
from ldpc_rig.rig.description import SOURCES
from tests.support.commands import ROOT, words

DECODER = "--code tanner-155 --decoder gdbf"


@pytest.fixture
def own_board(tmp_path):
    return shutil.copytree(ROOT / "boards" / "ulx3s", tmp_path / "my board")


def edit(folder, old, new):
    file = folder / "board.toml"
    file.write_text(file.read_text().replace(old, new))


def test_a_users_board_lies_anywhere_and_may_replace_a_common_file(own_board, tmp_path):
    (own_board / "board_reset.sv").write_bytes(b"\xef\xbb\xbf// mine\r\n")
    assert main(words("build --project-only", DECODER, "--board", own_board, "--out", tmp_path / "p")) == 0
    assert (tmp_path / "p/src/board/board_reset.sv").read_text() == "// mine\n"
    assert json.loads((tmp_path / "p/record.json").read_text())["board"] == "my-board"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"uart"', '"usb"', "line 3: .*link must be one of uart, pynq"),
        ("LFE5U-85F-6BG381C", "x; exec rm", "part must be the maker's number"),
        ("LFE5U-85F-6BG381C", "xc7a35t", "is not an ECP5's part number"),
        ("clock_mhz = 25", "", "clock_mhz is missing"),
        ("luts = 83_640", "luts = -1", "luts must be a whole number"),
        ("max_baud", "max_bod", "did you mean max_baud"),
    ],
)
def test_a_mistake_in_a_board_is_named(own_board, old, new, cause):
    edit(own_board, old, new)
    with pytest.raises(InputError, match=cause):
        load_board(str(own_board))


@pytest.mark.parametrize("name", ["ulx3s", "arty-a7"])
def test_the_pins_are_the_tops_ports(name):
    board = load_board(name)
    pins = "".join(board.files[file] for file in board.constraints)
    placed = re.findall(r'LOCATE COMP "(\w+)"', pins) or re.findall(r"PACKAGE_PIN.*get_ports (\w+)", pins)
    top = board.files.get("board_top.sv") or (ROOT / "boards/common/uart/board_top.sv").read_text()
    assert sorted(placed) == sorted(re.findall(r"(?:input|output) +logic (\w+)", top))


@pytest.mark.parametrize(
    ("baud", "nearest"), [(115_200, None), (921_600, None), (2_000_000, None), (2_400_000, "2000000")]
)
def test_a_rate_that_the_usb_adapter_cannot_make_draws_a_warning(baud, nearest, caplog):
    Target.of(load_board("ulx3s"), make_decoder("gdbf", load_code("tanner-155")), baud=baud)
    assert re.findall(r"comes no closer than (\d+)", caplog.text) == [nearest] * bool(nearest)


@pytest.mark.parametrize("name", board_names())
@pytest.mark.parametrize("mhz", [20, 25, 37, 100])
def test_a_clock_is_close_and_never_faster_than_asked(name, mhz):
    assert 0.95 * mhz < choose_clock(load_board(name), Fraction(mhz)).mhz <= 1.001 * mhz


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--board ulx3", "did you mean ulx3s"),
        ("--board ulx3s --clock fast", "--clock must be a frequency"),
        ("--board ulx3s --clock 900", "makes clocks from"),
        ("--board ulx3s --baud 12000000", "takes up to 3000000 baud"),
        ("--board kv260 --baud 9600", "has no baud rate"),
        ("--board ulx3s --bsc 0.01,0.02", "give only one"),
        ("--board ulx3s --only bsc --ebn0 3", "with --only bsc the rig cannot make the noise of"),
        ("--board ulx3s --lanes auto --generators 2", "chooses the generators too"),
        ("--board ulx3s --lanes 3 --generators 2", "2 generators cannot serve 3 lanes"),
        ("--board ulx3s --generators 0", "generators must be"),
        ("--board ulx3s --lanes auto --out .", "holds other files"),
        ("--board ulx3s --out .", "holds other files"),
    ],
)
def test_bad_options_are_refused(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").touch()
    assert main(words("build", DECODER, options)) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def speed_of(channel, board="ulx3s"):
    decoder = make_decoder("gdbf", load_code("tanner-155"))
    return estimate_speed(Target.of(load_board(board), decoder), speed_point(decoder, SOURCES, channel))


def test_speed_is_estimated_from_simulated_clocks_beside_the_kernel():
    speed = speed_of(None)
    assert 1 < speed.clocks_per_frame < 6
    assert speed.board_frames_per_second == 25e6 / speed.clocks_per_frame
    assert speed.kernel_frames_per_second > 0


def test_the_estimate_names_what_limits_the_rate():
    assert speed_of(Bsc(Decimal("0.002"))).limit == "decoder"
    # One generator gives four of the 155 values a clock.
    soft = speed_of(Awgn(Decimal(11), load_code("tanner-155").rate))
    assert (soft.limit, round(soft.clocks_per_frame), round(soft.noise_clocks_per_frame)) == ("noise", 39, 39)
    # One frame in 200 fails, and 115,200 baud carry 461 failures a second.
    noisy = speed_of(Bsc(Decimal("0.02")))
    assert noisy.limit == "link"
    assert 85_000 < noisy.link_frames_per_second < 110_000


@pytest.mark.parametrize("name", board_names())
def test_a_suggested_clock_is_one_that_the_board_makes(name):
    board = load_board(name)
    for limit in (1, 33, 57, 1000):
        mhz = clock_at_most(board, Fraction(limit))
        assert float(choose_clock(board, megahertz(f"{mhz:g}")).mhz) == pytest.approx(mhz, rel=2e-3)
        assert 0.9 * limit < mhz <= limit or limit in (1, 1000)


def test_carry_cells_and_lut_ram_count_as_luts():
    cells = {"LUT4": 10, "CCU2C": 3, "TRELLIS_DPR16X4": 1, "TRELLIS_FF": 7, "RAMB36E1": 2, "PFUMX": 9}
    assert area_of_cells(cells) == Area(luts=22, registers=7, block_rams=4)
