import cocotb
import pytest

from cocotb_tests import contract
from cocotb_tests.bench import Bench, gaps_and_stalls
from cocotb_tests.decoders.flip.planes import CODES
from cocotb_tests.runner import current_case, rtl_test, simulate
from ldpc_rig.decoders import make_decoder
from ldpc_rig.rig import rig_design
from tests.doubles.marked_codes import marked_code
from tests.rig.benches import point

FRAMES = 50


async def check(dut, decoder, frames, *, gap=0, stall=0):
    bench = Bench(dut)

    async def configure():
        for address, word in decoder.config_writes(decoder.iteration_limit):
            await bench.cycle(cfg_valid_i=1, cfg_address_i=address, cfg_data_i=word)
        await bench.cycle(cfg_valid_i=0, cfg_address_i=0, cfg_data_i=1)

    tags = await contract.check_frames(
        bench, decoder, decoder.code.n, frames, configure, gap=gap, stall=stall
    )
    assert tags == list(range(FRAMES))


@rtl_test
@gaps_and_stalls
async def it_equals_the_reference_on_frames_that_fail_too(dut, gap, stall):
    decoder, crossover = current_case()
    frames = point(decoder, crossover).frames(range(FRAMES))
    converged = decoder.reference(frames.values, frames.seeds, decoder.iteration_limit).converged
    assert 0 < converged.sum() < FRAMES
    await check(dut, decoder, frames, gap=gap, stall=stall)


@rtl_test
@cocotb.parametrize(changes=[{"iterations": 0}, {"iterations": 13, "warmup": 0}, {"warmup": 2, "p0": 1}])
async def run_time_settings_take_effect(dut, changes):
    built, crossover = current_case()
    settings = {name: changes.get(name, value) for name, value in built.settings.items()}
    decoder = make_decoder(built.name, built.code, settings)
    await check(dut, decoder, point(decoder, crossover).frames(range(FRAMES)))


@pytest.mark.parametrize(
    ("name", "code", "settings", "crossover"),
    [
        ("gdbf", marked_code(40), {}, "0.03"),
        ("pgdbf", CODES["tanner"], {"rng": "lfsr"}, "0.05"),
        ("pgdbf", CODES["irregular"], {"rng": "ivrg", "sequence_length": 25}, "0.05"),
    ],
    ids=["gdbf", "lfsr", "ivrg"],
)
def test_flip_decoder(name, code, settings, crossover):
    decoder = make_decoder(name, code, {"iterations": 25, **settings})
    parameters = decoder.manifest().parameters
    simulate(__name__, "flip_decoder", design=rig_design(decoder), case=(decoder, crossover), **parameters)
