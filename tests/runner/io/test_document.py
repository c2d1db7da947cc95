"""Layers, folders, and the line that says how a file was read."""

import logging
import pickle

import pytest

from runner.io.documents import open_documents, read
from runner.io.folders import list_documents
from runner.io.read_as import ReadAs
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning, clean
from tests.runner.io import files
from tests.runner.io.editions import conllu, tei

TREEBANK = conllu(
    "1 She she PRON", "2 saw see VERB", "3 Ann Ann PROPN", "4 and and CCONJ", "5 me I PRON"
)


@pytest.fixture
def said(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("runner"), "propagate", True)
    caplog.set_level(logging.INFO, "runner")
    return caplog


def test_each_word_of_a_plain_text_is_traced_to_its_line(opened):
    document = opened("\nOne exam-\nple, an example.\n\nDon't go.\n")
    trace = pickle.loads(pickle.dumps(document)).trace()
    assert trace.words == clean(document.text, Cleaning())
    assert [trace.cite(at, at + 1) for at in (1, 2, 5)] == ["line 2", "line 3", "line 5"]
    assert (trace.cite(2, 99), trace.text(4, 5)) == ("lines 3–5", "Don't go.")


def test_the_text_is_the_running_words_whatever_the_layer(opened):
    assert opened(TREEBANK, layer="pos").text == "She saw Ann and me"


def test_masks_and_names_drop_a_word_in_every_layer(opened):
    cleaning = Cleaning(entities="capitals", masked=("i", "she"))
    assert opened(TREEBANK, layer="lemma").words(cleaning) == ["see", "and"]
    assert opened(TREEBANK, layer="pos").words(cleaning) == ["verb", "cconj", "pron"]


def test_spacy_supplies_a_layer_that_the_file_lacks(opened):
    text = "The geese\nflew south.\n"
    assert opened(text, layer="lemma").passage_words() == [["the", "goose"], ["fly", "south"]]
    assert opened(text, layer="pos").passage_words()[0] == ["det", "noun"]
    assert "tense=past" in opened(text, layer="morph").words()[2]


def test_without_spacy_a_missing_layer_is_refused_with_those_present(opened):
    with pytest.raises(InputError, match=r"no morph layer \(its layers: word, lemma, pos\)"):
        opened(TREEBANK, language="la", layer="morph").words()
    with pytest.raises(InputError, match="Give one of them"):
        opened(TREEBANK, layer="pos").words(Cleaning(lemmas=True))


def test_the_log_says_how_a_file_was_read(opened, said):
    opened(tei("<p>One two<note>a b c</note></p>"), "a.xml")
    assert said.messages == [
        "Read a.xml as tei: layer word, 2 words. Left out, in words: notes (3)."
    ]


def test_a_layer_that_covers_little_of_the_text_is_warned_of(opened, said):
    opened(tei('<p><w lemma="a">A</w> b c d e f g h</p><p>i j k</p>'), layer="lemma")
    assert "sample: Only 9% of the text has the layer lemma." in said.messages


def test_what_is_no_running_text_is_warned_of(opened, said):
    document = opened("".join(f"word{chr(97 + n)}\t{900 - n}\n" for n in range(20)))
    assert document.warnings and document.warnings[0] in said.messages


def test_many_files_are_summed_up(tmp_path, said):
    for number in range(30):
        (tmp_path / f"{number}.txt").write_text("Three short words.")
    assert len(open_documents([tmp_path], ReadAs())) == 30
    assert said.messages == ["Read 30 files (0.txt, …) as plain: layer word, 90 words."]


def test_a_speaker_need_not_be_in_every_file(tmp_path, said):
    for name in ("ann", "tom"):
        (tmp_path / f"{name}.xml").write_text(tei(f'<sp who="#{name}"><p>{name} speaks</p></sp>'))
    assert read(tmp_path, speaker=["Ann", "Bob"]).words() == ["ann", "speaks"]
    assert "such as tom.xml" in said.text and "No file has the speaker 'Bob'" in said.text


def test_a_folder_has_texts_of_any_format_but_not_what_describes_them(tmp_path):
    texts = {"1": "a", "2.json": '{"heTitle": "", "text": ["b"]}', "Licence to Sail.txt": "c"}
    others = ["README.md", "LICENSE", "LICENSE-MIT.txt", "readme.en.txt", "books.csv", "meta.json"]
    for name, content in (texts | dict.fromkeys(others, "no")).items():
        (tmp_path / name).write_text(content)
    (tmp_path / "copy.zip").write_bytes(files.zipped({"1.txt": "no"}))
    assert [path.name for path in list_documents(tmp_path)] == list(texts)


def test_a_zip_is_read_like_a_folder(opened):
    members = {
        "b/10.txt": "c",
        "b/2.txt": "\nb",
        "a/9.txt": "a",
        "__MACOSX/b/x": "no",
        "README": "no",
    }
    document = opened(files.zipped(members))
    assert document.words() == ["a", "b", "c"]
    assert document.cite(0, 1) == "a/9.txt, line 1 – b/2.txt, line 2"
    with pytest.raises(InputError, match="archive in an archive"):
        opened(files.zipped({"inner.zip": files.zipped(members)}))
