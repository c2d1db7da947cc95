"""Which units each batch classifies, and in what order the test sees them."""

import numpy as np

from runner.own.units import Units
from tasks.arrays import IntArray
from tasks.text.commingling import Commingling

_PARTITION_RATIO = 2
_FEWEST_BATCHES = 4
_UNITS_PER_BATCH_BUDGET = 1000


def draw_batches(units: Units, most: int, rng: np.random.Generator) -> list[IntArray]:
    """Up to `most` batches. Each has all of the smaller side and a matching part of the larger.

    On all units of very unequal sides, 2-means would halve the larger one.
    """
    small, large = _smaller_side_first(units)
    ratio = 1 if units.division.separate else _PARTITION_RATIO
    size = min(len(large), ratio * len(small))
    # Batches of thousands of units are dear, and differ little from each other.
    affordable = most * _UNITS_PER_BATCH_BUDGET // (len(small) + size)
    count = 2 * (max(min(most, affordable), _FEWEST_BATCHES) // 2)
    # Dealt from one shuffled pack, so that every unit has a turn before any has a second.
    pack = rng.permutation(large)
    hands = [
        np.sort(pack.take(np.arange(size) + batch * size, mode="wrap")) for batch in range(count)
    ]
    if not units.division.separate:
        return [np.sort(np.concatenate([small, hand])) for hand in hands]
    return [
        _insert(*((small, hand) if batch % 2 else (hand, small)), at=(batch // 2 + 0.5) * 2 / count)
        for batch, hand in enumerate(hands)
    ]


def _smaller_side_first(units: Units) -> list[IntArray]:
    """Ordered by content alone, so that no result depends on which side was named first."""

    def size_then_words(side: IntArray) -> tuple[int, list[list[str]]]:
        words = units.division.words
        return len(side), [words[start : start + units.length] for start in units.starts[side]]

    sides = [np.flatnonzero(~units.reference), np.flatnonzero(units.reference)]
    return sorted(sides, key=size_then_words)


def _insert(host: IntArray, guest: IntArray, *, at: float) -> IntArray:
    """`guest` as one block inside `host`, the share `at` of the way through.

    Each further block would cut a streak of theme short, and so make the null easier to beat.
    """
    point = 1 + int(at * (len(host) - 1))
    order = Commingling(len(host), len(guest), (point,), (len(guest),)).order()
    return np.concatenate([host, guest])[order]
