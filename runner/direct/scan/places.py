"""The seams of a scanned text, and its stretches by the text's own chapters."""

import bisect
from collections.abc import Sequence

import numpy as np

from runner.direct.boundaries import Boundaries
from runner.direct.quoting import around
from runner.direct.scan.result import Change, FoundSeam, NamedStretch, place
from runner.direct.seams import SEAMS_LISTED, Seam, cite_word, describe_seams
from runner.io.document import Trace
from tasks.arrays import IntArray
from tasks.authorship.scan.finding import FoundStretch
from tasks.significance.seams import FEWEST_PLACES, Jumps, WordCounts, cut_pieces, peaks

_LONGEST_PIECE = 0.25  # of the text; a seam could hide in a longer one
_STEP = 10  # words


def find_seams(
    trace: Trace, kinds: Sequence[Boundaries], counts: WordCounts
) -> tuple[tuple[FoundSeam, ...], tuple[Seam, ...]]:
    """The strongest seams, and all the boundaries among which they were sought."""
    bounds = _pieces(trace, kinds, counts)
    curve, inner = Jumps(counts, bounds).curve(), bounds[1:-1]
    every = describe_seams(
        trace, _finest(kinds), inner.tolist(), (inner / counts.words).tolist(), curve.tolist()
    )
    strongest = tuple(
        FoundSeam(
            **vars(every[at]),
            edge=around(trace, every[at].word),
            earliest=every[first].name,
            latest=every[last].name,
        )
        for at, first, last in peaks(curve)[:SEAMS_LISTED]
    )
    return strongest, every


def _pieces(trace: Trace, kinds: Sequence[Boundaries], counts: WordCounts) -> IntArray:
    """By the largest kind that gives enough. Too few chapters stay, among paragraphs or words."""
    tried = [(np.take(trace.starts, list(kind.names)), kind.marked) for kind in kinds]
    chapters: list[int] = []
    for breaks, marked in [*tried, (np.arange(0, counts.words, _STEP), False)]:
        bounds = cut_pieces(counts, breaks, () if marked else chapters, marked=marked)
        if len(bounds) > FEWEST_PLACES and np.diff(bounds).max() <= _LONGEST_PIECE * counts.words:
            break
        chapters = bounds[1:-1].tolist() if marked else chapters
    return bounds


def _finest(kinds: Sequence[Boundaries]) -> Boundaries:
    return next((kind for kind in reversed(kinds) if kind.marked), kinds[0])


def name_stretch(
    trace: Trace, kinds: Sequence[Boundaries], found: FoundStretch, *, flagged: bool
) -> NamedStretch:
    def change(earliest: int, at: int, latest: int) -> Change | None:
        if not 0 < at < len(trace.words):
            return None
        here, first, last = (
            cite_word(trace, min(word, len(trace.words) - 1)) for word in (at, earliest, latest)
        )
        return Change(here, first, last, latest - earliest, around(trace, at))

    where, names = place(trace, found.start, found.stop), _finest(kinds).names
    firsts, titles = [trace.starts[at] for at in names], ["", *names.values()]
    # A chapter is named only if the stretch surely reaches into it.
    first, last = (
        titles[bisect.bisect_right(firsts, word)]
        for word in (found.latest_start, found.earliest_stop - 1)
    )
    name = where["reference"]
    if first and last:
        name = f"{first} to {last}" if first != last else f"part of {first}"
    elif last:
        name = f"{where['from_']} to {last}"
    return NamedStretch(
        **where,
        score=round(found.score, 4),
        name=name,
        flagged=flagged,
        starts=change(found.earliest_start, found.start, found.latest_start),
        ends=change(found.earliest_stop, found.stop, found.latest_stop),
    )
