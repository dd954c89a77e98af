import json

import pytest

from ldpc_rig.errors import InputError
from ldpc_rig.links.bitstream import BitstreamRecord

RECORD = BitstreamRecord(
    board="pynq-z2",
    link="pynq",
    build_id="0123456789abcdef",
    description={"decoder": "gdbf", "stream_width": 64},
    clock_mhz=62.5,
    dma_length_bits=26,
    arguments=("--code", "Größe – 1.alist", "--decoder", "gdbf"),  # noqa: RUF001
)


@pytest.fixture
def bitstream(tmp_path):
    (tmp_path / "rig.v1.bit").touch()
    return tmp_path / "rig.v1.bit"


def saved(bitstream, **changes):
    found = {key: value for key, value in (json.loads(RECORD.to_text()) | changes).items() if value != "gone"}
    bitstream.with_suffix(".json").write_text(json.dumps(found))
    return bitstream


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_record_reads_back_however_windows_saved_it(bitstream, encoding):
    bitstream.with_suffix(".json").write_bytes(RECORD.to_text().replace("\n", "\r\n").encode(encoding))
    assert BitstreamRecord.beside(bitstream) == RECORD


def test_later_keys_are_passed_over(bitstream):
    assert BitstreamRecord.beside(saved(bitstream, power_watts=2)) == RECORD


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "format 2.*upgrade"),
        ({"format": "gone"}, "not the record of a bitstream"),
        ({"build_id": "gone"}, "build_id is missing"),
        ({"build_id": 7}, "build_id must be 16 hexadecimal digits"),
        ({"link": ["pynq"]}, "link must be uart or pynq"),
        ({"clock_mhz": "100"}, "clock_mhz must be a positive number"),
        ({"clock_mhz": float("nan")}, "clock_mhz must be a positive number"),
        ({"baud": True}, "baud must be"),
        ({"dma_length_bits": 27}, "from 8 to 26"),
        ({"arguments": "--code x"}, "a list of words"),
    ],
)
def test_a_wrong_key_is_named(bitstream, changes, message):
    with pytest.raises(InputError, match=message):
        BitstreamRecord.beside(saved(bitstream, **changes))


@pytest.mark.parametrize("content", [b"", b"{", b"\x00\x01\x02", b"[" * 100_000], ids=len)
def test_a_damaged_record_is_refused(bitstream, content):
    bitstream.with_suffix(".json").write_bytes(content)
    with pytest.raises(InputError, match=r"rig\.v1\.json is not (valid JSON|a text file)"):
        BitstreamRecord.beside(bitstream)


def test_a_missing_file_is_named(bitstream):
    with pytest.raises(InputError, match=r"rig\.v1\.json is missing"):
        BitstreamRecord.beside(bitstream)
    with pytest.raises(InputError, match=r"no bitstream .*other\.bit"):
        BitstreamRecord.beside(bitstream.with_name("other.bit"))
