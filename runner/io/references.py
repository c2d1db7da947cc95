"""References, written as scholars write them."""

import itertools
import re

_VERSE = re.compile(r"(\d?[^\W\d_][^.]*)\.(\d+)\.(\d+[a-z]?)")
_NUMBERED = re.compile(r"(.*? )?(\d[\w.:]*)")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


def roman_value(numeral: str) -> int:
    values = [_ROMAN_VALUES[letter] for letter in numeral.upper()]
    return sum(-one if one < after else one for one, after in itertools.pairwise([*values, 0]))


def cite(first: str, last: str, unit: str = "") -> str:
    """`Gen 1:1–2:3`, `3.2–3.4`, `lines 12–40`."""
    if unit:
        return f"{unit} {first}" if first == last else f"{unit}s {first}–{last}"
    first, last = _spoken(first), _spoken(last)
    if first == last:
        return first
    start, end = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
    if not (start and end and start[1] == end[1]):
        return f"{first} – {last}"
    chapter, colon, _ = start[2].partition(":")
    return f"{first}–{end[2].removeprefix(chapter + colon) if colon else end[2]}"


def _spoken(reference: str) -> str:
    verse = _VERSE.fullmatch(reference)
    return f"{verse[1]} {verse[2]}:{verse[3]}" if verse else reference
