"""Write the folder with which another simulator tests a decoder: memories, RTL and a testbench."""

import json
import os
import shutil
import textwrap
from pathlib import Path

import jinja2
import numpy as np

from ldpc_rig.decoders import Decoder, Manifest
from ldpc_rig.decoders.manifest import CORE_FILE, PORTS
from ldpc_rig.decoders.packing import Packing
from ldpc_rig.errors import InputError
from ldpc_rig.exports.dpi_model import DpiModel, dpi_model
from ldpc_rig.exports.memories import memory_text, number_wires, numbers_text
from ldpc_rig.exports.vectors import Vectors, write_arrays
from ldpc_rig.results import printable
from ldpc_rig.rig.design import common_files, decoder_files
from ldpc_rig.toolchain.design import is_data

RECORD, ARRAYS = "vectors.json", "vectors.npz"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def check_folder(folder: Path, decoder: Decoder) -> None:
    """Refuse, before any work is done, what could not or must not be written."""
    if decoder.value_format.bits is None:
        raise InputError("floating-point LLRs have no words in a memory; end --out in .npz or .mat")
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(
                f"{folder} exists already, and is left as it is; give --out a new or empty folder"
            )
    except OSError as error:
        raise InputError(f"cannot look into {folder}: {error.strerror}; choose another --out") from None


def write_folder(vectors: Vectors, decoder: Decoder, folder: Path, title: str) -> str:
    """Return why it has no testbench, or nothing if it has one."""
    try:
        manifest, lack = decoder.manifest(), ""
    except InputError as error:
        # A mistake in a user's RTL is to be mended, and a decoder that has none still has its vectors.
        if decoder.has_sources:
            raise
        manifest, lack = None, str(error)
    packing = decoder.packing(manifest.beat_values if manifest else 1)
    model = dpi_model(decoder, packing)
    files: dict[str, str | bytes] = {
        **_memories(vectors, decoder, packing, manifest),
        **(model.files if model else {}),
    }
    files[RECORD] = json.dumps(
        {
            "format": 1,
            "title": title,
            "bits_out": packing.bits_out,
            "msb_first": packing.msb_first,
            "reports": sorted(decoder.reports & {"iterations", "converged"}),
        },
        indent=2,
    )
    facts = _facts(vectors, decoder, packing, manifest, model) | {"title": printable(title)}
    templates = ["README.txt"]
    if manifest:
        files |= _sources(manifest)
        templates.append("testbench.sv")
    if model:
        templates.append("model/ldpc_model_pkg.sv")
    files |= {name: _TEMPLATES.get_template(f"{Path(name).name}.j2").render(facts) for name in templates}
    _write_whole(folder, files, vectors)
    return lack


def _memories(
    vectors: Vectors, decoder: Decoder, packing: Packing, manifest: Manifest | None
) -> dict[str, str]:
    titles = [f"frame {index}" for index in vectors.index.tolist()]
    inputs = packing.input_wires(vectors.llrs)
    if manifest and manifest.core and (streams := manifest.core.streams):
        header = number_wires(streams.input_header, streams.in_width)
        inputs = np.pad(inputs, ((0, 0), (len(header), 0), (0, streams.in_width - inputs.shape[2])))
        inputs[:, : len(header)] = header
    every = np.ones_like(vectors.counted)
    masks = np.array([every, vectors.counted], np.uint8)
    endings = 2 * vectors.iterations.astype(np.uint32) + vectors.converged
    files = {
        "input.mem": memory_text(inputs, titles),
        "expected.mem": memory_text(packing.output_wires(vectors.bits), titles),
        "sent.mem": memory_text(packing.output_wires(vectors.sent), titles),
        "masks.mem": memory_text(
            packing.output_wires(masks), ["the bits of a frame", "those whose errors count"]
        ),
        "endings.mem": numbers_text(endings.tolist(), "each frame's iterations, above its converged flag"),
        "index.mem": numbers_text(vectors.index.tolist(), "each frame's index"),
        "seeds.mem": numbers_text(vectors.seeds.tolist(), "each frame's seed, for a decoder with randomness"),
    }
    if manifest and (writes := _writes(decoder, manifest)):
        files["setup.mem"] = numbers_text(
            [address << 32 | word for address, word in writes], "each address, above its word of 32 bits"
        )
    return files


def _writes(decoder: Decoder, manifest: Manifest) -> list[tuple[int, int]]:
    writes = decoder.config_writes(decoder.iteration_limit)
    if manifest.core and (streams := manifest.core.streams):
        return [(streams.setup_addresses[number], word) for number, word in writes]
    return [(int(address), int(word)) for address, word in writes]


def _sources(manifest: Manifest) -> dict[str, str]:
    """Return the RTL, with its lists."""
    core = manifest.core
    own = core.files if core else {**common_files(), **decoder_files(manifest)}
    files = {
        name if is_data(name) else f"rtl/{name}": text
        for name, text in own.items()
        if not name.endswith(".vlt")
    }
    compiled = [name for name in files if not is_data(name)]
    files["files.f"] = "".join(f"{name}\n" for name in (*compiled, "testbench.sv"))
    if core and core.vhdl:
        files |= {name: file.text for name, file in core.vhdl.by_name("vhdl/").items()}
    return files


def _facts(
    vectors: Vectors, decoder: Decoder, packing: Packing, manifest: Manifest | None, model: DpiModel | None
) -> dict[str, object]:
    facts = {
        "frames": len(vectors.index),
        "inputs": vectors.llrs.shape[1],
        "outputs": vectors.bits.shape[1],
        "packing": packing,
        "limit": decoder.iteration_limit,
        "reports": decoder.reports,
        "model": model,
        "manifest": manifest,
    }
    if not manifest:
        return facts
    core = manifest.core
    return facts | {
        "streams": core.streams if core else None,
        "vhdl": core.vhdl if core else None,
        "converted": f"rtl/{CORE_FILE}",
        "instance": textwrap.indent(
            "\n".join(line.replace("\n  ", "\n") for line in core.lines) if core else _instance(manifest),
            "  ",
        ),
        "writes": len(_writes(decoder, manifest)),
        "in_flight": min(manifest.frames_in_flight + 1, 255),
        "patience": min(
            4 * (manifest.frames_in_flight + 1) * decoder.worst_clocks(decoder.iteration_limit) + 10_000,
            2**31 - 1,
        ),
    }


def _instance(manifest: Manifest) -> str:
    parameters = ", ".join(f".{name}({value:d})" for name, value in manifest.parameters.items())
    pins = [
        ".in_values_i(values)" if name == "in_values_i" else f".{name}"
        for _, _, name, group in PORTS
        if group in (None, *manifest.ports)
    ]
    return (
        f"{manifest.top} {f'#({parameters}) ' if parameters else ''}u_core (\n    "
        + ",\n    ".join(pins)
        + "\n);"
    )


def _write_whole(folder: Path, files: dict[str, str | bytes], vectors: Vectors) -> None:
    """Fill a draft, so that the folder appears whole or not at all."""
    target = folder.resolve()
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        for name, content in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content.encode() if isinstance(content, str) else content)
        write_arrays(vectors, draft / ARRAYS)
        if target.is_dir():
            # It may be the working folder, which must not be replaced.
            for entry in draft.iterdir():
                shutil.move(entry, target / entry.name)
        else:
            draft.rename(target)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}; check the path and the disk") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
