import cocotb

from cocotb_tests import contract
from cocotb_tests.bench import Bench
from cocotb_tests.runner import current_case, rtl_test, simulate
from ldpc_rig.decoders import make_decoder
from ldpc_rig.rig import rig_design
from tests.decoders.nb_codes import two_layer_code
from tests.support.channels import source_for

FRAMES = 30


@rtl_test
@cocotb.parametrize((("gap", "stall", "limit"), [(0, 0, 6), (0.6, 0, 1), (0, 0.95, 6), (0.6, 0.6, 0)]))
async def it_equals_the_reference_on_frames_that_fail_too(dut, gap, stall, limit):
    bench, decoder = Bench(dut), make_decoder("nb-hybrid", current_case(), {"iterations": limit})
    frames = source_for(decoder, "ebn0 3.5").frames(range(FRAMES))
    frames.values[::7] = abs(frames.values[::7])
    assert 0 < decoder.reference(frames.values, frames.seeds, limit).converged.sum() < FRAMES

    async def configure():
        await bench.cycle(cfg_valid_i=1, cfg_address_i=0, cfg_data_i=limit)
        await bench.cycle(cfg_valid_i=0, cfg_data_i=99)

    await contract.check_frames(bench, decoder, 48, frames, configure, gap=gap, stall=stall)


def test_nb_decoder():
    """A second code: other coefficients, another polynomial, and a last beat that is half padding."""
    code = two_layer_code(5)
    simulate(__name__, "nb_decoder", design=rig_design(make_decoder("nb-hybrid", code)), case=code)
