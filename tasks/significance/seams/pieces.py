"""Choose the boundaries among which a seam is ranked. A piece is the text between two."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from tasks.arrays import FloatArray, IntArray
from tasks.features.corpus import Parts
from tasks.features.vocabulary import Vocabulary

FEATURES = 600
SHORTEST_PIECE = 30
_MOST_MARKED, _MOST_UNMARKED = 300, 100
_PIECES, _MOST_PIECES, _SHORTEST_SPACING = 60, 200, 100
_REACH = 0.4  # spacings; under half, so that no piece vanishes
_MOST_TRIED = 12


class WordCounts:
    """One text's commonest features, in any runs of its words."""

    def __init__(self, words: Iterable[str], vocabulary: Vocabulary | None = None) -> None:
        # Nothing more is dropped, so that places stay those of `words`.
        vocabulary = replace(vocabulary or Vocabulary(features=FEATURES), punctuation=True, cull=0)
        self._corpus = vocabulary.read([words])
        self._fitted = vocabulary.fit(self._corpus.whole())
        self.words, self.features = int(self._corpus.edges[-1]), len(self._fitted.names)

    def between(self, starts: IntArray, stops: IntArray) -> FloatArray:
        parts = Parts(self._corpus, starts, stops, np.zeros(len(starts), np.int64))
        return self._fitted.count(parts).astype(np.float64)


def cut_pieces(
    text: WordCounts, breaks: IntArray, stated: Sequence[int] = (), *, marked: bool
) -> IntArray:
    """The bounds of the pieces, in words: the text's ends, the `stated` seams, and some `breaks`.

    `marked` breaks are chapters or the like, and all serve. Others are thinned to an even spacing.
    """
    fixed = np.array([0, *stated, text.words])
    breaks = np.unique(breaks)
    if len(breaks) > (_MOST_MARKED if marked else _MOST_UNMARKED):
        breaks = _thinned(text, breaks, fixed)
    bounds = [0]
    for start, stop in itertools.pairwise(fixed.tolist()):
        for at in breaks[(breaks > start) & (breaks <= stop - SHORTEST_PIECE)].tolist():
            if at - bounds[-1] >= SHORTEST_PIECE:
                bounds.append(at)
        bounds.append(stop)
    return np.array(bounds)


def _thinned(text: WordCounts, breaks: IntArray, fixed: IntArray) -> IntArray:
    """A stated seam ends a chapter or an episode, so each rival goes to the sharpest break near."""
    wanted = min([text.words / _PIECES, *np.diff(fixed)[1:-1]])
    spacing = max(wanted, text.words / _MOST_PIECES, _SHORTEST_SPACING)
    side = min(int(spacing), text.words)
    starts = np.arange(text.words // side) * side
    scale = np.maximum(np.sqrt(text.between(starts, starts + side)).std(axis=0), 0.1)
    chosen = []
    for start, stop in itertools.pairwise(fixed):
        places, step = np.linspace(start, stop, round((stop - start) / spacing) + 1, retstep=True)
        for place in places[1:-1]:
            near = breaks[np.abs(breaks - place) <= _REACH * step]
            if len(near := near[:: len(near) // _MOST_TRIED + 1]):
                reach = min(side, near[0], text.words - near[-1])
                before, after = text.between(near - reach, near), text.between(near, near + reach)
                change = (((np.sqrt(before) - np.sqrt(after)) / scale) ** 2).sum(axis=1)
                chosen.append(near[change.argmax()])
    return np.array(chosen, np.int64)
