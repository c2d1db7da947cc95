"""Real editions, against counts made from their markup by other means than the readers'."""

import re
import unicodedata
import xml.etree.ElementTree as ET

import pytest

from runner import compare
from runner.io.detection import find_format
from runner.io.documents import read
from runner.io.partitions import read_theory
from runner.io.read_as import ReadAs
from runner.io.source import Source


def english(text):
    """Hyphens and dashes separate words, and apostrophes do not."""
    return len(re.findall(r"\w[\w'’\u0304]*", text))


def count_morphgnt(text):
    return len(text.splitlines())


def count_osis(text):
    return len(re.findall("<w ", re.sub(r"<note.*?</note>", "", text, flags=re.S)))


def count_conllu(text):
    return sum(len(re.findall(r"\w+", line)) for line in re.findall("(?m)^# text = (.*)", text))


def count_usfm(text):
    text = re.sub(r"\\f .*?\\f\*|\\v \d+", " ", text)
    lines = re.findall(r"(?m)^\\(?:p\w*|q[\dr]|li\d|d|b)\b(.*)", text)
    return english(re.sub(r"\\\w+\*?", " ", " ".join(lines)))


def count_speeches(text):
    text = re.sub(r"<(speaker|stage|desc|fw)\b(?:(?!<\1\b).)*?</\1>", "", text, flags=re.S)
    speeches = ET.fromstring(text).iter("{http://www.tei-c.org/ns/1.0}sp")
    return sum(english("".join(speech.itertext())) for speech in speeches)


@pytest.mark.parametrize(
    ("pattern", "language", "count"),
    [
        ("morphgnt/*", "grc", count_morphgnt),
        ("osis/*", "he", count_osis),
        ("*.conllu", "la", count_conllu),
        ("usfm/*", "en", count_usfm),
        ("tei/*", "en", count_speeches),
    ],
)
def test_word_counts_are_within_two_percent(shared, pattern, language, count):
    paths = sorted((shared / "editions").glob(pattern))
    assert paths
    for path in paths:
        document = read(path, language=language)
        expected = count(path.read_text(encoding="utf-8"))
        assert len(document.words()) == pytest.approx(expected, rel=0.02), path
        assert not document.warnings


def between(text, start, end):
    return text.partition(start)[2].rpartition(end)[0]


def untagged(markup, *left_out):
    for tag in left_out:
        markup = re.sub(rf"<{tag}\b[^>]*(?<!/)>.*?</{tag}>", "", markup, flags=re.S)
    return re.sub("<[^>]+>", " ", markup)


def count_openiti(text):
    return len(re.findall("[ء-ي]+", text.partition("#META#Header#End#")[2]))


def count_beta_code(text):
    return len(re.findall(r"\S*[a-z]\S*", untagged(between(text, "<body>", "</body>"), "speaker")))


def count_aozora(text):
    return sum(map(str.isalpha, between(text, "萩原朔太郎\n", "底本：")))


def count_cbeta(text):
    return sum(map(str.isalpha, untagged(between(text, "<body>", "</body>"), "cb:mulu", "note")))


def count_tesserae(text):
    letters = "".join(c for c in untagged(text) if not unicodedata.combining(c))
    return len(re.findall(r"[^\W\dâ]+", letters))


def count_treebank(text):
    return len(re.findall(r'<word (?![^>]*artificial)[^>]*form="[^"\w]*[^\W\d]', text))


def count_gretil(text):
    body = re.sub(r"SatvT_\S+", "", untagged(between(text, "<body>", "</body>")))
    return len(re.findall(r"\w[\w']*", body))


@pytest.mark.parametrize(
    ("pattern", "language", "count", "opening", "warning"),
    [
        ("*-ara1", "ar", count_openiti, "الحمد لله", None),
        ("35_gk.xml", "grc", count_beta_code, None, None),
        ("53611*", "ja", count_aozora, "青 い", None),
        ("T04*", "zh", count_cbeta, "撰 集", None),
        ("homer*", "grc", count_tesserae, "μῆνιν ἄειδε θεά πηληϊάδεω ἀχιλῆος", None),
        ("*.tb.xml", "la", count_treebank, "in nova", "splits words"),
        ("sa_*", "sa", count_gretil, "sātvatatantra", None),
        ("vergil*", "la", count_tesserae, "protinus aerii", "mended"),
    ],
)
def test_downloads_are_within_half_a_percent(shared, pattern, language, count, opening, warning):
    (path,) = (shared / "editions/misread").glob(pattern)
    document = read(path, language=language)
    words, text = document.words(), path.read_text("cp932" if language == "ja" else "utf-8")
    assert len(words) == pytest.approx(count(text), rel=0.005)
    assert " ".join(words).startswith(opening or "") and "â" not in words
    assert language != "grc" or not re.search("[a-z]", "".join(words))
    assert [warning in line for line in document.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("folder", "language"),
    [("english", "en"), ("french", "fr"), ("german", "de"), ("problems/russian", "ru")],
)
def test_novels_get_no_warning(shared, folder, language):
    paths = sorted((shared / folder).rglob("*.txt"))[::4]
    assert paths and not [w for path in paths for w in read(path, language=language).warnings]


def test_no_novel_is_taken_for_an_edition(shared):
    paths = [path for folder in ("corpus", "english") for path in shared.glob(f"{folder}/*.txt")]
    sources = (Source(path.name, path.read_bytes(), ReadAs()) for path in paths)
    assert {find_format(source).name for source in sources} == {"plain"}


def test_the_sources_of_genesis_cover_every_verse(shared):
    folder = shared / "editions"
    theory = read_theory(folder / "usfm/GEN.usfm", folder / "genesis-sources.csv", ReadAs())
    assert (len(theory.labels), set(theory.labels), theory.notes) == (1533, {"P", "non-P"}, [])
    assert theory.document.cite(0, theory.labels.index("non-P") - 1) == "Gen 1:1–2:3"


def test_luke_against_acts_by_lemma(shared):
    luke, acts = (shared / f"editions/morphgnt/{name}-morphgnt.txt" for name in ("63-Lk", "65-Ac"))
    result = compare(luke, acts, language="grc", layer="lemma", masks=(), unit_length=1000)
    assert [side.words for side in result.sides] == [
        count_morphgnt(path.read_text(encoding="utf-8")) for path in (luke, acts)
    ]
