"""One spelling for characters that look alike, and none for those that cannot be seen."""

import html
import html.entities
import re
import unicodedata
from collections.abc import Callable

import regex

# Scripts written without spaces between words.
UNSPACED = r"[\p{Han}\p{Hiragana}\p{Katakana}ー\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]"

_ASCII = bytes(range(128))
_ENTITY = re.compile(
    r"&(?:amp;)*+(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z]\w{1,31};)|&(?:amp;)+"
)
_SOFT_BREAK = regex.compile(r"\xad[^\S\n]*\n[^\S\n]*(\p{L}\S*)[^\S\n]*")
# Format characters are soft hyphens, zero-width marks, direction marks and byte-order marks.
# Armenian writes its marks of stress, exclamation and question inside the word.
_INVISIBLE = regex.compile(r"[\p{Cf}\p{Variation_Selector}\u034f\u0640\u055b\u055c\u055e\u055f]")
_APOSTROPHES = "’‘ʼʽ´`′＇‛᾽᾿՚"
# NFKC would glue these to their neighbours as letters or digits: a footnote's "word²", "4½".
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹™℠¼½¾⅓⅔⅛⅜⅝⅞"
_SPACES = "\v\f\x1a\x1c\x1d\x1e\x85\u2028\u2029"
_REPLACEMENTS = {
    **dict.fromkeys(_APOSTROPHES, "'"),
    **dict.fromkeys(_RAISED + _SPACES, " "),
    **dict.fromkeys("‐‑⸗֊", "-"),
    "ˮ": '"',
}
# Windows' punctuation, in a file that was once converted as if it were Latin-1.
_C1_CONTROLS = {
    chr(byte): " " if byte in (0x85, 0x88, 0x98) else bytes([byte]).decode("cp1252", "ignore")
    for byte in range(0x80, 0xA0)
}
_BREATHINGS = {"ʼ": "\u0313", "ʽ": "\u0314", "ʻ": "\u0314"}


def _on_its_capital(found: regex.Match[str]) -> str:
    marks = unicodedata.normalize("NFKD", _BREATHINGS.get(found[1], found[1])).strip()
    capital = unicodedata.normalize("NFD", found[2])
    return capital[0] + marks + capital[1:]


# What a character means where it stands: the characters, a pattern, and its replacement.
_IN_CONTEXT: tuple[tuple[str, str, str | Callable[[regex.Match[str]], str]], ...] = (
    # OCR's marks for a word that goes on, and those of the Text Creation Partnership.
    ("¬", r"(?<=\p{L})¬(?=[^\S\n]*\n[^\S\n]*\p{Lu})", "-"),
    ("¬", r"(?<=\p{L})¬(?=[^\S\n]*\n)|(?<=\p{L}\p{Ll})¬ ?(?=\p{Ll}{2})", "\xad"),
    ("=", r"=(?<=\p{L}{2}=)(?=[^\S\n]*\n[^\S\n]*\p{Ll})", "-"),
    ("∣¦", r"(?<=\p{L})[∣¦](?=\p{L})", ""),
    ("•‧∙⋅", r"(?<=[lL])[•‧∙⋅](?=[lL])", "·"),
    ("\u200b", rf"\u200b(?<=(?:{UNSPACED}|\p{{Tibetan}})\p{{M}}*.)", " "),
    # Greek elision typed as a breathing, which no consonant but the first of two rhos takes.
    ("\u0313\u0343", r"(?i)(?<=[βγδζθκλμνξπσςτφχψ])[\u0313\u0343]", "'"),
    ("\u0313\u0343ῤ", r"(?:ρ[\u0313\u0343]|ῤ)(?![ρῥ])", "ρ'"),
    # A breathing typed before its capital. Before a diphthong that has one, it opens a quotation.
    (
        "᾿῾῍῎῏῝῞῟ʼʽʻ\u0313\u0314\u0343",
        r"(?<![\p{L}\p{M}])([᾿῾῍῎῏῝῞῟ʼʽʻ]|[\u0300\u0301\u0342]?[\u0313\u0314\u0343]\p{M}*)"
        r"([ΑΕΗΙΟΥΩΡΆΈΉΊΌΎΏ])(?![ιυ]?[\u0313\u0314]|[ἰ-ἷὐ-ὗ])",
        _on_its_capital,
    ),
    ("ʻ", r"ʻ(?=\p{Greek})|(?<=\p{Greek})ʻ", "'"),  # elsewhere it is a letter
    # What keyboards put for the mark inside a Hebrew abbreviation.
    ("אבהוילמנרשת", r"""(?:[“”„‟″]|['’‘׳]{2})(?<=[א-ת]\p{M}*.'?’?׳?)(?=[א-ת])""", '"'),
    # Typesetters of Arabic make room inside a word, above all for a dagger alef.
    ("\u200a\u202f", r"[\u200a\u202f](?<=\p{Arabic}\p{M}*.)(?=[\p{M}\p{Cf}\u0640]*\p{Arabic})", ""),
    ("\u0670", r"[^\S\n](?=[\p{Cf}\u0640]*\u0670)", ""),
)
# Accents of Latin, Greek and Cyrillic, and the optional vowel marks of Hebrew, Arabic and Syriac.
# Indic vowel signs and Japanese voicing marks are part of the spelling, and stay.
_DIACRITIC = regex.compile(
    r"(?=\p{Mn})[\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u0610-\u06ed\u0711-\u074a"
    r"\u08d3-\u08ff\u1ab0-\u1aff\u1dc0-\u1dff\ufb1e\ufe20-\ufe2f]"
)
_STROKED = str.maketrans("øłđħŧ", "oldht")


