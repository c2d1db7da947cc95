"""A distance that needs no shelf, and favours neither short texts nor large candidates.

A short text has more sampling noise, which a plain distance takes for style. Here a text is the
mean of parts of one length, and its product with itself is taken between different parts only.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tasks.arrays import FloatArray, IntArray, Matrix
from tasks.authorship.books import FEWEST_TO_MEASURE, Book, excerpt
from tasks.authorship.measures.protocol import Rows, Scale
from tasks.authorship.space import from_cosines
from tasks.authorship.tokens import CLASSES, MARKS
from tasks.coded import Coded
from tasks.errors import InputError
from tasks.features.vocabulary import Fitted, Vocabulary

_FEATURES = 1000
_LEAST_SPREAD = 0.2
# The length of a part, by that of the median text.
_MEDIAN_LENGTHS, _PART_LENGTHS = (100, 1250, 10_000, 40_000), (20, 250, 250, 750)
_MOST_TOKENS = 45_000
_FITTED_PARTS = 2000
_AXES, _SHRINKING = 20, 0.75
# A text of this many parts, and one more, takes half its norm from the median text.
_TRUSTED_PARTS = 8
_LEAST_MARKS, _PUNCTUATED = 0.01, 0.95
# In these languages the punctuation is an editor's, not the author's.
_EDITORS_PUNCTUATE = ("grc", "la", "hbo", "sa", "lzh", "syc", "cop", "got", "ang", "non", "cu")
_CHUNK_PARTS = 2000
_FEWEST_FEATURES = 10


class Likeness:
    def __init__(self, books: Sequence[Book], vocabulary: Vocabulary, language: str) -> None:
        """A plain `vocabulary` gives words, pairs of tokens and character 4-grams; else just it."""
        size = vocabulary.features or _FEATURES
        texts = [book.plain for book in books]
        # A list to keep may be short, and so may a language's list of tags.
        is_open = not vocabulary.keep and all(book.spelt for book in books)
        self._fewest = min(size, _FEWEST_FEATURES) if is_open else 1
        self._vocabularies = [replace(vocabulary, features=None if vocabulary.keep else size)]
        if (vocabulary.tokens, vocabulary.n, vocabulary.keep) == ("word", 1, None):
            kinds = [("word", 1), ("word", 2), ("char", 4)][: 2 + all(b.spelt for b in books)]
            marks = vocabulary.punctuation or language not in _EDITORS_PUNCTUATE
            vocabulary = replace(vocabulary, features=size, punctuation=True)
            self._vocabularies = [replace(vocabulary, tokens=tokens, n=n) for tokens, n in kinds]
            texts = _tokens(books, marks)
        part = _part_length([len(text) for text in texts])
        texts = [_whole_parts(text, part) for text in texts]
        # A corpus keeps the codes of one length of n-gram, so each vocabulary has its own.
        self._features = [each.read(texts).cut(part) for each in self._vocabularies]
        self._edges = np.searchsorted(self._features[0].texts, np.arange(len(books) + 1))

    def fit(self, known: IntArray, authors: IntArray | None = None) -> Scale:
        """Each of the `authors` weighs the same. Without them, each text does."""
        numbers = np.unique(known if authors is None else authors, return_inverse=True)[1]
        each = max(2, _FITTED_PARTS // len(known))
        rows = [self.rows_of(text, each) for text in known]
        spread = max(_LEAST_SPREAD, min(2 / len(known), 1))
        fitted = [
            vocabulary.fit(parts[np.concatenate(rows)], by_parts=True, spread=spread)
            for vocabulary, parts in zip(self._vocabularies, self._features, strict=True)
        ]
        if (found := len(fitted[0].names)) < self._fewest:
            raise InputError(
                f"The texts have only {found} {fitted[0].vocabulary.noun} in common. Use texts of "
                "one language."
            )
        return _Scale(self, fitted, known, numbers, rows)

    def rows_of(self, text: int, most: int | None = None) -> IntArray:
        """The text's parts, or up to `most` of them, evenly spread."""
        start, count = self._edges[text], self._edges[text + 1] - self._edges[text]
        taken = min(count, most or count)
        return np.asarray(start + np.arange(taken) * count // taken)

    def roots(self, fitted: Sequence[Fitted], rows: IntArray) -> Matrix:
        counts = [f.count(parts[rows]) for f, parts in zip(fitted, self._features, strict=True)]
        return np.sqrt(np.hstack(counts))


@dataclass(frozen=True)
class _Placed:
    means: FloatArray
    noise: FloatArray
    """What sampling adds to each mean's product with itself."""
    parts: IntArray


class _Scale(Scale):
    def __init__(
        self,
        measure: Likeness,
        fitted: list[Fitted],
        known: IntArray,
        authors: IntArray,
        rows: list[IntArray],
    ) -> None:
        self._measure, self._fitted = measure, fitted
        weights = 1 / np.bincount(authors)[authors] / (authors.max() + 1)
        self._weights = dict(zip(known.tolist(), weights.tolist(), strict=True))
        sizes = np.array([len(own) for own in rows])
        self._fit_parts(measure.roots(fitted, np.concatenate(rows)), sizes, weights)
        self._placed: dict[int, tuple[FloatArray, float, int]] = {}
        texts = self._place(known)
        self._centre = weights @ texts.means
        # A text's own subject is no more its author's than its noise is.
        self._subject = _between_books(texts, authors)
        self._centre_noise = weights**2 @ (texts.noise + self._subject)
        squares = self._centred(known)[2][texts.parts > min(1, texts.parts.max() - 1)]
        self._typical = max(float(np.median(squares)), 0.01 * float(np.median(texts.noise)), 1e-9)

    @property
    def description(self) -> str:
        counted = ", ".join(f"{len(f.names):,} {f.vocabulary.noun}" for f in self._fitted)
        return f"likeness, on the commonest {' and '.join(counted.rsplit(', ', 1))}"

    def pairwise(self, texts: IntArray, others: IntArray) -> FloatArray:
        (one, shift_1, norms_1), (two, shift_2, norms_2) = self._side(texts), self._side(others)
        return from_cosines((one @ two.T + shift_1[:, None] + shift_2) / np.outer(norms_1, norms_2))

    def rows(self, texts: IntArray) -> Rows:
        means, _, norms = self._side(texts)
        return Rows(means, signal=norms / np.maximum(np.linalg.norm(means, axis=1), 1e-12))

    def _fit_parts(self, roots: Matrix, sizes: IntArray, weights: FloatArray) -> None:
        """The features' scale, and the main directions in which parts differ from their text."""
        from sklearn.utils.extmath import randomized_svd

        shares = np.repeat(weights / sizes, sizes).astype(np.float32)
        self._mean = shares @ roots
        self._spread = np.sqrt(shares @ (roots - self._mean) ** 2) + np.float32(1e-4)
        parts = self._unit(roots)
        parts -= np.repeat(_means(parts, sizes), sizes, axis=0)
        parts *= np.sqrt(shares)[:, None]
        count = min(_AXES, (len(parts) - len(sizes)) // 2, parts.shape[1] // 4) + 1
        _, spreads, self._axes = randomized_svd(parts, count, n_iter=3, random_state=0)
        self._variances = np.maximum(spreads**2, 1e-12)
        self._kept = (self._variances[-1] / self._variances) ** _SHRINKING

    def _unit(self, roots: Matrix) -> Matrix:
        roots -= self._mean
        roots /= self._spread
        roots /= np.maximum(np.sqrt(np.einsum("ij,ij->i", roots, roots)), 1e-12)[:, None]
        return roots

    def _place(self, texts: IntArray) -> _Placed:
        new = np.array(sorted({*texts.tolist()} - {*self._placed}), dtype=np.int64)
        rows = [self._measure.rows_of(text) for text in new]
        chunks = np.cumsum([len(own) for own in rows], dtype=np.int64) // _CHUNK_PARTS
        for chunk in np.unique(chunks):
            self._place_anew(
                new[chunks == chunk], [rows[n] for n in np.flatnonzero(chunks == chunk)]
            )
        columns = zip(*map(self._placed.__getitem__, texts.tolist()), strict=True)
        return _Placed(*map(np.array, columns))

    def _place_anew(self, texts: IntArray, rows: list[IntArray]) -> None:
        sizes = np.array([len(own) for own in rows])
        parts = self._unit(self._measure.roots(self._fitted, np.concatenate(rows)))
        means, along = _means(parts, sizes).astype(np.float64), parts @ self._axes.T
        on_axes, freedom = _means(along, sizes), np.maximum(sizes - 1, 1)
        scatter = 1 - (means**2).sum(axis=1)
        scatter_along = _means(along**2, sizes) - on_axes**2
        # A known text's parts helped to set the axes, so they lie further along them than its
        # mean's noise does. Uncorrected, that sends every text to the larger of two candidates.
        own = np.array([self._weights.get(text, 0) for text in texts.tolist()]) * scatter / freedom
        scatter_along *= np.maximum(1 - own[:, None] / self._variances, 0) ** 2
        noise = (scatter - scatter_along @ (1 - self._kept**2)) / freedom
        means -= on_axes * (1 - self._kept) @ self._axes
        noise = np.where(sizes > 1, noise, (means**2).sum(axis=1))
        self._placed |= zip(texts.tolist(), zip(means, noise, sizes, strict=True), strict=True)

    def _centred(self, texts: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The means, what the centre's noise took from their products, and their squared norms."""
        placed = self._place(texts)
        weights = np.array([self._weights.get(text, 0) for text in texts.tolist()])
        means = placed.means - self._centre
        shift = weights * (placed.noise + self._subject) - self._centre_noise / 2
        return means, shift, (means**2).sum(axis=1) - placed.noise + 2 * shift

    def _side(self, texts: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        means, shift, squares = self._centred(texts)
        others = np.array([self._placed[text][2] - 1 for text in texts.tolist()])
        trust = others / (others + _TRUSTED_PARTS)
        squares = np.maximum(trust * squares + (1 - trust) * self._typical, self._typical / 10)
        return means, shift, np.sqrt(squares)


def _means(rows: Matrix, sizes: IntArray) -> Matrix:
    pieces = np.split(rows, sizes.cumsum()[:-1])
    return np.array([piece.mean(axis=0) for piece in pieces])


def _between_books(texts: _Placed, authors: IntArray) -> float:
    """The variance among one author's texts, beyond their noise."""
    several = (authors == author for author in np.flatnonzero(np.bincount(authors) > 1))
    found = [
        texts.means[own].var(axis=0, ddof=1).sum() - texts.noise[own].mean() for own in several
    ]
    return max(float(np.mean(found)), 0) if found else 0


def _tokens(books: Sequence[Book], marks: bool) -> list[Coded]:
    """Marks count only where nearly all texts have them: else they would tell editions apart."""
    marked = [len(book.tokens) - book.words >= _LEAST_MARKS * book.words for book in books]
    if marks and np.mean(marked) >= _PUNCTUATED:
        return [book.tokens for book in books]
    return [Coded(b.tokens.kinds, b.tokens.codes[~b.tokens.among(MARKS)]) for b in books]


def _part_length(lengths: Sequence[int]) -> int:
    """The shortest text must hold a part, and if it can, two."""
    usual = int(np.interp(np.median(lengths), _MEDIAN_LENGTHS, _PART_LENGTHS))
    return min(usual, max(min(lengths) // 2, FEWEST_TO_MEASURE), *lengths)


def _whole_parts(text: Coded, part: int) -> Coded:
    """Whole parts, evenly spread. A class such as <name> is one letter, not several 4-grams."""
    count = min(len(text), _MOST_TOKENS) // part
    starts = np.linspace(0, len(text) - part, count).astype(np.int64)
    taken = excerpt(text, (starts[:, None] + np.arange(part)).ravel())
    return taken.map(
        lambda token: chr(0xE000 + sum(map(ord, token))) if token in CLASSES else token
    )
