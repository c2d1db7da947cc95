"""The words that mark each label in more than one of its blocks."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from tasks.arrays import FloatArray, IntArray
from tasks.significance.recurrence.features import OTHER, ViewedText
from tasks.significance.recurrence.theory import block_bounds

_MOST_MARKERS = 20
_EXAMPLES = 3
_LEAST_KEYNESS = 3.84  # what chance gives one word in twenty


@dataclass(frozen=True)
class Marker:
    word: str
    keyness: float
    """Dunning's log-likelihood ratio, without the label's block that has the word most often."""
    rate: float
    """Per 10,000 words of the label."""
    rate_elsewhere: float
    blocks: int
    """How many of the label's blocks have it."""
    places: tuple[int, ...]
    """Where some examples stand among the text's words, each in another block if that can be."""


def find_markers(text: ViewedText, labels: IntArray, label: int) -> list[Marker]:
    """The strongest first. `labels` has one for each word.

    Leaving out a word's best block drops the names and topics of a single episode.
    """
    bounds = block_bounds(labels)
    inside = np.flatnonzero(labels == label)
    starts, block_of = np.unique(np.searchsorted(bounds, inside, side="right"), return_inverse=True)
    shape = len(starts), len(text.vocabulary)
    counts = sparse.csc_array((np.ones(len(inside)), (block_of, text.codes[inside])), shape=shape)
    own = counts.sum(axis=0)
    other, other_words = np.bincount(text.codes, minlength=shape[1]) - own, len(text) - len(inside)
    kept, kept_words = own, np.full(len(own), len(inside))
    if len(starts) > 1:
        kept = own - counts.max(axis=0).toarray().ravel()
        kept_words = len(inside) - np.bincount(block_of)[np.ravel(counts.argmax(axis=0))]
    keyness = _keyness(kept, kept_words, other, other_words)
    keyness[own * other_words <= other * len(inside)] = 0
    keyness[0] *= text.vocabulary[0] != OTHER

    markers = []
    for code in np.argsort(-keyness, kind="stable")[:_MOST_MARKERS]:
        if keyness[code] < _LEAST_KEYNESS:
            break
        found = np.flatnonzero(text.codes[inside] == code)
        firsts = found[np.unique(block_of[found], return_index=True)[1]]
        among = firsts if len(starts) > 1 else found
        spread = np.unique(np.linspace(0, len(among) - 1, _EXAMPLES).round().astype(np.int64))
        markers.append(
            Marker(
                text.vocabulary[code],
                float(keyness[code]),
                float(10_000 * own[code] / len(inside)),
                float(10_000 * other[code] / other_words),
                len(firsts),
                tuple(inside[among[spread]].tolist()),
            )
        )
    return markers


def _keyness(own: FloatArray, words: IntArray, other: FloatArray, other_words: int) -> FloatArray:
    """0 for a word that is no more frequent in the label than elsewhere."""
    both = own + other
    ratio = xlogy(own, own / words) + xlogy(other, other / other_words)
    ratio -= xlogy(both, both / (words + other_words))
    return np.where(own * other_words > other * words, 2 * ratio, 0)
