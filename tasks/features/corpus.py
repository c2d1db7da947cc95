"""Texts as numbers, coded once, and the runs of their words that become rows of counts."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tasks.arrays import BoolArray, IntArray
from tasks.coded import Coded
from tasks.features.ngram_codes import Codes, join, rank

# Past the texts' length all lengths count the same, and the largest would overflow.
PAST_ANY_TEXT = 1 << 40


class Corpus:
    """Some texts, each a sequence of words. Those that are `dropped` leave no gap.

    For each kind of token it keeps the codes of the tokens and of the latest n, 8 bytes a token
    in all, so settings are quickest in the order of n.
    """

    def __init__(
        self, texts: Iterable[Iterable[str]], dropped: Callable[[str], bool] | None = None
    ) -> None:
        numbers: defaultdict[str, int] = defaultdict(itertools.count().__next__)

        def number(text: Iterable[str]) -> np.ndarray:
            if isinstance(text, Coded):
                return number(text.kinds)[text.codes]
            return np.fromiter(map(numbers.__getitem__, text), np.int32)

        coded = [number(text) for text in texts]
        # A space sorts before any letter, so n-grams sort by their words as by their texts.
        self.kinds = sorted(itertools.filterfalse(dropped, numbers) if dropped else numbers)
        ranks = np.full(len(numbers), -1, np.int32)
        ranks[[numbers[kind] for kind in self.kinds]] = np.arange(len(self.kinds))
        if len(self.kinds) < len(numbers):
            coded = [text[ranks[text] >= 0] for text in coded]
        self.edges: IntArray = np.cumsum([0, *map(len, coded)])
        """Where each text starts among the words, and the last one ends."""
        self.words = Codes(1, ranks[np.concatenate([ranks[:0], *coded])], len(self.kinds))
        self.identity = object()
        self._latest: dict[str, Codes] = {}

    def whole(self) -> "Parts":
        """A part for each text."""
        return Parts(self, self.edges[:-1], self.edges[1:], np.arange(len(self.edges) - 1))

    def cut(self, length: int, most: int | None = None) -> "Parts":
        """Runs of `length` words from each text's start; up to `most` a text, evenly spread."""
        length = min(length, PAST_ANY_TEXT)
        room = np.diff(self.edges) // length
        taken = room if most is None else np.minimum(room, most)
        texts = np.repeat(np.arange(len(taken)), taken)
        in_text = np.arange(len(texts)) - (np.cumsum(taken) - taken)[texts]
        starts = self.edges[texts] + (2 * in_text + 1) * room[texts] // (2 * taken[texts]) * length
        return Parts(self, starts, starts + length, texts)

    def ngrams(self, tokens: str, n: int) -> Codes:
        single = self.words if tokens == "word" else self._characters
        grams = self._latest.get(tokens, single)
        if grams.n > n:
            grams = single
        while grams.n < n:
            grams = join(grams, grams if 2 * grams.n <= n else single)
        self._latest[tokens] = grams
        return grams

    def name(self, tokens: str, n: int, start: int) -> str:
        """The n-gram that starts at this token."""
        if tokens == "char":
            return self._text[start : start + n]
        return " ".join(map(self.kinds.__getitem__, self.words.codes[start : start + n].tolist()))

    def within(self, tokens: str, wanted: Callable[[str], bool]) -> BoolArray:
        """For each token, whether it belongs to a wanted word. A space belongs to two words."""
        words = np.fromiter(map(wanted, self.kinds), bool, len(self.kinds))[self.words.codes]
        if tokens == "word":
            return words
        characters = np.repeat(words, np.diff(self.word_offsets))[:-1]
        characters[self.word_offsets[1:-1] - 1] |= words[1:]
        return characters

    @cached_property
    def word_offsets(self) -> IntArray:
        """Where each word starts among the characters, and where one more would."""
        lengths = np.array([len(word) + 1 for word in self.kinds], dtype=np.int64)
        return np.concatenate([[0], np.cumsum(lengths[self.words.codes])])

    @cached_property
    def _text(self) -> str:
        return " ".join(np.array(self.kinds, dtype=object)[self.words.codes].tolist())

    @cached_property
    def _characters(self) -> Codes:
        points = np.frombuffer(self._text.encode("utf-32-le", "surrogatepass"), dtype="<i4")
        return rank(points, int(points.max()) + 1, n=1)


@dataclass(frozen=True, eq=False)
class Parts:
    """Part i is the corpus's words from `starts[i]` up to `stops[i]`. Index it as an array."""

    corpus: Corpus
    starts: IntArray
    stops: IntArray
    texts: IntArray
    """The text that each part belongs to."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: IntArray | BoolArray | slice) -> "Parts":
        return Parts(self.corpus, self.starts[rows], self.stops[rows], self.texts[rows])

    @property
    def lengths(self) -> IntArray:
        return self.stops - self.starts

    def joined(self, texts: IntArray | BoolArray) -> "Parts":
        """The same parts, with text t counting as text `texts[t]`: books as one side, say."""
        return replace(self, texts=np.asarray(texts, np.int64)[self.texts])

    def spans(self, tokens: str, n: int) -> tuple[IntArray, IntArray]:
        """The tokens at which an n-gram that lies inside a part may start."""
        starts, stops = self.starts, self.stops
        if tokens == "char":
            starts, stops = self.corpus.word_offsets[starts], self.corpus.word_offsets[stops] - 1
        return starts, stops - (min(n, PAST_ANY_TEXT) - 1)
