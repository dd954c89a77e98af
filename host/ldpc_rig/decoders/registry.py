"""Decoders by name or path. Nothing else imports a family."""

import importlib
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ldpc_rig.codes import Code
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.errors import InputError, known_names

DecoderLike = str | os.PathLike[str] | Callable[..., Any]

_BUILT_IN = {
    "gdbf": "flip.Gdbf",
    "pgdbf": "flip.Pgdbf",
    "ngdbf": "flip.Ngdbf",
    "bf": "flip_baselines.BitFlipping",
    "gallager-b": "flip_baselines.GallagerB",
    "wbf": "flip_baselines.WeightedBitFlipping",
    "minsum": "qc.MinSum",
    "sumproduct": "qc.SumProduct",
    "nb-hybrid": "nb_hybrid.NbHybrid",
    "nb-serial": "nb_serial.NbSerial",
    "nb-sumproduct": "nb_baselines.NbSumProduct",
    "nb-minsum": "nb_baselines.NbMinSum",
    "nb-minmax": "nb_baselines.NbMinMax",
    "nb-ems": "nb_baselines.NbEms",
}
"""Each decoder's family and class. A family is imported when it is needed, which shortens the start-up."""


def _class_of(name: str) -> type[Decoder]:
    family, _, class_name = _BUILT_IN[name].partition(".")
    found: type[Decoder] = getattr(importlib.import_module(f"ldpc_rig.decoders.{family}"), class_name)
    return found


def is_built_in(decoder: Decoder) -> bool:
    return decoder.name in _BUILT_IN and type(decoder) is _class_of(decoder.name)


def decoder_names() -> list[str]:
    return list(_BUILT_IN)


def make_decoder(
    name: DecoderLike, code: Code, settings: Mapping[str, object] | None = None, among: Sequence[Code] = ()
) -> Decoder:
    """Make a built-in decoder by its name, or a user's by its path or from a function."""
    if not (isinstance(name, str | os.PathLike) or callable(name)) or not isinstance(settings or {}, Mapping):
        raise InputError(
            "a decoder is a name, a path or a function, and its settings are a dictionary, such as "
            "{'p0': 0.8}"
        )
    if callable(name):
        from ldpc_rig.decoders.user import UserDecoder
        from ldpc_rig.decoders.user.function import function_spec

        return UserDecoder(function_spec(name, settings or {}), code, settings or {})
    if not isinstance(name, str) or name not in _BUILT_IN:
        path = Path(os.path.expanduser(name))  # noqa: PTH111
        if not name or not (os.path.exists(path) or os.sep in str(name) or path.suffix):  # noqa: PTH110
            known = known_names(str(name), _BUILT_IN)
            raise InputError(f"there is no decoder {str(name)!r}; {known}; or give the folder of your own")
        from ldpc_rig.decoders.user import UserDecoder, read_spec

        return UserDecoder(read_spec(path), code, settings or {})
    if reason := _class_of(name).why_not(code):
        others = ", ".join(other for other in _BUILT_IN if not _class_of(other).why_not(code))
        raise InputError(f"{name} cannot decode {code.name}: {reason}. These decoders can: {others}")
    return _class_of(name)(code, settings or {}, among)
