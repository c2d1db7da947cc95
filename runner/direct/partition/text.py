"""The passages of a document that take part in a theory, and the way back from their words."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runner.direct.quoting import Line, quote
from runner.io.document import Document
from runner.io.references import cite
from tasks.arrays import IntArray
from tasks.errors import InputError
from tasks.significance.recurrence import ViewedText
from tasks.text.cleaning import Cleaning


@dataclass(frozen=True, eq=False)
class LabelledText:
    document: Document
    cleaning: Cleaning
    names: tuple[str, ...]
    passages: IntArray
    """Where those that have a label and words stand in the document."""
    labels: IntArray
    """Each one's label, as its place in `names`."""
    keep: frozenset[str] | None = None

    @classmethod
    def of(
        cls,
        document: Document,
        cleaning: Cleaning,
        names: Sequence[str],
        labels: Sequence[int | None],
        keep: frozenset[str] | None = None,
    ) -> "LabelledText":
        """`labels` has one for each passage of the document, and None for one that is left out."""
        words = document.passage_words(cleaning)
        kept = [at for at, label in enumerate(labels) if label is not None and words[at]]
        numbers = np.array([labels[at] for at in kept], np.int64)
        if empty := [name for number, name in enumerate(names) if number not in numbers]:
            raise InputError(
                f"{empty[0]} has no words once punctuation, names and masked words are gone. "
                "Give more text, or try --mask none."
            )
        return cls(document, cleaning, tuple(names), np.array(kept, np.int64), numbers, keep)

    @cached_property
    def words(self) -> list[list[str]]:
        every = self.document.passage_words(self.cleaning)
        return [every[at] for at in self.passages]

    @cached_property
    def starts(self) -> IntArray:
        """Where each passage starts among the words, and the last one ends."""
        return np.cumsum([0, *map(len, self.words)])

    @cached_property
    def word_labels(self) -> IntArray:
        return np.repeat(self.labels, np.diff(self.starts))

    @cached_property
    def all_words(self) -> list[str]:
        return list(itertools.chain.from_iterable(self.words))

    @cached_property
    def coded(self) -> ViewedText:
        return ViewedText.of(self.all_words, self.keep)

    @property
    def runs(self) -> IntArray:
        """The bounds of the runs of passages that have one label, and no gap in them."""
        before = np.cumsum([0, *map(len, self.document.passage_words(self.cleaning))])
        gaps = before[self.passages[1:]] > before[self.passages[:-1] + 1]
        return np.flatnonzero([True, *(gaps | (np.diff(self.labels) != 0)), True])

    def words_of(self, label: int) -> list[str]:
        return [word for at in np.flatnonzero(self.labels == label) for word in self.words[at]]

    def passage_of(self, word: int) -> int:
        return int(np.searchsorted(self.starts, word, side="right")) - 1

    def cite(self, start: int, stop: int) -> str:
        """The reference of the words from `start` up to `stop`; in a play, to the line."""
        ends = self._ends(start, stop)
        first, last = (self.document.passages[at].attributes.get("place") for at in ends)
        if first and last and not self.document.parts:
            return cite(first, last)
        return self.document.cite(*ends)

    def quote(self, start: int, stop: int) -> tuple[Line, ...]:
        """The whole passages in which those words stand, as they are written."""
        return tuple(quote(self.document, *self._ends(start, stop)))

    def _ends(self, start: int, stop: int) -> tuple[int, int]:
        first, last = (int(self.passages[self.passage_of(word)]) for word in (start, stop - 1))
        return first, last
