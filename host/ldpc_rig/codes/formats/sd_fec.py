"""The YAML in which AMD's SD-FEC core takes codes: `n`, `k`, the block size `p`, and a list `sm_array`."""

import re
from collections.abc import Mapping
from typing import Any

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.options import pick_matrix
from ldpc_rig.errors import InputError

KEY = re.compile(r"^\s*sm_array *:", re.MULTILINE)

_MAX_CHARACTERS = 4 << 20


def read_sd_fec(name: str, source: str, content: str, options: Mapping[str, str]) -> Code:
    """A file holds one code, or several under their names."""
    import yaml

    if len(content) > _MAX_CHARACTERS:
        raise InputError(
            f"{source} is larger than the limit of 4 MiB for SD-FEC's YAML. Give one code a file."
        )
    try:
        document, tree = yaml.safe_load(content), yaml.compose(content, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        cause = " ".join(str(error).replace('in "<unicode string>",', "at").split())[:200]
        raise InputError(f"{source} looks like SD-FEC's YAML, but cannot be read: {cause}") from None
    if not isinstance(document, dict) or not tree or len(document) != len(tree.value):
        raise InputError(
            f"{source} must give each code, and each of its keys, once. Rename or remove a repeat."
        )
    codes = {"1": document} if "sm_array" in document else document
    codes = {str(key): code for key, code in codes.items() if isinstance(code, dict) and "sm_array" in code}
    described = {
        key: f"n = {_shown(code.get('n'))}, k = {_shown(code.get('k'))}" for key, code in codes.items()
    }
    code = codes[pick_matrix(source, described, options)]
    n, k, z = (_whole(source, code, key) for key in ("n", "k", "p"))
    if not z or n % z or k % z or k >= n or not isinstance(code["sm_array"], list):
        raise InputError(f"{source}: n and k must be multiples of p, with k below n, and sm_array a list.")
    circulants = [
        [_whole(f"{source}, entry {place} of sm_array", entry, key) for key in ("row", "col", "shift")]
        for place, entry in enumerate(code["sm_array"], 1)
    ]
    if {row for row, _, _ in circulants} != set(range(min((n - k) // z, len(circulants) + 1))):
        raise InputError(
            f"{source} is cut short or damaged: sm_array does not have the {(n - k) // z} rows of n - k."
        )
    return Code.from_circulants(name, (n - k) // z, n // z, z, circulants)


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, int) else "?"


def _whole(where: str, entry: Any, key: str) -> int:
    value = entry.get(key) if isinstance(entry, dict) else None
    if type(value) is not int or not 0 <= value < 2**31:
        raise InputError(f"{where}: {key} must be given, as a whole number from 0 on.")
    return value
