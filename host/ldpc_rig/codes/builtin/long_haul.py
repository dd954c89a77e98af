"""The codes of satellite, space and wired links: DVB-S2, CCSDS telemetry, 10GBASE-T and DOCSIS."""

import numpy as np

from ldpc_rig.codes.builtin.tabulated import TABLES, read_table
from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.formats.files import read_code_file
from ldpc_rig.codes.usage import PADDING, Usage

_DVB_S2 = (
    *(f"dvbs2-16200-{k}" for k in (3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600, 13320, 14400)),
    *(
        f"dvbs2-64800-{k}"
        for k in (16200, 21600, 25920, 32400, 38880, 43200, 48600, 51840, 54000, 57600, 58320)
    ),
)
_AR4JA = tuple(f"ccsds-ar4ja-{k + k // part}-{k}" for k in (1024, 4096, 16384) for part in (1, 2, 4))
_C2, _SHORTENED_C2 = "ccsds-8176-7154", "ccsds-8160-7136"
_ETHERNET = "ethernet-2048-1723"
_DOCSIS = tuple(
    f"docsis-{n}-{k}" for n, k in ((160, 80), (480, 288), (1120, 840), (5940, 5040), (16200, 14400))
)
NAMES = (*_DVB_S2, *_AR4JA, _C2, _SHORTENED_C2, _ETHERNET, *_DOCSIS)

_AR4JA_PUNCTURED_BLOCKS = 4
# C2's H leaves four codewords for each message. In the standard's, each of these sets of blocks has even
# weight.
_C2_EVEN_BLOCKS = ((5, 6, 8, 9, 10, 13, 14), (4, 5, 7, 9, 10, 11, 12, 13, 15))
_C2_SHORTENED_BITS, _C2_PADDING_BITS = 18, 2


def long_haul_code(name: str) -> Code:
    if name in _DVB_S2:
        return read_code_file(
            TABLES / f"{name}.txt", name, {"format": "dvb", "n": name.split("-")[1], "z": "1"}
        ).code
    if name == _ETHERNET:
        columns = np.loadtxt(TABLES / f"{name}.txt", np.int32)
        ones = [(row, column, 0) for row, listed in enumerate(columns.tolist()) for column in listed]
        return Code.from_circulants(name, len(columns), int(columns.max()) + 1, 1, ones)
    if name in (_C2, _SHORTENED_C2):
        return _c2_code(name)
    code = read_table(name)
    if name in _AR4JA:
        is_punctured = np.arange(code.n) >= code.n - _AR4JA_PUNCTURED_BLOCKS * code.z
        return code.with_marks(np.where(is_punctured, Mark.PUNCTURED, Mark.SENT))
    return code


def _c2_code(name: str) -> Code:
    code = read_code_file(TABLES / "ccsds-c2.qc", name, {}).code
    columns = np.arange(code.n, dtype=np.int32)
    checks = tuple(columns[np.isin(columns // code.z, blocks)] for blocks in _C2_EVEN_BLOCKS)
    if name == _C2:
        return code.with_usage(Usage(columns, encoder_checks=checks))
    shortened = code.with_marks(np.where(columns < _C2_SHORTENED_BITS, Mark.KNOWN, Mark.SENT))
    order = np.pad(columns[_C2_SHORTENED_BITS:], (0, _C2_PADDING_BITS), constant_values=PADDING)
    return shortened.with_usage(Usage(order, encoder_checks=checks))
