"""What a file becomes: passages that scholars can cite, and the words that are counted in them."""

import bisect
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from runner.io.layers import check_spacy, edition_words, spacy_words, token_words
from runner.io.passage import LAYERS, TOKENS, Lines, Passage
from runner.io.read_as import ReadAs
from runner.io.references import cite
from runner.io.source import Source
from tasks.text.cleaning import Cleaning, clean_passages

__all__ = ["Document", "Passage", "Trace"]


@dataclass(frozen=True)
class Document:
    """The passages of a file that were asked for, in the file's order."""

    name: str
    format: str
    passages: Sequence[Passage] = field(repr=False)
    text: str = field(default="", repr=False)
    """The running text, with its capitals and punctuation, whatever layer is counted."""
    read_as: ReadAs = field(default_factory=ReadAs, repr=False)
    unit: str = ""
    """What the references count, where the file has none of its own: `line`, `row`, `paragraph`."""
    left_out: Mapping[str, int] = field(default_factory=dict, repr=False)
    """Roughly how many words of each kind are not among the passages."""
    parts: tuple["Document", ...] = field(default=(), repr=False)
    """The files of a folder or an archive that is read as one text."""
    lines: int = field(default=0, repr=False)
    """How many lines the file has, if its passages know their line."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    """Sentences that name the file, on what does not look like running text."""
    ranges: tuple[str, ...] = field(default=(), repr=False)
    """The part of the file that was asked for, as it was typed; then any part of that part."""
    source: Source | None = field(default=None, repr=False, compare=False)
    """Kept in a user's own Document, which a later call may read with other options."""
    _cleaned: dict[Cleaning, list[list[str]]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def __post_init__(self) -> None:
        if not self.text:
            object.__setattr__(self, "text", "\n\n".join(p.text for p in self.passages))

    @classmethod
    def joined(cls, name: str, parts: Sequence["Document"]) -> "Document":
        """Several files as one text."""
        return cls(
            name,
            ", ".join(dict.fromkeys(part.format for part in parts)),
            tuple(passage for part in parts for passage in part.passages),
            "\n\n".join(part.text for part in parts),
            parts[0].read_as,
            parts=tuple(parts),
            warnings=tuple(line for part in parts for line in part.warnings),
        )

    @property
    def layers(self) -> tuple[str, ...]:
        """The layers that the file itself has."""
        tagged = () if isinstance(self.passages, Lines) else self.passages
        found = {name for passage in tagged for name, row in passage.layers.items() if any(row)}
        return tuple(name for name in LAYERS if name == "word" or name in found)

    @property
    def counts_morphemes(self) -> bool:
        """Each part of a divided word is then a token, with the whole word as its form."""
        passages = self.passages[:50] if self.read_as.layer != "word" else ()
        forms = [passage.layers.get("word", ()) for passage in passages]
        repeats = sum(one == other for each in forms for one, other in itertools.pairwise(each))
        return repeats > 0.05 * sum(map(len, forms))

    def needs_tagging(self, cleaning: Cleaning) -> bool:
        """Whether the layer that was asked for must come from spaCy."""
        layer = self.read_as.layer
        return layer != "word" and (cleaning.lemmas or layer not in self.layers)

    def passage_words(self, cleaning: Cleaning | None = None) -> list[list[str]]:
        """The words that are counted, for each passage. The lists are kept: do not change them."""
        cleaning = cleaning or self.read_as.cleaning()
        if cleaning not in self._cleaned:
            self._cleaned[cleaning] = self._clean(cleaning)
        return self._cleaned[cleaning]

    @property
    def reading(self) -> ReadAs:
        """An earlier name of `read_as`."""
        return self.read_as

    def words(self, cleaning: Cleaning | None = None) -> list[str]:
        """The words that are counted, in the layer that was asked for."""
        return list(itertools.chain.from_iterable(self.passage_words(cleaning)))

    def trace(self, cleaning: Cleaning | None = None) -> "Trace":
        """The same words, with the way back from each to its passage."""
        counts = map(len, self.passage_words(cleaning))
        return Trace(self, self.words(cleaning), [0, *itertools.accumulate(counts)])

    def cite(self, first: int, last: int | None = None) -> str:
        """The reference of the passages from `first` to `last`, both included."""
        last = first if last is None else last
        start, end = self.passages[first], self.passages[last]
        if not self.parts:
            return cite(start.reference, end.reference, self.unit)
        (one, at), (other, to) = self._part(first), self._part(last)
        if one is other:
            return _in_file(one, one.cite(at, to))
        return f"{_in_file(one, one.cite(at))} – {_in_file(other, other.cite(to))}"

    def _part(self, index: int) -> tuple["Document", int]:
        index %= len(self.passages)
        for part in self.parts:
            if index < len(part.passages):
                break
            index -= len(part.passages)
        return part, index

    def _clean(self, cleaning: Cleaning) -> list[list[str]]:
        if self.parts:
            return [words for part in self.parts for words in part.passage_words(cleaning)]
        if isinstance(self.passages, Lines):
            texts = self.passages.texts()
        else:
            texts = [f"{passage.text}\n\n" for passage in self.passages]
        layer = self.read_as.layer
        if layer == "word" and self.format == TOKENS and not cleaning.needs_spacy:
            return token_words(texts, cleaning)
        if layer == "word":
            return clean_passages(texts, cleaning)
        if not self.needs_tagging(cleaning):
            return edition_words(self.passages, layer, cleaning)
        check_spacy(layer, cleaning, self.name, self.layers)
        return spacy_words(texts, layer, cleaning)


@dataclass(frozen=True)
class Trace:
    document: Document
    words: list[str]
    starts: list[int]
    """Where each passage begins among the words, and then the number of words."""

    def passage_of(self, word: int) -> int:
        return bisect.bisect_right(self.starts, word) - 1

    def cite(self, start: int, stop: int) -> str:
        """The reference of `words[start:stop]`."""
        return self.document.cite(*self._passages(start, stop))

    def text(self, start: int, stop: int) -> str:
        """The whole passages in which `words[start:stop]` stand, as they are written."""
        first, last = self._passages(start, stop)
        return "\n".join(passage.text for passage in self.document.passages[first : last + 1])

    def _passages(self, start: int, stop: int) -> tuple[int, int]:
        last = max(start, min(stop, len(self.words)) - 1)
        return self.passage_of(start), self.passage_of(last)


def _in_file(part: Document, citation: str) -> str:
    """A citation that names no book needs the name of its file."""
    named = not part.unit and any(map(str.isalpha, citation))
    return citation if named else f"{part.name}, {citation}"
