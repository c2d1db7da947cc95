import csv
import functools
import itertools
import json
import random
import re
from pathlib import Path

import numpy as np
import pytest

from runner.direct.authorship import SHIPPED_SHELVES, Authorship, load_shelf, read_authorship
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from runner.report.figures.authorship import authorship_figure
from tasks.authorship.profiles import CodedText
from tasks.authorship.reading import READINGS, read_profiles, reading_matrix
from tasks.authorship.samples import PARTS
from tasks.authorship.texts import distance_matrix, profile_text, shelf_tokens


@pytest.fixture(scope="module")
def book(shared):
    @functools.cache
    def read(name, language="en"):
        return open_document(next(shared.glob(f"*/{name}.txt")), ReadAs(language=language)).text

    return read


@pytest.fixture(scope="module")
def frome(book):
    return book("Wharton_EthanFrome")


@pytest.mark.parametrize(
    ("name", "books", "authors"), [("en", 60, 20), ("fr", 51, 17), ("de", 49, 17), ("en-1", 42, 14)]
)
def test_a_shipped_shelf_is_small_and_holds_no_text(name, books, authors):
    assert SHIPPED_SHELVES[name].stat().st_size < 1_000_000
    shelf = load_shelf(name)
    assert max(len(feature.split()) for feature in shelf.features) == 2
    assert (len(shelf.books), len({book.author for book in shelf.books})) == (books, authors)
    assert name == "en-1" or (shelf.credit and shelf.language == name)


@pytest.mark.parametrize("name", SHIPPED_SHELVES)
def test_the_shipped_statistics_are_those_of_the_books(book, name):
    """If this fails after a change to reading or tokens, rebuild the shelf (configs/shelves)."""
    shelf = load_shelf(name)
    stored = shelf.space.parts.reshape(len(shelf.books), PARTS, -1)
    for number, shelved in sorted(enumerate(shelf.books), key=lambda item: item[1].words)[:3]:
        text = book(f"{shelved.author}_{shelved.title}", shelf.language)
        coded = CodedText.of(shelf_tokens(text, shelf), shelf.features)
        assert coded.words == shelved.words, shelved
        size = coded.words // PARTS
        starts = np.linspace(0, coded.words - size, PARTS).astype(int)
        profiles = np.array([coded.profile(start, size, shelf.block_words) for start in starts])
        errors = (shelf.space.standardise(profiles) - stored[number]) / shelf.space.weights
        assert abs(errors).max() < (0.005 if name == "en-1" else 0.085)  # half a stored step


def test_the_first_english_shelf_reads_as_it_was_released(book):
    result = read_authorship(book("Holmes_1"), book("London_WhiteFang"), shelf="en-1")
    known = result.known_pairs
    assert result.distance == 1.0277
    assert (known.same_below, known.different_above) == pytest.approx((0.651, 0.723), abs=5e-4)
    assert result.on_shelf == {"text_1": ["Holmes_1"]}


def test_the_language_chooses_the_shelf_which_knows_its_books_in_other_editions(book):
    effi, affinities = (
        book(name, "de") for name in ("de_Fontane_EffiBriest", "de_Goethe_Wahlverwandtschaften")
    )
    result = read_authorship(effi, affinities, language="de")
    assert (result.reading, result.scope[:6]) == ("different", "German")
    assert result.on_shelf == {"text_2": ["Goethe_DieWahlverwandtschaften"]}
    assert "text 2 (Goethe_DieWahlverwandtschaften)" in " ".join(result.sentences())
    assert "no shelf for the language la" in read_authorship(effi, effi, language="la").reason


def test_many_pairs_at_once_are_the_pairs_one_by_one(book, frome):
    shelf, island = load_shelf(), book("Stevenson_TreasureIsland")
    texts = [frome, frome[50_000:80_000], island[:30_000], island[100_000:], "Too short."]
    profiles = [profile_text(text, shelf) for text in texts]
    assert profiles[1].on_shelf == ("Wharton_EthanFrome",)
    matrix = distance_matrix(profiles, shelf)
    readings = reading_matrix(matrix, profiles, shelf)
    for one, other in itertools.combinations(range(5), 2):
        pair = read_profiles(profiles[one], profiles[other], shelf)
        assert pair.distance == (None if other == 4 else round(matrix[one, other], 4))
        assert pair.reading == READINGS[readings[one, other]]


def test_a_stored_reading_from_before_on_shelf_opens():
    stored = {"distance": None, "reading": "unclear", "reason": "Short.", "scope": "prose"}
    stored |= {"shelf_books": 42, "shelf_authors": 14, "known_pairs": None, "caveat": ""}
    assert Authorship.from_dict(stored).on_shelf == {}


def test_readings_are_symmetric_and_survive_json(book, frome):
    island = book("Stevenson_TreasureIsland")
    assert read_authorship(island, book("Stevenson_Kidnapped")).reading == "same"
    result = read_authorship(frome, island)
    assert result.reading == "different"
    assert result == read_authorship(island, frome)
    assert Authorship.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result
    assert result.known_pairs.same_author_as_far < 0.05
    labels = [text.get_text() for text in authorship_figure(result).axes[0].texts]
    assert f"this pair: {result.distance:.2f}" in labels


def test_shorter_texts_get_a_wider_unclear_band(frome):
    def band(text):
        known = read_authorship(text, text).known_pairs
        return known.different_above - known.same_below

    assert band(frome[:30_000]) > 2 * band(frome) > 0


def shuffled(text):
    words = text.split()
    random.Random(0).shuffle(words)
    return " ".join(words)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda book, prose: "", "too short"),
        (lambda book, prose: prose[:8000], "too short"),
        (lambda book, prose: book("Kipling_Ballads"), "verse"),
        (lambda book, prose: book("de_Fontane_EffiBriest", "de")[:50_000], "another language"),
        (lambda book, prose: book("fr_Zola_Germinal", "fr")[:50_000], "another language"),
        (lambda book, prose: Path(random.__file__).read_text() * 2, "another kind of writing"),
        (lambda book, prose: shuffled(prose), "shuffled"),
        (lambda book, prose: re.sub(r"[^\w\s]", "", prose), "unpunctuated"),
        (lambda book, prose: prose[-9000:] * 5, "repeats"),
    ],
)
def test_unreadable_text_is_unclear_with_the_reason(book, frome, make, reason):
    prose = frome[:60_000]
    result = read_authorship(prose, make(book, prose))
    assert (result.reading, result.distance) == ("unclear", None)
    assert result.reason.startswith("Text 2")
    assert reason in result.reason
    assert re.search("1810–1925.*evidence, never proof", result.sentences()[-1])
    assert Authorship.from_dict(result.to_dict()) == result
    assert authorship_figure(result) is None


def test_authors_outside_the_shelf_are_read(shared):
    with (shared / "spooky" / "train.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    poe, lovecraft = ([r["text"] for r in rows if r["author"] == name] for name in ("EAP", "HPL"))
    assert read_authorship(" ".join(poe[:1000]), " ".join(poe[1000:2000])).reading == "same"
    assert read_authorship(" ".join(poe), " ".join(lovecraft)).reading == "different"
