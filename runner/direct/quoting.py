"""A text as it is written, for people to read: its lines, and what was counted in it."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from runner.io.document import Document
from runner.io.passage import Passage
from runner.io.references import cite
from tasks.text.cleaning import Cleaning

_COUNTED = {"word": "word", "lemma": "lemma", "pos": "tag", "morph": "tag"}


class Line(NamedTuple):
    """A verse, a line of a play, a row or a paragraph."""

    number: str
    """Its reference, such as `Isa 40:1`, `3.1.14` or a line's number."""
    text: str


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


def _continues(before: Passage, passage: Passage) -> bool:
    line = passage.attributes.get("line", "")
    numbered_by_line = line.isdecimal() and passage.reference == line
    return numbered_by_line and before.attributes.get("line") == str(int(line) - 1)


def counted_noun(layer: str, cleaning: Cleaning | None = None) -> str:
    """What a count is a count of: `word`, `lemma` or `tag`."""
    return "lemma" if cleaning and cleaning.lemmas else _COUNTED[layer]


def what_was_counted(documents: Sequence[Document], cleaning: Cleaning) -> str:
    """The sentence that goes with any count of words, since each command counts in its own way."""
    layer = documents[0].reading.layer
    noun = counted_noun(layer, cleaning)
    dropped = ["names"] * (cleaning.entities != "none")
    dropped += ["masked words, such as pronouns"] * bool(cleaning.masked)
    sentence = f"Counts are of all {noun}s."
    if dropped:
        sentence = f"Counts are of the {noun}s that are left without {' and '.join(dropped)}."
    if layer != "word" and any(map(_has_morphemes, documents)):
        sentence += " The edition divides words into parts, such as prefixes, and each part counts."
    return sentence


def _has_morphemes(document: Document) -> bool:
    """Each part of a divided word is a token, with the whole word as its form."""
    forms = [passage.layers.get("word", ()) for passage in document.passages[:50]]
    repeats = sum(one == other for each in forms for one, other in itertools.pairwise(each))
    return repeats > 0.05 * sum(map(len, forms))
