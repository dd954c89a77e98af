"""Take a machine and a board through the steps that a run needs, and name the one that fails."""

import contextlib
import functools
import platform
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from ldpc_rig.codes import load_code
from ldpc_rig.codes.builtin.catalogue import builtin_names
from ldpc_rig.decoders import Decoder, decoder_names, make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.sampling import NoisyPoint
from ldpc_rig.engines.software import open_model
from ldpc_rig.engines.unchecked import UncheckedEngine
from ldpc_rig.errors import InputError, RigError, ToolError
from ldpc_rig.fpga.tools import TOOL_NAMES, find_tool, remedy
from ldpc_rig.frames import Awgn, Bsc, FrameSource
from ldpc_rig.links import Link
from ldpc_rig.links.traffic import NotedLink, traffic
from ldpc_rig.rig import Rig, registers
from ldpc_rig.rig.description import BSC, SOURCES, Description
from ldpc_rig.rig.identity import identify
from ldpc_rig.rig.register import read_registers
from ldpc_rig.toolchain.cache import damaged_builds
from ldpc_rig.toolchain.compiler import find_compiler
from ldpc_rig.toolchain.paths import cache_root
from ldpc_rig.toolchain.verilator import find_verilator

_PATTERNS = (0x5555_5555_AAAA_AAAA, 0xAAAA_AAAA_5555_5555, 0x7E7D_7E7D_0000_00FF)
_HOST_VALUES = 20_000
_UNCHECKED_FRAMES = 8
_STALL_S = 20


@dataclass(frozen=True)
class Finding:
    name: str
    found: str
    error: RigError | None = None
    needed: bool = True


def _step(name: str, action: Callable[[], str], *, needed: bool = True) -> Finding:
    traffic.info("step: %s", name)
    try:
        return Finding(name, action(), needed=needed)
    except RigError as error:
        return Finding(name, str(error), error, needed)


def tool_steps(*, simulating: bool) -> Iterator[Finding]:
    """Check the tools, one at a time.

    Verilator is not looked for unless `simulating`, since that may fetch it.
    """
    yield Finding("Python", platform.python_version())
    yield _step("build cache", _cache)
    yield _step("C++ compiler", lambda: find_compiler().version)
    if simulating:
        yield _step("Verilator", lambda: find_verilator().version)
        for name in TOOL_NAMES:
            yield _step(name, functools.partial(_version, name), needed=False)


def _cache() -> str:
    try:
        cache_root().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_root()).close()
    except OSError as error:
        raise ToolError(f"cannot write to {cache_root()} ({error.strerror}); set LDPC_RIG_CACHE") from None
    if damaged := damaged_builds():
        return f"{cache_root()}; {len(damaged)} of its builds have cut or missing files, and will be remade"
    return str(cache_root())


def _version(name: str) -> str:
    if tool := find_tool(name):
        return tool.version
    raise ToolError(f"only `synth` and `build` use it; {remedy(name)}")


class BoardDoctor:
    """Checks a board from its link up to a run.

    With no `decoder`, it takes the one that the rig describes.
    """

    def __init__(self, placement: Placement, decoder: Decoder | None) -> None:
        self._placement, self._given = placement, decoder
        self._cleanup = contextlib.ExitStack()

    def steps(self) -> Iterator[Finding]:
        """Run the checks up to the first that fails."""
        with self._cleanup:
            for name, action in (
                ("it answers", self._open),
                ("it is a rig", self._identify),
                ("registers hold", self._write_and_read),
                ("it has the decoder", self._match),
                ("frames from the chip", lambda: self._run(from_chip=True)),
                ("frames from the host", lambda: self._run(from_chip=False)),
            ):
                yield (step := _step(name, action))
                if step.error:
                    return

    def _open(self) -> str:
        self._link: Link = NotedLink(self._placement.open_link())
        self._cleanup.callback(self._link.close)
        return self._link.name

    def _identify(self) -> str:
        build_id, self._description = identify(self._link)
        found = self._description
        traffic.info("its description: %s", found.to_text())
        only = "" if found.sources == SOURCES else f", built with --only {found.sources[0]}"
        return (
            f"build {build_id}: {found.decoder} in {found.lanes} lane{'s' if found.lanes > 1 else ''}{only}"
        )

    def _write_and_read(self) -> str:
        for pattern in _PATTERNS:
            self._link.access(registers.FIRST_INDEX.write(pattern))
            if (found := read_registers(self._link, registers.FIRST_INDEX)[0]) != pattern:
                raise ToolError(
                    f"a register gave 0x{found:016X} for 0x{pattern:016X}; check the board's power and clock"
                )
        return f"{len(_PATTERNS)} patterns"

    def _match(self) -> str:
        self._rig = Rig(self._link, self._given or _described(self._description), stall_timeout_s=_STALL_S)
        return f"{self._rig.decoder.name} on {self._rig.decoder.code.name}"

    def _run(self, *, from_chip: bool) -> str:
        decoder, sources = self._rig.decoder, self._description.sources
        quiet = Bsc(Decimal("0.001")) if BSC in sources else Awgn(Decimal(6), decoder.code.rate)
        source = FrameSource.create(decoder.code, quiet, decoder.value_format)
        if not decoder.has_model:
            UncheckedEngine(self._rig, from_chip=from_chip).count(source, range(_UNCHECKED_FRAMES))
            return f"{_UNCHECKED_FRAMES} came back; there is no reference, so nothing was cross-checked"
        model = open_model(decoder, signed=True)
        noisy = NoisyPoint.find(model, source, sources)
        frames = noisy.frames if from_chip else max(_HOST_VALUES // decoder.code.binary.n, 2)
        measured = RtlEngine(self._rig, model, from_chip=from_chip).count(noisy.source, range(frames))
        return (
            f"{frames} at {noisy.source.channel} equal the model's, with {measured.counts.frame_errors} "
            f"failures and {measured.cycles / frames:.1f} clocks a frame"
        )


def _described(description: Description) -> Decoder:
    """Make the described decoder, on the built-in code that the rig was made for, or else on any it takes."""
    for code in map(load_code, builtin_names() if description.decoder in decoder_names() else ()):
        if description.code in (None, code.fingerprint) and code.binary.n <= description.max_frame:
            with contextlib.suppress(InputError):
                decoder = make_decoder(description.decoder, code, description.settings)
                decoder.manifest()
                return decoder
    raise InputError(
        f"its {description.decoder} is not a built-in decoder on a built-in code; give --code and --decoder"
    )
