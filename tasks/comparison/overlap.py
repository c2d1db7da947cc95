"""What can mislead a comparison: passages that two texts share, and words spaced differently."""

from collections.abc import Collection

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tasks.comparison.units import Division
from tasks.features.corpus import Parts
from tasks.features.vocabulary import Vocabulary

_PHRASE = 8  # words; longer than the phrases that unrelated texts share
_PHRASES_TRIED, _FEWEST_USES, _RATIO = 2000, 8, 10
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


def written_apart(division: Division, words: Collection[str]) -> list[tuple[int, str]]:
    """Each side and phrase, such as "every body", that the other side writes as one word.

    Only phrases that hold one of `words` are looked for.
    """
    corpus, edges = division.corpus, np.cumsum([0, *division.word_counts])
    sides = Parts(corpus, edges[:-1], edges[1:], np.arange(2))
    phrases, apart = Vocabulary(n=2, features=_PHRASES_TRIED).fit_count(sides)
    rows = {name: row for row, name in enumerate(phrases) if any(w in words for w in name.split())}
    whole = {name.replace(" ", ""): name for name in rows}
    joined, together = Vocabulary(features=None, keep=frozenset(whole)).fit_count(sides)
    return [
        (side, whole[word])
        for word, as_one in zip(joined, together.T, strict=True)
        for side in (0, 1)
        if word in whole
        and _mostly(apart[side, rows[whole[word]]], as_one[side])
        and _mostly(as_one[1 - side], apart[1 - side, rows[whole[word]]])
    ]


def _mostly(uses: float, others: float) -> bool:
    return uses >= max(_FEWEST_USES, _RATIO * others)
