"""The tests of the rig are only as sharp as the stand-in that they use."""

import pickle

import numpy as np

from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy
from tests.rig.benches import point

TOY = Toy(marked_code(61), {"iterations": 2047})
FRAMES = point(TOY, "0.01").frames(range(8))


def iterations(toy=TOY, values=FRAMES.values, seeds=FRAMES.seeds):
    return toy.reference(values, seeds, toy.iteration_limit).iterations.tolist()


def test_every_bit_of_every_value_matters():
    for column, bit in np.ndindex(TOY.code.n, TOY.value_format.bits):
        values = FRAMES.values.copy()
        values[:, column] ^= 1 << bit
        assert iterations(values=values) != iterations()


def test_every_bit_of_the_seed_matters():
    for bit in range(64):
        assert iterations(seeds=FRAMES.seeds ^ np.uint64(1 << bit)) != iterations()


def test_the_configured_salt_matters():
    assert iterations(Toy(TOY.code, {**TOY.settings, "salt": 1})) != iterations()


def test_it_can_be_sent_to_a_worker():
    assert iterations(pickle.loads(pickle.dumps(TOY))) == iterations()
