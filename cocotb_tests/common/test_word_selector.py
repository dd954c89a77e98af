import pytest

from cocotb_tests.bench import Bench, packed
from cocotb_tests.runner import in_regression, rtl_test, simulate


@rtl_test
async def a_number_picks_its_word_and_one_past_the_last_picks_any(dut):
    bench = Bench(dut)
    words = bench.random.sample(range(2**bench.Width), bench.Words)
    for number in range(2 ** len(dut.number_i)):
        await bench.settle(words_i=packed(words, bench.Width), number_i=number)
        assert bench.word_o in (words[number : number + 1] or words)


@pytest.mark.parametrize("words", [23, in_regression(1), in_regression(16), in_regression(65)])
def test_word_selector(words):
    simulate(__name__, "word_selector", Width=9, Words=words)
