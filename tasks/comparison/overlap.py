"""How much of one text stands in the other, word for word."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tasks.comparison.units import Division

_PHRASE = 8  # words; longer than the phrases that unrelated texts share
_HASH_FACTORS = np.random.default_rng(0).integers(2**64, size=_PHRASE, dtype=np.uint64) | 1


def shared_share(division: Division) -> float:
    """Cut the shorter of two separate texts into phrases: the share that the longer has too."""
    sides = np.split(division.corpus.words.codes.astype(np.uint64), division.word_counts[:1])
    if min(map(len, sides)) < _PHRASE:
        return 0.0
    shorter, longer = (
        sliding_window_view(side, _PHRASE) @ _HASH_FACTORS for side in sorted(sides, key=len)
    )
    phrases, longer = np.unique(shorter[::_PHRASE]), np.sort(longer)
    return float(np.mean(longer.take(longer.searchsorted(phrases), mode="clip") == phrases))
