"""`vectors`: frames with the model's results, for another simulator."""

import argparse
from pathlib import Path

from ldpc_rig.campaign import quantities
from ldpc_rig.channel_kinds import CHANNEL_FLAGS
from ldpc_rig.cli import chosen_point, options
from ldpc_rig.cli.chosen_point import ChosenPoint
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.exports.folder import check_folder, write_folder
from ldpc_rig.exports.scoring import WORD_SUFFIXES, Score, read_folder, score
from ldpc_rig.exports.vectors import (
    ARRAY_SUFFIXES,
    DEFAULT_FRAMES,
    IndicesLike,
    Vectors,
    make_vectors,
    read_indices,
    write_arrays,
)
from ldpc_rig.files.writing import check_output

_CHOICES = (
    "store",
    "code",
    "code_set",
    "decoder",
    "set",
    "index",
    "frames",
    "curve",
    "seed",
    "codeword",
    *CHANNEL_FLAGS,
)
_SHOWN_FRAMES, _SHOWN_BITS = 20, 24


def vectors_command(args: argparse.Namespace) -> int:
    if bool(args.out) == bool(args.check):
        raise InputError("give --out to write vectors, or --check to score a simulator's decisions")
    if args.check and not options.given(args, *_CHOICES):
        return _show(score(*read_folder(args.check.parent), args.check), args)
    if not args.store:
        options.require(args, ["code", "decoder"], "a store")
    point = chosen_point.from_store(args) if args.store else chosen_point.from_options(args)
    decoder = point.decoder
    indices = read_indices(_indices(args, point), decoder.code.binary.n)
    for path in args.out or ():
        if _is_file(path):
            check_output(path, ARRAY_SUFFIXES)
        else:
            check_folder(path, decoder)
    vectors = make_vectors(decoder, point.source, indices)
    if args.check:
        beat = (
            decoder.manifest().beat_values
            if args.check.suffix.lower() in WORD_SUFFIXES and not decoder.path
            else 1
        )
        return _show(score(vectors, decoder.packing(beat), args.check), args)
    _write(vectors, point, args)
    return 0


def _indices(args: argparse.Namespace, point: ChosenPoint) -> IndicesLike:
    if args.index and args.frames:
        raise InputError("--index and --frames each choose the frames; keep one")
    if args.index:
        return ",".join(args.index)
    frames = quantities.frames(args.frames) if args.frames else None
    if not args.store:
        return range(frames or DEFAULT_FRAMES)
    if not point.failures:
        raise InputError(f"{args.store} has no failure at this point; choose frames with --index")
    return point.failures[:frames]


def _is_file(path: Path) -> bool:
    """A name such as `3.5dB` is a folder's, and one that ends like a file's is never taken for a folder's."""
    return path.suffix[1:].isalpha() and not path.is_dir()


def _write(vectors: Vectors, point: ChosenPoint, args: argparse.Namespace) -> None:
    curve, lines = point.curve, []
    settings = " ".join(f"{name}={value}" for name, value in curve.settings.items())
    channel = " ".join([str(point.channel), *curve.modem_words])
    title = f"{curve.decoder} {settings} on {curve.code} at {channel}, seed {curve.seed}, curve {curve.id}"
    for path in args.out:
        if _is_file(path):
            write_arrays(vectors, path)
        elif lack := write_folder(vectors, point.decoder, path, title):
            lines.append(f"# {path} has no testbench: {lack}")
        else:
            lines.append(f"# {path / 'README.txt'} says how to run the testbench")
    failing = int(vectors.wrong(vectors.bits).any(axis=1).sum())
    if args.json:
        options.print_json(
            {
                "curve": curve.id,
                "value": float(point.channel.value),
                "frames": len(vectors.index),
                "frame_errors": failing,
            }
        )
        return
    if not curve.has_model:
        lines.append("# there is no reference, so the results are those of the RTL under Verilator")
    print(
        f"wrote {len(vectors.index)} frames, of which {failing} fail, to {' and '.join(map(str, args.out))}",
        *lines,
        sep="\n",
    )


def _show(found: Score, args: argparse.Namespace) -> int:
    summary = found.summary()
    if args.json:
        options.print_json(summary)
    else:
        for index, bits in list(found.failures.items())[:_SHOWN_FRAMES]:
            more = " ..." if len(bits) > _SHOWN_BITS else ""
            print(f"frame {index} fails, in the bits {' '.join(map(str, bits[:_SHOWN_BITS]))}{more}")
        print(
            f"{found.frames} frames: {summary['frame_errors']} fail, with {summary['bit_errors']} wrong "
            "bits; "
            f"{summary['mismatches']} differ from the model",
            flush=True,
        )
    for index, difference in found.mismatches.items():
        raise DecoderFault(f"{args.check} differs from the model at frame {index}: {difference}", index)
    return 0
