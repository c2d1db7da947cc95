"""Mend words that a typesetter broke at the end of a line."""

import re
from collections import Counter

import regex

_HYPHEN_AT_END = re.compile(r"-[^\S\n]*\n")
# Matched backwards from the hyphen, so that a long line costs nothing.
_HEAD = regex.compile(r"(?r)[\p{L}\p{M}]+")
_TAIL = regex.compile(r"[^\S\n]*(([\p{L}\p{M}]+)\S*)[^\S\n]*")
_WORD = regex.compile(r"[\p{L}\p{M}]+")

# Only consulted for a break on which the text itself has no evidence.
_COMPOUND_HEADS = {
    "en": re.compile("well|ill|self|half|good|old|(?:twen|thir|for|fif|six|seven|eigh|nine)ty")
}
_ENGLISH_SUFFIXES = ("ness", "ish", "less", "ing", "est", "ly", "ust", "um", "usi", "eg", "way")
# "Ein- und Ausgang": the hyphen stands for a part that is left out.
_GERMAN_CONJUNCTIONS = ("und", "oder", "bzw")


def mend_broken_words(text: str, language: str) -> str:
    """Join "exam-/ple", but not "well-/kept". The whole word goes to the first of the two lines."""
    breaks = []
    for hyphen in _HYPHEN_AT_END.finditer(text):
        head, tail = _HEAD.match(text, 0, hyphen.start()), _TAIL.match(text, hyphen.end())
        if head and tail:
            breaks.append((head, tail))
    if not breaks:
        return text
    usage = _Usage(text, breaks)
    shown = [usage.shows_one_word(head[0], tail[2]) for head, tail in breaks]
    # Some editions break lines only at real hyphens; then so is every other break.
    only_real_hyphens = shown.count(False) >= 3 and shown.count(False) > 10 * shown.count(True)
    pieces, position, owed = [], 0, ""
    for (head, tail), one_word in zip(breaks, shown, strict=True):
        if one_word is None:
            one_word = not only_real_hyphens and usage.suggests_one_word(head[0], tail[2], language)
        if not one_word:
            continue
        if position <= head.end():
            pieces += [owed, text[position : head.end()]]
            owed = ""
        else:  # broken twice: the last tail ends in this break's hyphen
            pieces[-1] = pieces[-1].removesuffix("-")
        pieces.append(tail[1])
        position, owed = tail.end(), owed + "\n"
    return "".join([*pieces, owed, text[position:]])


class _Usage:
    """How the text writes its words away from the ends of lines."""

    def __init__(self, text: str, breaks: list[tuple[regex.Match[str], regex.Match[str]]]) -> None:
        self.words: Counter[str] = Counter()
        self.compounds: set[tuple[str, str]] = set()
        for chunk, count in Counter(text.lower().split()).items():
            previous = None
            for word in _WORD.finditer(chunk):
                self.words[word[0]] += count
                if previous and chunk[previous.end() : word.start()] == "-":
                    self.compounds.add((previous[0], word[0]))
                previous = word
        self.words.subtract(part.lower() for head, tail in breaks for part in (head[0], tail[2]))

    def shows_one_word(self, head: str, tail: str) -> bool | None:
        if head[-1].islower() and tail[0].isupper():
            return False
        if (head.lower(), tail.lower()) in self.compounds:
            return False
        return True if self.words[(head + tail).lower()] > 0 else None

    def suggests_one_word(self, head: str, tail: str, language: str) -> bool:
        head, tail = head.lower(), tail.lower()
        if language == "de" and tail in _GERMAN_CONJUNCTIONS:
            return False
        heads = _COMPOUND_HEADS.get(language)
        if heads and heads.fullmatch(head) and not tail.startswith(_ENGLISH_SUFFIXES):
            return False
        # Short words (in, for, be) begin too many longer ones to be evidence of a compound.
        return not all(len(part) > 3 and self.words[part] > 0 for part in (head, tail))
