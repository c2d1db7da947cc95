"""Whom the parts of a scanned text resemble."""

from dataclasses import replace

import numpy as np

from runner.direct.attribution.lineup import Lineup
from runner.direct.scan.result import Resemblance, Scan, Stretch, Window, place, written
from runner.io.document import Trace
from runner.progress import showing_progress

_WINDOW_WORDS = 5000
_FEWEST_WINDOWS = 4  # that do not overlap; a shorter text gets shorter ones


def with_candidates(result: Scan, trace: Trace, lineup: Lineup) -> Scan:
    total = len(trace.words)
    size = min(_WINDOW_WORDS, max(total // _FEWEST_WINDOWS, 1000))
    starts = np.linspace(0, total - size, 2 * total // size - 1).astype(int).tolist()
    shown = result.leading
    left_out: set[str] = set()

    def span(stretch: Stretch) -> tuple[int, int]:
        return round(stretch.start * total), round(stretch.end * total)

    def resemblance(*spans: tuple[int, int]) -> Resemblance:
        text = "\n\n".join(written(trace, start, stop) for start, stop in spans if start < stop)
        found = lineup.attribute(result.name, text, record=False)
        left_out.update(found.left_out)
        advance(1)
        ranking = {rank.author: rank.distance for rank in found.ranking}
        return Resemblance(ranking, found.author, found.answer, found.reason)

    with showing_progress("Ranking the candidates", len(starts) + len(shown) + 1) as advance:
        rolling = tuple(
            Window(
                **place(trace, start, start + size), resembles=resemblance((start, start + size))
            )
            for start in starts
        )
        named = tuple(replace(stretch, resembles=resemblance(span(stretch))) for stretch in shown)
        edges = [
            0,
            *(edge for found in sorted(map(span, result.stretches)) for edge in found),
            total,
        ]
        rest = resemblance(*zip(edges[::2], edges[1::2], strict=True))
    notes = [*result.notes, *lineup.notes]
    if left_out:
        notes.append(
            f"Some of the text is also in {', '.join(sorted(left_out))}. A part is never compared "
            "with a book that holds it."
        )
    return replace(
        result,
        leading=named,
        rest_resembles=rest,
        rolling=rolling,
        notes=tuple(notes),
    )
