import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cosine
from sklearn.metrics import roc_auc_score

from tasks.authorship.books import Book
from tasks.authorship.evaluation import inner_folds, summarise
from tasks.authorship.holdout import HeldOut, hold_out, whitened_cosine
from tasks.authorship.known_pairs import KnownPairs, at_noise, rarely_exceeded
from tasks.authorship.profiles import CodedText
from tasks.authorship.reading import READINGS, read_distance
from tasks.authorship.samples import WHOLE, draw_samples
from tasks.authorship.shelf import build_shelf, calibrate
from tasks.authorship.space import NOISY_WORDS, WEIGHT_POWER, Space
from tasks.authorship.whitening import RIDGE
from tests.tasks.authorship.invented import invented_book


@pytest.fixture(scope="module")
def books():
    return [
        Book.of(f"A{author}", f"T{title}", invented_book(author, title), "eo")
        for author, title in itertools.product(range(8), range(2))
    ]


@pytest.fixture(scope="module")
def samples(books):
    return draw_samples(books)


@pytest.mark.parametrize("within", [True, False])
def test_distance_matches_whitening_by_the_full_covariance_matrix(within):
    rng = np.random.default_rng(0)
    shelf, passages, texts = (rng.random((rows, 400), dtype=np.float32) for rows in (24, 30, 2))
    words = np.array([90_000, 200_000])
    space = replace(Space.fit(shelf, np.arange(24) // 4, passages), within_authors=within)
    found = space.distances(texts, words, np.array([[0, 1]]))

    z = (np.vstack([texts, shelf]).astype(float) - shelf.mean(axis=0)) / passages.std(axis=0)
    z = np.tanh(z / (2 * np.sqrt((z**2).mean(axis=1, keepdims=True))))
    z *= (shelf.reshape(6, 4, -1).mean(axis=1).std(axis=0) / passages.std(axis=0)) ** WEIGHT_POWER
    z -= z[2:].mean(axis=0)
    parts = z[2:] - within * z[2:].reshape(6, 4, -1).mean(axis=1).repeat(4, axis=0)
    scatter = parts.T @ parts
    values, vectors = np.linalg.eigh(scatter + RIDGE * np.trace(scatter) / 24 * np.eye(400))
    similarity = 1 - cosine(*(z[:2] @ vectors / np.sqrt(values)))
    expected = 1 - similarity / np.sqrt(words / (words + NOISY_WORDS)).prod()
    assert found[0] == pytest.approx(expected, abs=1e-5)
    assert 1 - cosine(*space.whitened(texts, words)) == pytest.approx(similarity, abs=1e-5)


def test_held_out_distances_are_those_of_a_shelf_built_without_the_authors(books, samples):
    shelf = build_shelf(books[4:], language="eo", scope="invented")
    held_out = hold_out(samples, [0, 1], [(WHOLE, WHOLE)])
    coded = [CodedText.of(book.tokens, shelf.features) for book in books[:4]]
    profiles = np.array([text.profile(0, text.words) for text in coded], dtype=np.float32)
    words = np.array([text.words for text in coded])
    direct = shelf.space.distances(profiles, words, samples.book[held_out.pairs])
    assert len(direct) == 6
    np.testing.assert_allclose(held_out.distance, direct, atol=1e-4)


def test_evaluation_uses_the_thresholds_of_a_shelf_built_without_the_authors(books, samples):
    folds = [(0, 1, *others) for others in itertools.combinations(range(2, 8), 2)]
    pieces = inner_folds(samples, folds, whitened_cosine)[0, 1]
    known, limits = calibrate(samples, HeldOut.join(pieces))
    shelf = build_shelf(books[4:], language="eo", scope="invented")
    assert vars(limits) == pytest.approx(vars(shelf.limits), abs=1e-4)
    for nested, direct in zip(known, shelf.known, strict=True):
        np.testing.assert_allclose(nested.same, direct.same, atol=1e-4)
        np.testing.assert_allclose(nested.different, direct.different, atol=1e-4)


def test_rates_count_a_pair_of_books_once_and_intervals_follow_authors(samples):
    folds = itertools.combinations(range(8), 2)
    tested = HeldOut.join([hold_out(samples, fold, [(WHOLE, WHOLE)]) for fold in folds])
    first, second = samples.author[tested.pairs].T
    # Every pair of author 0 reads unclear; every other pair is read rightly.
    names = np.where(first == 0, "unclear", np.where(first == second, "same", "different"))
    tested = replace(tested, distance=(first != second).astype(float))
    readings = np.array([READINGS.index(name) for name in names])
    result = summarise("x", (WHOLE, WHOLE), samples, tested, readings)
    assert (result.same_author_pairs, result.different_author_pairs) == (8, 112)
    assert result.auc.value == pytest.approx(1)
    assert result.same_author["unclear"].value == pytest.approx(1 / 8)
    assert result.different_authors["unclear"].value == pytest.approx(28 / 112)
    # Resampling pairs could never lose all 28; a third of the draws of authors do.
    assert result.different_authors["unclear"].low == 0
    assert result.by_author["A1"].against_others == pytest.approx(6 / 7)


def test_the_auc_matches_scikit_learn(samples):
    folds = itertools.combinations(range(8), 2)
    tested = HeldOut.join([hold_out(samples, fold, [(WHOLE, WHOLE)]) for fold in folds])
    first, second = samples.author[tested.pairs].T
    tied = np.random.default_rng(0).integers(6, size=len(first)) + (first != second)
    result = summarise("x", (WHOLE, WHOLE), samples, replace(tested, distance=tied), tied % 3)
    weights = np.where(first == second, 1 / 7, 1)
    expected = roc_auc_score(first != second, tied, sample_weight=weights)
    assert result.auc.value == pytest.approx(expected)


def test_the_bound_holds_for_new_authors_where_a_percentile_does_not():
    rng, authors = np.random.default_rng(0), np.arange(12).repeat(50)
    new = rng.normal(size=20_000) + rng.normal(0, 0.5, 20_000)
    shelves = rng.normal(size=(200, 12))[:, authors] + rng.normal(0, 0.5, (200, 600))
    bounds = [rarely_exceeded(values, np.ones(600), authors) for values in shelves]
    percentiles = np.quantile(shelves, 0.95, axis=1)
    assert (new[:, None] > bounds).mean() < 0.05 < 0.06 < (new[:, None] > percentiles).mean()


def test_overlapping_kinds_leave_an_unclear_band_and_separate_ones_split_the_gap():
    ramp = np.linspace(0, 1, 101)
    overlapping = KnownPairs(2, ramp, ramp + 0.5)
    assert (overlapping.same_below, overlapping.different_above) == pytest.approx((0.51, 0.95))
    found = (read_distance(distance, overlapping, 9, 9).reading for distance in (0.5, 0.7, 0.96))
    assert tuple(found) == READINGS
    apart = KnownPairs(1, 0.2 * ramp, 0.8 + 0.2 * ramp)
    assert apart.different_above == pytest.approx(0.5)
    np.testing.assert_allclose(at_noise([apart, overlapping], 1.25).same, 0.4 * ramp)
    np.testing.assert_allclose(at_noise([apart, overlapping], 9).same, ramp)
