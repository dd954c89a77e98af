"""`merge`: add stores together."""

import argparse

from ldpc_rig import api
from ldpc_rig.report.table import format_table


def merge(args: argparse.Namespace) -> int:

    api.merge(args.stores, args.store)
    print(format_table(api.load(args.store)), end="")
    return 0
