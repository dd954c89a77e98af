from pathlib import Path

import pytest

from ldpc_rig.errors import InputError
from ldpc_rig.report.overlays import read_overlays
from ldpc_rig.report.spreadsheet import format_csv
from ldpc_rig.report.table import format_table
from tests.report.made import made_point, one_series

PUBLISHED = Path(__file__).parents[3].parent / "shared" / "curves"

AFF3CT_BSC = """\
[metadata]
title=Made up, on the BSC
[trace]
# * Simulation ---------
#    ** Coded monitoring          = no
# * Channel ------------
#    ** Type                      = BSC
# Event Probability||   Bit Error Rate (BER) and Frame Error Rate (FER)    ||  Global throughput
#               EP ||      FRA |       BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
#                  ||          |          |          |          |          ||   (Mb/s) | (hhmmss)
            0.0400 ||      200 |      320 |       20 | 2.50e-02 | 1.00e-01 ||    2.000 | 00h00'01 *
            0.0400 ||      800 |     1024 |      100 | 2.00e-02 | 1.25e-01 ||    2.000 | 00h00'00
            0.0200 || 1.00e+06 |      256 |       50 | 4.00e-06 | 5.00e-05 ||    2.000 | 00h00'32 x
            0.0100 ||     1000 |        0 |        0 | 1.56e-05 | 1.00e-03 ||    2.000 | 00h00'00
# End of the simulation.
"""


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        path = tmp_path / "paper.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_overlays(path)

    return read_content


@pytest.mark.skipif(not PUBLISHED.is_dir(), reason="AFF3CT's reference curves are not in ../shared/curves")
def test_every_published_file_reads_whole():
    for path in PUBLISHED.glob("*.txt"):
        (curve,) = read_overlays(path)
        lines = [line for line in path.read_text().splitlines() if "|" in line and line[0] == " "]
        rows = [[float(cell) for cell in line.replace("|", " ").split()[:7]] for line in lines]
        assert (curve.channel, curve.count, curve.label[:6]) == ("ebn0", "info", "LDPC (")
        assert curve.rates == {"fer": {r[1]: r[6] for r in rows}, "ber": {r[1]: r[5] for r in rows}}


@pytest.mark.parametrize(
    "text", [AFF3CT_BSC, AFF3CT_BSC.replace("FER", "\x1b[1mFER\x1b[0m").replace("\n", "\r\n")]
)
def test_aff3ct_on_the_bsc(read, text):
    (curve,) = read(text)
    assert (curve.label, curve.channel, curve.count) == ("Made up, on the BSC", "bsc", "info")
    assert curve.rates == {
        "fer": {0.04: 0.125, 0.02: 5e-5, 0.01: 0},
        "ber": {0.04: 0.02, 0.02: 4e-6, 0.01: 0},
    }


def test_aff3ct_with_coded_monitoring_counts_the_codeword(read):
    assert read(AFF3CT_BSC.replace("= no", "= yes"))[0].count == "codeword"


@pytest.mark.parametrize(
    "content",
    [
        "crossover,FER\n0.01,0.0003\n0.02,0.011\n",
        "\ufeffsep=;\r\nTable 3, 2017\r\n;\r\nFER;p\r\n0,0003;0,01\r\n1,1E-02;0,02\r\nFrom a paper\r\n",
        "alpha\tBLER\n0.01\t3e-4\n0.02\t1.1e-2\n0.03\t-\n".encode("utf-16"),
        "# p  FER  FER_low\n0.01  3e-4  1e-4\n# 0.015 1 1\n0.02  0.011  0.01\n",
        '"Crossover\nprobability (%)",Frame error rate\n1,3\u00d710\u207b\u2074\n2,1.1 x 10^-2\nTotal,0.01\n',
        'p,FER,\n"0,01","0,03%",\n"0,02","1,1 %",\n',
        "| p | FER |\n|---|---|\n| 0.01 | 3e-4 |\n| 0.02 | 0.011 |\n",
    ],
)
def test_tables_as_people_save_them(read, content):
    (curve,) = read(content)
    assert (curve.label, curve.channel, list(curve.rates)) == ("paper", "bsc", ["fer"])
    assert curve.rates["fer"] == pytest.approx({0.01: 3e-4, 0.02: 0.011})


@pytest.mark.parametrize(
    "content",
    [
        "Eb/N0 (dB),FER GDBF,FER (min-sum)\n-1,0.5,0.25\n2,,0.01\n",
        "label,EbN0,FER\nGDBF,-1,0.5\nmin-sum,-1,0.25\n,2,0.01\n",
    ],
)
def test_several_curves_in_one_table(read, content):
    assert [(curve.label, curve.channel, curve.rates["fer"]) for curve in read(content)] == [
        ("GDBF", "ebn0", {-1: 0.5}),
        ("min-sum", "ebn0", {-1: 0.25, 2: 0.01}),
    ]


def test_a_reports_own_csv_and_table_read_back(read):
    results = one_series(made_point("0.01", 1000, 0), made_point("0.02", 1000, 31), label="=1+1")
    (curve,) = read(format_csv(results))
    assert (curve.label, curve.channel, curve.count) == ("=1+1", "bsc", "codeword")
    assert curve.rates == read(format_table(results))[0].rates == {"fer": {0.02: 0.031}, "ber": {0.02: 8e-4}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0.01,3e-4\n0.02,0.011\n", "line 1: no heading names a column FER or BER; put a line"),
        ("SNR,FER\n1,0.1\n", "line 1: .*SNR could be Eb/N0 or Es/N0"),
        ("p,Eb/N0,FER\n0.1,1,0.1\n", "line 1: .*could each be the axis"),
        ("p,FER,FER\n0.1,0.1,0.2\n", "line 1: two columns hold the same rate"),
        ("p,FER\n0,01,0,0003\n", "line 2: 4 cells under 2 headings"),
        ("p,FER\n0.01;0.0003\n", "line 2: 1 cells under 2 headings"),
        ("p FER BER\n0.01 0.0003\n", "line 2: 2 cells under 3 headings"),
        ("p,FER\n0.01,-3.5\n", "line 2: the FER -3.5 is not between 0 and 1"),
        ("p,FER\n2,0.1\n", "line 2: the crossover probability 2 is not"),
        ("p,FER\n\n0.01,<1e-9\n", "line 3: '<1e-9' is not a number"),
        ("p,FER\n#DIV/0!,0.1\n", "line 2: '#DIV/0!' is not a number"),
        ("p,FER\n,0.1\n", "line 2: the FER 0.1 has no point"),
        ("p,FER\n0.01,0.1\n0.01,0.2\n", "line 3: a second FER at 0.01"),
        ("p,FER\n", "holds no error rates"),
        ("", "holds no error rates"),
        (b"PK\x03\x04\x00\x00", "is not text"),
        (AFF3CT_BSC.replace("= BSC", "= BEC"), "line 9: EP here belongs to the BEC"),
        (AFF3CT_BSC[: AFF3CT_BSC.index("e-05 ||")], "line 13: 6 cells under 8 headings"),
    ],
)
def test_doubtful_files_are_refused_with_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=rf"paper\.csv.*{message}"):
        read(content)
