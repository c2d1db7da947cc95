"""Gather an edition's text and tokens into passages."""

import re
from typing import NamedTuple

from runner.io.passage import LAYERS, NO_VALUE, Passage

# A line end after a hyphen may lie inside a broken word, and is kept for the mending.
_SPACE = re.compile(r"(?<=\w[-\xad])[ \t]*(\n)\s*|[ \t\r\n]+")
_LEMMA = re.compile(r"[^/\\=()]+")  # in Beta Code, + is a diaeresis
_LINE_END = "\x02"
_LINE_ENDS = re.compile(r" ?\x02[ \x02]*")


class Token(NamedTuple):
    word: str
    lemma: str = ""
    pos: str = ""
    morph: str = ""


def layers_of(tokens: list[Token]) -> dict[str, tuple[str, ...]]:
    parts = [part for token in tokens for part in _parts(token)]
    return dict(zip(LAYERS, zip(*parts, strict=True), strict=True)) if parts else {}


def _parts(token: Token) -> list[Token]:
    """A contraction has a lemma for each part: `de+o`, or `it|be` with as many tags."""
    mark = "|" if 0 < token.lemma.count("|") == token.pos.count("|") else "+"
    if mark not in token.lemma or not all(map(_LEMMA.fullmatch, lemmas := token.lemma.split(mark))):
        return [token]

    def divided(value: str) -> list[str]:
        values = value.split(mark)
        fits = len(values) == len(lemmas) and "=" not in value
        return values if fits else [value] + [NO_VALUE] * (len(lemmas) - 1)

    rows = zip(lemmas, divided(token.pos), divided(token.morph), strict=True)
    return [Token(token.word, *row) for row in rows]


class Collector:
    """Text goes to the open passage, until `end` or `move` closes it."""

    def __init__(self) -> None:
        self.reference = ""
        self.attributes: dict[str, str] = {}
        self.tokens: list[Token] = []
        self._passages: list[Passage] = []
        self._pieces: list[str] = []
        self._joining = False

    def add(self, text: str) -> None:
        if self._joining:
            text = text.lstrip()
            self._joining = not text
        self._pieces.append(text)

    def break_line(self) -> None:
        if not self._joining:
            self._pieces.append(_LINE_END)

    def join(self, hyphens: str = "") -> None:
        """The word goes on, whatever spaces or `hyphens` stand at this place."""
        while self._pieces and not self._pieces[-1].strip(f" \t\r\n{_LINE_END}{hyphens}"):
            self._pieces.pop()
        if self._pieces:
            self._pieces[-1] = self._pieces[-1].rstrip().rstrip(hyphens)
        self._joining = True

    def last_word(self) -> str:
        """What has been added since the last space."""
        return re.split(r"[\s\x02]", "".join(self._pieces[-3:]))[-1]

    def set_aside(self, kind: str, text: str) -> None:
        self._passages.append(Passage(text, self.reference, kind))

    def move(self, reference: str | None = None, **attributes: str) -> None:
        """What follows has this reference and these attributes. An empty attribute is dropped."""
        self.end()
        if reference is not None:
            self.reference = reference
        self.attributes = {k: v for k, v in (self.attributes | attributes).items() if v}

    def end(self) -> None:
        text = _SPACE.sub(lambda space: space[1] or " ", "".join(self._pieces))
        if text := _LINE_ENDS.sub("\n", text).strip():
            layers = layers_of(self.tokens)
            self._passages.append(
                Passage(text, self.reference, attributes=self.attributes, layers=layers)
            )
        self._pieces, self.tokens, self._joining = [], [], False

    def passages(self) -> list[Passage]:
        self.end()
        return self._passages
