"""Elaborate a design with slang, and refuse what Vivado may map otherwise than Yosys does.

A memory is an array that a clocked process writes at an address that is known only at run time. AMD's
synthesis guide (UG901) writes one as a single row of flat words, each written whole. Vivado builds other
shapes from registers (Synth 8-5856), although Yosys finds a RAM in them, so our estimate hides the harm.
"""

from collections import defaultdict
from collections.abc import Container
from typing import Any

from pyslang import Bag, DiagnosticEngine, Diags, SourceManager
from pyslang.ast import (
    Compilation,
    CompilationOptions,
    ExpressionKind,
    StatementKind,
    SymbolKind,
    TimingControlKind,
    VisitAction,
)
from pyslang.parsing import PreprocessorOptions
from pyslang.syntax import SyntaxTree

from ldpc_rig.toolchain.design import Design, is_data

MOST_REGISTER_BITS = 256
"""An array of up to this size may have any shape, since it does no harm as registers."""
MOST_MULTIPLEXED_BITS = 8192
"""The same for a bank of registers that is only read by address."""

_MOST_WRITE_PORTS = 2
_NAMES = (ExpressionKind.NamedValue, ExpressionKind.HierarchicalValue)
_SIGNALS = (SymbolKind.Variable, SymbolKind.Net, SymbolKind.FormalArgument)
_SELECTS = (ExpressionKind.ElementSelect, ExpressionKind.RangeSelect, ExpressionKind.MemberAccess)
_PATTERNS = (
    ExpressionKind.SimpleAssignmentPattern,
    ExpressionKind.StructuredAssignmentPattern,
    ExpressionKind.ReplicatedAssignmentPattern,
)
_COUNTING_CALLS = ("$countones", "$countbits", "$onehot", "$onehot0")


def objections(design: Design, *, for_a_board: bool, cells: Container[str] = ()) -> list[str]:
    """slang's errors or else, for a board, what is doubtful for Vivado. A simulation has its assertions.

    `cells` are the modules that may be missing.
    """
    sources, preprocessor, options = SourceManager(), PreprocessorOptions(), CompilationOptions()
    preprocessor.predefines = ["SYNTHESIS" if for_a_board else "RIG_ASSERTIONS"]
    options.topModules = {design.top}
    options.maxConstexprSteps = 100_000_000
    compilation = Compilation(Bag([options]))
    for name, text in design.files.items():
        if not is_data(name) and not name.endswith(".vlt"):
            compilation.addSyntaxTree(SyntaxTree.fromText(text, sources, name, name, Bag([preprocessor])))
    errors = [
        found
        for found in compilation.getAllDiagnostics()
        if found.isError() and not (found.code == Diags.UnknownModule and found.args[0] in cells)
    ]
    if errors:
        return [DiagnosticEngine.reportAll(sources, errors)]
    if not for_a_board:
        return []
    walker = _Walker(sources)
    compilation.getRoot().visit(walker.visit)
    walker.check_memories()
    return sorted(walker.found)


def _is_flat(word: Any) -> bool:
    word = word.canonicalType
    return bool(
        word.isScalar or word.isPredefinedInteger or (word.isPackedArray and word.elementType.isScalar)
    )


def _selects(expression: Any) -> tuple[Any, list[Any]]:
    """Split an expression such as `a[i].b[j]` into the variable and the selections from it."""
    selects = []
    while expression.kind in _SELECTS:
        selects.append(expression)
        expression = expression.value
    return expression, selects


