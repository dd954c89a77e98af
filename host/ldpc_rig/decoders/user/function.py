"""Make a decoder of a Python function."""

import functools
import numbers
import pickle
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from ldpc_rig.decoders.base import FUNCTION_PATH
from ldpc_rig.decoders.user.python_reference import files_imported_from, own_file
from ldpc_rig.decoders.user.references import Reference
from ldpc_rig.decoders.user.spec import FLOAT, Range, Spec, plain_name
from ldpc_rig.errors import InputError
from ldpc_rig.files.toml import Entry
from ldpc_rig.frames import MAX_ITERATIONS
from ldpc_rig.toolchain.cache import content_hash

_ITERATIONS = Range(20, 0, MAX_ITERATIONS)


def function_spec(function: Callable[..., Any], settings: Mapping[str, object]) -> Spec:
    """Describe it as a manifest without RTL would. Each setting that is given is one that it has."""
    name = plain_name(
        getattr(getattr(function, "func", function), "__name__", type(function).__name__).strip("<>")
    )
    ranges = {"iterations": _ITERATIONS}
    for key, value in settings.items():
        if key not in ("iterations", "llr_scale"):
            ranges[key] = Range(_plain(key, value))
    try:
        content = _pickled(function)
        revision = content_hash(_description(function, {}))[:16]
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"the function {name} cannot be sent to the workers ({error}); open such things inside it"
        ) from None
    code = getattr(function, "__code__", None)
    home = Path(code.co_filename if code else f"the function {name}")
    is_float = settings.get("bits", FLOAT) == FLOAT
    root = Entry({"llr": {"bits": FLOAT if is_float else "bits"}}, Path(FUNCTION_PATH), "")
    return Spec(root, name, ranges, None, Reference("python", (home,), revision, revision, False, content))


def _pickled(function: Callable[..., Any]) -> bytes:
    """Take the user's modules as they are in memory, since an import would undo what was set in them."""
    registered = cloudpickle.list_registry_pickle_by_value()
    own = [module for module in _modules_of(function) if module.__name__ not in registered]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _modules_of(function: Callable[..., Any]) -> list[types.ModuleType]:
    """List the user's modules that a function reaches."""
    seen: dict[int, Any] = {}
    list(_description(function, seen))
    names = {
        value.__name__ if isinstance(value, types.ModuleType) else value.__module__ for value in seen.values()
    }
    files = {name: own_file(sys.modules.get(name)) for name in sorted(names - {"__main__"})}
    return [sys.modules[name] for name, file in files.items() if file and file.suffix == ".py"]


def _plain(name: object, value: object) -> bool | int | float | str:
    if isinstance(name, str):
        if isinstance(value, bool | np.bool_):
            return bool(value)
        if isinstance(value, numbers.Integral):
            return int(value)
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, str):
            return value
    raise InputError(f"a setting has a name, and is a number, a truth or a text; {name!r} is {value!r:.60}")


def _description(value: Any, seen: dict[int, Any]) -> Iterator[str | bytes]:
    """Describe all that decides what a function returns, and not where or when it was typed.

    A pickle would change with a notebook's cell numbers, and holds only an imported function's name.
    """
    if isinstance(value, types.FunctionType | type | types.ModuleType):
        if id(value) in seen:
            return
        seen[id(value)] = value
    if isinstance(value, types.ModuleType):
        yield value.__name__
        if file := own_file(value):
            yield from map(Path.read_bytes, files_imported_from([], sys.path, {value.__name__: file}))
            yield from _description(
                {name: member for name, member in vars(value).items() if name[:2] != "__"}, seen
            )
    elif isinstance(value, types.CodeType):
        yield value.co_code
        yield from _description((value.co_names, value.co_consts), seen)
    elif isinstance(value, types.FunctionType) and _is_users(value):
        used = {
            name: value.__globals__[name] for name in _names_in(value.__code__) if name in value.__globals__
        }
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        yield from _description([value.__code__, value.__defaults__, value.__kwdefaults__, cells, used], seen)
        # Any of its names may be a module that it imports as it runs.
        imports = "\n".join(f"import {name}" for name in _names_in(value.__code__) if name not in used)
        yield from map(Path.read_bytes, files_imported_from([(imports, "")], sys.path, {}))
    elif isinstance(value, type) and _is_users(value):
        members = {
            name: member
            for name, member in vars(value).items()
            if not name.startswith("_") or callable(member)
        }
        yield from _description([value.__bases__, members], seen)
    elif isinstance(value, types.MethodType):
        yield from _description([value.__func__, value.__self__], seen)
    elif isinstance(value, functools.partial):
        yield from _description([value.func, value.args, value.keywords], seen)
    elif isinstance(value, property):
        yield from _description(value.fget, seen)
    elif hasattr(value, "__wrapped__"):
        yield from _description(value.__wrapped__, seen)
    elif isinstance(value, list | tuple | dict):
        yield str(len(value))
        for item in value.items() if isinstance(value, dict) else value:
            yield from _description(item, seen)
    elif isinstance(value, set | frozenset):
        yield from sorted(content_hash(_description(item, seen)) for item in value)
    elif _is_users(type(value)) and hasattr(value, "__dict__"):
        yield from _description([type(value), vars(value)], seen)
    else:
        yield cloudpickle.dumps(value)


def _is_users(value: types.FunctionType | type) -> bool:
    module = sys.modules.get(value.__module__)
    return value.__module__ == "__main__" or module is None or own_file(module) is not None


def _names_in(code: types.CodeType) -> list[str]:
    inner = [name for part in code.co_consts if isinstance(part, types.CodeType) for name in _names_in(part)]
    return [*code.co_names, *inner]
