"""Texts in memory, and ranges of a file, go wherever a path does."""

import pickle

import pytest

from runner import InputError, read, text
from runner.io.authors import group_by_author
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from runner.io.texts import as_read, as_texts, same_text
from tasks.text.cleaning import Cleaning

VERSES = r"\id GEN \c 1 \p \v 1 Rain fell. \v 2 It rose. \c 2 \p \v 1 Birds flew. \v 2 They sang."
PLAY = """<?xml version="1.0" encoding="ISO-8859-1"?><TEI xmlns="http://www.tei-c.org/ns/1.0"><text>
<body><sp><speaker>Ann</speaker><p>Café?</p></sp><sp><speaker>Bob</speaker><p>No.</p></sp></body>
</text></TEI>"""


def test_a_string_is_read_as_its_file_is(opened):
    prose = "L'eau du mou-\nlin coule. Le moulin [t]ourne."
    file = opened(prose, language="fr")
    assert text(prose, language="fr").words() == file.words()
    assert open_document(text(prose), ReadAs(language="fr")).words() == file.words()
    assert pickle.loads(pickle.dumps(text(prose, language="fr"))).words() == file.words()


def test_a_call_chooses_among_a_documents_speakers():
    assert open_document(text(PLAY), ReadAs(speaker="Ann")).words() == ["café"]
    assert open_document(text(PLAY, speaker="Bob"), ReadAs()).words() == ["no"]
    with pytest.raises(InputError, match="Give both the same"):
        open_document(text(PLAY, speaker="Bob"), ReadAs(speaker="Ann"))


def test_tokens_are_never_divided():
    document = text(iter(["He", "said,", "“", "New York", "北京", "PRP$", "café"]))
    assert document.words() == ["he", "said", "new_york", "北京", "prp$", "café"]
    cleaning = Cleaning("none", diacritics="strip", masked=("he",))
    assert document.words(cleaning)[::4] == ["said", "cafe"]
    assert document.trace().cite(2, 4) == "tokens 4–5"
    assert read(document, range="4-5").words() == ["new_york", "北京"]


@pytest.mark.parametrize("content", ["", " . ", [], ["!"], [["a"]], b"abc", 3, None, {"a", "b"}])
def test_what_is_no_text_is_refused(content):
    with pytest.raises(InputError):
        text(content)


@pytest.mark.parametrize("given", ["One line.\nAnother.", "word " * 999, 3, [["a"]]])
def test_a_string_given_for_a_path_points_to_text(given):
    with pytest.raises(InputError, match=r"runner\.text\(\)"):
        as_texts(given)


def test_a_call_takes_the_options_of_its_documents():
    french, plain = text("Un mot.", language="fr"), text("Un autre.")
    assert as_read([plain, french, "a.txt"], ReadAs()).language == "fr"
    with pytest.raises(InputError, match="read differently"):
        as_read([french, text("Ein Wort.", language="de")], ReadAs())
    with pytest.raises(InputError, match="language='fr'"):
        open_document(french, ReadAs(language="de"))


def test_two_ranges_of_a_file_are_two_texts(opened):
    first, second = (opened(VERSES, "gen.usfm", range=typed) for typed in ("1", "Gen 2:1-2"))
    assert (first.text, second.words()) == (
        "Rain fell.\n\nIt rose.",
        ["birds", "flew", "they", "sang"],
    )
    assert (second.name, second.cite(0, 1)) == ("gen.usfm (Gen 2:1-2)", "Gen 2:1–2")
    assert same_text(first, first) and not same_text(first, second)
    assert open_document(second, ReadAs(language="de")).words() == second.words()
    with pytest.raises(InputError, match=r"The range '3': '3' is not in gen\.usfm"):
        opened(VERSES, "gen.usfm", range="3")


def test_a_range_of_lines_keeps_their_numbers(opened):
    part = opened("one\ntwo\n\nthree\nfour\nfive", range="lines 2-4; 6")
    assert (part.words(), part.cite(1)) == (["two", "three", "five"], "line 4")


def test_a_range_of_a_folder_reaches_over_its_files(tmp_path):
    for book in ("GEN", "EXO"):
        (tmp_path / f"{len(list(tmp_path.iterdir()))}.usfm").write_text(VERSES.replace("GEN", book))
    part = read(tmp_path, range="Gen 2:2 - Exod 1:1")
    assert open_document(part, ReadAs(language="de")).words() == ["they", "sang", "rain", "fell"]


def test_documents_have_authors_as_files_do(tmp_path):
    (file := tmp_path / "Birch_One.txt").write_text("one\ntwo")
    texts = [text("a", "Ash_One"), file, read(file, range="2"), text("b"), text("c")]
    works = group_by_author(texts).works
    assert [(work.author, work.title) for work in works] == [
        *[("Ash", "One"), ("Birch", "One"), ("Birch", "One (2)")],
        *[(None, "text 4"), (None, "text 5")],
    ]
    assert (works[0].text.words(), works[1].text) == (["a"], file)
    named = group_by_author({"Birch": file, "Elm": [text("b"), text("c", "Odes")]}).works
    assert [work.name for work in named] == ["Birch_One", "Elm_text 2", "Elm_Odes"]
    with pytest.raises(InputError, match="name the same text"):
        group_by_author([text("a", "Ash_One"), text("b", "Ash_One")])
