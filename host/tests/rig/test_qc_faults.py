"""Faults planted in the quasi-cyclic decoder, its program and its source must be caught."""

from contextlib import closing

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders.qc import program
from ldpc_rig.decoders.qc.hazards import slacks
from ldpc_rig.errors import DecoderFault
from ldpc_rig.rig import rig_design
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES, open_link
from tests.rig.qc_builds import MAIN, SMALL, Build, checked
from tests.support.channels import source_for
from tests.support.codes import regular_qc_code

CODE = load_code("tanner-155")
# A second chunk has to wait only in short layers whose last chunk is nearly empty, as in the last two.
SHORT_LAYERS = [regular_qc_code(2, 3, z, seed=5) for z in (96, 144, 194, 242)]
NARROW = Build.of("minsum", "layered", 4, SMALL, bits=4, sum_bits=5)


@pytest.mark.parametrize(("which", "excess"), [("first", 1), ("second", 255), ("syndrome", 1)])
def test_a_slack_that_is_too_large(which, excess, monkeypatch):
    def loosened(*arguments):
        return [
            [slack._replace(**{which: min(getattr(slack, which) + excess, 255)}) for slack in row]
            for row in slacks(*arguments)
        ]

    def run():
        for code in (load_code("wifi-648-324"), load_code("ccsds-128-64"), *SHORT_LAYERS):
            # A stale sum shows best in frames that fail, and a stale syndrome in frames that converge.
            for channel in ("bsc 0.1", "ebn0 3"):
                checked(link, MAIN.decoder(code, iterations=8), "chip", channel, range(16))

    with MAIN.link() as link:
        run()
        monkeypatch.setattr(program, "slacks", loosened)
        with pytest.raises(DecoderFault, match="differs from the model at frame"):
            run()


@pytest.fixture(scope="module")
def faulty():
    """Two faults in one build. The host source avoids the bins, and a frame of no iterations the sums."""
    design = rig_design(NARROW.decoder(CODE))
    design = plant(design, "sums saturate a step too low")
    design = plant(design, "a bin gives its neighbour's value")
    with closing(open_link(design)) as link:
        yield link


@pytest.mark.parametrize("origin", SOURCES)
def test_sums_that_saturate_one_step_too_low(faulty, origin):
    checked(faulty, NARROW.decoder(CODE, iterations=0), origin, "bsc 0.08", range(100))
    with pytest.raises(DecoderFault, match="differs from the model at frame"):
        checked(faulty, NARROW.decoder(CODE, iterations=10), origin, "bsc 0.08", range(100))


def test_a_bin_on_the_chip_that_gives_its_neighbours_value(faulty):
    decoder, span = NARROW.decoder(CODE, iterations=0, llr_scale=1.5), range(300)
    source = source_for(decoder, "ebn0 4")
    lowest = (source.noise.values(source.key, source.frames(span).indices, CODE.n) == -7).any(axis=1)
    checked(faulty, decoder, "host", "ebn0 4", span)
    with pytest.raises(DecoderFault, match="only the signature differs") as fault:
        checked(faulty, decoder, "chip", "ebn0 4", span)
    assert fault.value.index == np.flatnonzero(lowest)[0] > 0
