"""A text's profile: how often it uses each feature, a token or a pair of neighbouring tokens."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.tokens import MARKS

BLOCK_WORDS = 2500


def token_pairs(tokens: Sequence[str]) -> list[str]:
    return [f"{first} {second}" for first, second in itertools.pairwise(tokens)]


def count_words(tokens: Sequence[str]) -> int:
    return len(tokens) - sum(map(tokens.count, MARKS))


@dataclass(frozen=True)
class CodedText:
    """A text as column numbers; `width` stands for every feature that has no column."""

    singles: IntArray
    pairs: IntArray
    word_starts: IntArray
    width: int

    @classmethod
    def of(cls, tokens: Sequence[str], features: Sequence[str]) -> "CodedText":
        columns = {feature: column for column, feature in enumerate(features)}
        width = len(features)
        # Numbering the tokens first means looking up each distinct pair once.
        kinds = list(dict.fromkeys(tokens))
        numbers = {token: number for number, token in enumerate(kinds)}
        codes = np.fromiter(map(numbers.__getitem__, tokens), np.int64, len(tokens))
        distinct, places = np.unique(codes[:-1] * len(kinds) + codes[1:], return_inverse=True)
        firsts, seconds = (side.tolist() for side in np.divmod(distinct, max(len(kinds), 1)))
        pair_names = [f"{kinds[a]} {kinds[b]}" for a, b in zip(firsts, seconds, strict=True)]
        singles, pairs = (
            np.array([columns.get(name, width) for name in names], dtype=np.int64)
            for names in (kinds, pair_names)
        )
        is_word = np.array([kind not in MARKS for kind in kinds], dtype=bool)[codes]
        return cls(singles[codes], pairs[places], np.flatnonzero(np.append(is_word, True)), width)

    @property
    def words(self) -> int:
        return len(self.word_starts) - 1

    def rates(self, start: int, length: int) -> FloatArray:
        """Uses per word of each feature, in `length` words from word `start`."""
        span = slice(self.word_starts[start], self.word_starts[start + length])
        codes = np.concatenate([self.singles[span], self.pairs[span]])
        return np.bincount(codes, minlength=self.width + 1)[:-1] / length

    def profile(self, start: int, length: int) -> FloatArray:
        """The mean, over blocks, of the rates' square roots.

        Blocks of one size give texts of every length the same expected profile, and damp a word
        that fills one chapter. They overlap a little, so that no remainder is lost.
        """
        blocks = -(-length // BLOCK_WORDS)
        starts = np.linspace(start, start + length - BLOCK_WORDS, blocks).astype(int)
        total = np.zeros(self.width)
        for first in starts:
            total += np.sqrt(self.rates(first, BLOCK_WORDS))
        return total / blocks
