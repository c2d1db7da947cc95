import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from tasks.authorship.books import Book, refuse_copies
from tasks.authorship.known_pairs import KnownPairs, Sample
from tasks.authorship.measures import open_measure
from tasks.authorship.own_pairs import judge, p_known, pairs_of
from tasks.authorship.reading import READINGS
from tasks.authorship.space import from_cosines, unbent
from tasks.errors import InputError
from tests.tasks.authorship.invented import invented_book


def book(author, title, words):
    return Book.of(f"A{author}", f"T{title}", invented_book(author, title, words), "eo")


def known_pairs(seed, gap, authors=10):
    """Three books by each author, some of whom vary more than others."""
    rng, author = np.random.default_rng(seed), np.arange(authors).repeat(3)
    same = author[:, None] == author
    matrix = rng.normal(1, 0.1, same.shape) - same * rng.normal(gap, 0.05, authors)[author]
    return pairs_of(matrix, author, np.arange(len(author)), [5000] * len(author))


def test_no_cosine_is_clipped_into_a_tie():
    cosines = np.linspace(-3, 3, 601)
    found = from_cosines(cosines)
    assert (np.diff(found) < 0).all()
    assert 0 < found.min() < found.max() < 2
    np.testing.assert_allclose(unbent(found), np.clip(1 - cosines, 0, 2), atol=1e-9)


@pytest.mark.parametrize("measure", ["likeness", "cosine-delta", "corpus"])
def test_a_text_that_is_not_known_has_no_part_in_the_scale(measure):
    books = [book(n, 0, 1500) for n in range(6)]
    known, found = np.arange(5), []
    for last in (books[5], book(9, 0, 1500)):
        scale = open_measure(measure, [*books[:5], last], "eo").fit(known)
        found.append(scale.pairwise(known, known))
    np.testing.assert_allclose(*found, atol=1e-6)


def test_likeness_does_not_take_shortness_for_style():
    lengths = np.tile([300, 6000], 8)
    books = [book(n // 2, n, words) for n, words in enumerate(lengths)]
    books += [book(n, 50, 6000) for n in range(8)]
    every, gaps = np.arange(len(books)), {}
    for measure in ("likeness", "delta"):
        own = open_measure(measure, books, "eo").fit(every).pairwise(every, every)
        own = own[np.arange(16), 16 + np.arange(16) // 2]
        gaps[measure] = own[::2].mean() - own[1::2].mean()
    assert abs(gaps["likeness"]) < 0.15 < 0.5 < gaps["delta"]


def test_likeness_does_not_favour_the_candidate_with_most_text():
    known = [*(book(0, n, 4000) for n in range(8)), book(1, 0, 1500)]
    strangers = [book(n, 0, 1500) for n in range(10, 50)]
    scale = open_measure("likeness", known + strangers, "eo").fit(np.arange(9), np.arange(9) // 8)
    found = scale.to_authors(np.arange(9, 49), [np.arange(8), np.array([8])])
    assert 0.25 < found.argmin(axis=1).mean() < 0.75


def test_the_pairs_of_a_pairs_own_authors_do_not_judge_it():
    scores, sides, same, different, words = known_pairs(0, 0.05)
    theirs = np.isin(sides, [0, 1]).any(axis=1)
    judged = np.flatnonzero((sides == [0, 1]).all(axis=1))[0]
    theirs[judged] = False

    def verdict(scores):
        ratio = judge(scores, sides, same, different, words).likelihood_ratio
        return ratio[judged], p_known(scores, sides, same)[judged]

    assert verdict(scores + theirs) == verdict(scores) != verdict(scores + ~theirs)


@pytest.mark.parametrize("gap", [0, 0.4])
def test_wrong_readings_are_rare_whether_or_not_the_names_mean_anything(gap):
    wrong = []
    for seed in range(25):
        _, _, same, different, _ = pairs = known_pairs(seed, gap)
        readings = np.array(READINGS)[judge(*pairs).readings]
        wrong.append(
            [np.mean(readings[same] == "different"), np.mean(readings[different] == "same")]
        )
    assert (np.mean(wrong, axis=0) < 0.05).all()
    assert (np.mean(readings[different] == "different") > 0.7) == bool(gap)


def test_the_likelihood_ratio_is_that_of_logistic_regression_within_its_caps():
    rng = np.random.default_rng(0)
    same, different = rng.normal(0.8, 0.1, 5000), rng.normal(1, 0.1, 5000)
    known = KnownPairs.of(*(Sample(kind, np.ones(5000), 5000) for kind in (same, different)))
    model = LogisticRegression(C=1e9).fit(np.r_[same, different][:, None], [1] * 5000 + [0] * 5000)
    at = np.array([0.8, 0.9, 1.0])
    found = np.log(known.likelihood_ratio(at, 5000, 5000))
    np.testing.assert_allclose(found, model.decision_function(at[:, None]), atol=0.2)
    np.testing.assert_allclose(known.likelihood_ratio(np.array([0, 2.0]), 4, 9), [10, 1 / 5])


def test_all_copies_are_named_at_once():
    books = [book(n, 0, 2000) for n in (0, 1, 2, 0, 1)]
    with pytest.raises(InputError, match=r"A0_T0 and A0_T0 are.*\nA1_T0 and A1_T0 are"):
        refuse_copies(books)
