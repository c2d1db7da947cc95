import random
import re

import pytest

from tasks.errors import InputError
from tasks.text.cleaning import Cleaning, clean
from tasks.text.decoding import decode
from tests.tasks.text.samples import SAMPLES, SAVED, as_typed

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        decode(data, name="mine.txt", **options)
    assert "mine.txt" in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("codec", UNICODE)
def test_unicode_needs_no_flag(codec):
    for text in [*SAMPLES.values(), "今天下雨。一起走，好吗？\n", "word", "a b"]:
        assert decode(text.encode(codec), name="f") == text


@pytest.mark.parametrize(("language", "page"), SAVED)
def test_a_paragraph_shows_its_code_page(language, page):
    text = as_typed(SAMPLES[language], page)
    for setting in (language, "en"):
        assert decode(text.encode(page), name="f", language=setting) == text


@pytest.mark.parametrize(("language", "page"), SAVED)
def test_a_few_words_are_read_rightly_or_refused(language, page):
    words = as_typed(SAMPLES[language], page).split()
    for length in (3, 8):
        for start in range(len(words) - length):
            text = " ".join(words[start : start + length])
            # Polish ę is French ê in the Western page: a few words cannot overrule English.
            for setting in {language, "en"} if language not in ("hu", "cs", "pl") else {language}:
                try:
                    read = decode(text.encode(page), name="f", language=setting)
                except InputError as error:
                    assert "--encoding" in str(error)
                else:
                    assert clean(read, Cleaning()) == clean(text, Cleaning())


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("привет мир", "cp1251"),
        ("καλημέρα κόσμε", "cp1253"),
        ("今日は雨が降っています。", "cp932"),
        ("今天下雨，我们不出门。", "gb18030"),
        ("오늘은 비가 옵니다", "cp949"),
        (SAMPLES["en"], "mac-roman"),
        (SAMPLES["fr"], "mac-roman"),
        (SAMPLES["de"], "cp850"),
        (SAMPLES["en"].encode("ascii", "ignore").decode() + " Привет", "cp1251"),
    ],
)
def test_an_unclear_code_page_must_be_named(text, page):
    assert "--encoding" in refusal(text.encode(page))
    assert decode(text.encode(page), name="f", encoding=page) == text


def test_one_odd_letter_does_not_hand_the_text_to_another_page():
    data = (SAMPLES["ru"].lower().replace("ё", "е") + " мір").encode("cp1251")
    assert "--encoding cp1251" in refusal(data, language="ru")


def test_a_wrong_language_does_not_force_its_code_page():
    assert decode(SAMPLES["el"].encode("cp1253"), name="f", language="ru") == SAMPLES["el"]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_named_code_page_leaves_unicode_files_alone(codec):
    assert decode(SAMPLES["ru"].encode(codec), name="f", encoding="cp1251") == SAMPLES["ru"]


def test_latin_1_means_windows_quotes_too():
    assert decode("don’t".encode("cp1252"), name="f", encoding="latin-1") == "don’t"


def test_a_stray_byte_in_utf8_is_located():
    data = "déjà vu\r\nZo".encode() + b"\xeb came"
    assert "line 2" in refusal(data)
    assert "0xEB" in refusal(data, encoding="utf-8")
    assert decode(data, name="f", encoding="cp1252") == "déjà vu\r\nZoë came"


def test_utf8_pasted_into_a_code_page_is_refused():
    assert "--encoding" in refusal(SAMPLES["de"].encode("cp1252") + " müde".encode())


@pytest.mark.parametrize("page", ["cp1252", "latin-1", "cp1251", "cp1250", "mac-roman"])
@pytest.mark.parametrize("language", ["en", "de", "fr", "ru", "el"])
def test_mojibake_is_mended_aloud_or_else_refused(language, page):
    whole, said = SAMPLES[language], []
    garbled = whole.encode().decode(page, "ignore").encode()
    try:
        mended = decode(garbled, name="f", warn=said.append)
    except InputError as error:
        assert "beyond mending" in str(error) and garbled.decode().encode(page) != whole.encode()
    else:
        assert re.findall(r"\w+", mended) == re.findall(r"\w+", whole) and "mended" in said[0]


@pytest.mark.parametrize("encoding", [None, "utf-8"])
def test_a_few_garbled_marks_are_mended_among_sound_ones(encoding):
    text = "“Zoë” aditusâ\x80\x94nam\nvoilÃ\xa0 tout"
    assert decode(text.encode(), name="f", encoding=encoding) == "“Zoë” aditus—nam\nvoilà tout"


@pytest.mark.parametrize("text", ["caf\ufffd", "Ïàðîìùèê ñèäåë", "Ð´Ð¾Ð¼ Ñидел"])
def test_other_garbling_is_refused(text):
    assert "garbled" in refusal(text.encode())


@pytest.mark.parametrize(
    "text", ["»Gruß«", "«\xa0café\xa0»", "“IRMÃ”", "NÃO", "Ні, Рік", "jäätyä äänettä"]
)
def test_innocent_lookalikes_are_no_mojibake(text):
    assert decode(text.encode(), name="f") == text


def test_binary_data_is_refused():
    for seed in range(20):
        assert "binary" in refusal(b"\x7fELF" + random.Random(seed).randbytes(2_000))
    assert "binary" in refusal(b"some words\0\0\0\0\0\0\0 and more of them here")


def test_terminal_colours_are_no_text():
    assert decode(b"\x1b[1;32mgreen\x1b[0m", name="f") == "green"


def test_cut_utf16_is_refused():
    assert "utf-16" in refusal("some words".encode("utf-16")[:-1])


@pytest.mark.parametrize("encoding", ["klingon", "base64", "rot13", "idna", "a\0"])
def test_unknown_encodings_are_refused(encoding):
    with pytest.raises(InputError, match="--encoding"):
        decode(b"words", name="f", encoding=encoding)
