"""Score the decisions that another simulator wrote."""

import json
import re
import zipfile
import zlib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.packing import Packing
from ldpc_rig.errors import InputError
from ldpc_rig.exports.folder import ARRAYS, RECORD
from ldpc_rig.exports.memories import number_wires
from ldpc_rig.exports.vectors import Vectors
from ldpc_rig.files.reading import read_source_text
from ldpc_rig.frame_files.reading import read_bit_rows

WORD_SUFFIXES = (".mem", ".hex")
_LARGEST_FILE = 1 << 29
_UNKNOWN = 2
"""It stands for a bit that is x or z, and so equals no bit."""
_ENDING = re.compile(r"//\s*frame (\d+)(?: iterations (\w+))?(?: converged (\w+))?\s*$", re.MULTILINE)


@dataclass(frozen=True)
class Score:
    frames: int
    failures: dict[int, list[int]]
    mismatches: dict[int, str]
    """By index: the wrong bits, and how a frame differs from the model."""

    def summary(self) -> dict[str, Any]:
        return {
            "frames": self.frames,
            "frame_errors": len(self.failures),
            "bit_errors": sum(map(len, self.failures.values())),
            "mismatches": len(self.mismatches),
            "failed": [{"index": str(index), "bits": bits} for index, bits in self.failures.items()],
            "differing": [{"index": str(index), "found": found} for index, found in self.mismatches.items()],
        }


def read_folder(folder: Path) -> tuple[Vectors, Packing]:
    """Read what `write_folder` has left, as far as scoring needs it."""
    if not (folder / RECORD).is_file():
        raise InputError(
            f"{folder} is not a folder of vectors; put the file into one, or name the frames as for `vectors "
            "--out`"
        )
    try:
        record = json.loads((folder / RECORD).read_bytes())
        with np.load(folder / ARRAYS) as arrays:
            vectors = Vectors(*(arrays[field.name] for field in fields(Vectors)))
        every = np.ones(vectors.bits.shape[1], np.bool_)
        return vectors, Packing(
            1, every, every, bits_out=int(record["bits_out"]), msb_first=record["msb_first"]
        )
    except (OSError, ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"the vectors in {folder} are damaged ({error}); write them again") from None


def score(vectors: Vectors, packing: Packing, path: Path) -> Score:
    endings: list[tuple[str, str, str]] = []
    if path.suffix.lower() in WORD_SUFFIXES:
        text = read_source_text(path, _LARGEST_FILE, "it should hold hexadecimal words")
        bits, endings = _read_words(path, text, packing, len(vectors.index)), _ENDING.findall(text)
    elif path.suffix.lower() in (".npz", ".mat"):
        bits = _read_array(path, vectors.bits.shape[1])
    else:
        bits = read_bit_rows(path, vectors.bits.shape[1])
    if len(bits) != len(vectors.index):
        raise InputError(f"{path} has {len(bits)} frames, and the vectors have {len(vectors.index)}")
    indices = vectors.index.tolist()
    if len(endings) != len(indices):
        endings = [(str(index), "", "") for index in indices]

    failures, mismatches = {}, {}
    for row, (index, wrong, (named, iterations, converged)) in enumerate(
        zip(indices, vectors.wrong(bits), endings, strict=True)
    ):
        if int(named) != index:
            raise InputError(
                f"{path} has frame {named} where the vectors have frame {index}; it is of other vectors"
            )
        if wrong.any():
            failures[index] = np.flatnonzero(wrong).tolist()
        differences = []
        if len(differing := np.flatnonzero(bits[row] != vectors.bits[row])):
            differences.append(f"{len(differing)} bits differ, from bit {differing[0]} on")
        for name, found in (("iterations", iterations), ("converged", converged)):
            if found and found != (expected := str(int(vectors[name][row]))):
                differences.append(f"{name} is {found}, and the model has {expected}")
        if differences:
            mismatches[index] = "; ".join(differences)
    return Score(len(indices), failures, mismatches)


def _read_array(path: Path, width: int) -> NDArray[np.uint8]:
    from scipy.io import loadmat
    from scipy.io.matlab import MatReadError

    try:
        with path.open("rb") as file:
            bits = np.atleast_2d((loadmat if path.suffix.lower() == ".mat" else np.load)(file)["bits"])
    except (
        OSError,
        ValueError,
        LookupError,
        EOFError,
        NotImplementedError,
        MatReadError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(
            f"cannot read an array `bits` from {path} ({error}); MATLAB must save it with -v7"
        ) from None
    if bits.shape[1:] != (width,) or not np.isin(bits, (0, 1)).all():
        raise InputError(
            f"`bits` in {path} must have a frame a row, as {width} zeros and ones; its shape is {bits.shape}"
        )
    return np.asarray(bits, np.uint8)


def _read_words(path: Path, text: str, packing: Packing, frames: int) -> NDArray[np.uint8]:
    known, unknown, width = list[int](), list[int](), packing.bits_out
    without_blocks = re.sub(r"(?s)/\*.*?\*/", lambda block: "\n" * block[0].count("\n"), text)
    for number, line in enumerate(without_blocks.split("\n"), 1):
        for word in re.split("//|#", line)[0].lower().replace("_", "").split():
            if (
                word.startswith("@")
                and re.fullmatch("[0-9a-f]+", word[1:])
                and int(word[1:], 16) == len(known)
            ):
                continue
            if not re.fullmatch("[0-9a-fxz]+", word) or (
                word.startswith("0x") and len(word) > -(-width // 4)
            ):
                raise InputError(f"{path}, line {number}: {word[:40]!r} is not a word as $readmemh takes it")
            known.append(int(re.sub("[xz]", "0", word), 16))
            unknown.append(
                int(re.sub("[^f]", "0", re.sub("[xz]", "f", word.replace("f", "0"))), 16) % (1 << width)
            )
            if known[-1] >> width:
                raise InputError(
                    f"{path}, line {number}: {word[:40]} has more than the {width} bits of a word"
                )
    if len(known) != frames * packing.words_out:
        raise InputError(
            f"{path} has {len(known)} words, and {frames} frames take {packing.words_out} each, without any "
            "header"
        )
    wires = np.where(number_wires(unknown, width), np.uint8(_UNKNOWN), number_wires(known, width))
    return packing.bits(wires.reshape(frames, packing.words_out, width))
