"""Count the books of a shelf once: whole, in parts, and in passages of several lengths."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.authorship.books import Book
from tasks.authorship.profiles import CodedText
from tasks.authorship.space import Space
from tasks.authorship.tokens import MARKS
from tasks.coded import Coded

WHOLE = 0
FEWEST_WORDS = 2500
# How many passages of each length are taken from a book.
PASSAGES = {FEWEST_WORDS: 8, 5_000: 8, 10_000: 4, 20_000: 4, 40_000: 4}
SCALING_WORDS = 5_000
PARTS = 4
MOST_SINGLES, MOST_PAIRS = 2000, 2000
LEAST_SPREAD = 0.5
_PART = -1
# Two authors are held out of a pair's space, and two more when the thresholds are tested.
_MOST_HELD_OUT = 4
MOST_GROUPS = 10


@dataclass(frozen=True)
class Samples:
    """A row a sample, a column a feature. `length` is the length asked for, `words` that got."""

    authors: list[str]
    features: list[str]
    is_pair: BoolArray
    profiles: Matrix
    rates: Matrix
    book: IntArray
    author: IntArray
    length: IntArray
    words: IntArray
    verse: FloatArray

    @cached_property
    def lengths(self) -> list[int]:
        """Rising, with whole books last."""
        return [*(n for n in PASSAGES if n in self.length), WHOLE]

    @property
    def group(self) -> IntArray:
        """Authors are held out a group at a time; on a small shelf each is a group."""
        return self.author % MOST_GROUPS

    def fit(self, training: BoolArray) -> tuple[IntArray, Space]:
        """The columns and the space that these rows alone give."""
        books = self.profiles[training & (self.length == WHOLE)]
        columns = np.concatenate(
            [
                commonest(books, ~self.is_pair, MOST_SINGLES),
                commonest(books, self.is_pair, MOST_PAIRS),
            ]
        )
        scaling = max(length for length in self.lengths if length <= SCALING_WORDS)
        rows = [training & (self.length == length) for length in (_PART, scaling)]
        parts, passages = (self.profiles[chosen].take(columns, axis=1) for chosen in rows)
        return columns, Space.fit(parts, self.author[rows[0]], passages)


def commonest(books: Matrix, eligible: BoolArray, count: int) -> IntArray:
    """The commonest eligible columns among those that most books use."""
    columns = np.flatnonzero(eligible & ((books > 0).mean(axis=0) >= LEAST_SPREAD))
    return columns[np.argsort(-books[:, columns].mean(axis=0), kind="stable")[:count]]


def draw_samples(books: Sequence[Book]) -> Samples:
    authors = sorted({book.author for book in books})
    features = _candidates(books, authors)
    typical = np.median([book.words for book in books])
    lengths = [length for length in PASSAGES if 1.5 * length <= typical]
    profiles, rates, rows = [], [], []
    for number, book in enumerate(books):
        coded = CodedText.of(book.tokens, features)
        for length, start, words in _spans(book.words, lengths):
            profiles.append(coded.profile(start, words).astype(np.float32))
            rates.append(coded.rates(start, words).astype(np.float32))
            rows.append((number, authors.index(book.author), length, words))
    numbers, author, asked, got = np.array(rows).T
    return Samples(
        authors=authors,
        features=features,
        is_pair=np.array([" " in feature for feature in features], dtype=bool),
        profiles=np.array(profiles),
        rates=np.array(rates),
        book=numbers,
        author=author,
        length=asked,
        words=got,
        verse=np.array([book.verse for book in books])[numbers],
    )


def _candidates(books: Sequence[Book], authors: list[str]) -> list[str]:
    """Every feature that could be chosen, whichever authors are held out."""
    groups = Counter(authors.index(book.author) % MOST_GROUPS for book in books)
    fewest_books = len(books) - sum(size for _, size in groups.most_common(_MOST_HELD_OUT))
    least = max(2, LEAST_SPREAD * fewest_books)
    return shared_features([book.tokens for book in books], least, 2 * MOST_SINGLES, 2 * MOST_PAIRS)


def shared_features(texts: Sequence[Coded], least: float, singles: int, pairs: int) -> list[str]:
    """The commonest words and pairs of tokens among those that at least `least` texts use."""
    kinds = sorted({*itertools.chain.from_iterable(text.kinds for text in texts)})
    numbers = {kind: number for number, kind in enumerate(kinds)}
    coded = [np.array([numbers[kind] for kind in text.kinds])[text.codes] for text in texts]

    def commonest_of(runs: Iterable[IntArray], most: int) -> list[int]:
        found, counts = zip(*(np.unique(run, return_counts=True) for run in runs), strict=True)
        keys, places, spread = np.unique(
            np.concatenate(found), return_inverse=True, return_counts=True
        )
        roots = np.bincount(places, np.concatenate([np.sqrt(n / n.sum()) for n in counts]))
        return keys[spread >= least][
            np.argsort(-roots[spread >= least], kind="stable")[:most]
        ].tolist()

    words = [kinds[key] for key in commonest_of(coded, singles + len(MARKS))]
    keys = commonest_of((codes[:-1] * len(kinds) + codes[1:] for codes in coded), pairs)
    joined = [f"{kinds[key // len(kinds)]} {kinds[key % len(kinds)]}" for key in keys]
    return sorted({*words, *joined} - {*MARKS})


def _spans(words: int, lengths: Sequence[int]) -> list[tuple[int, int, int]]:
    """The length asked for, first word and word count of each sample of a book."""

    def spread_out(count: int, size: int) -> list[int]:
        return np.linspace(0, words - size, count).astype(int).tolist()

    part = max(words // PARTS, FEWEST_WORDS)
    spans = [(WHOLE, 0, words), *((_PART, start, part) for start in spread_out(PARTS, part))]
    for length in lengths:
        size = min(length, words)
        spans += [(length, start, size) for start in spread_out(PASSAGES[length], size)]
    return spans
