import cocotb
import pytest

from cocotb_tests import contract
from cocotb_tests.bench import Bench, gaps_and_stalls
from cocotb_tests.decoders.qc.parts import simulate_part
from cocotb_tests.runner import current_case, rtl_test
from ldpc_rig.decoders import make_decoder
from tests.support.channels import source_for
from tests.support.codes import awkward_qc_code

FRAMES = 5


def frames_for(decoder):
    return source_for(decoder, "ebn0 3").frames(range(FRAMES))


async def configure(bench, decoder):
    for address, word in decoder.config_writes(decoder.iteration_limit):
        await bench.cycle(cfg_valid_i=1, cfg_address_i=address, cfg_data_i=word)
    await bench.cycle(cfg_valid_i=0, cfg_address_i=0, cfg_data_i=1)


async def check(bench, decoder, *, gap=0, stall=0):
    tags = await contract.check_frames(
        bench, decoder, bench.V, frames_for(decoder), lambda: configure(bench, decoder), gap=gap, stall=stall
    )
    assert tags == list(range(FRAMES))


@rtl_test
@gaps_and_stalls
async def it_equals_the_reference_on_frames_that_fail_too(dut, gap, stall):
    decoder = current_case()
    frames = frames_for(decoder)
    assert (
        0 < decoder.reference(frames.values, frames.seeds, decoder.iteration_limit).converged.sum() < FRAMES
    )
    await check(Bench(dut), decoder, gap=gap, stall=stall)


@rtl_test
@cocotb.parametrize(changes=[{"iterations": 0}, {"iterations": 1, "early_stop": False}])
async def run_time_settings_take_effect(dut, changes):
    built = current_case()
    await check(Bench(dut), make_decoder(built.name, built.code, built.settings | changes))


@rtl_test
async def a_reset_while_it_loads_or_decodes_leaves_nothing_behind(dut):
    bench, decoder = Bench(dut), current_case()
    frames = frames_for(decoder)
    beats = contract.beats_of(decoder, bench.V, frames)[: -(-decoder.code.n // bench.V)]

    async def answer():
        return await bench.exchange(contract.IN, beats, contract.OUT, len(beats), drain=False)

    await bench.reset(in_valid_i=0)
    await configure(bench, decoder)
    undisturbed = await answer()
    for clocks in range(2, 100, 7):
        for beat in beats[:clocks]:
            await bench.cycle(in_valid_i=1, **dict(zip(contract.IN.payload, beat, strict=True)))
        for _ in range(clocks - len(beats)):
            await bench.cycle(in_valid_i=0)
        await bench.reset(in_valid_i=0)
        assert await answer() == undisturbed


@pytest.mark.parametrize(
    ("name", "schedule", "lanes"), [("minsum", "layered", 5), ("sumproduct", "flooding", 8)]
)
def test_qc_decoder(name, schedule, lanes):
    settings = {"iterations": 2, "schedule": schedule, "parallelism": lanes, "bits": 4, "llr_scale": 1.5}
    decoder = make_decoder(name, awkward_qc_code(), settings)
    simulate_part(__name__, "qc_decoder", case=decoder, **decoder.manifest().parameters)
