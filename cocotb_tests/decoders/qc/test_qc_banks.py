from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import get, put, simulate_part
from cocotb_tests.runner import rtl_test

ROWS = ("read_row_i", "read_wrapped_row_i", "write_row_i", "write_wrapped_row_i")


@rtl_test
async def each_bank_picks_one_of_two_rows_and_holds_what_it_read(dut):
    bench = Bench(dut)
    banks, words, expected, compared = range(bench.V), {}, {}, 0

    def row(port, bank):
        wrapped = getattr(bench, f"{port}_wrapped_i") >> bank & 1
        return getattr(bench, f"{port}_wrapped_row_i" if wrapped else f"{port}_row_i")

    for _ in range(400):
        rows = {name: bench.random.randrange(bench.Rows) for name in ROWS}
        await bench.cycle(**rows, **bench.noise("read_i", "read_wrapped_i", "write_i", "write_wrapped_i"))
        values = [bench.random.getrandbits(bench.Width) for _ in banks]
        put(dut.values_i, values)
        await bench.settle()
        assert {bank: get(dut.values_o)[bank] for bank in expected} == expected
        compared += len(expected)
        written = {(bank, row("write", bank)): values[bank] for bank in banks if bench.write_i >> bank & 1}
        if bench.read_i:
            # A word that is being written reads as anything.
            places = {(bank, row("read", bank)) for bank in banks} & words.keys() - written.keys()
            expected = {place[0]: words[place] for place in places}
        words |= written
    assert compared > 800


def test_qc_banks():
    simulate_part(__name__, "qc_banks", V=3, Width=7, Rows=6)
