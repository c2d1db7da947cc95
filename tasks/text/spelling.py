"""One spelling for a word that keyboards, printers and editors write in several ways."""

import functools
import unicodedata

import regex

_Rules = tuple[tuple[str, str], ...]  # a pattern and its replacement, on a lower-case word in NFD

_GREEK_VOWEL = "[αεηιουω]"
# Marks that follow a word's place in the sentence or the chant, and letters' other shapes.
_IN_EVERY_LANGUAGE: _Rules = (
    (rf"(?<={_GREEK_VOWEL}\p{{M}}*)\u0300", "\u0301"),
    ("(?<=[ιυ])([\u0301\u0342])\u0308", "\u0308\\1"),  # a diaeresis typed after its accent
    # The second accent is lent by the enclitic that follows.
    (rf"(?<={_GREEK_VOWEL}\p{{M}}*[\u0301\u0342].*{_GREEK_VOWEL}\p{{M}}*)\u0301", ""),
    (r"ς(?=\p{L})", "σ"),  # NFKC turns every lunate sigma into a final one
    ("^ς$", "σ"),  # an elided σε or σοι
    ("^δι\u0313$", "δι"),  # an elision mark, taken for a breathing
    ("[\u0591-\u05af\u05bd\u05c4\u05c5]", ""),  # cantillation, meteg and scribes' dots
    ("\u05ba", "\u05b9"),
    ("\u05c7", "\u05b8"),
    ("[\u06d6-\u06dc\u0951\u0952]", ""),  # the Quran's pause marks, and Vedic accents
    ("(?<=[aou])\u0364", "\u0308"),  # the small e that became the umlaut
    ("ꝛ", "r"),
)
_PERSIAN_LETTERS: _Rules = (("ي(?!\u0654)|ى", "ی"), ("ك", "ک"))
_PERSIAN_DIGITS: _Rules = tuple(zip("٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹", strict=True))
_CEDILLA_FOR_COMMA: _Rules = (("(?<=s)\u0326", "\u0327"),)
# Letters that a neighbouring language's keyboard or code page put in place of the right ones.
_STAND_INS: dict[str, _Rules] = {
    "ar": (("ی", "ي"), ("ک", "ك")),
    "az": _CEDILLA_FOR_COMMA,
    "fa": (*_PERSIAN_LETTERS, *_PERSIAN_DIGITS, ("\u06d5\u0654", "\u0647\u0654")),
    "ro": (("(?<=[st])\u0327", "\u0326"),),
    "tr": _CEDILLA_FOR_COMMA,
    "ur": _PERSIAN_LETTERS,
}

_LIGATURES: _Rules = (("æ", "ae"), ("œ", "oe"))
_ALEFS: _Rules = (("ا[\u0653-\u0655]|ٱ", "ا"),)
# Editors' choices. Merging them can also merge two words, so it is done only on request.
_MERGERS: dict[str, _Rules] = {
    "ar": (*_ALEFS, ("ى", "ي"), ("ة", "ه")),
    "de": (("ß", "ss"), ("th", "t"), ("ey", "ei")),
    # Early printers chose between u and v, and i and j, by the place in the word.
    "en": (
        *_LIGATURES,
        ("^vv|vv(?![iy])", "w"),
        ("^v(?=[b-df-hj-np-tx])", "u"),
        ("(?<=[aeio])(?<!que)u(?=[aeioy])", "v"),
        ("(?<=[eio]l)u(?=e)|(?<=[ae]r)u(?=[aei])|(?<=^(?:ad|con|en|in))u(?=[aeioy])", "v"),
        ("^i(?=[aeou])(?!amb|o[dnt])", "j"),
        ("(?<=^(?:ad|con|de|en|in|ma|ob|per|pre|pro|re|sub))i(?=e[cs]t|o[iy]|u[dr])", "j"),
    ),
    "fa": (*_ALEFS, ("\u0647\u0654|ة", "ه")),
    "fr": _LIGATURES,
    "grc": (("[\u0304\u0306\u0308]", ""), ("ρ\u0313ρ\u0314", "ρρ"), ("σ$", "ς")),
    "la": (*_LIGATURES, ("e\u0328", "ae"), ("[\u0300-\u0308]", ""), ("v", "u"), ("j", "i")),
    "ro": (("a\u0302", "i\u0302"),),
    "ru": (
        ("(?<=е)\u0308|[\u0300\u0301]|ъ$", ""),
        *(("ѣ", "е"), ("[іѵ]", "и"), ("ѳ", "ф")),
    ),
}
MERGING_LANGUAGES = tuple(_MERGERS)


def standard_spelling(word: str, language: str) -> str:
    """A lower-case word without the variation that comes from its encoding or its position."""
    if word.isascii():
        return word
    return _rewrite(word, _IN_EVERY_LANGUAGE + _STAND_INS.get(language, ()))


def merged_spelling(word: str, language: str) -> str:
    """The one spelling of a lower-case word under `spelling: merge`: Latin "juvenis" is iuuenis."""
    return _rewrite(word, _MERGERS[language])


def _rewrite(word: str, rules: _Rules) -> str:
    any_rule, each_rule = _compiled(rules)
    letters = unicodedata.normalize("NFD", word)
    if not any_rule.search(letters):
        return word
    for pattern, replacement in each_rule:
        letters = pattern.sub(replacement, letters)
    return unicodedata.normalize("NFC", letters) or word


@functools.cache
def _compiled(rules: _Rules) -> tuple[regex.Pattern[str], list[tuple[regex.Pattern[str], str]]]:
    any_rule = regex.compile("|".join(pattern for pattern, _ in rules))
    return any_rule, [(regex.compile(pattern), replacement) for pattern, replacement in rules]
