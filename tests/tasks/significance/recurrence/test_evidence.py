import itertools

import numpy as np
import pytest
from scipy.stats import power_divergence

from tasks.significance.recurrence import ViewedText, block_bounds
from tasks.significance.recurrence.held_out import _ScaledCounts, group_passages, hold_out, judge
from tasks.significance.recurrence.markers import find_markers
from tasks.text.synthetic import synthetic_text


def spliced(authors):
    """A stretch of 100 words for each of `authors`."""
    books = [synthetic_text(f"{name}_1", 100 * len(authors)).split() for name in ("Ash", "Birch")]
    words = [word for at, by in enumerate(authors) for word in books[by][100 * at :][:100]]
    return ViewedText.of(words), np.arange(len(authors) + 1) * 100


def test_scores_are_those_of_means_taken_afresh_for_each_block():
    labels = np.repeat([0, 1, 0, 1, 0, 1, 0], [4, 1, 5, 3, 2, 2, 3])
    text, bounds = spliced(labels)
    every = np.arange(len(text) + 1)
    counts = _ScaledCounts(text, every)
    rows = counts.between(every[:-1], every[1:]).toarray() - counts.mean
    edges, scores = bounds[block_bounds(labels)], hold_out(text, bounds, labels)
    block_of = np.searchsorted(edges, every[:-1], side="right") - 1
    for stretch, start in enumerate(bounds[:-1]):
        block = block_of[start]
        before = (edges[max(block - 1, 0)] + edges[block]) // 2
        after = (edges[block + 1] + edges[min(block + 2, 7)]) // 2
        kept = (every[:-1] < before) | (every[:-1] >= after)
        for label in (0, 1):
            parts = [rows[kept & (block_of == other)] for other in range(label, 7, 2)]
            pairs = list(itertools.combinations(parts, 2))
            norm = sum(a.sum(axis=0) @ b.sum(axis=0) for a, b in pairs)
            norm /= sum(len(a) * len(b) for a, b in pairs)
            product = rows[start : start + 100].mean(axis=0) @ np.vstack(parts).mean(axis=0)
            assert scores[stretch, label] == pytest.approx(product - norm / 2)


def test_a_mislabelled_block_and_stretch_stand_out():
    labels = np.repeat([0, 1] * 5, [10, 5] * 5)
    authors = labels.copy()
    authors[25:30], authors[48] = 0, 1
    text, bounds = spliced(authors)
    stretches, blocks = judge(hold_out(text, bounds, labels), bounds, labels)
    assert list(blocks.resembles) == [0, 1, 0, 0, 0, 1, 0, 1, 0, 1]
    assert set(np.argsort(stretches.fit)[:8]) > {25, 26, 27, 29, 48}
    assert stretches.resembles[48] == 1


def test_invented_labels_are_right_about_half_the_time():
    rng, right = np.random.default_rng(0), []
    for book in range(25):
        labels = np.repeat([0, 1] * 5, rng.integers(2, 12, 10))
        bounds = np.arange(len(labels) + 1) * 100
        text = ViewedText.of(synthetic_text(f"Drift_{book}", bounds[-1]).split())
        right += list(judge(hold_out(text, bounds, labels), bounds, labels)[1].fit > 0)
    assert 0.35 < np.mean(right) < 0.6


def test_a_lone_block_is_judged_by_its_other_parts_if_it_has_any():
    for lengths, expected in (([12, 12], [0, 1]), ([12, 1], [0, -1])):
        labels = np.repeat([0, 1], lengths)
        text, bounds = spliced(labels)
        assert list(judge(hold_out(text, bounds, labels), bounds, labels)[1].resembles) == expected


def test_stretches_are_whole_passages_within_a_run():
    lengths = np.array([30, 30, 40, 50, 50, 5, 900, 0, 20])
    assert list(group_passages(lengths, np.array([0, 5, 6, 8, 9]))) == [0, 3, 5, 6, 8, 9]


def test_a_marker_must_recur():
    blocks = ["and " * 100, "lo " * 9 + "noah " * 60, "and " * 99 + "lo", "and lo " * 8]
    words = [block.split() for block in blocks]
    labels = np.repeat([0, 1, 0, 1], list(map(len, words)))
    text = list(itertools.chain(*words))
    [marker] = find_markers(ViewedText.of(text), labels, 1)
    assert (marker.word, marker.blocks, marker.places) == ("lo", 2, (100, 270))
    assert (marker.rate, marker.rate_elsewhere) == (2000, 50)
    expected = power_divergence([8, 1], [9 * 16 / 216, 9 * 200 / 216], lambda_="log-likelihood")
    assert marker.keyness == pytest.approx(expected.statistic)
