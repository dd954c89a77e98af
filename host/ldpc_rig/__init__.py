"""Measure LDPC decoders in RTL, checked against a bit-exact model.

The names in `__all__` are the API, and `docs/api.md` describes them. Everything else is private.
"""

import importlib
from typing import TYPE_CHECKING

from ldpc_rig.errors import DecoderFault, InputError, RigError, RigWarning, ToolError
from ldpc_rig.version import __version__ as __version__

if TYPE_CHECKING:
    from ldpc_rig.api import (
        decode,
        load,
        merge,
        predict,
        run,
        run_experiment,
        threshold,
        threshold_experiment,
        vectors,
    )
    from ldpc_rig.check.cocotb_bench import CocotbBench
    from ldpc_rig.codes import Code, load_code
    from ldpc_rig.report.plots import plot
    from ldpc_rig.results import Results

__all__ = [
    "CocotbBench",
    "Code",
    "DecoderFault",
    "InputError",
    "Results",
    "RigError",
    "RigWarning",
    "ToolError",
    "decode",
    "load",
    "load_code",
    "merge",
    "plot",
    "predict",
    "run",
    "run_experiment",
    "threshold",
    "threshold_experiment",
    "vectors",
]

_HOMES = {
    "CocotbBench": "check.cocotb_bench",
    "Code": "codes",
    "load_code": "codes",
    "Results": "results",
    "plot": "report.plots",
}


def __getattr__(name: str) -> object:
    """Load on first use, so that `ldpc-rig --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
