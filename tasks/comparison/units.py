"""Cut words that belong to two sides into units, at a length that no word's content sways."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.features.corpus import Corpus, Parts

UNIT_LENGTHS = (10, 25, 50, 100, 250, 500, 1000, 2000)
WANTED_UNITS = 20
"""Half as many, twice as long, flag more pairs of short texts: those by one author too."""
_WANTED_IN_PARTITION = 10  # the larger side adds up to twice as many again
_UNITS_A_BLOCK = 4
"""Where regular blocks hold fewer, a surrogate of the same rhythm often matches them exactly."""
_SHORTEST_USEFUL = 100
_LONGEST = 1000
_LEAST_PURITY = 0.8


@dataclass(frozen=True, eq=False)
class Division:
    """Words in reading order, each of which belongs to side False or side True."""

    words: list[str]
    sides: BoolArray
    names: tuple[str, str]
    separate: bool
    """Two texts, one after the other, in place of one divided text."""
    places: list[str]
    """The file, row or line of each passage."""
    place_starts: IntArray
    cite: Callable[[int, int], str] | None = None
    """The reference of `words[start:stop]`, as scholars cite it."""

    @classmethod
    def of(
        cls,
        passages: list[list[str]],
        sides: list[bool],
        places: list[str],
        names: tuple[str, str],
        *,
        separate: bool,
        cite: Callable[[int, int], str] | None = None,
    ) -> "Division":
        lengths = np.array([len(passage) for passage in passages], dtype=np.int64)
        words = list(chain.from_iterable(passages))
        starts = np.cumsum(lengths) - lengths
        return cls(words, np.repeat(sides, lengths), names, separate, places, starts, cite)

    @property
    def word_counts(self) -> tuple[int, int]:
        second = int(self.sides.sum())
        return len(self.words) - second, second

    @cached_property
    def corpus(self) -> Corpus:
        """Its n-gram codes serve every unit length."""
        return Corpus([self.words])

    def place_of(self, word: int) -> str:
        return self.places[np.searchsorted(self.place_starts, word, side="right") - 1]


@dataclass(frozen=True, eq=False)
class Units:
    division: Division
    length: int
    starts: IntArray
    reference: BoolArray
    """The side of most of each unit's words."""
    purity: FloatArray
    """The share of each unit's words that are of that side."""

    @property
    def counts(self) -> tuple[int, int]:
        second = int(self.reference.sum())
        return len(self.reference) - second, second

    @property
    def parts(self) -> Parts:
        """The units, for a vocabulary to count. Each side is one text."""
        sides = self.reference.astype(np.int64)
        return Parts(self.division.corpus, self.starts, self.starts + self.length, sides)


def cut_units(division: Division, length: int) -> Units:
    """Consecutive units of `length` words. A divided text is cut with no regard to its labels."""
    total = len(division.words)
    length = min(length, total + 1)
    edges = [0, division.word_counts[0], total] if division.separate else [0, total]
    starts = np.concatenate(
        [np.arange(edges[i], edges[i + 1] - length + 1, length) for i in range(len(edges) - 1)]
    )
    before = np.concatenate([[0], np.cumsum(division.sides)])
    second = before[starts + length] - before[starts]
    # A tie goes to the side of the unit's first word, which favours neither label.
    reference = np.where(2 * second == length, division.sides[starts], 2 * second > length)
    purity = np.where(reference, second, length - second) / length
    return Units(division, length, starts, reference, purity)


def choose_unit_length(division: Division, *, supervised: bool = False) -> int:
    """The longest unit that leaves enough units, and that the partition's passages can fill."""
    fewest = min(division.word_counts)
    mean_block = len(division.words) // (1 + int(np.count_nonzero(np.diff(division.sides))))
    # A supervised method trains on a fifth of the units, and needs three.
    units = WANTED_UNITS if division.separate or supervised else _WANTED_IN_PARTITION
    wanted = min(fewest // units, mean_block // _UNITS_A_BLOCK)
    limit = min(_LONGEST, max(wanted, _SHORTEST_USEFUL), max(fewest // 2, 1))
    lengths = [length for length in UNIT_LENGTHS if length <= limit] or [limit]
    if division.separate:
        return lengths[-1]
    for length in reversed(lengths):
        if _least_kept(cut_units(division, length)) >= _LEAST_PURITY:
            return length
    return lengths[0]


def _least_kept(units: Units) -> float:
    """The share of a side's words that lie in units of that side, for the side that fares worse."""
    return min(
        float(units.purity[units.reference == side].sum()) * units.length / words
        for side, words in enumerate(units.division.word_counts)
    )
