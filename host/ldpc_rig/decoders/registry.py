"""Decoders by name or path. Nothing else imports a family."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ldpc_rig.codes import Code
from ldpc_rig.decoders import flip_baselines, nb_baselines
from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.flip import Gdbf, Ngdbf, Pgdbf
from ldpc_rig.decoders.nb_hybrid import NbHybrid
from ldpc_rig.decoders.nb_serial import NbSerial
from ldpc_rig.decoders.qc import MinSum, SumProduct
from ldpc_rig.errors import InputError, known_names

DecoderLike = str | os.PathLike[str] | Callable[..., Any]

_CLASSES: tuple[type[Decoder], ...] = (
    Gdbf,
    Pgdbf,
    Ngdbf,
    *flip_baselines.DECODERS,
    MinSum,
    SumProduct,
    NbHybrid,
    NbSerial,
    *nb_baselines.DECODERS,
)
_BUILT_IN = {decoder.name: decoder for decoder in _CLASSES}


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
    if reason := _BUILT_IN[name].why_not(code):
        others = ", ".join(other for other, decoder in _BUILT_IN.items() if not decoder.why_not(code))
        raise InputError(f"{name} cannot decode {code.name}: {reason}. These decoders can: {others}")
    return _BUILT_IN[name](code, settings or {}, among)
