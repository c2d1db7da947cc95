"""How often each text uses each word, and the two main directions in which texts differ."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import FloatArray
from tasks.authorship.books import Book
from tasks.authorship.measures.frequent import rates_of, z_scores
from tasks.features.vocabulary import Vocabulary


@dataclass(frozen=True)
class Frequencies:
    words: list[str]
    """The commonest first."""
    rates: FloatArray
    """A row a text, a column a word: its share of all the text's words."""

    @classmethod
    def of(cls, books: Sequence[Book], vocabulary: Vocabulary) -> "Frequencies":
        texts = vocabulary.read(book.plain for book in books).whole()
        fitted = vocabulary.fit(texts)
        return cls(fitted.names, rates_of(fitted, texts))


@dataclass(frozen=True)
class Components:
    """The first two principal components of the words' correlations, as in stylo's PCR."""

    points: FloatArray
    words: list[str]
    loadings: FloatArray
    """A row a word: how much it adds to each component. A column has length 1."""
    explained: FloatArray
    """Each component's share of all the variance."""

    @classmethod
    def of(cls, words: Sequence[str], rates: FloatArray) -> "Components":
        from sklearn.decomposition import PCA

        scores = z_scores(rates)(rates)
        pca = PCA(count := min(2, *scores.shape), svd_solver="full").fit(scores)
        missing = ((0, 0), (0, 2 - count))
        return cls(
            np.pad(pca.transform(scores), missing),
            [word for word, varies in zip(words, np.ptp(rates, axis=0), strict=True) if varies],
            np.pad(pca.components_.T, missing),
            np.pad(pca.explained_variance_ratio_, missing[1]),
        )
