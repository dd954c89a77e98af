"""The few builds of the quasi-cyclic decoder that the tests share, and random work for any build."""

import random
from contextlib import closing
from dataclasses import dataclass

from ldpc_rig.counts import Counts
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import ReferenceEngine
from ldpc_rig.errors import DecoderFault
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.sizing import sized_for_board
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES, open_link
from tests.support.channels import source_for
from tests.support.codes import random_qc_code

# One past a multiple of 10, so at V=10 a circulant of the largest size wastes the most memory.
SMALL = {"max_n": 4 * 261, "max_z": 261, "max_blocks": 32, "max_edges": 32 * 261, "max_degree": 16}
LARGE = {"max_n": 4608, "max_z": 512, "max_blocks": 256, "max_edges": 16384, "max_degree": 32}


@dataclass(frozen=True)
class Build:
    name: str
    settings: dict

    @classmethod
    def of(cls, name, schedule, parallelism, limits, **words):
        return cls(name, {"schedule": schedule, "parallelism": parallelism, **limits, **words})

    def __str__(self):
        return f"{self.name}-{self.settings['schedule']}-{self.settings['parallelism']}"

    def decoder(self, code, **settings):
        return make_decoder(self.name, code, {"llr_scale": 2, **self.settings, **settings})

    def link(self):
        return closing(
            open_link(rig_design(self.decoder(random_qc_code(0, 2, blocks=2, degree=2, most_columns=2))))
        )


MAIN = Build.of("minsum", "layered", 48, LARGE)
TIGHT = Build.of("sumproduct", "layered", 10, SMALL, bits=5, llr_bits=4, sum_bits=6)
FLOODING = Build.of("sumproduct", "flooding", 48, LARGE)
BUILDS = [
    MAIN,
    TIGHT,
    Build.of("minsum", "flooding", 10, SMALL, bits=4, llr_bits=5, sum_bits=5),
    FLOODING,
]


def checked(link, decoder, origin, channel, span):
    """Raises on any difference. The model is the reference, since each code would need its own kernel."""
    engine = RtlEngine(Rig(link, decoder), ReferenceEngine(decoder), from_chip=origin == "chip")
    try:
        measured = engine.count(source_for(decoder, channel), span)
    except DecoderFault as fault:
        case = f"{decoder.code.name} at {channel} from the {origin}, with {decoder.settings}"
        raise DecoderFault(f"{case}: {fault}", fault.index) from None
    assert measured.checked == len(span)
    return measured


def small_link(decoder, fault=None):
    """One generator and no optimisation make the build quick."""
    design = rig_design(decoder, sizing=sized_for_board(decoder, generators=1))
    return closing(open_link(plant(design, fault) if fault else design, optimised=False))


def check_run_time_settings(link, built, frames=40):
    """Return the counts of every kind of run that one build must serve."""
    total = Counts()
    for limit, early_stop, channel, origin in (
        (8, True, "bsc 0.06", "chip"),
        (8, True, "table 1 2 8 5 30 200 100", "host"),
        (3, True, "bsc 0.001", "chip"),
        (3, False, "table 1 5 20 40 100 200 100", "chip"),
        (1, True, "bsc 0.2", "host"),
        (0, True, "bsc 0.005", "host"),
        (0, False, "bsc 0.005", "chip"),
    ):
        decoder = built.with_settings(built.given | {"iterations": limit, "early_stop": early_stop})
        total += checked(link, decoder, origin, channel, range(2**32 - 3, 2**32 - 3 + frames)).counts
    return total


def check_random_codes(build, seeds):
    """Each seed picks a code, its run-time settings, a channel and a source. One live rig takes them all."""
    lanes, limits, total = build.settings["parallelism"], build.settings, Counts()
    sizes = [
        2,
        3,
        lanes // 2,
        lanes - 1,
        lanes,
        lanes + 1,
        2 * lanes - 1,
        2 * lanes,
        3 * lanes,
        3 * lanes + 1,
    ]
    with build.link() as link:
        for seed in seeds:
            choose = random.Random(seed)
            z = (sizes + [choose.randint(2, 12 * lanes)] * 3)[seed % (len(sizes) + 3)]
            z = min(max(z, 2), limits["max_z"])
            code = random_qc_code(
                seed,
                z,
                blocks=min(limits["max_blocks"], limits["max_edges"] // z, 40),
                degree=limits["max_degree"],
                most_columns=min(limits["max_n"] // z, 10),
            )
            settings = {
                "iterations": choose.choice([0, 1, 2, 3, 5, 8]),
                "early_stop": choose.random() < 0.6,
                "llr_scale": choose.choice([0.5, 1.25, 3, 8]),
            }
            if build.name == "minsum":
                settings |= {"scale": choose.choice([0.5, 0.75, 1]), "offset": choose.choice([0, 0.5])}
            channels = ["bsc 0.003", "bsc 0.08", "table 0 2 8 5 30 200 100"]
            channel = choose.choice(channels + ["ebn0 1", "ebn0 4", "ebn0 8"] * bool(code.k))
            first = choose.choice([0, 2**32 - 3, 2**60])
            decoder, origin = build.decoder(code, **settings), choose.choice(SOURCES)
            total += checked(link, decoder, origin, channel, range(first, first + 6)).counts
    assert 0 < total.frame_errors < total.frames
