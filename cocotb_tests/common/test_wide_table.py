import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.runner import in_regression, rtl_test, simulate


@rtl_test
async def a_row_is_its_words_and_stays_until_the_next_read(dut):
    bench = Bench(dut)
    words = -(-bench.Width // 32)
    rows = [bench.random.getrandbits(32 * words) for _ in range(bench.Rows)]
    places = [(row, word) for row in range(bench.Rows) for word in range(words)]
    for row, word in bench.random.sample(places, len(places)):
        address = row << (words - 1).bit_length() | word
        await bench.cycle(write_i=1, address_i=address, data_i=rows[row] >> 32 * word & 0xFFFFFFFF)

    await bench.cycle(write_i=0, read_i=1, read_row_i=0)
    shown = 0
    for _ in range(100):
        row = bench.random.randrange(bench.Rows)
        await bench.cycle(read_row_i=row, **bench.noise("read_i", "address_i", "data_i"))
        assert bench.row_o == rows[shown] % 2**bench.Width
        if bench.read_i:
            shown = row


@pytest.mark.parametrize(("width", "rows", "in_block_ram"), [(70, 5, 1), in_regression(7, 1, 0)])
def test_wide_table(width, rows, in_block_ram):
    simulate(__name__, "wide_table", Width=width, Rows=rows, InBlockRam=in_block_ram)
