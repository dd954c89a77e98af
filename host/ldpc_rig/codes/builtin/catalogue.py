"""The names of the built-in codes, and the code that each stands for."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ldpc_rig.codes.builtin import long_haul, new_radio
from ldpc_rig.codes.builtin.algebraic import EUCLIDEAN, array_code, euclidean_code
from ldpc_rig.codes.builtin.tabulated import (
    CCSDS,
    NON_BINARY,
    STORAGE,
    THESIS,
    WIFI,
    WIMAX,
    non_binary_code,
    read_table,
    wimax_code,
    wimax_options,
)
from ldpc_rig.codes.code import Code
from ldpc_rig.codes.options import check_options

_NAMES = (*THESIS, NON_BINARY, *WIFI, *WIMAX, *CCSDS, *EUCLIDEAN, *long_haul.NAMES, STORAGE)
_PARAMETRISED = re.compile(r"(5g|array)-(0|[1-9][0-9]{0,11})-(0|[1-9][0-9]{0,11})")


class Family(NamedTuple):
    name: str
    example: str
    summary: str


FAMILIES = (
    Family("tanner-155", "tanner-155", "Tanner's (3,5) code; K = 64"),
    Family("dv3-1296", "dv3-1296", "regular (3,6); K = 650"),
    Family("dv4-1296", "dv4-1296", "regular (4,8); K = 651"),
    Family(NON_BINARY, NON_BINARY, "regular (2,12) over GF(64); N = 144 and K = 120 symbols"),
    Family("wifi-N-K", "wifi-1944-972", "802.11n; N = 648, 1296, 1944; rates 1/2, 2/3, 3/4, 5/6"),
    Family(
        "wimax-N-K", "wimax-576-384a", "802.16e; N = 576, 672, ... 2304; 1/2, 2/3 a or b, 3/4 a or b, 5/6"
    ),
    Family("ccsds-N-K", "ccsds-128-64", "CCSDS telecommand; N = 128, 256, 512; rate 1/2"),
    Family(
        "ccsds-ar4ja-N-K", "ccsds-ar4ja-2048-1024", "CCSDS telemetry; K = 1024, 4096, 16384; 1/2, 2/3, 4/5"
    ),
    Family("ccsds-8176-7154", "ccsds-8176-7154", "CCSDS telemetry, C2"),
    Family("ccsds-8160-7136", "ccsds-8160-7136", "the same, shortened"),
    Family("dvbs2-N-K", "dvbs2-64800-32400", "DVB-S2, without its BCH code; N = 16200, 64800; 21 sizes"),
    Family("ethernet-2048-1723", "ethernet-2048-1723", "802.3an, 10GBASE-T"),
    Family("docsis-N-K", "docsis-1120-840", "DOCSIS 3.1 upstream; N = 160, 480, 1120, 5940, 16200"),
    Family("5g-N-K", "5g-1024-512", "5G NR, rate matched to N bits sent; K up to 8448"),
    Family("array-J-P", "array-3-31", "array code; N = P*P for an odd prime P; column weight J"),
    Family("eg-255-175", "eg-255-175", "cyclic Euclidean geometry; weight 16"),
    Family("eg-1023-781", "eg-1023-781", "cyclic Euclidean geometry; weight 32"),
    Family(STORAGE, STORAGE, "regular (4,34), of our own making; K = 8401"),
)


def builtin_names() -> list[str]:
    """List every name but those of the open-ended families, `5g-N-K` and `array-J-P`."""
    return list(_NAMES)


def is_builtin(name: str) -> bool:
    """Whether `load_code` takes this for a built-in name. It may still refuse a family's numbers."""
    return name in _NAMES or _PARAMETRISED.fullmatch(name) is not None


def builtin_code(name: str, options: Mapping[str, str]) -> Code:
    accepted = wimax_options(name) if name in WIMAX else new_radio.OPTIONS if name.startswith("5g-") else []
    check_options(name, "a built-in code", options, accepted)
    if match := _PARAMETRISED.fullmatch(name):
        first, second = int(match[2]), int(match[3])
        if match[1] == "5g":
            return new_radio.new_radio_code(name, first, second, options)
        return array_code(name, first, second)
    if name == NON_BINARY:
        return non_binary_code()
    if name in long_haul.NAMES:
        return long_haul.long_haul_code(name)
    if name in WIMAX:
        return wimax_code(name, options)
    return euclidean_code(name) if name in EUCLIDEAN else read_table(name)
