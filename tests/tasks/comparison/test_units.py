from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.comparison.batches import draw_batches
from tasks.comparison.pooling import pool
from tasks.comparison.units import Division, choose_unit_length, cut_units
from tasks.features.vocabulary import Vocabulary
from tasks.significance import SequentialTestResult


def division(lengths, *, separate=False):
    """Passages of these lengths, on alternate sides."""
    rng = np.random.default_rng(0)
    passages = [rng.choice(list("abcde"), length).tolist() for length in lengths]
    sides = [bool(number % 2) for number in range(len(lengths))]
    return Division.of(passages, sides, list(map(str, lengths)), ("A", "B"), separate=separate)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.integers(0, 30), min_size=2, max_size=8), st.integers(1, 12))
def test_units_ignore_labels_and_match_a_plain_count(lengths, length):
    divided = division([20, 30, *lengths])
    units = cut_units(divided, length)
    names, matrix = Vocabulary().fit_count(units.parts)
    assert units.starts.tolist() == list(range(0, len(divided.words) - length + 1, length))
    for row, start in enumerate(units.starts):
        side, most = Counter(divided.sides[start : start + length].tolist()).most_common(1)[0]
        assert (units.reference[row], units.purity[row]) == (side, most / length)
        words = divided.words[start : start + length]
        assert matrix[row].tolist() == [words.count(name) for name in names]


def test_no_unit_spans_two_separate_texts():
    assert cut_units(division([25, 32], separate=True), 10).starts.tolist() == [0, 10, 25, 35, 45]


@pytest.mark.parametrize(
    ("shorter", "length"),
    [(1, 1), (60, 25), (900, 100), (5000, 250), (19_999, 500), (50_000, 1000)],
)
def test_unit_length_follows_the_shorter_text(shorter, length):
    assert choose_unit_length(division([60_000, shorter], separate=True)) == length


@pytest.mark.parametrize(("passage", "length"), [(21, 10), (410, 100), (2000, 500), (5100, 1000)])
def test_units_shrink_to_fit_short_passages(passage, length):
    assert choose_unit_length(division([passage] * (60_000 // passage))) == length


def test_batches_of_two_texts_are_balanced_ordered_and_reach_every_unit():
    units = cut_units(division([203_000, 31_000], separate=True), 1000)
    batches = draw_batches(units, 100, np.random.default_rng(0))
    assert set(np.concatenate(batches)) == set(range(234))
    for batch in batches:
        reference = units.reference[batch]
        assert (len(set(batch)), reference.sum()) == (40, 20)
        assert np.count_nonzero(np.diff(reference)) == 4
        assert all((np.diff(batch[side]) > 0).all() for side in (reference, ~reference))
    assert sum(units.reference[batch[0]] for batch in batches) == 50


def test_batches_of_a_partition_keep_the_reading_order_and_the_smaller_side():
    units = cut_units(division([900, 50, 900, 50, 900]), 10)
    for batch in draw_batches(units, 10, np.random.default_rng(0)):
        assert (np.diff(batch) > 0).all()
        assert units.reference[batch].sum() == 10 < len(batch) < 50


def scored(statistic, surrogates):
    return SequentialTestResult(50 + 50 * statistic, statistic, 1, np.array(surrogates), "shift")


def test_pooled_p_counts_the_surrogates_of_all_batches_at_or_over_the_mean():
    result = pool([scored(0.9, [0.1, 0.95, 0.5]), scored(0.1, [0.49, 0.6, 0.0])])
    assert (result.mcc, result.pvalue) == (75, (1 + 3) / (1 + 6))


def test_rounding_in_the_mean_loses_no_ties():
    assert pool([scored(0.1, [0.1])] * 3).pvalue == 1
