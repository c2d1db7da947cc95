"""One spelling for characters that look alike, and none for those that cannot be seen."""

import unicodedata

import regex

_SOFT_BREAK = regex.compile(r"\xad[^\S\n]*\n[^\S\n]*(\p{L}\S*)[^\S\n]*")
# Format characters are soft hyphens, zero-width marks, direction marks and byte-order marks.
_INVISIBLE = regex.compile(r"[\p{Cf}\p{Variation_Selector}\u034f\u0640]")
_APOSTROPHES = "’‘ʼ´`′＇‛᾽᾿"
# NFKC would glue these to their neighbours as letters or digits: a footnote's "word²", "4½".
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹™℠¼½¾⅓⅔⅛⅜⅝⅞"
_SPACES = "\v\f\x1a\x1c\x1d\x1e\x85\u2028\u2029"
_REPLACEMENTS = {
    **dict.fromkeys(_APOSTROPHES, "'"),
    **dict.fromkeys(_RAISED + _SPACES, " "),
    **dict.fromkeys("‐‑", "-"),
}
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
    """NFKC with plain apostrophes and no invisible marks. Case and the line count are kept."""
    text = unify_line_ends(text)
    if "\xad" in text:
        text = _SOFT_BREAK.sub("\\1\n", text)
    for character in set(text):
        if character in _REPLACEMENTS:
            text = text.replace(character, _REPLACEMENTS[character])
        elif _INVISIBLE.match(character):
            text = text.replace(character, "")
    return unicodedata.normalize("NFKC", text)


def lower_case(word: str, language: str) -> str:
    if language in ("tr", "az"):
        word = word.replace("I", "ı")
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word.replace("İ", "i").lower())


def strip_diacritics(word: str) -> str:
    bare = _DIACRITIC.sub("", unicodedata.normalize("NFD", word))
    return unicodedata.normalize("NFC", bare).translate(_STROKED)
