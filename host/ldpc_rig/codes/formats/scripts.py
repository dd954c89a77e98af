"""Find the matrices that a program assigns, in MATLAB, Python or C. Nothing of it is run."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ldpc_rig.codes.formats.variables import Z_NAMES
from ldpc_rig.codes.options import pick_matrix
from ldpc_rig.errors import InputError

_COMMENT = re.compile(r"^\s*%\{\s*$[\s\S]*?^\s*%\}\s*$|/\*[\s\S]*?\*/|(?:#|%|//).*", re.MULTILINE)
_CONTINUATION = re.compile(r"\.\.\..*\n")
_ASSIGNMENT = re.compile(r"\b([A-Za-z_][\w.]{0,80})(?:\[\w{0,20}\]){0,2} *= *((?:[\w.]+\(\s*){0,3})(?=[\[{])")
_SCALAR = re.compile(r"\b([A-Za-z_]\w{0,80}) *= *(\d{1,6}) *(?:[;,]|$)", re.MULTILINE)
_LIFTING_CALL = re.compile(r"ldpcQuasiCyclicMatrix\(\s*(\w+)\s*,\s*(\w+)\s*\)")
_BRACKET = re.compile(r"[\[\]{}]")
_ROW_END = re.compile(r"[;\n\]}]")
_HARMLESS_ENDING = re.compile(r"(\s*,\s*dtype *= *[\w.'\"]+)?[\s)]*?\)* *(?:[;,]|$)", re.MULTILINE)
_HARMLESS_CALL = re.compile(
    r"((\w+\.)*((as)?array|matrix|tensor|sparse|logical|double|u?int\d+|\w+_matrix)\(\s*)*"
)


class _Block(NamedTuple):
    name: str
    call: str
    start: int
    end: int
    rows: int


def extract_matrix(source: str, content: str, options: Mapping[str, str]) -> tuple[str, int | None] | None:
    """Return the chosen matrix on its own lines, and Z if the program gives it. None if it is no program."""
    if "=" not in content or not _BRACKET.search(content):
        return None
    # Lines that are joined keep their numbers, since a marker stands in for the dots until the end.
    program = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), content)
    program = _CONTINUATION.sub(" \v", program)
    blocks = list(_blocks(program))
    matrices = [block for block in blocks if block.rows > 1] or blocks
    if not matrices or re.match(r"\s*\d[\d \t,;]*\n", program):
        return None
    named = _by_name(matrices)
    described = {
        name: f"{block.rows} rows, line {_line(program, block.start)}" for name, block in named.items()
    }
    block = named[pick_matrix(source, described, options)]
    _refuse_changes(source, program, block)
    if "matrix" not in options:
        _refuse_ingredient(source, program, block)
    text = re.sub(r"[^\n]*\n?", _with_joined_lines_after, program[block.start : block.end])
    return "\n" * (_line(program, block.start) - 1) + text, _lifting_size(program, block)


def _with_joined_lines_after(line: re.Match[str]) -> str:
    return line[0].replace("\v", " ") + "\n" * line[0].count("\v")


def _line(program: str, position: int) -> int:
    return 1 + program.count("\n", 0, position) + program.count("\v", 0, position)


def _blocks(program: str) -> Iterator[_Block]:
    position = 0
    while assignment := _ASSIGNMENT.search(program, position):
        depth, position = 0, len(program)
        for bracket in _BRACKET.finditer(program, assignment.end()):
            depth += 1 if bracket[0] in "[{" else -1
            if not depth:
                position = bracket.end()
                break
        rows = _ROW_END.split(program[assignment.end() : position])
        numeric_rows = sum(1 for row in rows if re.search(r"(?<![\w.])\d", row))
        if numeric_rows and not depth:
            yield _Block(assignment[1], assignment[2], assignment.end(), position, numeric_rows)


def _by_name(blocks: list[_Block]) -> dict[str, _Block]:
    """A name that is assigned in several branches gets a number each time."""
    names = [block.name for block in blocks]
    return {
        block.name
        if names.count(block.name) == 1
        else f"{block.name}.{names[: place + 1].count(block.name)}": block
        for place, block in enumerate(blocks)
    }


def _refuse_changes(source: str, program: str, block: _Block) -> None:
    """What the program computes from the numbers cannot be known without running it."""
    name = re.escape(block.name)
    later = re.compile(
        rf"(?<![\w.]){name}(\([^=\n]*\)|\[[^=\n]*\])? *[-+*%]?=(?!=) *"
        rf"(?P<literal>[\[{{]\s*[-\d\[{{.\v]|\w+\.array)?"
    )
    changed = next((m.start() for m in later.finditer(program, block.end) if m[1] or not m["literal"]), None)
    if not _HARMLESS_CALL.fullmatch(block.call) or not _HARMLESS_ENDING.match(program, block.end):
        changed = block.end
    if changed is not None:
        raise InputError(
            f"{source}, line {_line(program, changed)}: the program computes with {block.name} here, and it "
            "is not run. Run it yourself, and save the matrix that it ends with, as a .mat or .npy file for "
            "example."
        )


def _refuse_ingredient(source: str, program: str, block: _Block) -> None:
    """Refuse a matrix from which the program makes another, by arithmetic or by joining it to more."""
    name = rf"(?<![\w.]){re.escape(block.name)}\b"
    uses = (
        rf"{name} *(?:[-+*/'^&|%@]|\.[*'T]\W)",
        rf"[-+*/~@] *{name}(?![.(\[])",
        rf"(?:\[|(?:kron|cat|stack|mod|transpose)\()[^\n\]]*{name}(?![.(\[])",
    )
    if use := re.compile(rf"=[^\n;=]*?(?:{'|'.join(uses)})").search(program, block.end):
        raise InputError(
            f"{source}, line {_line(program, use.start())}: the program makes another matrix from "
            f"{block.name}, and it is not run. Run it yourself and save the result, or give --code-set "
            f"matrix={block.name} if that is the code."
        )


def _lifting_size(program: str, block: _Block) -> int | None:
    scalars = list(_SCALAR.finditer(program))
    for call in _LIFTING_CALL.finditer(program, block.end):
        if call[2] == block.name:
            values = {int(m[2]) for m in scalars if m[1] == call[1]} or {
                int(n) for n in [call[1]] if n.isdecimal()
            }
            break
    else:
        values = {int(m[2]) for m in scalars if m[1].lower() in Z_NAMES}
    return values.pop() if len(values) == 1 else None
