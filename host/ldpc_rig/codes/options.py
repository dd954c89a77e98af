"""Options that settle what a code's name or file leaves open."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from ldpc_rig.errors import InputError
from ldpc_rig.files.values import one_of, reader, truth, whole_number

T = TypeVar("T")

KNOWN_OPTIONS = {
    "z": "files and 5G codes",
    "transposed": "files that hold H itself",
    "generator": "the same",
    "format": "tables of numbers",
    "matrix": "files that hold several",
    "set": "lists of shifts",
    "n": "DVB tables",
    "coefficients": "non-binary files",
    "polynomial": "non-binary files",
    "punctured": "any code",
    "known": "any code",
    "base_graph": "5G codes",
    "rv": "the same",
    "disputed_shift": "WiMAX codes of rate 5/6",
}


def check_options(source: str, kind: str, options: Mapping[str, str], accepted: Sequence[str]) -> None:
    for key in options:
        if key not in accepted:
            known = ", ".join(f"{name} (for {use})" for name, use in KNOWN_OPTIONS.items())
            raise InputError(f"{source} is {kind}, which has no option {key!r}. The options are: {known}.")


def pick_matrix(source: str, described: Mapping[str, str], options: Mapping[str, str]) -> str:
    """Return the name of the matrix that the option `matrix` picks, or of the file's only one."""
    wanted = str(options["matrix"]).strip() if "matrix" in options else None
    if wanted in described or (wanted is None and len(described) == 1):
        return wanted or next(iter(described))
    if not described:
        raise InputError(
            f"{source} holds no matrix of numbers. Save H, or its base matrix, as a variable of its own with "
            "two dimensions, and not inside a struct or a cell."
        )
    if wanted and wanted.isdecimal() and 1 <= int(wanted) <= len(described):
        return list(described)[int(wanted) - 1]
    listed = ", ".join(f"{name} ({description})" for name, description in described.items())
    trouble = f"holds {len(described)} matrices" if wanted is None else f"has no matrix {wanted!r}"
    raise InputError(f"{source} {trouble}. Choose with --code-set matrix=NAME from: {listed}.")


def option(options: Mapping[str, str], key: str, parse: Callable[[str], T]) -> T | None:
    return reader(f"The code option {key}", parse)(options[key]) if key in options else None


def positive_option(options: Mapping[str, str], key: str) -> int | None:
    return option(options, key, whole_number(1, 10**12))


def choice_option(options: Mapping[str, str], key: str, choices: Sequence[int]) -> int | None:
    choice = option(options, key, one_of(*map(str, choices)))
    return None if choice is None else int(choice)


def boolean_option(options: Mapping[str, str], key: str) -> bool | None:
    return option(options, key, truth)
