"""`serve` as a virtual board, and the unit that starts it."""

import configparser
import os
import shlex
import shutil
import socket
import struct
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import ldpc_rig.links
from ldpc_rig.cli import main
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import ToolError
from ldpc_rig.links.uart import UartLink
from ldpc_rig.links.uart_port import SerialPort
from ldpc_rig.rig import Rig
from ldpc_rig.toolchain.paths import cache_root
from tests.doubles.lines import MISHAPS, noisy, on_socket, on_terminal
from tests.rig.benches import SOURCES, LinkWrapper, checked_counts, point, run
from tests.support.commands import counted, document
from tests.support.commands import ldpc_rig as command
from tests.support.virtual_board import virtual_board

OPTIONS = "--code tanner-155 --decoder gdbf"
DECODER = make_decoder("gdbf", load_code("tanner-155"), {})
SOURCE = point(DECODER, "0.06")
UNIT = Path(ldpc_rig.links.__file__).with_name("ldpc-rig-serve.service")


@pytest.fixture(scope="module")
def board():
    with virtual_board(OPTIONS) as board:
        yield board


def test_it_listens_on_loopback_and_gives_no_warning(board):
    assert board.on == f"uart:socket://127.0.0.1:{board.port}"
    assert "warning" not in board.log


@pytest.mark.parametrize("reach", [on_terminal, on_socket])
def test_pyserial_gives_the_models_counts_with_one_byte_in_1000_spoilt(board, reach):
    with closing(SerialPort(board.url, 115200)) as server:
        line = noisy(server, 0.001)
        with reach(line) as address, closing(UartLink(address, timeout_s=120)) as link:
            rig = Rig(link, DECODER)
            for origin in SOURCES:
                assert checked_counts(rig, origin, SOURCE, range(1500)).frame_errors > 64
    for noise in (line.outward, line.inward):
        assert all(noise.mishaps[mishap] >= 10 for mishap in MISHAPS)


@pytest.mark.parametrize("origin", SOURCES)
def test_it_outlives_a_host_that_vanishes_in_mid_run(board, origin):
    class Vanishes(LinkWrapper):
        def wait(self):
            self.inner.wait()
            connection = self.inner._port._serial._socket
            # A reset, and no orderly close.
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            connection.close()
            raise KeyboardInterrupt

        def end_streams(self):
            pass

    with closing(UartLink(board.url)) as link, pytest.raises(KeyboardInterrupt):
        run(Rig(Vanishes(link), DECODER), origin, SOURCE, range(20_000))
    with closing(UartLink(board.url)) as link:
        checked_counts(Rig(link, DECODER), origin, SOURCE, range(3, 50))


def test_a_port_in_use_is_refused_before_any_build(board, capsys):
    assert main(["serve", "--code", "dv4-1296", "--decoder", "gdbf", "--port", str(board.port)]) == 4
    assert "it is in use; choose another --port" in capsys.readouterr().err


def test_a_server_that_is_stopped_is_noticed_and_can_start_again_at_once():
    with virtual_board(OPTIONS) as board:
        with closing(UartLink(board.url)) as link:
            assert board.stop() == 130
            with pytest.raises(ToolError, match=r"lost the connection .* `ldpc-rig serve` still runs"):
                Rig(link, DECODER)
        board.restart()
        with closing(UartLink(board.url)) as link:
            checked_counts(Rig(link, DECODER), "chip", SOURCE, range(20))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "missing --code, --decoder"),
        (f"{OPTIONS} --on model", "give --on verilator or --on pynq:BITSTREAM"),
        (f"{OPTIONS} --on pynq:", "give --on verilator or --on pynq:BITSTREAM"),
        (f"{OPTIONS} --on pynq:rig.bit", "leave out --code"),
        (f"{OPTIONS} --on verilator --on pynq:rig.bit", "one server for each"),
        (f"{OPTIONS} --lanes 0", "lanes"),
        (f"{OPTIONS} --port 65536", "from 0 to 65535"),
        (f"{OPTIONS} --port -1", "from 0 to 65535"),
    ],
)
def test_bad_options_are_refused(arguments, message, capsys):
    assert main(["serve", "--port", "0", *arguments.split()]) == 2
    assert message in capsys.readouterr().err


def test_listening_beyond_loopback_draws_a_warning(monkeypatch, capsys):
    """The socket is really on loopback, and only says otherwise."""

    class Everywhere(socket.socket):
        def getsockname(self):
            return "0.0.0.0", 7

    def create_server(address, family):
        assert address == ("0.0.0.0", 7)
        listener = Everywhere()
        listener.bind(("127.0.0.1", 0))
        return listener

    monkeypatch.setattr(socket, "create_server", create_server)
    monkeypatch.setattr("ldpc_rig.links.server.Server.serve_forever", lambda _: None)
    main(["serve", *OPTIONS.split(), "--listen", "0.0.0.0", "--port", "7"])
    printed = capsys.readouterr()
    assert "warning: there is no authentication" in printed.err
    assert printed.out == f"uart:socket://{socket.gethostname()}:7\n"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit():
    done = subprocess.run(["systemd-analyze", "verify", UNIT], capture_output=True, text=True, timeout=120)
    assert (done.returncode, UNIT.name in done.stderr) == (0, False), done.stderr


def test_the_units_command_serves_and_ends_with_the_statuses_that_it_names(tmp_path):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read(UNIT)
    service = unit["Service"]
    (tmp_path / ".bash_profile").write_text(f"PATH={shlex.quote(str(Path(sys.executable).parent))}:$PATH\n")

    def start(options):
        command = shlex.split(service["ExecStart"].replace("$OPTIONS", options).replace("$$", "$"))
        environment = {**os.environ, "HOME": str(tmp_path), "LDPC_RIG_CACHE": str(cache_root())}
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    with start(f"{OPTIONS} --port 0") as server:
        try:
            UartLink(server.stdout.readline().strip().removeprefix("uart:")).close()
        finally:
            server.terminate()
        assert server.wait(60) == int(service["SuccessExitStatus"])
    with start("--port 0 --on nothing") as server:
        assert server.wait(60) == int(service["RestartPreventExitStatus"])


def test_a_board_with_one_source_says_so_and_takes_the_other_channel_from_the_host():
    decoder = "--code tanner-155 --decoder gdbf"
    with virtual_board(decoder, "--only soft") as board:
        doctor = command("doctor --on", board.on)
        assert (doctor.returncode, "built with --only soft" in doctor.stdout) == (0, True)
        run = ("run --json --frames 200", decoder)
        refused = command(*run, "--bsc 0.03 --on", board.on)
        assert (refused.returncode, "add --source host" in refused.stderr) == (2, True)
        for channel, source in (("--bsc 0.03", "host"), ("--ebn0 5", "chip")):
            found = document(command(*run, channel, "--source", source, "--on", board.on))
            assert counted(found) == counted(document(command(*run, channel, "--workers 1")))
