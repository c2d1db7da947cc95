"""Whom the parts of a scanned text resemble."""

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
    shown = result.stretches or (result.strongest,)

    def span(stretch: Stretch) -> tuple[int, int]:
        return round(stretch.start * total), round(stretch.end * total)

    edges = [0, *(edge for found in sorted(map(span, result.stretches)) for edge in found), total]
    windows = [(start, start + size) for start in starts]
    runs = [[each] for each in (*windows, *map(span, shown))]
    runs.append(list(zip(edges[::2], edges[1::2], strict=True)))
    texts = ("\n\n".join(written(trace, *at) for at in run if at[0] < at[1]) for run in runs)
    answers = lineup.attribute_all([(result.name, text) for text in texts], record=False)
    left_out = {book for answer in answers for book in answer.left_out}
    found = (
        Resemblance({r.author: r.distance for r in a.ranking}, a.author, a.answer, a.reason)
        for a in answers
    )
    rolling = tuple(Window(**place(trace, *at), resembles=next(found)) for at in windows)
    named = tuple(replace(stretch, resembles=next(found)) for stretch in shown)
    rest = next(found)
    notes = [*result.notes, *lineup.notes]
    if left_out:
        notes.append(
            f"Some of the text is also in {', '.join(sorted(left_out))}. A part is never compared "
            "with a book that holds it."
        )
    return replace(
        result,
        stretches=named if result.stretches else (),
        strongest=named[0],
        rest_resembles=rest,
        rolling=rolling,
        notes=tuple(notes),
    )
