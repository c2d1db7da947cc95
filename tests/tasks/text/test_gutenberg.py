import re

import pytest

from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from tasks.text.cleaning import Cleaning, clean
from tasks.text.gutenberg import blank_boilerplate
from tasks.text.language import language_warning

BOOK = "THE FERRY\n\nIt was late, and the\nend of the day.\n"
START = "Header\n\n*** START OF THE PROJECT GUTENBERG EBOOK THE FERRY ***\n\n"
END = "\n*** END OF THE PROJECT GUTENBERG EBOOK THE FERRY ***\nLicence\n"
SMALL_PRINT = "\n***START**THE SMALL PRINT!**START***\nLaw\n*END*THE SMALL PRINT! Ver.1*END*\n\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        (START, END),
        (START, ""),
        ("", END),
        (START.replace("THE FERRY", "THE\nFERRY"), END + SMALL_PRINT),
        (START + "Produced by A. Reader\nand friends\n\n[Illustration: a\nboat]\n\n", END),
        (START + "Transcriber's note:\n\n   Spelling is kept.\n\n", END),
        (START, "\nEnd of Project Gutenberg's The Ferry, by\nA. Writer\n" + END),
        ("Header" + SMALL_PRINT, "\nEnd of The Project Gutenberg Etext of The Ferry\n"),
        ("Header" + SMALL_PRINT, ""),
        ("Header" + SMALL_PRINT + "More header\n" + START, END),
        ("", SMALL_PRINT),
    ],
)
def test_only_the_book_is_left_and_no_line_moves(before, after):
    expected = "\n" * before.count("\n") + BOOK + "\n" * after.count("\n")
    lines = blank_boilerplate(before + BOOK + after).split("\n")
    assert [line.strip() for line in lines] == expected.split("\n")


def test_several_books_in_one_file():
    assert blank_boilerplate((START + BOOK + END) * 2).split() == BOOK.split() * 2


def test_credits_stay_in_a_text_that_is_not_gutenbergs():
    text = "Produced by hand, the cloth was dear: the\nend of Project Gutenberg.\n\n[Illustration]"
    assert blank_boilerplate(text) == text


def test_real_books_need_no_flag_and_keep_no_boilerplate(shared):
    paths = [
        path
        for folder in ("corpus", "more-authors", "other-languages")
        for path in (shared / folder).glob("*.txt")
    ]
    assert paths
    for path in paths:
        text = open_document(path, ReadAs(), quiet=True).text
        ends = text[:3_000] + text[-3_000:]
        assert "Gutenberg" not in text, path
        assert not re.search(
            r"(?i)^produced by|\be-?text|\bebook|transcribe|small print|@", ends
        ), path
        assert len(text) > 0.9 * (path.stat().st_size - 25_000), path
        language = path.name[:2] if path.parent.name == "other-languages" else "en"
        warning = language_warning(clean(text[-30_000:], Cleaning()), "en")
        assert warning is None if language == "en" else f"to {language}." in warning, path
        if language != "en":
            assert text == open_document(path, ReadAs(encoding="latin-1"), quiet=True).text


CLOSING = "End of Project Gutenberg's The Ferry\n"


@pytest.mark.parametrize(
    "text",
    [
        START + BOOK + CLOSING + END,
        START + BOOK + CLOSING,
        BOOK + CLOSING,
        START + CLOSING + "\n" + BOOK + END,
        START + "THE FERRY\n\n" + CLOSING + BOOK.removeprefix("THE FERRY\n") + END,
        START + "Produced by A. Reader\n" + BOOK.replace("\n\n", "\n") + END,
    ],
)
def test_a_line_of_gutenbergs_never_takes_the_text_with_it(text):
    assert blank_boilerplate(text).split() == BOOK.split()
    assert blank_boilerplate(text).count("\n") == text.count("\n")


def test_a_story_may_speak_of_an_e_book():
    story = BOOK + "\nShe shut her e-book.\n"
    assert blank_boilerplate(START + story + END).split() == story.split()
