import itertools
import platform
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from ldpc_rig.codes import Code, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.flip.perturbation import LFSR_TAPS, Perturbation, Rng
from ldpc_rig.engines.software import ReferenceEngine, open_model
from ldpc_rig.frames import Bsc, FrameSource
from tests.doubles.marked_codes import marked_code
from tests.support.codes import irregular_code, irregular_qc_code

VARIANTS = [
    ("gdbf", {}),
    ("pgdbf", {}),
    ("pgdbf", {"warmup": 0, "sequence_length": 5, "p0": 0.9}),
    ("pgdbf", {"rng": "ivrg", "warmup": 3}),
    ("pgdbf", {"rng": "ivrg", "warmup": 0, "sequence_length": 17}),
    ("pgdbf", {"rng": "ideal", "warmup": 2, "p0": 0.6}),
]
CODES = {
    "tanner": lambda: load_code("tanner-155"),
    "dv4": lambda: load_code("dv4-1296"),
    "irregular": lambda: irregular_code(1),
    "irregular-qc": lambda: irregular_qc_code(2),
    "marked": lambda: marked_code(300, punctured=3, known=40),
}


def point(decoder, crossover):
    return FrameSource.create(decoder.code, Bsc(Decimal(crossover)), decoder.value_format, seed=3)


def assert_kernel_equals_reference(decoder, crossover, span):
    source, kernel, reference = (
        point(decoder, crossover),
        open_model(decoder, signed=True),
        ReferenceEngine(decoder),
    )
    counts = reference.count(source, span).counts
    assert kernel.count(source, span).counts.differences(counts) == []
    assert open_model(decoder).count(source, span).counts.differences(counts) == []
    frames = source.frames(span)
    found, expected = (
        e.decode(frames.values, frames.seeds, decoder.iteration_limit) for e in (kernel, reference)
    )
    assert found.differing_frames(expected).tolist() == []
    return counts


@pytest.mark.parametrize(("name", "settings"), VARIANTS, ids=str)
@pytest.mark.parametrize(
    ("code", "crossover"),
    [
        ("tanner", "0.05"),
        ("dv4", "0.04"),
        ("irregular", "0.02"),
        ("irregular-qc", "0.005"),
        ("marked", "0.003"),
    ],
)
def test_kernel_equals_reference(code, crossover, name, settings):
    decoder = make_decoder(name, CODES[code](), {"iterations": 40, **settings})
    counts = assert_kernel_equals_reference(decoder, crossover, range(2**32 - 700, 2**32 + 601))
    assert 0 < counts.frame_errors < counts.frames


@pytest.mark.parametrize("flags", ["-march=x86-64", "-march=x86-64-v3"])
def test_narrower_vectors_give_the_same_counts(flags, monkeypatch):
    if platform.machine() != "x86_64" or ("v3" in flags and "avx2" not in Path("/proc/cpuinfo").read_text()):
        pytest.skip(f"this CPU cannot run {flags}")
    native = make_decoder("gdbf", load_code("tanner-155")).kernel().build()
    monkeypatch.setenv("LDPC_RIG_CPU_FLAGS", flags)
    for (name, settings), crossover in itertools.product(VARIANTS, ["0.05", "0.3"]):
        decoder = make_decoder(name, load_code("tanner-155"), {"iterations": 30, **settings})
        assert decoder.kernel().build() != native
        assert assert_kernel_equals_reference(decoder, crossover, range(700)).frame_errors


@pytest.mark.parametrize("crossover", ["0", "0.00001", "0.1", "0.5"])
@pytest.mark.parametrize("iterations", [0, 1])
def test_extreme_points_and_limits(crossover, iterations):
    decoder = make_decoder("pgdbf", load_code("dv3-1296"), {"iterations": iterations})
    counts = assert_kernel_equals_reference(decoder, crossover, range(2**64 - 600, 2**64))
    if crossover == "0":
        assert (counts.frame_errors, counts.channel_errors, counts.histogram) == (0, 0, (600,))
    if crossover == "0.5":
        assert counts.frame_errors == 600


