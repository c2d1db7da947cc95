"""Count the books of a shelf once: whole, in parts, and in passages of several lengths."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.authorship.likeness import verse_share
from tasks.authorship.profiles import BLOCK_WORDS, CodedText, count_words, token_pairs
from tasks.authorship.space import Space
from tasks.authorship.tokens import MARKS, tokenise

WHOLE = 0
PASSAGE_LENGTHS = (BLOCK_WORDS, 5_000, 10_000, 20_000, 40_000)
PASSAGES = 4
PARTS = 4
MOST_SINGLES, MOST_PAIRS = 1000, 2000
LEAST_SPREAD = 0.7
_PART = -1
# Two authors are held out of a pair's space, and two more when the thresholds are tested.
_MOST_HELD_OUT = 4
MOST_GROUPS = 14


@dataclass(frozen=True)
class Book:
    author: str
    title: str
    tokens: list[str]
    words: int
    verse: float

    @classmethod
    def of(cls, author: str, title: str, text: str, language: str) -> "Book":
        tokens = tokenise(text, language)
        return cls(author, title, tokens, count_words(tokens), verse_share(text, tokens))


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

    @property
    def lengths(self) -> list[int]:
        """Rising, with whole books last."""
        return [*(n for n in PASSAGE_LENGTHS if n in self.length), WHOLE]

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
        parts = training & (self.length == _PART)
        return columns, Space.fit(self.profiles[parts].take(columns, axis=1), self.author[parts])


def commonest(books: Matrix, eligible: BoolArray, count: int) -> IntArray:
    """The commonest eligible columns among those that most books use."""
    columns = np.flatnonzero(eligible & ((books > 0).mean(axis=0) >= LEAST_SPREAD))
    return columns[np.argsort(-books[:, columns].mean(axis=0), kind="stable")[:count]]


def draw_samples(books: Sequence[Book]) -> Samples:
    authors = sorted({book.author for book in books})
    features = _candidates(books, authors)
    typical = np.median([book.words for book in books])
    lengths = [length for length in PASSAGE_LENGTHS if 1.5 * length <= typical]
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
    spread: Counter[str] = Counter()
    for book in books:
        spread.update({*book.tokens, *token_pairs(book.tokens)})
    groups = Counter(authors.index(book.author) % MOST_GROUPS for book in books)
    fewest_books = len(books) - sum(size for _, size in groups.most_common(_MOST_HELD_OUT))
    least = max(2, LEAST_SPREAD * fewest_books)
    return sorted(f for f, count in spread.items() if count >= least and f not in MARKS)


def _spans(words: int, lengths: Sequence[int]) -> list[tuple[int, int, int]]:
    """The length asked for, first word and word count of each sample of a book."""

    def spread_out(count: int, size: int) -> list[int]:
        return np.linspace(0, words - size, count).astype(int).tolist()

    part = max(words // PARTS, BLOCK_WORDS)
    spans = [(WHOLE, 0, words), *((_PART, start, part) for start in spread_out(PARTS, part))]
    for length in lengths:
        size = min(length, words)
        spans += [(length, start, size) for start in spread_out(PASSAGES, size)]
    return spans
