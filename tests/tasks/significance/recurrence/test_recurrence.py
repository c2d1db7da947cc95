import itertools
from collections import Counter

import numpy as np
import pytest

from tasks.calibration.theories import alarm_on, invent_blocks, recurrence_rejections
from tasks.significance.recurrence import LikenessSums, Ring, ViewedText, ring_of, unit_likeness
from tasks.significance.recurrence.features import VIEWS
from tasks.significance.recurrence.recurrence import invent_edges, recurrence
from tasks.text.synthetic import synthetic_text


def words_of(name, count):
    return synthetic_text(name, count).split()


def symmetric(units, rng):
    half = rng.normal(size=(units, units)).astype(np.float32)
    return half + half.T


def labels_of(*blocks):
    return np.repeat(*zip(*blocks, strict=True))


def features_of(words, kind):
    """For each word, the features that start in it."""
    if kind == "words":
        return [[word] for word in words]
    if kind == "pairs":
        return [[pair] for pair in itertools.pairwise(words)] + [[]]
    return [[f" {word} "[at : at + 4] for at in range(max(len(word) - 1, 1))] for word in words]


def test_likeness_is_that_of_the_obvious_count(monkeypatch):
    # Sizes that cut no tie in frequency, which the two versions may break differently.
    monkeypatch.setitem(VIEWS, "words", (1, 1000))
    words, units = [*words_of("Ash_1", 599), "a"], 20
    expected = np.zeros((units, units))
    for kind, sizes in VIEWS.items():
        found = features_of(words, kind)
        totals = Counter(itertools.chain(*found))
        counts = [Counter(itertools.chain(*found[30 * u : 30 * u + 30])) for u in range(units)]
        for size in sizes:
            kept = [feature for feature, count in totals.most_common(size) if count > 1]
            rows = np.sqrt([[unit[feature] for feature in kept] for unit in counts])
            rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
            rows /= np.linalg.norm(rows, axis=1, keepdims=True)
            cosines = rows @ rows.T
            for i, j in itertools.product(range(units), repeat=2):
                cosines[i, j] -= np.diagonal(rows @ rows.T, i - j).mean()
            expected += cosines / cosines.std()
    assert unit_likeness(ViewedText.of(words), units) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("labels", [[0, 1, 0, 1], [0, 1, 2, 0, 2, 1, 2], [0, 1, 2, 0, 1, 3]])
def test_the_statistic_is_that_of_a_loop_over_pairs_of_units(labels):
    rng, units = np.random.default_rng(len(labels)), 37
    matrix = symmetric(units, rng)
    ring = Ring(units, np.sort(rng.choice(units, len(labels), replace=False)), np.array(labels))
    likeness = LikenessSums(matrix)
    invented = np.vstack([ring.edges, invent_edges(likeness, ring, 25, rng)])
    for edges, found in zip(invented, recurrence(likeness, ring, invented), strict=True):
        spans = itertools.pairwise([*edges, edges[0] + units])
        block = {unit % units: at for at, span in enumerate(spans) for unit in range(*span)}
        pairs = {}
        for i, j in itertools.product(range(units), repeat=2):
            one, other = labels[block[i]], labels[block[j]]
            if block[i] != block[j] and min(labels.count(one), labels.count(other)) > 1:
                pairs.setdefault(one if one == other else None, []).append(float(matrix[i, j]))
        across = np.mean(pairs.pop(None))
        assert found == pytest.approx(np.mean([np.mean(own) for own in pairs.values()]) - across)


def test_edges_move_to_the_sharpest_break_also_across_the_texts_end():
    rows = np.random.default_rng(0).normal(size=(50, 6))
    edges = np.arange(-3, 60)
    moved = LikenessSums((rows @ rows.T).astype(np.float32)).sharpest_break(edges, np.full(63, 8))

    def sharpness(at):
        before, after = (rows.take(range(a, a + 4), axis=0, mode="wrap") for a in (at - 4, at))
        return np.linalg.norm(before.sum(axis=0) - after.sum(axis=0))

    assert list(moved) == [max(range(edge - 3, edge + 4), key=sharpness) for edge in edges]


