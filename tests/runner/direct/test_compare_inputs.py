"""`compare` on Documents and ranges, with the user's own features and method; and its page."""

import json
from collections import Counter

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.svm import LinearSVC

from runner import InputError, compare, partition, read, text
from tests.browser import open_page
from tests.runner.direct.texts import (
    WORDS,
    lines_of,
    run,
    run_json,
    spliced_rows,
    write_book,
    write_table,
)

QUICK = {"surrogates": 100}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    return [write_book(folder, name, 4000) for name in ("Ann_One", "Bob_One")]


@pytest.fixture(scope="module")
def plain(books):
    return compare(*books, **QUICK)


def numbers(result):
    return result.mcc, result.p, result.map, result.zeta


def test_documents_strings_and_tokens_give_the_numbers_of_their_files(books, plain):
    assert compare(*map(read, books), **QUICK).to_dict() == plain.to_dict()
    one, other = (book.read_text() for book in books)
    in_memory = compare(text(one), text(other.split()), **QUICK)
    assert numbers(in_memory) == numbers(plain)
    assert [side.name for side in in_memory.sides] == ["text (1)", "text (2)"]
    assert all(in_memory.tables["examples"].eval("word == form"))


def test_partition_takes_a_table_in_memory_and_an_estimator(tmp_path):
    table = write_table(tmp_path / "theory.csv", ("text", "label"), spliced_rows())
    options = {"method": KMeans(2, n_init=1), "surrogates": 20}
    expected, document = partition(table, **options), read(table)
    table.unlink()
    assert partition(document, **options).to_dict() == expected.to_dict()
    with pytest.raises(InputError, match="has no labels"):
        partition(text("No table at all."))


def test_two_ranges_of_one_file_are_two_texts(books, plain, tmp_path):
    both = tmp_path / "both.txt"
    both.write_text("".join(book.read_text() for book in books))
    found = run_json("compare", both, "--range", "1-200", "--range", "201-400", "--surrogates", 100)
    assert (found["mcc"], found["p"]) == (plain.mcc, plain.p)
    assert [side["name"] for side in found["sides"]] == ["both.txt (1-200)", "both.txt (201-400)"]
    assert any("Two parts of one text" in note for note in found["notes"])
    halves = compare(*books, range="1-100", **QUICK)
    assert [side.words for side in halves.sides] == [2000, 2000]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range": ["1-2", "3-4", "5-6"]}, "`range` is"),
        ({"sample": 0}, "`sample` is 0"),
        ({"sample": 4001}, "`sample=4001` is more than"),
        ({"tokens": "letter"}, "`tokens` is"),
        ({"features": 0}, "`features` is 0"),
        ({"n": 10**30}, "nothing to count"),
        ({"keep": "absent.txt"}, "absent.txt is no file"),
        ({"keep": []}, "`keep` has no words"),
        ({"keep": ["upon"]}, "nothing to count"),
        ({"layer": "pos", "tokens": "char"}, "`layer='pos'` the words are codes"),
        ({"method": KMeans}, "not its class"),
    ],
)
def test_bad_options_are_named_as_keywords(books, options, message):
    with pytest.raises(InputError, match=message):
        compare(*books, surrogates=20, **options)


def test_a_slip_in_the_call_is_named(books):
    with pytest.raises(TypeError, match=r"^compare\(\) got an unexpected keyword argument 'unit'"):
        compare(*books, unit=100)
    with pytest.raises(InputError, match=r"runner\.text\(\) makes"):
        compare("It was a dark night.", books[1])
    with pytest.raises(InputError, match="does not exist"):
        compare("A Tale of Two Cities.txt", books[1])


def test_one_text_alone_is_refused(books):
    with pytest.raises(InputError, match="Give a second text"):
        compare(books[0], range="1-100")


def test_the_headline_counts_what_was_asked(books):
    result = compare(*books, tokens="char", n=np.int64(2), features=30, cull=0, **QUICK)
    counts, length = Counter(), result.unit_length
    for words in (book.read_text().split() for book in books):
        for unit in (" ".join(words[at : at + length]) for at in range(0, 4000, length)):
            counts.update(unit[at : at + 2] for at in range(len(unit) - 1))
    expected = sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:30]
    assert list(result.tables["words"][["word", "count"]].itertuples(index=False)) == expected
    assert {(c.tokens, c.n, c.unit_length): c.p for c in result.map}["char", 2, length] == result.p
    examples = result.tables["examples"]
    assert all(row.word.strip() in row.form + row.after for row in examples.itertuples())


