"""Greek that was typed in Beta Code, where `lo/gos` is λόγος and `*(ella/s` is Ἑλλάς."""

import functools
import re

_SAMPLE = 4_000  # characters
_SIGN = re.compile(r"[aehiouw][()]?[/\\=]|\b(?:[aehiouw]{1,2}|r)[()]|\*[()]", re.I)
_ACCENT_AND_BREATHING = (r"(?i)[aehiouw][()]?[/\\=]", r"(?i)(?<![a-z])(?:[aehiouw]{1,2}|\*)[()]")
_WORD = re.compile(
    # TLG's files shift to Latin letters at &, and back at $. Escapes such as [1 are no words.
    r"&\w+;|&\d*(?P<latin>[^$&]*)\$|(?P<escape>[\[\]<>{}\"%#@$^])\d+"
    r"|(?P<word>(?:\*[()/\\=+|]*)?[a-z](?:[a-z()/\\=+|*^]|(?<=s)[123]|(?<=[aiu])_(?=[a-z()/\\=]))*'?)",
    re.I,
)


def is_beta_code(text: str) -> bool:
    """Nearly every Greek word has an accent or a breathing."""
    middle = max(0, (len(text) - _SAMPLE) // 2)
    words = [
        word for word in text[middle : middle + _SAMPLE].split() if re.search(r"[^\W\d]", word)
    ]
    marked = [word for word in words if word.isascii() and _SIGN.search(word)]
    # Tagged words and source code have such signs too, but not both accents and breathings.
    has_both = all(re.search(sign, " ".join(marked)) for sign in _ACCENT_AND_BREATHING)
    return 2 * len(marked) > len(words) and has_both


def from_beta_code(text: str) -> str:
    """The same text in Greek letters. Every line stays where it is."""
    return _WORD.sub(_piece, text)


def _piece(found: re.Match[str]) -> str:
    if found["word"]:
        return _greek(found["word"])
    return found["escape"] or found["latin"] or found[0]


@functools.lru_cache(100_000)
def _greek(word: str) -> str:
    from betacode.conv import beta_to_uni  # most texts never need it

    # Perseus marks a vowel's length with _ and ^.
    return beta_to_uni(re.sub("[_^]", "", word))
