"""Put the evidence on a theory into the text's own references and words."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from runner.direct.partition.result import (
    Evidence,
    Example,
    JudgedSpan,
    Label,
    MarkingWord,
    QuotedSpan,
)
from runner.direct.partition.text import LabelledText
from runner.io.layers import edition_words
from runner.io.passage import Passage
from tasks.arrays import IntArray
from tasks.significance.recurrence import block_bounds
from tasks.significance.recurrence.held_out import Judged, group_passages, hold_out, judge
from tasks.significance.recurrence.markers import find_markers
from tasks.text.characters import normalise
from tasks.text.cleaning import clean_passages
from tasks.text.words import FORM

_CONTEXT = 70  # characters on either side

Located = tuple[int, int, list[str]]
"""Where a written word starts and ends in its passage, and what it is counted as."""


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
    text: LabelledText, bounds: IntArray, judged: Judged, edges: IntArray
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
    # A passage may be a whole chapter, and hold an example of every word.
    locate = functools.cache(functools.partial(_locate, text))
    marks = tuple(
        MarkingWord(
            marker.word,
            round(marker.keyness, 1),
            round(marker.rate, 1),
            round(marker.rate_elsewhere, 1),
            marker.blocks,
            tuple(_example(text, place, locate) for place in marker.places),
        )
        for marker in find_markers(text.coded, text.word_labels, number)
    )
    own = text.word_labels == number
    return Label(text.names[number], int(own.sum()), int(own[edges[:-1]].sum()), marks)


def _example(text: LabelledText, place: int, locate: Callable[[int], list[Located]]) -> Example:
    """The word at `place` among those that are counted, as it stands in its passage."""
    at = text.passage_of(place)
    counted, offset = text.words[at], place - int(text.starts[at])
    passage = text.document.passages[text.passages[at]]
    word = counted[offset]
    found = [(start, end) for start, end, words in locate(at) for each in words if each == word]
    # A word that only a tagger could pick out is shown by its passage, about where it stands.
    start = end = passage.text.rfind(" ", 0, len(passage.text) * offset // len(counted)) + 1
    if found:
        start, end = found[min(counted[:offset].count(word), len(found) - 1)]
    before, after = passage.text[:start], passage.text[end:]
    if len(before) > _CONTEXT:
        before = "… " + before[-_CONTEXT:].split(" ", 1)[-1]
    if len(after) > _CONTEXT:
        after = after[:_CONTEXT].rsplit(" ", 1)[0] + " …"
    before, after = (part.replace("\n", " ") for part in (before, after))
    return Example(text.cite(place, place + 1), before, passage.text[start:end], after)


def _locate(text: LabelledText, at: int) -> list[Located]:
    passage, layer = text.document.passages[text.passages[at]], text.document.reading.layer
    bare = replace(text.cleaning, entities="none", lemmas=False)
    if layer == "word" or layer not in passage.layers:
        forms = list(FORM.finditer(passage.text))
        words = clean_passages([f"{form[0]}\n\n" for form in forms], bare)
        return [(form.start(), form.end(), each) for form, each in zip(forms, words, strict=True)]
    tokens = [
        Passage(normalise(form), layers={"word": (form,), layer: (value,)})
        for form, value in zip(passage.layers["word"], passage.layers[layer], strict=True)
    ]
    located: list[Located] = []
    for token, values in zip(tokens, edition_words(tokens, layer, bare), strict=True):
        start, end, previous = located[-1] if located else (0, 0, [])
        # Each morpheme of a word is a token with the whole word as its form.
        if token.text != passage.text[start:end] or values == previous != []:
            start = passage.text.find(token.text, end)
        if start >= 0:
            located.append((start, start + len(token.text), values))
    return located