def test_a_list_to_keep_is_neither_masked_nor_culled(tmp_path):
    one, other = ("She saw the Café. " * 300 + "Upon", "He left a café. " * 300)
    (tmp_path / "list.txt").write_text("# function words\nShe\nhe\nthe\ncafé\nwhilst\n")
    for keep in (tmp_path / "list.txt", ["She", "he", "the", "café", "whilst"]):
        result = compare(text(one), text(other), keep=keep, diacritics="strip", surrogates=20)
        assert sorted(result.tables["words"].word) == ["cafe", "he", "she", "the"]
        assert "Of the words to keep, 1 never occur: whilst." in result.notes


def test_characters_of_strongs_numbers_are_not_counted(shared):
    isaiah = read(shared / "editions/osis/Isa.xml", layer="lemma", language="he")
    ranges = ("Isa 1-12", "Isa 40-48")
    result = compare(isaiah, range=ranges, **QUICK)
    assert {cell.tokens for cell in result.map} == {"word"}
    assert f"{result.sides[1].marks[0].name} [" in str(result)
    with pytest.raises(InputError, match="the words are codes"):
        compare(isaiah, range=ranges, tokens="char", n=3)


@pytest.mark.parametrize("estimator", [KMeans(2), LinearSVC()], ids=["clusterer", "classifier"])
def test_an_estimator_is_a_method(estimator):
    texts = (text("\n".join(lines_of(name, 8000))) for name in ("Ann_One", "Bob_One"))
    result = compare(*texts, method=estimator, unit_length=400, **QUICK)
    assert result.mcc > 90
    assert json.loads(result.to_json())["settings"]["method"] == repr(estimator)
    assert any("learns from" in note for note in result.notes) == isinstance(estimator, LinearSVC)
    assert not hasattr(estimator, "n_features_in_")


def test_a_shelf_brings_its_language():
    french = [text(f"L'eau qu'il voit n'est pas {word}. " * 200) for word in ("claire", "bleue")]
    named = compare(*french, shelf="fr", surrogates=20)
    assert named.to_dict() == compare(*french, shelf="fr", language="fr", surrogates=20).to_dict()
    assert "eau" in named.rates


@pytest.mark.parametrize("sample", [30, 170])
def test_zeta_is_craigs_formula(books, sample):
    result = compare(*books, sample=sample, surrogates=20)
    one, two = (
        [set(words[at : at + sample]) for at in range(0, len(words) - sample + 1, sample)]
        for words in (book.read_text().split() for book in books)
    )
    zeta = {w: np.mean([w in p for p in one]) + np.mean([w not in p for p in two]) for w in WORDS}
    found = dict(result.tables["zeta"][["word", "zeta"]].to_numpy())
    assert found == pytest.approx({w: z for w, z in zeta.items() if abs(z - 1) > 0.1})
    first, second = (side["prefers"][0]["zeta"] for side in result.to_dict()["sides"])
    assert (first, second) == pytest.approx((max(zeta.values()), min(zeta.values())))


def test_a_word_that_one_edition_writes_as_two_is_noted(books):
    spaced, joined = (
        text("every body " + book.read_text().replace("\n", f" {words}\n"), name=words)
        for book, words in zip(books, ("every body", "everybody"), strict=True)
    )
    notes = compare(spaced, joined, **QUICK).notes
    assert any(note.startswith("every body writes “every body” as two") for note in notes)


def test_the_page_gives_each_marking_word_its_rates_and_lines(books, plain, tmp_path):
    printed = run("compare", *books, "--surrogates", 100, "--out", tmp_path)
    word = plain.sides[1].marks[0].name
    rates = [f"{book.read_text().split().count(word) * 2.5:.1f}" for book in books[::-1]]
    assert plain.tables["words"].set_index("word").commoner_in[word] == "Bob_One.txt"
    with open_page((tmp_path / "report.html").as_uri()) as page:
        assert page.locator("#verdict .answer").inner_text() == printed.splitlines()[0]
        row = page.locator("table.marks").nth(1).locator("tbody tr").first
        assert row.locator("td.number").all_inner_texts() == rates
        assert row.locator("mark").all_inner_texts() == [word] * 3
        line = int(row.locator("button").first.inner_text().split()[-1])
        row.locator("button").first.click()
        written = books[1].read_text().splitlines()[line - 1]
        assert word in written.split()
        assert written in page.locator("#reader-text").inner_text()
        assert page.errors == []


def test_marks_are_counted_if_asked(books):
    plain, paused = (book.read_text() for book in books)
    texts = text(plain.replace("\n", ";\n", 1)), text(paused.replace("k ", "k; "))
    assert ";" not in compare(*texts, surrogates=20).rates
    result = compare(*texts, punctuation=True, surrogates=20)
    assert [side.words for side in result.sides] == [4001, 7800]
    assert [use.example.form for use in result.uses[1][";"]] == [";"] * 3
