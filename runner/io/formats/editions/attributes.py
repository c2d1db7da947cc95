"""XML whose words stand in attributes: the treebanks of PROIEL and Perseus, and Tanzil's Quran."""

import itertools
import re
from collections.abc import Iterator

from runner.io.formats.editions.collector import Token, layers_of
from runner.io.formats.trees import Element, parse_xml, source_markup, source_xml
from runner.io.passage import Passage
from runner.io.scripture import book_id
from runner.io.source import Source

# Of words that are spelt alike, the first is numbered in some entries and not in others.
_FIRST_HOMONYM = re.compile(r"(?<=[^\d#])#?0?1$")
_AS_WRITTEN = ("presentation-before", "form", "presentation-after")
_SUPPLIED = re.compile(r"\[\d+\]")
_HYPHENS = re.compile(r"(?<=[^\s-])- (?=[^\W\d])| -(?=[^\W\d])")


def read_proiel(source: Source) -> Iterator[Passage]:
    """The file says what stands between its tokens, so words come out as they are written."""
    for sentence in source_xml(source).iter("sentence"):
        tokens = [token for token in sentence.iter("token") if token.get("form")]
        for place, group in itertools.groupby(tokens, lambda token: token.get("citation-part", "")):
            cited = list(group)
            text = "".join(t.get(key, "") for t in cited for key in _AS_WRITTEN)
            rows = [
                _token(t, t.get("part-of-speech", "").rstrip("-"), t.get("morphology", ""))
                for t in cited
            ]
            book, _, verse = place.partition(" ")
            place = f"{book_id(book)}.{verse}" if verse and book_id(book) else place
            yield Passage(text, place or sentence.get("id", ""), layers=layers_of(rows))


def read_agdt(source: Source) -> Iterator[Passage]:
    """A part that is split off its word has a hyphen (`-que`, `κ-`), in the files that mark it."""
    root = source_xml(source)
    if source.read_as.layer == "word" and (split := root.findall(".//word[@form='que']")):
        source.warn(
            f"{source.name} splits words without marking where, so that `que` ({len(split):,} "
            "times) and the like count as words. Compare it only with treebanks that do the same."
        )
    for sentence in root.iter("sentence"):
        words = [
            word
            for word in sentence.iter("word")
            if not ("artificial" in word.attrib or _SUPPLIED.fullmatch(word.get("form", "")))
        ]
        rows = [_token(w, w.get("postag", "")[:1], w.get("postag", "")[1:]) for w in words]
        text = _HYPHENS.sub("", " ".join(row.word for row in rows))
        # A sentence's subdoc is the range of its lines.
        place = sentence.get("subdoc", "").partition("-")[0] or sentence.get("id", "")
        yield Passage(text, place, layers=layers_of(rows))


def _token(element: Element, pos: str, morph: str) -> Token:
    lemma = _FIRST_HOMONYM.sub("", element.get("lemma", ""))
    return Token(element.get("form", ""), lemma, pos, morph)


def read_tanzil(source: Source) -> Iterator[Passage]:
    # The translations' opening comment has rows of hyphens, which XML forbids there.
    markup = re.sub(r"<!--.*?-->", "", source_markup(source), count=1, flags=re.S)
    for sura in parse_xml(markup.strip(), source.name).iter("sura"):
        for aya in sura.iter("aya"):
            yield Passage(aya.get("bismillah", ""), kind="front matter")
            yield Passage(aya.get("text", ""), f"{sura.get('index')}:{aya.get('index')}")