class _Walker:
    def __init__(self, sources: SourceManager) -> None:
        self.found: set[str] = set()
        self._sources = sources
        self._seen: set[tuple[str, ...]] = set()
        self._loop_variables: set[Any] = set()
        self._writes: dict[Any, list[Any]] = defaultdict(list)
        self._read_by_address: set[Any] = set()
        self._process: Any = None
        self._reset_with_no_clock: set[Any] = set()

    def visit(self, node: Any) -> VisitAction:
        kind = getattr(node, "kind", None)
        if kind == SymbolKind.InstanceBody:
            values = (str(getattr(parameter, "value", "")) for parameter in node.parameters)
            if (key := (node.name, *values)) in self._seen:
                return VisitAction.Skip
            self._seen.add(key)
        elif kind == SymbolKind.GenerateBlock and node.isUninstantiated:
            return VisitAction.Skip
        elif kind in (
            SymbolKind.ProceduralBlock,
            SymbolKind.ContinuousAssign,
            SymbolKind.Subroutine,
            SymbolKind.Instance,
        ):
            is_clocked = kind == SymbolKind.ProceduralBlock and node.body.kind == StatementKind.Timed
            self._process = (
                node.body.timing if is_clocked and "edge" in str(node.body.timing.syntax) else None
            )
        elif kind == StatementKind.ForLoop:
            self._loop_variables.update([*node.loopVars, *(start.left.symbol for start in node.initializers)])
        elif kind == ExpressionKind.Assignment and self._process is not None:
            self._note_write(node.left)
        elif kind == ExpressionKind.ElementSelect and self._varies(node.selector):
            self._read_by_address.add(getattr(_selects(node)[0], "symbol", None))
        elif kind == ExpressionKind.ConditionalOp:
            for choice in (node.left, node.right):
                if choice.kind in _PATTERNS and str(choice.syntax).strip("( \t\n").startswith("'"):
                    self._object(choice, "give this '{...} its type, since it is inside ?:")
        elif kind == ExpressionKind.Call and node.subroutineName in _COUNTING_CALLS and self._varies(node):
            self._object(node, f"write {node.subroutineName} of a signal as a loop")
        return VisitAction.Advance

    def check_memories(self) -> None:
        for array, writes in self._writes.items():
            bits = array.type.bitstreamWidth
            is_written_by_address = any(map(self._has_address, writes)) and bits > MOST_REGISTER_BITS
            is_read_by_address = array in self._read_by_address and bits > MOST_MULTIPLEXED_BITS
            if not (is_written_by_address or is_read_by_address):
                continue
            for write in writes:
                is_whole_word = (
                    len(_selects(write)[1]) == 1 and _is_flat(write.type) and self._has_address(write)
                )
                if not (array.type.isUnpackedArray and is_whole_word):
                    self._object(write, f"write the memory {array.name} as one row of flat words, each whole")
            if len(writes) > _MOST_WRITE_PORTS or array in self._reset_with_no_clock:
                self._object(writes[0], f"give the memory {array.name} at most two writes, and no reset")

    def _note_write(self, target: Any) -> None:
        if target.kind == ExpressionKind.Concatenation:
            for part in target.operands:
                self._note_write(part)
        elif (array := getattr(_selects(target)[0], "symbol", None)) is not None:
            self._writes[array].append(target)
            if self._process.kind == TimingControlKind.EventList:
                self._reset_with_no_clock.add(array)

    def _has_address(self, target: Any) -> bool:
        return any(
            self._varies(select.selector if select.kind == ExpressionKind.ElementSelect else select.left)
            for select in _selects(target)[1]
            if select.kind != ExpressionKind.MemberAccess
        )

    def _varies(self, expression: Any) -> bool:
        """Whether it reads a signal. A loop is unrolled, so its variable is as good as a constant."""
        signals = []

        def note(node: Any) -> None:
            if getattr(node, "kind", None) in _NAMES and node.symbol.kind in _SIGNALS:
                signals.append(node.symbol)

        expression.visit(note)
        return any(signal not in self._loop_variables for signal in signals)

    def _object(self, node: Any, remedy: str) -> None:
        start = node.sourceRange.start
        self.found.add(f"{self._sources.getFileName(start)}:{self._sources.getLineNumber(start)}: {remedy}")