def test_iterations_past_the_histograms_end_share_its_last_bin():
    decoder = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 1500, "warmup": 1100})
    counts = assert_kernel_equals_reference(decoder, "0.05", range(100))
    assert len(counts.histogram) == 1024
    assert counts.histogram[-1] > 0


def test_one_iteration_by_hand():
    # Hamming (7,4) with bit 0 wrong: its three checks fail, and no other bit is in all three.
    code = Code.from_dense("hamming", [[1, 1, 1, 0, 1, 0, 0], [1, 1, 0, 1, 0, 1, 0], [1, 0, 1, 1, 0, 0, 1]])
    values = -np.eye(7, dtype=np.int8)[[0, 4]]
    decisions = make_decoder("gdbf", code).reference(values, np.zeros(2, np.uint64), 1)
    # With bit 4 wrong only check 0 fails, so all four of its bits tie and flip, and it fails still.
    assert decisions.bits.tolist() == [[0] * 7, [1, 1, 1, 0, 0, 0, 0]]
    assert decisions.iterations.tolist() == [1, 1]
    assert decisions.converged.tolist() == [True, False]


@pytest.mark.parametrize(("weight", "failing"), [(2, 0), (3, 465)])
def test_gdbf_fails_on_the_known_patterns_of_the_tanner_code(weight, failing):
    model = open_model(make_decoder("gdbf", load_code("tanner-155")))
    patterns, found = np.array(list(itertools.combinations(range(155), weight))), 0
    for batch in np.array_split(patterns, 20):
        values = np.zeros((len(batch), 155), np.int8)
        np.put_along_axis(values, batch, -1, axis=1)
        found += model.decode(values, np.zeros(len(batch), np.uint64), 60).bits.any(axis=1).sum()
    assert found == failing


@pytest.mark.parametrize("rng", ["lfsr", "ideal"])
def test_pgdbf_with_p0_of_one_is_gdbf(rng):
    code = load_code("tanner-155")
    gdbf, pgdbf = make_decoder("gdbf", code), make_decoder("pgdbf", code, {"rng": rng, "p0": 1, "warmup": 0})
    one, two = (open_model(d, signed=True).count(point(d, "0.04"), range(5000)).counts for d in (gdbf, pgdbf))
    assert one == two
    assert one.frame_errors > 50


def test_the_zero_word_gives_the_same_counts_as_random_words():
    decoder = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 30})
    sources = [
        FrameSource.create(decoder.code, Bsc(Decimal("0.05")), decoder.value_format, 0, mode)
        for mode in ("zero", "random")
    ]
    zero, random = (ReferenceEngine(decoder).count(source, range(2000)).counts for source in sources)
    assert zero.differences(random) == ["signature"]


def test_the_lfsr_has_the_longest_period():
    modulus = 1 << 32 | sum(1 << tap for tap in LFSR_TAPS)

    def x_to_the(exponent):
        power = 1
        for bit in bin(exponent)[2:]:
            power = int("0".join(bin(power)[2:]), 2) << int(bit)
            while power >> 32:
                power ^= modulus << power.bit_length() - 33
        return power

    assert x_to_the(2**32 - 1) == 1
    assert all(x_to_the((2**32 - 1) // prime) != 1 for prime in (3, 5, 17, 257, 65537))


def test_the_lfsr_draws_ones_at_p0_and_never_only_ones():
    seeds = np.random.default_rng(0).integers(0, 2**64, 4000, np.uint64)
    assert Perturbation(Rng.LFSR, 0.7, 216).lfsr_sequence(seeds).mean() == pytest.approx(179 / 256, abs=0.002)
    short = Perturbation(Rng.LFSR, 0.95, 4).lfsr_sequence(seeds)
    assert short[:, 1:].all(axis=1).mean() > 0.8
    assert not short.all(axis=1).any()
