import csv

import pytest

from runner.io.partitions import read_theory
from runner.io.read_as import ReadAs
from tasks.errors import InputError
from tests.runner.io.editions import CITED, conllu, tei

VERSES = [(c, v, ["word"] * 3) for c in (1, 2, 3) for v in range(1, 7) if (c, v) != (3, 3)]
GENESIS = CITED["usfm"](VERSES)
LINES = "".join(f"line {chr(97 + n % 26)}\n" for n in range(1, 1301))
PLAY = tei(
    "".join(
        f'<div type="act" n="{act}">'
        + "".join(
            f'<div type="scene" n="{scene}"><sp who="#{"ann" if scene == 2 else "tom"}">'
            f'<l n="{act}.{scene}.1">one</l><l n="{act}.{scene}.2">two</l></sp></div>'
            for scene in (1, 2)
        )
        + "</div>"
        for act in (1, 2, 3)
    )
)


@pytest.fixture
def theory(tmp_path):
    def read(text, *rows, **read_as):
        path = tmp_path / "text"
        if isinstance(text, dict):
            path.mkdir()
            for name, content in text.items():
                (path / name).write_text(content)
        else:
            path.write_text(text)
        header = ("start", "end", "label") if len(rows[0]) == 3 else ("range", "label")
        with (tmp_path / "ranges.csv").open("w", newline="") as file:
            csv.writer(file).writerows([header, *rows])
        return read_theory(path, tmp_path / "ranges.csv", ReadAs(**read_as))

    return read


def test_a_dialogue_takes_pages_and_letters(theory):
    places = [f"{page}{letter}" for page in (9, 10, 11) for letter in "abcde"]
    body = "".join(f'<milestone unit="section" n="{place}"/>word ' for place in places)
    text = tei(f"<p>{body}</p>")
    assert span(theory(text, ("9d–10b", "P")))[1] == 4


def span(theory, label="P"):
    places = [at for at, found in enumerate(theory.labels) if found == label]
    return theory.document.cite(places[0], places[-1]), len(places)


@pytest.mark.parametrize(
    ("cells", "cited", "verses"),
    [
        (("Gen.1.1", "Gen.2.3"), "Gen 1:1–2:3", 9),
        (("Genesis 1:1", "2:3"), "Gen 1:1–2:3", 9),
        (("01:01:00", "02:03:00"), "Gen 1:1–2:3", 9),
        (("1:5", "2"), "Gen 1:5–2:6", 8),
        (("2:2", ""), "Gen 2:2", 1),
        (("1:1–2:3",), "Gen 1:1–2:3", 9),
        (("GEN 1,1 - 2,3",), "Gen 1:1–2:3", 9),
        (("Gen.1.1-Gen.2.3",), "Gen 1:1–2:3", 9),
        (("Gn 2:2-4",), "Gen 2:2–4", 3),
        (("1:1-2, 5; 2:1",), "Gen 1:1–2:1", 4),
        (("2",), "Gen 2:1–6", 6),
        (("1-2",), "Gen 1:1–2:6", 12),
        (("Genesis",), "Gen 1:1–3:6", 17),
        (("3:3–5",), "Gen 3:4–5", 2),
        (("3:1–3",), "Gen 3:1–2", 2),
    ],
)
def test_references_as_people_type_them(theory, cells, cited, verses):
    assert span(theory(GENESIS, (*cells, "P"))) == (cited, verses)


def test_a_half_verse_goes_to_one_side_with_a_note(theory):
    found = theory(GENESIS, ("2:4b–3:6", "J"), ("1:1–2:4a", "P"))
    assert (span(found), span(found, "J")) == (("Gen 1:1–2:4", 10), ("Gen 2:5–3:6", 7))
    assert ["Gen 2:4 goes whole" in note for note in found.notes] == [True]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("1:1–2:4", "P"), ("2:4–3:1", "J")], "rows 2 and 3: both ranges hold Gen 2:4"),
        ([("1:1–2:4a", "P"), ("2:3b–3:1", "J")], "both ranges hold Gen 2:3"),
        ([("1:1–1:9", "P")], "row 2: '1:1–1:9' is not in text, which there has Gen 1:1–6"),
        ([("Exod 1:1", "P")], "not in text, which runs Gen 1:1–3:6"),
        ([("2:1–1:1", "P")], "ends before it starts"),
        ([("1:1–", "P")], "is no reference"),
        ([("", "P")], "is no reference"),
    ],
)
def test_faulty_references(theory, rows, message):
    with pytest.raises(InputError, match=message):
        theory(GENESIS, *rows)