def unify_line_ends(text: str) -> str:
    """Write every line end as LF. CR CR LF, a file converted to Windows twice, is one end."""
    if "\r" not in text:
        return text
    if "\r\r" not in text:
        return text.replace("\r\n", "\n").replace("\r", "\n")
    return "\n".join(line.rstrip("\r") for line in text.split("\n")).replace("\r", "\n")


def normalise(text: str) -> str:
    """NFKC with plain apostrophes, no invisible marks and no HTML entities.

    Case and the line count are kept.
    """
    text = unify_line_ends(text)
    if "&" in text:
        text = _ENTITY.sub(_entity_text, text)
    present = unusual_characters(text)
    if controls := present & _C1_CONTROLS.keys():
        for control in controls:
            text = text.replace(control, _C1_CONTROLS[control])
        present = unusual_characters(text)
    if not present:
        return text
    for characters, pattern, replacement in _IN_CONTEXT:
        if not present.isdisjoint(characters):
            text = regex.sub(pattern, replacement, text)
    if "\xad" in text:
        text = _SOFT_BREAK.sub("\\1\n", text).replace("\xad", "")
    for character in present:
        if character in _REPLACEMENTS:
            text = text.replace(character, _REPLACEMENTS[character])
        elif _INVISIBLE.match(character):
            text = text.replace(character, "")
    return unicodedata.normalize("NFKC", text)


def unusual_characters(text: str) -> set[str]:
    """All that `normalise` may have to change. Dropping ASCII as bytes is what makes it quick."""
    beyond_ascii = text.encode(errors="ignore").translate(None, _ASCII).decode()
    return {*beyond_ascii, *filter(text.__contains__, "`=\v\f\x1a\x1c\x1d\x1e")}


def _entity_text(entity: re.Match[str]) -> str:
    """Only a whole entity counts, so that "&c;" stays. One that was escaped twice counts too."""
    name = entity[1] or ""
    if name.startswith("#"):
        text = html.unescape(f"&{name}")
    else:
        text = html.entities.html5.get(name, f"&{name}")
    return " " if text in ("\n", "\r") else text


def lower_case(word: str, language: str) -> str:
    if language in ("tr", "az"):
        word = word.replace("I", "ı")
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word.replace("İ", "i").lower())


def strip_diacritics(word: str) -> str:
    bare = _DIACRITIC.sub("", unicodedata.normalize("NFD", word))
    return unicodedata.normalize("NFC", bare).translate(_STROKED)
