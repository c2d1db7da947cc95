import random
import re

import pytest

from tasks.text.characters import strip_diacritics
from tasks.text.cleaning import Cleaning, clean
from tasks.text.conventions import convention_warnings, conventions
from tests.tasks.text.samples import SAMPLES

ENGLISH = f"{SAMPLES['en']} She said she'll see us soon, so we don't mind waiting."
LATIN = "iam puer venit et navem eius videt cuius velum maius erat quam turris in monte"


def drawn(sample, seed):
    return " ".join(random.Random(seed).choices(sample.split(), k=2_000))


def warnings(*texts, **options):
    words = (clean(text, Cleaning(**options)) for text in texts)
    return convention_warnings([conventions(f"text{n}", each) for n, each in enumerate(words)])


@pytest.mark.parametrize(
    ("sample", "edit", "what", "mended_by"),
    [
        (ENGLISH, lambda text: text.replace(". ", ". 12 "), "numbers", None),
        (ENGLISH, lambda text: text.replace(". ", ". nbsp "), "markup", None),
        (ENGLISH, lambda text: text.replace("'", " "), "contractions", None),
        (ENGLISH, lambda text: text.replace("'", ""), "contractions", None),
        (ENGLISH, lambda text: text.replace("ing", "- ing"), "broken words", None),
        (ENGLISH, lambda text: re.sub(r"s\B", "f", text), "long s", None),
        (ENGLISH, lambda text: re.sub(r"(?<=[dn])\b", "e", text), "spelling", None),
        (SAMPLES["fr"], strip_diacritics, "accents", {"diacritics": "strip"}),
        ("סֵפֶר יֶלֶד בַּיִת", strip_diacritics, "vowel points", {"diacritics": "strip"}),
        (LATIN, lambda text: text.replace("v", "u"), "letter v", {"spelling": "merge"}),
        (LATIN, lambda text: re.sub("i(?=am|us)", "j", text), "letter j", {"spelling": "merge"}),
        (
            "他 们 来 了",
            lambda text: text.replace("们", "們").replace("来", "來"),
            "simplified",
            None,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 14 else "",
)
def test_an_edit_of_one_side_is_named(sample, edit, what, mended_by):
    one, other = drawn(sample, 0), drawn(sample, 1)
    assert warnings(one, other) == warnings(edit(one), edit(other)) == []
    for texts in ((one, edit(other)), (edit(other), one)):
        (warning,) = warnings(*texts)
        assert all(part in warning for part in (what, "text0", "text1"))
    assert "text2" in warnings(one, other, edit(other))[0]
    if mended_by:
        assert warnings(one, edit(other), language="la", **mended_by) == []


def test_layers_and_printed_pages():
    def differences(*sources):
        return convention_warnings([conventions("a", ["word"], *each) for each in sources])

    assert differences(("plain", "word"), ("docx", "word")) == []
    assert "printed pages (pdf)" in differences(("plain", "word"), ("pdf", "word"))[0]
    assert "by lemma" in differences(("tei", "word"), ("tei", "lemma"))[0]
    assert warnings("", "a text") == []


def test_a_letter_that_a_short_text_lacks_by_chance_is_no_convention():
    with_v, without = "het verhaal van de vader", "het boek is niet mooi"
    texts = [conventions(name, (f"{name} " * 20).split()) for name in (with_v, without)]
    assert convention_warnings(texts) == []
