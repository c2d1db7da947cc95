"""Whom the parts of a scanned text resemble."""

import itertools
from dataclasses import replace

import numpy as np

from runner.direct.attribution.lineup import Lineup
from runner.direct.quoting import written
from runner.direct.scan.result import Resemblance, Scan, Stretch, Window, place
from runner.io.document import Trace

_WINDOW_WORDS = 5000
_FEWEST_WINDOWS = 4  # that do not overlap; a shorter text gets shorter ones


def with_candidates(result: Scan, trace: Trace, lineup: Lineup) -> Scan:
    total = len(trace.words)
    size = min(_WINDOW_WORDS, max(total // _FEWEST_WINDOWS, 1000))
    starts = np.linspace(0, total - size, 2 * total // size - 1).astype(int).tolist()

    def span(stretch: Stretch) -> tuple[int, int]:
        return round(stretch.start * total), round(stretch.end * total)

    edges = [0, *itertools.chain(*sorted(map(span, result.stretches))), total]
    kept = (written(trace, a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)
    spans = [*map(span, result.leading), *((start, start + size) for start in starts)]
    texts = ["\n\n".join(kept), *(written(trace, *each) for each in spans)]
    answers = lineup.attribute_all([(result.name, text) for text in texts], record=False)
    found = (
        Resemblance({r.author: r.distance for r in one.ranking}, one.author, one.answer, one.reason)
        for one in answers
    )
    notes = [*result.notes, *lineup.notes]
    if left_out := {name for answer in answers for name in answer.left_out}:
        notes.append(
            f"Some of the text is also in {', '.join(sorted(left_out))}. A part is never compared "
            "with a book that holds it."
        )
    return replace(
        result,
        rest_resembles=next(found),
        leading=tuple(replace(stretch, resembles=next(found)) for stretch in result.leading),
        rolling=tuple(
            Window(**place(trace, at, at + size), resembles=next(found)) for at in starts
        ),
        notes=tuple(notes),
    )
