import itertools

import numpy as np
import pytest

from tasks.significance.seams import Jumps, WordCounts, cut_pieces, peaks, rank_theory

KINDS = np.array([f"w{number}" for number in range(150)])


def drifting(seed, chapters=40, words=300):
    """One author, whose rates take a random walk, and who has a theme for each chapter."""
    rng = np.random.default_rng(seed)
    logs = rng.normal(0, 0.06, (chapters, 150)).cumsum(axis=0) + rng.normal(0, 0.2, (chapters, 150))
    rates = np.exp(logs) / np.arange(5, 155)
    sizes = rng.integers(words // 3, 2 * words, chapters)
    text = [rng.choice(KINDS, n, p=row / row.sum()) for row, n in zip(rates, sizes, strict=True)]
    return WordCounts(np.concatenate(text).tolist()), np.cumsum([0, *sizes])


def test_a_jump_is_the_sum_over_pairs_of_different_pieces():
    text, bounds = drifting(0, 12)
    jumps, at = Jumps(text, bounds), 5
    away = np.abs(np.arange(text.words) + 0.5 - bounds[at]) / (0.15 * text.words)
    weights = np.add.reduceat(np.exp(-away), bounds[:-1]) / (0.15 * text.words)

    def mean(one, other):
        pairs = [(i, j) for i, j in itertools.product(one, other) if i != j]
        products = [jumps._products[pair] for pair in pairs]
        return np.average(products, weights=[weights[i] * weights[j] for i, j in pairs])

    left, right = range(at), range(at, 12)
    size = weights[:at].sum() * weights[at:].sum() / weights.sum()
    square = mean(left, left) + mean(right, right) - 2 * mean(left, right)
    assert jumps.curve()[at - 1] == pytest.approx(square * size**1.3, rel=1e-4)


@pytest.mark.parametrize("lengths", [(), (1,), (5,), (20,), (3, 8)])
def test_the_places_of_one_theory_get_every_rank_once(lengths):
    """So a theory that is laid down blindly is significant at most 1 time in 20."""
    jumps = Jumps(*drifting(1))
    shifted = (np.sort((at + np.cumsum([0, *lengths])) % 40) for at in range(40))
    found = [rank_theory(jumps, seams) for seams in {tuple(s) for s in shifted if s[0]}]
    assert sorted(found) == [(rank + 1, len(found)) for rank in range(len(found))]


def test_drift_across_text_that_is_left_out_is_no_seam():
    alarms = {True: 0, False: 0}
    for seed in range(30):
        text, bounds = drifting(seed, 60)
        gap = bounds[36] - bounds[24]
        words = np.delete(text._corpus.words.codes, np.arange(bounds[24], bounds[36]))
        jumps = Jumps(WordCounts(map(str, words)), np.append(bounds[:24], bounds[36:] - gap))
        for told in alarms:
            rank, places = rank_theory(jumps, [24], [gap] * told)
            alarms[told] += rank / places <= 0.05
    assert alarms[True] <= 3 and alarms[False] > 15


@pytest.mark.parametrize("seed", range(5))
def test_pieces_keep_the_stated_seams_and_end_at_breaks(seed):
    text, _ = drifting(seed)
    rng = np.random.default_rng(seed)
    breaks = rng.integers(text.words, size=rng.integers(1, 900))
    stated = sorted(rng.choice(np.arange(50, text.words - 50, 50), 3, replace=False))
    bounds = cut_pieces(text, breaks, stated, marked=bool(seed % 2))
    assert set(stated) <= set(bounds) <= {0, text.words, *stated, *breaks}
    assert (bounds[0], bounds[-1]) == (0, text.words) and np.diff(bounds).min() >= 30


def test_a_peaks_shoulders_are_no_peaks():
    assert peaks(np.array([1, 7, 9, 10, 5, 1, -1, 3, 2.9])) == [(3, 2, 3), (7, 7, 8)]
