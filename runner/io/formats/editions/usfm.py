"""USFM, in which Bible translations are kept: the verses, without headings and notes."""

import re

from runner.io.formats.editions.collector import Collector, Token
from runner.io.passage import Passage
from runner.io.scripture import book_id
from runner.io.source import Source

# One space after an opening marker belongs to the marker.
_MARKER = re.compile(r"\\\+?([a-z]+\d*(?:-[se])?|(?=\*))(?:(\*)|[ \t]|\r?\n)?")
_PARAGRAPHS = re.compile(r"p|m|p[orcihm]|pm[ocr]|cls|mi|nb|b|q[rcm]?|l[ihf]|lim|tr|t[hc][rc]?|d|pb")
_LEFT_OUT_PARAGRAPHS = {
    "metadata": re.compile(r"id|ide|usfm|sts|rem|h|toca?|restore|periph"),
    "heading": re.compile(r"mte?|ms|mr|s|sr|sd|r|c[lpd]|qa|qd|lit"),
    "speaker's name": re.compile("sp"),
    "introduction": re.compile(r"i(?:mte?|s|p[iqrc]?|m[iq]?|q|b|li|ot?|ex|e)"),
}
_LEFT_OUT_SPANS = {
    **dict.fromkeys(("f", "fe", "ef", "x", "ex", "rq", "fm"), "note"),
    **dict.fromkeys(("va", "vp", "ca"), "verse number"),
    "fig": "caption",
    "esb": "note",
}
_NUMBER = re.compile(r"\s*(\d+)\S*\s?")
_WORD = re.compile(r"\\(\+?w) ((?:(?!\\\1[ *]|\\[vcfx] ).)*+)\\\1\*", re.S)
_INNER_ATTRIBUTES = re.compile(r"\|[^\\|]*(?=\\\+?[a-z]+\*)")
_NAMED_ATTRIBUTES = re.compile(r'\|\s*(?:[\w-]+\s*=\s*"[^"]*"\s*)+')
_ATTRIBUTE = re.compile(r'([\w-]+)\s*=\s*"([^"]*)"')


def read(source: Source) -> list[Passage]:
    pieces = _MARKER.split(_WORD.sub(_without_inner_markers, source.text))
    book = _Book(by_speaker=bool(source.read_as.speaker))
    book.write(pieces[0])
    for marker, closing, text in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        book.take(marker.rstrip("0123456789"), bool(closing), text)
    return book.out.passages()


def _without_inner_markers(word: re.Match[str]) -> str:
    """A word's attributes stand at its end, after any marker that is nested in it."""
    if "\\" not in word[2]:
        return word[0]
    inside = _MARKER.sub("", _INNER_ATTRIBUTES.sub("", word[2]))
    return f"\\{word[1]} {inside}\\{word[1]}*"


class _Book:
    def __init__(self, by_speaker: bool) -> None:
        self.out = Collector()
        self._by_speaker = by_speaker
        self._name, self._chapter = "", "1"
        self._paragraph = ""  # the last paragraph's marker
        self._kind = ""  # of that paragraph, if it is left out
        self._span = ""  # the marker of an open note

    def take(self, marker: str, closing: bool, text: str) -> None:
        """A marker, and the text up to the next."""
        # A note that is never closed ends with its verse.
        if (closing and marker == self._span) or marker in ("esbe", "v", "c"):
            self._span = ""
        if self._span:
            self.write(text)
        elif closing:
            if marker == "wj":
                self._speak("")
            self.write(text)
        elif marker in ("c", "v"):
            self._number(marker, text)
        else:
            self._open(marker, text)

    def write(self, text: str) -> None:
        if kind := _LEFT_OUT_SPANS.get(self._span) or self._kind:
            self.out.set_aside(kind, text)
        else:
            self.out.add(_NAMED_ATTRIBUTES.sub("", text).replace("~", " ").replace("//", " "))

    def _number(self, marker: str, text: str) -> None:
        number = _NUMBER.match(text)
        if number and marker == "c":
            self._chapter = number[1]
        if number:
            verse = number[1] if marker == "v" else "0"
            place = f"{self._name}.{self._chapter}.{verse}"
            self.out.move(place if self._name else f"{self._chapter}:{verse}")
        self._kind = ""
        self.write(text[number.end() if number else 0 :])

    def _open(self, marker: str, text: str) -> None:
        kinds = [
            kind for kind, markers in _LEFT_OUT_PARAGRAPHS.items() if markers.fullmatch(marker)
        ]
        if marker == "id" and text.split():
            self._name = book_id(text.split()[0]) or text.split()[0]
            self._chapter = "1"
        if marker in _LEFT_OUT_SPANS:
            self._span = marker
        elif kinds or _PARAGRAPHS.fullmatch(marker):
            # \d is a psalm's own title, but under a major heading it only describes that.
            describes = marker == "d" and self._paragraph == "ms"
            self._kind = "heading" if describes else "".join(kinds)
            self._paragraph = marker
            self.out.break_line()
            if marker == "sp":
                self._speak(text.strip())
        elif marker == "wj":
            self._speak("Jesus")
        else:
            text = self._without_attributes(marker, text)
        self.write(text)

    def _without_attributes(self, marker: str, text: str) -> str:
        text, _, written = text.partition("|")
        attributes = dict(_ATTRIBUTE.findall(written))
        if marker in ("qt-s", "qt-e"):
            self._speak(attributes.get("who", ""))
        if marker == "w" and not self._kind:
            lemma = attributes.get("lemma") or attributes.get("strong", "")
            morph = attributes.get("x-morph", "")
            self.out.tokens.append(Token(text, lemma if attributes else written, "", morph))
        return text

    def _speak(self, speaker: str) -> None:
        if self._by_speaker:  # otherwise a verse stays one passage
            self.out.move(speaker=speaker)
