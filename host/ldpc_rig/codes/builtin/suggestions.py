"""The built-in names that a wrong one may have meant."""

import difflib
import re

from ldpc_rig.codes.builtin.catalogue import FAMILIES, builtin_names, is_builtin

_OTHER_SPELLINGS = {
    r"wi-fi|wlan|(ieee)?[-_ ]?802\.?11[a-z]{0,2}": "wifi",
    r"wi-max|(ieee)?[-_ ]?802\.?16e?": "wimax",
    r"dvb[-_ ]?s2": "dvbs",
    r"(ccsds[-_ ]?)?ar4ja": "arja",
    r"10gbase-?t|(ieee)?[-_ ]?802\.?3an": "ethernet",
    r"5g[-_ ]?nr|nr(?![a-z])": "5g",
}
_PARTS = re.compile(r"(5g|dv\d|[a-z]*)(.*)", re.DOTALL)
_NUMBERS = re.compile(r"[0-9]{1,12}")
_SHOWN = 3


def nearest_names(wrong: str) -> list[str]:
    stem, numbers = _parts(wrong.strip().lower())
    examples = {_parts(family.example)[0]: family.example for family in reversed(FAMILIES)}
    close = difflib.get_close_matches(stem, examples, n=1, cutoff=0.7)
    if not close:
        return []
    family = close[0]
    tidied = "-".join([family, *map(str, numbers)])
    if is_builtin(tidied):
        return [tidied]
    members = [name for name in builtin_names() if _parts(name)[0] == family]
    if family == "ccsds" and is_builtin(telemetry := tidied.replace("ccsds", "ccsds-ar4ja")):
        return [telemetry]
    if not (members and numbers):
        return [examples[family]]
    # Some write K before N.
    sizes = sorted(numbers[:2], reverse=True) if len(numbers) == 2 else numbers[:1]
    distances = {
        name: sum(abs(own - size) for own, size in zip(_parts(name)[1], sizes, strict=False))
        for name in members
    }
    exact = [name for name in members if not distances[name]]
    return exact or sorted(members, key=distances.__getitem__)[:_SHOWN]


def _parts(name: str) -> tuple[str, list[int]]:
    """Return the family, in one word of letters, and the numbers."""
    for pattern, prefix in _OTHER_SPELLINGS.items():
        name = re.sub(f"^({pattern})", prefix, name)
    stem, rest = _PARTS.findall(name)[0]
    return stem, [int(number) for number in _NUMBERS.findall(rest)]
