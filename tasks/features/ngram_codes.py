"""Whole numbers that stand for n-grams, and sort as the n-grams' texts do."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# Up to this many possible keys, a look-up table (5 bytes a key) is quicker than sorting.
_TABLE_KEYS = 1 << 24


@dataclass(frozen=True)
class Codes:
    """`codes[i]`, from 0 to `kinds` - 1, stands for the n-gram that starts at token i."""

    n: int
    codes: NDArray[np.int32]
    kinds: int


def rank(keys: NDArray[np.integer], limit: int, *, n: int) -> Codes:
    """Replace each key (all are under `limit`) by its rank among the distinct keys."""
    if limit > min(_TABLE_KEYS, 16 * len(keys)):
        distinct, ranks = np.unique(keys, return_inverse=True)
        return Codes(n, ranks.astype(np.int32), len(distinct))
    present = np.zeros(limit, dtype=np.bool_)
    present[keys] = True
    table = np.cumsum(present, dtype=np.int32)
    table -= 1
    return Codes(n, table[keys], int(np.count_nonzero(present)))


def join(head: Codes, tail: Codes) -> Codes:
    """Codes for each n-gram of `head` followed by one of `tail`.

    Ranking after every join keeps a key under (number of tokens)², whatever n and the alphabet.
    """
    following = tail.codes[head.n :]
    keys = head.codes[: len(following)].astype(np.int64)
    keys *= tail.kinds
    keys += following
    return rank(keys, head.kinds * tail.kinds, n=head.n + tail.n)
