"""A board: one folder, with `board.toml` and its pins or its processor."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from ldpc_rig.errors import InputError, known_names
from ldpc_rig.files.reading import read_source_text
from ldpc_rig.files.toml import Entry
from ldpc_rig.files.values import one_of, real_number, whole_number
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.ecp5_part import device_options
from ldpc_rig.links.bitstream import LINKS
from ldpc_rig.toolchain.paths import shipped_folder

T = TypeVar("T")

BOARD_FORMAT = 1
DESCRIPTION = "board.toml"
PROCESSOR = "processor.tcl"
MAX_BAUD = 100_000_000
BAUDS = whole_number(300, MAX_BAUD)

_FAMILIES = {"uart": ("ecp5", "xc7"), "pynq": ("xc7", "xcup")}
_KEYS = ("format", "link", "family", "part", "source_mhz", "clock_mhz", "max_baud", "lane_beat", "capacity")
_MAX_FILE_BYTES = 1 << 20
_PLAIN_NAME = re.compile(r"\w[\w.-]{0,63}", re.ASCII)


@dataclass(frozen=True)
class Board:
    name: str
    link: str
    family: str
    part: str
    source_mhz: Fraction
    """The oscillator, or on a PYNQ board the PLL from which the processor divides the fabric's clock."""
    clock_mhz: Fraction
    """The rig's, unless another is asked for."""
    max_baud: int
    lane_beat: int | None
    """For each lane, the most values that the rig handles in a clock. See `sized_for_board`."""
    capacity: Area
    files: Mapping[str, str]
    """Its sources, constraints and processor, by name."""

    @property
    def uses_vivado(self) -> bool:
        return self.family != "ecp5"

    @property
    def counted_as(self) -> str:
        """The family for which Yosys counts its area. UltraScale+ has the same LUTs as the 7 series."""
        return "xc7" if self.uses_vivado else "ecp5"

    @property
    def constraints(self) -> list[str]:
        return [name for name in self.files if name.endswith(_constraint_suffix(self.family))]


def board_names() -> list[str]:
    return sorted(file.parent.name for file in shipped_folder("boards").glob(f"*/{DESCRIPTION}"))


def megahertz(words: str) -> Fraction:
    number = words.lower().removesuffix("mhz").strip()
    try:
        real_number(1, 5000)(number)
    except ValueError:
        raise ValueError("a frequency in MHz, from 1 to 5000") from None
    return Fraction(round(Decimal(number), 9))


def load_board(name: str) -> Board:
    """A built-in name, or the path of a board's folder or of its description."""
    if name.lower() in board_names():
        return _read(shipped_folder("boards") / name.lower() / DESCRIPTION)
    path = Path(os.path.expanduser(name))  # noqa: PTH111
    for file in (path, path / DESCRIPTION):
        if os.path.isfile(file):  # noqa: PTH113
            return _read(file)
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path} has no {DESCRIPTION}; start from a copy of a folder in {_built_in()}")
    raise InputError(f"there is no board or board's folder {name!r}; {known_names(name, board_names())}")


def _built_in() -> Path:
    return shipped_folder("boards")


def _constraint_suffix(family: str) -> str:
    return ".lpf" if family == "ecp5" else ".xdc"


def _read(file: Path) -> Board:
    root = Entry.read(file, holding="a board's description")
    root.require_format(BOARD_FORMAT)
    keys = root.table(_KEYS)
    link = _value(root, "link", one_of(*LINKS))
    family = _value(root, "family", one_of(*_FAMILIES[link]))
    part = _value(root, "part", _part)
    if family == "ecp5":
        with keys["part"].blamed():
            device_options(part)
    if link != "uart" and "max_baud" in keys:
        raise keys["max_baud"].error("a PYNQ board has no UART; leave max_baud out")
    resources = [field.name for field in fields(Area)]
    capacity = _child(root, "capacity")
    capacity.table(resources)
    folder = file.absolute().parent.resolve()
    return Board(
        name=re.sub(r"[^\w.-]+", "-", folder.name, flags=re.ASCII).strip(".-") or "board",
        link=link,
        family=family,
        part=part,
        source_mhz=_value(root, "source_mhz", megahertz),
        clock_mhz=_value(root, "clock_mhz", megahertz),
        max_baud=_value(root, "max_baud", BAUDS) if "max_baud" in keys else MAX_BAUD,
        lane_beat=_value(root, "lane_beat", whole_number(32, 1 << 20)) if "lane_beat" in keys else None,
        capacity=Area(*(_value(capacity, name, whole_number(0, 10**9)) for name in resources)),
        files=_files(folder, link, family),
    )


def _child(table: Entry, key: str) -> Entry:
    if key not in table.value:
        raise table.error(f"{key} is missing; the boards in {_built_in()} show what it holds")
    return table.child(key)


def _value(table: Entry, key: str, parse: Callable[[str], T]) -> T:
    entry = _child(table, key)
    try:
        return parse(entry.scalar().strip())
    except ValueError as expected:
        raise entry.error(f"{key} must be {expected}, not {entry.value}") from None


def _part(words: str) -> str:
    if not _PLAIN_NAME.fullmatch(words):
        raise ValueError("the maker's number for the FPGA, such as xc7a100tcsg324-1")
    return words


def _files(folder: Path, link: str, family: str) -> dict[str, str]:
    suffix = _constraint_suffix(family)
    files = {}
    for path in sorted(folder.iterdir()):
        wanted = path.suffix.lower() in (".sv", ".v", suffix) or path.name == PROCESSOR
        # Editors and macOS leave hidden companions.
        if not wanted or path.name.startswith(".") or not path.is_file():
            continue
        if not _PLAIN_NAME.fullmatch(path.name):
            raise InputError(f"tools may misread the name of {path}; use up to 64 letters, digits, _ and -")
        files[path.stem + path.suffix.lower()] = read_source_text(path, _MAX_FILE_BYTES, "save it as one")
    if link == "uart" and not any(name.endswith(suffix) for name in files):
        raise InputError(f"{folder} has no {suffix} file; add one that gives the pins and the oscillator")
    if link == "pynq" and PROCESSOR not in files:
        raise InputError(f"{folder} has no {PROCESSOR}; start from one in {_built_in()}")
    return files
