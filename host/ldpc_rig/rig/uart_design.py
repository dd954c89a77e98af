"""The rig behind its UART bridge, for a board top to wrap."""

from dataclasses import replace

from ldpc_rig.decoders import Decoder
from ldpc_rig.rig.design import RigDesign, rig_design
from ldpc_rig.rig.sizing import Sizing
from ldpc_rig.toolchain.design import read_source
from ldpc_rig.toolchain.paths import rtl_root

STREAM_WIDTH = 32


def uart_rig_design(decoder: Decoder, sizing: Sizing | None = None) -> RigDesign:
    """The bridge changes no count, so the build id is that of the rig inside."""
    rig = rig_design(decoder, stream_width=STREAM_WIDTH, sizing=sizing)
    paths = sorted((rtl_root() / "links").glob("uart_*.sv"), key=lambda path: (path.stem != "uart_pkg", path))
    bridge = {f"links/{path.name}": read_source(path) for path in paths}
    return replace(rig, top="uart_rig", files={**rig.files, **bridge})
