"""Binary LDPC codes: parity-check matrices, their files, encoders and graph facts."""

from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.limits import MAX_COLUMNS, MAX_EDGES, MAX_ROWS
from ldpc_rig.codes.loading import builtin_names, load_code

__all__ = ["MAX_COLUMNS", "MAX_EDGES", "MAX_ROWS", "Code", "Mark", "builtin_names", "load_code"]
