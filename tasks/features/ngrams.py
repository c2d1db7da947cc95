"""Counts for the units of a pair of texts."""

from collections.abc import Sequence

import numpy as np

from tasks.arrays import IntArray
from tasks.features.corpus import Corpus
from tasks.features.vocabulary import Counts, Vocabulary, check_count


class NgramCounter:
    """Counts for any setting of one pair. A text is a list of books, a book a list of words."""

    def __init__(self, text_1: Sequence[Sequence[str]], text_2: Sequence[Sequence[str]]) -> None:
        self._corpus = Corpus([*text_1, *text_2])
        self._sides = np.repeat([0, 1], [len(text_1), len(text_2)])

    def count(
        self,
        tokens: str,
        n: int,
        unit_length: int,
        features: int,
        *,
        cull: float = 0.0,
        keep: frozenset[str] | None = None,
        order: IntArray | None = None,
    ) -> Counts:
        """A row per unit: text 1's books, then text 2's, unless `order` rearranges them."""
        check_count("--unit-length", unit_length)
        units = self._corpus.cut(unit_length).joined(self._sides)
        vocabulary = Vocabulary(tokens, n, features, cull, keep=keep)
        return vocabulary.fit_count(units if order is None else units[order])
