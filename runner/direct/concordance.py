"""A counted word as it is written, in its line."""

import re
from dataclasses import dataclass, replace

from runner.io.document import Document
from runner.io.layers import edition_words
from runner.io.passage import Lines, Passage
from tasks.text.characters import normalise
from tasks.text.cleaning import Cleaning, clean_passages
from tasks.text.marks import is_mark
from tasks.text.words import FORM

_CONTEXT = 70  # characters on either side

Located = tuple[int, int, list[str]]
"""Where a written word starts and ends in its passage, and what it is counted as."""


@dataclass(frozen=True)
class Example:
    reference: str
    before: str
    form: str
    """The word as it is written there. Empty if it cannot be picked out of its passage."""
    after: str


class Concordance:
    def __init__(self, document: Document, cleaning: Cleaning) -> None:
        self._document, self._cleaning = document, cleaning
        self._words = document.passage_words(cleaning)
        # A passage may be a whole chapter, and hold an example of every word.
        self._located: dict[int, list[Located]] = {}

    def example(self, passage: int, offset: int, reference: str, words: int = 1) -> Example:
        """The passage's counted words from number `offset`, as far as that passage has them."""
        passages = self._document.passages
        text, (start, end) = passages[passage].text, self._span(passage, offset)
        end = max(end, self._span(passage, min(offset + words, len(self._words[passage])) - 1)[1])
        before, after = text[:start], text[end:]
        if isinstance(passages, Lines):
            before = " ".join([*(p.text for p in passages[max(passage - 1, 0) : passage]), before])
            after = " ".join([after, *(p.text for p in passages[passage + 1 : passage + 2])])
        if len(before) > _CONTEXT:
            before = "… " + before[-_CONTEXT:].split(" ", 1)[-1]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT].rsplit(" ", 1)[0] + " …"
        before, after = (part.replace("\n", " ") for part in (before, after))
        return Example(reference, before, text[start:end], after)

    def _span(self, passage: int, offset: int) -> tuple[int, int]:
        text, counted = self._document.passages[passage].text, self._words[passage]
        if passage not in self._located:
            self._located[passage] = self._locate(self._document.passages[passage])
        word, located = counted[offset], self._located[passage]
        found = [(start, end) for start, end, words in located for each in words if each == word]
        if is_mark(word):
            found = [mark.span() for mark in re.finditer(re.escape(word), text)]
        if found:
            return found[min(counted[:offset].count(word), len(found) - 1)]
        # A word that only a tagger could pick out is shown by its passage, about where it stands.
        start = text.rfind(" ", 0, len(text) * offset // len(counted)) + 1
        return start, start

    def _locate(self, passage: Passage) -> list[Located]:
        layer = self._document.read_as.layer
        bare = replace(self._cleaning, entities="none", lemmas=False)
        if layer == "word" or layer not in passage.layers:
            forms = list(FORM.finditer(passage.text))
            words = clean_passages([f"{form[0]}\n\n" for form in forms], bare)
            return [(at.start(), at.end(), each) for at, each in zip(forms, words, strict=True)]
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
