"""The serial EMS decoder's parts against plain definitions, and its kernel against its reference."""

import hashlib
import itertools
from fractions import Fraction

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_baselines.lists import Entries
from ldpc_rig.decoders.nb_serial.family import CHECK_NODES
from ldpc_rig.decoders.nb_serial.intrinsic import candidates, channel_costs, intrinsic_list
from ldpc_rig.decoders.nb_serial.network import whole_network
from ldpc_rig.decoders.nb_serial.pruning import _kept
from ldpc_rig.decoders.nb_serial.reference import Nodes
from ldpc_rig.decoders.nb_serial.timing import Timing
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import InputError
from tests.decoders.nb_codes import code_with_degrees, two_checks_code
from tests.support.agreement import kernel_counts
from tests.support.channels import source_for

THESIS = load_code("nb-144-gf64")


@pytest.mark.parametrize(("bits", "length"), [(4, 12), (6, 4), (6, 12), (8, 12)])
def test_the_generator_gives_the_cheapest_of_all_symbols(bits, length):
    llrs = np.random.default_rng(bits).integers(-31, 32, (2000, bits))
    found, every = intrinsic_list(llrs, length), channel_costs(llrs, np.arange(1 << bits)[None])
    assert (found.costs == np.sort(every)[:, :length]).all()
    assert (np.take_along_axis(every, found.symbols, 1) == found.costs).all()
    assert np.diff(np.sort(found.symbols)).all()


def test_its_candidates_are_table_4_1_and_the_one_that_it_lacks():
    table = ["", "0", "1", "2", "3", "4", "5", "01", "02", "12", "012", "03", "13", "23", "013", "04"]
    assert set(candidates(6, 12)) == {sum(1 << int(bit) for bit in bits) for bits in [*table, "05"]}


@pytest.mark.parametrize("split", [(0, 0, 5), (0, 5, 0), (0, 3, 2), (0, 1, 4), (0, 4, 1)], ids=str)
def test_an_unpruned_node_with_long_lists_answers_with_every_combination_of_the_others(split):
    random = np.random.default_rng(1)
    costs, symbols = np.sort(random.integers(0, 12, (5, 1, 3))), random.integers(0, 64, (5, 1, 3))
    costs[..., 0] = symbols[..., 0] = 0
    network = whole_network(split, 3, 243, 243, presorted=True)
    for port, answer in enumerate(Nodes(network, 2, 0).check(list(map(Entries.of, costs, symbols)))):
        others = [list(zip(costs[i, 0], symbols[i, 0], strict=True)) for i in range(5) if i != port]
        expected = [
            (sum(cost for cost, _ in path), np.bitwise_xor.reduce([symbol for _, symbol in path]))
            for path in itertools.product(*others)
        ]
        found = [entry for entry in zip(answer.costs[0], answer.symbols[0], strict=True) if entry[0] < 127]
        assert sorted(found) == sorted(expected)


def test_equation_3_4_drops_the_rarest_bubbles_within_a_share_of_all():
    assert _kept(np.array([900, 3, 80, 6, 10, 1]), Fraction(1, 100)).tolist() == [1, 0, 1, 0, 1, 0]


# Stored counts rest on the maps, which are derived anew on each machine.
PINNED = {"presorted": "31ee0492da31", "extended-forward": "14ae647af9ed", "hybrid": "051ccd0907a1"}


def digest(cn):
    return hashlib.sha256(repr(make_decoder("nb-serial", THESIS, {"cn": cn}).network).encode()).hexdigest()[
        :12
    ]


@pytest.mark.parametrize("cn", PINNED)
def test_the_maps_never_change(cn):
    assert digest(cn) == PINNED[cn]


def test_the_default_is_the_thesiss_hybrid_node_within_its_latency():
    decoder = make_decoder("nb-serial", THESIS)
    assert (decoder.settings["split"], decoder.settings["syndromes"]) == ("6,4,2", 20)
    assert Timing.of(decoder.network).latency <= 16


@pytest.mark.parametrize(
    ("bits", "degrees", "settings"),
    [
        *((6, [12] * 4, {"cn": cn}) for cn in CHECK_NODES),
        *((4, [5, 0, 1, 2, 7, 4, 3], {"cn": cn, "intrinsics": 3}) for cn in CHECK_NODES),
        (8, [4] * 6, {"nm": 40, "cn": "presorted"}),
        (5, [20] * 4, {"split": "3,15,2", "pruning": 0}),
        (7, [6] * 4, {"split": "6,0,0", "nm": 2}),
        (6, [3] * 4, {"pruning": 0.5}),
    ],
)
def test_the_kernel_equals_the_reference(bits, degrees, settings):
    decoder = make_decoder("nb-serial", two_checks_code(bits, degrees), {"iterations": 3, **settings})
    counts = [kernel_counts(decoder, channel, range(40)) for channel in ("ebn0 1", "ebn0 5", "bsc 0.02")]
    assert 0 < sum(each.frame_errors for each in counts) < 120


@pytest.mark.parametrize("cn", ["forward-backward", "presorted", "hybrid"])
@pytest.mark.parametrize(
    ("code", "channel"), [(THESIS, "ebn0 3.3"), (two_checks_code(6, [12, *[4] * 22]), "ebn0 2.2")], ids=str
)
def test_it_decodes_as_well_as_nb_ems(code, channel, cn):
    serial, ems = make_decoder("nb-serial", code, {"cn": cn}), make_decoder("nb-ems", code, {"nm": 16})
    found, wanted = (
        open_model(each).count(source_for(each, channel), range(600)).counts.frame_errors
        for each in (serial, ems)
    )
    assert found == pytest.approx(wanted, rel=0.3) and wanted > 50


@pytest.mark.parametrize(
    ("code", "settings", "message"),
    [
        (code_with_degrees(3, 8, [4] * 4), {}, r"takes GF\(16\) to GF\(256\)"),
        (code_with_degrees(6, 8, [4] * 6), {}, "symbol 0 is in 3"),
        (THESIS, {"split": "6,4,3"}, "add up to the check node's 12 inputs"),
        (THESIS, {"split": "6"}, "as in 6,4,2"),
        (THESIS, {"split": "6.4,2"}, "as in 6,4,2"),
        (THESIS, {"intrinsics": 13}, "2 to 12"),
    ],
)
def test_refusals(code, settings, message):
    with pytest.raises(InputError, match=message):
        make_decoder("nb-serial", code, settings)
