"""Craig's Zeta: what one side uses all through, and the other seldom uses at all."""

from typing import NamedTuple

import numpy as np

from tasks.comparison.units import UNIT_LENGTHS, Division, cut_units
from tasks.errors import InputError
from tasks.features.vocabulary import Vocabulary

_WANTED_PIECES = 10
_LEAST_GAP = 0.1


class Preference(NamedTuple):
    word: str
    zeta: float
    """The share of side 1's pieces that have it, plus the share of side 2's that lack it."""
    pieces_1: int
    pieces_2: int
    """How many of each side's pieces have it."""


class Zeta(NamedTuple):
    sample: int
    """The words in a piece."""
    pieces: tuple[int, int]
    words: list[Preference]
    """All that are more than 0.1 from 1, by falling Zeta. Ties are listed by their text."""

    def preferred(self, side: int, most: int | None = None) -> list[Preference]:
        """Those that side 0 or side 1 prefers, strongest first."""
        own = [word for word in self.words if (word.zeta < 1) == side]
        return sorted(own, key=lambda word: -abs(word.zeta - 1))[:most]


def craigs_zeta(division: Division, vocabulary: Vocabulary, sample: int | None = None) -> Zeta:
    """Nothing is culled, since that would remove just what one side avoids."""
    fewest = min(division.word_counts)
    if sample is None:
        fitting = [length for length in UNIT_LENGTHS if length * _WANTED_PIECES <= fewest]
        sample = max(fitting, default=min(UNIT_LENGTHS[0], fewest))
    elif sample > fewest:
        raise InputError(
            f"--sample {sample} is more than the shorter text's {fewest:,} counted words. "
            "Give a smaller one."
        )
    pieces = cut_units(division, sample)
    size_1, size_2 = pieces.counts
    one, two = (vocabulary.presence(pieces.parts[pieces.reference == side]) for side in (0, 1))
    # In whole numbers, so that equal scores tie exactly.
    gaps = one.astype(np.int64) * size_2 - two.astype(np.int64) * size_1
    chosen = np.flatnonzero(np.abs(gaps) / (size_1 * size_2) > _LEAST_GAP)
    chosen = chosen[np.argsort(-gaps[chosen], kind="stable")]
    scores = 1 + gaps[chosen] / (size_1 * size_2)
    columns = (column.tolist() for column in (scores, one[chosen], two[chosen]))
    words = map(Preference, vocabulary.names_of(chosen, division.corpus), *columns)
    return Zeta(int(sample), (size_1, size_2), list(words))
