"""The sources of the bit-exact model behind DPI-C.

`dpi_front.cpp` calls what `ldpc_rig.h` declares. A reference in C defines that itself, `dpi_kernel.cpp` does
so for a kernel, and `dpi_python.cpp` asks a Python process.
"""

import os
import pickle
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.c_model import HEADER
from ldpc_rig.decoders.packing import Packing

_SOURCES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class DpiModel:
    files: Mapping[str, str | bytes]
    compiled: Sequence[str]
    needs_python: bool = False


def dpi_model(decoder: Decoder, packing: Packing) -> DpiModel | None:
    if not decoder.has_model:
        return None
    files: dict[str, str | bytes] = {
        "ldpc_rig.h": HEADER.read_bytes(),
        "dpi_front.cpp": (_SOURCES / "dpi_front.cpp").read_bytes(),
    }
    lines = _setup(decoder, packing)
    recipe, c_model = decoder.kernel(), decoder.c_model()
    if recipe:
        files |= {file.name: file.read_bytes() for file in recipe.files[1:]} | {
            "kernel.inc": recipe.source.read_bytes()
        }
        defines = "".join(f"#define {name} {value}\n" for name, value in recipe.defines.items())
        files["kernel_setup.inc"] = defines + _array(
            "unsigned", "kConfiguration", np.asarray(recipe.configuration, np.uint32).tolist()
        )
        compiled = ["dpi_kernel.cpp"]
    elif c_model:
        root = os.path.commonpath([file.parent for file in c_model.files])
        names = {file: f"reference/{file.relative_to(root).as_posix()}" for file in c_model.files}
        files |= {name: file.read_bytes() for file, name in names.items()}
        # The reference finds the header beside itself, whatever flags the simulator compiles it with.
        files |= {str(Path(name).with_name(HEADER.name)): HEADER.read_bytes() for name in names.values()}
        compiled = [names[file] for file in c_model.compiled]
    else:
        files["decoder.pickle"] = pickle.dumps(decoder)
        files["python.inc"] = f"static const char kPython[] = {_string(sys.executable)};\n"
        compiled = ["dpi_python.cpp"]
    if not c_model:
        files[compiled[0]] = (_SOURCES / compiled[0]).read_bytes()
    files["setup.inc"] = "// Generated from the code and the settings.\n" + "".join(lines)
    return DpiModel(
        {f"model/{name}": content for name, content in files.items()},
        [f"model/{name}" for name in ("dpi_front.cpp", *compiled)],
        needs_python=not (recipe or c_model),
    )


def _setup(decoder: Decoder, packing: Packing) -> list[str]:
    code, c_model = decoder.code.binary, decoder.c_model()
    settings = c_model.settings if c_model else {}
    sizes = (code.n, code.m, code.z, packing.taken.sum(), packing.given.sum(), len(settings))
    return [
        f"#define HAS_SET_UP {int(not c_model or c_model.has_set_up)}\n",
        _array("int32_t", "kRowStarts", code.row_starts.tolist()),
        _array("int32_t", "kRowColumns", code.row_columns.tolist()),
        _array("char* const", "kNames", [*map(_string, settings), "0"]),
        _array("int64_t", "kValues", [*(int(value) for value in settings.values()), 0]),
        _array("double", "kReals", [*(float(value) for value in settings.values()), 0]),
        f"static const ldpc_rig_setup kSetup = {{{', '.join(map(str, sizes))}, ",
        "kRowStarts, kRowColumns, kNames, kValues, kReals};\n",
    ]


def _array(kind: str, name: str, items: Iterable[object]) -> str:
    rows = textwrap.wrap(", ".join(map(str, items)), 116, break_long_words=False, break_on_hyphens=False)
    return f"static const {kind} {name}[] = {{\n" + "".join(f"    {row}\n" for row in rows) + "};\n"


def _string(text: str) -> str:
    return (
        '"'
        + "".join(
            chr(c) if (chr(c).isalnum() and c < 127) or chr(c) in "/._-" else f"\\{c:03o}"
            for c in os.fsencode(text)
        )
        + '"'
    )
