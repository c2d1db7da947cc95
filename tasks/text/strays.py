"""Words that are unlike the rest of their text: the traces of what no reader knew to leave out."""

import functools
import re
import string
import unicodedata
from collections import Counter

from tasks.text.characters import unusual_characters
from tasks.text.words import FORM

_MOST_STRAYS = 0.02
_FEWEST_STRAYS = 5  # a short text may well have a date or two
_EXAMPLES = 4
_WINDOWS, _WINDOW_CHARACTERS = 500, 300  # a long text is judged by these
_DIGITS = re.compile(r"\d+")
# Japanese and Korean are written in several scripts at once.
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "HANGUL", "BOPOMOFO", "VERTICAL")


def stray_warnings(text: str, name: str) -> list[str]:
    """A sentence if many words hold digits, and one if many are in another script."""
    if (step := len(text) // _WINDOWS) > _WINDOW_CHARACTERS:
        windows = (text[at : at + _WINDOW_CHARACTERS] for at in range(0, len(text), step))
        text = " ".join(window.partition(" ")[2] or window for window in windows)
    scripts = set(map(_script, unusual_characters(text))) - {"", "Latin"}
    if not scripts and sum(map(text.count, string.digits)) <= _MOST_STRAYS * text.count(" ") / 2:
        return []
    words: Counter[str] = Counter()
    for chunk, count in Counter(text.split()).items():
        for word in FORM.findall(chunk):
            words[word] += count
    by_script: dict[str, Counter[str]] = {}
    for word, count in words.items():
        script = "digits" if _DIGITS.search(word) else next(filter(None, map(_script, word)), "")
        by_script.setdefault(script, Counter())[word] = count
    numerals = by_script.pop("digits", Counter())
    by_script.pop("", None)
    main = max(by_script, key=lambda script: by_script[script].total(), default="")
    foreign = sum((found for script, found in by_script.items() if script != main), Counter[str]())
    return [
        f"{name}: {strays.total() / words.total():.1%} of the counted words {what}, such as "
        f"{', '.join(repr(word[:30]) for word, _ in strays.most_common(_EXAMPLES))}. If they are "
        f"{cause} and not the author's, remove them, or name the file's format with --format."
        for strays, what, cause in (
            (numerals, "hold digits", "references or page numbers"),
            (foreign, f"are not in {main} script like the rest", "labels, notes or markup"),
        )
        if strays.total() > _MOST_STRAYS * words.total() and strays.total() >= _FEWEST_STRAYS
    ]


@functools.cache
def _script(character: str) -> str:
    """Empty for what is no letter, or serves several scripts."""
    script = re.split("[ -]", unicodedata.name(character, "CJK"))[0]
    if not character.isalpha() or script == "MODIFIER":
        return ""
    return "East Asian" if script in _EAST_ASIAN else script.title()
