"""`new-decoder`: a folder to start a decoder of one's own from."""

import argparse

from ldpc_rig.cli import options
from ldpc_rig.decoders import decoder_names
from ldpc_rig.decoders.user import MANIFEST_NAME
from ldpc_rig.decoders.user.draft import draft_manifest
from ldpc_rig.decoders.user.scaffold import write_new_folder, write_scaffold
from ldpc_rig.engines.setup import Setup
from ldpc_rig.errors import InputError


def new_decoder(args: argparse.Namespace) -> int:
    path = f"./{args.folder}" if str(args.folder) in decoder_names() else str(args.folder)
    if args.sources:
        parameters = options.parse_assignments(args.parameter, "--parameter")
        text, guesses = draft_manifest(args.folder, args.sources, args.top, parameters)
        write_new_folder(args.folder, {MANIFEST_NAME: text})
        print(
            f"wrote {args.folder / MANIFEST_NAME}, with {guesses} lines marked GUESS. Check those, and try:"
        )
        print(f"  {Setup(['--code', 'CODE'], path, {}).command('check', '--no-reference')}")
        return 0
    if misplaced := options.given(args, "top", "parameter"):
        raise InputError(
            f"{options.flags(misplaced)} describes a core that you have; name its sources with --from"
        )
    files, setup = write_scaffold(args.folder), Setup(["--code", "tanner-155"], path, {})
    print(f"wrote {', '.join(files)} in {args.folder}. Try:")
    print(f"  {setup.command('check')}")
    print(f"  {setup.command('run', '--bsc', '0.01,0.02', '--on', 'verilator')}")
    return 0
