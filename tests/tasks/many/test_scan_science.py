import functools
import itertools
import json

import numpy as np
import pytest
from pydantic import ValidationError

from tasks.authorship.books import Book
from tasks.authorship.measures import open_measure
from tasks.authorship.scan import scanner as learning
from tasks.authorship.scan.finding import align, scan_alone, scan_among, scan_on_shelf
from tasks.authorship.scan.scanner import learn_scanner
from tasks.authorship.scan.stored import StoredScanner, dump_scanner
from tasks.authorship.scan.stretches import Search, moved_away, strongest_runs, turned_away
from tasks.coded import Coded

KINDS = [f"w{number}" for number in range(120)]
likeness = functools.partial(open_measure, "likeness", language="en")


def written(author, title, words):
    """Habits belong to the author, and a theme to every 2,000 words."""
    habits = np.random.default_rng(author).lognormal(0, 0.3, len(KINDS)) / np.arange(5, 125)
    rng = np.random.default_rng([author, title])
    scenes = [habits * rng.lognormal(0, 0.15, len(KINDS)) for _ in range(words // 2000 + 1)]
    return np.concatenate([rng.choice(len(KINDS), 2000, p=p / p.sum()) for p in scenes])[:words]


def text(*pieces):
    return Coded(KINDS, np.concatenate([written(*piece) for piece in pieces]))


def books(authors, words):
    return [
        Book.of_words(str(author), str(title), text((author, title, words)))
        for author, title in itertools.product(range(authors), range(2))
    ]


@pytest.fixture(scope="module")
def scanner():
    return learn_scanner(books(8, 40_000))


def test_scores_match_sums_over_pairs_of_windows():
    rows = np.random.default_rng(0).normal(0.8, 1, (14, 30))
    places = np.delete(np.arange(16), [9, 10])

    def mean(first, second):
        pairs = [(a, b) for a in first for b in second if abs(places[a] - places[b]) > 1]
        return np.mean([rows[a] @ rows[b] for a, b in pairs])

    inside, outside = range(2, 7), [0, 1, *range(7, 14)]
    a, b, c = mean(inside, inside), mean(outside, outside), mean(inside, outside)
    scores = Search(rows, turned_away, places).scores(5)
    assert scores[2] == pytest.approx((1 - c / np.sqrt(a * b)) * (5 * 9 / 14) ** (1 / 3))
    assert np.isinf(scores).tolist() == [5 <= start <= 8 for start in range(10)]
    rows[2:7] += 1
    a, c = mean(inside, inside), mean(inside, outside)
    moved = Search(rows, moved_away, places).scores(5)[2]
    assert moved == pytest.approx((a + b - 2 * c) * (5 * 9 / 14) ** 0.75)


def test_unseen_authors_are_seldom_flagged(scanner):
    flagged = [scan_on_shelf(text((a, 0, 30_000)), scanner).flagged for a in range(100, 140)]
    assert sum(map(bool, flagged)) <= 2


@pytest.mark.parametrize("start", [0, 12_345, 40_000])
def test_a_foreign_stretch_is_placed_between_window_edges(scanner, start):
    found = scan_on_shelf(text((50, 0, start), (51, 0, 7_300), (50, 1, 40_000 - start)), scanner)
    (run,) = found.flagged
    assert (run.start, run.stop) == pytest.approx((start, start + 7_300), abs=250)
    assert run.score > found.threshold


def test_two_hands_are_both_found_and_the_stronger_comes_first(scanner):
    pieces = (50, 0, 15_000), (52, 0, 6_000), (50, 1, 20_000), (51, 0, 12_000), (50, 2, 15_000)
    first, second = scan_on_shelf(text(*pieces), scanner).flagged
    assert (first.start, second.start) == pytest.approx((41_000, 15_000), abs=500)
    assert first.score > second.score


def book(*pieces):
    return Book.of_words("", "", text(*pieces), spelt=False)


def test_without_a_shelf_the_stretch_is_placed_and_never_flagged():
    found = scan_alone(book((50, 0, 6_000), (51, 0, 3_000), (50, 1, 6_000)), likeness, 200)
    best = found.stretches[0]
    assert (best.start, best.stop) == pytest.approx((6_000, 9_000), abs=300)
    assert best.earliest_start <= 6_000 <= best.latest_start < best.earliest_stop
    assert (found.threshold, found.flagged, len(found.stretches)) == (None, (), 3)


@pytest.mark.parametrize("seed", range(8))
def test_stretches_lie_apart_and_the_strongest_comes_first(seed):
    rng = np.random.default_rng(seed)
    rows = rng.normal(0.3, 1, (rng.integers(10, 60), 20))
    runs = strongest_runs(rows, turned_away, rng.choice([1, 2, np.inf]), 3)
    assert [run.score for run in runs] == sorted((run.score for run in runs), reverse=True)
    assert runs and all(a.stop <= b.start for a, b in itertools.pairwise(sorted(runs)))


def test_other_texts_set_a_threshold_that_holds_though_they_are_shorter():
    others = [book((author, 0, 3_000)) for author in range(16)]
    clean = [book((author, 0, 8_000)) for author in range(100, 120)]
    joint = [book((a, 0, 3_000), (a + 1, 0, 2_000), (a, 1, 3_000)) for a in range(200, 210)]
    flagged = [bool(one.flagged) for one in scan_among(clean + joint, others, likeness, 200)]
    assert sum(flagged[:20]) <= 1 and sum(flagged[20:]) >= 9


def test_no_other_text_is_scored_on_a_scale_that_saw_it():
    scored = []

    class Watched:
        def __init__(self, books):
            self.books, self.measure = books, likeness(books)

        def fit(self, known, authors):
            scale, seen = self.measure.fit(known, authors), {self.books[at].title for at in known}
            rows = scale.rows

            def watch(texts):
                scored.append((self.books[texts[0]].title, seen))
                return rows(texts)

            scale.rows = watch
            return scale

    others = [Book.of_words("", str(at), text((at, 0, 4_000)), spelt=False) for at in range(4)]
    scan_among([book((9, 0, 2_000))], others, Watched, 200)
    assert {title for title, _ in scored} == {"", *"0123"}
    assert all(seen == {*"0123"} - {title} for title, seen in scored)


def test_no_book_of_a_shelf_is_scored_by_a_fit_that_saw_its_author(monkeypatch):
    """A book's number of windows says who wrote it."""
    shelf = [
        Book.of_words(str(author), "", text((author, title, 1000 * (10 + 2 * author + title))))
        for author, title in itertools.product(range(8), range(2))
    ]
    fit, scored = learning._fit, []

    def watched(known, features):
        columns, frame = fit(known, features)

        class Watched(learning.Frame):
            def rows(self, roots):
                scored.append((len(roots), {len(book) // 2 for book in known}))
                return super().rows(roots)

        return columns, Watched(*frame)

    monkeypatch.setattr(learning, "_fit", watched)
    learn_scanner(shelf)
    assert sorted(windows for windows, _ in scored) == list(range(10, 26))
    assert not any(windows // 2 in seen for windows, seen in scored)


def test_the_threshold_never_falls_with_length(scanner):
    thresholds = [scanner.threshold(words) for words in range(10_000, 160_001, 10_000)]
    assert thresholds == sorted(thresholds)
    assert thresholds[-1] > thresholds[0]


@pytest.mark.parametrize(("authors", "words"), [(8, 9_000), (4, 12_000)])
def test_too_few_long_books_make_no_scanner(authors, words):
    assert learn_scanner(books(authors, words)) is None


def test_a_stored_scanner_scores_alike_and_damage_is_noticed(scanner):
    stored = json.loads(json.dumps(dump_scanner(scanner)))
    sample = text((50, 0, 20_000), (51, 0, 6_000))
    loaded = scan_on_shelf(sample, StoredScanner(**stored).scanner())
    np.testing.assert_allclose(loaded.curve, scan_on_shelf(sample, scanner).curve, atol=0.01)
    for key in ("axes", "mean", "thresholds"):
        with pytest.raises(ValidationError):
            StoredScanner(**stored | {key: stored[key][:-4]})


def test_places_survive_words_that_only_one_side_counts():
    ours = "<name> said , today it rains . then it stops"
    plain = "mr john smith said to day it rains footnote see below then it stops"
    tokens, words = Coded.of(ours.split()), Coded.of(plain.split())
    assert align(tokens, words, np.array([0, 1, 3, 5, 8])).tolist() == [0, 3, 6, 11, 14]
