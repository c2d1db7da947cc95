"""The pieces that a file is read as."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

TEXT = "text"
TOKENS = "tokens"
"""The format of a text that a user has divided into words."""
BOILERPLATE = "Gutenberg's boilerplate"
LAYERS = ("word", "lemma", "pos", "morph")
NO_VALUE = "∅"
"""In a layer, for a token that is not counted there: a suffix has a parsing, but no lemma."""


@dataclass(frozen=True)
class Passage:
    text: str
    reference: str = ""
    """As scholars cite it: `Gen.1.1`, `3.2`, a sentence's id, a page."""
    kind: str = TEXT
    """Anything but `text` (a heading, note, stage direction, running head) is left out."""
    attributes: Mapping[str, str] = field(default_factory=dict)
    """`speaker` is a name, and `who` the speaker's other names and ids, joined by `|`. `line` is
    the line in the file, and `place` a finer reference, such as a play's `3.2.14`."""
    layers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The edition's own tokens, by layer: word, lemma, pos, morph. All are of one length, and
    an empty string stands for a missing value."""


class Lines(Sequence[Passage]):
    """The lines of a plain text that are not blank. A novel has many: they are made on demand."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _numbered(self) -> list[tuple[int, str]]:
        lines = enumerate(self._text.split("\n"), 1)
        return [(number, line) for number, line in lines if line and not line.isspace()]

    def __len__(self) -> int:
        return len(self._numbered)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        number, line = self._numbered[index]
        return Passage(line, str(number), attributes={"line": str(number)})

    def only(self, kept: Collection[int]) -> "Lines":
        """The lines at these indexes, which keep their numbers."""
        numbers = {self._numbered[at][0] for at in kept}
        lines = enumerate(self._text.split("\n"), 1)
        return Lines("\n".join(line if number in numbers else "" for number, line in lines))

    def __str__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lines) and self._numbered == other._numbered

    def texts(self) -> list[str]:
        """Each line, with a blank line after it where its paragraph ends."""
        following = [number for number, _ in self._numbered[1:]] + [0]
        return [
            line if after == number + 1 else f"{line}\n\n"
            for (number, line), after in zip(self._numbered, following, strict=True)
        ]
