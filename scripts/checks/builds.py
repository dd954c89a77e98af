"""The named builds of the built-in decoders, which the lint, `check`, coverage and planted faults share."""

from typing import NamedTuple

import numpy as np

from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import Decoder, make_decoder


class NamedBuild(NamedTuple):
    code: str
    decoder: str
    settings: str = ""
    """As NAME=VALUE, with spaces between."""
    lanes: int = 1
    stream_width: int | None = None

    def make(self) -> Decoder:
        settings = dict(setting.split("=") for setting in self.settings.split())
        return make_decoder(self.decoder, load_code(self.code), settings)


def without_circulants(code: Code) -> Code:
    """Return the same graph with its rows and columns in a random order."""
    random = np.random.default_rng(0)
    rows = random.permutation(code.m)[code.rows.owners()]
    columns = random.permutation(code.n)[code.row_columns]
    ones = np.column_stack([rows, columns, np.zeros_like(rows)])
    return Code.from_circulants(f"shuffled-{code.name}", code.m, code.n, 1, ones)


_EVERY_OPTION = "iterations=25 warmup=2 momentum=true rewinds=2 p0_step=-0.2 p0_every=9"
_RING_SIZES = {
    "wimax-576-288": (1, 3, 24),
    "wifi-648-540": (1, 9, 27),
    "wifi-1944-972": (1, 9, 81),
    "5g-400-200": (1, 2, 26),
}

# These build and run quickly, and between them use every module of a decoder.
SMALL = {
    "gdbf": NamedBuild("tanner-155", "gdbf", "iterations=25", lanes=3, stream_width=32),
    "pgdbf": NamedBuild("tanner-155", "pgdbf", "iterations=25 warmup=0"),
    "pgdbf-options": NamedBuild("tanner-155", "pgdbf", _EVERY_OPTION),
    "pgdbf-ivrg": NamedBuild("tanner-155", "pgdbf", "iterations=25 rng=ivrg"),
    "pgdbf-vnsa": NamedBuild("tanner-155", "pgdbf", "iterations=25 rng=vnsa"),
    "pgdbf-vnsa-im": NamedBuild("tanner-155", "pgdbf", "iterations=25 rng=vnsa-im"),
    "ngdbf": NamedBuild("tanner-155", "ngdbf", "bits=4 iterations=40 smoothing=10 decay=0.9"),
    "ngdbf-fixed": NamedBuild("tanner-155", "ngdbf", "bits=4 architecture=fixed"),
    "minsum": NamedBuild("ccsds-128-64", "minsum", "parallelism=10 iterations=8"),
    "minsum-ring": NamedBuild("ccsds-128-64", "minsum", "architecture=fixed"),
    "minsum-shifting": NamedBuild("ccsds-128-64", "minsum", "architecture=shifting"),
    "minsum-shifting-flooding": NamedBuild(
        "tanner-155", "minsum", "architecture=shifting schedule=flooding bits=3 llr_bits=4"
    ),
    "sumproduct-flooding": NamedBuild(
        "tanner-155", "sumproduct", "parallelism=10 iterations=8 schedule=flooding", lanes=2, stream_width=32
    ),
    "nb-hybrid": NamedBuild("nb-144-gf64", "nb-hybrid", "iterations=8", stream_width=64),
    "nb-serial": NamedBuild("nb-144-gf64", "nb-serial", "iterations=3 nm=6 intrinsics=6"),
}
BUILDS = SMALL | {
    "gdbf-dv3": NamedBuild("dv3-1296", "gdbf"),
    "pgdbf-dv3": NamedBuild("dv3-1296", "pgdbf", "rng=lfsr"),
    "pgdbf-dv4": NamedBuild("dv4-1296", "pgdbf", "rng=ivrg sequence_length=648", stream_width=64),
    "pgdbf-wifi": NamedBuild("wifi-648-324", "pgdbf", "rng=vnsa-im"),
    "ngdbf-3-bits": NamedBuild("ccsds-128-64", "ngdbf", "bits=3 smoothing=0"),
    "minsum-wimax": NamedBuild("wimax-576-288", "minsum"),
    "minsum-5g": NamedBuild("5g-150-44", "minsum", "bits=4 offset=0.5 parallelism=7 early_stop=false"),
    "minsum-flooding": NamedBuild("ccsds-128-64", "minsum", "schedule=flooding parallelism=10"),
    "minsum-shifting-5g": NamedBuild("5g-150-44", "minsum", "architecture=shifting bits=4 offset=0.5"),
    "sumproduct": NamedBuild("tanner-155", "sumproduct", "parallelism=10"),
    **{
        f"ring-{code}-{nodes}": NamedBuild(code, "minsum", f"architecture=fixed parallelism={nodes}")
        for code, sizes in _RING_SIZES.items()
        for nodes in sizes
    },
}
