"""The driver refuses a rig that cannot do what is asked, and says why."""

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError, ToolError
from ldpc_rig.frames import ValueFormat
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.description import PROTOCOL_VERSION, Description
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy
from tests.rig.benches import LinkWrapper, checked_counts, open_link, point, toy_rig

CODE = marked_code(619)


class _LaterToy(Toy):
    behaviour = Toy.behaviour + 1


class _ToyWithWiderValues(Toy):
    value_format = ValueFormat(5, 3)


class _Misreading(LinkWrapper):
    def __init__(self, link, register, word):
        super().__init__(link)
        self._address, self._word = register.address, word

    def access(self, accesses):
        addresses = [address for address, word in accesses if word is None]
        read = zip(addresses, self.inner.access(accesses), strict=True)
        return [self._word if address == self._address else word for address, word in read]


@pytest.mark.parametrize(
    ("decoder", "reason"),
    [
        (make_decoder("gdbf", CODE), "holds the decoder toy, not gdbf"),
        (_LaterToy(CODE, {}), "behaviour version 1, and the model has 2"),
        (Toy(CODE, {"bits": 5}), "built with bits=4, not bits=5"),
        (_ToyWithWiderValues(CODE, {}), "4-bit values, not 5-bit"),
        (Toy(marked_code(1301), {}), "at most 1300 bits, and marked-1301 has 1301"),
    ],
)
def test_a_rig_for_something_else_is_refused(decoder, reason):
    with pytest.raises(InputError, match=reason):
        Rig(toy_rig("narrow", CODE).link, decoder)


def test_a_rig_with_another_code_built_in_is_refused():
    link = open_link(rig_design(make_decoder("pgdbf", load_code("tanner-155")), lanes=3))
    with pytest.raises(InputError, match="built for another code than marked-155"):
        Rig(link, make_decoder("pgdbf", marked_code(155)))


@pytest.mark.parametrize(
    ("register", "word", "reason"),
    [
        (regs.MAGIC, 0xFFFFFFFF, "is not a rig .*0xFFFFFFFF"),
        (regs.PROTOCOL, PROTOCOL_VERSION + 1, "has protocol 2, past 1; upgrade"),
        (regs.DESCRIPTION_DATA, 0xFFFFFFFF, "damaged description"),
        (regs.DESCRIPTION_WORDS, 3, "damaged description"),
    ],
)
def test_what_is_not_a_known_rig_is_refused(register, word, reason):
    rig = toy_rig("narrow", CODE)
    with pytest.raises(ToolError, match=reason):
        Rig(_Misreading(rig.link, register, word), rig.decoder)


def test_the_driver_goes_by_the_rigs_own_shape():
    decoder = Toy(CODE, {"beat_values": 50, "max_frame": 700})
    rig = Rig(toy_rig("narrow", CODE).link, decoder)
    assert rig.description.beat_values == 24
    checked_counts(rig, "host", point(decoder, "0.001"), range(50))


def test_a_description_may_have_keys_from_a_later_version():
    description = toy_rig("narrow", CODE).description
    assert Description.from_text(description.to_text().replace("{", '{"clock_hz":1,', 1)) == description
