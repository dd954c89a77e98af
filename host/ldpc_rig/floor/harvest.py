"""Gather the sets on which a decoder fails, from frames that really failed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.floor.failures import LARGEST_SET, last_errors, wrong_bits
from ldpc_rig.floor.sets import Columns, TannerGraph
from ldpc_rig.floor.trials import Trials
from ldpc_rig.frames import Frames

_CORES_A_BATCH = 16
_TRACED_ITERATIONS = 20
_THINNING_TRIES, _THINNED_SHARE, _FEW_ERRORS = 60, 0.15, 16


def sets_of(trials: Trials, graph: TannerGraph, failed: Frames) -> Counter[Columns]:
    """Find the sets behind failed frames.

    With two values, a set is the errors without which a frame would not fail. Otherwise it is where the
    decoder ended.
    """
    trials.budget.check()
    if trials.alphabet.is_binary:
        bits = _cores(trials, failed)
    else:
        final, lately = last_errors(trials.decoder, trials.engine, failed)
        bits = np.where(lately.sum(axis=1, keepdims=True) <= LARGEST_SET, lately, final)
        # A decoder that is held for long may run away in the end. Its best moment shows what held it.
        runaway = np.flatnonzero(bits.sum(axis=1) > LARGEST_SET)
        for cut in (
            range(min(trials.decoder.iteration_limit, _TRACED_ITERATIONS))
            if len(runaway) and trials.decoder.traces(in_rtl=bool(trials.engine.build))
            else ()
        ):
            trials.budget.check()
            wrong = wrong_bits(trials.decoder, trials.engine, failed[runaway], cut)
            better = wrong.any(axis=1) & (wrong.sum(axis=1) <= bits[runaway].sum(axis=1))
            bits[runaway[better]] = wrong[better]
    rows = (np.flatnonzero(row).tolist() for row in bits)
    return Counter(graph.canonical(columns) for columns in rows if 0 < len(columns) <= LARGEST_SET)


def _cores(trials: Trials, frames: Frames) -> NDArray[np.bool_]:
    """Put one error after another right, in a random order, as long as the frame still fails."""
    frames = replace(frames, values=frames.values.copy())
    right = trials.source.value_format.for_words(trials.alphabet.values[1:], frames.words)
    errors = (frames.values != right) & trials.is_sent
    # A long frame has many errors that play no part, and most of those can go several at a time.
    for _ in range(_THINNING_TRIES):
        crowded = np.flatnonzero(np.count_nonzero(errors, axis=1) > _FEW_ERRORS)
        if not len(crowded):
            break
        rows, columns = np.nonzero(errors[crowded])
        dropped = trials.random.random(len(rows)) < _THINNED_SHARE
        rows, columns, trial = rows[dropped], columns[dropped], frames[crowded]
        trial.values[rows, columns] = right[crowded[rows], columns]
        still = trials.fails(trial)
        frames.values[crowded[still]] = trial.values[still]
        errors[crowded[rows[still[rows]]], columns[still[rows]]] = False
    errors[np.count_nonzero(errors, axis=1) > 2 * LARGEST_SET] = False
    for _ in range(2):
        rows, columns = np.nonzero(errors)
        order = np.lexsort((trials.random.random(len(rows)), rows))
        turn = np.arange(len(rows)) - np.searchsorted(rows, rows)
        for step in range(int(errors.sum(axis=1).max(initial=0))):
            row, column = rows[order][turn == step], columns[order][turn == step]
            trial = frames[row]
            trial.values[np.arange(len(row)), column] = right[row, column]
            row, column = row[still := trials.fails(trial)], column[still]
            frames.values[row, column], errors[row, column] = right[row, column], False
    return np.asarray(errors)


def neighbouring_failures(trials: Trials, graph: TannerGraph, cores: Sequence[Columns]) -> Frames:
    """Look for more failures by taking a column from a core and adding one or two neighbours."""
    random, failed = trials.random, []
    for first in range(0, len(cores), _CORES_A_BATCH):
        letters = np.ones((trials.batch, trials.code.n), np.int16)
        groups = np.array_split(np.arange(trials.batch), _CORES_A_BATCH)
        for rows, core in zip(groups, cores[first:], strict=False):
            checks = [check for column in core for check in graph.checks_of[column]]
            near = [column for check in checks for column in graph.columns_of[check]]
            letters[rows[:, None], core] = 0
            letters[rows[:, None], random.choice(near or core, (len(rows), 2))] = 0
            letters[rows, random.choice(core, len(rows))] = 1
        frames = trials.frames_of(letters)
        failed.append(frames[np.flatnonzero(trials.fails(frames))])
    return Frames.joined(failed)
