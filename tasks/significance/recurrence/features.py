"""Count the commonest words, pairs of words and runs of letters. No label is looked at."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from tasks.arrays import IntArray
from tasks.text.marks import is_mark

OTHER = ""
VIEWS = {"words": (100, 300, 1000), "pairs": (300,), "letters": (1000,)}
"""Each kind of feature, and how many of its commonest make a view of the text."""
_LETTERS = 4
_LEAST_COUNT = 2
"""What occurs once cannot recur."""


@dataclass(frozen=True, eq=False)
class ViewedText:
    vocabulary: list[str]
    """Sorted, so that ties in frequency favour no part of the text."""
    codes: IntArray
    """Each word's place in the vocabulary, in reading order."""

    @classmethod
    def of(cls, words: Sequence[str], keep: frozenset[str] | None = None) -> "ViewedText":
        """Words outside `keep` hold their places, but all count as one: `OTHER`."""
        if keep is not None:
            words = [word if word in keep or is_mark(word) else OTHER for word in words]
        vocabulary = sorted(set(words))
        code = {word: at for at, word in enumerate(vocabulary)}
        return cls(vocabulary, np.fromiter(map(code.__getitem__, words), np.int64, len(words)))

    def __len__(self) -> int:
        return len(self.codes)

    def count(self, kind: str, size: int, bounds: IntArray) -> sparse.csr_array:
        """A row for each span between `bounds`, a column for each feature, commonest first."""
        span = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
        codes = self._pairs if kind == "pairs" else self.codes
        ones = np.ones(len(codes), np.float32)
        totals = np.bincount(codes, minlength=len(self.vocabulary))
        shape = len(bounds) - 1, len(totals)
        counts = sparse.csr_array((ones, (span[: len(codes)], codes)), shape=shape)
        if kind == "letters":
            return counts @ self._letters[:, commonest(self._letters.T @ totals, size)]
        return counts[:, commonest(totals, size)]

    @cached_property
    def _pairs(self) -> IntArray:
        joined = self.codes[:-1] * len(self.vocabulary) + self.codes[1:]
        return np.unique(joined, return_inverse=True)[1]

    @cached_property
    def _letters(self) -> sparse.csr_array:
        """How often each word holds each run of letters. A space marks the word's two ends."""
        column: dict[str, int] = {}
        found, ends = [], [0]
        for word in self.vocabulary:
            spaced = f" {word} "
            for at in range(max(len(spaced) - _LETTERS, 0) + 1):
                found.append(column.setdefault(spaced[at : at + _LETTERS], len(column)))
            ends.append(len(found))
        return sparse.csr_array((np.ones(len(found), np.float32), found, ends))


def commonest(totals: IntArray, size: int) -> IntArray:
    order = np.argsort(-totals, kind="stable")[:size]
    return order[totals[order] >= _LEAST_COUNT]
