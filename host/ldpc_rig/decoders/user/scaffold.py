"""Write the folder of a new decoder."""

import re
import string
from collections.abc import Mapping
from pathlib import Path

from ldpc_rig.decoders.c_model import HEADER
from ldpc_rig.errors import InputError

_TEMPLATE = Path(__file__).with_name("template")


def decoder_name(folder: Path) -> str:
    name = re.sub(r"\W", "_", folder.absolute().name, flags=re.ASCII)[:48]
    if not re.match(r"[A-Za-z]", name):
        raise InputError(f"a decoder's name begins with a letter, and {folder.name!r} does not")
    return name


def write_scaffold(folder: Path) -> list[str]:
    """Write a small decoder that works, and return the names of its files."""
    name = decoder_name(folder)
    files = {
        path.stem.replace("NAME", name): string.Template(path.read_text("utf-8")).safe_substitute(NAME=name)
        for path in sorted(_TEMPLATE.iterdir())
    }
    return write_new_folder(folder, files | {HEADER.name: HEADER.read_text("utf-8")})


def write_new_folder(folder: Path, files: Mapping[str, str]) -> list[str]:
    """Nothing is ever overwritten."""
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists already; choose another name")
        folder.mkdir(parents=True, exist_ok=True)
        for file, text in files.items():
            (folder / file).write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}; check the path") from None
    return list(files)
