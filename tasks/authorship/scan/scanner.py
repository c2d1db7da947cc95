"""What a scan needs of a shelf: how single-author books vary inside, and how high they score."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray, Matrix
from tasks.authorship.books import Book
from tasks.authorship.measures.protocol import hold_out
from tasks.authorship.profiles import CodedText
from tasks.authorship.scan.stretches import Search, turned_away, window_edges
from tasks.authorship.tokens import MARKS
from tasks.authorship.whitening import shrink, shrinking
from tasks.coded import Coded

WINDOW_WORDS = 1000
FEWEST_WORDS = 10 * WINDOW_WORDS
_SINGLES, _PAIRS = 700, 800
_SPAN = 5  # windows: about a chapter
_AXES = 30
_FOLDS = 6
_LENGTHS = (10, 20, 40, 80, 160, 320)  # windows
_PIECES = 3
_FEWEST_BOOKS, _FEWEST_AUTHORS = 8, 5
# The promise is 5%. Inset tales and second narrators give real books a longer tail than the fit.
_AIMED_AT = 0.01
# Past the longest books, the threshold grows as it does among them, and only so far.
_GROWTH, _REACH = 0.1, 4


class Frame(NamedTuple):
    """It centres windows on the average book, and shrinks what changes inside any book."""

    mean: Matrix
    scale: Matrix
    axes: Matrix

    def rows(self, roots: Matrix) -> FloatArray:
        scores: Matrix = (roots - self.mean) / self.scale
        return shrink(scores, self.axes).astype(np.float64)


@dataclass(frozen=True)
class Scanner:
    features: list[str]
    frame: Frame
    words: list[int]
    """Rising lengths of text, and in `thresholds` the score that flags a text of each."""
    thresholds: list[float]

    @property
    def most_words(self) -> int:
        return _REACH * self.words[-1]

    def threshold(self, words: int) -> float:
        within = np.interp(np.log(words), np.log(self.words), self.thresholds)
        return float(within * max(words / self.words[-1], 1) ** _GROWTH)


def window_roots(text: CodedText) -> tuple[IntArray, Matrix]:
    """The edges of equal windows that cover the text, and the roots of their counts."""
    edges = window_edges(text.words, WINDOW_WORDS)
    rates = [text.rates(start, n) for start, n in zip(edges[:-1], np.diff(edges), strict=True)]
    return edges, np.sqrt(WINDOW_WORDS * np.array(rates, dtype=np.float32).reshape(-1, text.width))


def learn_scanner(books: Sequence[Book]) -> Scanner | None:
    """None if too few books are long enough to set a threshold."""
    books = [book for book in books if book.words >= FEWEST_WORDS]
    authors = np.unique([book.author for book in books], return_inverse=True)[1]
    if not _enough(authors):
        return None
    features = _candidates([book.tokens for book in books])
    roots = [window_roots(CodedText.of(book.tokens, features))[1] for book in books]

    def fit(known: BoolArray) -> tuple[IntArray, Frame]:
        return _fit(list(itertools.compress(roots, known)), features)

    held_out: dict[int, list[tuple[int, float]]] = {length: [] for length in _LENGTHS}
    folds = authors % _FOLDS
    for held, (columns, frame) in hold_out(fit, folds, [[fold] for fold in np.unique(folds)]):
        for book in np.flatnonzero(held).tolist():
            rows = frame.rows(roots[book][:, columns])
            for length in (length for length in _LENGTHS if length <= len(rows)):
                held_out[length] += [
                    (book, Search(rows[start : start + length], turned_away).best().score)
                    for start in np.linspace(0, len(rows) - length, _PIECES).astype(int)
                ]
    levels = {
        length * WINDOW_WORDS: _upper_bound([score for _, score in found], len(found) // _PIECES)
        for length, found in held_out.items()
        if _enough(authors[[book for book, _ in found[::_PIECES]]])
    }
    columns, frame = _fit(roots, features)
    # A longer text has more stretches in which to go wrong.
    thresholds = np.maximum.accumulate(list(levels.values())).round(3).tolist()
    return Scanner([features[column] for column in columns], frame, list(levels), thresholds)


def _enough(authors: IntArray) -> bool:
    return len(authors) >= _FEWEST_BOOKS and len(set(authors)) >= _FEWEST_AUTHORS


def _upper_bound(scores: list[float], books: int) -> float:
    """A bound on the next book's score, from a log-normal fit to the upper half of these."""
    from scipy.special import stdtrit

    logs = np.log(np.maximum(scores, 0.01))
    middle = np.median(logs)
    spread = np.sqrt(np.mean((logs[logs >= middle] - middle) ** 2) * (1 + 1 / books))
    return float(np.exp(middle + stdtrit(books - 1, 1 - _AIMED_AT) * spread))


def _candidates(texts: Sequence[Coded]) -> list[str]:
    """Twice the features that are needed, so that each fit can choose from its own books."""
    singles: Counter[str] = Counter()
    pairs: Counter[str] = Counter()
    for text in texts:
        kinds, counts = text.kinds, text.counts()
        singles.update(kinds[k] for k in _commonest(counts, 2 * _SINGLES) if kinds[k] not in MARKS)
        codes = text.codes.astype(np.int64)
        found, counts = np.unique(codes[:-1] * len(kinds) + codes[1:], return_counts=True)
        sides = np.divmod(found[_commonest(counts, 2 * _PAIRS)], len(kinds))
        pairs.update(
            f"{kinds[first]} {kinds[second]}" for first, second in zip(*sides, strict=True)
        )
    return [name for name, _ in singles.most_common(2 * _SINGLES) + pairs.most_common(2 * _PAIRS)]


def _commonest(counts: FloatArray | IntArray, most: int) -> IntArray:
    return np.argsort(-counts, kind="stable")[: min(most, np.count_nonzero(counts))]


def _fit(books: Sequence[Matrix], features: Sequence[str]) -> tuple[IntArray, Frame]:
    from sklearn.utils.extmath import randomized_svd

    means = np.array([book.mean(axis=0) for book in books])
    typical, is_pair = np.median(means, axis=0), np.array([" " in name for name in features])
    columns = np.concatenate(
        [_commonest(typical * ~is_pair, _SINGLES), _commonest(typical * is_pair, _PAIRS)]
    )
    changes = []
    for book in books:
        count = len(book) // _SPAN
        spans = book[: count * _SPAN, columns].reshape(count, _SPAN, -1).mean(axis=1)
        changes.append((spans - spans.mean(axis=0)) / ((count - 1) * len(books)) ** 0.5)
    within = np.concatenate(changes)
    scale = np.maximum(np.linalg.norm(within, axis=0), 0.01)
    _, spreads, axes = randomized_svd(within / scale, _AXES, random_state=0)
    axes = shrinking(axes, 1 / np.sqrt(1 + spreads**2))
    return columns, Frame(means[:, columns].mean(axis=0), scale, axes)
