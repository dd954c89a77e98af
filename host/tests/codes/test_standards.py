"""The words that DVB-S2, CCSDS, 802.3an and 5G's rate matching send."""

import hashlib
import re
from fractions import Fraction

import numpy as np
import pytest

from ldpc_rig.cli import main
from ldpc_rig.codes import Code, builtin_names, load_code
from ldpc_rig.codes.builtin.tabulated import TABLES
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError


def message(k):
    return np.unpackbits(np.frombuffer(hashlib.shake_128(b"message").digest(-(-k // 8)), np.uint8))[None, :k]


@pytest.mark.parametrize(("family", "count"), [("dvbs2", 21), ("ccsds", 14), ("ethernet", 1)])
def test_each_sends_n_bits_of_a_codeword_that_begins_with_its_k(family, count):
    names = [name for name in builtin_names() if name.startswith(family)]
    assert len(set(names)) == count
    for name in names:
        code, (n, k) = load_code(name), map(int, re.findall(r"-(\d+)", name))
        words = code.encode(message(k))
        assert (len(code.sent_order), code.rate) == (n, Fraction(k, n))
        assert (words[:, code.sent_order[:k]] == message(k)).all() and not code.syndrome(words).any()


def test_dvb_s2_gives_the_parity_of_the_standards_accumulator():
    n, k = 16200, 7200
    lines = (TABLES / f"dvbs2-{n}-{k}.txt").read_text().splitlines()
    groups = [list(map(int, line.split())) for line in lines if line[:1].isdigit()][-k // 360 :]
    parity = np.zeros(n - k, int)
    for bit in np.flatnonzero(message(k)):
        for address in groups[bit // 360]:
            parity[(address + bit % 360 * (n - k) // 360) % (n - k)] ^= 1
    assert (load_code(f"dvbs2-{n}-{k}").encode(message(k))[0, k:] == np.cumsum(parity) % 2).all()


def test_c2_takes_the_standards_word_of_the_four_and_keeps_that_when_stored():
    code = Code.from_bytes(load_code("ccsds-8176-7154").to_bytes())
    assert (code.k, code.rank) == (7154, 1020)
    weights = (
        code.encode(np.random.default_rng(0).integers(0, 2, (20, 7154))).reshape(20, 16, 511).sum(axis=2)
    )
    for blocks in ([5, 6, 8, 9, 10, 13, 14], [4, 5, 7, 9, 10, 11, 12, 13, 15]):
        assert not (weights[:, blocks].sum(axis=1) % 2).any()


def test_rtl_refuses_a_code_without_circulants_and_says_why():
    with pytest.raises(InputError, match="quasi-cyclic"):
        make_decoder("minsum", load_code("dvbs2-16200-14400"), {}).manifest()


# The digests are of the bits that Sionna 2.2.0 sends for this message, and of py3gpp's for the repetition.
@pytest.mark.parametrize(
    ("name", "rv", "modulation", "digest"),
    [
        ("5g-600-300", "0", "bpsk", "9de0d4728ec6"),
        ("5g-600-300", "1", "qpsk", "e3b5088d1236"),
        ("5g-1200-1000", "2", "16qam", "2d247c854ada"),
        ("5g-1200-1000", "3", "64qam", "45b17155a512"),
        ("5g-2400-500", "0,2", "256qam", "e551ec21e74f"),
        ("5g-7200-700", "1", "16qam", "3f6144b1e7de"),
    ],
)
def test_encode_gives_the_bits_that_5g_sends(tmp_path, name, rv, modulation, digest):
    np.save(tmp_path / "in.npy", message(int(name.split("-")[2])))
    options = f"--code {name} --code-set rv={rv} --frame-bits sent --modulation {modulation}".split()
    assert main(["encode", *options, str(tmp_path / "in.npy"), "--out", str(tmp_path / "out.npy")]) == 0
    assert hashlib.sha256(np.load(tmp_path / "out.npy").astype(np.uint8)).hexdigest()[:12] == digest
    if rv in ("0", "0,2"):
        files = [str(tmp_path / "out.npy"), "--out", str(tmp_path / "back.npy")]
        assert (
            main(
                [
                    "decode",
                    *options,
                    *["--decoder", "minsum", "--on", "reference", "--bits", "--info"],
                    *files,
                ]
            )
            == 0
        )
        assert (np.load(tmp_path / "back.npy") == np.load(tmp_path / "in.npy")).all()


def test_a_chosen_lifting_size():
    code = load_code("5g-1024-512", {"z": "72"})
    assert (code.z, code.k, code.sent_order[0], len(code.sent_order)) == (72, 512, 144, 1024)
