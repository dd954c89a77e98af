"""The command line. Commands import what they need when they run, so that `--help` is quick."""

from ldpc_rig.cli.entry import main

__all__ = ["main"]