@pytest.mark.parametrize(
    ("typed", "cited", "lines"),
    [
        ("1–2", "1.1–2.2", 8),
        ("Act 3", "3.1–3.2", 4),
        ("Acts I-II", "1.1–2.2", 8),
        ("3.2", "3.2", 2),
        ("III.ii", "3.2", 2),
        ("Act 1, scene 2 – Act 2, scene 1", "1.2–2.1", 4),
        ("1.1.2–1.2.1", "1.1–1.2", 2),
    ],
)
def test_acts_and_scenes(theory, typed, cited, lines):
    assert span(theory(PLAY, (typed, "P"))) == (cited, lines)


def test_a_range_may_begin_where_the_speaker_is_silent(theory):
    found = theory(PLAY, ("1.1–2.1", "P"), ("2.2–3.1", "J"), speaker="Ann")
    assert found.labels == ["P", "P", "J", "J", None, None]
    assert found.notes == ["Passages that are in no range are left out (2, the first at 3.2)."]


def test_a_folder_of_books(theory):
    books = {"1.usfm": GENESIS, "2.usfm": GENESIS.replace("GEN", "EXO")}
    found = theory(books, ("Gen 3:6–Exod 1:2", "P"), ("Ex 2:1–3:1", "J"))
    assert (span(found), span(found, "J")) == (("Gen 3:6 – Exod 1:2", 3), ("Exod 2:1–3:1", 7))


def test_among_several_books_a_reference_needs_its_book(theory):
    with pytest.raises(InputError, match=r"several books \(first, second\)"):
        theory({"first.xml": PLAY, "second.xml": PLAY}, ("first 1–2", "P"), ("3", "J"))


def test_a_folder_of_chapters_goes_by_its_files(theory):
    chapters = {f"{number}.txt": "one\ntwo\n" for number in (1, 2, 3)}
    found = theory(chapters, ("1", "1", "J"), ("2.txt, line 2", "3", "P"))
    assert found.labels == ["J", "J", None, "P", "P", "P"]


def test_sentence_ids_with_hyphens(theory):
    treebank = "\n".join(conllu(f"# sent_id = a-b-{n}", "1 word") for n in range(1, 5))
    assert theory(treebank, ("a-b-1", "J"), ("a-b-2-a-b-3", "P")).labels == ["J", "P", "P", None]


def test_a_numbered_text_takes_its_line_numbers_or_its_chapters(theory):
    text = CITED["numbered"](VERSES)
    assert span(theory(text, (1, 8, "P"), (9, 17, "J"))) == ("Gen 1:1–2:2", 8)
    assert span(theory(text, (1, 2, "P"), (3, 3, "J"))) == ("Gen 1:1–2:6", 12)
    assert span(theory(text, ("lines 1-3", "P"))) == ("Gen 1:1–3", 3)


@pytest.mark.parametrize(
    "start", ["1200", "1200.0", "1,200", "1.200", "1\u00a0200", "1,200.00", "1.200E+03"]
)
def test_line_numbers_as_spreadsheets_format_them(theory, start):
    found = theory(LINES, (start, 1201, "P"))
    assert span(found) == ("lines 1200–1201", 2)
    assert found.notes == ["Lines of text that are in no range are left out (1,298)."]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(1, 10, "J"), (10, 20, "P")], "rows 2 and 3: both ranges hold line 10"),
        ([(0, 10, "J")], "row 2: start is 0"),
        ([(9, 8, "J")], "row 2: end .* before start"),
        ([(1, 1400, "J")], "row 2: end is 1400, past the last line"),
        ([(1, "1.000", "J")], "row 2: end is '1.000'"),
        ([(1, "1.23E+03", "J")], "row 2: end is 1.23E.03, which may have been rounded"),
        ([(1, "", "J")], "row 2: end is empty"),
        ([("Gen 1:1–2:3", "J")], "the text has no references"),
    ],
)
def test_faulty_line_numbers(theory, rows, message):
    with pytest.raises(InputError, match=message):
        theory(LINES, *rows)


def test_a_table_of_labelled_passages(tmp_path):
    (tmp_path / "t.csv").write_text("label,text\nJ,one\nP,\nj,two\nP,three\n")
    document, labels, rows, notes = read_theory(tmp_path / "t.csv", None, ReadAs())
    assert (labels, rows, document.cite(0, 2)) == (["J", "J", "P"], [2, 4, 5], "rows 2–5")
    assert notes == ["Some passages have a label but no text (1), as at row 3."]
