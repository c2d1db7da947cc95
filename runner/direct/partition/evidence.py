"""Put the evidence on a theory into the text's own references and words."""

import itertools
from typing import Any

import numpy as np

from runner.direct.concordance import Concordance, Example
from runner.direct.partition.result import (
    Evidence,
    JudgedSpan,
    Label,
    MarkingWord,
    QuotedSpan,
)
from runner.direct.partition.text import LabelledText
from tasks.arrays import IntArray
from tasks.significance.recurrence import block_bounds
from tasks.significance.recurrence.held_out import Resemblances, group_passages, hold_out, judge
from tasks.significance.recurrence.markers import find_markers


def gather_evidence(text: LabelledText) -> Evidence:
    firsts = group_passages(np.diff(text.starts), text.runs)
    bounds, labels = text.starts[firsts], text.labels[firsts[:-1]]
    stretches, blocks = judge(hold_out(text.coded, bounds, labels), bounds, labels)
    edges = bounds[block_bounds(labels)]
    return Evidence(
        tuple(_label(text, number, edges) for number in range(len(text.names))),
        tuple(JudgedSpan(**fields) for fields in _spans(text, edges, blocks, edges)),
        tuple(
            QuotedSpan(**fields, lines=text.quote(*span))
            for fields, span in zip(
                _spans(text, bounds, stretches, edges), itertools.pairwise(bounds), strict=True
            )
        ),
    )


def _spans(
    text: LabelledText, bounds: IntArray, judged: Resemblances, edges: IntArray
) -> list[dict[str, Any]]:
    return [
        {
            "reference": text.cite(start, stop),
            "label": text.names[text.word_labels[start]],
            "words": int(stop - start),
            "resembles": text.names[resembles] if resembles >= 0 else None,
            # In significant digits, so that no fit is rounded to 0 and loses its sign.
            "fit": float(f"{fit:.3g}") if resembles >= 0 else None,
            "block": int(np.searchsorted(edges, start, side="right")),
        }
        for (start, stop), resembles, fit in zip(itertools.pairwise(bounds), *judged, strict=True)
    ]


def _label(text: LabelledText, number: int, edges: IntArray) -> Label:
    concordance = Concordance(text.document, text.cleaning)
    marks = tuple(
        MarkingWord(
            marker.word,
            round(marker.keyness, 1),
            round(marker.rate, 1),
            round(marker.rate_elsewhere, 1),
            marker.blocks,
            tuple(_example(text, place, concordance) for place in marker.places),
        )
        for marker in find_markers(text.coded, text.word_labels, number)
    )
    own = text.word_labels == number
    return Label(text.names[number], int(own.sum()), int(own[edges[:-1]].sum()), marks)


def _example(text: LabelledText, place: int, concordance: Concordance) -> Example:
    at = text.passage_of(place)
    offset = place - int(text.starts[at])
    return concordance.example(int(text.passages[at]), offset, text.cite(place, place + 1))
