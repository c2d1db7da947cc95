"""The candidates' books, counted once, and the trials on passages of them."""

from collections.abc import Sequence

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.authorship.attribution.rule import Trials
from tasks.authorship.attribution.scales import Case, Library, on_own_scale, on_shelf
from tasks.authorship.books import Book
from tasks.authorship.fingerprints import DENSE, fingerprint, overlaps, stretch_hashes
from tasks.authorship.known_pairs import KnownPairs, at_noise, pair_noise
from tasks.authorship.profiles import BLOCK_WORDS, CodedText
from tasks.authorship.samples import (
    LEAST_SPREAD,
    MOST_PAIRS,
    MOST_SINGLES,
    SCALING_WORDS,
    shared_features,
)
from tasks.authorship.shelf import Shelf
from tasks.coded import Coded
from tasks.errors import InputError

MOST_PASSAGES = 8
_FEWEST_FEATURES = 20


class Candidates:
    """With no shelf, the features and their scale come from the books themselves."""

    def __init__(self, books: Sequence[Book], shelf: Shelf | None) -> None:
        self.books, self.shelf = books, shelf
        self.authors = list(dict.fromkeys(book.author for book in books))
        self.features = shelf.features if shelf else _own_features(books)
        self.block = shelf.block_words if shelf else BLOCK_WORDS
        self.coded = [CodedText.of(book.tokens, self.features) for book in books]
        self.library = Library(
            np.array([self.profile(text) for text in self.coded]),
            np.array([book.words for book in books]),
            np.array([self.authors.index(book.author) for book in books]),
        )
        self._prints = [fingerprint(stretch_hashes(book.tokens), DENSE) for book in books]
        scaling = np.clip(np.median(self.library.words) // MOST_PASSAGES, self.block, SCALING_WORDS)
        self._scaling = None if shelf else self._passages(int(scaling))
        self._trials: dict[tuple[int, bytes], Trials] = {}

    def profile(self, text: CodedText) -> Matrix:
        return text.profile(0, text.words, self.block).astype(np.float32)

    def apart_from(self, tokens: Coded) -> BoolArray:
        """The books that are not this text, nor hold it, nor are held by it."""
        return ~overlaps(fingerprint(stretch_hashes(tokens), DENSE), self._prints)

    def measure(self, cases: Sequence[Case]) -> list[FloatArray]:
        if not cases:
            return []
        if self.shelf:
            return on_shelf(cases, self.library, self.shelf.space)
        assert self._scaling is not None
        return on_own_scale(cases, self.library, self._scaling[0], self._scaling[2])

    def known_pairs(self, words: int, kept: BoolArray) -> KnownPairs | None:
        """The shelf's pairs that are as noisy as this text and the least known candidate."""
        if not self.shelf:
            return None
        pooled = self.library.pooled(list(self.library.books_by_author(kept).values()))[1]
        return at_noise(self.shelf.known, float(pair_noise(np.array([words, pooled.min()]))))

    def trials(self, length: int, kept: BoolArray) -> Trials:
        """Passages of each kept book, measured without that book, and then without its author."""
        if (key := (length, kept.tobytes())) not in self._trials:
            self._trials[key] = self._run_trials(length, kept)
        return self._trials[key]

    def _run_trials(self, length: int, kept: BoolArray) -> Trials:
        profiles, words, books = self._passages(length)
        author, numbers = self.library.author, np.arange(len(kept))
        cases = [
            Case(profiles[books == book], words[books == book], length, kept & others)
            for book in numbers[kept]
            for others in (numbers != book, author != author[book])
        ]
        measured = iter(self.measure([case for case in cases if case.kept.any()]))
        found = [
            next(measured)
            if case.kept.any()
            else np.full((len(case.words), len(self.authors)), np.inf)
            for case in cases
        ]
        books = books[kept[books]]
        return Trials(books, author[books], np.concatenate(found[::2]), np.concatenate(found[1::2]))

    def _passages(self, length: int) -> tuple[Matrix, IntArray, IntArray]:
        """The profiles, words and books of passages that do not overlap, spread over each book."""
        profiles, rows = [], []
        for book, text in enumerate(self.coded):
            size = min(length, text.words)
            count = min(MOST_PASSAGES, text.words // size)
            for start in (np.arange(count) + 0.5) * text.words / count - size / 2:
                profiles.append(text.profile(int(start), size, self.block))
                rows.append((size, book))
        words, books = np.array(rows).T
        return np.array(profiles, dtype=np.float32), words, books


def _own_features(books: Sequence[Book]) -> list[str]:
    least = max(2, LEAST_SPREAD * len(books))
    features = shared_features([book.tokens for book in books], least, MOST_SINGLES, MOST_PAIRS)
    if len(features) < _FEWEST_FEATURES:
        raise InputError(
            f"The candidates' books have only {len(features)} words in common. Use books of one "
            "language."
        )
    return features
