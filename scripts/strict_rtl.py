"""Elaborate a design with slang, and refuse what Vivado may map otherwise than Yosys does.

A memory is an array that a clocked process writes at an address that is known only at run time. AMD's
synthesis guide (UG901) writes one as a single row of flat words, each written whole. Vivado builds other
shapes from registers (Synth 8-5856), although Yosys finds a RAM in them, so our estimate hides the harm.
"""

from collections.abc import Container
from typing import Any

from pyslang import Bag, DiagnosticEngine, Diags, SourceManager
from pyslang.ast import (
    Compilation,
    CompilationOptions,
    ExpressionKind,
    StatementKind,
    SymbolKind,
    VisitAction,
)
from pyslang.parsing import PreprocessorOptions
from pyslang.syntax import SyntaxTree

from ldpc_rig.toolchain.design import Design, is_data

MOST_REGISTER_BITS = 256
"""An array of up to this size may have any shape, since it does no harm as registers."""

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
    return sorted(walker.found)


def _is_flat(word: Any) -> bool:
    word = word.canonicalType
    return bool(word.isScalar or (word.isPackedArray and word.elementType.isScalar))


class _Walker:
    def __init__(self, sources: SourceManager) -> None:
        self.found: set[str] = set()
        self._sources = sources
        self._seen: set[tuple[str, ...]] = set()
        self._loop_variables: set[Any] = set()

    def visit(self, node: Any) -> VisitAction:
        kind = getattr(node, "kind", None)
        if kind == SymbolKind.InstanceBody:
            values = (str(getattr(parameter, "value", "")) for parameter in node.parameters)
            if (key := (node.name, *values)) in self._seen:
                return VisitAction.Skip
            self._seen.add(key)
        elif kind == SymbolKind.GenerateBlock and node.isUninstantiated:
            return VisitAction.Skip
        elif kind == StatementKind.ForLoop:
            self._loop_variables.update(node.loopVars)
        elif kind == ExpressionKind.Assignment and node.isNonBlocking:
            self._check_write(node.left)
        elif kind == ExpressionKind.ConditionalOp:
            for choice in (node.left, node.right):
                if choice.kind in _PATTERNS and choice.syntax.type is None:
                    self._object(choice, "give this '{...} its type, since it is inside ?:")
        elif kind == ExpressionKind.Call and node.subroutineName in _COUNTING_CALLS and self._varies(node):
            self._object(node, f"write {node.subroutineName} of a signal as a loop")
        return VisitAction.Advance

    def _check_write(self, target: Any) -> None:
        if target.kind == ExpressionKind.Concatenation:
            for part in target.operands:
                self._check_write(part)
        selects, array = [], target
        while array.kind in _SELECTS:
            selects.append(array)
            array = array.value
        addresses = [
            select.selector if select.kind == ExpressionKind.ElementSelect else select.left
            for select in selects
            if select.kind != ExpressionKind.MemberAccess
        ]
        if array.type.bitstreamWidth <= MOST_REGISTER_BITS or not any(map(self._varies, addresses)):
            return
        if not (array.type.isUnpackedArray and len(selects) == 1 and _is_flat(target.type)):
            self._object(target, f"write the memory {array.symbol.name} as one row of flat words, each whole")

    def _varies(self, expression: Any) -> bool:
        """Whether it reads a signal. A loop is unrolled, so its variable is as good as a constant."""
        signals = []

        def note(node: Any) -> None:
            named = getattr(node, "kind", None) == ExpressionKind.NamedValue
            if named and node.symbol.kind in (SymbolKind.Variable, SymbolKind.Net, SymbolKind.FormalArgument):
                signals.append(node.symbol)

        expression.visit(note)
        return any(signal not in self._loop_variables for signal in signals)

    def _object(self, node: Any, remedy: str) -> None:
        start = node.sourceRange.start
        self.found.add(f"{self._sources.getFileName(start)}:{self._sources.getLineNumber(start)}: {remedy}")
