"""The seam test on a theory: its seams against the text's other boundaries of their kind."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from runner.direct.boundaries import Boundaries, find_boundaries
from runner.direct.partition.text import LabelledText
from runner.direct.seams import SEAMS_LISTED, QuotedSeam, Seam, describe_seams
from tasks import defaults
from tasks.arrays import IntArray
from tasks.features.vocabulary import Vocabulary
from tasks.significance.recurrence import block_bounds
from tasks.significance.seams import (
    FEWEST_PLACES,
    SHORTEST_PIECE,
    Jumps,
    WordCounts,
    cut_pieces,
    peaks,
    rank_theory,
)


@dataclass(frozen=True)
class SeamTest:
    rank: int
    places: int
    """The theory's rank, and among how many ways to place it. Its own is one of them."""
    kind: str
    """What the boundaries divide, such as `chapter`."""
    marked: bool
    """Whether the text marks them as divisions, which it does not for paragraphs."""
    features: int
    stated: tuple[QuotedSeam, ...] = field(repr=False)
    """The theory's seams. Empty where a block is too short to be measured."""
    greatest: tuple[QuotedSeam, ...] = field(repr=False)
    boundaries: tuple[Seam, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)

    @property
    def p(self) -> float:
        return self.rank / self.places

    @property
    def significant(self) -> bool:
        return self.p <= defaults.ALPHA

    @property
    def can_be_significant(self) -> bool:
        return self.places >= FEWEST_PLACES

    def to_dict(self) -> dict[str, Any]:
        keys = ("p", "rank", "places", "can_be_significant", "kind", "features")
        return {key: getattr(self, key) for key in keys} | {
            "best_possible_p": 1 / self.places,
            "stated": [seam.to_dict() for seam in self.stated],
            "boundaries": [seam.to_dict() for seam in self.boundaries],
        }


def run_seam_test(text: LabelledText, vocabulary: Vocabulary) -> SeamTest:
    edges = text.starts[block_bounds(text.labels)]
    counts, stated = WordCounts(text.all_words, vocabulary), edges[1:-1]
    if np.diff(edges).min() < SHORTEST_PIECE:
        return SeamTest(1, 1, "", False, counts.features, (), (), (), ())
    own, boundaries, bounds = _rivals(text, counts, stated)
    jumps, seams = Jumps(counts, bounds), np.searchsorted(bounds, stated)

    trace = text.document.trace(text.cleaning)
    firsts = np.searchsorted(text.starts, bounds[1:-1])
    after = np.take(trace.starts, text.passages[firsts])
    gaps = (after - np.take(trace.starts, text.passages[firsts - 1] + 1))[seams - 1]
    rank, places = rank_theory(jumps, seams.tolist(), gaps.tolist())
    curve, shares = jumps.curve(), (bounds[1:-1] / bounds[-1]).tolist()
    found = describe_seams(trace, boundaries, after.tolist(), shares, curve.tolist())

    notes = []
    if own != boundaries.kind:
        notes.append(
            f"The text has too few {own}s to rank a seam among them, so its {boundaries.kind}s "
            f"serve. A new {own} may bring more change than a new {boundaries.kind}, even by one "
            "author."
        )
    if gaps.max() > np.median(np.diff(bounds)) / 2:
        notes.append(
            f"{gaps.max():,} words are left out at a seam, so as many are passed over at every "
            "other boundary. That can hide a seam: give those words a label, if you can."
        )
    return SeamTest(
        *(rank, places, boundaries.kind, boundaries.marked, counts.features),
        stated=tuple(QuotedSeam.of(found[at - 1], trace) for at in seams),
        greatest=tuple(QuotedSeam.of(found[p.at], trace) for p in peaks(curve)[:SEAMS_LISTED]),
        boundaries=found,
        notes=tuple(notes),
    )


def _rivals(
    text: LabelledText, counts: WordCounts, stated: IntArray
) -> tuple[str, Boundaries, IntArray]:
    """The seams' own kind, and the kind and the pieces that they are ranked among.

    Scenes may stand in for too few acts. Verses never do for chapters, whose ends jump more.
    """
    fitting = []
    for boundaries in find_boundaries(text.document):
        breaks = text.starts[np.searchsorted(text.passages, list(boundaries.names))]
        # A range may start just below its heading.
        near = SHORTEST_PIECE if boundaries.marked else 1
        if all(np.abs(breaks - seam).min() < near for seam in stated):
            fitting.append((boundaries, breaks))
    own = fitting[0][0]
    for boundaries, breaks in (pair for pair in fitting if pair[0].marked == own.marked):
        bounds = cut_pieces(counts, breaks, stated.tolist(), marked=boundaries.marked)
        if len(bounds) - 1 - len(stated) >= FEWEST_PLACES:
            break
    return own.kind if own.marked else boundaries.kind, boundaries, bounds
