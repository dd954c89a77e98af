"""Run a reference in Python, and find the user's own modules that it imports."""

import ast
import contextlib
import functools
import importlib
import importlib.machinery
import pickle
import site
import sys
import sysconfig
import traceback
import types
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders.user.task import Task
from ldpc_rig.errors import InputError
from ldpc_rig.frames import Values


@functools.cache
def _library_folders() -> list[Path]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return [*(Path(folder).resolve() for folder in folders), Path(__file__).resolve().parents[2]]


def own_file(module: object) -> Path | None:
    """Return a module's file, unless it belongs to Python, to an installed package or to ldpc-rig."""
    name = getattr(module, "__dict__", {}).get("__file__")
    return Path(name) if isinstance(name, str) and _is_own(name) else None


@functools.cache
def _is_own(name: str) -> bool:
    file = Path(name).resolve()
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return file.is_file() and not is_installed and not any(map(file.is_relative_to, _library_folders()))


@dataclass
class _Imports:
    """The search path and the modules of one revision of one reference.

    They are in force only while it runs. So an edit is seen by the next call in a notebook too, and two
    references may each have a module of one name.
    """

    path: list[str]
    modules: dict[str, types.ModuleType] = field(default_factory=dict)

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        path, writes_bytecode = sys.path[:], sys.dont_write_bytecode
        hidden = {name: sys.modules[name] for name in self.modules if name in sys.modules}
        before = sys.modules.keys() - self.modules.keys()
        # Bytecode would outlive an edit that keeps a file's size and second.
        sys.path[:], sys.dont_write_bytecode = self.path, True
        sys.modules.update(self.modules)
        try:
            yield
        finally:
            for name in sys.modules.keys() - before:
                if own_file(sys.modules[name]):
                    self.modules[name] = sys.modules.pop(name)
            sys.modules.update(hidden)
            self.path, sys.path[:], sys.dont_write_bytecode = sys.path[:], path, writes_bytecode


def _load(file: Path, text: str, imports: _Imports) -> types.ModuleType:
    module = types.ModuleType("ldpc_rig_reference")
    module.__file__ = str(file)
    imports.modules[module.__name__] = module
    importlib.invalidate_caches()
    with imports.in_force():
        exec(compile(text, file, "exec"), vars(module))
    return module


def _new_imports(file: Path) -> _Imports:
    return _Imports([*sys.path, str(file.parent)])


def imported_files(file: Path, text: str) -> list[Path]:
    """List the user's own files that a reference imports, at its top or in any function, and theirs too."""
    imports = _new_imports(file)
    # It is run for the search path that it may set. A mistake in it is reported when it has to decode.
    with contextlib.suppress(Exception, SystemExit):
        _load(file, text, imports)
    found = {
        name: own for name, module in imports.modules.items() if (own := own_file(module)) and own != file
    }
    return files_imported_from([(text, "")], imports.path, found)


def files_imported_from(
    sources: list[tuple[str | bytes, str]], path: Sequence[str], found: dict[str, Path]
) -> list[Path]:
    """Follow the imports in some sources, each with its package, and in the modules already `found`."""

    def source_of(name: str) -> tuple[bytes, str]:
        package = name if found[name].stem == "__init__" else name.rpartition(".")[0]
        return found[name].read_bytes(), package

    unread = [*sources, *map(source_of, found)]
    while unread:
        for wanted in _imported_names(*unread.pop()):
            places, name = list(path), ""
            for part in wanted.split("."):
                name = f"{name}.{part}" if name else part
                if not (spec := importlib.machinery.PathFinder.find_spec(part, places)):
                    break
                if spec.origin and name not in found and _is_own(spec.origin):
                    found[name] = Path(spec.origin)
                    unread.append(source_of(name))
                places = list(spec.submodule_search_locations or ())
    return [found[name] for name in sorted(found)]


def _imported_names(source: str | bytes, package: str) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package.split(".")[: len(package.split(".")) + 1 - node.level] if node.level else []
            yield from (".".join(filter(None, [*above, node.module, alias.name])) for alias in node.names)


@functools.lru_cache(maxsize=32)
def _function(file: Path, content: str | bytes, revision: str) -> tuple[Callable[..., Any], _Imports]:
    if isinstance(content, bytes):
        return pickle.loads(content), _Imports(sys.path[:])
    imports = _new_imports(file)
    return _load(file, content, imports).decode, imports


def decode(
    file: Path,
    content: str | bytes,
    revision: str,
    task: Task,
    llrs: Values,
    seeds: NDArray[np.uint64],
    limit: int,
) -> Sequence[Any]:
    numbers = llrs.astype(np.int32) if llrs.dtype.kind == "i" else llrs
    try:
        function, imports = _function(file, content, revision)
        with imports.in_force():
            found = function(numbers, task.code, {**task.settings, "iterations": limit}, seeds.copy())
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        # A function that came as a pickle has lost the name of its file.
        places = [
            (str(file) if place.filename == "<dynamic-code>" else place.filename, place.lineno)
            for place in traceback.extract_tb(error.__traceback__)[1:]
        ]
        own = [f"{name}, line {line}" for name, line in places if name == str(file) or _is_own(name)]
        if not own:
            raise InputError(f"{file} must define decode(llrs, code, settings, seeds): {error}") from None
        raise InputError(f"{own[-1]}: {type(error).__name__}: {error}") from None
    return found if isinstance(found, tuple) else (found,)
