"""The runner must not pass when it should fail."""

import pytest

from cocotb_tests.runner import current_case, rtl_test, simulate


@rtl_test
async def memory_starts_at_random(dut):
    assert all(0 < int(word.value) < 2**20 - 1 for word in dut.words)
    assert current_case() == "pass"


def test_the_initial_state_is_random():
    simulate(__name__, "fifo", case="pass", Width=20, DepthBits=3)


def test_a_failed_cocotb_test_fails():
    with pytest.raises(AssertionError, match="cocotb tests failed: memory_starts_at_random"):
        simulate(__name__, "fifo", case="fail", Width=20, DepthBits=3)


def test_a_file_without_cocotb_tests_fails():
    with pytest.raises(AssertionError, match="no cocotb test"):
        simulate("cocotb_tests.build", "fifo", Width=20, DepthBits=3)
