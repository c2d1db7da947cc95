"""Cosine Delta on the commonest words: the usual measure, kept as the one to beat."""

import numpy as np

from tasks.arrays import BoolArray, IntArray
from tasks.authorship.holdout import HeldOut
from tasks.authorship.measures import frequent
from tasks.authorship.samples import WHOLE, Samples, commonest

WORDS = 1500
# The other personal pronouns are in <classes> already.
_PRONOUNS = ("you", "your", "yours", "yourself", "it", "its", "itself")
_PLURAL_PRONOUNS = ("they", "them", "their", "theirs", "themselves")


def cosine_delta(samples: Samples, training: BoolArray, rows: IntArray, pairs: IntArray) -> HeldOut:
    """Square roots of word frequencies, z-scored against whole books; it turns no text away."""
    left_out = {*_PRONOUNS, *_PLURAL_PRONOUNS}
    eligible = np.array([name[0] != "<" and name not in left_out for name in samples.features])
    books = samples.rates[training & (samples.length == WHOLE)]
    chosen = commonest(books, eligible & ~samples.is_pair, WORDS)
    scaling = frequent.cosine_delta(np.sqrt(books[:, chosen]))
    distance = scaling(np.sqrt(samples.rates[rows].take(chosen, axis=1))).distances()[*pairs.T]
    alike = np.ones(pairs.shape)
    return HeldOut(
        rows[pairs], distance.astype(np.float64), coverage=alike, order=alike, remoteness=0 * alike
    )
