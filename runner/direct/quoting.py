"""A text as it is written, for people to read: its lines, and what was counted in it."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from runner.io.document import Document, Trace
from runner.io.passage import Passage
from runner.io.references import cite
from tasks.text.cleaning import Cleaning

_AROUND_WORDS = 250
_AROUND_CHARACTERS = 3000
_SENTENCE_END = re.compile(r"[.!?。！？׃]\W?\s*|\n")
_COUNTED = {"word": "word", "lemma": "lemma", "pos": "tag", "morph": "tag"}


class Line(NamedTuple):
    """A verse, a line of a play, a row or a paragraph."""

    number: str
    """Its reference, such as `Isa 40:1`, `3.1.14` or a line's number."""
    text: str


class Edge(NamedTuple):
    """Some paragraphs on both sides of a place."""

    before: list[Line]
    after: list[Line]


def quote(document: Document, first: int, last: int) -> list[Line]:
    """The passages from `first` to `last`. The lines of a plain text are joined as paragraphs."""
    passages = document.passages[first : last + 1]
    lines: list[Line] = []
    for before, passage in zip([None, *passages], passages, strict=False):
        speaker = passage.attributes.get("speaker")
        if before and _continues(before, passage):
            lines[-1] = Line(lines[-1].number, f"{lines[-1].text}\n{passage.text}")
            continue
        speaks = speaker and not (before and before.attributes.get("speaker") == speaker)
        place = passage.attributes.get("place") or passage.reference
        lines.append(Line(cite(place, place), f"{speaker}: " * bool(speaks) + passage.text))
    return lines


def written(trace: Trace, start: int, stop: int) -> str:
    """About the same words, as written. A passage may be a whole book, so the ends are cut."""
    texts = []
    for number in range(trace.passage_of(start), trace.passage_of(stop - 1) + 1):
        text, (low, high) = trace.document.passages[number].text, trace.starts[number : number + 2]
        if low < start or high > stop:
            pieces = _pieces(text)
            first, last = (max(at - low, 0) * len(pieces) / (high - low) for at in (start, stop))
            text = " ".join(pieces[math.floor(first) : math.ceil(last)])
        texts.append(text)
    return "\n".join(texts)


_pieces = functools.lru_cache(maxsize=1)(str.split)


def around(trace: Trace, word: int) -> Edge:
    """The text on both sides of the paragraph break nearest to this word."""
    document, total = trace.document, len(trace.words)
    first, last = (
        trace.passage_of(min(max(word + step, 0), total - 1))
        for step in (-_AROUND_WORDS, _AROUND_WORDS)
    )
    first = _opening(document, first, -1)
    last = _opening(document, last + 1, 1) - 1
    inside = trace.passage_of(min(word, total - 1))
    breaks = _opening(document, inside, -1), _opening(document, inside + 1, 1)
    at = min(breaks, key=lambda passage: abs(trace.starts[passage] - word))
    if abs(trace.starts[at] - word) <= _AROUND_WORDS / 2:
        # A heading has no counted words, and belongs to what follows.
        while at > first and trace.starts[at - 1] == trace.starts[at]:
            at -= 1
        before, after = quote(document, first, at - 1), quote(document, at, last)
    else:  # a passage may be a whole book
        (number, text), (low, high) = quote(document, inside, inside)[0], trace.starts[inside:][:2]
        cut = len(text) * (word - low) // (high - low)
        cut = end.end() if (end := _SENTENCE_END.search(text, cut, cut + 200)) else cut
        before = [*quote(document, first, inside - 1), Line(number, text[:cut])]
        after = [Line(number, text[cut:]), *quote(document, inside + 1, last)]
    if before and len(before[0].text) > _AROUND_CHARACTERS:
        before[0] = Line(before[0].number, f"… {before[0].text[-_AROUND_CHARACTERS:]}")
    if after and len(after[-1].text) > _AROUND_CHARACTERS:
        after[-1] = Line(after[-1].number, f"{after[-1].text[:_AROUND_CHARACTERS]} …")
    return Edge(before, after)


def _opening(document: Document, at: int, step: int) -> int:
    """The first line from `at` on, in that direction, that opens a paragraph, if one is near."""
    passages = document.passages
    for line in range(at, at + 20 * step, step):
        if not (0 < line < len(passages) and _continues(passages[line - 1], passages[line])):
            return line
    return at


def _continues(before: Passage, passage: Passage) -> bool:
    line = passage.attributes.get("line", "")
    numbered_by_line = line.isdecimal() and passage.reference == line
    # A line longer than any page is wide is a paragraph itself.
    wrapped = numbered_by_line and max(len(before.text), len(passage.text)) < 200
    return wrapped and before.attributes.get("line") == str(int(line) - 1)


def counted_noun(layer: str, cleaning: Cleaning | None = None) -> str:
    """What a count is a count of: `word`, `lemma` or `tag`."""
    return "lemma" if cleaning and cleaning.lemmas else _COUNTED[layer]


def what_was_counted(documents: Sequence[Document], cleaning: Cleaning) -> str:
    """The sentence that goes with any count of words, since each command counts in its own way."""
    morphemes = any(document.counts_morphemes for document in documents)
    return counting_sentence(documents[0].read_as.layer, cleaning, morphemes=morphemes)


def counting_sentence(layer: str, cleaning: Cleaning, *, morphemes: bool) -> str:
    noun = counted_noun(layer, cleaning)
    dropped = ["names"] * (cleaning.entities != "none")
    dropped += ["masked words, such as pronouns"] * bool(cleaning.masked)
    sentence = f"Counts are of all {noun}s."
    if dropped:
        sentence = f"Counts are of the {noun}s that are left without {' and '.join(dropped)}."
    if cleaning.punctuation:
        sentence += " Punctuation marks count too."
    if morphemes:
        sentence += " The edition divides words into parts, such as prefixes, and each part counts."
    return sentence
