import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpc_rig.counts import FAILURE, FAILURE_LIMIT, Counts
from ldpc_rig.counts.blocks import Prefix, block_at, boundary_step, frame_count
from ldpc_rig.counts.tally import first_disagreement, lowest_failures


def failures(indices, info_bit_errors=1):
    listed = np.zeros(len(indices), FAILURE)
    listed["index"], listed["bit_errors"], listed["info_bit_errors"] = indices, 2, info_bit_errors
    return listed


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 2**44), max_size=15))
def test_any_run_of_blocks_coalesces_to_the_bits_of_its_length(wishes):
    prefix = Prefix()
    for wish in wishes:
        block = block_at(prefix.frames, wish)
        assert frame_count(block) <= wish
        assert block.start % frame_count(block) == 0
        prefix = prefix.extended(Counts(frames=frame_count(block), iterations=3 * frame_count(block)))
    assert [frame_count(span) for span, _ in prefix] == [
        1 << i for i in range(47, -1, -1) if prefix.frames >> i & 1
    ]
    assert prefix.total().iterations == 3 * prefix.frames
    judged = prefix.to_last_boundary().frames
    assert judged == prefix.frames - prefix.frames % boundary_step(prefix.frames)


@pytest.mark.parametrize("frames", [3, 8])
def test_a_range_that_is_not_a_block_is_refused(frames):
    with pytest.raises(ValueError, match="not a block"):
        Prefix().extended(Counts(frames=4)).extended(Counts(frames=frames))


def test_there_are_sixteen_boundaries_a_doubling():
    assert [boundary_step(offset) for offset in (0, 2047, 2048, 4095, 2**40)] == [64, 64, 128, 128, 2**36]


def test_counts_stay_exact_past_the_list_of_failures():
    def failing(span):
        return Counts.from_failures(failures(span), [], channel_errors=0, iterations=0, signature=None)

    total = failing(range(9000, 18000)) + failing(range(9000))
    assert (total.frame_errors, total.bit_errors, total.squared_bit_errors) == (18000, 36000, 72000)
    assert total.failures["index"].tolist() == list(range(FAILURE_LIMIT))


def test_information_failures_are_listed_even_behind_many_others():
    listed = lowest_failures(np.concatenate([failures([10**6]), failures(range(20000), info_bit_errors=0)]))
    assert listed["index"].tolist() == [*range(FAILURE_LIMIT), 10**6]


def test_lists_disagree_only_where_both_are_complete():
    assert first_disagreement(failures([1, 5, 9]), failures([1, 6, 9]), range(10)) == 5
    assert first_disagreement(failures([1, 5, 9]), failures([1, 5]), range(9)) is None
    assert (
        first_disagreement(failures(range(FAILURE_LIMIT)), failures([2**48 + 1]), range(2**48, 2**49)) is None
    )
