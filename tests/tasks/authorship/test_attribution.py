import itertools
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from runner import text as as_document
from runner.cli.attribute import attribute as command
from runner.direct.attribution.entry import attribute
from runner.direct.authorship import read_authorship
from tasks.authorship.attribution.answers import attribute_texts
from tasks.authorship.attribution.candidates import Bench, Candidates
from tasks.authorship.attribution.record import keep_record
from tasks.authorship.attribution.rule import Rule, Trials, set_rule
from tasks.authorship.books import Book
from tasks.authorship.known_pairs import KnownPairs
from tasks.authorship.measures import open_measure
from tasks.authorship.shelf import build_shelf
from tasks.authorship.shelf_format import dump_shelf
from tasks.errors import InputError
from tests.tasks.authorship.invented import invented_book, write_books


def book(author, title, label=None):
    name = f"A{author if label is None else label}"
    return Book.of(name, f"T{title}", invented_book(author, title), "eo")


def likeness(books):
    return open_measure("likeness", books, "eo")


def attribute_text(text, candidates):
    return next(attribute_texts([text], candidates, likeness))[1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_books(tmp_path_factory.mktemp("candidates"), authors=4)


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    books = [book(*numbers) for numbers in itertools.product(range(30, 38), range(2))]
    file = tmp_path_factory.mktemp("shelf") / "invented.json"
    file.write_text(dump_shelf(build_shelf(books, language="eo", scope="invented")))
    return file


@pytest.fixture
def questioned(tmp_path):
    def write(author, words=6000, name=None):
        path = tmp_path / (name or f"by-{author}.txt")
        path.write_text(invented_book(author, 9, words))
        return path

    return write


@pytest.mark.parametrize("with_shelf", [True, False])
def test_a_candidate_is_named_and_a_stranger_is_not(folder, shelf, questioned, with_shelf):
    texts = [questioned(2), questioned(11), questioned(1, words=40)]
    result = attribute(texts, candidates=folder, language="eo", shelf=shelf if with_shelf else None)
    known, stranger, scrap = result.texts
    assert (known.author, known.ranking[0].author, len(known.ranking)) == ("A2", "A2", 4)
    assert (known.record.words, known.record.shares.first) == (5000, 1)
    assert (stranger.author, stranger.answer) == (None, "none of these")
    assert (scrap.answer, scrap.ranking) == ("unclear", [])
    assert ("is no shelf" in " ".join(result.notes)) != with_shelf


def test_the_distance_to_one_book_is_that_of_a_pair(folder, shelf, questioned):
    text, only = questioned(0), folder / "A0_T0.txt"
    result = attribute(text, candidates=[only], shelf=shelf)
    pair = read_authorship(text.read_text(), only.read_text(), shelf=shelf)
    assert result.texts[0].ranking[0].distance == pair.distance
    assert result.texts[0].answer == "unclear"  # as no reading is given to a pair of another kind
    assert pair.known_pairs is None
    assert "Candidates with one book: A0" in " ".join(result.notes)


def test_a_text_among_the_candidates_is_not_matched_with_itself(folder, shelf, tmp_path):
    (tmp_path / "excerpt.txt").write_text((folder / "A3_T1.txt").read_text()[5000:25_000])
    found = attribute(tmp_path / "excerpt.txt", candidates=folder, shelf=shelf).texts[0]
    others = [path for path in sorted(folder.iterdir()) if path.stem != "A3_T1"]
    without = attribute(tmp_path / "excerpt.txt", candidates=others, shelf=shelf).texts[0]
    assert (found.left_out, without.left_out) == (["A3_T1"], [])
    assert (found.ranking, found.record) == (without.ranking, without.record)


def test_books_unlike_the_shelf_set_their_own_scale(folder, questioned):
    result = attribute(questioned(1), candidates=folder)
    assert (result.scope, result.texts[0].author) == (None, "A1")
    assert "The shelf cannot measure 8 of 8" in result.notes[0]


@pytest.mark.parametrize("with_shelf", [True, False])
def test_a_text_in_another_language_is_unclear(folder, shelf, tmp_path, with_shelf):
    (tmp_path / "x.txt").write_text(invented_book(0, 9).replace(" ", "x "))
    options = {"language": "eo", "shelf": shelf if with_shelf else None}
    found = attribute(tmp_path / "x.txt", candidates=folder, **options).texts[0]
    assert found.answer == "unclear"
    assert "another language" in found.reason


def test_two_candidates_and_no_shelf_give_a_ranking_but_no_name():
    candidates = Candidates([book(*n) for n in itertools.product(range(2), range(2))])
    found = attribute_text(book(1, 9), candidates)
    assert (found.ranking[0].author, found.answer) == ("A1", "unclear")
    assert "by at least 1 more" in found.obstacle


def test_invented_authorship_has_a_record_no_better_than_chance():
    books = [book(number, number, label=number // 3) for number in range(15)]
    text = Book.of("", "x", invented_book(40, 0, 2000), "eo")
    shares = attribute_text(text, Candidates(books)).record.shares
    assert shares.first < 0.4
    assert shares.named_rightly + shares.named_wrongly < 0.15


def test_the_rule_needs_nearness_and_a_lead():
    rule = Rule(name_below=np.full(2, 0.6), none_above=np.full(2, 0.8), lead=0.1)
    rows = [[0.9, 0.5], [0.55, 0.5], [0.7, 1], [0.9, 1], [0.5, np.inf], [0.5, 1, 0.4]]
    answers = [rule.answer(np.array(row)) for row in rows]
    assert answers == ["named", "unclear", "unclear", "none of these", "named", "unclear"]


@pytest.mark.parametrize("count", [1, 3, 20, 200])
def test_the_nearest_of_any_number_of_strangers_is_named_5_times_in_100(count):
    rng = np.random.default_rng(0)
    different = np.percentile(rng.normal(1, 0.1, 200_000), range(101))
    none = Trials(*np.zeros((2, 0), dtype=int), *np.zeros((2, 0, count)), count)
    rule = set_rule(none, KnownPairs(2, different, different), count)
    nearest = rng.normal(1, 0.1, (10_000, count)).min(axis=1)
    assert (nearest < rule.name_below[0]).mean() == pytest.approx(0.05, abs=0.01)


def test_the_command_writes_a_page_and_tables(folder, questioned, tmp_path):
    app, out = typer.Typer(), tmp_path / "out"
    app.command()(command)
    texts = [questioned(2, name="=<b>$x$.txt"), questioned(1, words=40)]
    arguments = [*map(str, texts), f"--candidates={folder}", "--language=eo"]
    printed = CliRunner().invoke(
        app, [*arguments, "--json", f"--out={out}"], catch_exceptions=False
    )
    stored = json.loads(printed.stdout)
    assert [text["author"] for text in stored["texts"]] == ["A2", None]
    assert stored == json.loads((out / "result.json").read_text())
    ranking = pd.read_csv(out / "ranking.csv")
    assert (
        ranking[["author", "distance", "likelihood_ratio"]].to_dict("records")
        == stored["texts"][0]["ranking"]
    )
    assert ranking["text"][0].startswith("'=")
    assert len(pd.read_csv(out / "record.csv")) == 8
    assert "<b>" not in (out / "report.html").read_text()
    assert "came first in 100%" in CliRunner().invoke(app, arguments).stdout


def test_what_cannot_be_attributed_is_refused(folder, questioned, tmp_path):
    text = questioned(0)
    (tmp_path / "B_Copy.txt").write_text((folder / "A0_T0.txt").read_text())
    for candidates, options, message in [
        ([folder, tmp_path / "B_Copy.txt"], {}, "A0_T0 and B_Copy are largely the same"),
        ([text], {}, "no file has an author"),
        ([folder / "A0_T0.txt"], {}, "two authors or more"),
        (folder, {"measure": "shelf"}, "no shelf for the language eo"),
        (folder, {"shelf": "fr"}, "the shelf's is fr"),
    ]:
        with pytest.raises(InputError, match=message):
            attribute(text, candidates=candidates, language="eo", **options)


def test_one_candidate_is_set_against_others_who_are_never_an_answer():
    def texts(author, titles):
        return [as_document(invented_book(author, n, 3000), f"{author}-{n}") for n in titles]

    others = [text for author in range(1, 20) for text in texts(author, [0])]
    asked = [*texts(0, [10]), *texts(20, [9]), *texts(1, [9])]
    result = attribute(asked, candidates={"Ann": texts(0, range(4))}, others=others, language="eo")
    own, stranger, other = result.texts
    assert [text.author for text in result.texts] == ["Ann", None, None]
    assert [rank.author for rank in other.ranking] == ["Ann"]
    # 19 strangers cannot show much more than 19 to 1, nor four own texts 1 to 4.
    assert 10 < own.ranking[0].likelihood_ratio <= 20
    assert 1 / 5 <= stranger.ranking[0].likelihood_ratio < 1 / 2


def test_a_text_too_short_for_the_shelf_is_measured_without_it(folder, shelf, questioned):
    found = attribute(questioned(3, words=300), candidates=folder, shelf=shelf).texts[0]
    assert (found.ranking[0].author, found.measure.split(",")[0]) == ("A3", "likeness")


def test_no_trial_is_measured_on_a_scale_that_has_seen_its_book_or_absent_author():
    books = [book(*numbers) for numbers in itertools.product(range(4), range(2))]
    fits = []

    class Spy:
        def __init__(self, every):
            self.every = every

        def fit(self, known, authors):
            spy = Spy(self.every)
            spy.seen = {self.every[at].name for at in known}
            return spy

        def to_authors(self, texts, groups):
            near = {self.every[at].name for group in groups for at in group}
            fits.append((self.every[texts[0]], self.seen, near))
            return np.ones((len(texts), len(groups)))

    Bench(Candidates(books), np.ones(8, bool), books[:1], 2000, Spy).trials()
    assert len(fits) == 16
    assert not any(text.name in seen | near for text, seen, near in fits)
    assert not any(text.author in name for text, seen, near in fits[8:] for name in seen | near)


def test_a_passage_has_no_part_in_the_rule_that_judges_it():
    rng, author = np.random.default_rng(0), np.arange(12).repeat(4) // 2
    absent = rng.normal(1, 0.02, (48, 6))
    absent[range(48), author] = np.inf
    present = np.where(np.isinf(absent), rng.normal(0.3, 0.02, (48, 6)), absent)
    # Limits that had seen these would bend to them.
    absent[author == 0, 1], present[8:12, 1] = 0.25, 0.6
    trials = Trials(np.arange(12).repeat(4), author, present, absent, 6)
    books = keep_record(trials, None, [book(0, 0)] * 12, 1000).books
    assert books[0].shares.named_when_absent == 1
    calm = replace(trials, absent=np.where(absent == 0.25, 1, absent))
    assert keep_record(calm, None, [book(0, 0)] * 12, 1000).books[2].shares.named_rightly == 0
