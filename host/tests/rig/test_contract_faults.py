"""A decoder that hangs or breaks the port contract is named, and the rig works again afterwards."""

import pytest

from ldpc_rig.errors import DecoderFault
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import misbehaving
from tests.rig.benches import SHAPES, SOURCES, checked_counts, point, run, toy_rig

CODE = marked_code(619)
FIRST = 2**40

pytestmark = [pytest.mark.parametrize("shape", SHAPES), pytest.mark.parametrize("origin", SOURCES)]


def fault_of(shape, origin, misbehaviour, victim, frames):
    source = point(toy_rig(shape, CODE).decoder, "0.001")
    rig = toy_rig(shape, CODE, misbehaving(misbehaviour, source, victim))
    with pytest.raises(DecoderFault) as caught:
        run(rig, origin, source, range(FIRST, FIRST + frames))
    checked_counts(rig, origin, source, range(victim + 1, victim + 40))
    return caught.value


@pytest.mark.parametrize("position", [0, 17, 39])
def test_a_lost_frame_is_named(shape, origin, position):
    fault = fault_of(shape, origin, "lose", FIRST + position, 40)
    assert fault.index == FIRST + position
    assert f"frame {FIRST + position} did not come back" in str(fault)


def test_a_lost_frame_is_named_while_others_still_flow(shape, origin):
    # From the chip, this run would never end.
    assert fault_of(shape, origin, "lose", FIRST + 9, 2**50 if origin == "chip" else 3000).index == FIRST + 9


def test_the_frames_behind_a_stuck_one_are_not_blamed(shape, origin):
    victims = list(range(FIRST + 20, FIRST + 32))
    assert [fault_of(shape, origin, "freeze", victim, 60).index for victim in victims] == victims


def test_an_unknown_tag_names_the_range(shape, origin):
    fault = fault_of(shape, origin, "unknown-tag", FIRST + 17, 40)
    assert fault.index is None
    assert f"a tag that no frame has, among frames {FIRST} to {FIRST + 39}" in str(fault)


@pytest.mark.parametrize("misbehaviour", ["early-last", "missing-last"])
@pytest.mark.parametrize("position", [17, 39])
def test_a_misplaced_last_names_the_frame(shape, origin, misbehaviour, position):
    fault = fault_of(shape, origin, misbehaviour, FIRST + position, 40)
    assert fault.index == FIRST + position
    assert "`last` on another beat" in str(fault)
