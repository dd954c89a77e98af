import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.files.writing import replacing
from ldpc_rig.toolchain import verilator
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler
from ldpc_rig.toolchain.process import run_tools
from tests.support.commands import wait_until


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LDPC_RIG_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_tool_that_hangs_is_stopped_with_its_children(tmp_path):
    with pytest.raises(ToolError, match="waiting did not finish in 1 s"):
        run_tools(
            [["sh", "-c", "sleep 600 & echo $! > pid; wait"]], doing="waiting", timeout_s=1, cwd=tmp_path
        )
    pid = int((tmp_path / "pid").read_text())
    wait_until(
        lambda: not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE, "its end"
    )


def test_a_failing_tool_shows_its_first_error():
    script = "print('noise\\n' * 50 + 'x.cpp:3: error: the cause' + '\\nmore' * 50); exit(1)"
    with pytest.raises(ToolError, match=r"compiling failed with status 1:\n  x\.cpp:3: error: the cause"):
        run_tools([[sys.executable, "-c", script]], doing="compiling", timeout_s=60)


def test_builders_of_one_thing_build_it_once(cache):
    built = []
    with ThreadPoolExecutor(4) as threads:
        folders = set(threads.map(lambda _: cached_build("kind", ["a"], built.append, ""), range(4)))
    assert len(built) == len(folders) == 1
    assert cached_build("kind", ["b"], built.append, "") not in folders


def test_a_failed_build_leaves_nothing(cache):
    def fail(folder):
        (folder / "half").touch()
        raise ToolError("no")

    with pytest.raises(ToolError):
        cached_build("kind", ["a"], fail, "")
    assert not [path for path in (cache / "kind").iterdir() if path.is_dir()]


def test_a_cache_that_cannot_be_written_names_the_remedy(cache):
    cache.write_text("a file")
    with pytest.raises(ToolError, match="set LDPC_RIG_CACHE"):
        cached_build("kind", ["a"], print, "")


def test_a_wrong_compiler_or_flag_is_named(monkeypatch):
    monkeypatch.setenv("LDPC_RIG_CPU_FLAGS", "-march=abacus")
    with pytest.raises(ToolError, match="LDPC_RIG_CPU_FLAGS"):
        find_compiler()
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(ToolError, match="CXX names no-such-compiler"):
        find_compiler()


@pytest.mark.parametrize(("version", "used"), [("5.006", False), ("5.060", True)])
def test_verilator_on_path_is_used_if_it_is_recent(tmp_path, monkeypatch, version, used):
    program = tmp_path / "bin" / "verilator"
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\necho Verilator {version} rev\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(program.parent))
    monkeypatch.setattr(verilator, "_fetched", lambda prefix: verilator.Verilator(prefix, "fetched"))
    assert verilator.find_verilator().version == (version if used else "fetched")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "f").write_text("old")
    with pytest.raises(InputError, match="No space"), replacing(tmp_path / "f") as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("f", "old")]
