"""Decoder families. Each supplies settings, a reference, a kernel and a manifest of its RTL."""

from ldpc_rig.decoders.base import Decoder
from ldpc_rig.decoders.manifest import Manifest
from ldpc_rig.decoders.registry import DecoderLike, decoder_names, is_built_in, make_decoder

__all__ = ["Decoder", "DecoderLike", "Manifest", "decoder_names", "is_built_in", "make_decoder"]
