"""`new-decoder`: a folder to start a decoder of one's own from."""

import argparse

from ldpc_rig.decoders import decoder_names
from ldpc_rig.decoders.user.scaffold import write_scaffold
from ldpc_rig.engines.setup import Setup


def new_decoder(args: argparse.Namespace) -> int:

    files = write_scaffold(args.folder)
    path = f"./{args.folder}" if str(args.folder) in decoder_names() else str(args.folder)
    setup = Setup(["--code", "tanner-155"], path, {})
    print(f"wrote {', '.join(files)} in {args.folder}. Try:")
    print(f"  {setup.command('check')}")
    print(f"  {setup.command('run', '--bsc', '0.01,0.02', '--on', 'verilator')}")
    return 0
