"""Write `rig_build_pkg`, which holds the constants of one build."""

import struct

import numpy as np

from ldpc_rig.codes import Mark
from ldpc_rig.decoders import Decoder
from ldpc_rig.frames.noise import SEGMENT_BITS
from ldpc_rig.rig.description import BSC, SOFT, Description
from ldpc_rig.rig.sizing import Sizing, has_frame_registers
from ldpc_rig.rig.tables import mark_planes


def build_constants(decoder: Decoder, sizing: Sizing, description: Description) -> list[str]:
    """Declare what the RTL is built from. Lanes, tags and generators are those of one group."""
    manifest = decoder.manifest()
    beats = -(-manifest.max_frame // sizing.beat_values)
    fixed_code = manifest.fixed_code and manifest.max_frame == decoder.code.binary.n
    sizes = {
        "BeatValues": sizing.beat_values,
        "DecoderValues": manifest.beat_values,
        "ValueBits": description.value_bits,
        "MaxFrame": manifest.max_frame,
        "MaxBeats": beats,
        "MarkBeats": beats if fixed_code else 1,
        "FramesInFlight": manifest.frames_in_flight,
        "Groups": sizing.groups,
        "Lanes": sizing.group_lanes,
        "Tags": description.tags,
        "Generators": sizing.group_generators,
        "BscGenerators": sizing.group_bsc_generators,
        "SideCores": sizing.side_cores,
        "DspCores": sizing.dsp_cores,
        "WindowValues": sizing.window_values,
        "StreamWidth": description.stream_width,
    }
    flags = {
        "FixedCode": fixed_code,
        "WholeFrames": has_frame_registers(manifest, sizing),
        "HasSeed": "seed" in manifest.ports,
        "HasBins": SOFT in sizing.sources,
        "CountsAtSource": fixed_code and _counts_at_source(decoder, sizing, description),
        "OnlySimulated": sizing.only_simulated,
        "PoolInBlockRam": sizing.pool_in_block_ram,
    }
    lines = [f"localparam int {name} = {value};" for name, value in sizes.items()]
    lines += [f"localparam bit {name} = 1'b{value:d};" for name, value in flags.items()]
    for target, plane in mark_planes(decoder.code.binary, decoder.value_format.counted(decoder.code)).items():
        number = (
            int.from_bytes(np.packbits(plane, bitorder="little").tobytes(), "little") if fixed_code else 0
        )
        value = f"{sizes['MarkBeats'] * sizing.beat_values}'h{number:x}"
        lines.append(
            f"localparam logic [MarkBeats-1:0][BeatValues-1:0] {target.name.title()}Marks = {value};"
        )
    return lines


def _counts_at_source(decoder: Decoder, sizing: Sizing, description: Description) -> bool:
    """Whether the sources can count the channel's errors, which spares counting the ones of a wide beat.

    Every error that the chip draws must then reach the decoder, in a beat of whole segments. The host's
    are counted by the stream word, which must be a window of the codeword pool.
    """
    stream_width, beat = description.stream_width, sizing.beat_values
    return bool(
        sizing.sources == (BSC,)
        and description.value_bits == 1
        and (decoder.code.binary.marks == Mark.SENT).all()
        and (beat == description.max_frame or beat % (sizing.group_bsc_generators * SEGMENT_BITS) == 0)
        and stream_width < beat
        and stream_width.bit_count() == 1
    )


def build_package(constants: list[str], description: Description, build_id: str) -> str:
    text = description.to_text().encode()
    text += b" " * (-len(text) % 4)
    words = ", ".join(f"32'h{word:08x}" for (word,) in struct.iter_unpack("<I", text))
    declarations = [
        *constants,
        f"localparam logic [63:0] BuildId = 64'h{build_id};",
        f"localparam int DescriptionWords = {len(text) // 4};",
        f"localparam logic [31:0] Description[DescriptionWords] = '{{{words}}};",
    ]
    body = "".join(f"  {line}\n" for line in declarations)
    return f"// Generated from the decoder's manifest.\npackage rig_build_pkg;\n{body}endpackage\n"