@pytest.mark.parametrize("seed", range(20))
def test_invented_theories_lose_no_block(seed):
    rng = np.random.default_rng(seed)
    units = int(rng.integers(4, 60))
    blocks = 2 * int(rng.integers(2, units // 2 + 1))
    ring = Ring(units, np.sort(rng.choice(units, blocks, replace=False)), np.arange(blocks) % 2)
    edges = invent_edges(LikenessSums(symmetric(units, rng)), ring, 200, rng)
    assert np.diff(edges, axis=1, append=edges[:, :1] + units).min() >= 1


@pytest.mark.parametrize(
    ("order", "enough"),
    [
        *[(order, False) for order in ("0", "01", "010", "01020", "012", "0120")],
        *[(order, True) for order in ("0101", "01010", "01021", "012012")],
    ],
)
def test_enough_blocks_means_two_labels_that_recur_on_the_ring(order, enough):
    assert ring_of(labels_of(*[(int(label), 500) for label in order])).has_enough_blocks == enough


def test_units_get_finer_for_short_blocks_but_stay_bounded():
    assert ring_of(labels_of(*[(0, 9000), (1, 1000)] * 3)).units == 400
    assert ring_of(labels_of(*[(0, 9800), (1, 200)] * 3)).units == 800
    specks = ring_of(labels_of(*[(0, 99_999), (1, 1)] * 3))
    assert (specks.units, specks.has_enough_blocks) == (3200, False)


def test_a_tied_unit_does_not_favour_a_label_for_its_number():
    labels = labels_of(*[(0, 303), (1, 297)] * 4)
    assert list(ring_of(labels).edges) == list(ring_of(1 - labels).edges)


@pytest.mark.parametrize(
    "labels",
    [
        labels_of((0, 2700), (1, 250), (0, 900), (1, 300), (0, 2500), (1, 250), (0, 1100)),
        labels_of(*[(0, 1000), (1, 1000)] * 4),
        labels_of(*[(0, 1000), (1, 500), (2, 500)] * 4),
        labels_of((1, 400), (0, 3000), (1, 400), (0, 3800), (1, 400)),
    ],
    ids=["small", "regular", "three labels", "at the edges"],
)
def test_other_authors_blocks_are_found(labels):
    books = np.array([words_of(name, 8000) for name in ("Ash_1", "Birch_1", "Cedar_1")])
    text = ViewedText.of(books[labels, np.arange(8000)].tolist())
    assert alarm_on(text)(labels, np.random.default_rng(0))


def test_chapters_with_themes_of_their_own_raise_few_false_alarms():
    rng, alarms = np.random.default_rng(0), 0
    for book in range(8):
        lengths = rng.integers(200, 600, 24)
        chapters = [words_of(f"Theme{book}x{at}_1", count) for at, count in enumerate(lengths)]
        alarm = alarm_on(ViewedText.of(list(itertools.chain(*chapters))))
        for _ in range(25):
            chosen = np.isin(np.arange(24), rng.choice(24, 5, replace=False))
            alarms += bool(alarm(np.repeat(chosen.astype(int), lengths), rng))
    assert alarms <= 16  # at a true rate of 5%, more has a chance of 2%


def test_calibration_finds_a_planted_style_but_not_drift():
    drifting, steady = words_of("Drift_1", 20_000), words_of("Ash_1", 40_000)
    assert recurrence_rejections(drifting, planted=False, trials=100, seed=0) <= 9
    assert recurrence_rejections(steady, planted=True, trials=5, seed=0) >= 4


def test_invented_blocks_hold_their_share():
    labels = invent_blocks(10_000, 0.03, np.random.default_rng(0), blocks=4)
    assert (len(labels), labels.sum(), np.count_nonzero(np.diff(labels))) == (10_000, 300, 8)
