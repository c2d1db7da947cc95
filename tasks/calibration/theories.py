"""Invented theories of one text: how often does the recurrence test find them significant?"""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from tasks.arrays import IntArray
from tasks.calibration.trials import SURROGATES
from tasks.seeds import derive_seed
from tasks.significance.recurrence import (
    LikenessSums,
    ViewedText,
    ring_of,
    score_theory,
    unit_likeness,
)

_FEWEST_BLOCKS, _MOST_BLOCKS = 3, 6
_SHARES = (0.1, 0.25, 0.5)
_PLANTED_SHARE = 0.1
# The planted style: half of the commonest words, drawn anew in each trial, are half as frequent.
_PLANTED_AMONG = 300


def invent_blocks(
    words: int, share: float, rng: np.random.Generator, blocks: int | None = None
) -> IntArray:
    """A label for each word: 1 in three to six blocks that hold `share` of them, else 0."""
    count = blocks or int(rng.integers(_FEWEST_BLOCKS, _MOST_BLOCKS + 1))
    inside = round(words * share)
    lengths = np.empty(2 * count + 1, np.int64)
    lengths[1::2] = rng.multinomial(inside, rng.dirichlet(np.full(count, 4)))
    lengths[::2] = rng.multinomial(words - inside, rng.dirichlet(np.ones(count + 1)))
    return np.repeat(np.arange(len(lengths)) % 2, lengths)


def alarm_on(text: ViewedText) -> Callable[[IntArray, np.random.Generator], bool | None]:
    """Whether a theory of `text` is significant, or None if it has too few blocks to be tested."""
    likeness = functools.cache(lambda units: LikenessSums(unit_likeness(text, units)))

    def is_significant(labels: IntArray, rng: np.random.Generator) -> bool | None:
        ring = ring_of(labels)
        if not ring.has_enough_blocks:
            return None
        return score_theory(likeness(ring.units), ring, SURROGATES, rng).significant

    return is_significant


def recurrence_rejections(words: Sequence[str], *, planted: bool, trials: int, seed: int) -> int:
    """In how many of `trials` invented theories of three to six blocks p is at most 0.05.

    On the text as it is, these are false alarms. With `planted`, the blocks hold a tenth of the
    text and get a style of their own. Each such trial counts the text anew, and so is slower.
    """
    text = ViewedText.of(words)
    alarm = alarm_on(text)
    common = np.argsort(-np.bincount(text.codes), kind="stable")[:_PLANTED_AMONG]
    rejected = 0
    for trial in range(trials):
        rng = np.random.default_rng(derive_seed("recurrence", seed, planted, trial))
        labels = invent_blocks(len(text), _PLANTED_SHARE if planted else rng.choice(_SHARES), rng)
        if planted:
            rarer = np.isin(text.codes, common[rng.random(len(common)) < 0.5])
            kept = ~(rarer & (labels == 1) & (rng.random(len(text)) < 0.5))
            alarm, labels = alarm_on(ViewedText(text.vocabulary, text.codes[kept])), labels[kept]
        rejected += bool(alarm(labels, rng))
    return rejected
